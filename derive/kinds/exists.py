"""`exists`: no coordinate is negative and, at an endemic point, infection is present."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice, product

import sympy as sp

from derive.algebra.elimination import NotSolvedError
from derive.algebra.positivity import is_inhabited
from derive.engine.applications import extinction, persistence, positive_root
from derive.engine.bifurcation import below_threshold
from derive.engine.equilibria import emptied
from derive.engine.narration import number
from derive.engine.prover import Prover
from derive.engine.system import NOT_DERIVED, AbsentError
from derive.formulas.prose import Equation, Step, say
from derive.kernel.domain import Case, Condition, Domain, Statement
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import radicands, symbols_in
from derive.kernel.proofs import Verdict
from derive.kernel.statements import FALSE, TRUE, Defined, Impossible, Named, every, some
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.evidence.theorems import (
    condition_holds,
    endemic_points,
    require_condition,
    write_feasibility,
)
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import (
    Argument,
    Judgement,
    Proposition,
    argued,
    best_of,
    cited,
    undecided,
    with_finding,
)
from derive.kinds.judging.kind import Kind, about_point, point_is
from derive.kinds.judging.points import Branches, branches, is_there, solved_at
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.settling import hypotheses, plain_proposition, settled
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim

_MOST_CASES = 16
_NONE = "The model has no endemic equilibrium at the witness."


def judge(claim: Claim, context: PaperContext) -> Judgement:
    if claim.only and any(each.relation == "=" for each in claim.when):
        # The special case shows that it exists there. Nothing here proves that it does only there.
        enough = judge(replace(claim, only=False), context)
        if enough.finding.verdict is not Verdict.VERIFIED:
            return with_finding(enough, claim=claim)
        if _has_none(context.scope(claim)):
            return undecided(claim, "It exists where the condition holds. The converse is open.")
    scope = context.scope(claim)
    if claim.at == "endemic" and _has_none(scope):
        never = plain_proposition(scope.domain, hypotheses(scope), frozenset(), FALSE, _NONE)
        return settled(scope, [replace(never, afresh=partial(_afresh, scope, FALSE))], "")
    return best_of(map(_judge, branches(claim, context)))


def _has_none(scope: Reading) -> bool:
    try:
        return not scope.system.endemic()
    except NotSolvedError:
        return False


def _judge(group: Branches) -> Judgement:
    first, proposition = existence(group)
    if first.point is None and first.claim.only:
        return undecided(first.claim, "The endemic points could not be solved for.")
    converse = [_necessary(scope, hypotheses(scope)) for scope in group if first.claim.only]
    return settled(first, [proposition, *converse], "Proved for all admissible values.")


def existence(group: Branches) -> tuple[Reading, Proposition]:
    """That some branch is feasible where the claim's condition holds."""
    first = group[0]
    if first.point and first.point.eliminated:
        first = replace(first, place=None, point=None)
    if is_inhabited(first.domain.given(when := hypotheses(first))) is False:
        raise AbsentError("its condition never holds, so it says nothing")
    return first, _sufficient(group, when) if first.point else _unsolved(first)


def _afresh(scope: Reading, otherwise: Statement, at: Evaluator) -> Statement:
    if scope.claim.at != "endemic" or (found := solved_at(scope, at)) is None:
        return otherwise
    return some(is_there(point, found[0].domain) for point in found[1])


def _persists(scope: Reading, domain: Domain, thorough: bool) -> Argument | None:
    system, dynamics = scope.system, scope.system.dynamics
    if scope.claim.at != "endemic":
        return None
    with suppress(*NOT_DERIVED):
        prover = Prover(system, system.disease_free[0], thorough)
        root = scope.point and positive_root(system, scope.point, domain)
        theorems = chain([root] if root else [], [] if scope.claim.strains else persistence(system))
        return cited(dynamics.ode.has_endemic(dynamics.infected), theorems, domain, prover)
    return None


def _unsolved(scope: Reading) -> Proposition:
    system, r0 = scope.system, scope.system.r0()
    point, below = system.disease_free[0], Condition(1 - r0)

    def afresh(at: Evaluator) -> Statement:
        def dies_out() -> bool:
            return bool(
                Prover(system, point).citing(extinction(system, point), scope.domain.given([below]))
            )

        return FALSE if system.remembered("dies out", dies_out) else _afresh(scope, TRUE, at)

    words = "At the witness R0 is below 1, and there is no endemic point."
    symbols, prove = system.dynamics.parameters, partial(_persists, scope)
    return plain_proposition(
        scope.domain, hypotheses(scope), symbols, below.negated(), words, prove=prove, afresh=afresh
    )


def _goals(scope: Reading) -> list[tuple[sp.Expr, Condition]]:
    assert scope.point is not None
    own = {value: scope.with_stars(state) for state, value in scope.point.coordinates.items()}
    return [(own.get(goal.expr, goal.expr), goal) for goal in scope.point.feasibility(scope.domain)]


def _sufficient(group: Branches, when: Case) -> Proposition:
    first, goals = group[0], list(map(_goals, group))
    points = [scope.point for scope in group if scope.point]
    # At a pole the general formulas fail, though the point may not: so only solving afresh refutes.
    signs = some(
        every(
            [
                *(Condition(r, False) for r in radicands(p.coordinates.values())),
                *(g for _, g in own),
            ]
        )
        for p, own in zip(points, goals, strict=True)
    )

    def prove(domain: Domain, thorough: bool) -> Argument | None:
        prover = Prover(thorough=thorough)
        if len(group) > 1 and (found := _persists(first, domain, thorough)):
            return found
        plain = say(
            "Any coordinate not named is plainly not negative, or an inflow over a positive rate."
        )
        defined = [every(map(Defined, point.coordinates.values())) for point in points]
        each = (
            every([*(Named(*goal) for goal in own), d])
            for own, d in zip(goals, defined, strict=True)
        )
        if found := argued(some(each), domain, prover, plain):
            return found
        failures = list(islice(product(*goals), _MOST_CASES + 1))
        if len(group) > 1 and len(failures) <= _MOST_CASES:
            cases = (Impossible(tuple(goal.negated() for _, goal in own)) for own in failures)
            words = say("The hypotheses do not allow every endemic point to be infeasible.")
            return argued(every([*defined, *cases]), domain, prover, words)
        return _persists(first, domain, thorough) if len(group) == 1 else None

    def explain(at: Evaluator) -> list[Step]:
        for name, goal in (each for each in goals[0] if each[1].fails(at)):
            value = Equation(name, number(at(goal.expr)))
            return [say("At the witness the point does not exist: ", value, ".")]
        return [say("At the witness the point is not real.")]

    return Proposition(
        first.domain,
        when,
        symbols_in(goal.expr for own in goals for _, goal in own),
        some(is_there(point, first.domain) for point in points),
        prove,
        explain,
        lambda: [(goal.negated(),) for _, goal in goals[0]],
        afresh=partial(_afresh, first, signs),
    )


def _necessary(scope: Reading, when: Case) -> Proposition:
    return plain_proposition(
        scope.feasible,
        (),
        symbols_in(c.expr for c in (*when, *scope.feasible.conditions)),
        Named("Conversely, the signs of the coordinates imply the condition.", every(when)),
        "At the witness the point exists, though the condition fails.",
        obstacles=lambda: [(condition.negated(),) for condition in when],
        hints=lambda: below_threshold(scope.system, scope.disease_free),
    )


def evidence(sheet: Sheet) -> None:
    holds = condition_holds(sheet)
    require_condition(sheet, holds)
    if sheet.point:
        write_feasibility(sheet)
        sheet.write("assert not feasible" if holds else "assert feasible")
    if holds and sheet.claim.at == "endemic" and len(endemic_points(sheet)) != 1:
        infected = " + ".join(map(sheet.symbol, sheet.scope.system.dynamics.infected))
        absent = "".join(f", {sheet.symbol(x)}" for x in emptied(sheet.scope.system.dynamics))
        sheet.write(
            f"for endemic in sp.solve([*f.xreplace(witness){absent}], states, dict=True):",
            '    print("An equilibrium:", {x: sp.N(c, 12) for x, c in endemic.items()})',
            "    feasible = all(value(c).is_nonnegative for c in endemic.values())",
            f"    assert not feasible or value(({infected}).xreplace(endemic)) == 0",
        )


KIND = Kind(
    keys=KindKeys(
        'no coordinate is negative and, at `"endemic"`, infection is present; '
        "with `only = true`, the point exists only when the condition holds",
        Printed.NOTHING,
        required=("at",),
        optional=("when", "only"),
    ),
    title=about_point("Existence"),
    judge=judge,
    evidence=evidence,
    assertion=point_is("exists"),
    is_about_solutions=True,
    covers=EVERY_CLASS,
)
