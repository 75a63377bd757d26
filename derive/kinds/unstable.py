"""`unstable`: by the eigenvalues of the Jacobian."""

from __future__ import annotations

from derive.kinds.evidence.theorems import write_stability
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement, best_of
from derive.kinds.judging.kind import Kind, about_point, point_is
from derive.kinds.judging.points import branches
from derive.kinds.judging.stability import local_stability
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim


def judge(claim: Claim, context: PaperContext) -> Judgement:
    return best_of(local_stability(group, stable=False) for group in branches(claim, context))


KIND = Kind(
    keys=KindKeys("the point is unstable", Printed.NOTHING, required=("at",), optional=("when",)),
    title=about_point("Instability"),
    judge=judge,
    evidence=write_stability,
    assertion=point_is("is unstable"),
    is_about_solutions=True,
    covers=EVERY_CLASS,
)
