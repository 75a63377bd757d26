"""`statement`: what a paper says, and gives too little to check."""

from __future__ import annotations

from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement, uncheckable
from derive.kinds.judging.kind import Kind
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim


def judge(claim: Claim, _: PaperContext) -> Judgement:
    return uncheckable(claim, claim.reason)


KIND = Kind(
    keys=KindKeys(
        "something that the paper gives too little to check; `note` holds what it says",
        Printed.NOTHING,
        required=("reason",),
    ),
    title="Statement",
    judge=judge,
    evidence=None,
    covers=EVERY_CLASS,
)
