"""`initial_values`: what the initial values of a scenario satisfy."""

from __future__ import annotations

from derive.engine.narration import number
from derive.engine.prover import Prover
from derive.formulas.plain import plain
from derive.formulas.prose import say
from derive.kernel.domain import Domain, conditions
from derive.kernel.evaluation import Evaluator, is_imaginary
from derive.kernel.expressions import by_name, is_defined, substitute, symbols_in
from derive.kernel.proofs import Obligation, Verdict, refute, verify
from derive.kernel.statements import Defined, Zero, every
from derive.kinds.evidence.code import bracketed
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.finding import ClaimFinding, Slip
from derive.kinds.judging.judgement import (
    Judgement,
    argued,
    no_value_for,
    together,
    uncheckable,
    undecided,
)
from derive.kinds.judging.kind import Kind
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim

_MARKS = ("0", "init")  # S_0 and S(0)


def judge(claim: Claim, context: PaperContext) -> Judgement:
    scope, at = context.scope(claim), Evaluator({})
    scenario = context.paper.scenarios[claim.scenario or ""]
    witness = {**scenario.values, **scenario.initial}
    given = {name.name: value for name, value in witness.items()}
    given |= {f"{x.name}_{mark}": v for x, v in scenario.initial.items() for mark in _MARKS}
    steps, arguments = [], []
    for each in claim.relations:
        meanings = (scope.meaning(side.tree, given) for side in (each.left, each.right))
        left, right = sides = [substitute(side, scenario.initial) for side in meanings]
        if missing := by_name(symbols_in(sides)):
            return uncheckable(claim, *no_value_for(missing), ".")
        if not all(map(is_defined, sides)):
            return uncheckable(claim, "It divides by zero at the initial values.")
        shown = [side if side.is_Integer else number(at(side)) for side in sides]
        steps.append(say("The left side is ", shown[0], " and the right side is ", shown[1], "."))
        said = (
            [Zero(left - right)] if each.relation == "=" else conditions(left, each.relation, right)
        )
        goal = every([*map(Defined, sides), *said])
        if (ruling := refute(Obligation(goal, Domain()), {})).verdict is Verdict.ERRATUM:
            gap = f"the two sides differ by {plain(abs(left - right))}"
            repair = "a side is not real" if is_imaginary(left - right, at) else gap
            return Judgement(
                ClaimFinding(
                    claim, ruling, steps[-1], witness=witness, slip=Slip.OTHER, repair=repair
                )
            )
        arguments.append(argued(goal, Domain(), Prover()))
    if (argument := together(arguments)) is None:
        return undecided(claim, "The two sides are too near each other to tell apart.")
    summary = say("The initial values satisfy it.")
    return Judgement(ClaimFinding(claim, verify(*argument.met), summary, steps=tuple(steps)))


def evidence(sheet: Sheet) -> None:
    for state in (x for x in sheet.model.states if x in sheet.witness):
        sheet.aliases |= {f"{state.name}_{mark}": state.name for mark in _MARKS}
    sides = (side for each in sheet.claim.relations for side in (each.left, each.right))
    sheet.write(
        bracketed("printed = [", (f"value({sheet.printed(side)})" for side in sides), "]"),
        'print("The sides are", printed)',
        "if all(side.is_real for side in printed):",
        bracketed("    assert not all([", sheet.relations(sheet.claim.relations), "])"),
    )


KIND = Kind(
    keys=KindKeys(
        "an equation or inequality that the initial values satisfy, such as `S + I + R = N`",
        Printed.RELATIONS,
        required=("scenario",),
    ),
    title="Initial values",
    judge=judge,
    evidence=evidence,
    covers=EVERY_CLASS,
)
