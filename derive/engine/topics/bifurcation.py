"""The bifurcation at R0 = 1."""

from __future__ import annotations

from dataclasses import dataclass

from derive.algebra.sampling import Sample
from derive.engine.bifurcation import Centre, backward_example, centres
from derive.engine.prover import Prover
from derive.engine.results import Bifurcation, Results
from derive.engine.system import System
from derive.kernel.evaluation import Evaluator, as_sympy
from derive.kernel.expressions import size
from derive.kernel.proofs import Proof

_LONGEST_COEFFICIENT = 500_000


@dataclass(frozen=True)
class Criticality:
    """A bifurcation, with the grounds for its direction."""

    bifurcation: Bifurcation
    proof: Proof | None
    example: Sample | None  # where it is backward


def bifurcation(system: System) -> Results:
    centre, *others = centres(system)
    if others or size(centre.a) > _LONGEST_COEFFICIENT:
        return Results()
    return Results(bifurcation=criticality(centre, system).bifurcation)


def criticality(centre: Centre, system: System) -> Criticality:
    def work() -> Criticality:
        example, values = backward_example(centre, system), None
        domain = centre.domain.given(system.dynamics.natural)
        proof = Prover().citing([centre.direction(example is not None)], domain)
        direction = ("forward" if example is None else "backward") if proof else None
        if example is not None:
            values = {name: as_sympy(value) for name, value in example.items()}
            values[centre.parameter] = as_sympy(Evaluator(example)(centre.critical))
        where = centre.parameter, centre.critical, centre.reference
        found = Bifurcation(*where, centre.a, centre.b, direction, values)
        return Criticality(found, proof, example)

    return system.remembered(("criticality", centre.parameter, centre.reference, centre.a), work)
