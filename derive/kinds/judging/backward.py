"""The quick refutation of a theorem that leaves no room for endemic points below the threshold."""

from __future__ import annotations

from dataclasses import replace

from derive.engine.bifurcation import just_below
from derive.formulas.prose import Step
from derive.kernel.proofs import Verdict
from derive.kinds.judging.finding import Slip
from derive.kinds.judging.judgement import Judgement, Proposition
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.settling import refuted_by

FEW_STATES = 4  # up to here a proof that fails is cheap, and a simple condition may mend the claim
_REPAIR = "it must also exclude a backward bifurcation"


def by_backward_bifurcation(
    scope: Reading, proposition: Proposition, *notes: Step
) -> Judgement | None:
    if len(scope.system.model.states) <= FEW_STATES:
        return None
    found = refuted_by(just_below(scope.system, scope.disease_free), scope, proposition, *notes)
    if found is None or found.finding.verdict is not Verdict.ERRATUM:
        return None
    return Judgement(replace(found.finding, slip=Slip.CONDITION, repair=_REPAIR), scope)
