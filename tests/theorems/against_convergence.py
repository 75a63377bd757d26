"""False claims that solutions are bounded, persist or converge, each by one broken hypothesis."""

import sympy as sp

from derive.theorems.convergence import Bounded, Convergence, Persistent
from derive.theorems.logarithm import Slack
from tests.theorems.against_invariant_sets import ONE, SIGMOID, TWO, ZERO, a, pinning, x, y
from tests.theorems.counterexamples import breaks, ode, point, walls
from tests.theorems.orbits import escapes, misses, t

GROWS, FADES = sp.exp(t), sp.exp(-t)


def bounded(rates, closed=(), **fields):
    return Bounded(ode(rates), walls(rates, closed), **fields)


def leaks(hypothesis, fault, lemma, *path, **given):
    breaks(hypothesis, fault, lemma, escapes(*path, **given))


# Compact limit sets

SETTLING, LOGISTIC = {x: 1 - x}, {x: x * (1 - x)}

leaks("invariant", "it turns negative", bounded({x: -1 - x}, sums=(x,)), FADES - 1)
leaks("constant", "a state is fixed", bounded(SETTLING, fixed=((x, TWO),), sums=(x,)), 1 + FADES)
leaks("conserved", "the total changes", bounded(SETTLING, totals=((x, TWO),), sums=(x,)), 1 + FADES)
leaks(
    "proper",
    "a negative weight",
    bounded({x: x}, terms=((x, ZERO, -ONE),), slack=Slack(rests=(x,))),
    GROWS,
)
leaks("proper", "no weight", bounded({x: -x}, terms=((x, ONE, ZERO),)), FADES)
leaks(
    "proper",
    "a weight that fades",
    bounded({x: x, y: -y}, terms=((x, ZERO, y),), sums=(y,)),
    GROWS,
    FADES,
)
leaks("falls", "it rises", bounded({x: x}, terms=((x, ZERO, ONE),)), GROWS)
leaks("bounded", "a state is left out", bounded({x: x, y: -y}, sums=(y,)), GROWS, 0)
leaks("bounded", "the sum grows", bounded({x: x}, sums=(x,)), GROWS)
leaks(
    "bounded",
    "a weight with a pole",
    bounded({x: 1 - (a - 1) ** 2 * x}, sums=(x / (a - 1) ** 2,)),
    t,
)
leaks(
    "regular",
    "the population dies out",
    bounded({x: -2 * x * y / (x + y), y: -y}, sums=(x + y,)),
    FADES,
    FADES,
)

# Persistence


def persistent(trap, infected=(x,), direction=(ONE,), pins=()):
    face = trap.result.pinned(*((each, ZERO) for each in infected))
    return Persistent(
        trap.model, trap, (), infected, pinning(trap.model, face, *pins), (), direction
    )


EITHER = bounded({x: x * (2 * y - 1) * (1 - x), y: -y * (1 - y)}, (1 - x, 1 - y))

leaks("trapped", "it is not bounded", persistent(bounded({x: x})), GROWS)
leaks("clears", "a second point", persistent(EITHER, pins=[(y, 1)]), 1 - SIGMOID, 0)
leaks(
    "spreads",
    "one state is not fed",
    persistent(bounded({**LOGISTIC, y: -y}, sums=(x, y)), (x, y), (ONE, ZERO)),
    1,
    FADES,
)
leaks("invades", "it dies out", persistent(bounded({x: -x}, sums=(x,))), FADES)
leaks(
    "invades",
    "a direction with a pole",
    persistent(bounded({x: x * ((a - 1) ** 2 - x)}, sums=(x,)), direction=(1 / (a - 1) ** 2,)),
    1 / (1 + t),
)

# Convergence


def converges(trap, at, *pins, rates=None, within=None):
    rates = rates or trap.model.rate
    chain = pinning(trap.model, trap.result, *pins)
    return Convergence(ode(rates), point(rates, at), within or trap.start, trap, chain)


def strays(hypothesis, fault, theorem, *path, **given):
    breaks(hypothesis, fault, theorem, misses(*path, **given))


CROWDED, SETTLED = bounded(LOGISTIC, sums=(x,)), bounded(SETTLING, sums=(x,))

strays("trapped", "it is not bounded", converges(bounded({x: x}), {}, (x, 0)), GROWS)
strays(
    "trapped",
    "another model",
    converges(bounded({x: 0}, (-x,), totals=((x, ZERO),)), {}, rates=SETTLING),
    1 - FADES,
)
strays(
    "trapped",
    "a start without infection",
    converges(persistent(CROWDED), {x: 1}, (x, 1), within=walls(LOGISTIC)),
    0,
)
strays(
    "trapped",
    "a state is fixed",
    converges(bounded(SETTLING, fixed=((x, TWO),), sums=(x,)), {x: 2}),
    1,
)
strays(
    "trapped",
    "a counter is taken for a positive parameter",
    converges(bounded(LOGISTIC, (-x - y,)), {}, (x, 0), rates={**LOGISTIC, y: -1}),
    1,
    -1 - t,
)
strays("narrows", "a false step", converges(CROWDED, {x: 1}, (x, 1)), 0)
strays(
    "narrows",
    "the limit is at a pole of a wall",
    converges(bounded({x: -x}, (1 / x,), sums=(x,)), {x: 1}, (x, 1)),
    FADES,
)
strays("arrives", "at another point", converges(SETTLED, {x: 2}, (x, 1)), 1)
strays("arrives", "nothing is pinned", converges(CROWDED, {x: 1}), 0)
