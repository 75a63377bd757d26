"""Counterexamples for the theorems on products, Hopf bifurcations and numbers of points."""

from dataclasses import replace

import sympy as sp

from derive.kernel.domain import Condition
from derive.models.feedback import Feedback
from derive.theorems.endemic_points import RootCount
from derive.theorems.hopf import Liu
from derive.theorems.multiple import PositiveMultiple
from tests.theorems.counterexamples import S, Y, a, breaks, m, ode

ONE = sp.S.One


def is_negative_somewhere(theorem):
    return theorem.goal.expr.subs(a, sp.S.Half) < 0


def product(hypothesis, fault, terms, factor):
    theorem = PositiveMultiple(Condition(a * (a - 1)), terms, ((factor, 1),))
    breaks(hypothesis, fault, theorem, is_negative_somewhere)


product("signs", "a factor has no sign", (a,), a - 1)
product("signs", "a later term is negative", (a, -ONE), a)
product("product", "it is another product", (a,), a + 1)


def is_no_simple_crossing(theorem):
    def eigenvalues(step):
        rows = sp.Matrix(theorem.rows).subs(theorem.along, theorem.at + sp.Rational(step, 100))
        return [complex(value) for value in rows.charpoly().nroots()]

    growing = {sum(value.real > 0 for value in eigenvalues(step)) for step in (-1, 1)}
    return growing != {0, 2}


def hopf(hypothesis, fault, rows, at, *factors):
    critical, *others = m(*factors)
    states = sp.symbols(f"x:{len(rows)}")
    linear = ode(dict(zip(states, sp.Matrix(rows) * sp.Matrix(states), strict=True)))
    theorem = Liu(linear, rows, a, sp.S(at), critical, tuple(others))
    breaks(hypothesis, fault, theorem, is_no_simple_crossing)


SPIRAL = m([a - 1, -1], [1, 0])
hopf("vanishes", "it crosses elsewhere", SPIRAL, 2, [1, 1 - a, 1])
hopf("positive", "a neutral saddle", m([a - 1, 1], [1, 0]), 1, [1, 1 - a, -1])
hopf("transversal", "it only touches", m([-((a - 1) ** 2), -1], [1, 0]), 1, [1, (a - 1) ** 2, 1])
hopf("rest", "another grows", m([a - 1, -1, 0], [1, 0, 0], [0, 0, 1]), 1, [1, 1 - a, 1], [1, -1])
hopf("factorisation", "another polynomial", m([-a, -1], [1, 0]), 1, [1, 1 - a, 1])


def has_another_count(theorem):
    solutions = sp.solve(theorem.model.rates, theorem.model.states, dict=True)
    feasible = [s for s in solutions if all(c.is_nonnegative for c in s.values()) and s[Y] > 0]
    return len(feasible) != theorem.count


def counted(rates, value, coefficients, cofactor, count):
    """Cut at I, with S as that value."""
    loop = Feedback(Y, {}, {}, {x: sp.S(rate) for x, rate in rates.items()}, ((S,),), {S: value})
    return RootCount(ode(rates), (Y,), (), loop, *m(coefficients), cofactor, count)


def count(hypothesis, fault, theorem):
    breaks(hypothesis, fault, theorem, has_another_count)


UNIQUE = counted({S: 2 - S - S * Y, Y: S * Y - Y}, 2 / (1 + Y), [1, -1], Y / (1 + Y), 1)
count("roots", "one change of sign is not none", replace(UNIQUE, count=0))
count("roots", "one change of sign is not two", replace(UNIQUE, count=2))
THREE = {S: 1 - S, Y: -Y * (Y - 1) * (Y - 2) * (Y - 3)}
count("roots", "three changes of sign", counted(THREE, ONE, [1, -6, 11, -6], Y, 1))
COMPLEX = {S: 1 - S, Y: -Y * (Y**2 - Y + 1)}
count("roots", "the roots are not real", counted(COMPLEX, ONE, [1, -1, 1], Y, 2))
count("restates", "another model", replace(UNIQUE, model=ode({S: 1 - S - S * Y, Y: S * Y - 2 * Y})))
TWO_LEVELS = {S: (S - 2) * (S - 3), Y: Y * (S - Y)}
count("determined", "S is not fixed", counted(TWO_LEVELS, 2 * ONE, [1, -2], Y, 1))
NEGATIVE = {S: 1 - Y - S, Y: Y * (2 - Y)}
count("feasible", "S is negative at the root", counted(NEGATIVE, 1 - Y, [1, -2], Y, 1))
count("factorises", "another polynomial", replace(UNIQUE, coefficients=(ONE, ONE), count=0))
count(
    "factorises", "a root is in the cofactor", counted(THREE, ONE, [1, -1], -THREE[Y] / (Y - 1), 1)
)

HEALTHY = {S: 1 - S, Y: -Y}
BY_S = Feedback(S, {}, {}, HEALTHY, ((Y,),), {Y: sp.S.Zero})
count("infectious", "it is S", RootCount(ode(HEALTHY), (Y,), (), BY_S, (ONE, -ONE), ONE, 1))
