"""`critical_vaccination`: the value of a parameter at which R0 = 1."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from derive.engine.critical import critical_values, roots_in
from derive.engine.next_generation import raised, root_order
from derive.formulas.prose import Equation, Step, say
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import is_defined, piecewise, substitute, symbols_of
from derive.kinds.evidence.formulas import contrast
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import Attempt, attempt, best, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.finding import Impact
from derive.kinds.judging.judgement import Judgement
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings
from derive.models.model import EVERY_CLASS, R0_NAME
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim


def judge(claim: Claim, context: PaperContext) -> Judgement:
    parameter = context.parameter_of(claim)
    scopes = readings(claim, context, "dfe", free=parameter)
    attempts = (each for scope in scopes for each in _critical_attempts(scope, parameter, context))
    return concluded(best(attempts), context, Impact.THRESHOLD)


def _critical_attempts(
    scope: Reading, parameter: sp.Symbol, context: PaperContext
) -> Iterator[Attempt]:
    if scope.supposition.r0 is None:
        values = critical_values(scope.system, parameter, scope.disease_free)
    else:
        values = roots_in(raised(scope.r0, sp.Integer(root_order(scope.r0))) - 1, parameter)
    scopes = [scope]
    # A paper that prints its R0 with the vaccination in it cannot mean another by that name.
    own = [c for c in context.paper.claims if c.kind == "r0" and c.model == scope.claim.model]
    settled = any(parameter.name in context.names_in(claim) for claim in own)
    if R0_NAME in context.names_in(scope.claim) and not settled:
        unvaccinated = substitute(scope.r0, {parameter: sp.S.Zero})
        note = say("R0 is read as its value at ", Equation(parameter, sp.S.Zero), ".")
        supposition = replace(scope.supposition, r0=None)
        other = replace(
            scope, convention=unvaccinated, notes=(*scope.notes, note), supposition=supposition
        )
        scopes = [other, scope] if is_defined(unvaccinated) else scopes
    several = [say("It is one of several values at which R0 is 1.")] * (len(values) > 1)
    for each in scopes:
        for value in values or [sp.nan]:
            floored = piecewise(sp.Max, [sp.S.Zero, value]), say("A negative value is taken as 0.")
            pair = Pair("", scope.claim.printed[""], value, (floored,))
            yield attempt(each, [pair], context, *several, *_out_of_range(value, parameter, scope))


def _out_of_range(value: sp.Expr, parameter: sp.Symbol, scope: Reading) -> Iterator[Step]:
    if symbols_of(value):
        return
    at, unvaccinated = Evaluator({}), substitute(scope.r0, {parameter: sp.S.Zero})
    bounds = (substitute(c.expr, {parameter: value}) for c in scope.system.domain.conditions)
    if at.sign(1 - unvaccinated) == 1:
        yield say("No vaccination is needed at these values: R0 is below 1 without it.")
    elif at.sign(value) == -1 or any(at.sign(bound) == -1 for bound in bounds):
        yield say("No vaccination suffices at these values: the critical value is out of range.")


def evidence(sheet: Sheet) -> None:
    sheet.spectral_radius()
    name = sheet.claim.parameter or sheet.model.vaccination
    parameter = sheet.symbol(name)
    near = sheet.finding.parts[0].derived_value
    values = critical_values(sheet.scope.system, name, sheet.scope.disease_free)
    true = min(values, key=lambda value: sheet.number(value) != near)
    sheet.write(
        f"true = value({sheet.expr(true)})",
        f"assert value(spectral_radius({{**witness, {parameter}: true}}) - 1) == 0",
        'print("R0 is 1 at the true value.")',
    )
    contrast(sheet, [("critical value", sheet.claim.printed[""], "true")])


KIND = Kind(
    keys=KindKeys(
        "the value at which R0 = 1", Printed.FORMULA, optional=("parameter",), implied_point="dfe"
    ),
    title="Critical vaccination value",
    judge=judge,
    evidence=evidence,
    covers=EVERY_CLASS,
)
