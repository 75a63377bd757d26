"""A theorem in named parts, about the states around a point: each part is judged alone."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

import sympy as sp

from derive.algebra.positivity import is_inhabited
from derive.algebra.sampling import Sample
from derive.engine.attraction.frame import Frame
from derive.engine.attraction.regions import regions
from derive.engine.attraction.setting import Setting
from derive.engine.attraction.wording import as_bound
from derive.engine.region import Region
from derive.engine.system import AbsentError, System
from derive.formulas.meaning import names, to_sympy
from derive.formulas.plain import plain
from derive.formulas.prose import Equation, listed, say
from derive.formulas.tree import Formula
from derive.kernel.domain import Condition
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import depends, symbols_of
from derive.kernel.proofs import Verdict
from derive.kinds.judging.comparing import attempt, concluded, shown_part
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.finding import Slip
from derive.kinds.judging.judgement import (
    Argument,
    Judgement,
    Proposition,
    best_of,
    together,
    with_finding,
)
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.points import unsolved
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings
from derive.kinds.judging.settling import hypotheses, left_open, outcome, proved, refuted
from derive.models.locus import Locus
from derive.models.model import R0_NAME
from derive.paper.types import Claim

Place = str | Mapping[sp.Symbol, Formula] | None


@dataclass(frozen=True)
class Vicinity:
    """A reading in which the states vary, within a region about its point."""

    scope: Reading
    setting: Setting
    frame: Frame


def in_each_region(
    claim: Claim,
    context: PaperContext,
    at: Place,
    judge: Callable[[Vicinity], Judgement],
    *,
    as_stated: bool = True,
) -> Judgement:
    """True in one region is true. A witness must lie in the smallest."""

    def at_point(scope: Reading) -> Judgement:
        widest, *others = _vicinities(scope)
        judgement = judge(widest)
        is_stated = bool(scope.system.dynamics.stated)
        for each in others:
            if judgement.finding.verdict is Verdict.VERIFIED or (is_stated and context.quick):
                break
            if not is_stated:
                judgement = judge(each)
            elif judgement.finding.witness and judge(each).finding.verdict is Verdict.VERIFIED:
                said = (
                    f"{plain(e.left)} {e.relation} {plain(e.right)}"
                    for e in _said(each.frame.locus)
                )
                words = f"holds where {' and '.join(said)}, which every solution approaches"
                return with_finding(judgement, slip=Slip.CONDITION, repair=words)
        return judgement

    scopes: dict[object, Reading] = {}
    for scope in readings(_at_threshold(claim), context, at, equilibria_only=True):
        if is_inhabited(scope.feasible.given(hypotheses(scope))) is not False:
            point = unsolved(scope) or scope.point
            moving = replace(scope, claim=claim, place=None, point=None, starred=point)
            if not as_stated:
                unbounded = replace(scope.system.dynamics, stated=Region())
                moving = replace(moving, system=System(unbounded, scope.system.values))
            scopes.setdefault((point, scope.convention, scope.system), moving)
    if not scopes:
        raise AbsentError("the point never exists where the condition holds, so it says nothing")
    return best_of(map(at_point, scopes.values()))


def _at_threshold(claim: Claim) -> Claim:
    """An equality such as R0 = 1 is assumed, so that it is solved for a parameter."""
    sides = (
        (to_sympy(each.left.tree, {}), "=", to_sympy(each.right.tree, {}))
        for each in claim.when
        if each.relation == "=" and R0_NAME in names(each.left.tree) | names(each.right.tree)
    )
    relations = (*claim.assumptions.relations, *sides)
    return replace(claim, assumptions=replace(claim.assumptions, relations=relations))


def _vicinities(scope: Reading) -> Iterator[Vicinity]:
    assert scope.starred is not None
    setting = Setting.at(scope.system, scope.starred, scope.feasible, scope.disease_free)
    function, engaged = scope.claim.function, set(scope.system.dynamics.engaged)
    is_reduced = function is not None and not engaged <= symbols_of(scope.meaning(function.tree))
    for locus in regions(setting, is_reduced):
        domain = setting.domain.given(hypotheses(scope))
        yield Vicinity(_within(scope, locus), setting, Frame(locus, setting.centre, domain))


def _said(locus: Locus) -> list[Equation]:
    bounds = (each for each in locus.bounds if each.expr not in locus.states)
    moving = (each for each in bounds if depends(locus.put(each.expr), locus.free))
    levels = (as_bound(Condition(x - value), locus.states) for x, value in locus.solved)
    fixed = (Equation(level.left, level.right) for level in levels)
    return [*(as_bound(each, locus.states) for each in moving), *fixed]


def _within(scope: Reading, locus: Locus) -> Reading:
    said = _said(locus)
    where = ["the positive states" + " with " * bool(said), *listed(said)]
    held = {**scope.held, **{x: locus.put(x) for x, _ in locus.solved}}
    positive = (Condition(x) for x in locus.free if x in scope.domain.nonnegative)
    given = (*scope.given, *locus.conditions, *positive)
    return scope.noting(say("The region is that of ", *where, "."), held=held, given=given)


def judged_in_parts(
    scope: Reading,
    clauses: Mapping[str, Proposition],
    pairs: Iterable[Pair],
    context: PaperContext,
    words: str,
) -> Judgement:
    """`pairs` are the formulas that the claim prints besides. `words` say that it is proved."""
    tried = attempt(replace(scope, given=scope.given + hypotheses(scope)), pairs, context)
    printed = concluded(tried, context) if tried.matches else None
    outcomes = {label: outcome(each, scope) for label, each in clauses.items()}
    samples = {label: each for label, each in outcomes.items() if isinstance(each, dict)}
    if samples:
        label = max(samples, key=lambda k: _failures(clauses.values(), samples[k]))
        judgement = refuted(scope, clauses[label], samples[label])
        if judgement.finding.verdict is not Verdict.ERRATUM or printed is None:
            return _with_wrong(judgement, tuple(samples))
        wrong = printed.finding.wrong if printed.finding.verdict is Verdict.ERRATUM else ()
        parts = tuple(shown_part(each, scope, Evaluator(samples[label])) for each in tried.matches)
        finding = replace(judgement.finding, parts=parts, layout=scope.claim.layout)
        whole = replace(judgement, finding=finding, targets=printed.targets)
        return _with_wrong(whole, (*samples, *wrong))
    if printed and printed.finding.verdict is not Verdict.VERIFIED:
        return printed
    argument = together(each if isinstance(each, Argument) else None for each in outcomes.values())
    if argument is None:
        return left_open(scope, next(clauses[k] for k, each in outcomes.items() if each is None))
    met = [*argument.met, *(each.met for each in tried.matches if each.met)]
    judgement = proved(scope, replace(argument, met=met), words)
    if printed and judgement.finding.verdict is Verdict.VERIFIED:
        parts, layout = printed.finding.parts, printed.finding.layout
        return with_finding(judgement, parts=parts, layout=layout)
    return judgement


def _failures(clauses: Iterable[Proposition], sample: Sample) -> int:
    return sum(each.statement.fails(Evaluator(sample)) for each in clauses)


def _with_wrong(judgement: Judgement, wrong: tuple[str, ...]) -> Judgement:
    if judgement.finding.verdict is not Verdict.ERRATUM:
        return judgement
    return with_finding(judgement, wrong=wrong)
