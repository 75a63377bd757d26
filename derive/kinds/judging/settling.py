"""Settling a statement about all admissible values: a counterexample, a proof, or neither."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import chain, islice
from typing import Any

import sympy as sp
from flint import fmpq

from derive.algebra.equality import compare, is_zero
from derive.algebra.positivity import is_inhabited, prove, solutions
from derive.algebra.sampling import Sample, find, samples, shrunk
from derive.engine.narration import number
from derive.engine.next_generation import raised
from derive.engine.prover import Prover
from derive.engine.system import NOT_DERIVED
from derive.engine.threshold_form import proof_steps
from derive.formulas.prose import Equation, Step, listed, say
from derive.formulas.tree import Comparison
from derive.kernel.domain import Case, Condition, Domain, Statement, conditions
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import Symbols, by_name, symbols_in
from derive.kernel.proofs import Obligation, Verdict, refute
from derive.kernel.statements import some
from derive.kinds.judging.finding import ClaimFinding, Impact, Slip
from derive.kinds.judging.judgement import (
    Argument,
    Judgement,
    Proposition,
    argued,
    no_value_for,
    together,
    uncheckable,
    undecided,
    verified,
    with_finding,
)
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.witnesses import (
    coordinates,
    infeasibility,
    lifelike,
    published,
    symbols_for,
)

_FIRST_TRIES = 4
_AIMED_TRIES = 9
_MOST_TRIES = 200
_MOST_OBSTACLES = 12


def hypotheses(scope: Reading, comparisons: Iterable[Comparison] | None = None) -> Case:
    found: list[Condition] = []
    for each in scope.claim.when if comparisons is None else comparisons:
        left, right = (scope.settled(scope.meaning(side.tree)) for side in (each.left, each.right))
        left, right = (_as_r0(a, scope) if b == 1 else a for a, b in ((left, right), (right, left)))
        is_spent = comparisons is None and each.relation == "=" and is_zero(left - right)
        found += () if is_spent else conditions(left, each.relation, right)
    return tuple(found)


def _as_r0(expr: sp.Expr, scope: Reading) -> sp.Expr:
    """R0 written out, or its square, is on the same side of 1 as R0: proofs look for that."""
    if not expr.args:
        return expr
    try:
        r0 = scope.settled(scope.system.r0(scope.disease_free))
    except NOT_DERIVED:
        return expr
    if compare(expr, r0, scope.domain).proof:
        return r0
    square = compare(expr, raised(r0, sp.Integer(2)), scope.domain).proof
    return r0 if square and prove(Condition(r0, False), scope.feasible) else expr


def plain_proposition(
    base: Domain,
    when: Case,
    symbols: Symbols,
    statement: Statement,
    explain: Callable[[Evaluator], list[Step]] | str,
    **more: Any,
) -> Proposition:
    """One that is proved as it is stated, unless `prove` is given."""

    def prove(domain: Domain, thorough: bool) -> Argument | None:
        return argued(statement, domain, Prover(thorough=thorough))

    said = explain if callable(explain) else lambda _: [say(explain)]
    return Proposition(base, when, symbols, statement, more.pop("prove", prove), said, **more)


def failing_sign(name: sp.Expr, goal: Condition, at: Evaluator) -> Step:
    sign = "positive" if goal.strict else "zero or more"
    value = Equation(name, number(at(goal.expr)))
    return say("At the witness ", value, f", where it should be {sign}.")


def settled(
    scope: Reading, propositions: Sequence[Proposition], words: str, *notes: Step
) -> Judgement:
    """Verified if all are proved."""
    arguments = []
    for proposition in propositions:
        if isinstance(found := outcome(proposition, scope), dict):
            return refuted(scope, proposition, found, *notes)
        arguments.append(found)
    if (argument := together(arguments)) is None:
        return left_open(scope, propositions[arguments.index(None)])
    return proved(scope, argument, words, *notes)


def proved(scope: Reading, argument: Argument, words: str, *notes: Step) -> Judgement:
    claim = scope.claim
    if scope.unsaid:
        return uncheckable(claim, *scope.unsaid.words)
    if (ruling := verified(scope, argument.met)).verdict is not Verdict.VERIFIED:
        return undecided(claim, "The proof that was found did not pass the check.")
    notes += tuple(infeasibility(scope, Evaluator({}))) if claim.scenario else ()
    through_r0 = not argument.opening and "stable" in claim.kind
    untold = (proof for _, proof in argument.met if not argument.is_told)
    steps = (s for p in untold for s in proof_steps(p, scope.system, through_r0=through_r0))
    finding = ClaimFinding(
        claim,
        ruling,
        say(words),
        derived_word=claim.word,
        point=coordinates(scope),
        steps=tuple(dict.fromkeys((*argument.opening, *steps))) or (say("It is plain to see."),),
        notes=tuple(dict.fromkeys((*scope.notes, *notes))),
    )
    return Judgement(finding, scope)


def refuted_by(
    points: Iterable[Sample], scope: Reading, proposition: Proposition, *notes: Step
) -> Judgement | None:
    """For likely counterexamples, which cost less than a proof that fails."""
    found = _first_refuting(points, proposition, symbols_for(scope, proposition.symbols))
    return None if found is None else refuted(scope, proposition, found, *notes)


def outcome(proposition: Proposition, scope: Reading) -> Sample | Argument | None:
    domain, symbols = proposition.domain, symbols_for(scope, proposition.symbols)
    # A false theorem is cheaper to refute than to fail to prove, unless the model is large.
    early = _FIRST_TRIES if len(scope.system.model.states) < 8 else 0
    if early and (found := _search(proposition, scope, early)) is not None:
        return found
    if argument := proposition.prove(domain, False):
        return argument
    if (found := _search(proposition, scope, _MOST_TRIES)) is not None:
        return found
    cases = islice(proposition.obstacles(), _MOST_OBSTACLES)
    aimed = (p for case in cases for p, _ in samples(domain.given(case), symbols, _AIMED_TRIES))
    found = _first_refuting(chain(proposition.hints(), aimed), proposition, symbols)
    if found is not None:
        return found
    offers = (point for case in proposition.obstacles() for point in solutions(case, domain))
    return proposition.prove(domain, True) or _first_refuting(offers, proposition, symbols)


def _search(proposition: Proposition, scope: Reading, tries: int) -> Sample | None:
    symbols, test = symbols_for(scope, proposition.symbols), proposition.refuted_at
    if (found := find(proposition.domain, symbols, test, tries)) is None:
        return None
    natural = lifelike(scope, proposition.domain)
    is_natural = natural.admits(found, Evaluator(found))
    inside = found if is_natural else find(natural, symbols, test, _MOST_TRIES)
    return (
        shrunk(proposition.domain, found, test) if inside is None else shrunk(natural, inside, test)
    )


def _first_refuting(
    points: Iterable[Sample], proposition: Proposition, symbols: Symbols
) -> Sample | None:
    for partial_point in points:
        at = Evaluator(point := dict.fromkeys(symbols, fmpq(1)) | partial_point)
        if proposition.domain.admits(point, at) and proposition.refuted_at(at):
            return shrunk(proposition.domain, point, proposition.refuted_at)
    return None


def refuted(scope: Reading, proposition: Proposition, sample: Sample, *notes: Step) -> Judgement:
    claim, at = scope.claim, Evaluator(sample)
    relevant = proposition.symbols | symbols_in(c.expr for c in proposition.when)
    if unknown := by_name(scope.unknown):
        return uncheckable(
            claim, "It depends on ", *listed(unknown), ", which the file does not know."
        )
    if claim.scenario and (missing := by_name(relevant - set(scope.system.model.states))):
        return uncheckable(claim, *no_value_for(missing), ".")
    statement = some([proposition.statement, proposition.afresh(at)])
    ruling = refute(Obligation(statement, proposition.domain), sample)
    if ruling.verdict is not Verdict.ERRATUM:
        return left_open(scope, proposition)
    summary, *steps = proposition.explain(at)
    if outside := [c.expr for c in lifelike(scope, Domain()).conditions if c.fails(at)]:
        words = " to be zero or less, which the file's assume allows. Say there if it cannot be."
        notes += (say("The only counterexamples found need ", *listed(outside), words),)
    finding = ClaimFinding(
        claim,
        ruling,
        summary,
        witness=published(sample, scope),
        point=coordinates(scope),
        steps=tuple(steps),
        notes=tuple(dict.fromkeys((*scope.notes, *notes, *infeasibility(scope, at)))),
        slip=Slip.OTHER,
        impact=Impact.CONCLUSION,
    )
    return Judgement(finding, scope, proposition=proposition)


def left_open(scope: Reading, proposition: Proposition) -> Judgement:
    seen = "No counterexample was found"
    if next(samples(proposition.domain, proposition.symbols, _MOST_TRIES // 4), None) is None:
        seen = "No point that meets its hypotheses was found"
    advice = "A narrower assume, or a scenario, may decide it."
    judgement = undecided(scope.claim, f"{seen}, and no proof. {advice}")
    inner = tuple(Condition(c.expr) for c in proposition.when)
    if inner != proposition.when and is_inhabited(domain := proposition.base.given(inner)):
        words = (
            "It is proved where its conditions hold strictly. Only the case of equality is open."
        )
        return with_finding(judgement, *[say(words)] * bool(proposition.prove(domain, False)))
    return judgement
