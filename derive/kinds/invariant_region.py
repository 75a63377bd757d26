"""`invariant_region`: no solution leaves the non-negative states that satisfy it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp
from flint import fmpq

from derive.algebra.equality import cleaned
from derive.algebra.positivity import is_inhabited
from derive.algebra.sampling import Sample, samples, shrunk
from derive.engine.region import Region
from derive.engine.system import AbsentError
from derive.formulas.meaning import names
from derive.formulas.prose import Equation, Step, say
from derive.kernel.domain import Case, Condition, Statement
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import Substitution, Symbols, depends, symbols_in
from derive.kernel.statements import every
from derive.kinds.evidence.code import bracketed
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement, Proposition, best_of
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings
from derive.kinds.judging.settling import failing_sign, hypotheses, plain_proposition, settled
from derive.kinds.judging.trees import formulas_of
from derive.kinds.judging.witnesses import symbols_for, value_at
from derive.models.ode import Coordinates
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim

_TRIES = 60


def judge(claim: Claim, context: PaperContext) -> Judgement:
    if "t" in context.names_in(claim):
        raise AbsentError("regions that move with time are not checked")
    return best_of(each for scope in readings(claim, context, None) for each in _judgements(scope))


def _judgements(scope: Reading) -> Iterator[Judgement]:
    """Within the region that the equations imply, and then without it."""
    dynamics, printed = scope.system.dynamics, hypotheses(scope, scope.claim.relations)
    closed, counts = scope.domain.with_zero(dynamics.states), dynamics.implied.head_counts
    own = tuple(b for b in dynamics.implied.bounds if depends(b.expr, counts))
    bare = dynamics.stated + Region(own)
    # A bound such as N(0) is about every starting total, so no total is fixed.
    starts = any(name.endswith("_init") for f in formulas_of(scope.claim) for name in names(f.tree))
    regions = {r.conditions: r for r in [*[dynamics.region] * (not starts), bare]}.values()
    orthant = tuple(wall for wall in dynamics.walls if wall.expr in dynamics.states)
    usable = [
        r for r in regions if is_inhabited(closed.given((*printed, *r.conditions))) is not False
    ]
    if not usable:
        raise AbsentError("no state satisfies it, so it says nothing")
    for region in usable:
        walls = tuple(dict.fromkeys((*printed, *region.conditions, *orthant)))
        notes = replace(scope, notes=()).confined(region).notes * (
            not set(region.conditions) <= set(printed)
        )
        proposition = invariance(scope, walls, (*printed, *orthant))
        yield settled(
            scope,
            [proposition],
            "No rate points outward on the boundary, so no solution leaves.",
            *notes,
        )


def invariance(scope: Reading, walls: Case, claimed: Case) -> Proposition:
    ode, closed = scope.system.dynamics.ode, scope.domain.with_zero(scope.system.model.states)
    kept = {
        wall: ode.is_not_left(wall, walls) for wall in claimed if depends(wall.expr, ode.states)
    }
    goal, symbols = (
        ode.invariant(walls, every(kept.values())),
        symbols_in(e for wall in walls for e in (wall.expr, cleaned(ode.along(wall.expr)))),
    )
    inside = tuple(Condition(wall.expr, False) for wall in walls)

    def on_walls() -> Iterator[Sample]:
        for wall, statement in kept.items():
            put = Substitution(solved := ode.wall_solved(wall.expr))
            there = closed.given(Condition(cleaned(put(c.expr)), False) for c in inside)
            free = symbols_for(scope, symbols) - set(solved)

            def leaves(
                at: Evaluator,
                solved: Coordinates = solved,
                own: Statement = statement,
                free: Symbols = free,
            ) -> bool:
                return (point := _on_wall(at, free, solved)) is not None and own.fails(
                    Evaluator(point)
                )

            failing = (point for point, at in samples(there, free, _TRIES) if leaves(at))
            for position, point in enumerate(failing):
                simple = point if position else shrunk(there, point, leaves)
                yield _on_wall(Evaluator(simple), free, solved) or {}

    def obstacles() -> Iterator[Case]:
        for wall in kept:
            on, rate = (*inside, Condition(-wall.expr, False)), ode.along(wall.expr)
            yield (*on, Condition(-rate))
            yield (*on, Condition(-rate, False), Condition(-ode.along(rate)))

    def explain(at: Evaluator) -> list[Step]:
        wall = next(wall.expr for wall, statement in kept.items() if statement.fails(at))
        steps = [say("A solution leaves the region where ", Equation(wall, sp.S.Zero), ".")]
        if (rate := Condition(ode.along(wall), False)).fails(at):
            return [*steps, failing_sign(cleaned(rate.expr), rate, at)]
        return [*steps, say("Its rate there is not negative, but the first term that counts is.")]

    return plain_proposition(
        closed, (), symbols, goal, explain, obstacles=obstacles, hints=on_walls
    )


def _on_wall(at: Evaluator, free: Symbols, solved: Coordinates) -> Sample | None:
    point = {x: value_at(solved.get(x, x), at) for x in (*free, *solved)}
    rational = {x: value for x, value in point.items() if isinstance(value, fmpq)}
    return rational if len(rational) == len(point) else None


def evidence(sheet: Sheet) -> None:
    walls = []
    for each in sheet.claim.relations:
        left, right = sheet.printed(each.left), sheet.printed(each.right)
        walls += [f"{right} - ({left})"] * (each.relation in ("<", "<=", "="))
        walls += [f"{left} - ({right})"] * (each.relation in (">", ">=", "="))
    sheet.write(
        bracketed("walls = states + [", walls, "]") + "  # none is negative in the region",
        "assert all(value(wall) >= 0 for wall in walls)",
        "def rate(wall):",
        "    slope = sp.Matrix([wall]).jacobian(states).dot(f)",
        "    if wall in states and value(slope) in (0, sp.zoo, sp.nan):  # a root, or a pole",
        "        return value(slope, {**witness, wall: sp.Rational(1, 10**12)})",
        "    return value(slope) or value(sp.Matrix([slope]).jacobian(states).dot(f))",
        "rates = {wall: rate(wall) for wall in walls if value(wall) == 0}",
        'print("These are zero at the witness, and move at these rates:", rates)',
        "assert any(speed.is_negative for speed in rates.values())",
    )


KIND = Kind(
    keys=KindKeys(
        "the non-negative states that satisfy these inequalities never leave that set",
        Printed.RELATIONS,
    ),
    title="Invariant region",
    judge=judge,
    evidence=evidence,
    is_about_solutions=True,
)
