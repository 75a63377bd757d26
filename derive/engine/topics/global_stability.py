"""Whether an equilibrium attracts every solution."""

from __future__ import annotations

from derive.engine.applications import extinction
from derive.engine.bifurcation import below_threshold
from derive.engine.prover import Prover
from derive.engine.results import Coordinates, Results
from derive.engine.system import NOT_DERIVED, System
from derive.engine.topics.conditions import threshold_side
from derive.kernel.evaluation import Evaluator, as_sympy
from derive.kernel.proofs import Proof


def global_stability(system: System) -> Results:
    if extinction_proof(system):
        return Results(globally_stable=True)
    return Results(globally_stable=None if endemic_below_threshold(system) is None else False)


def extinction_proof(system: System) -> Proof | None:
    """That the disease-free point is globally stable where R0 < 1."""

    def work() -> Proof | None:
        domain, point = threshold_side(system, above=False), system.disease_free[0]
        if system.r0() == 0:
            return None
        return Prover(system, point).citing(extinction(system, point), domain)

    return system.remembered("extinction proof", work)


def endemic_below_threshold(system: System) -> Coordinates | None:
    """Values with R0 < 1 at which an endemic point is feasible."""

    def work() -> Coordinates | None:
        domain = threshold_side(system, above=False)
        for sample in below_threshold(system, None):
            at = Evaluator(sample)
            try:
                rivals = system.endemic() if domain.admits(sample, at) else []
            except NOT_DERIVED:
                break
            if any(point.is_feasible_at(at, domain) for point in rivals):
                return {name: as_sympy(value) for name, value in sample.items()}
        return None

    return system.remembered("endemic below threshold", work)
