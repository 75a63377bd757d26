"""The equations of equilibrium, cut open at one unknown, so that the rest follow linearly."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from derive.kernel.expressions import Substitution
from derive.models.ode import Coordinates, States


@dataclass(frozen=True, eq=False)
class Feedback:
    """The unknowns are the states and the forces of infection. Each has an equation of its own."""

    pivot: sp.Symbol  # a force, or an infected state
    forces: Coordinates  # each in terms of the states
    totals: Coordinates  # a conserved sum less its level, by the state whose equation it replaces
    equations: Coordinates
    stages: tuple[States, ...]  # the other unknowns, in the order in which they are solved for
    steps: Coordinates  # each of those in terms of the pivot and the earlier ones

    @cached_property
    def values(self) -> Coordinates:
        """In terms of the pivot alone."""
        found: dict[sp.Symbol, sp.Expr] = {}
        for stage in self.stages:
            put = Substitution(dict(found))
            found |= {x: put(self.steps[x]) for x in stage}
        return found

    @cached_property
    def put(self) -> Substitution:
        return Substitution(self.values)

    @property
    def residual(self) -> sp.Expr:
        """What is left of the pivot's own equation."""
        return self.put(self.equations[self.pivot])
