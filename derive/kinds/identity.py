"""`identity`: two formulas are equal, or each link of a chain."""

from __future__ import annotations

from collections.abc import Iterator

from derive.formulas.prose import say
from derive.kinds.evidence.formulas import contrast
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import compared
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.digits import number_in
from derive.kinds.judging.judgement import Judgement
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings_in_states
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim


def judge(claim: Claim, context: PaperContext) -> Judgement:
    return compared(readings_in_states(claim, context, strictly=False), _links, context)


def _links(scope: Reading) -> Iterator[Pair]:
    """Each link of a chain is judged alone, so one slip gives one wrong link."""
    relations = scope.claim.relations
    start = relations[0].left
    for position, link in enumerate(relations, 1):
        left, right = link.left, link.right
        start = start if position > 1 and relations[position - 2].right == left else left
        shown = scope.displayed(scope.meaning(start.tree), start)
        if number_in(left.tree, scope) and not number_in(right.tree, scope):
            left, right = right, left
        note = say("The left side is ambiguous, and right in one reading.")
        also = tuple((scope.meaning(tree), note) for tree in left.other_readings)
        label = str(position) if len(relations) > 1 else ""
        yield Pair(label, right, scope.meaning(left.tree), also, shown=shown)


def evidence(sheet: Sheet) -> None:
    differences = []
    for part, link in zip(sheet.finding.parts, sheet.claim.relations, strict=True):
        printed, other = link.right, link.left
        if part.formula == other:
            printed, other = other, printed
        if part.wrong:
            differences.append((part.label or "identity", printed, sheet.printed(other)))
    contrast(sheet, differences)


KIND = Kind(
    keys=KindKeys("`left = right`, or a longer chain", Printed.EQUALITIES, optional=("at",)),
    title="Identity",
    judge=judge,
    evidence=evidence,
    parts='in a chain, `"1"`…',
    covers=EVERY_CLASS,
)
