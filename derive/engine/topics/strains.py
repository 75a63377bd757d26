"""Each strain's reproduction number, its boundary equilibrium, and who can invade it."""

from __future__ import annotations

from contextlib import suppress

import sympy as sp

from derive.algebra.tidying import tidy
from derive.engine import strains as engine
from derive.engine.point import Point, is_never_feasible
from derive.engine.results import Results, Strain
from derive.engine.system import AbsentError, System
from derive.engine.topics.limits import NO_RESULT
from derive.models.ode import States


def strains(system: System) -> Results:
    every = engine.strains(system)
    if len(every) < 2:
        raise AbsentError("the model has just one strain")
    return system.remembered(
        "strains", lambda: Results(strains=tuple(_strain(system, own, every) for own in every))
    )


def label(strain: States) -> sp.Symbol:
    return min(strain, key=lambda state: state.name[0] not in "Ii")


def boundary_points(system: System, state: sp.Symbol) -> list[Point]:
    points = engine.with_only(system, (state,)).endemic()
    return [point for point in points if not is_never_feasible(point, system.domain)]


def _strain(system: System, own: States, every: list[States]) -> Strain:
    number = engine.alone(system, own).r0(system.disease_free[0])
    with suppress(*NO_RESULT):
        points = boundary_points(system, label(own))
        if len(points) == 1 and points[0].is_rational_branch:
            numbers = {
                label(strain): tidy(invader.r0(points[0]))
                for invader in engine.invaders(system, {}, points[0])
                for strain in every
                if set(strain) <= set(invader.dynamics.infected)
            }
            return Strain(label(own), number, points[0].coordinates, numbers)
    return Strain(label(own), number, None, {})
