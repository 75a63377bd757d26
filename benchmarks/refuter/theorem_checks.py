"""Whether a theorem about the dynamics is right in a trial."""

from contextlib import suppress
from itertools import combinations

from .formulas import MarginalError, all_hold, compare, evaluate, mp, names_in, slack
from .sampling import root_near
from .spectra import growth_rate
from .system import matrix_at
from .trial import Outcome, listed


def exists(trial):
    # The condition can be false here only in a claim with `only`.
    return Outcome.of(bool(trial.feasible_points()) == trial.condition_holds())


def endemic_count(trial):
    points = trial.feasible_points()
    for one, other in combinations(points, 2):
        if not any(compare(one[x], other[x]) for x in one):
            return Outcome.UNCLEAR
    # With several strains, an author may count only the points that have them all.
    counts = len(points), sum(all(point.values()) for point in points)
    return Outcome.of(trial.claim["count"] in counts)


def invariant_region(trial):
    system, values = trial.system, trial.parameters
    walls = listed(trial.claim, "printed") + [f"{x} >= 0" for x in system.states]
    if trial.witness is None:
        outcome = Outcome.UNCLEAR
        for _ in range(4):
            with suppress(MarginalError):
                trial.shown = _state_on_a_wall(trial)
                if all_hold(walls, system.at(values, trial.shown)):
                    if -1 in _inward_signs(trial, walls, trial.shown).values():
                        return Outcome.FAILS
                    outcome = Outcome.HOLDS
        return outcome
    state = trial.witness_state()
    if state is None:
        return Outcome.UNCLEAR
    if not all_hold(walls, system.at(values, state)):
        return Outcome.OUTSIDE
    signs = _inward_signs(trial, walls, state).values()
    if -1 in signs:
        return Outcome.FAILS
    # From a tangent or inner start, a solution may leave too slowly to be seen.
    if set(signs) != {1}:
        return Outcome.UNCLEAR
    path = system.solution(values, state, 100 / trial.slowest_rate())
    if path is None:
        return Outcome.UNCLEAR
    for row in path:
        reached = system.at(values, dict(zip(system.states, map(mp.mpf, row), strict=True)))
        if any(evaluate(slack(wall), reached) < -1e-7 * max(row) for wall in walls):
            return Outcome.FAILS
    return Outcome.HOLDS


def _state_on_a_wall(trial):
    state = trial.random_state(zeros=0.3)
    if trial.rng.random() < 0.3:
        return state
    wall = slack(trial.rng.choice(listed(trial.claim, "printed")))
    scaled = names_in(wall) & state.keys()
    if len(scaled) == 2 and trial.rng.random() < 0.5:
        scaled = {trial.rng.choice(sorted(scaled))}

    def along_ray(factor):
        return state | {x: factor * state[x] for x in scaled}

    def distance(factor):
        return evaluate(wall, trial.system.at(trial.parameters, along_ray(factor)))

    return along_ray(root_near(distance, mp.one, exact=True))


def _inward_signs(trial, walls, state):
    system, values = trial.system, trial.parameters
    return {
        wall: compare(system.rate_of(slack(wall), values, state), 0)
        for wall in walls
        if compare(evaluate(slack(wall), system.at(values, state)), 0) == 0
    }


def threshold_conditions(trial):
    """A1, A2 and A5. Every generated model meets A3 and A4."""
    system, values, splitting = trial.system, trial.parameters, trial.reading.splitting
    dfe = system.dfe(values)
    if not trial.is_feasible(dfe):
        return Outcome.UNCLEAR
    if growth_rate(matrix_at(splitting.jacobian_without_gains, values | dfe)) > 0:
        return Outcome.FAILS
    states = [trial.random_state(zeros=0.4) for _ in range(4 if trial.witness is None else 80)]
    if (state := trial.witness_state()) and trial.is_feasible(state):
        states.insert(0, state)
    for trial.shown in states:
        with suppress(MarginalError):
            rates = system.velocity(values, trial.shown)
            for x, rate, formula in zip(system.states, rates, splitting.gain_formulas, strict=True):
                gain = evaluate(formula, values | trial.shown)
                if compare(gain, 0) < 0 or (trial.shown[x] == 0 and compare(rate, gain) < 0):
                    return Outcome.FAILS
    return Outcome.HOLDS
