"""R0 over two parameters, and solutions over a range of vaccination values."""

from __future__ import annotations

import math

import numpy as np
import sympy as sp

from derive.engine.numerics.agreement import Agreement
from derive.engine.numerics.balls import BALLS, Ball, balls_of, to_float, with_long_balls
from derive.engine.numerics.choosing import elasticities, short
from derive.engine.numerics.integration import solve
from derive.engine.numerics.problem import Problem
from derive.engine.numerics.results import Array, Case, Run, Surface, Values
from derive.engine.results import Derivation

_GRID = 33


@with_long_balls
def r0_surface(derivation: Derivation, case: Case) -> Surface | None:
    """Over the vaccination parameter, or the strongest brake on R0, and a transmission rate."""
    problem = Problem(derivation)
    if case.r0 is None:
        return None
    levers = elasticities(problem, case.values)
    vaccination = derivation.model.vaccination
    y = next((symbol for symbol in levers if symbol != vaccination), None)
    x = vaccination or min((s for s in levers if s != y), key=levers.__getitem__, default=None)
    if x is None or y is None or x not in case.values:
        return None
    xs, ys = _axis(problem, case.values, x), _axis(problem, case.values, y)
    balls = balls_of(case.values)
    formula = problem.r0.bind(BALLS, balls, [x, y])
    allowed = problem.admissible.varying(balls, [x, y])
    points = [[Ball(a), Ball(b)] for b in ys.tolist() for a in xs.tolist()]
    r0 = np.array([to_float(formula(p)[0]) if allowed(p) else math.nan for p in points])
    r0 = np.where(r0 >= 0, r0, math.nan).reshape(_GRID, _GRID)
    return Surface(x, y, xs, ys, r0) if np.isfinite(r0).sum() > _GRID else None


def _axis(problem: Problem, values: Values, symbol: sp.Symbol) -> Array:
    """From near zero to well past both the given value and R0 = 1, as far as is admissible."""
    balls = balls_of(values)
    formula = problem.r0.bind(BALLS, balls, [symbol])
    allowed = problem.admissible.varying(balls, [symbol])
    given = float(values[symbol]) or 0.25
    side = problem.derived_r0(balls) > 1

    def r0(value: float) -> float:
        return to_float(formula([Ball(value)])[0])

    larger = (given * 1.5**power for power in range(1, 12))
    end = 1.5 * next((x for x in larger if (r0(x) > 1) != side), 1.5 * given)
    trials = np.linspace(end / 400, end, 400).tolist()
    inside = [x for x in trials if allowed([Ball(x)]) and r0(x) >= 0] or trials
    return np.linspace(min(inside), max(inside), _GRID)


@with_long_balls
def vaccination_sweep(derivation: Derivation, case: Case) -> tuple[Run, ...]:
    """From the case's initial values, on both sides of the critical value where there is one."""
    problem, symbol = Problem(derivation), derivation.model.vaccination
    times = case.trajectory.times
    if symbol is None or symbol not in case.values or not times[-1]:
        return ()
    balls = balls_of(case.values)
    allowed = problem.admissible.varying(balls, [symbol])
    formula = derivation.critical_vaccination
    critical = math.nan if formula is None else Agreement(problem, balls).value(formula)
    if critical > 0 and allowed([Ball(critical)]):
        beyond = (x * critical for x in (1.3, 1.15, 1.05) if allowed([Ball(x * critical)]))
        sizes = [x * critical for x in (0, 0.25, 0.5, 0.75)] + [next(beyond, critical)]
    else:
        sizes = [x * (float(case.values[symbol]) or 0.2) for x in (0, 0.5, 1, 2, 4)]
    runs = []
    for value in sorted({short(size) for size in sizes}):
        there = {**balls, **balls_of({symbol: value})}
        # No vaccination at all is the natural comparison, even if the rate is assumed positive.
        if value and not allowed([there[symbol]]):
            continue
        solution = solve(problem, there, case.initial, float(times[-1]))
        if solution.times[-1] >= times[-1]:
            r0 = problem.derived_r0(there)
            runs.append(Run(value, r0 if r0 >= 0 else None, times, solution.curve(times).T))
    return tuple(runs) if len(runs) > 1 else ()
