"""`stable`: by the eigenvalues of the Jacobian."""

from __future__ import annotations

from derive.kinds.evidence.neutral import write_neutrality
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.evidence.theorems import write_stability
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement, best_of
from derive.kinds.judging.kind import Kind, about_point, point_is
from derive.kinds.judging.neutral import unless_neutral
from derive.kinds.judging.points import branches
from derive.kinds.judging.stability import local_stability
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim


def judge(claim: Claim, context: PaperContext) -> Judgement:
    groups = branches(claim, context)
    return best_of(unless_neutral(local_stability(group, stable=True), group) for group in groups)


def evidence(sheet: Sheet) -> None:
    if not write_neutrality(sheet):
        write_stability(sheet)


KIND = Kind(
    keys=KindKeys(
        "the point is locally asymptotically stable",
        Printed.NOTHING,
        required=("at",),
        optional=("when",),
    ),
    title=about_point("Stability"),
    judge=judge,
    evidence=evidence,
    assertion=point_is("is locally asymptotically stable"),
    is_about_solutions=True,
    covers=EVERY_CLASS,
)
