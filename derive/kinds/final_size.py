"""`final_size`: a relation between the start and the end of a closed epidemic.

The true relation has one root below the first number of susceptibles. So any such number is the
final size at some transmission rate, and the relation is solved for that rate instead.
"""

from __future__ import annotations

from collections.abc import Iterator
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
from derive.kinds.judging.comparing import attempt, best, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.digits import has_decimals
from derive.kinds.judging.judgement import (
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
from derive.kinds.judging.outbreaks import Outbreak, OutbreakNames
from derive.kinds.judging.witnesses import shown_value
from derive.models.model import R0_NAME
from derive.models.ode import Coordinates
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim

_HALVINGS = 200


def judge(claim: Claim, context: PaperContext) -> Judgement:
    in_digits = bool(claim.scenario) and all(printed_number(r.right.tree) for r in claim.relations)
    if not in_digits and any(
        has_decimals(s.tree) for r in claim.relations for s in (r.left, r.right)
    ):
        return undecided(claim, "Decimals are judged only alone on the right, with a scenario.")
    # A relation that is right in symbols is right at any values.
    base = context.scope(claim if in_digits else replace(claim, scenario=None))
    epidemic = closed_epidemic(base.system)
    form, domain = epidemic.theorem, base.domain.given(base.system.dynamics.natural)
    steady = zero(map(base.system.dynamics.ode.along, epidemic.totals.values()))
    grounds = together(
        [cited(form.conclusion(), [form], domain, Prover()), argued(steady, domain, Prover())]
    )
    if grounds is None:
        return undecided(claim, "The epidemic was not proved to die out.")
    outbreaks = OutbreakNames(base, epidemic, context).readings(context.initial(base.claim))
    solved = list(
        filter(None, (_at_root(o) if in_digits else _tied(o, epidemic) for o in outbreaks))
    )
    if in_digits:  # a share may be known where a number of people is not
        lefts = [link.left.tree for link in claim.relations]
        known = [
            (loose, scope)
            for loose, scope in solved
            if not symbols_in(tidy(scope.settled(scope.meaning(left))) for left in lefts)
        ]
        solved = known or solved
    if not solved and in_digits:
        missing = base.system.dynamics.parameters or [sp.Symbol(f"{form.susceptible[0]}_init")]
        raise AbsentError("".join(map(str, no_value_for(by_name(missing)))))
    if not solved:
        raise NotSolvedError("the true relation could not be solved for a parameter")
    attempts = []
    for loose, scope in solved:
        attempts.append(attempt(scope, _pairs(loose, scope), context))
        if attempts[-1].verdict is Verdict.VERIFIED:
            break
    # An erratum is shown in the reading that takes most for granted, short of a guess.
    ranks: dict[object, tuple[bool, int]] = {
        s: (bool(s.unsaid), s.rank if in_digits or s.unsaid else -s.rank) for _, s in solved
    }
    chosen = best(sorted(attempts, key=lambda each: ranks[each.scope]))
    assert isinstance(chosen.scope, Outbreak)
    if chosen.verdict is Verdict.ERRATUM and len(form.susceptible) > 1 and chosen.scope.loosely:
        said = listed(chosen.scope.loosely)
        return undecided(claim, "With several susceptible states, define ", *said, " in the claim.")
    judgement = with_finding(concluded(chosen, context), claim=claim)
    finding = judgement.finding
    if finding.verdict is Verdict.VERIFIED:
        ruling = verify(*grounds.met, *(each.met for each in chosen.matches if each.met))
        steps = tuple(proof_steps(grounds.met[0][1], base.system, through_r0=False))
        return with_finding(judgement, ruling=ruling, steps=steps)
    if not finding.witness:
        return judgement
    return _with_plain_witness(judgement, chosen.scope, finding.witness)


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


def _at_root(loose: Outbreak) -> tuple[Outbreak, Outbreak] | None:
    """With the last value to 60 digits, by bisection: the relation is convex, and has one root."""
    (state, last), *others = loose.end.items()
    exposure = tidy(substitute(loose.exposure[state], {last: loose.start[state] * last}))
    if others or symbols_of(exposure) != {last}:
        return None
    low, high = exact(0), exact(1)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_below = Evaluator({last: middle}).sign(exposure + sp.log(last)) == -1
        low, high = (middle, high) if is_below else (low, middle)
    root = {last: loose.start[state] * sp.Rational(int(high.p), int(high.q))}
    held = {name: substitute(value, root) for name, value in loose.held.items()} | root
    return loose, replace(loose, held=held, given=())


def _pairs(loose: Outbreak, scope: Outbreak) -> Iterator[Pair]:
    relations = scope.claim.relations
    for position, link in enumerate(relations, 1):
        left, label = scope.meaning(link.left.tree), str(position) * (len(relations) > 1)
        note = say("The left side is ambiguous, and right in one reading.")
        also = tuple((scope.meaning(tree), note) for tree in link.left.other_readings)
        shown = None if scope.claim.scenario else _true_side(left, loose, scope)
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
