"""State coefficients on the centre manifold, numbers of equilibria and Hopf bifurcations."""

import sympy

from .derivations import backward_margin, determinant, endemic_point, infected_block, linear_root
from .formulas import MarginalError, plain, symbolic
from .sampling import root_near
from .spectra import growth_rate


def endemic_count(author):
    claim = {"kind": "endemic_count"}
    if author.chance(0.15):
        return claim | {"count": author.pick(0, 1, 1, 2), "scenario": "s"}
    relation, count = author.pick(*[(">", 1)] * 5, *[("<", 0)] * 4, ("<", 2), (">", 2))
    return claim | {"count": count, "when": author.threshold(relation, closed=0.3)}


def centre_manifold(author):
    system, beta = author.system, symbolic("beta")
    if author.model.remainder or author.r0.has(sympy.Max):
        return None
    block = infected_block(system).xreplace(system.dfe_expressions)
    if not (critical := linear_root(determinant(block), beta)):
        return None
    claim = {"kind": "centre_manifold", "parameter": "beta"}
    margin = backward_margin(system, author.r0) if author.chance(0.4) else None
    if margin is not None:
        return claim | {"printed": author.table({"a": margin})}
    rows = {"beta_star": critical, **_in_components(system)}
    kept = {name: rows[name] for name in author.rng.sample(list(rows), author.pick(1, 2, 3))}
    printed = {name: plain(formula) for name, formula in kept.items()}
    if author.chance(0.5):
        name = author.pick(*kept)
        printed[name] = plain(_slipped_in_parameters(author, kept[name]))
    return claim | {"printed": printed}


def _in_components(system):
    """a and b, and the components that their own rows give in terms of the others."""
    numbers = range(len(system.states))
    infected = [system.states.index(y) for y in system.model.infected]
    w = sympy.Matrix([symbolic(f"w_{n + 1}") for n in numbers])
    v = sympy.Matrix([symbolic(f"v_{n + 1}") * int(n in infected) for n in numbers])
    general = system.rates.jacobian(system.symbols)
    growth, at_dfe = v.dot(general * w), system.dfe_expressions
    a = sum(growth.diff(x) * along for x, along in zip(system.symbols, w, strict=True))
    rows = {"a": a.xreplace(at_dfe), "b": growth.diff(symbolic("beta")).xreplace(at_dfe)}
    jacobian = general.xreplace(at_dfe)
    for n in numbers:
        if n != infected[-1] and jacobian[n, n] != 0:
            rows[str(w[n])] = sympy.factor(w[n] - jacobian[n, :].dot(w) / jacobian[n, n])
            if n in infected:
                rows[str(v[n])] = sympy.factor(v[n] - jacobian[:, n].dot(v) / jacobian[n, n])
    return rows


def _slipped_in_parameters(author, formula):
    """A slip in a component would change the scale, and with it what the claim means."""
    names = [x for x in author.system.parameters if formula.has(symbolic(x))]
    if not names or author.chance(0.2):
        return formula * author.pick(-1, 3, sympy.S.Half)
    x, other = symbolic(author.pick(*names)), symbolic(author.pick(*author.system.parameters))
    slipped = formula.xreplace({x: author.pick(other, x**2, 3 * x, -x, x * 1001 / 1000)})
    return formula if slipped.has(sympy.zoo, sympy.nan) else slipped


def hopf(author):
    system = author.system
    name = author.pick(*system.parameters, *["K"] * 4 * ("K" in system.parameters))
    claim = {"kind": "hopf", "at": "endemic", "parameter": name}
    if len(system.states) == 2 and author.chance(0.7) and (point := endemic_point(system)):
        trace = system.rates.jacobian(system.symbols).trace().xreplace(point)
        critical = linear_root(sympy.factor(trace), symbolic(name))
        printed = author.perhaps_slipped(critical) if critical else name
        return None if symbolic(printed).has(symbolic(name)) else claim | {"printed": printed}

    def growth(x):
        values = author.values | {name: x}
        for point in system.points("endemic", values):
            if system.is_feasible(values, point):
                return growth_rate(system.jacobian(values, point))
        raise MarginalError("there is no endemic point")

    start = author.values[name]
    value = (
        start if author.chance(0.03) and growth(start) else root_near(growth, start, exact=False)
    )
    return claim | {"scenario": "s", "printed": author.digits(value)}
