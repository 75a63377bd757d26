"""Confirm that solutions go where the derived equilibria say."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.optimize import root

from derive.engine.numerics.agreement import Agreement
from derive.engine.numerics.balls import evaluate, to_array, to_complex
from derive.engine.numerics.choosing import short
from derive.engine.numerics.integration import follow
from derive.engine.numerics.results import Array, Check, Equilibrium, Outcome, Trajectory
from derive.engine.numerics.spectrum import Spectrum
from derive.engine.numerics.system import VectorField

_SEED = 0.02  # the share of the susceptible who start infected
_UNSETTLED = {
    Outcome.SETTLED: "The solution comes to rest at a point that is not among those above.",
    Outcome.MOVING: "The solution is still moving at the end: it is slow, grows or oscillates.",
    Outcome.UNBOUNDED: "The solution grows without bound.",
    Outcome.FAILED: "The integration stops early, where the rates are infinite or undefined.",
}


def choose_initial(agreement: Agreement) -> Array:
    """The disease-free point with a few of the susceptible infected, which keeps the total."""
    problem = agreement.problem
    point = problem.first_disease_free(agreement.values)
    if not ((point >= 0).all() and point.any() and problem.infected):
        return np.full(len(point), 0.1)
    losses = np.nan_to_num(problem.system(agreement.values).jacobian(point)[:, problem.infected])
    donor = int(np.argmin(np.where(point > 0, losses.sum(axis=1), np.inf)))
    seed = float(short(_SEED * point[donor] / len(problem.infected)))
    point[problem.infected] = seed
    point[donor] -= seed * len(problem.infected)
    return point


def confirm_dynamics(
    agreement: Agreement, initial: Array, equilibria: Sequence[Equilibrium], r0: float | None
) -> Trajectory:
    """Not arriving is never a disagreement: a stable point need not attract from afar, or soon."""
    problem = agreement.problem
    system = problem.system(agreement.values)
    trajectory = follow(problem, agreement.values, initial, equilibria)
    if trajectory.reached is None:
        agreement.notes.append(_UNSETTLED[trajectory.outcome])
    else:
        _record_arrival(agreement, "the initial values", trajectory)
    if trajectory.outcome is Outcome.SETTLED:
        require_derived(agreement, system, trajectory.final)
    for each in equilibria:
        if each.feasible and each.stable and each is not trajectory.reached:
            _return_from_nearby(agreement, each)
    if problem.derivation.globally_stable and r0 is not None and r0 < 1 - 1e-9:
        for each in equilibria:
            if each.feasible and each.coordinates[problem.infected].any():
                agreement.disagree(
                    f"the disease-free point attracts all, yet {each.name} is feasible"
                )
    return trajectory


def _record_arrival(agreement: Agreement, origin: str, trajectory: Trajectory) -> None:
    if trajectory.reached is not None:
        target = trajectory.reached
        size = np.nanmax(np.abs([target.coordinates, trajectory.states[0]])) or 1.0
        distance = float(np.nanmax(np.abs(trajectory.final - target.coordinates)) / size)
        subject = f"relative distance to {target.name} after integrating from {origin}"
        agreement.checks.append(Check("integration", subject, 0, distance))


def _return_from_nearby(agreement: Agreement, target: Equilibrium) -> None:
    point = np.nan_to_num(target.coordinates)
    scale = np.where(point > 0, point, point[point > 0].min(initial=1.0))
    run = follow(agreement.problem, agreement.values, point + 1e-3 * scale, [target])
    _record_arrival(agreement, "nearby", run)


def require_derived(agreement: Agreement, system: VectorField, guess: Array) -> bool:
    """An isolated positive equilibrium must be a derived branch. Whether it was seen to be one."""
    problem = agreement.problem
    if not (problem.endemic and (guess > 0).all()):
        return False
    found = root(lambda y: system.rates(y * guess), np.ones(len(guess)), tol=1e-13)
    point = found.x * guess
    jacobian = system.jacobian(point)
    if not ((np.abs(found.x - 1) < 0.01).all() and np.isfinite(jacobian).all()):
        return False
    # In relative coordinates, so that a state on its way to zero is not taken for positive.
    scaled = jacobian * point / np.abs(jacobian * point).max(axis=1, keepdims=True)
    if not np.isfinite(scaled).all() or Spectrum(jacobian).zeros or np.linalg.cond(scaled) > 1e7:
        return False
    if (np.abs(np.linalg.solve(jacobian, system.rates(point))) > 1e-7 * point).any():
        return False
    branches = [evaluate(branch, agreement.values) for branch in problem.endemic]
    if any(np.allclose(to_array(branch), point, rtol=1e-4, atol=0) for branch in branches):
        return True
    if all(to_complex(x) is not None for branch in branches for x in branch):
        place = ", ".join(f"{s} = {x:.8g}" for s, x in zip(problem.states, point, strict=True))
        agreement.disagree(f"the equilibrium {place} is not among the derived endemic points")
    return False
