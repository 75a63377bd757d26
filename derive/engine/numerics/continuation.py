"""The bifurcation diagram: follow the endemic branch from R0 = 1, round any fold."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
import sympy as sp
from scipy.linalg import eig
from scipy.optimize import brentq

from derive.engine.numerics.agreement import Agreement
from derive.engine.numerics.balls import (
    BALLS,
    Ball,
    Balls,
    balls_of,
    to_array,
    to_float,
    with_long_balls,
)
from derive.engine.numerics.bifurcation import Crossing, crossing
from derive.engine.numerics.choosing import BELOW, elasticities, tune
from derive.engine.numerics.dynamics import require_derived
from derive.engine.numerics.problem import Problem
from derive.engine.numerics.results import Array, Branch, Case, Diagram, Values
from derive.engine.numerics.system import VectorField
from derive.engine.results import Derivation

_LARGEST_R0 = 2.0
_LARGEST_FACTOR = 30  # on the parameter, where R0 levels off
_MOST_POINTS = 600
_FIRST_STEP, _LONGEST_STEP, _SHORTEST_STEP = 1e-5, 0.02, 1e-10
_STRAIGHT = 0.995  # the cosine of the sharpest turn in one step


@with_long_balls
def bifurcation_diagram(derivation: Derivation, case: Case) -> Diagram | None:
    """At the derived example of a backward bifurcation if there is one, else at the case's values.

    Raises `ConfirmationError` if the branch leaves the derived endemic points.
    """
    problem, derived = Problem(derivation), derivation.bifurcation
    if case.r0 is None or derivation.model.memory:  # its branches are marked by eigenvalues
        return None
    values = {**case.values, **((derived and derived.backward_at) or {})}
    levers = [derived.parameter] if derived else list(elasticities(problem, values))
    if not levers or levers[0] not in values:
        return None
    found = _diagram(problem, values, levers[0])
    if found is None and (lower := tune(problem, values, BELOW)):
        # One group or strain may keep R0 above 1 whatever the parameter is.
        return _diagram(problem, lower, levers[0])
    return found


def _critical(problem: Problem, values: Values, parameter: sp.Symbol) -> float | None:
    formula = problem.r0.bind(BALLS, balls_of(values), [parameter])

    def excess(value: float) -> float:
        return to_float(formula([Ball(value)])[0]) - 1

    grid = (float(values[parameter]) * np.logspace(-6, 6, 25)).tolist()
    for low, high in pairwise(grid):
        if low > 0 and excess(low) * excess(high) <= 0:
            root = float(brentq(lambda x: np.nan_to_num(excess(x)), low, high, xtol=1e-16 * low))
            if abs(excess(root)) < 1e-9:  # and not a pole
                return root
    return None


def _diagram(problem: Problem, values: Values, parameter: sp.Symbol) -> Diagram | None:
    critical = _critical(problem, values, parameter)
    if critical is None:
        return None
    balls = {**balls_of(values), parameter: Ball(critical)}
    threshold = problem.next_generation(balls)
    if threshold is None:
        return None
    # The state that matters most to the eigenvalue that crosses zero.
    growth, left, right = eig(threshold.F - threshold.V, left=True)
    reference = problem.infected[np.abs(left * right)[:, growth.real.argmax()].argmax()]
    start = crossing(problem, balls, reference)
    if start is None:
        return None
    system = problem.system(balls, [parameter])
    formula = problem.r0.bind(BALLS, balls, [parameter])

    def r0(value: float) -> float:
        return to_float(formula([Ball(value)])[0])

    points = [np.append(to_array(start.point), critical)]
    for point in _trace(system, points[0], start):
        inside = 0 < point[-1] < _LARGEST_FACTOR * critical and r0(point[-1]) <= _LARGEST_R0
        if not inside or (point[:-1] < -1e-12 * np.abs(point[:-1]).max()).any():
            break
        points.append(point)
    if len(points) < 3:
        return None
    for point in points[len(points) // 4 :: len(points) // 4 + 1]:
        there = {**balls, parameter: Ball(point[-1])}
        require_derived(Agreement(problem, there), problem.system(there), point[:-1])
    endemic = _branch(problem, system, start, r0, points)
    endemic.stable[0] = endemic.stable[1]  # where the branches meet, an eigenvalue is zero
    disease_free = _disease_free_points(problem, balls, parameter, endemic.parameter, r0)
    others = {symbol: value for symbol, value in values.items() if symbol != parameter}
    backward = next((bool(x < 1) for x in endemic.r0 if abs(x - 1) > 1e-9), False)
    return Diagram(
        parameter, others, _branch(problem, system, start, r0, disease_free), endemic, backward
    )


def _trace(system: VectorField, point: Array, start: Crossing) -> Iterator[Array]:
    """Pseudo-arclength steps, each coordinate measured against its own size."""
    states, direction = point[:-1], start.right
    moving = (states > 0) & (direction != 0)
    reach = (states[moving] / np.abs(direction[moving])).min() if moving.any() else 1.0
    scale = np.append(np.maximum(states, reach * np.abs(direction)), point[-1])
    scale[scale == 0] = scale[:-1].max()
    heading, step, first = np.append(direction, 0.0), _FIRST_STEP, True
    for _ in range(_MOST_POINTS):
        scale = np.maximum(scale, np.abs(point))
        tangent = heading / scale / np.linalg.norm(heading / scale)
        found = _correct(system, start, point + step * tangent * scale, tangent, scale)
        if found is not None:
            chord = (found - point) / scale
            if first or chord @ tangent > _STRAIGHT * np.linalg.norm(chord):
                heading, point, first = found - point, found, False
                step = min(1.5 * step, _LONGEST_STEP)
                yield point
                continue
        step /= 3
        if step < _SHORTEST_STEP:
            return


def _correct(
    system: VectorField, start: Crossing, point: Array, tangent: Array, scale: Array
) -> Array | None:
    """Newton's method in the plane across the tangent."""
    for _ in range(8):
        jacobian, rates = system.jacobian(point), system.rates(point)
        for row, weights in start.laws.items():
            jacobian[row], rates[row] = np.append(weights, 0.0), 0.0
        matrix = np.vstack([jacobian * scale, tangent])
        try:
            change = np.linalg.solve(matrix, np.append(rates, 0.0))
        except np.linalg.LinAlgError:
            return None
        point = point - change * scale
        if np.abs(change).max() < 1e-9:
            return point
    return None


def _disease_free_points(
    problem: Problem, values: Balls, parameter: sp.Symbol, seen: Array, r0: Callable[[float], float]
) -> list[Array]:
    """Over the endemic branch's range of the parameter, and some way beyond on the stable side."""
    low, high = seen.min(), seen.max()
    low, high = (low / 4, high) if r0(low) <= r0(high) else (low, 2 * high)
    grid = np.union1d(np.linspace(low, high, 60), seen[0] * np.array([1 - 1e-6, 1 + 1e-6]))
    points = (
        np.append(problem.first_disease_free({**values, parameter: Ball(value)}), value)
        for value in grid.tolist()
    )
    return [point for point in points if (point >= 0).all()]


def _branch(
    problem: Problem,
    system: VectorField,
    start: Crossing,
    r0: Callable[[float], float],
    points: list[Array],
) -> Branch:
    def stable(point: Array) -> bool:
        jacobian = system.jacobian(point)[:, :-1]
        if not np.isfinite(jacobian).all():
            return False
        eigenvalues = sorted(np.linalg.eigvals(jacobian), key=abs)[len(start.laws) :]
        return all(value.real < 0 for value in eigenvalues)

    table = np.array(points).reshape(-1, len(problem.states) + 1)
    return Branch(
        parameter=table[:, -1],
        r0=np.array([r0(value) for value in table[:, -1].tolist()]),
        infected=table[:, problem.infected].sum(axis=1),
        stable=np.array([stable(point) for point in points], dtype=bool),
    )
