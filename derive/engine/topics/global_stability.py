"""Whether an equilibrium attracts every solution."""

from __future__ import annotations

from contextlib import suppress

from derive.algebra.sampling import shrunk
from derive.engine.attraction.proving import attraction
from derive.engine.bifurcation import below_threshold, just_below
from derive.engine.parametrising import domain_at
from derive.engine.results import Coordinates, Results
from derive.engine.system import NOT_DERIVED, System
from derive.engine.topics.conditions import threshold_domain, threshold_side
from derive.kernel.domain import Condition
from derive.kernel.evaluation import Evaluator, as_sympy
from derive.kernel.proofs import Proof


def global_stability(system: System) -> Results:
    if extinction_proof(system):
        return Results(globally_stable=True)
    return Results(globally_stable=None if endemic_below_threshold(system) is None else False)


def extinction_proof(system: System) -> tuple[Proof, bool] | None:
    """That the disease-free point is globally stable, and whether that takes R0 < 1 strictly."""
    point, gap = system.disease_free[0], 1 - system.r0()
    for strict in () if system.r0() == 0 or _is_backward(system) else (False, True):
        domain = threshold_domain(system).given([Condition(gap, strict)])
        if proof := attraction(system, point, domain):
            return proof, strict
    return None


def endemic_proof(system: System) -> Proof | None:
    """That an endemic point with no empty state is globally stable, wherever there is one."""
    point = system.unsolved_endemic(kept=system.dynamics.engaged)
    if point is None or system.has_strains or _is_backward(system):
        return None
    domain = domain_at(point, system.domain.given(system.dynamics.natural))
    return attraction(system, point, domain.given(point.feasibility(domain)))


def _is_backward(system: System) -> bool:
    """Then neither point attracts all, and on a large model a search that fails is slow."""
    return system.remembered("backward", lambda: next(just_below(system, None), None) is not None)


def endemic_below_threshold(system: System) -> Coordinates | None:
    """Values with R0 < 1 at which an endemic point is feasible."""

    def work() -> Coordinates | None:
        domain = threshold_side(system, above=False)

        def has_endemic(at: Evaluator) -> bool:
            return any(point.is_feasible_at(at, domain) for point in system.endemic())

        with suppress(*NOT_DERIVED):
            for sample in below_threshold(system, None):
                if domain.admits(sample, at := Evaluator(sample)) and has_endemic(at):
                    simple = shrunk(domain, sample, has_endemic)
                    return {name: as_sympy(value) for name, value in simple.items()}
        return None

    return system.remembered("endemic below threshold", work)
