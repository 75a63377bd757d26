"""`adjoint`: each costate falls at the rate at which the Hamiltonian rises with its state."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import sympy as sp

from derive.algebra.equality import is_zero
from derive.algebra.tidying import tidy
from derive.formulas.plain import plain
from derive.formulas.prose import Equation, Step, listed, say
from derive.kernel.expressions import Substitution, depends, derivative, size
from derive.kernel.proofs import Verdict
from derive.kinds.evidence.costates import write_hamiltonian
from derive.kinds.evidence.formulas import wrong_parts
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.costates import ControlReading, judged
from derive.kinds.judging.finding import Repair, Slip
from derive.kinds.judging.judgement import Judgement, Target, uncheckable, with_finding
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.models.ode import TIME
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim

_LONGEST_NAMED = 60
_MOST_SUMS = 3


def judge(claim: Claim, context: PaperContext) -> Judgement:
    judgement = judged(claim, context, _pairs, variants=_with_steady_sums)
    scope = judgement.scope
    if judgement.finding.verdict is not Verdict.ERRATUM or not isinstance(scope, ControlReading):
        return judgement
    if doubt := _unsaid(scope, judgement.targets):
        return uncheckable(claim, *doubt.words)
    held = {t.label: sums for t in judgement.targets if (sums := _held_constant(t, scope))}
    targets = tuple(
        replace(t, repair=_repair(t, held[t.label], scope)) if t.label in held else t
        for t in judgement.targets
    )
    totals = dict.fromkeys(total for sums in held.values() for total in sums)
    notes = (note for total in totals for note in _usual_slip(total, scope))
    return with_finding(replace(judgement, targets=targets), *notes)


def _pairs(scope: ControlReading) -> Iterator[Pair]:
    for label, formula in scope.claim.printed.items():
        true = scope.posed.adjoint(sp.Symbol(label))
        shown = scope.system.dynamics.with_sums_named(scope.settled(true))
        yield Pair(label, formula, true, shown=shown)


def _choices(sums: list[sp.Expr]) -> list[tuple[sp.Expr, ...]]:
    """Of one or more among the first few, the smallest first."""
    few = sums[:_MOST_SUMS]
    return [chosen for k in range(len(few)) for chosen in combinations(few, k + 1)]


def _with_steady_sums(scope: ControlReading) -> Iterator[ControlReading]:
    steady = [total for total in scope.posed.sums if _never_changes(total, scope)]
    for sums in sorted(_choices(steady), key=len, reverse=True):
        said = listed([scope.system.dynamics.with_sums_named(each) for each in sums])
        note = say(*said, " never changes, so it may be held constant, as it is here.")
        yield scope.posing(replace(scope.posed, constant=sums), note)


def _never_changes(total: sp.Expr, scope: ControlReading) -> bool:
    dynamics = scope.system.dynamics
    return is_zero(scope.settled(dynamics.ode.along(total))) or any(
        not depends(level + side * total, dynamics.states)
        for level in dynamics.region.equalities
        for side in (1, -1)
    )


def _gap(target: Target, scope: ControlReading) -> sp.Expr:
    return target.truths[0] - scope.settled(scope.meaning(target.formula.tree))


def _held_constant(target: Target, scope: ControlReading) -> tuple[sp.Expr, ...]:
    """The sums, such as N, without whose derivatives the printed row would be right."""
    problem, printed = scope.posed, scope.settled(scope.meaning(target.formula.tree))
    for sums in _choices([total for total in problem.sums if total not in problem.constant]):
        slipped = replace(problem, constant=(*problem.constant, *sums))
        if is_zero(scope.settled(slipped.adjoint(sp.Symbol(target.label))) - printed):
            return sums
    return ()


def _repair(target: Target, sums: tuple[sp.Expr, ...], scope: ControlReading) -> Repair:
    named, lost = scope.system.dynamics.with_sums_named, tidy(_gap(target, scope))
    text = " and ".join(plain(named(total)) for total in sums)
    text += f" is held constant, though it holds {target.label}"
    text += f": add {plain(named(lost))}" * (size(named(lost)) <= _LONGEST_NAMED)
    return Repair(Slip.MISSING_TERM, text)


def _usual_slip(total: sp.Expr, scope: ControlReading) -> Iterator[Step]:
    dynamics = scope.system.dynamics
    name, rate = dynamics.with_sums_named(total), tidy(dynamics.ode.along(total))
    said = total if name == total else Equation(name, total)
    yield say("The usual slip: ", said, " is held constant, though it changes with its states.")
    slopes = {tidy(derivative(rate, x)) for x in total.args}
    outside = {*dynamics.states, *scope.posed.controls} - set(total.args)
    if len(slopes) == 1 and not depends(rate, outside):
        yield say("No control moves ", name, ", so that changes the costates but not the controls.")


def _unsaid(scope: ControlReading, wrong: tuple[Target, ...]) -> Step | None:
    """The rows are right in a problem that the file may have meant, and does not state."""
    model, gaps = scope.system.model, [_gap(target, scope) for target in wrong]
    costate = dict(zip(map(str, model.states), model.costates, strict=True))
    rates = {tidy(-gap / costate[target.label]) for gap, target in zip(gaps, wrong, strict=True)}
    unknown = {name for target in wrong for name in scope.unknown_names(target.formula.tree)}
    if len(wrong) == len(scope.claim.printed) and [str(rate) for rate in rates] == [*unknown]:
        words = ", which the file's cost is not: give it the factor "
        (rate,) = rates
        factor = sp.exp(-rate * TIME)
        return say("It is right if the cost is discounted at the rate ", rate, words, factor, ".")
    name, total, problem = sp.Symbol("N"), sp.Add(*model.states), scope.posed
    if name not in model.parameters:
        return None
    meant, put = (
        replace(problem, totals={**problem.totals, name: total}),
        Substitution({name: total}),
    )
    printed = {sp.Symbol(x): put(scope.meaning(f.tree)) for x, f in scope.claim.printed.items()}
    if all(is_zero(scope.settled(meant.adjoint(x) - row)) for x, row in printed.items()):
        return say("It is right if ", Equation(name, total), ". If the paper says so, define it.")
    return None


def evidence(sheet: Sheet) -> None:
    problem = write_hamiltonian(sheet)

    def true(label: str) -> str:
        state = sp.Symbol(label)
        code = f"-sp.diff(hamiltonian, {sheet.symbol(state)})"
        if problem.constant:  # sums that never change, which the paper holds constant
            return sheet.expr(problem.adjoint(state))
        own = problem.costates[problem.model.states.index(state)]
        return code + f" + {sheet.expr(problem.discount * own)}" * bool(problem.discount != 0)

    wrong_parts(sheet, true)


KIND = Kind(
    keys=KindKeys("a table by state, of the time derivative of its costate", Printed.BY_STATE),
    title="Adjoint equations",
    judge=judge,
    evidence=evidence,
    item="Costate of",
    parts="the states",
    is_instantaneous=True,
)
