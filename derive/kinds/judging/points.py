"""The points that a theorem is about."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from derive.engine.point import Point
from derive.engine.system import NOT_DERIVED, AbsentError, System
from derive.kernel.domain import Domain, Statement
from derive.kernel.evaluation import Evaluator, UndefinedError, as_sympy
from derive.kernel.expressions import symbols_in
from derive.kernel.proofs import Verdict
from derive.kernel.statements import FALSE, TRUE, Defined, every, fact
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.finding import Slip
from derive.kinds.judging.judgement import Judgement
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings
from derive.kinds.judging.settling import hypotheses, plain_proposition, refuted
from derive.kinds.judging.witnesses import find_witness, symbols_for
from derive.paper.types import Claim

Branches = list[Reading]  # one reading of the claim, at each endemic branch or at the one point


def branches(claim: Claim, context: PaperContext) -> Iterator[Branches]:
    return grouped(readings(claim, context, claim.at, equilibria_only=True))


def grouped(scopes: Iterable[Reading]) -> Iterator[Branches]:
    groups: dict[tuple[object, ...], Branches] = {}
    for scope in scopes:
        own = None if scope.place == "endemic" else scope
        groups.setdefault((own, scope.disease_free, scope.convention), []).append(scope)
    for group in groups.values():
        yield [s for s in group if s.point and not s.point.eliminated] or group


def is_there(point: Point, domain: Domain) -> Statement:
    """It is real and feasible."""
    return every([*map(Defined, point.coordinates.values()), *point.feasibility(domain)])


def unsolved(scope: Reading) -> Point | None:
    """An endemic point in symbols. It stands for every one that has the same empty states."""
    point, system = scope.point, scope.system
    if point is None or scope.place != "endemic" or scope.held:
        return None
    zeros = tuple(x for x, value in point.coordinates.items() if value is sp.S.Zero)
    return system.unsolved_endemic(scope.disease_free, zeros, system.dynamics.engaged)


def has_rival(scope: Reading, at: Evaluator) -> Statement:
    """That another endemic point may exist at a witness, to which the claim could refer."""
    point = scope.point or scope.starred
    if point is None or not point.eliminated:
        return FALSE
    with suppress(*NOT_DERIVED):
        if len(scope.system.endemic(scope.disease_free)) == 1:
            return FALSE
    if (found := solved_at(scope, at)) is None:
        return TRUE
    there = (p for p in found[1] if not is_there(p, found[0].domain).fails(Evaluator({})))
    return fact(len(list(there)) > 1)


def solved_at(scope: Reading, at: Evaluator) -> tuple[System, list[Point]] | None:
    """The endemic points at given values, found afresh.

    The general formulas may be 0/0 there, or may not exist. None if this fails too.
    """
    try:
        values = {p: as_sympy(at(scope.settled(p))) for p in scope.system.dynamics.parameters}
        if scope.system.anchor() is not None or not all(v.is_Rational for v in values.values()):
            return None
        system = scope.system.at(values)
        points = system.endemic()
    except (*NOT_DERIVED, UndefinedError):
        return None
    return system, points


def nowhere(scope: Reading) -> Judgement:
    """The erratum of a theorem about a point that never exists where its condition holds."""
    when = hypotheses(scope)
    needed = (*(c for c in scope.feasible.conditions if c not in scope.domain.conditions), *when)
    exprs = [condition.expr for condition in needed]
    symbols = symbols_for(scope, exprs)
    sample = find_witness(scope, [scope.domain.given(when)], symbols, lambda _: True)
    if sample is not None:
        words = "The point is never feasible" + " where the condition holds" * bool(when)
        words = words + "." if symbols_in(exprs) else "The point is not feasible at these values."
    else:
        if not scope.claim.scenario:
            raise AbsentError("its condition never holds, so it says nothing")
        sample = find_witness(scope, [scope.feasible, scope.domain], symbols, lambda _: True)
        words = "The condition fails at these values."
    if sample is None:
        raise AbsentError("no values meet the model's assumptions")
    statement = every([*map(Defined, exprs), *needed])
    never = plain_proposition(scope.domain, (), frozenset(), statement, words)
    judgement = refuted(scope, never, sample)
    if judgement.finding.verdict is not Verdict.ERRATUM:
        return judgement
    return Judgement(replace(judgement.finding, slip=Slip.CONDITION if when else Slip.OTHER), scope)
