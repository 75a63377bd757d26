"""`inequality`: where states vary, it is judged in the region."""

from __future__ import annotations

from dataclasses import replace
from itertools import chain, islice, product

import sympy as sp

from derive.algebra.positivity import is_inhabited
from derive.algebra.tidying import tidy
from derive.engine.attraction.means import MeansProver
from derive.engine.narration import number
from derive.engine.system import AbsentError
from derive.formulas.prose import Step, say
from derive.formulas.tree import Comparison
from derive.kernel.digits import Rounds
from derive.kernel.domain import Case, Condition, Domain, Statement
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import depends, has_minus, radicands, symbols_in, symbols_of
from derive.kernel.real_root import RealRoot
from derive.kernel.statements import TRUE, Defined, Given, Named, every, nonnegative, some
from derive.kinds.evidence.code import bracketed
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.evidence.theorems import require_condition
from derive.kinds.exists import existence
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.digits import number_in
from derive.kinds.judging.judgement import (
    Argument,
    Judgement,
    Proposition,
    argued,
    best_of,
    together,
)
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.points import Branches, grouped, has_rival
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings_in_states
from derive.kinds.judging.settling import failing_sign, hypotheses, plain_proposition, settled
from derive.kinds.judging.witnesses import coordinates
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim

_PROVED = "Proved for all admissible values."


def judge(claim: Claim, context: PaperContext) -> Judgement:
    scopes = list(readings_in_states(claim, context, strictly=True))
    sides = (scopes[0].meaning(s.tree) for each in claim.relations for s in (each.left, each.right))
    if any(_is_odd_root(power) for side in sides for power in side.atoms(sp.Pow)):
        raise AbsentError("an odd root of what may be negative can be read in two ways")
    if _is_about_feasibility(scopes[0]):
        return best_of(map(_for_some_branch, grouped(scopes)))
    scopes = [scope for scope in scopes if not _names_an_absent_strain(scope, context)] or scopes
    seen = {scope: is_inhabited(scope.feasible.given(hypotheses(scope))) for scope in scopes}
    # A branch that may never exist would verify anything.
    usable = [s for s in scopes if seen[s]] or [s for s in scopes if seen[s] is None]
    if not usable:
        raise AbsentError("its conditions never hold, so it says nothing")
    return best_of(settled(s, [_proposition([s], s.feasible)], _PROVED) for s in usable)


def _names_an_absent_strain(scope: Reading, context: PaperContext) -> bool:
    """I >= I* is not about the point at which only another strain is present."""
    if scope.starred is None or not scope.starred.infected:
        return False
    stems = filter(None, map(scope.system.model.coordinate, context.names_in(scope.claim)))
    return any(scope.starred.coordinates.get(x) is sp.S.Zero and not at_dfe for x, at_dfe in stems)


def _is_odd_root(power: sp.Expr) -> bool:
    exponent = power.exp
    return bool(
        exponent.is_Rational and exponent.q > 1 and exponent.q % 2 and has_minus(power.base)
    )


def _is_about_feasibility(scope: Reading) -> bool:
    """That a coordinate is positive would be no news where the point is taken to be feasible."""
    states, relations = scope.system.model.states, scope.claim.relations
    gaps = (scope.meaning(each.left.tree) - scope.meaning(each.right.tree) for each in relations)
    terms = (list(scope.system.dynamics.ode.terms(gap)) for gap in gaps)
    return scope.point is not None and any(len(own) == 1 and own[0] in states for own in terms)


def _for_some_branch(group: Branches) -> Judgement:
    """Either one formula has that sign, or some point is feasible and each that is has it."""
    first, exists = existence(group)
    direct = _proposition(group, first.domain) if first.point else None

    def prove(domain: Domain, thorough: bool) -> Argument | None:
        each = (_proposition([scope], scope.feasible) for scope in group)
        parts = chain(
            (p.prove(p.domain, thorough) for p in each), map(exists.prove, [domain], [thorough])
        )
        return (direct.prove(domain, thorough) if direct else None) or together(parts)

    return settled(
        first, [replace(direct or replace(exists, statement=TRUE), prove=prove)], _PROVED
    )


def _rounded(scope: Reading) -> dict[Comparison, Rounds]:
    """The links that give a value in digits, as in R0 = 4.55 > 1."""
    found: dict[Comparison, Rounds] = {}
    for each in (each for each in scope.claim.relations if each.relation == "="):
        for side, other in ((each.left, each.right), (each.right, each.left)):
            if (digits := number_in(other.tree, scope)) is None:
                continue
            if not symbols_of(value := tidy(scope.settled(scope.meaning(side.tree)))):
                found.setdefault(each, Rounds(value, digits))
    return found


def _proposition(group: Branches, base: Domain) -> Proposition:
    when = hypotheses(group[0])
    rounded = {scope: _rounded(scope) for scope in group}
    goals = [
        hypotheses(scope, (each for each in scope.claim.relations if each not in rounded[scope]))
        for scope in group
    ]

    def statement(scope: Reading, said: Case) -> Statement:
        sides = (side.tree for each in scope.claim.relations for side in (each.left, each.right))
        real = [scope.settled(radicand) for radicand in radicands(map(scope.meaning, sides))]
        own = radicands(scope.point.coordinates.values()) if scope.point and len(group) > 1 else []
        logs = [Condition(log.args[0]) for c in said for log in sp.ordered(c.expr.atoms(sp.log))]
        exists = [Defined(c.expr) for c in said if len(group) > 1 and c.expr.has(RealRoot)]
        signs = (Named(c.expr, c) for c in said)
        return every([nonnegative([*real, *own]), *logs, *exists, *signs, *rounded[scope].values()])

    def explain(at: Evaluator) -> list[Step]:
        for each in rounded[group[0]].values():
            if each.fails(at):
                return [say("The printed digits are not those of ", number(at(each.expr)), ".")]
        failing = (failing_sign(goal.expr, goal, at) for goal in goals[0] if goal.fails(at))
        return [
            say("The inequality fails at the witness."),
            next(failing, say("It is not real there.")),
        ]

    def prove(domain: Domain, thorough: bool) -> Argument | None:
        centre = coordinates(group[0]) if group[0].starred else None
        return argued(whole, domain, MeansProver(thorough=thorough, centre=centre or {}))

    alike = all(hypotheses(scope) == when for scope in group)
    each = (
        statement(s, said) if alike else Given(hypotheses(s), statement(s, said))
        for s, said in zip(group, goals, strict=True)
    )
    # A name that the file does not know is meant where its logarithm exists.
    logged = (log.args[0] for goal in goals[0] for log in sp.ordered(goal.expr.atoms(sp.log)))
    whole, meant = some(each), [Condition(x) for x in logged if depends(x, group[0].unknown)]
    return plain_proposition(
        base.given(meant),
        when if alike else (),
        symbols_in(goal.expr for said in goals for goal in said),
        whole,
        explain,
        prove=prove,
        afresh=lambda at: has_rival(group[0], at),
        obstacles=lambda: (
            tuple(c.negated() for c in case) for case in islice(product(*goals), 16)
        ),
    )


def evidence(sheet: Sheet) -> None:
    require_condition(sheet)
    sides = [(each.left, each.relation, each.right) for each in sheet.claim.relations]
    for left, sign, right in sides:
        values = (f"sp.N(value({sheet.printed(side)}), 12)" for side in (left, right))
        sheet.write('print("Claimed:", {}, "{sign}", {})'.format(*values, sign=sign))
    scope = sheet.scope
    for side in (side for left, _, right in sides for side in (left, right)):
        if sheet.at.sign(scope.settled(scope.meaning(side.tree))) is None:
            sheet.write(f"assert not value({sheet.printed(side)}).is_real")
            return
    sheet.write(bracketed("assert not all([", sheet.relations(sheet.claim.relations), "])"))


KIND = Kind(
    keys=KindKeys("an inequality, or an array of them", Printed.RELATIONS, optional=("when", "at")),
    title="Inequality",
    judge=judge,
    evidence=evidence,
    covers=EVERY_CLASS,
)
