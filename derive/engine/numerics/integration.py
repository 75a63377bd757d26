"""Integrate within a fixed amount of work, and say where the solution went."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import LSODA, OdeSolution

from derive.engine.numerics.balls import Balls
from derive.engine.numerics.delayed import DelayedField, History
from derive.engine.numerics.fractional import solve_fractional
from derive.engine.numerics.problem import Problem
from derive.engine.numerics.results import Array, Equilibrium, Orbit, Outcome, Trajectory
from derive.engine.numerics.spectrum import Spectrum
from derive.engine.numerics.system import VectorField

_MOST_STEPS = 12_000
_SHOWN_STEPS = 1500  # of a solution that does not settle
_PLOTTED = 300
_ARRIVED = 1e-5
_BLOWN_UP = 1e9
_LONGEST = 1e100


def solve(
    problem: Problem,
    values: Balls,
    initial: Array,
    end: float,
    stop: Callable[[Array], bool] = lambda _: False,
) -> Orbit:
    """LSODA, which changes method when the system turns stiff.

    With delays it is the method of steps: no step is longer than the shortest delay, so each
    delayed value is read from the solution so far.
    """
    model, system = problem.derivation.model, problem.system(values)
    if (order := problem.order(values)) != 1:
        return solve_fractional(system, order, initial, end, stop)
    late, history = model.delayed and DelayedField(model.delayed, values), History(initial)

    def field(time: float, point: Array) -> Array:
        return late.rates(time, point, history) if late else system.rates(point)

    def rates(time: float, point: Array) -> Array:
        found = field(time, point)
        # A state just below zero is rounding, but it makes a fractional power undefined.
        return found if np.isfinite(found).all() else field(time, np.maximum(point, 0))

    # Infection can fall through many powers of ten between outbreaks, and must not cross zero.
    size = np.abs(initial).max() or 1.0
    absolute = np.full(len(initial), 1e-14 * size)
    # A delayed gain starts with a kink, which no step can follow to every digit of a zero.
    absolute[problem.infected] = (1e-20 if late else 1e-60) * size
    solver = LSODA(
        rates,
        0.0,
        initial,
        end,
        first_step=1e-12 * end,
        rtol=1e-9,
        atol=absolute,
        jac=None if late else lambda _, point: np.nan_to_num(system.jacobian(point)),
        max_step=late.lags[late.lags > 0].min(initial=np.inf) if late else np.inf,
    )
    times, pieces, states, broke = history.times, history.pieces, [initial], False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a failure shows in the status
        while solver.status == "running" and len(pieces) < _MOST_STEPS:
            solver.step()
            broke = solver.t <= times[-1] or not np.isfinite(solver.y).all()
            if broke:
                break
            times.append(solver.t)
            states.append(solver.y.copy())
            pieces.append(solver.dense_output())
            if stop(solver.y):
                break
    curve = OdeSolution(times, pieces) if pieces else lambda t: np.outer(initial, np.ones(len(t)))
    return Orbit(np.array(times), np.array(states), curve, broke)


def follow(
    problem: Problem, values: Balls, initial: Array, equilibria: Sequence[Equilibrium]
) -> Trajectory:
    """The solution until it arrives at a stable equilibrium, or the work runs out."""
    system, feasible = problem.system(values), [each for each in equilibria if each.feasible]
    watched = ~problem.counters
    points = [initial, *(each.coordinates for each in feasible)]
    size = max(np.abs(point[watched]).max() for point in points) or 1.0
    floor = np.where(initial != 0, np.abs(initial), np.abs(initial[initial != 0]).min(initial=size))
    margins = {
        each: _ARRIVED * np.where(each.coordinates > 0, each.coordinates, floor)
        for each in feasible
        if each.stable is not False
    }

    def near(point: Array, each: Equilibrium) -> bool:
        return bool((np.abs(point - each.coordinates) <= margins[each])[watched].all())

    def blown_up(point: Array) -> bool:
        return bool(np.abs(point[watched]).max() > _BLOWN_UP * size)

    def stop(point: Array) -> bool:
        return blown_up(point) or any(each.stable and near(point, each) for each in margins)

    horizon, order = _horizon(system, initial, feasible), problem.order(values)
    if 0 < order < 1:  # the distance falls as a power of the time
        horizon = min(horizon / _ARRIVED, _LONGEST**order) ** (1 / order)
    solution = solve(problem, values, initial, horizon, stop)
    final, end = solution.states[-1], float(solution.times[-1])
    reached = next((each for each in margins if near(final, each)), None)
    if reached is not None:
        outcome = Outcome.REACHED
    elif blown_up(final):
        outcome = Outcome.UNBOUNDED
    elif solution.broke:
        outcome = Outcome.FAILED
    else:
        outcome = Outcome.SETTLED if _at_rest(system, solution, watched) else Outcome.MOVING
    share = 0.01 if order == 1 else 0.1  # an algebraic tail would crowd out the rest
    times = _shown_times(solution.times, solution.states[:, watched], outcome, size, share)
    return Trajectory(times, solution.curve(times).T, end, final, outcome, reached)


def _horizon(system: VectorField, initial: Array, feasible: Sequence[Equilibrium]) -> float:
    """Many times the slowest time scale in sight."""
    eigenvalues = [value for each in feasible for value in each.eigenvalues]
    jacobian = system.jacobian(initial)
    if not any(each.stable for each in feasible) and np.isfinite(jacobian).all():
        eigenvalues += Spectrum(jacobian).values.tolist()
    fastest = max(map(abs, eigenvalues), default=0.0)
    speeds = [s for value in eigenvalues for s in (abs(value.real), abs(value))]
    return 200 / min((speed for speed in speeds if speed > 1e-12 * fastest), default=1.0)


def _at_rest(system: VectorField, solution: Orbit, watched: NDArray[np.bool_]) -> bool:
    """Unchanged over the second half of the time, and not merely lingering at a saddle."""
    final = solution.states[-1]
    late = solution.curve(solution.times[-1] * np.linspace(0.5, 1, 7)).T
    still = np.abs(late - final) <= _ARRIVED * np.abs(solution.states).max(axis=0)
    if not still[:, watched].all():
        return False
    jacobian = system.jacobian(final)
    if not np.isfinite(jacobian).all():
        return False
    return bool(Spectrum(jacobian).values[0].real <= 1e-9 * np.abs(jacobian).max())


def _shown_times(times: Array, states: Array, outcome: Outcome, size: float, share: float) -> Array:
    """Until each state is within that share of its range from where it ends."""
    if outcome in (Outcome.REACHED, Outcome.SETTLED):
        away = (np.abs(states - states[-1]) > share * np.ptp(states, axis=0)).any(axis=1)
        last = min(
            times[-1], 1.25 * times[min(away.nonzero()[0].max(initial=0) + 1, len(away) - 1)]
        )
    else:
        modest = np.abs(states[:_SHOWN_STEPS]).max(axis=1) <= 100 * size
        last = times[modest.nonzero()[0].max(initial=0)]
    # The solver's own steps are dense where the solution is fast.
    steps = times[times <= last]
    return np.union1d(np.linspace(0, last, _PLOTTED), steps[:: len(steps) // _PLOTTED + 1])
