"""`r0`: it has many valid forms, so only a formula with the wrong threshold is an erratum."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import sympy as sp

from derive.algebra.equality import is_zero
from derive.algebra.linear import SingularError
from derive.algebra.tidying import tidy
from derive.engine.narration import number
from derive.engine.next_generation import NextGeneration, raised, root_order
from derive.engine.splittings import is_valid, other_splittings, usual_splittings
from derive.engine.system import AbsentError
from derive.formulas.numbers import printed_number
from derive.formulas.prose import Equation, Step, listed, say
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import Substitution, by_name, symbols_of
from derive.kernel.matrices import mapped
from derive.kernel.proofs import UNCHECKABLE, Obligation, Verdict, refute
from derive.kinds.evidence.formulas import contrast
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import Attempt, attempt, best, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.conventions import births_moved, within_provisos
from derive.kinds.judging.finding import ClaimFinding, Impact, Part
from derive.kinds.judging.judgement import Judgement, undecided, with_finding
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings
from derive.kinds.judging.thresholds import opposite_sides
from derive.kinds.judging.witnesses import lifelike, published, shown_value, symbols_for
from derive.kinds.next_generation import split_of
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim


def judge(claim: Claim, context: PaperContext) -> Judgement:
    if claim.scenario and printed_number(claim.printed[""].tree):
        return concluded(best(_as_number(claim, context)), context, Impact.THRESHOLD)
    scopes = list(map(within_provisos, readings(claim, context, "dfe", uses_r0=False)))
    chosen = _inhabited(best(attempt(scope, [_pair(scope, context)], context) for scope in scopes))
    if chosen.verdict is not Verdict.ERRATUM or context.quick:
        return concluded(chosen, context, Impact.THRESHOLD)
    moved = filter(None, (births_moved(scope, context) for scope in scopes))
    others = (attempt(scope, [_pair(scope, context)], context) for scope in moved)
    for other in chain(others, _by_usual_choices(chosen.scope, context) if claim.scenario else ()):
        if other.verdict is Verdict.VERIFIED:
            return concluded(other, context)
    if claim.scenario:  # a formula that is right in symbols is right at any values
        general = judge(replace(claim, scenario=None), context).finding
        if general.verdict is not Verdict.ERRATUM:
            parts = tuple(
                replace(p, derived=tidy(chosen.matches[0].printed)) for p in general.parts
            )
            return Judgement(replace(general, claim=claim, parts=parts))
        if not symbols_of(chosen.matches[0].truth):
            return concluded(chosen, context, Impact.THRESHOLD)
    judgement = _of_another_form(chosen, scopes, context)
    if judgement.finding.verdict is not Verdict.ERRATUM or not (zeros := _left_out(chosen)):
        return judgement
    said = listed([Equation(parameter, sp.S.Zero) for parameter in zeros])
    note = say(
        "It is R0 at ", *said, ". If the paper means that case, say so in the claim's assume."
    )
    # A paper may print two, with and without a control.
    printed = (c for c in context.paper.claims if (c.kind, c.model) == ("r0", claim.model))
    has_another = any(set(map(str, zeros)) <= context.names_in(each) for each in printed)
    unsaid = ClaimFinding(claim, UNCHECKABLE, note) if has_another else None
    return replace(with_finding(judgement, note), if_unsaid=unsaid)


def _inhabited(chosen: Attempt) -> Attempt:
    is_void = chosen.matches[0].truth is sp.S.Zero and not chosen.scope.system.model.dfe
    if is_void and chosen.verdict is Verdict.ERRATUM:
        raise AbsentError("nobody can be infected at the model's disease-free point")
    return chosen


def _as_number(claim: Claim, context: PaperContext) -> Iterator[Attempt]:
    """A number follows the paper's formula. Failing that, it may come from any usual F."""
    formula = claim.printed[""]
    for scope in readings(claim, context, "dfe", uses_r0=True):
        r0 = _supposed(scope)
        yield _inhabited(attempt(scope, [Pair("", formula, r0, shown=scope.settled(r0))], context))
    has_own = any(stands for _, stands in context.printed_r0(scope))
    is_settled = has_own or context.paper.models[claim.model].new_infections
    yield from () if context.quick or is_settled else _by_usual_choices(scope, context)


def _by_usual_choices(scope: Reading, context: PaperContext) -> Iterator[Attempt]:
    put, formula = Substitution(scope.system.values), scope.claim.printed[""]
    for general in usual_splittings(*context.general_point(scope)):
        split = NextGeneration(mapped(put, general.F), mapped(put, general.V))
        if is_valid(split, scope.domain):
            yield attempt(scope, [Pair("", formula, split.r0)], context, _other_choice(general, 1))


def _supposed(scope: Reading) -> sp.Expr:
    if scope.supposition.r0 is not None or not (
        scope.supposition.matrices or scope.supposition.jacobian
    ):
        return scope.r0
    try:
        return split_of(scope).r0
    except SingularError:
        return sp.nan


def _pair(scope: Reading, context: PaperContext) -> Pair:
    r0, order = _supposed(scope), root_order(context.general(scope.claim).r0())
    return Pair("", scope.claim.printed[""], r0, tuple(_powers(r0, order)), shown=scope.settled(r0))


def _left_out(chosen: Attempt) -> list[sp.Symbol]:
    """The parameters that it lacks, if it is R0 with those at zero."""
    (found,) = chosen.matches
    absent = by_name(symbols_of(found.truth) - symbols_of(found.printed))
    truths = (found.truth, *(chosen.scope.settled(other) for other, _ in found.pair.also))
    put = Substitution(dict.fromkeys(absent, sp.S.Zero))
    return absent if any(is_zero(put(truth) - found.printed) for truth in truths) else []


def _powers(r0: sp.Expr, order: int) -> Iterator[tuple[sp.Expr, Step]]:
    same = " the spectral radius. It has the same threshold."
    yield raised(r0, sp.Integer(2)), say("The printed R0 is the square of" + same)
    yield raised(r0, sp.S.Half), say("The printed R0 is the square root of" + same)
    if order > 2:
        yield raised(r0, sp.Integer(order)), say(f"The printed R0 is the power {order} of" + same)


def _of_another_form(chosen: Attempt, scopes: list[Reading], context: PaperContext) -> Judgement:
    scope, (found,) = chosen.scope, chosen.matches
    formula, claim = found.pair.formula, scope.claim
    symbols = symbols_for(scope, (found.printed, found.truth))
    domain = lifelike(scope, scope.feasible)
    crosses, sample = opposite_sides(found.printed, found.truth, domain, symbols)
    if sample is None or formula.other_readings or len(scopes) > 1:
        for each in scopes:
            for r0, note in _other_numbers(each):
                other = attempt(each, [Pair("", formula, r0, shown=each.r0)], context, note)
                if other.verdict is not Verdict.ERRATUM:
                    return concluded(other, context)
    if sample is None and crosses:
        unsure = undecided(
            claim,
            "It is not the derived R0, nor that of any other choice of F that was tried. "
            "But it equals 1 exactly where R0 does, at every point tried, "
            "so it may be a valid threshold.",
        )
        return with_finding(unsure, parts=(Part("", formula, None, meaning=found.printed),))
    judgement = concluded(chosen, context, Impact.THRESHOLD)
    if sample is None or judgement.finding.verdict is not Verdict.ERRATUM:
        return judgement
    at, ruling = Evaluator(sample), refute(Obligation(found.statement, scope.domain), sample)
    if ruling.verdict is not Verdict.ERRATUM:
        return judgement
    printed, true = (shown_value(side, at) for side in (found.printed, found.truth))
    part = replace(judgement.finding.parts[0], printed_value=printed, derived_value=true)
    step = say(
        "At the witness it is ", number(at(found.printed)), ", while ",
        Equation(sp.Symbol("R_0"), number(at(found.truth))),
        ". They are not on the same side of 1, so no other convention for R0 explains it.",
    )  # fmt: skip
    finding = replace(
        judgement.finding,
        ruling=ruling,
        parts=(part,),
        witness=published(sample, scope),
        steps=(step,),
    )
    return replace(judgement, finding=finding)


def _other_numbers(scope: Reading) -> Iterator[tuple[sp.Expr, Step]]:
    formula = scope.claim.printed[""]
    for tree in (formula.tree, *formula.other_readings):
        printed = scope.settled(scope.meaning(tree))
        for split, power in other_splittings(scope.system, scope.disease_free, printed):
            yield raised(split.r0, power), _other_choice(split, power)


def _other_choice(split: NextGeneration, power: sp.Rational) -> Step:
    words = "The printed R0 comes from another valid choice of new infections"
    words += "." if power == 1 else f", raised to the power {power}."
    shown = [Equation(sp.Symbol("F"), sp.ImmutableMatrix(split.F))]
    return say(words, " It has the same threshold.", show=shown)


def evidence(sheet: Sheet) -> None:
    is_number = sheet.claim.scenario and printed_number(sheet.claim.printed[""].tree)
    sheet.write(f"true = {sheet.r0()}")
    contrast(sheet, [("R0", sheet.claim.printed[""], "true")])
    if not is_number:
        sheet.write(
            'assert differ("as the square of R0", printed, true**2)',
            'assert differ("as the root of R0", printed, sp.sqrt(true))',
        )


KIND = Kind(
    keys=KindKeys("the basic reproduction number", Printed.FORMULA, implied_point="dfe"),
    title="Basic reproduction number",
    judge=judge,
    evidence=evidence,
    covers=EVERY_CLASS,
)
