"""`first_integral`: a function of the states that no solution changes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from derive.algebra.tidying import tidy
from derive.engine.integrals import integrals
from derive.engine.system import AbsentError
from derive.formulas.prose import Equation, say
from derive.kernel.expressions import depends, derivative, size
from derive.kernel.proofs import Verdict
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import compared
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.finding import Part
from derive.kinds.judging.judgement import Judgement, Target, with_finding
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import equilibria, readings_in_states
from derive.models.ode import TIME
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim

_LONGEST_SHOWN = 200


def judge(claim: Claim, context: PaperContext) -> Judgement:
    formula = claim.printed[""]

    def pairs(scope: Reading) -> list[Pair]:
        return [Pair("", formula, sp.S.Zero, read=lambda function: _rate(function, scope))]

    judgement = compared(_readings(claim, context), pairs, context)
    finding, scope = judgement.finding, judgement.scope
    if scope is None:
        return judgement
    if not depends(function := scope.meaning(formula.tree), scope.system.model.states):
        raise AbsentError("the formula holds no state, so it says nothing about solutions")
    if finding.verdict is not Verdict.ERRATUM:
        summary = say("Its derivative along solutions reduces to zero in exact arithmetic.")
        is_right = finding.verdict is Verdict.VERIFIED
        parts = (Part("", formula, None),)
        return with_finding(
            judgement, parts=parts, summary=summary if is_right else finding.summary
        )
    found, named = integrals(scope.system.dynamics.ode), scope.system.dynamics.with_sums_named
    nearest = found.nearest(function)
    true = nearest or next(reversed(found.basis), None)
    rate = named(tidy(scope.settled(_rate(function, scope))))
    shown = [Equation(None, rate)] * (size(rate) <= _LONGEST_SHOWN)
    return with_finding(
        replace(
            judgement, targets=(Target("", formula, (scope.settled(nearest),)),) if nearest else ()
        ),
        summary=say("It changes along solutions" + (", at the rate" if shown else "."), show=shown),
        parts=(Part("", formula, true and named(true), True, function),),
    )


def _rate(function: sp.Expr, scope: Reading) -> sp.Expr:
    is_timed = TIME not in scope.system.dynamics.parameters
    return scope.system.dynamics.ode.along(function) + derivative(function, TIME) * int(is_timed)


def _readings(claim: Claim, context: PaperContext) -> Iterator[Reading]:
    """A starred state is a constant: the coordinate of an equilibrium."""
    base = context.scope(claim)
    marked = {n: c for n in context.names_in(claim) if (c := base.system.model.coordinate(n))}
    if all(is_initial for _, is_initial in marked.values()):
        # I_0 is a first value here, and not the zero of the disease-free point.
        firsts = {
            n: sp.Symbol(n) for n, (x, _) in marked.items() if x in base.system.dynamics.infected
        }
        for scope in readings_in_states(claim, context, strictly=False):
            yield replace(scope, glossary=firsts)
        return
    points = [scope.point for scope in equilibria(base, context) if scope.point]
    if not (inner := [p for p in points if 0 not in p.coordinates.values()] or points):
        raise AbsentError("the model has no equilibrium for a starred state to stand for")
    yield from (replace(base, starred=point) for point in inner)


def evidence(sheet: Sheet) -> None:
    function = sheet.printed(sheet.claim.printed[""])
    is_timed = TIME in sheet.witness and TIME not in sheet.model.parameters
    sheet.write(
        f"integral = {function}",
        "rate = sp.Matrix([integral]).jacobian(states).dot(f)"
        + f" + sp.diff(integral, {sheet.symbol(TIME)})" * is_timed,
        'print("Its derivative along solutions:", sp.N(value(rate), 12))',
        "assert value(rate).is_nonzero",
    )


KIND = Kind(
    keys=KindKeys("a function of the states that is constant along solutions", Printed.FORMULA),
    title="First integral",
    judge=judge,
    evidence=evidence,
    is_about_solutions=True,
)
