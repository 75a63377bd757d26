"""Find every real equilibrium at given parameters, exactly, from a Gröbner basis.

A root finder can miss a point, and "there is none" must be certain before it accuses.
"""

import signal
from contextlib import contextmanager
from fractions import Fraction
from math import prod

import sympy
from sympy.polys.groebnertools import groebner

from .formulas import MarginalError, evaluate, mp, plain

SECONDS_FOR_A_BASIS = 1.0
SEPARATING_WEIGHTS = (1, 7, 31, 101, 211)


class Solver:
    """Solves `rates` = 0 where no denominator vanishes, and neither does `nonzero`."""

    def __init__(self, rates, states, nonzero):
        # The chance of surviving a delay is one more constant.
        survivals = {e: sympy.Dummy() for rate in rates for e in rate.atoms(sympy.exp)}
        rates = [rate.xreplace(survivals) for rate in rates]
        parameters = sorted(set().union(*(r.free_symbols for r in rates)) - {*states}, key=str)
        formulas = {name: plain(survival) for survival, name in survivals.items()}
        self.constants = [formulas.get(name, str(name)) for name in parameters]
        fractions = [sympy.fraction(sympy.together(rate)) for rate in rates]
        factors = {
            factor.as_base_exp()[0]
            for _, denominator in fractions
            for factor in sympy.Mul.make_args(denominator)
            if factor.has(*states)
        }
        inverse, key = sympy.symbols("_inverse _key")
        # With a key that tells the points apart, the basis gives each state as a polynomial in it.
        equations = [numerator for numerator, _ in fractions] + [
            inverse * nonzero * prod(factors) - 1,
            key - sum(w * state for w, state in zip(SEPARATING_WEIGHTS, states, strict=False)),
        ]
        unknowns = [inverse, *states, key]
        self.states = [str(state) for state in states]
        self.ring = sympy.ring(unknowns, sympy.QQ, sympy.lex)[0]
        wide = sympy.ring([*unknowns, *parameters], sympy.QQ)[0]
        self.equations = [wide(equation) for equation in equations]
        self.known = {}
        self.timeouts = 0

    def solve(self, values):
        parameters = tuple(evaluate(constant, values) for constant in self.constants)
        if any(0 < abs(value) < 1e-12 for value in parameters):
            raise MarginalError("a constant is too small to be taken as a fraction")
        if parameters not in self.known:
            self.known[parameters] = self._points([_rational(value) for value in parameters])
        if self.known[parameters] is None:
            raise MarginalError("the equilibria are not isolated, or too hard to find")
        return self.known[parameters]

    def _points(self, parameters):
        if self.timeouts >= 2:
            return None
        equations = [self._substituted(equation, parameters) for equation in self.equations]
        try:
            with _time_limit(SECONDS_FOR_A_BASIS):
                basis = groebner([equation for equation in equations if equation], self.ring)
        except TimeoutError:
            self.timeouts += 1
            return None
        if basis == [self.ring.one]:
            return []
        leading = [polynomial.LM for polynomial in basis]
        if len(basis) != self.ring.ngens or leading[:-1] != [x.LM for x in self.ring.gens[:-1]]:
            return None
        with mp.workdps(150):
            coordinates = [
                _coefficients(polynomial - polynomial.leading_term()) for polynomial in basis[1:-1]
            ]
            try:
                roots = _real_roots(_coefficients(basis[-1]))
            except mp.NoConvergence:
                return None
            points = [
                {
                    state: mp.chop(-mp.polyval(coefficients, root), 1e-90)
                    for state, coefficients in zip(self.states, coordinates, strict=True)
                }
                for root in roots
            ]
        # The parameters were rounded, which may have moved such a coordinate off zero.
        return None if any(0 < abs(x) < 1e-25 for p in points for x in p.values()) else points

    def _substituted(self, equation, parameters):
        count, result = self.ring.ngens, self.ring.zero
        for powers, coefficient in equation.items():
            factors = (x**n for x, n in zip(parameters, powers[count:], strict=True) if n)
            result += self.ring({powers[:count]: prod(factors, start=coefficient)})
        return result


def _rational(value):
    fraction = Fraction(mp.nstr(value, 55)).limit_denominator(10**24)
    return sympy.QQ(fraction.numerator, fraction.denominator)


def _coefficients(polynomial):
    by_power = {
        powers[-1]: mp.mpf(int(c.numerator)) / int(c.denominator)
        for powers, c in polynomial.items()
    }
    return [by_power.get(n, mp.zero) for n in range(max(by_power, default=0), -1, -1)]


def _real_roots(coefficients):
    if len(coefficients) == 2:
        return [-coefficients[1] / coefficients[0]]
    roots = mp.polyroots(coefficients, maxsteps=200, extraprec=200)
    return [mp.re(root) for root in roots if abs(mp.im(root)) < 1e-50]


@contextmanager
def _time_limit(seconds):
    def interrupt(*_):
        raise TimeoutError

    previous = signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
