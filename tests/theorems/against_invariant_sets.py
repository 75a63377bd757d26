"""Steps that would lose a compact invariant set, each by one broken hypothesis."""

from dataclasses import replace

import sympy as sp

from derive.kernel.domain import Condition
from derive.models.locus import Locus
from derive.theorems.dulac import Dulac
from derive.theorems.invariant_sets import Extremum, Kamke, LinearBlock, Pinned, Replenished, end_of
from derive.theorems.lasalle import LaSalle
from derive.theorems.logarithm import Slack, TangentLine
from tests.theorems.counterexamples import HALF, breaks, m, ode
from tests.theorems.orbits import negative_at, outside_result, t

x, y, z, a = sp.symbols("x y z a")
ZERO, ONE, TWO = map(sp.S, range(3))
LINE, PLANE, SPACE = Locus((x,)), Locus((x, y)), Locus((x, y, z))

LOGISTIC, SETTLING = ode({x: x * (1 - x)}), ode({x: 1 - x})
SIGMOID = 1 / (1 + sp.exp(-t))  # solves the logistic equation
CENTRE = ode({x: y - 2, y: 2 - x})
CIRCLE = (2 + sp.sin(t), 2 + sp.cos(t))


def loses(hypothesis, fault, lemma, *path, **given):
    breaks(hypothesis, fault, lemma, outside_result(*path, **given))


def pinning(model, start, *pins):
    chain = ()
    for state, value, *reason in pins:
        chain += (Pinned(model, end_of(chain, start), state, sp.S(value), *reason),)
    return chain


# The logarithm


def tangent(fault, expr, gaps=(), rests=(), **at):
    breaks("adds_up", fault, TangentLine(expr, Slack(gaps, rests)), negative_at(**at))


tangent("the logarithms do not cancel", x - 1, ((ONE, x),), x=HALF)
tangent("a negative weight", 2 - x - 1 / x, ((-ONE, x), (-ONE, 1 / x)), x=2)
tangent("negative ratios", -2 - x - 1 / x, ((ONE, -x), (ONE, -1 / x)), x=1)
tangent("a negative rest", x - 1, rests=(x - 1,), x=HALF)

# Bounds

loses("smooth", "a pole at rest", Extremum(SETTLING, LINE, -1 / (x - 1) ** 2), 1)
loses(
    "smooth",
    "a coefficient that is not always real",
    Extremum(ode({x: x * (1 - a - x)}), LINE, -x / sp.sqrt(a - 1)),
    HALF,
    a=HALF,
)
loses("moving", "it rests below zero", Extremum(LOGISTIC, LINE, x - 1), 0)
loses("moving", "it turns below zero", Extremum(CENTRE, PLANE, x - 2), *CIRCLE)

loses("rising", "nothing flows in", Replenished(LOGISTIC, LINE, x), 0)
loses("rising", "it is pinned at zero", Replenished(LOGISTIC, LINE.pinned((x, ZERO)), x), 0)
loses(
    "rising",
    "its zero cannot be solved for",
    Replenished(
        ode({x: -x * y, y: -x * y}),
        PLANE.within(Condition(x)).pinned((y, x - 1 + sp.log(2 * x) - sp.log(x))),
        y,
    ),
    1 - sp.log(2),
    0,
)

# Values

loses("known", "the reason need not vanish", Pinned(LOGISTIC, LINE, x, ZERO, x), 1)
loses(
    "regular",
    "the value has a pole",
    Pinned(ode({x: (a - 1) * (1 - (a - 1) * x)}), LINE, x, 1 / (a - 1)),
    1,
)
loses("apart", "a second equilibrium", Pinned(LOGISTIC, LINE, x, ONE), 0)
loses("apart", "monotone only inside", Pinned(ode({x: y * (1 - x), y: -y}), PLANE, x, ONE), 2, 0)
loses(
    "apart",
    "the other state can rest there",
    Pinned(ode({x: -x * y, y: -y}), replace(PLANE, zeros=(x * y,)), x, ZERO, x * y, (y, ZERO)),
    1,
    0,
)

loses(
    "constant",
    "a rate that can die out",
    LinearBlock(ode({x: -x * y, y: -y}), PLANE, ((x, ZERO),), m([-y])),
    1,
    0,
)
loses(
    "stable",
    "a centre",
    LinearBlock(CENTRE, PLANE, ((x, TWO), (y, TWO)), m([0, 1], [-1, 0])),
    *CIRCLE,
)
loses("linear", "only near the point", LinearBlock(LOGISTIC, LINE, ((x, ONE),), m([-1])), 0)
loses(
    "cooperative",
    "one gains by the other's shortfall",
    Kamke(ode({x: 2 - x - y, y: -y}), PLANE, ((x, ONE), (y, ONE)), m([-1, -1], [0, -1])),
    2,
    0,
)
loses("slower", "a greater inflow", Kamke(ode({x: 2 - x}), LINE, ((x, ONE),), m([-1])), 2)

# The invariance principle


def lasalle(model, locus, function, loss, state, value):
    step = LaSalle(model, locus, function, Slack(rests=(loss,)))
    return replace(step, chain=pinning(model, step.level, (state, value, loss)))


SQUARE = (x - 1) ** 2
loses("smooth", "infinite on a face", lasalle(LOGISTIC, LINE, x - 1 - sp.log(x), SQUARE, x, 1), 0)
loses("falls", "by another amount", lasalle(LOGISTIC, LINE, SQUARE, SQUARE, x, 1), 0)
loses("narrows", "a false step", lasalle(LOGISTIC, LINE, SQUARE, 2 * x * SQUARE, x, 1), 0)
loses(
    "flat",
    "an orbit joins two levels",
    lasalle(ode({x: y, y: (1 - 2 * x) * y}), PLANE, -x, y, y, 0),
    SIGMOID,
    SIGMOID * (1 - SIGMOID),
)

# The plane


def dulac(model, locus, multiplier, *pins):
    step = Dulac(model, locus, (x, y), sp.S(multiplier))
    return replace(step, chain=pinning(model, step.resting, *pins))


def around_centre(model, locus, multiplier):
    return dulac(model, locus, multiplier, (y, 2, model.rate[x]), (x, 2, model.rate[y]))


RADIUS = (x - 2) ** 2 + (y - 2) ** 2  # squared
CYCLE = ode({x: y - 2, y: 2 - x + (y - 2) * (1 - RADIUS)})
BOX = PLANE.within(*(Condition(side, False) for side in (x - 1, 3 - x, y - 1, 3 - y)))
RING, TWIST = RADIUS - 1, 2 + (x - 2) * (y - 2)
BISTABLE = ode({x: x * (1 - x), y: -3 * y})

loses(
    "planar",
    "the loop runs through a third state",
    dulac(
        ode({x: z - 2, y: 1 - y, z: 2 - x}), SPACE, 1, (y, 1, 1 - y), (z, 2, z - 2), (x, 2, 2 - x)
    ),
    CIRCLE[0],
    1,
    CIRCLE[1],
)
loses("convex", "a pole on the loop", around_centre(CYCLE, PLANE, 1 / (RADIUS - 1)), *CIRCLE)
loses("convex", "a hole", around_centre(CYCLE, BOX.within(Condition(RING, False)), TWIST), *CIRCLE)
loses(
    "convex",
    "a hole where a bound is not real",
    around_centre(CYCLE, BOX.within(Condition(sp.sqrt(RING), False)), TWIST),
    *CIRCLE,
)
loses("contracting", "no divergence", around_centre(CENTRE, PLANE, 1), *CIRCLE)
loses("alone", "an orbit joins two equilibria", dulac(BISTABLE, PLANE, 1), SIGMOID, 0)
loses("alone", "a false step", dulac(BISTABLE, PLANE, 1, (y, 0), (x, 1)), 0, 0)
