"""Whether a function falls, or a linearisation bounds the growth, in the region that is named."""

from contextlib import suppress

from .formulas import (
    MarginalError,
    agree,
    all_hold,
    compare,
    enumerated,
    evaluate,
    holds,
    names_in,
    slack,
)
from .spectra import growth_rate
from .trial import Outcome, starred

REGION = "The region is that of the positive states with "
STATES_PER_TRIAL = 8


def _named_region(trial):
    notes = (note for note in trial.finding.get("notes", []) if note.startswith(REGION))
    return [c for note in notes for c in enumerated(note.removeprefix(REGION).removesuffix("."))]


def _constants(trial, point):
    whole = trial.system.at(trial.parameters, point)
    return trial.values | starred({x: whole[x] for x in trial.paper.model.equations})


def _is_meant(trial, values, state):
    return trial.is_feasible(state) and all_hold(
        _named_region(trial), trial.system.at(values, state)
    )


def _onto_levels(trial, values, state):
    """Scale the states in each equality of the region until it holds. They are linear."""
    for level in (c for c in _named_region(trial) if " = " in c):
        if not holds(level, trial.system.at(values, state)):
            scaled = names_in(level) & state.keys()
            empty = state | {x: 0 * state[x] for x in scaled}
            here, bare = (
                evaluate(slack(level), trial.system.at(values, x)) for x in (state, empty)
            )
            if here != bare:
                state = state | {x: state[x] * bare / (bare - here) for x in scaled}
    return state


def _states(trial, point, values):
    if trial.witness is not None:
        state = trial.witness_state()
        if state is None:
            raise MarginalError("the witness gives no state")
        return [state] if _is_meant(trial, values, state) else []
    found = []
    for _ in range(4 * STATES_PER_TRIAL):
        with suppress(MarginalError):
            state = trial.state_near(point, trial.rng.choice([0.05, 0.3, 1, 3]))
            state = _onto_levels(trial, values, state)
            if all(state.values()) and _is_meant(trial, values, state):
                found.append(state)
        if len(found) == STATES_PER_TRIAL:
            break
    return found


def _throughout(trial, point, is_right):
    values, outcome = _constants(trial, point), Outcome.UNCLEAR
    states = _states(trial, point, values)
    if not states and trial.witness is not None:
        return Outcome.OUTSIDE
    for trial.shown in states:
        with suppress(MarginalError):
            if not is_right(values, trial.shown):
                return Outcome.FAILS
            outcome = Outcome.HOLDS
    return outcome


def lyapunov(trial):
    system, claim = trial.system, trial.claim

    def about(point):
        def is_right(values, state):
            here, there = (
                evaluate(claim["function"], system.at(values, x)) for x in (state, point)
            )
            rate = system.rate_of(claim["function"], values, state)
            return (
                compare(here, there) >= 0
                and (rate < 0 or agree(rate, 0))
                and (
                    "printed" not in claim
                    or agree(evaluate(claim["printed"], system.at(values, state)), rate)
                )
            )

        return _throughout(trial, point, is_right)

    outcomes = {about(point) for point in trial.feasible_points()} or {Outcome.ABSENT}
    # Of several endemic points, either verdict may be about any one.
    order = [Outcome.UNCLEAR, Outcome.HOLDS, Outcome.FAILS, Outcome.OUTSIDE, Outcome.ABSENT]
    if trial.witness is not None:
        order.insert(0, Outcome.FAILS)
    return min(outcomes, key=order.index)


def global_conditions(trial):
    """H1 and H2 of Castillo-Chavez, Feng and Huang (2002)."""
    system, infected = trial.system, trial.paper.model.infected
    dfe = system.dfe(trial.parameters)
    if not trial.is_feasible(dfe):
        return Outcome.UNCLEAR
    jacobian, index = system.jacobian(trial.parameters, dfe), system.states.index
    if healthy := [index(x) for x in system.states if x not in infected]:
        if growth_rate([[jacobian[i][j] for j in healthy] for i in healthy]) > 0:
            return Outcome.FAILS
        for rival in system.disease_free_points(trial.parameters):
            if (
                all(rival[x] > 0 for x in dfe if dfe[x])
                and any(compare(rival[x], dfe[x]) for x in dfe)
                and _is_meant(trial, _constants(trial, dfe), rival)
            ):
                trial.shown = rival
                return Outcome.FAILS

    def is_right(values, state):
        rates = system.velocity(values, state)
        for y in infected:
            row = {z: jacobian[index(y)][index(z)] for z in infected}
            linear = sum(entry * state[z] for z, entry in row.items())
            if compare(linear, rates[index(y)]) < 0 or any(row[z] < 0 for z in row if z != y):
                return False
            printed = trial.claim.get("printed", {}).get(y)
            named = system.at(values, state)
            if printed and not agree(evaluate(printed, named), linear - rates[index(y)]):
                return False
        return True

    return _throughout(trial, dfe, is_right)
