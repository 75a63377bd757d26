"""From the matches of a claim's formulas, in each of its readings, to one finding."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import sympy as sp

from derive.algebra.equality import compare
from derive.algebra.sampling import Sample
from derive.engine.point import is_ever_feasible
from derive.formulas.prose import Step, say
from derive.kernel.domain import Statement
from derive.kernel.evaluation import Evaluator, exact
from derive.kernel.expressions import by_name, symbols_in, symbols_of
from derive.kernel.proofs import UNCHECKABLE, UNDECIDED, Obligation, Verdict, Why, refute
from derive.kernel.statements import every, some
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.finding import ClaimFinding, Impact, Part
from derive.kinds.judging.judgement import Judgement, Target, no_value_for, undecided, verified
from derive.kinds.judging.matching import Match, Pair, State, match
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.witnesses import (
    coordinates,
    find_witness,
    infeasibility,
    published,
    shown_value,
    symbols_for,
)
from derive.paper.types import Layout

_MOST_RIVALS = 3


@dataclass(frozen=True)
class Attempt:
    scope: Reading
    matches: Sequence[Match]
    notes: tuple[Step, ...] = ()
    rivals: Sequence[Attempt] = ()  # the other readings, in which it is wrong too
    corner: Sample | None = None  # where it fails, if sampling is unlikely to get there

    @property
    def statement(self) -> Statement:
        return every(each.statement for each in self.having(State.WRONG))

    def having(self, *states: State) -> list[Match]:
        return [each for each in self.matches if each.state in states]

    @property
    def verdict(self) -> Verdict:
        """The one that the kernel will be asked for."""
        if self.having(State.WRONG):
            return Verdict.ERRATUM
        if self.having(State.OPEN, State.UNDEFINED):
            return Verdict.UNDECIDED
        unsure = self.having(State.MISSING) or self.scope.unsaid
        return Verdict.UNCHECKABLE if unsure else Verdict.VERIFIED


def attempt(scope: Reading, pairs: Iterable[Pair], context: PaperContext, *notes: Step) -> Attempt:
    return Attempt(scope, [match(pair, scope, context.quick) for pair in pairs], notes)


def compared(
    scopes: Iterable[Reading],
    pairs: Callable[[Reading], Iterable[Pair]],
    context: PaperContext,
    impact: Impact = Impact.FORMULA,
) -> Judgement:
    return concluded(best(attempt(s, pairs(s), context) for s in scopes), context, impact)


def best(attempts: Iterable[Attempt]) -> Attempt:
    seen = []
    for each in attempts:
        if each.verdict is Verdict.VERIFIED:
            return each
        seen.append(each)

    def rank(each: Attempt) -> tuple[bool, bool, bool, int]:
        point = each.scope.point
        void = bool(each.having(State.UNDEFINED))
        wrong = len(each.having(State.WRONG))
        # A point that is not solved for can verify, but says less than a branch about the rest.
        return void, bool(point and point.eliminated), bool(wrong), wrong

    chosen = min(seen, key=rank)
    return replace(chosen, rivals=[a for a in seen if a is not chosen and a.having(State.WRONG)])


def concluded(chosen: Attempt, context: PaperContext, impact: Impact = Impact.FORMULA) -> Judgement:
    scope, claim = chosen.scope, chosen.scope.claim
    wrong = chosen.having(State.WRONG)
    labels = tuple(each.pair.label for each in wrong if each.pair.label)
    ruling = UNCHECKABLE if chosen.verdict is Verdict.UNCHECKABLE else UNDECIDED
    finding = ClaimFinding(claim, ruling, _summary(chosen), claim.layout, wrong=labels)
    if context.quick:
        parts = tuple(
            Part(m.pair.label, m.pair.formula, None, m in wrong, m.printed) for m in chosen.matches
        )
        return Judgement(replace(finding, parts=parts, leaning=chosen.verdict), scope)
    sample = _witness(chosen) if wrong else None
    if sample is not None:
        ruling = refute(Obligation(chosen.statement, scope.domain), sample)
    elif chosen.verdict is Verdict.VERIFIED and all(each.met for each in chosen.matches):
        ruling = verified(scope, (each.met for each in chosen.matches if each.met))
    if ruling.verdict is not chosen.verdict:
        missed = "differ, but no admissible values were" if wrong else "agree, but no proof was"
        return undecided(claim, f"The formulas seem to {missed} found to show it.")
    at = Evaluator(sample or {})
    notes = [*scope.notes, *chosen.notes, *(note for m in chosen.matches for note in m.notes)]
    notes += infeasibility(scope, at) if wrong or claim.scenario else _never_feasible(scope)
    finding = replace(
        finding,
        ruling=ruling,
        parts=tuple(shown_part(each, scope, at) for each in chosen.matches),
        witness=None if sample is None else published(sample, scope),
        point=coordinates(scope),
        notes=tuple(dict.fromkeys(notes)),
        impact=impact,
    )
    targets = tuple(
        Target(m.pair.label, m.pair.formula, (m.truth, *(scope.settled(t) for t, _ in m.pair.also)))
        for m in wrong
        if m.pair.read is None
    )
    return Judgement(finding, scope, targets)


def _never_feasible(scope: Reading) -> list[Step]:
    if scope.claim.kind != "equilibrium" or scope.point is None or scope.point.eliminated:
        return []
    if not scope.system.dynamics.infected or is_ever_feasible(scope.point, scope.domain):
        return []
    return [say("The point was infeasible, with a negative coordinate, at all values tried.")]


def _witness(chosen: Attempt) -> Sample | None:
    scope, wrong = chosen.scope, chosen.having(State.WRONG)
    symbols = symbols_for(scope, (side for m in chosen.matches for side in (m.printed, m.truth)))
    whole = (scope.settled(scope.meaning(m.pair.formula.tree)) for m in wrong if m.pair.read)
    symbols |= symbols_in(whole) - {scope.claim.variable}
    symbols |= symbols_in(scope.settled(o) for m in wrong for o, _ in m.pair.also)
    each_part = some(each.statement for each in wrong)
    alike = (a for a in chosen.rivals if not (a.scope.point and a.scope.point.eliminated))
    each_reading = some([each_part, *(a.statement for a in islice(alike, _MOST_RIVALS))])
    domains = [scope.feasible, scope.domain]
    if scope.point is None and scope.claim.matrix is None and not scope.held:
        domains.insert(0, scope.feasible.given(scope.system.dynamics.region.conditions))
    for statement, tries in {each_reading: 12, each_part: 12, chosen.statement: 150}.items():
        if (found := find_witness(scope, domains, symbols, statement.fails, tries)) is not None:
            return found
    # The formulas differ only in a corner, which the comparison found.
    corners = (compare(m.printed, m.truth, scope.domain).witness for m in wrong)
    corner = chosen.corner or next((each for each in corners if each is not None), None)
    return None if corner is None else dict.fromkeys(symbols, exact(1)) | corner


def shown_part(found: Match, scope: Reading, at: Evaluator) -> Part:
    pair, wrong = found.pair, found.state is State.WRONG
    derived = scope.displayed(pair.truth, pair.formula) if pair.shown is None else pair.shown
    if (found.is_by_digits or not found.met) and not symbols_of(derived) and _is_digits(found):
        derived = _in_digits(derived)
    printed, true = [
        None if not wrong else side if side.has(sp.Float) else shown_value(side, at)
        for side in (found.printed, found.truth)
    ]
    return Part(pair.label, pair.formula, derived, wrong, found.printed, printed, true)


def _is_digits(found: Match) -> bool:
    return not symbols_of(found.printed) and "." in found.pair.formula.source


def _in_digits(value: sp.Expr) -> sp.Expr:
    """Digits are answered with digits."""
    shown = shown_value(value, Evaluator({}))
    if shown is None or shown.is_Integer:
        return value
    return shown.evalf(12) if shown.is_Rational else shown


def _summary(chosen: Attempt) -> Step:
    scope = chosen.scope
    if wrong := chosen.having(State.WRONG):
        if len(chosen.matches) == 1 or scope.claim.layout is Layout.SINGLE:
            return say("The printed formula differs from the one that the equations give.")
        if len(wrong) == len(chosen.matches):
            every = "Both" if len(wrong) == 2 else f"All {len(wrong)}"
            return say(f"{every} printed parts differ from what the equations give.")
        verb = "differs" if len(wrong) == 1 else "differ"
        share = f"{len(wrong)} of the {len(chosen.matches)} printed parts"
        return say(f"{share} {verb} from what the equations give.")
    if chosen.having(State.UNDEFINED):
        return say("The printed formula, or the true one, is undefined at all values tried.")
    if chosen.having(State.OPEN):
        return say(
            "The two sides agree at every point tried, as far as their digits show, "
            "but no normal form proves them equal."
        )
    if lacking := chosen.having(State.MISSING):
        missing = by_name(frozenset().union(*(each.missing for each in lacking)))
        return say(*no_value_for(missing), ".")
    if scope.unsaid:
        return scope.unsaid
    if any(each.is_by_digits for each in chosen.matches):
        return say("Right to the printed digits.")
    if any(p.why is Why.RANDOM_POINTS for m in chosen.matches if m.met for p in m.met[1].walk()):
        return say(
            "Equal, by exact evaluation at random points; the chance of error is below ",
            sp.Pow(2, -100, evaluate=False),
            ".",
        )
    return say("Equal: the difference reduces to zero in exact arithmetic.")
