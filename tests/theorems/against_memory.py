"""Counterexamples for the theorems about Caputo derivatives and delays."""

import mpmath
import numpy as np
import sympy as sp

from derive.kernel.matrices import mapped
from derive.models.caputo import Caputo
from derive.models.delay import Delay, past
from derive.theorems.delays import (
    CooperativeDelay,
    DelayedDepletion,
    NoCrossing,
    Undelayed,
    other_flows,
)
from derive.theorems.growing_mode import GrowingMode
from derive.theorems.matignon import Matignon, RealRightmost
from tests.theorems.counterexamples import HALF, S, breaks, m, ode


def caputo(order):
    return Caputo(ode({S: 0}), sp.S(order))


def wrong_sector(theorem):
    goal = theorem.conclusion()
    least = np.abs(np.angle(np.linalg.eigvals(np.array(goal.rows, dtype=float)))).min()
    return (least > float(goal.model.order) * np.pi / 2) != goal.stable


DAMPED, GROWING = m([-1, -3], [3, -1]), m([1, -3], [3, 1])
breaks("order", "an order above 1", Matignon(caputo(3 * HALF), DAMPED), wrong_sector)
breaks("ordinary", "a positive eigenvalue", Matignon(caputo(HALF), m([1])), wrong_sector)
breaks("cooperative", "a spiral", RealRightmost(caputo(HALF), GROWING), wrong_sector)
breaks("ordinary", "decay", RealRightmost(caputo(HALF), m([-1])), wrong_sector)
breaks("negative", "a spiral", GrowingMode(caputo(HALF), GROWING), wrong_sector)


def delay(lag):
    return Delay(ode({S: S}), (past(S, sp.S(lag)),))


LONG, ADVANCED = delay(10), delay(-1)
((z, _),) = LONG.marks


def grows(start, least=1e-6):
    """Newton's method, from there, finds a characteristic root with at least that real part."""

    def test(theorem):
        goal, x = theorem.conclusion(), sp.Symbol("x")
        rows = sp.Matrix(goal.rows).subs(z, sp.exp(-x * goal.model.delays[0]))
        function = sp.lambdify(x, (x * sp.eye(rows.rows) - rows).det(), "mpmath")
        return goal.stable and mpmath.findroot(function, start, solver="newton").real >= least

    return test


def only_root_is_negative(theorem):
    goal = theorem.conclusion()
    return not goal.stable and goal.rows == m([-1])


def at_rest(rows):
    return mapped(lambda entry: entry.subs(z, 1), rows)


def cooperative(hypothesis, fault, rows, start, model=LONG, rest=None):
    theorem = CooperativeDelay(model, rows, rest or at_rest(rows), True)
    breaks(hypothesis, fault, theorem, grows(start))


cooperative("retarded", "the future acts", m([z - 2]), 1.2, ADVANCED)
cooperative("without_delay", "another matrix", m([2 * z - 1]), 0.1, rest=m([-1]))
cooperative("cooperative", "a delayed loss", m([-z]), 0.1 + 0.2j)
cooperative("cooperative", "a delayed inhibition", m([-1, -4 * z], [1, -1]), 0.1 + 0.3j)
cooperative("ordinary", "gains exceed losses", m([2 * z - 1]), 0.1)

breaks("negative", "decay", GrowingMode(LONG, m([-1])), only_root_is_negative)
breaks("present", "a delay acts", Undelayed(LONG, m([-z]), True), grows(0.1 + 0.2j))
breaks("ordinary", "growth", Undelayed(LONG, m([1]), True), grows(1.5))
breaks("ordinary", "growth", NoCrossing(LONG, m([2 + z]), m([3])), grows(2))
breaks("outweighs", "a delayed loss", NoCrossing(LONG, m([-z]), m([-1])), grows(0.1 + 0.2j))
RESONANT = m([0, 1], [-1 - z / 2, -sp.Rational(1, 10)])
breaks("outweighs", "a resonance", NoCrossing(LONG, RESONANT, at_rest(RESONANT)), grows(0.1 + 0.9j))


def depletion(hypothesis, fault, rows, start, slope=1, W=None, infected=1, least=1e-6):
    slopes = ((0, sp.S(slope)),)
    flows = W or mapped(sp.expand, other_flows(rows, slopes))
    theorem = DelayedDepletion(LONG, rows, slopes, flows, (sp.S(infected),))
    breaks(hypothesis, fault, theorem, grows(start, least))


depletion("damped", "the class grows", m([2, -1], [1, 0]), 1.1)
depletion("damped", "its loss is delayed", m([-1 - 4 * z, -1], [1, 0]), 0.1 + 0.3j)
depletion("form", "another W", m([-1, -1], [1, -4 * z]), 0.15 + 0.25j, W=m([-1]))
depletion("cooperative", "a delayed loss", m([-1, -1], [1, -4 * z]), 0.15 + 0.25j)
depletion("losses", "nothing is lost", m([-1, 0], [1, 0]), 0, least=0)
depletion("saturating", "gains exceed losses", m([-10, -4], [1, 3]), 2.5)
depletion("saturating", "a negative coordinate", m([-10, -4], [1, 3]), 2.5, infected=-1)
