"""The ways in which a claim may be read. It is an erratum only if it fails in all of them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from derive.algebra.elimination import NotSolvedError
from derive.algebra.equality import is_zero
from derive.engine.point import Point, is_never_feasible
from derive.engine.system import NOT_DERIVED, AbsentError, System
from derive.formulas.prose import Equation, say
from derive.formulas.tree import Formula
from derive.kernel.expressions import Substitution, depends, size, symbols_in
from derive.kinds.judging.context import Free, PaperContext
from derive.kinds.judging.continuum import members
from derive.kinds.judging.conventions import conventions, is_by_side
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.trees import formulas_of
from derive.models.model import R0_NAME
from derive.paper.types import Claim

_LONGEST_TRIED_FIRST = 600


def readings(
    claim: Claim,
    context: PaperContext,
    at: str | Mapping[sp.Symbol, Formula] | None,
    *,
    free: Free = None,
    equilibria_only: bool = False,
    uses_r0: bool | None = None,
) -> Iterator[Reading]:
    """`free` is a parameter whose value in the scenario is put in only at the end.

    Unless `uses_r0` says otherwise, the conventions for R0 are tried if the claim names it.
    """
    bases = context.scopes(claim, free)
    for scope in (each for base in bases for each in _placed(base, context, at, equilibria_only)):
        if R0_NAME in context.names_in(claim) if uses_r0 is None else uses_r0:
            is_sided = not claim.printed and is_by_side(claim)
            yield from conventions(scope, context, by_side=is_sided)
        else:
            yield scope


def readings_in_states(claim: Claim, context: PaperContext, *, strictly: bool) -> Iterator[Reading]:
    """Where states may vary, they keep to the region. `strictly`: also to that which is implied."""
    for scope in readings(claim, context, claim.at):
        dynamics = scope.system.dynamics
        if scope.point and context.has_moving_states(claim, scope.system):
            yield from _without_infection(scope, context)
            scope = replace(scope, place=None, point=None, starred=scope.point)
        said = (scope.meaning(formula.tree) for formula in formulas_of(claim))
        if scope.point or (claim.relations and not depends(sp.Tuple(*said), dynamics.states)):
            yield scope
        else:
            yield scope.confined(dynamics.region if strictly else dynamics.stated)
            if not strictly and dynamics.implied.equalities:
                yield scope.confined(dynamics.region)


def _without_infection(scope: Reading, context: PaperContext) -> Iterator[Reading]:
    """An equation for rates may be about the point itself, or about states with nobody infected."""
    claim, dynamics = scope.claim, scope.system.dynamics
    if any(each.relation != "=" for each in claim.relations):
        return
    bare, used = (
        symbols_in(scope.named(sp.Symbol(name)) for name in found)
        for found in (context.bare_names_in(claim), context.names_in(claim))
    )
    if bare.isdisjoint(dynamics.states):
        yield scope
    elif scope.place == "dfe" and used.isdisjoint(dynamics.infected):
        held = {**scope.held, **dict.fromkeys(dynamics.infected, sp.S.Zero)}
        note = say("The infected states are taken to be zero.")
        yield scope.noting(note, place=None, point=None, starred=scope.point, held=held)


def _placed(
    base: Reading,
    context: PaperContext,
    at: str | Mapping[sp.Symbol, Formula] | None,
    equilibria_only: bool,
) -> Iterator[Reading]:
    if at == "dfe":
        for scope in _disease_free(base, context):
            point = _supposed(scope, "dfe", scope.disease_free)
            yield replace(scope, place="dfe", point=point, disease_free=point)
    elif at == "endemic":
        yield from _endemic(base, context)
    elif isinstance(at, Mapping):
        yield from _tabled(base, context, at, equilibria_only)
    else:
        used = [base.system.model.coordinate(name) for name in context.names_in(base.claim)]
        if any(found and not found[1] for found in used):
            yield from _starred(base, context)
        else:
            yield from _anchors(base, context)


def _starred(base: Reading, context: PaperContext) -> Iterator[Reading]:
    """With no point named, S* is the endemic coordinate, or any value, or the disease-free one."""
    if not base.claim.relations:
        yield base
        return
    with suppress(AbsentError):
        for scope in _endemic(base, context):
            yield replace(scope, place=None, point=None, starred=scope.point)
    for scope in _disease_free(base, context):
        note = say("A starred state is read as the disease-free coordinate.")
        yield replace(scope, starred=scope.disease_free, notes=(*scope.notes, note))


def _anchors(base: Reading, context: PaperContext) -> Iterator[Reading]:
    """One reading for each disease-free point, if the claim depends on which is meant."""
    used = context.names_in(base.claim)
    if R0_NAME in used or any(base.system.model.coordinate(name) for name in used):
        with suppress(AbsentError, NotSolvedError):
            yield from list(_disease_free(base, context))
            return
    yield base


def _disease_free(base: Reading, context: PaperContext) -> Iterator[Reading]:
    points = base.system.disease_free
    isolated = len(points) > 1 and not any(point.free for point in points)
    epidemic = bool(base.system.dynamics.infected)
    points = _possible(points, base.system) if isolated and epidemic else points
    for point in _meant(points, base, context) if isolated else points:
        scope = replace(base, disease_free=point)
        if point is not points[0] and isolated and epidemic:
            shown = Equation(sp.Tuple(*point.coordinates), sp.Tuple(*point.coordinates.values()))
            note = say("The model has several disease-free points. This is at", show=[shown])
            scope = replace(scope, notes=(note,))
        yield from members(scope, context) if point.free else [scope]


def _meant(points: list[Point], base: Reading, context: PaperContext) -> list[Point]:
    """A formula may fit any of them. R0 and theorems are about the paper's own, or a living one."""
    claim, system = base.claim, base.system
    own = [point for point in points if context.prints(point, claim.model, system.values)]
    living = [point for point in points if _can_be_infected(point, system)]
    if claim.kind == "r0":
        return living or points
    if claim.printed or not system.dynamics.infected:
        return own + [point for point in points if point not in own]
    peopled = [point for point in points if not point.is_empty]
    return [p for p in own if p in living] or [p for p in own if p in peopled] or living or peopled


def _can_be_infected(point: Point, system: System) -> bool:
    try:
        return system.r0(point) is not sp.S.Zero
    except NOT_DERIVED:
        return False


def _endemic(base: Reading, context: PaperContext) -> Iterator[Reading]:
    system = base.system
    anchored = system.anchor() is not None
    for scope in _disease_free(base, context) if anchored else _anchors(base, context):
        try:
            points = system.endemic(scope.disease_free)
        except NotSolvedError:
            if (unsolved := system.unsolved_endemic(scope.disease_free)) is None:
                raise
            points = [unsolved]
        if not points:
            raise AbsentError("the model has no endemic equilibrium")
        points = _possible(points, system) if len(points) > 1 else points
        if not all(point.is_rational_branch for point in points) and system.dynamics.parameters:
            unsolved = system.unsolved_endemic(scope.disease_free)
            long = sum(map(size, points[0].coordinates.values())) > _LONGEST_TRIED_FIRST
            points = [*filter(None, [unsolved, *points] if long else [*points, unsolved])]
        for point in points:
            yield replace(scope, place="endemic", point=_supposed(scope, "endemic", point))


def _possible(points: list[Point], system: System) -> list[Point]:
    """A root that is always negative is not what a paper means, if another root may be."""

    def work() -> list[Point]:
        return [point for point in points if not is_never_feasible(point, system.domain)] or points

    return system.remembered(("possible", *points), work)


def _supposed(scope: Reading, place: str, point: Point | None) -> Point | None:
    supposition = scope.supposition
    if point is None or supposition.place != place or not supposition.coordinates:
        return point
    put = Substitution(scope.system.values)
    wrong = {state: put(value) for state, value in supposition.coordinates.items()}
    return replace(point, coordinates={**point.coordinates, **wrong}, solution=None)


def _tabled(
    base: Reading, context: PaperContext, table: Mapping[sp.Symbol, Formula], equilibria_only: bool
) -> Iterator[Reading]:
    dynamics = base.system.dynamics
    given = {state: base.meaning(formula.tree) for state, formula in table.items()}
    for _ in given:
        put = Substitution({x: value for x, value in given.items() if value != x})
        given = {state: put(value) for state, value in given.items()}
    coordinates = {state: given.get(state, state) for state in dynamics.states}
    present = tuple(x for x in dynamics.infected if coordinates[x] is not sp.S.Zero)
    point = Point(coordinates, present, bounds=dynamics.bounds)
    place = tuple(table.keys()), tuple(formula.source for formula in table.values())
    whole = symbols_in(coordinates.values()).isdisjoint(dynamics.states)
    if not equilibria_only or (
        whole and all(is_zero(point.put(r), base.domain) for r in dynamics.model.rates)
    ):
        yield replace(base, place=place, point=point)
        if whole:
            return
    found = not equilibria_only
    for scope in equilibria(base, context):
        if scope.point and all(
            is_zero(scope.settled(x - value), scope.domain) for x, value in given.items()
        ):
            found = True
            yield scope
    if not found:
        raise AbsentError("no equilibrium of the model has the coordinates given in at")


def equilibria(base: Reading, context: PaperContext) -> Iterator[Reading]:
    for place in ("dfe", "endemic"):
        with suppress(AbsentError):
            yield from _placed(base, context, place, True)
