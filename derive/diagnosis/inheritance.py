"""Which errata are the right consequences of earlier ones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from derive.algebra.tidying import tidy
from derive.diagnosis.floating import Function, close
from derive.diagnosis.suppositions import suppositions, together
from derive.diagnosis.trial_point import TrialPoint
from derive.engine.next_generation import raised, root_order
from derive.kernel.evaluation import Evaluator, UndefinedError
from derive.kernel.expressions import Substitution, size, symbols_of
from derive.kernel.proofs import Verdict
from derive.kinds.dispatch import judge
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.digits import number_in
from derive.kinds.judging.finding import ClaimFinding
from derive.kinds.judging.judgement import Judgement, Target
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.settling import hypotheses
from derive.kinds.judging.supposition import Supposition

Sources = dict[str, tuple[str, ...]]  # for each wrong part that has them, the errata behind it
Slips = list[tuple[sp.Expr, sp.Expr]]  # each wrong formula, and the right one

# An endemic coordinate is usually a multiple of one of these.
_IN_TERMS_OF_R0: tuple[Function, ...] = (lambda r: 1 / r, lambda r: r - 1, lambda r: 1 - 1 / r)


def wrong_labels(finding: ClaimFinding) -> set[str]:
    is_wrong = Verdict.ERRATUM in (finding.verdict, finding.leaning)
    return set(finding.wrong or [""]) if is_wrong else set()


def ancestors(own: Judgement, causes: Sequence[Judgement], context: PaperContext) -> Sources:
    """The earliest erratum that explains a part; failing that, several that do so together."""
    left, found = wrong_labels(own.finding), Sources()
    # A number is most likely the value of its own formula.
    own_kind = own.finding.claim.kind if own.finding.claim.scenario else None
    for earlier in sorted(causes, key=lambda each: each.finding.claim.kind != own_kind):
        if left:
            found |= dict.fromkeys(_explained(own, earlier, context) & left, (earlier.finding.id,))
            left -= set(found)
    if left and len(causes) > 1:
        firsts = {e.finding.id: next(suppositions(e, own.finding.claim), None) for e in causes}
        worlds = {name: world for name, world in firsts.items() if world}
        for label in left & _right_in_all(own, list(worlds.values()), context):
            needed = dict(worlds)
            for name in reversed(worlds):
                rest = [world for other, world in needed.items() if other != name]
                if label in _right_in_all(own, rest, context):
                    del needed[name]
            found[label] = tuple(needed)
    return found


def _explained(own: Judgement, earlier: Judgement, context: PaperContext) -> set[str]:
    wrong = wrong_labels(own.finding)
    if not own.finding.parts and _same_condition(own, earlier):
        return wrong
    explained = set(_copied(own, earlier))
    for world in suppositions(earlier, own.finding.claim):
        if explained >= wrong:
            break
        explained |= _right_in(own, world, context)
    return explained


def _right_in(own: Judgement, world: Supposition, context: PaperContext) -> set[str]:
    finding = judge(own.finding.claim, replace(context, supposition=world, quick=True)).finding
    if (finding.leaning or finding.verdict) not in (Verdict.VERIFIED, Verdict.ERRATUM):
        return set()
    return wrong_labels(own.finding) - wrong_labels(finding)


def _right_in_all(own: Judgement, worlds: list[Supposition], context: PaperContext) -> set[str]:
    whole = together(worlds) if len(worlds) > 1 else None
    return _right_in(own, whole, context) if whole else set()


def _same_condition(own: Judgement, earlier: Judgement) -> bool:
    """The theorem is said twice, or its condition is the threshold of a wrong formula."""
    claim, cause = own.finding.claim, earlier.finding.claim
    if own.scope is None or earlier.scope is None:
        return False
    gaps = [condition.expr for condition in hypotheses(own.scope)]
    if cause.kind in ("r0", "critical_vaccination") and earlier.targets:
        parameter = cause.parameter or earlier.scope.system.model.vaccination
        level = 1 if cause.kind == "r0" else parameter
        wrong, right = earlier.finding.parts[0].meaning, earlier.targets[0].truths[0]
        return wrong is not None and any(
            _vanish_together(gap, wrong - level) and not _vanish_together(gap, right - level)
            for gap in gaps
        )
    keys = ("kind", "at", "scenario", "parameter", "word", "of", "relations", "only", "function")
    others = [condition.expr for condition in hypotheses(earlier.scope)]
    is_same = all(getattr(claim, key) == getattr(cause, key) for key in (*keys, "strains"))
    return is_same and gaps == others and set(own.finding.wrong) <= set(earlier.finding.wrong)


def _vanish_together(one: sp.Expr, other: sp.Expr) -> bool:
    def top(gap: sp.Expr) -> sp.Expr:
        for r0 in (gap + 1, 1 - gap):
            if not r0.is_Add and (order := root_order(r0)) > 1:
                gap = raised(r0, sp.Integer(order)) - 1
        return tidy(gap).as_numer_denom()[0]

    return bool(symbols_of(one)) and not tidy(top(one) / top(other)).has(sp.Add)


def _copied(own: Judgement, earlier: Judgement) -> Iterator[str]:
    """The parts that hold an earlier wrong formula or its value, or are wrong by just as much."""
    if own.scope is None:
        return
    put = Substitution({**own.scope.system.values, **own.scope.held})
    meanings = {part.label: part.meaning for part in earlier.finding.parts}
    printed = ((meanings.get(target.label), target.truths[0]) for target in earlier.targets)
    slips = [(put(w), put(right)) for w, right in printed if w is not None and size(w) > 2]
    for target in own.targets if slips else ():
        if _holds(target, slips, own.scope, earlier.finding.claim.kind):
            yield from [target.label] if target.label else wrong_labels(own.finding)


def _holds(target: Target, slips: Slips, scope: Reading, cause: str) -> bool:
    tree = target.formula.tree
    trial = TrialPoint.of(scope, [target.truths[0], *(side for slip in slips for side in slip)])
    values = [(trial.value(wrong), trial.value(right)) for wrong, right in slips]
    goal = trial.value(target.truths[0])
    if number := number_in(tree, scope):
        # A wrong eigenvalue is paired with a true one by guesswork, so the pairs need not agree.
        for (wrong, _), (_, right) in zip(slips, values, strict=True):
            alike = close(right, goal) or scope.claim.kind == "eigenvalues"
            with suppress(UndefinedError):
                if alike and not symbols_of(wrong) and number.fit(Evaluator({})(wrong)):
                    return True
        return False
    printed, (wrong, right) = trial.floats.value(tree), values[0]
    restated = {scope.claim.kind, cause} <= {"total", "same_system"}
    if restated and any(close(printed - goal, w - r) for w, r in values):
        return True
    if cause == "r0" and scope.claim.kind == "equilibrium" and scope.place == "endemic":
        # A factor of 2 or -1 could be shared by chance.
        telling = wrong and right and symbols_of(tidy(slips[0][0] / slips[0][1]))
        if telling and any(close(printed * f(right), goal * f(wrong)) for f in _IN_TERMS_OF_R0):
            return True
    return any(
        close(trial.floats.value(node), wrong) and close(needed, right)
        for _, node, needed in trial.floats.goals(tree, goal)
        for wrong, right in values
    )
