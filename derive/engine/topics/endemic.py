"""The endemic points."""

from __future__ import annotations

from derive.engine.point import Point
from derive.engine.results import Results
from derive.engine.system import AbsentError, System
from derive.kernel.expressions import size

_LONGEST_POINTS = 300_000


def endemic_branches(system: System) -> list[Point]:
    if not (points := system.endemic()):
        raise AbsentError("the model has no endemic equilibrium")
    return points


def endemic(system: System) -> Results:
    points = tuple(point.coordinates for point in endemic_branches(system))
    length = sum(size(value) for point in points for value in point.values())
    return Results(endemic=points if length <= _LONGEST_POINTS else ())
