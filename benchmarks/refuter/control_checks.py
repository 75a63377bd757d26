"""Whether a Hamiltonian, its adjoint equations and its controls are right, by differences."""

import random
import re
from functools import partial

from .formulas import MarginalError, agree, derivative, evaluate, mp
from .sampling import magnitude, random_parameters
from .trial import Outcome

BOUNDED = re.compile(r"min\(1, max\(0, (.*)\)\)|max\(0, min\((.*), 1\)\)")


def _true_hamiltonian(system, sign, values):
    model, values = system.model, system.at(values, {})
    rates = zip(model.costates, model.equations.values(), strict=True)
    return sign * evaluate(model.cost, values) + sum(
        values[p] * evaluate(f, values) for p, f in rates
    )


def _instant(system, parameters, rng):
    states = {x: magnitude(rng, 1) for x in system.states}
    costates = {p: rng.choice([-1, 1]) * magnitude(rng, 1) for p in system.model.costates}
    return parameters | states | costates


def _is_hamiltonian(system, claim, function, values):
    return agree(evaluate(claim["printed"], system.at(values, {})), function(values))


def _is_adjoint(system, claim, function, values):
    return all(
        agree(evaluate(formula, system.at(values, {})), -derivative(function, values, x))
        for x, formula in claim["printed"].items()
    )


def _is_stationary(system, claim, function, values):
    def is_right(control, formula):
        # The Hamiltonian is quadratic in each control.
        low, middle, high = (function(values | {control: mp.mpf(u)}) for u in (-1, 0, 1))
        best = (low - high) / (2 * (low - 2 * middle + high))
        if inner := BOUNDED.fullmatch(formula):
            formula, inside = inner[1] or inner[2], 0 <= best <= 1
        named = system.at(values | {control: best}, {})
        if agree(printed := evaluate(formula, named), best):
            return True
        if inner and not inside and min(1, max(0, printed)) == min(1, max(0, best)):
            raise MarginalError("the bounds hide the difference")
        return False

    return all(is_right(*row) for row in claim["printed"].items())


def _signs(paper):
    """The signs of the cost that the paper's right Hamiltonians have."""
    system, rng = paper.system, random.Random(paper.name)
    values = _instant(system, random_parameters(system, rng, 0.5), rng)
    return [
        sign
        for sign in (1, -1)
        if any(
            _is_hamiltonian(system, claim, partial(_true_hamiltonian, system, sign), values)
            for claim in paper.claims
            if claim["kind"] == "hamiltonian"
        )
    ]


def _check(is_right, trial):
    system, signs = trial.system, _signs(trial.paper)
    values = _instant(system, trial.parameters, trial.rng) | (trial.witness or {})
    trial.shown = values
    results = {
        is_right(system, trial.claim, partial(_true_hamiltonian, system, sign), values)
        for sign in signs or (1, -1)
    }
    # Where the paper leaves the sign open, derive may take either.
    return Outcome.of(all(results) if trial.finding.get("verdict") == "erratum" else any(results))


hamiltonian = partial(_check, _is_hamiltonian)
adjoint = partial(_check, _is_adjoint)
optimal_control = partial(_check, _is_stationary)
