"""The condition that a false theorem lacks, where a simple one exists."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice, permutations

import sympy as sp

from derive.algebra.positivity import is_inhabited, prove
from derive.algebra.sampling import find, samples
from derive.algebra.tidying import tidy
from derive.engine.system import NOT_DERIVED
from derive.engine.threshold_form import r0_symbol
from derive.formulas.meaning import to_sympy
from derive.formulas.plain import plain
from derive.kernel.domain import Condition, Domain
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import by_name, depends, size, symbols_in
from derive.kernel.proofs import Verdict
from derive.kinds.dispatch import judge
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement, Proposition
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.witnesses import lifelike, symbols_for
from derive.models.model import R0_NAME

_REVERSED = {"<": ">", ">": "<", "<=": ">=", ">=": "<="}
_SAMPLES = 120
_MOST_PROOFS = 6
_MOST_PAIRED = 14
_LONGEST_CONDITION = 40


def missing_condition(judgement: Judgement, context: PaperContext) -> str | None:
    if found := _reversal(judgement, context):
        return found
    if judgement.proposition is None or judgement.scope is None or judgement.finding.claim.scenario:
        return None
    named = R0_NAME in context.names_in(judgement.finding.claim)
    return _addition(judgement.proposition, judgement.scope, named)


def _reversal(judgement: Judgement, context: PaperContext) -> str | None:
    claim = judgement.finding.claim
    own = claim.relations if claim.kind == "inequality" else ()
    for key, comparisons in (("when", claim.when), ("relations", own)):
        for k, each in enumerate(comparisons):
            if each.relation in _REVERSED:
                turned = replace(each, relation=_REVERSED[each.relation])
                changed = (*comparisons[:k], turned, *comparisons[k + 1 :])
                other = (
                    replace(claim, when=changed)
                    if key == "when"
                    else replace(claim, relations=changed)
                )
                if judge(other, context).finding.verdict is Verdict.VERIFIED:
                    left, right = (
                        plain(to_sympy(side.tree, {})) for side in (each.left, each.right)
                    )
                    mended = f"{left} {turned.relation} {right}"
                    return f"the inequality is reversed: it holds with {mended}"
    return None


def _addition(theorem: Proposition, scope: Reading, speaks_of_r0: bool) -> str | None:
    symbols = symbols_for(scope, theorem.symbols)
    points = [at for _, at in samples(theorem.domain, symbols, _SAMPLES)]
    hinted = ((point, Evaluator(point)) for point in islice(theorem.hints(), _SAMPLES))
    points += [at for point, at in hinted if theorem.domain.admits(point, at)]
    failing = [at for at in points if theorem.refuted_at(at)]
    holding = len(failing) < len(points)
    fitting = (
        (text, more)
        for text, more in _candidates(theorem, scope, speaks_of_r0)
        if not any(all(c.holds(at) for c in more) for at in failing)
    )
    for text, more in islice(fitting, _MOST_PROOFS if failing else 2 * _MOST_PROOFS):
        domain = theorem.domain.given(more)
        likely = find(domain, symbols, theorem.refuted_at, 25) is None and is_inhabited(domain)
        if likely and theorem.prove(domain, False) is not None:
            return f"holds if {'also ' * bool(theorem.when)}{text}"
    return "it needs a further condition, and no simple one was found" if holding else None


def _candidates(
    theorem: Proposition, scope: Reading, speaks_of_r0: bool
) -> Iterator[tuple[str, tuple[Condition, ...]]]:
    thresholds = []
    with suppress(*NOT_DERIVED):
        r0, name = scope.settled(scope.system.r0(scope.disease_free)), r0_symbol(scope.system).name
        is_taken = sp.Symbol(name) in scope.system.model.definitions
        name = plain(r0) if is_taken else name
        thresholds = [(f"{name} < 1", (Condition(1 - r0),)), (f"{name} > 1", (Condition(r0 - 1),))]
    natural = tuple(
        c for c in lifelike(scope, theorem.domain).conditions if c not in theorem.domain.conditions
    )
    if natural:
        yield " and ".join(f"{plain(c.expr)} > 0" for c in natural), natural
    # Where the paper has a condition of its own making, the derived threshold says least.
    own = bool(theorem.when) and not speaks_of_r0
    if not own:
        yield from thresholds
    used = theorem.symbols | symbols_in(c.expr for c in theorem.when)
    parameters = by_name(used & scope.system.dynamics.parameters)[:_MOST_PAIRED]
    for smaller, larger in permutations([*parameters, sp.S.One], 2):
        for sign, strict in (("≤", False), ("<", True)):
            yield f"{plain(smaller)} {sign} {plain(larger)}", (Condition(larger - smaller, strict),)
    if own:
        yield from thresholds
    # What is left: that nothing which would refute it happens.
    goals = dict.fromkeys(
        case[-1].negated()
        for case in theorem.obstacles()
        if len(case) <= len(theorem.base.conditions) + 1
        and not depends(case[-1].expr, scope.system.model.states)
    )
    needed = tuple(
        Condition(_essential(g.expr, theorem.domain))
        for g in goals
        if not prove(Condition(g.expr), theorem.domain)
    )
    if needed and sum(size(c.expr) for c in needed) <= _LONGEST_CONDITION:
        for each in sorted(needed, key=lambda c: -size(c.expr)):
            others = tuple(c for c in needed if c is not each)
            needed = others if others and prove(each, theorem.domain.given(others)) else needed
        yield " and ".join(f"{plain(c.expr)} > 0" for c in needed), needed


def _essential(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """Without the factors that are positive anyway."""
    factors = sp.Mul.make_args(tidy(expr))
    return sp.Mul(*(factor for factor in factors if not prove(Condition(factor), domain)))
