"""`trend`: R0, or another formula, rises or falls with a parameter."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from derive.algebra.equality import cleaned
from derive.algebra.positivity import is_inhabited
from derive.engine.narration import LONGEST_SHOWN, number
from derive.engine.prover import Prover
from derive.engine.system import AbsentError
from derive.engine.threshold_form import r0_symbol
from derive.formulas.prose import Equation, Step, say
from derive.kernel.domain import Condition, Domain
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import Substitution, derivative, is_rational, size, symbols_of
from derive.kernel.matrices import entries
from derive.kernel.proofs import Verdict
from derive.kernel.statements import Zero
from derive.kinds.evidence.formulas import r0_at_values, write_slope
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.evidence.theorems import require_condition
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.finding import Slip
from derive.kinds.judging.judgement import Argument, Judgement, Proposition, best_of, cited
from derive.kinds.judging.kind import POINT_NAMES, Kind, Words
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings
from derive.kinds.judging.settling import hypotheses, settled
from derive.models.model import EVERY_CLASS, R0_NAME
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim
from derive.theorems.monotone import MeanValue, PerronRoot, rises


def judge(claim: Claim, context: PaperContext) -> Judgement:
    parameter = context.parameter_of(claim)
    at = claim.at or (None if claim.of else "dfe")
    scopes = [
        scope
        for scope in readings(
            claim, context, at, free=parameter, uses_r0=None if claim.of else True
        )
        if not (scope.point and scope.point.eliminated)
        and is_inhabited(scope.feasible.given(hypotheses(scope))) is not False
    ]
    if not scopes:
        raise AbsentError("no feasible point that meets the condition has a closed form")
    return best_of(_judge(scope, parameter) for scope in scopes)


def _judge(scope: Reading, parameter: sp.Symbol) -> Judgement:
    rising = scope.claim.word == "increases"
    propositions = _propositions(scope, parameter, rising)
    judgement = settled(scope, propositions, "Proved from the sign of the derivative.")
    if judgement.finding.verdict is not Verdict.ERRATUM:
        return judgement
    opposite = _propositions(scope, parameter, not rising)[0]
    if opposite.prove(opposite.domain, False) is None:
        return judgement
    word = "decreases" if rising else "increases"
    repair = f"{scope.claim.word} should be {word}"
    return Judgement(
        replace(judgement.finding, derived_word=word, slip=Slip.SIGN, repair=repair), scope
    )


def _later(parameter: sp.Symbol) -> sp.Symbol:
    return sp.Symbol(f"{parameter.name}_later")


def _propositions(scope: Reading, parameter: sp.Symbol, rising: bool) -> list[Proposition]:
    (D,), system = scope.system.symbols("D"), scope.system
    of, side = scope.claim.of, 1 if rising else -1
    quantity = replace(scope, held={}).settled(scope.meaning(of.tree) if of else scope.r0)
    name, verb = "the formula" if of else r0_symbol(system), " falls" if rising else " rises"

    def slope(expr: sp.Expr) -> sp.Expr:
        return side * cleaned(scope.settled(derivative(expr, parameter)), scope.domain)

    own, base, when = slope(quantity), scope.feasible, hypotheses(scope)
    # It may be flat wherever the condition holds, as the larger of two strains' numbers is.
    may_be_flat = not is_rational(own) or not all(c.strict for c in when)
    if may_be_flat and Prover()(Zero(own), base.given(when)):
        own = sp.S.Zero
    sign = Condition(own, own is sp.S.Zero)
    goal = rises(side * quantity, parameter, sign)
    # R0 has no pole where it is defined, and at given values only the slope is meant.
    varying = quantity if of and not scope.held else sp.S.Zero
    shown = [Equation(D, side * own)] if size(own) <= LONGEST_SHOWN else []
    opening = say("Let ", D, " be the derivative of ", name, " by ", parameter, ".", show=shown)
    mean_value = MeanValue(side * quantity, parameter, side * D, own, varying, scope.held)

    def prove(domain: Domain, thorough: bool) -> Argument | None:
        prover, found = Prover(thorough=thorough), None
        if not (of or sign.strict or is_rational(quantity) or scope.convention is not None):
            K = entries(system.next_generation(scope.disease_free).reduced)
            root = PerronRoot(
                side * quantity, parameter, tuple(map(scope.settled, K)), tuple(map(slope, K))
            )
            found = cited(goal, [root], domain, Prover())
        return found or cited(goal, [mean_value] * (not sign.strict), domain, prover, opening)

    def explain(at: Evaluator) -> list[Step]:
        if sign.strict:
            return [say("As derived, ", name, " does not depend on ", parameter, ".")]
        value = say("There ", Equation(D, number(at(side * own))), ".")
        return [say("At the witness ", name, f"{verb} with ", parameter, "."), opening, value]

    local = Proposition(
        base, when, symbols_of(own), goal, prove, explain, lambda: [(sign.negated(),)]
    )
    if Prover()(mean_value.continuous(), local.domain):
        return [local]
    # Across a pole it may jump the other way, whatever its slope.
    put, later = Substitution({parameter: _later(parameter)}), _later(parameter)
    apart = (Condition(later - parameter), *(c.substituted(put) for c in local.domain.conditions))
    change = Condition(side * (put(quantity) - quantity), False)
    words = "At the witness ", name, f"{verb} from ", parameter, " to ", later, ", across a pole."
    jump = replace(
        local,
        base=replace(base, real=base.real | ({later} if parameter in base.real else set())).given(
            apart
        ),
        symbols=symbols_of(change.expr),
        statement=rises(side * quantity, parameter, change),
        prove=lambda _, thorough: prove(local.domain, thorough),
        explain=lambda _: [say(*words)],
        obstacles=lambda: [(change.negated(),)],
    )
    return [local, jump]


def evidence(sheet: Sheet) -> None:
    claim = sheet.claim
    assert claim.parameter is not None
    require_condition(sheet)
    quantity = f"value({sheet.printed(claim.of)}, {{}})" if claim.of else r0_at_values(sheet)
    later = sheet.witness.get(_later(claim.parameter))
    write_slope(sheet, quantity, later and later - sheet.witness[claim.parameter])
    sheet.write(
        'print("The slope is", sp.N(slope, 12))',
        f"assert slope {'<=' if claim.word == 'increases' else '>='} 0",
    )


def _title(claim: Claim) -> Words:
    return "Effect of ", claim.parameter, " on ", claim.of or sp.Symbol(R0_NAME)


def _assertion(claim: Claim) -> Words:
    place = f" at the {POINT_NAMES[claim.at]}" if isinstance(claim.at, str) else ""
    return (
        claim.of or sp.Symbol(R0_NAME),
        f"{place} {claim.word} as ",
        claim.parameter,
        " increases",
    )


KIND = Kind(
    keys=KindKeys(
        'R0, or the formula `of`, `"increases"` or `"decreases"`',
        Printed.WORD,
        required=("parameter",),
        optional=("when", "of", "at"),
        words=("increases", "decreases"),
    ),
    title=_title,
    judge=judge,
    evidence=evidence,
    assertion=_assertion,
    covers=EVERY_CLASS,
)
