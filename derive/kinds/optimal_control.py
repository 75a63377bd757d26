"""`optimal_control`: the value at which the Hamiltonian is stationary, within any bounds."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from derive.algebra.equality import cleaned
from derive.engine.system import AbsentError
from derive.formulas.prose import Equation, Step, listed, say
from derive.formulas.tree import Formula
from derive.kernel.domain import Condition
from derive.kernel.expressions import depends, radicands
from derive.kernel.proofs import UNCHECKABLE, Verdict
from derive.kinds.evidence.costates import write_hamiltonian
from derive.kinds.evidence.formulas import wrong_parts
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import Attempt, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.control_bounds import (
    bounded,
    doubt_about_bounds,
    taken_apart,
    with_bounds_mended,
)
from derive.kinds.judging.costates import ControlReading, judged
from derive.kinds.judging.finding import Part, Repair, Slip
from derive.kinds.judging.judgement import Judgement, undecided, with_finding
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair, State
from derive.models.model import WITHOUT_DELAY
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim


def judge(claim: Claim, context: PaperContext) -> Judgement:
    judgement = judged(claim, context, _pairs, _within_bounds)
    finding, scope = judgement.finding, judgement.scope
    if not isinstance(scope, ControlReading):
        return judgement
    for u, formula in claim.printed.items() if finding.verdict is Verdict.VERIFIED else ():
        if doubt := doubt_about_bounds(taken_apart(formula.tree, scope), u, scope):
            return undecided(claim, "The value inside the bounds is right. ", *doubt.words)
    targets = []
    for target in judgement.targets:
        if with_bounds_mended(taken_apart(target.formula.tree, scope), target.label, scope):
            text = "the lower bound belongs in max, and the upper bound in min"
            target = replace(target, repair=Repair(Slip.OTHER, text))
        elif scope.meaning(target.formula.tree).has(sp.Max, sp.Min):
            return undecided(claim, "Its bounds are in a form that could not be taken apart.")
        targets.append(target)
    judged_parts = {part.label: part for part in finding.parts}
    parts = tuple(judged_parts.get(u, Part(u, f, None)) for u, f in claim.printed.items())
    judgement = with_finding(replace(judgement, targets=tuple(targets)), parts=parts)
    if not (linear := [sp.Symbol(u) for u in claim.printed if u not in judged_parts]):
        return judgement
    said = _switching(linear, scope)
    if finding.verdict is Verdict.VERIFIED:
        note = say("The other controls are right.")
        return with_finding(judgement, note, ruling=UNCHECKABLE, summary=said)
    return with_finding(judgement, said)


def _within_bounds(chosen: Attempt, context: PaperContext) -> Judgement:
    """At a witness the true control is inside its bounds, or they could hide the slip."""
    scope, inside = chosen.scope, []
    assert isinstance(scope, ControlReading)
    for each in chosen.having(State.WRONG):
        true, clamped = (
            each.pair.truth,
            taken_apart(scope.claim.printed[each.pair.label].tree, scope),
        )
        gaps = [true - b if function == "max" else b - true for function, b in clamped.bounds]
        gaps = [] if with_bounds_mended(clamped, each.pair.label, scope) else gaps
        inside.append(tuple(map(Condition, (*radicands([true]), *gaps))))
    for given in dict.fromkeys([sum(inside, ()), *inside]):
        judgement = concluded(replace(chosen, scope=replace(scope, given=given)), context)
        if judgement.finding.verdict is not Verdict.UNDECIDED:
            break
    return judgement


def _switching(linear: list[sp.Symbol], scope: ControlReading) -> Step:
    named = scope.system.dynamics.with_sums_named
    words = (
        ", so no value makes it stationary. Such a control is bang-bang or singular, which is not "
        "checked. It switches with the sign of"
    )
    shown = [Equation(None, named(scope.posed.slope(u))) for u in linear]
    return say("The Hamiltonian is linear in ", *listed(linear), words, show=shown)


def _pairs(scope: ControlReading) -> Iterator[Pair]:
    problem, rows = scope.posed, {sp.Symbol(u): f for u, f in scope.claim.printed.items()}
    if fixed := [u for u in rows if u in scope.system.values]:
        raise AbsentError(f"an assumption fixes the control {fixed[0].name}")
    curved = {u: formula for u, formula in rows.items() if not problem.is_linear_in(u)}
    if not curved:
        raise AbsentError(
            f"the Hamiltonian is linear in {' and '.join(map(str, rows))}, so no value makes it "
            "stationary. Such a control is bang-bang or singular, which is not checked"
        )
    for control, formula in curved.items():
        true, *others = problem.stationary(control)
        also = [(each, say("It is one of several stationary values.")) for each in others]
        if control in problem.jointly_stationary:
            note = say("The controls are solved for together, as holds within their bounds.")
            also.append((problem.jointly_stationary[control], note))
        clamped = taken_apart(formula.tree, scope)
        mended = with_bounds_mended(clamped, control.name, scope)
        shown = (mended or clamped).around(scope.system.dynamics.with_sums_named(true))
        if mended:
            yield Pair(control.name, formula, mended.around(true), shown=shown)
            continue
        readings = tuple(taken_apart(tree, scope).inner for tree in formula.other_readings)
        inner = Formula(formula.source, clamped.inner, readings)
        also += _other_forms(scope.meaning(clamped.inner), control, true, scope)
        yield Pair(control.name, inner, true, tuple(also), shown=shown)


def _other_forms(
    printed: sp.Expr, control: sp.Symbol, true: sp.Expr, scope: ControlReading
) -> Iterator[tuple[sp.Expr, Step]]:
    if printed.has(sp.Max, sp.Min):
        low, high = ("max", sp.S.Zero), ("min", sp.S.One)
        for bounds in ((low,), (high,), (low, high), (high, low)):
            yield bounded(true, bounds), say("A bound stands inside the formula.")
    elif depends(printed, [control]):
        slope = scope.posed.slope(control)
        factor = cleaned((printed - control) / slope)
        if factor != 0 and not depends(factor, scope.system.model.costates):
            note = say("It is an equation for ", control, ", and says that H is stationary.")
            yield control + factor * slope, note


def evidence(sheet: Sheet) -> None:
    problem, scope = write_hamiltonian(sheet), sheet.scope
    assert isinstance(scope, ControlReading)
    formulas = {part.label: part.formula for part in sheet.finding.parts}

    def true(label: str) -> str:
        control, formula = sheet.symbol(label), formulas[label]
        value = sheet.expr(problem.stationary(sp.Symbol(label))[0])
        name = f"true[{control}]"
        sheet.write(
            f"{name} = {value}",
            f"slope = sp.diff(hamiltonian, {control}).xreplace({{{control}: {name}}})",
            "assert abs(value(sp.expand(slope.xreplace(witness)))) < 1e-30  # stationary there",
        )
        mended = formula and with_bounds_mended(taken_apart(formula.tree, scope), label, scope)
        for function, bound in mended.bounds if mended else ():
            name = f"sp.{function.capitalize()}({sheet.expr(bound)}, value({name}))"
        return name

    sheet.write("true = {}")
    wrong_parts(sheet, true)


KIND = Kind(
    keys=KindKeys(
        "a table by control, of the value at which the Hamiltonian is stationary, "
        "bare or inside `min` and `max`",
        Printed.BY_CONTROL,
    ),
    title="Optimal control",
    judge=judge,
    evidence=evidence,
    item="Control",
    parts="the controls",
    is_instantaneous=True,
    covers=WITHOUT_DELAY,
)
