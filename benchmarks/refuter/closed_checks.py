"""Whether a function is conserved, and whether an epidemic ends where a relation says."""

import re
from dataclasses import replace

from .formulas import agree, evaluate, mp
from .sampling import magnitude
from .trial import Outcome

FEW_CASES = mp.mpf("1e-8")


def first_integral(trial):
    given = {x: trial.witness[x] for x in trial.system.states if x in (trial.witness or {})}
    trial.shown = {x: magnitude(trial.rng, 1) for x in trial.system.states} | given
    rate = trial.system.rate_of(trial.claim["printed"], trial.values, trial.shown)
    height = evaluate(trial.claim["printed"], trial.values | trial.shown)
    return Outcome.of(agree(rate / (1 + abs(height)), 0))


def _beginning(trial):
    """The parameters, and the first numbers of susceptibles and of infectives."""
    if trial.witness is None:
        whole = trial.parameters["N"]
        cases = whole * trial.rng.uniform(0.01, 0.5) * ("I_0" in trial.claim["printed"])
        return trial.parameters, whole - cases, cases
    given = {name.replace("_init", "_0"): value for name, value in trial.witness.items()}
    cases = given.get("I_0", 0)
    # The rate that gives the witness its final size is irrational, and stands in a note.
    notes = " ".join(trial.finding.get("notes", []))
    rates = {x: mp.mpf(n) for x, n in re.findall(r"size at (\w+) = ([\d.e+-]*\d)", notes)}
    whole = given.get("N") or given.get("S_0", mp.one) + cases
    return trial.parameters | {"N": whole} | rates, given.get("S_0", whole - cases), cases


def final_size(trial):
    """By running the epidemic to its end."""
    parameters, susceptible, cases = _beginning(trial)
    system, infected, whole = trial.system, trial.paper.model.infected, parameters["N"]
    r0 = trial.reading.r0(parameters) ** (1 / trial.reading.power)
    if r0 > 12 or (not cases and r0 * susceptible / whole < 1.05):
        return Outcome.UNCLEAR
    start = dict.fromkeys(system.states, 0) | {"S": susceptible, "I": cases or FEW_CASES * whole}
    trial.shown = start
    moved = replace(trial, parameters=parameters)
    *_, end = system.solution(parameters, start, 1e5 / moved.slowest_rate())
    last = dict(zip(system.states, map(mp.mpf, end), strict=True))
    if any(last[y] > 1e-10 * whole for y in infected):
        return Outcome.UNCLEAR
    values = moved.values | {"S_0": susceptible, "I_0": mp.mpf(cases), "S_inf": last["S"]}
    values["z"] = 1 - last["S"] / whole
    left, right = (evaluate(side, values) for side in trial.claim["printed"].split("="))
    gap = abs(left - right) / (abs(left) + abs(right) or 1)
    return Outcome.UNCLEAR if 1e-5 < gap < 5e-4 else Outcome.of(gap <= 1e-5)
