"""Whether a point attracts its neighbours, or every solution."""

import re
from contextlib import suppress

import numpy as np

from .formulas import MarginalError, all_hold, compare, enumerated, mp
from .spectra import growth_rate, is_linearly_stable, real_parts
from .trial import Outcome

# Without a linear term, a solution approaches like 1/t.
AGES = 1e13


def _of_some_point(outcomes):
    if Outcome.HOLDS in outcomes:
        return Outcome.HOLDS
    if not outcomes:
        return Outcome.ABSENT
    return Outcome.FAILS if outcomes == {Outcome.FAILS} else Outcome.UNCLEAR


def local_stability(trial):
    return _of_some_point({_locally(trial, point) for point in trial.feasible_points()})


def _locally(trial, point):
    wanted = trial.claim["kind"] == "stable"
    try:
        return Outcome.of(is_linearly_stable(trial.system, trial.parameters, point) == wanted)
    except MarginalError:
        # No start is sure to be near enough, so following solutions only tests a refutation.
        if not wanted or trial.paper.model.memory or trial.witness is None:
            raise
    nearby = (trial.state_near(point, 0.3) for _ in range(4))
    starts = [{x: point[x] + (state[x] - point[x]) / 20 for x in point} for state in nearby]
    starts = [state for state in starts if trial.is_feasible(state)]
    return (
        _draws_in(trial, point, starts, _neutral_duration(trial, point))
        if starts
        else Outcome.UNCLEAR
    )


def _neutral_duration(trial, point):
    """How long to follow a solution, where the rightmost eigenvalue is exactly on the axis."""
    spectrum = real_parts(trial.system.jacobian(trial.parameters, point))
    if max(sign for _, sign in spectrum) != 0:
        raise MarginalError("an eigenvalue is near the imaginary axis")
    frequency = max(abs(mp.im(value)) for value, sign in spectrum if sign == 0)
    return float(100 / frequency) if frequency > 1e-12 else AGES / trial.slowest_rate()


def globally_stable(trial):
    return _of_some_point({_attracts(trial, point) for point in trial.feasible_points()})


def _may_start_at(trial, point, state):
    """Without a proof to say more, a class that the point has is taken not to start empty."""
    if not trial.is_feasible(state):
        return False
    if "proof" not in trial.finding:
        return all(state[x] > 0 for x in point if point[x] > 0)
    if trial.claim["at"] == "endemic" and not any(state[y] for y in trial.paper.model.infected):
        return False
    said = re.findall(r"starts with ([^.]+?) positive", trial.finding["proof"])
    positive = [f"{formula} > 0" for sentence in said for formula in enumerated(sentence)]
    return all_hold(positive, trial.system.at(trial.parameters, state))


def _rival(trial, point):
    """Another equilibrium, at which a solution may start or to which one is drawn."""
    system, values = trial.system, trial.parameters
    for rival in system.all_equilibria(values):
        with suppress(MarginalError):
            if (
                trial.is_feasible(rival)
                and any(compare(rival[x], point[x]) for x in point)
                and (
                    _may_start_at(trial, point, rival) or is_linearly_stable(system, values, rival)
                )
            ):
                return rival
    return None


def _attracts(trial, point):
    system, values = trial.system, trial.parameters
    try:
        growth = growth_rate(system.jacobian(values, point))
        duration, is_neutral = 200 / min(abs(growth), trial.slowest_rate()), False
    except MarginalError:
        growth, duration, is_neutral = 0, None, True
    try:
        rival = _rival(trial, point)
    except MarginalError:
        # At a threshold, or on a line, equilibria are not isolated.
        if not is_neutral and growth < 0:
            raise
        rival = None
    if rival or growth > 0:
        trial.shown = rival or {}
        return Outcome.FAILS
    duration = duration or _neutral_duration(trial, point)
    return _draws_in(trial, point, _starts(trial, point, is_neutral), duration)


def _draws_in(trial, point, starts, duration):
    for trial.shown in starts:
        if (outcome := _approaches(trial, point, duration)) is not Outcome.HOLDS:
            return outcome
    return Outcome.HOLDS


def _starts(trial, point, is_neutral):
    """Far from the point and near it, beside the boundary and on it."""
    rng, starts = trial.rng, [trial.witness_state()]
    # Integration is slow, so most samples have only their equilibria tested.
    for _ in range(12 if trial.witness is not None else 3 * (is_neutral or rng.random() < 0.3)):
        state = rng.choice([trial.random_state(), trial.state_near(point, rng.choice([0.3, 2]))])
        factor = rng.choice([1, 1, mp.mpf("1e-6"), 0])
        starts.append({x: value * rng.choice([1, factor]) for x, value in state.items()})
    return [state for state in starts if state and _may_start_at(trial, point, state)]


def _approaches(trial, point, duration):
    """It fails if it is unbounded, or is no nearer in a later spell than in an earlier one."""
    system, values = trial.system, trial.parameters
    target = np.array([float(point[x]) for x in system.states])
    size = target.max() or 1e-5
    path = system.solution(values, trial.shown, duration)
    if path is None:
        return Outcome.FAILS
    if abs(path[-1] - target).max() <= 1e-5 * size + 1e-10:
        return Outcome.HOLDS
    start = dict(zip(system.states, np.maximum(path[-1], 0), strict=True))
    later = system.solution(values, start, duration, np.linspace(0, 2 * duration, 4000))
    if later is None:
        return Outcome.UNCLEAR
    # A class that has all but died out may have been lost to rounding.
    if any(later[:, n].min() < 1e-9 * x for n, x in enumerate(target) if x):
        return Outcome.UNCLEAR
    before, after = (abs(half - target).max() for half in np.split(later, 2))
    return Outcome.FAILS if after > max(0.999 * before, 1e-4 * size) else Outcome.UNCLEAR
