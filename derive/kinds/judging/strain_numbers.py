"""A strain's reproduction number at a point. As for R0, only a wrong threshold is an erratum."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from derive.algebra.positivity import is_inhabited
from derive.engine.narration import conditions_in_words, number
from derive.engine.next_generation import raised, root_order
from derive.engine.point import Point
from derive.engine.splittings import is_valid, other_splittings, provisos, usual_splittings
from derive.engine.strains import invaders, strain_of
from derive.engine.system import NOT_DERIVED, AbsentError, System
from derive.formulas.numbers import printed_number
from derive.formulas.prose import Equation, Step, say
from derive.kernel.domain import Condition
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import substitute, symbols_of
from derive.kernel.proofs import Obligation, Verdict, refute
from derive.kinds.judging.comparing import Attempt, attempt, best, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.finding import Impact
from derive.kinds.judging.judgement import Judgement, best_of, undecided, with_finding
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings
from derive.kinds.judging.thresholds import opposite_sides
from derive.kinds.judging.witnesses import lifelike, published, shown_value, symbols_for
from derive.paper.types import Claim

_SUBJECT = ("kind", "model", "strains", "states")
_SAME = " It has the same threshold."


@dataclass(frozen=True, eq=False)
class StrainReading(Reading):
    strain: System | None = None  # in which only the strain's own states count as infected

    @property
    def spreading(self) -> tuple[System, Point]:
        assert self.strain and self.point
        return self.strain, self.point

    @property
    def number(self) -> sp.Expr:
        strain, point = self.spreading
        return strain.r0(point)


def judge(claim: Claim, context: PaperContext) -> Judgement:
    scopes, formula = list(_readings(claim, context)), claim.printed[""]
    in_digits = bool(claim.scenario and printed_number(formula.tree))
    attempts = [
        attempt(s, [_pair(s, _of_digits(s, context) if in_digits else _powers(s.number))], context)
        for s in scopes
    ]
    chosen = best(attempts)
    for scope in scopes if in_digits and chosen.verdict is Verdict.ERRATUM else ():
        unsettled = _own_formulas(scope, context, Verdict.UNDECIDED, Verdict.UNCHECKABLE)
        if attempt(scope, [_pair(scope, unsettled)], context).verdict is Verdict.VERIFIED:
            words = "It follows the paper's own formula, which is neither verified nor refuted."
            return undecided(claim, words)
    if in_digits or context.quick or chosen.verdict is Verdict.VERIFIED:
        return concluded(chosen, context, Impact.THRESHOLD)
    if claim.scenario:  # a formula that is right in symbols is right at any values
        return with_finding(judge(replace(claim, scenario=None), context), claim=claim)
    solved = [a for a in attempts if a.scope.point and not a.scope.point.eliminated]
    return best_of(_of_another_form(each, context) for each in solved or attempts)


def _readings(claim: Claim, context: PaperContext) -> Iterator[StrainReading]:
    found = False
    for scope in readings(claim, context, claim.at or "dfe", equilibria_only=True):
        assert scope.point is not None
        if not (absent := invaders(context.general(claim), scope.system.values, scope.point)):
            continue
        groups = [each.dynamics.infected for each in absent]
        if len(groups) > 1 and not claim.states:
            raise AbsentError("the point lacks several strains: name a state of one under states")
        strain = absent[groups.index(strain_of(claim.states, groups))]
        needs = tuple(c for c in provisos(strain, scope.point) if symbols_of(c.expr))
        note = say("It is defined where V is an M-matrix: ", *conditions_in_words(needs), ".")
        own = scope.noting(note, given=scope.given + needs) if needs else scope
        found = True
        yield StrainReading(
            **{name: getattr(own, name) for name in Reading.__dataclass_fields__}, strain=strain
        )
    if not found:
        raise AbsentError("no strain that could spread is absent at that point")


def _pair(scope: StrainReading, also: Iterator[tuple[sp.Expr, Step]]) -> Pair:
    return Pair("", scope.claim.printed[""], scope.number, tuple(also))


def _powers(value: sp.Expr) -> Iterator[tuple[sp.Expr, Step]]:
    for power in dict.fromkeys([sp.Integer(2), sp.S.Half, sp.Integer(max(2, root_order(value)))]):
        yield raised(value, power), say(f"It is the spectral radius to the power {power}.{_SAME}")


def _other_choice(F: sp.ImmutableMatrix) -> Step:
    words = f"It comes from another valid choice of new infections.{_SAME}"
    return say(words, show=[Equation(sp.Symbol("F"), F)])


def _own_formulas(
    scope: StrainReading, context: PaperContext, *verdicts: Verdict
) -> Iterator[tuple[sp.Expr, Step]]:
    """The paper's formulas for this number that have one of those verdicts."""
    for other in context.paper.claims:
        is_same = all(getattr(other, key) == getattr(scope.claim, key) for key in _SUBJECT)
        is_formula = is_same and not (other.scenario or other.problem)
        if is_formula and context.judge(other, replace(context, quick=False)).verdict in verdicts:
            own = replace(scope, claim=other).meaning(other.printed[""].tree)
            yield own, say("It follows the paper's own formula.")


def _of_digits(scope: StrainReading, context: PaperContext) -> Iterator[tuple[sp.Expr, Step]]:
    """A number may follow the paper's own formula, or any usual choice of new infections."""
    claim = scope.claim
    yield from _own_formulas(scope, context, Verdict.VERIFIED)
    with suppress(*NOT_DERIVED):
        for general in _readings(replace(claim, scenario=None), context):
            if (order := root_order(general.number)) > 1:
                note = say(f"It is the spectral radius to the power {order}.{_SAME}")
                yield raised(scope.number, sp.Integer(order)), note
            if general.point and general.point.is_rational_branch and not general.point.eliminated:
                for split in usual_splittings(*general.spreading):
                    if is_valid(split, general.feasible):
                        value = substitute(split.r0, scope.system.values)
                        yield value, _other_choice(sp.ImmutableMatrix(split.F))


def _of_another_form(chosen: Attempt, context: PaperContext) -> Judgement:
    scope, (found,) = chosen.scope, chosen.matches
    assert isinstance(scope, StrainReading)
    if chosen.verdict is not Verdict.ERRATUM:
        return concluded(chosen, context)
    # Past a pole of the printed number, its own V is no M-matrix, and it claims nothing.
    domain = lifelike(scope, scope.feasible)
    if is_inhabited(positive := domain.given([Condition(found.printed)])):
        domain = positive
    symbols = symbols_for(scope, (found.printed, found.truth))
    _, sample = opposite_sides(found.printed, found.truth, domain, symbols)
    if sample is None or found.pair.formula.other_readings:
        for split, power in other_splittings(*scope.spreading, found.printed):
            pair = replace(found.pair, truth=raised(split.r0, power), also=())
            other = attempt(scope, [pair], context, _other_choice(sp.ImmutableMatrix(split.F)))
            if other.verdict is Verdict.VERIFIED:
                return concluded(other, context)
    if sample is None:
        return undecided(
            scope.claim,
            "It is not the derived number, nor that of any other choice of F that was tried. "
            "But it was never found on the other side of 1, so it may be a valid threshold.",
        )
    judgement, at = concluded(chosen, context, Impact.THRESHOLD), Evaluator(sample)
    ruling = refute(Obligation(found.statement, scope.feasible), sample)
    if Verdict.UNDECIDED in (ruling.verdict, judgement.finding.verdict):
        return judgement
    printed, true = (shown_value(side, at) for side in (found.printed, found.truth))
    part = replace(judgement.finding.parts[0], printed_value=printed, derived_value=true)
    step = say(
        "At the witness it is ", number(at(found.printed)), ", and the true number is ",
        number(at(found.truth)), ". They are not on the same side of 1, in any convention.",
    )  # fmt: skip
    witness = published(sample, scope)
    return with_finding(judgement, ruling=ruling, parts=(part,), witness=witness, steps=(step,))
