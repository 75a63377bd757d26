"""That an endemic point exists, without finding it."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from derive.kernel.domain import Case, Condition, Statement
from derive.kernel.expressions import Substitution, derivative
from derive.kernel.matrices import Matrix, difference, entries, mapped, part
from derive.kernel.spectrum import Unstable
from derive.kernel.statements import Impossible, every, fact, nonnegative, some, zero
from derive.kernel.theorem import Theorem, hypothesis
from derive.models.estimates import Estimates
from derive.models.ode import Coordinates, Ode, States


@dataclass(frozen=True)
class FixedPointIndex(Theorem):
    citation = "Dancer (1983), Theorem 1"
    says = (
        "the indices of the equilibria in a bounded convex invariant set add up to 1, and that of "
        "a point which infection invades is 0; so infection is present in another, if the "
        "following hold"
    )
    covers = (Ode,)

    model: Ode
    infected: States
    point: Coordinates  # free of disease
    walls: Case
    growth: Matrix  # the infected block of the Jacobian at the point
    others: tuple[Case, ...]  # where each other disease-free point is feasible
    sums: tuple[sp.Expr, ...]  # each is bounded once those before it are

    def conclusion(self) -> Statement:
        return self.model.has_endemic(self.infected)

    @hypothesis("There is no other disease-free point.")
    def alone(self) -> Statement:
        return every(map(Impossible, self.others))

    @hypothesis("")
    def orthant(self) -> Statement:
        return Estimates(self.model, self.walls).is_in_orthant()

    @hypothesis("No divisor of the equations vanishes.")
    def continuous(self) -> Statement:
        stays_positive = Estimates(self.model, self.walls).stays_positive
        return every(stays_positive(p.args[0]) for p in self.model.powers(self.model.rates))

    @hypothesis("Each total falls when it is large.")
    def bounded(self) -> Statement:
        return Estimates(self.model, self.walls).is_bounded(self.sums)

    @hypothesis("No solution leaves the states that are meant, which form a polyhedron.")
    def invariant(self) -> Statement:
        is_flat = all(self.model.is_linear(wall.expr) for wall in self.walls)
        return every([fact(is_flat), self.model.invariant(self.walls)])

    @hypothesis("Infection invades the disease-free point.")
    def invades(self) -> Statement:
        return Unstable(self.growth)

    @hypothesis("")
    def linearised(self) -> Statement:
        model, put = self.model, Substitution(self.point)
        block = part(model.jacobian, [model.states.index(y) for y in self.infected])
        gaps = entries(difference(self.growth, mapped(put, block)))
        return every([zero([*map(put, self.infected), *gaps]), model.at_rest(self.point)])

    @hypothesis("The region holds that point, and states near it with each kind of infection.")
    def reachable(self) -> Statement:
        put = Substitution(self.point)
        donors = [None, *(x for x in self.model.states if x not in self.infected)]
        near = (some(self._may_move(x, y) for x in donors) for y in self.infected)
        return every([nonnegative(put(wall.expr) for wall in self.walls), *near])

    @hypothesis("")
    def closed(self) -> Statement:
        """No equilibrium lies on a wall that the region leaves out."""

        def repels(wall: sp.Expr) -> Statement:
            rate = self.model.along(wall)
            return self.model.on_wall(wall, self.walls, lambda put: Condition(put(rate)))

        return every(repels(wall.expr) for wall in self.walls if wall.strict)

    def _may_move(self, donor: sp.Symbol | None, y: sp.Symbol) -> Statement:
        """A little may be added to y at the point, and taken from the donor."""
        put = Substitution(self.point)
        slopes = {
            wall.expr: derivative(wall.expr, y) - (derivative(wall.expr, donor) if donor else 0)
            for wall in self.walls
        }
        return every(
            some([Condition(slope, False), Condition(put(wall))])
            for wall, slope in slopes.items()
            if slope not in (0, 1)
        )
