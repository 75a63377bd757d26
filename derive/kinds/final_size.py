"""`final_size`: a relation between the start and the end of a closed epidemic.

The true relation has one root below the first number of susceptibles. So any such number is the
final size at some transmission rate, and the relation is solved for that rate instead.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from derive.algebra.elimination import NotSolvedError
from derive.algebra.equality import cleaned
from derive.algebra.tidying import tidy
from derive.engine.closed_epidemic import ClosedEpidemic, closed_epidemic
from derive.engine.prover import Prover
from derive.engine.system import AbsentError
from derive.engine.threshold_form import naming, proof_steps
from derive.formulas.numbers import printed_number
from derive.formulas.plain import plain
from derive.formulas.prose import Equation, listed, say
from derive.kernel.domain import Condition
from derive.kernel.evaluation import Evaluator, exact
from derive.kernel.expressions import (
    Substitution,
    by_name,
    coefficients_in,
    depends,
    size,
    substitute,
    symbols_in,
    symbols_of,
)
from derive.kernel.matrices import entries
from derive.kernel.proofs import Verdict, verify
from derive.kernel.statements import zero
from derive.kinds.evidence.formulas import contrast
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import Attempt, attempt, best, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.digits import has_decimals
from derive.kinds.judging.finding import Repair, Slip
from derive.kinds.judging.judgement import (
    Argument,
    Judgement,
    argued,
    cited,
    no_value_for,
    together,
    undecided,
    with_finding,
)
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.outbreak_values import at_root, by_true_relation, is_far_off
from derive.kinds.judging.outbreaks import Outbreak, OutbreakNames
from derive.kinds.judging.witnesses import shown_value
from derive.models.model import R0_NAME
from derive.models.ode import Coordinates
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim

_NO_DECIMALS = "Decimals are judged only alone on the right, with a scenario."


def judge(claim: Claim, context: PaperContext) -> Judgement:
    sides = (side.tree for link in claim.relations for side in (link.left, link.right))
    is_exact = not any(map(has_decimals, sides))
    if not claim.scenario:
        return _in_symbols(claim, context) if is_exact else undecided(claim, _NO_DECIMALS)
    if is_exact and not _is_in_digits(claim):
        # A relation that is right in symbols is right at any values.
        with suppress(NotSolvedError):
            general = _in_symbols(replace(claim, scenario=None), context)
            if general.finding.verdict is Verdict.VERIFIED:
                return with_finding(general, claim=claim)
    return _at_values(claim, is_exact, context)


def _is_in_digits(claim: Claim) -> bool:
    return bool(claim.scenario) and all(printed_number(r.right.tree) for r in claim.relations)


def _outbreaks(claim: Claim, context: PaperContext) -> tuple[Argument, list[Outbreak]]:
    """The proof that the epidemic ends as the true relation says, and the claim's readings."""
    base = context.scope(claim)
    epidemic = closed_epidemic(base.system)
    form, domain = epidemic.theorem, base.domain.given(base.system.dynamics.natural)
    steady = zero(map(base.system.dynamics.ode.along, epidemic.totals.values()))
    grounds = together(
        [cited(form.conclusion(), [form], domain, Prover()), argued(steady, domain, Prover())]
    )
    if grounds is None:
        raise NotSolvedError("the epidemic was not proved to die out")
    return grounds, list(OutbreakNames(base, epidemic, context).readings(context.initial(claim)))


def _in_symbols(claim: Claim, context: PaperContext) -> Judgement:
    grounds, outbreaks = _outbreaks(claim, context)
    epidemic = closed_epidemic(outbreaks[0].system)
    if not (solved := list(filter(None, (_tied(each, epidemic) for each in outbreaks)))):
        raise NotSolvedError("the true relation could not be solved for a parameter")
    return _concluded(_best(solved, context), grounds, context)


def _at_values(claim: Claim, is_exact: bool, context: PaperContext) -> Judgement:
    (grounds, outbreaks), in_digits = _outbreaks(claim, context), _is_in_digits(claim)
    if identities := list(filter(None, map(by_true_relation, outbreaks))):
        return _concluded(best(identities), grounds, context)
    if not (is_exact or in_digits):
        return undecided(claim, "It is not exact at the scenario's values, but may be rounded.")
    solved = list(filter(None, map(at_root, outbreaks)))
    if not in_digits and not (solved and all(is_far_off(scope) for _, scope in solved)):
        words = "It was not proved in symbols, nor at the scenario's values. "
        near = "There it is nearly right, so a number in it may be rounded."
        return undecided(claim, words + (near if solved else "They do not fix one final size."))
    if not solved:
        first = sp.Symbol(f"{next(iter(outbreaks[0].end))}_init")
        missing = outbreaks[0].system.dynamics.parameters or [first]
        raise AbsentError("".join(map(str, no_value_for(by_name(missing)))))
    # A share may be known where a number of people is not.
    lefts = [link.left.tree for link in claim.relations]
    known = [
        (loose, scope)
        for loose, scope in solved
        if not symbols_in(tidy(scope.settled(scope.meaning(left))) for left in lefts)
    ]
    judgement = _concluded(_best(known or solved, context), grounds, context)
    if in_digits:
        return judgement
    # A search for a repair would aim at the root's 60 digits, and not at the true relation.
    true = {p.label: plain(p.derived) for p in judgement.finding.parts if p.derived is not None}
    repairs = {label: Repair(Slip.OTHER, f"it should be {side}") for label, side in true.items()}
    targets = tuple(replace(t, repair=repairs.get(t.label)) for t in judgement.targets)
    return replace(judgement, targets=targets)


def _best(solved: list[tuple[Outbreak, Outbreak]], context: PaperContext) -> Attempt:
    attempts = []
    for loose, scope in solved:
        attempts.append(attempt(scope, _pairs(loose, scope), context))
        if attempts[-1].verdict is Verdict.VERIFIED:
            break
    # An erratum is shown in the reading that takes most for granted, short of a guess.
    ranks: dict[object, tuple[bool, int]] = {
        s: (bool(s.unsaid), s.rank if s.claim.scenario or s.unsaid else -s.rank) for _, s in solved
    }
    return best(sorted(attempts, key=lambda each: ranks[each.scope]))


def _concluded(chosen: Attempt, grounds: Argument, context: PaperContext) -> Judgement:
    scope = chosen.scope
    assert isinstance(scope, Outbreak)
    if chosen.verdict is Verdict.ERRATUM and len(scope.end) > 1 and scope.loosely:
        words = ("With several susceptible states, define ", *listed(scope.loosely))
        return undecided(scope.claim, *words, " in the claim.")
    judgement = concluded(chosen, context)
    finding = judgement.finding
    if finding.verdict is Verdict.VERIFIED:
        ruling = verify(*grounds.met, *(each.met for each in chosen.matches if each.met))
        steps = tuple(proof_steps(grounds.met[0][1], scope.system, through_r0=False))
        return with_finding(judgement, ruling=ruling, steps=steps)
    if not finding.witness:
        return judgement
    return _with_plain_witness(judgement, scope, finding.witness)


def _with_plain_witness(judgement: Judgement, scope: Outbreak, witness: Coordinates) -> Judgement:
    """Without the values that follow from the rest. A tied parameter is irrational."""
    at = Evaluator({name: exact(value) for name, value in witness.items()})
    tied = by_name(p for p in scope.system.dynamics.parameters if p not in witness)
    said = listed([Equation(p, shown_value(scope.settled(p), at)) for p in tied])
    notes = [say("The witness is the true final size at ", *said, ".")] * bool(said)
    given = {*scope.system.values, *scope.firsts} if scope.claim.scenario else {*witness}
    kept = given - {*scope.system.model.states} | (set(witness) - set(scope.held))
    return with_finding(judgement, *notes, witness={n: v for n, v in witness.items() if n in kept})


def _tied(loose: Outbreak, epidemic: ClosedEpidemic) -> tuple[Outbreak, Outbreak] | None:
    """With a parameter for each susceptible state at the value that makes its last value true."""
    tied: dict[sp.Symbol, sp.Expr] = {}
    transmitting = symbols_in(entries(epidemic.theorem.B))
    for state, exposure in loose.exposure.items():
        gap = substitute(exposure - sp.log(loose.start[state] / loose.end[state]), tied)
        free = by_name(symbols_of(gap) & loose.system.dynamics.parameters)
        lines = {p: line for p in free if (line := coefficients_in(gap, p)) and len(line) == 2}
        if not lines:
            return None
        name = min(lines, key=lambda p: (p not in transmitting, size(lines[p][1])))
        value = {name: -lines[name][1] / lines[name][0]}
        tied = {p: substitute(old, value) for p, old in tied.items()} | value
    held = {name: substitute(value, tied) for name, value in loose.held.items()} | tied
    given = (*loose.given, *map(Condition, tied.values()), *loose.system.dynamics.natural)
    return loose, replace(loose, held=held, given=given)


def _pairs(loose: Outbreak, scope: Outbreak) -> Iterator[Pair]:
    relations = scope.claim.relations
    for position, link in enumerate(relations, 1):
        left, label = scope.meaning(link.left.tree), str(position) * (len(relations) > 1)
        note = say("The left side is ambiguous, and right in one reading.")
        also = tuple((scope.meaning(tree), note) for tree in link.left.other_readings)
        shown = None if _is_in_digits(scope.claim) else _true_side(left, loose, scope)
        yield Pair(label, link.right, left, also, shown=shown)


def _true_side(left: sp.Expr, loose: Outbreak, scope: Outbreak) -> sp.Expr:
    """What the left side equals, by the true relation and in the author's names."""
    side, lasts = loose.settled(left), list(loose.end.values())
    if not depends(side, lasts):
        return tidy(scope.settled(left))
    logs = {
        each: sp.expand_log(sp.log(tidy(each.args[0])), force=True) for each in side.atoms(sp.log)
    }
    side = side.xreplace(logs)
    firsts = {x: sp.expand_log(sp.log(tidy(loose.start[x])), force=True) for x in loose.end}
    # With few first cases, S_0 is the whole population, and authors write N for it.
    whole = Substitution({loose.settled(n): n for n in loose.loosely if loose.settled(n).is_Symbol})
    exposure = {x: whole(value) for x, value in loose.exposure.items()}
    if side.has(*map(sp.log, lasts)):
        side = side.xreplace({sp.log(s): firsts[x] - exposure[x] for x, s in loose.end.items()})
    else:
        ends = {s: loose.start[x] * sp.exp(-exposure[x]) for x, s in loose.end.items()}
        side = substitute(side, ends)
    for name in sorted(loose.loosely, key=str):
        meaning = whole(loose.settled(name))
        line = coefficients_in(meaning, lasts[0])
        if name.name == R0_NAME:
            puts = naming(name, meaning, loose.system.dynamics.parameters)
            side = min((cleaned(put(side)) for put in puts), key=size, default=side)
        elif line and len(line) == 2:
            side = Substitution({lasts[0]: (name - line[1]) / line[0]})(side)
    return cleaned(side)


def evidence(sheet: Sheet) -> None:
    scope = sheet.scope
    assert isinstance(scope, Outbreak)
    sheet.table("start", scope.start)
    sheet.write(
        "# The outbreak ends with nobody infected, where each of these first integrals has the",
        "# value that it started with. The witness gives the states their last values.",
    )
    for integral in closed_epidemic(scope.system).integrals:
        sheet.write(
            f"integral = {sheet.expr(integral)}",
            "rate = sp.Matrix([integral]).jacobian(states).dot(f)",
            "assert value(rate.xreplace({x: sp.S(k + 1) for k, x in enumerate(states)})) == 0",
            "assert abs(value(integral - integral.xreplace(start))) < 1e-30",
        )
    links = zip(sheet.finding.parts, sheet.claim.relations, strict=True)
    contrast(
        sheet, [(p.label or "right", r.right, sheet.printed(r.left)) for p, r in links if p.wrong]
    )


KIND = Kind(
    keys=KindKeys("an equation for the end of a closed epidemic, or several", Printed.EQUALITIES),
    title="Final size",
    judge=judge,
    evidence=evidence,
    parts='of several, `"1"`…',
    is_about_solutions=True,
)
