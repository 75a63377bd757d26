"""A model as a claim's assumptions narrow it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from derive.engine.next_generation import raised, root_order
from derive.engine.point import is_never_feasible
from derive.engine.strains import with_only
from derive.engine.system import AbsentError, System
from derive.formulas.meaning import names
from derive.kernel.expressions import symbols_in, symbols_of
from derive.kinds.judging.reading import Reading
from derive.models.model import R0_NAME, Assumptions, ModelSpec, Relation
from derive.paper.types import Claim


def special_case(claim: Claim, system: System, model: ModelSpec) -> System:
    """An equality among parameters makes one whose equilibria are solved anew."""
    own = claim.assumptions.relations
    later = [each for each in (*model.assumptions.relations, *own) if model.needs_results(each)]
    plain = tuple(each for each in own if each not in later)
    system = system.assuming(replace(claim.assumptions, relations=plain))
    system = system.assuming(Assumptions(relations=tuple(_equalities(claim, system))))
    system = with_only(system, claim.strains) if claim.strains else system
    return system.assuming(Assumptions(relations=tuple(_meant(r, claim, system) for r in later)))


def untied(claim: Claim, model: ModelSpec) -> System:
    """As `special_case`, without the equalities among parameters."""

    def loosened(assumptions: Assumptions) -> Assumptions:
        kept = (
            each
            for each in assumptions.relations
            if each[1] != "=" or not symbols_in(each[::2]).isdisjoint(model.states)
        )
        return replace(assumptions, relations=tuple(kept))

    model = replace(model, assumptions=loosened(model.assumptions))
    claim = replace(claim, when=(), assumptions=loosened(claim.assumptions))
    return special_case(claim, System.of(model), model)


def _equalities(claim: Claim, system: System) -> Iterator[Relation]:
    bare = Reading(claim, system)
    for each in () if claim.only else claim.when:
        left, right = each.left.tree, each.right.tree
        if each.relation == "=" and R0_NAME not in names(left) | names(right):
            found = bare.meaning(left), "=", bare.meaning(right)
            if symbols_in(found[::2]) <= system.dynamics.parameters:
                yield found


def _meant(relation: Relation, claim: Claim, system: System) -> Relation:
    """With R0 and the coordinates written out."""
    left, sign, right = relation
    scope, starred = Reading(claim, system), None
    stems = filter(None, (system.model.coordinate(x.name) for x in symbols_of(left - right)))
    if not all(is_disease_free for _, is_disease_free in stems):
        points = system.disease_free[:1] if claim.at == "dfe" else system.endemic()
        possible = [point for point in points if not is_never_feasible(point, system.domain)]
        if len(possible) != 1:
            raise AbsentError("an assumption names a coordinate, and it is unclear of which point")
        starred = possible[0]

    def side(expr: sp.Expr, other: sp.Expr) -> sp.Expr:
        value = replace(scope, starred=starred).named(expr)
        is_threshold = expr == sp.Symbol(R0_NAME) and other == 1
        return raised(value, sp.Integer(root_order(value))) if is_threshold else value

    return side(left, right), sign, side(right, left)
