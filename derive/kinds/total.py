"""`total`: the sum of the right-hand sides."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from derive.algebra.equality import is_zero
from derive.formulas.prose import Equation, say
from derive.kernel.expressions import substitute
from derive.kernel.proofs import UNCHECKABLE, Verdict
from derive.kinds.evidence.formulas import wrong_parts
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import compared
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.finding import ClaimFinding
from derive.kinds.judging.judgement import Judgement, with_finding
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings_in_states
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim


def judge(claim: Claim, context: PaperContext) -> Judgement:
    def total(scope: Reading) -> sp.Expr:
        model = scope.system.model
        whole = sp.Add(*(claim.states or model.states))
        return scope.in_time((model.delayed or scope.system.dynamics.ode).along(whole))

    scopes = (
        replace(s, is_in_time=True) for s in readings_in_states(claim, context, strictly=False)
    )
    judgement = compared(scopes, lambda s: [Pair("", claim.printed[""], total(s))], context)
    if judgement.finding.verdict is not Verdict.ERRATUM or (scope := judgement.scope) is None:
        return judgement
    (part,), name = judgement.finding.parts, sp.Symbol("N")
    whole = sp.Add(*(claim.states or scope.system.model.states))
    if name in scope.system.model.states or not is_zero(
        substitute(part.meaning - total(scope), {name: whole})
    ):
        return judgement
    note = say("It is right if ", Equation(name, whole), ". If the paper says so, define it.")
    return replace(with_finding(judgement, note), if_unsaid=ClaimFinding(claim, UNCHECKABLE, note))


def evidence(sheet: Sheet) -> None:
    states = sheet.model.states
    f = sheet.with_delays() if sheet.scope.system.model.delayed else "f"
    rates = " + ".join(f"{f}[{states.index(state)}]" for state in sheet.claim.states)
    wrong_parts(sheet, lambda _: rates or f"sum({f})")


KIND = Kind(
    keys=KindKeys(
        "the sum of the right-hand sides, or of those named", Printed.FORMULA, optional=("states",)
    ),
    title="Sum of the equations",
    judge=judge,
    evidence=evidence,
    covers=EVERY_CLASS,
)
