"""`equilibrium`: the coordinates of a named point, or that a point is an equilibrium at all."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import sympy as sp

from derive.algebra.equality import cleaned, is_zero
from derive.algebra.tidying import tidy
from derive.engine.point import Point
from derive.engine.system import NOT_DERIVED, AbsentError
from derive.formulas.prose import say
from derive.formulas.tree import Formula, Number
from derive.kernel.expressions import Substitution, coefficients_in, depends, size, symbols_in
from derive.kernel.proofs import Verdict
from derive.kinds.evidence.code import bracketed
from derive.kinds.evidence.formulas import wrong_parts
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import Attempt, attempt, best, compared, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.digits import has_decimals
from derive.kinds.judging.finding import Part
from derive.kinds.judging.judgement import Judgement, uncheckable
from derive.kinds.judging.kind import Kind, Words, point_name
from derive.kinds.judging.matching import Pair, State
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import equilibria, readings
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim

_LONGEST_SHOWN = 3000


_ZERO = Formula("0", Number((0, 1), Fraction(0)))


def judge(claim: Claim, context: PaperContext) -> Judgement:
    if claim.at is None:
        return _any_equilibrium(claim, context)
    try:
        found = compared(readings(claim, context, claim.at, equilibria_only=True), _pairs, context)
        return _confirmed(found, context) if not context.quick else found
    except AbsentError:
        if len(claim.printed) < len(context.system(claim.model).model.states):
            raise
    # The model has no such point, and the equations that the printed one fails show it.
    found = _by_substitution(context.scope(claim), context)
    if (
        found.finding.verdict is Verdict.ERRATUM
        and not context.system(claim.model).dynamics.counters
    ):
        return found
    raise AbsentError("the model has no such equilibrium")


def _confirmed(found: Judgement, context: PaperContext) -> Judgement:
    """Substitution needs no branch and no inference, so it has the last word."""
    claim, scope, verdict = found.finding.claim, found.scope, found.finding.verdict
    if scope is None or len(claim.printed) < len(scope.system.model.states):
        return found
    zero = {sp.Symbol(x) for x, f in claim.printed.items() if scope.meaning(f.tree) == 0}
    infected = set(scope.system.dynamics.infected)
    unsolved = claim.at == "endemic" and verdict is Verdict.UNDECIDED and infected - zero
    inferred = context.paper.models[claim.model].infected is None and not scope.system.has_strains
    misled = claim.at == "dfe" and verdict is Verdict.ERRATUM and inferred and zero & infected
    if not (unsolved or (misled and infected - zero)):
        return found
    substituted = _by_substitution(context.scope(claim), context)
    meanings = [part.meaning for part in substituted.finding.parts]
    explicit = unsolved and symbols_in(meanings).isdisjoint(scope.system.model.states)
    exact = not any(has_decimals(formula.tree) for formula in claim.printed.values())
    decisive = [Verdict.VERIFIED, *[Verdict.ERRATUM] * bool(explicit and exact)]
    return substituted if substituted.finding.verdict in decisive else found


def _pairs(scope: Reading) -> Iterator[Pair]:
    for label, formula in scope.claim.printed.items():
        state = sp.Symbol(label)
        yield Pair(label, formula, state, shown=_shown(state, scope))


def _shown(state: sp.Symbol, scope: Reading) -> sp.Expr:
    value = scope.settled(state)
    if scope.point and not scope.point.eliminated and size(value) <= _LONGEST_SHOWN:
        return value
    coefficients = coefficients_in(scope.system.dynamics.rates[state], state) or []
    linear = len(coefficients) == 2 and coefficients[1] is not sp.S.Zero
    return scope.with_stars(tidy(-coefficients[1] / coefficients[0]) if linear else state)


def _any_equilibrium(claim: Claim, context: PaperContext) -> Judgement:
    base = context.scope(claim)
    whole = len(claim.printed) == len(base.system.model.states)
    substituted = _by_substitution(base, context)
    if _seems(substituted) is Verdict.VERIFIED:
        return substituted
    try:
        attempts = [attempt(scope, _pairs(scope), context) for scope in equilibria(base, context)]
    except NOT_DERIVED:
        attempts = []
    if not attempts:
        rounded = any(has_decimals(formula.tree) for formula in claim.printed.values())
        if whole and not rounded:
            return substituted
        return uncheckable(claim, "The equilibria were not found, and substitution cannot decide.")
    nearest = concluded(best(sorted(attempts, key=_nonzero_agreement, reverse=True)), context)
    if _seems(nearest) is not Verdict.ERRATUM:
        return nearest
    if not whole:
        return replace(
            nearest, finding=replace(nearest.finding, wrong=_failing(base) or nearest.finding.wrong)
        )
    if _seems(substituted) is not Verdict.ERRATUM:
        return substituted
    failing = substituted.finding
    finding = replace(
        nearest.finding,
        wrong=failing.wrong,
        summary=failing.summary,
        steps=(*failing.steps, say("The derived point is the equilibrium most like it.")),
    )
    return replace(nearest, finding=finding)


def _failing(scope: Reading) -> tuple[str, ...]:
    """The equations that fail whatever the coordinates that are not printed."""
    dynamics = scope.system.dynamics
    put = Substitution(
        {sp.Symbol(x): scope.meaning(f.tree) for x, f in scope.claim.printed.items()}
    )
    left = {state: cleaned(put(rate)) for state, rate in dynamics.rates.items()}
    return tuple(
        x.name for x, rate in left.items() if rate != 0 and not depends(rate, dynamics.states)
    )


def _nonzero_agreement(each: Attempt) -> int:
    return sum(match.truth != 0 for match in each.having(State.RIGHT))


def _by_substitution(base: Reading, context: PaperContext) -> Judgement:
    claim, dynamics = base.claim, base.system.dynamics
    given = {
        sp.Symbol(label): base.meaning(formula.tree) for label, formula in claim.printed.items()
    }
    for _ in given:
        put = Substitution({x: value for x, value in given.items() if not is_zero(value - x)})
        given = {state: put(value) for state, value in given.items()}
    scope = replace(
        base, place="printed", point=Point({x: given.get(x, x) for x in dynamics.states})
    )
    pairs = [
        Pair(x.name, _ZERO, rate, read=lambda zero: zero) for x, rate in dynamics.rates.items()
    ]
    finding = concluded(attempt(scope, pairs, context), context).finding
    steps = tuple(
        say("The equation of ", sp.Symbol(part.label), " leaves ", part.derived, ".")
        for part in finding.parts
        if part.wrong and part.derived is not None and size(part.derived) < _LONGEST_SHOWN // 10
    )
    summary = {
        Verdict.VERIFIED: say("Every right-hand side vanishes at the printed point."),
        Verdict.ERRATUM: say("The printed point is not an equilibrium."),
    }.get(finding.leaning or finding.verdict, finding.summary)
    parts = tuple(
        Part(label, formula, None, meaning=given[sp.Symbol(label)])
        for label, formula in claim.printed.items()
    )
    return Judgement(replace(finding, summary=summary, parts=parts, steps=steps))


def _seems(judgement: Judgement) -> Verdict:
    return judgement.finding.leaning or judgement.finding.verdict


def evidence(sheet: Sheet) -> None:
    if sheet.scope.place == "printed" or not any(part.wrong for part in sheet.finding.parts):
        printed = [f"{sheet.symbol(x)}: {sheet.printed(f)}" for x, f in sheet.claim.printed.items()]
        sheet.write(
            bracketed("printed = {", printed, "}"),
            "rates = f",
            "for _ in states:  # one printed coordinate may be given in terms of another",
            "    rates = rates.xreplace(printed)",
            "rates = list(rates.applyfunc(value))",
            'print("The right-hand sides at the printed point:", rates)',
            "assert any(rate != 0 for rate in rates)",
        )
        return
    wrong_parts(sheet, sheet.symbol)


def _title(claim: Claim) -> Words:
    return (point_name(claim).capitalize(),)


KIND = Kind(
    keys=KindKeys(
        "a table of some or all coordinates of an equilibrium", Printed.POINT, optional=("at",)
    ),
    title=_title,
    judge=judge,
    evidence=evidence,
    parts="coordinates; without `at`, the equations that fail",
    covers=EVERY_CLASS,
)
