"""Theorems that are true of the real R0, and false of a wrong one that the paper prints."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from derive.engine.narration import assignments
from derive.formulas.arranging import arrange
from derive.formulas.prose import say
from derive.formulas.tree import Comparison, Formula
from derive.kernel.evaluation import Evaluator, exact
from derive.kernel.proofs import Verdict
from derive.kinds.dispatch import judge
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.finding import ClaimFinding
from derive.kinds.judging.judgement import Judgement
from derive.kinds.judging.settling import hypotheses
from derive.kinds.judging.supposition import Supposition
from derive.models.model import R0_NAME
from derive.paper.types import Claim

_MOST_TRIED = 2


def _wrong_r0s(claim: Claim, errata: Sequence[Judgement]) -> Iterator[tuple[str, sp.Expr]]:
    """The general formulas for R0 in that model that are errata, by their ids."""
    for finding in (each.finding for each in errata):
        is_r0 = (finding.claim.kind, finding.claim.model) == ("r0", claim.model)
        if is_r0 and not finding.claim.scenario and finding.parts[0].meaning is not None:
            yield finding.id, finding.parts[0].meaning


def with_printed_r0(
    finding: ClaimFinding, errata: Sequence[Judgement], context: PaperContext
) -> ClaimFinding:
    """A verified theorem in R0, with a note if the paper's own R0 would make it false."""
    claim = finding.claim
    is_about_r0 = claim.when and R0_NAME in context.names_in(claim)
    for name, wrong in [*_wrong_r0s(claim, errata)][:_MOST_TRIED] if is_about_r0 else ():
        other = judge(claim, replace(context, supposition=Supposition(r0=wrong))).finding
        if other.verdict is Verdict.ERRATUM:
            where = [", as at ", *assignments(other.witness)] if other.witness else []
            words = f"It is true of the real R0, but false of the one printed in {name}"
            notes = (*finding.notes, say(words, *where, "."))
            return replace(finding, notes=notes, spoilt_by=name)
    return finding


def with_real_r0(
    judgement: Judgement, causes: Sequence[Judgement], context: PaperContext
) -> str | None:
    """Of a false theorem whose condition is a wrong R0: that it is true of the real one."""
    claim, scope = judgement.finding.claim, judgement.scope
    if scope is None or not claim.when or not (wrong := dict(_wrong_r0s(claim, causes))):
        return None
    at = Evaluator({x: exact(value) for x, value in (judgement.finding.witness or {}).items()})
    r0 = Formula("", arrange(context.general(claim).r0()))
    for name, formula in wrong.items():
        side = at.sign(scope.settled(formula) - 1)
        for k, each in enumerate(claim.when):
            own = hypotheses(scope, [each])
            if side is None or len(own) != 1:
                continue
            sign = "<>"[side > 0] + "=" * (not own[0].strict)
            real = Comparison(r0, sign, Formula("1", arrange(sp.S.One)), each.span)
            mended = replace(claim, when=(*claim.when[:k], real, *claim.when[k + 1 :]))
            if judge(mended, context).finding.verdict is Verdict.VERIFIED:
                return f"it is true of the real R0, and false of the one printed in {name}"
    return None
