"""The few functions that a script defines for itself, each only where it is used."""

VALUE = '''\
def value(formula, values=witness):
    """Exact where it is rational, else to 60 digits."""
    exact = formula{at_point}.xreplace(values)
    return exact if exact.is_Rational else exact.evalf(60, chop=1e-40)'''

ROOT = '''\
class root(sp.Function):
    """root(k, c_n, ..., c_0) is the k-th largest real root of the polynomial."""

    @classmethod
    def eval(cls, k, *c):
        if all(each.is_number for each in c):
            exact = [each if each.is_Rational else sp.Rational(each.evalf(70)) for each in c]
            return sp.Poly(exact, sp.Dummy()).sqf_part().real_roots()[-k].evalf(70)'''

DIFFER = """\
def differ(name, printed, true, margin=0):
    print(f"{name}: printed {sp.N(value(printed), 12)}, true {sp.N(value(true), 12)}")
    return bool(abs(value(value(printed) - value(true))) > margin)"""

EIGENVALUES = """\
def eigenvalues(matrix):
    factors = matrix.applyfunc(sp.Rational).charpoly().factor_list()[1]
    return [value(z) for factor, times in factors for z in factor.nroots(70, 500) * times]"""

NEAREST = '''\
def nearest(printed):
    """Each eigenvalue answers for just one printed value."""
    spectrum.sort(key=lambda z: abs(value(z - printed)))
    return spectrum.pop(0) if spectrum else sp.oo'''

SPECTRAL_RADIUS = '''\
def spectral_radius(values=witness):
    """Of the next-generation matrix F V^-1, at the disease-free point."""
    f_dfe, F_dfe, V_dfe = (m.xreplace(dfe).applyfunc(lambda e: value(e, values)) for m in (f, F, V))
    assert f_dfe.is_zero_matrix
    return max(map(abs, eigenvalues(F_dfe * V_dfe.inv())))'''

# The names that scripts give to things of their own. A paper's symbol gives way to them.
OWN_NAMES = """
    sp root value differ eigenvalues spectral_radius witness states point dfe endemic f F V J
    infected new printed true wrong coefficients hurwitz routh spectrum nearest step nudged slope
    variable rate rates wall walls condition holds right left curvature splitting feasible
    cost costates hamiltonian start end integral gains losses invading
    function shortfall given line speeds
    delayed rest slopes roots_to_the_right growing angles critical round float
    print max min abs map len range all any bool sum zip list dict next enumerate _
"""
