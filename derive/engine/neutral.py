"""Why a point whose eigenvalues decide nothing may still fail to attract its neighbours."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import permutations

import sympy as sp

from derive.algebra.equality import cleaned, is_zero
from derive.engine.attraction.setting import Setting
from derive.engine.attraction.weights import weighted
from derive.engine.linearisation import linearisation
from derive.engine.point import Point, same_point
from derive.engine.system import NOT_DERIVED, System
from derive.kernel.domain import Condition, Domain
from derive.kernel.expressions import Substitution, depends, derivative
from derive.kernel.matrices import dot
from derive.models.locus import Locus
from derive.theorems.convergence import volterra


def lines_through(system: System, point: Point, step: sp.Symbol) -> Iterator[Point]:
    """Straight lines of equilibria, in `step`, along which no fixed total changes."""
    with suppress(*NOT_DERIVED):
        totals = [total for _, total in linearisation(system, point).totals]
        for family in system.every_disease_free:
            singles = ({x: side} for x in family.free for side in (1, -1))
            for moves in (*singles, *({x: 1, y: -1} for x, y in permutations(family.free, 2))):
                line = _moved(family, point, {x: side * step for x, side in moves.items()})
                slopes = (derivative(value, step) for value in line.coordinates.values())
                is_straight = not any(depends(slope, [step]) for slope in slopes)
                kept = [
                    *map(line.put, system.model.rates),
                    *(line.put(t) - point.put(t) for t in totals),
                ]
                if (
                    is_straight
                    and same_point(_moved(family, point, {}), point)
                    and all(map(is_zero, kept))
                ):
                    yield line


def _moved(family: Point, point: Point, changes: dict[sp.Symbol, sp.Expr]) -> Point:
    put = Substitution(
        {s: point.coordinates[x] + changes.get(x, 0) for x, s in family.free.items()}
    )
    coordinates = {x: cleaned(put(value)) for x, value in family.coordinates.items()}
    return replace(family, coordinates=coordinates, free={})


def constant_function(system: System, point: Point, domain: Domain) -> sp.Expr | None:
    """A sum of Volterra's functions that never changes, so solutions circle the point."""
    setting = Setting.at(system, point, domain)
    model, centre = setting.model, point.coordinates
    locus = Locus(model.states, setting.fixed, tuple(map(Condition, model.states)), setting.totals)
    states = setting.engaged(locus)
    if any(centre[x] is sp.S.Zero for x in states):
        return None
    basis = [volterra(x, centre[x]) for x in states]
    found = weighted(basis, model, setting.frame(locus), setting.infected)
    function = dot(found[0], basis) if found else None
    return function if function and is_zero(locus.put(model.along(function)), domain) else None
