"""Regions that no solution leaves."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from derive.kernel.domain import Case, Condition, Statement
from derive.kernel.expressions import depends, derivative, symbols_of
from derive.kernel.statements import Defined, Given, Named, every, fact, some
from derive.kernel.theorem import Theorem, hypothesis
from derive.models.estimates import Estimates
from derive.models.ode import Ode


@dataclass(frozen=True)
class Nagumo(Theorem):
    citation = "Nagumo (1942), as in Blanchini (1999), Theorem 3.1"
    says = "no solution leaves a region on whose boundary no rate points outward"
    covers = (Ode,)

    model: Ode
    walls: Case  # they keep every state from being negative

    def conclusion(self) -> Statement:
        return self.model.invariant(self.walls)

    @hypothesis("Where a bound is reached, its rate of change is not negative.")
    def inward(self) -> Statement:
        return every(Named(sp.Tuple(wall, 0), self._rising(wall, False)) for wall in self._moving())

    @hypothesis("The equations have no pole inside the region.")
    def defined(self) -> Statement:
        inner = tuple(
            Condition(w.expr, w.strict or w.expr in self.model.states) for w in self.walls
        )
        return Given(inner, every(map(Defined, self.model.powers(self.model.rates))))

    @hypothesis(
        "Each bound's rate is Lipschitz, so the bound is not reached or left at zero speed."
    )
    def lipschitz(self) -> Statement:
        return every(
            self._harmless(atom, wall)
            for wall in self.walls
            for atom in self.model.powers(self.model.terms(self.model.along(wall.expr)))
            if depends(atom.args[0], symbols_of(wall.expr).intersection(self.model.states))
        )

    @hypothesis("The region has no cusp, at which the rates would not show the way out.")
    def regular(self) -> Statement:
        model = self.model
        own = [wall for wall in self._moving() if wall not in model.states]
        curved = [w for w in own if not model.is_linear(w)]

        def has_slope(wall: sp.Expr) -> Statement:
            slope = sp.Add(*((x * derivative(wall, x)) ** 2 for x in model.states))
            steep = model.on_wall(wall, self.walls, lambda put: Condition(put(slope)))
            return every([fact(len(own) == 1), steep])

        return every(some([self._rising(wall, True), has_slope(wall)]) for wall in curved)

    def _moving(self) -> list[sp.Expr]:
        return list(dict.fromkeys(w.expr for w in self.walls if depends(w.expr, self.model.states)))

    def _rising(self, wall: sp.Expr, strict: bool) -> Statement:
        rate = self.model.along(wall)
        return self.model.on_wall(wall, self.walls, lambda put: Condition(put(rate), strict))

    def _harmless(self, atom: sp.Expr, wall: Condition) -> Statement:
        model, base = self.model, atom.args[0]
        if atom.is_Pow and atom.exp.is_Integer:
            return Estimates(model, self.walls).never_vanishes(base) if wall.strict else fact(True)
        ways = [model.inside(self.walls, Condition(base))]
        ways += [Condition(atom.exp - 1, False)] if atom.is_Pow else []
        if not wall.strict and base == wall.expr:  # beyond the wall the equations are not real
            return fact(True)
        if not wall.strict and wall.expr not in model.states:
            ways.append(model.inside((wall.negated(),), Condition(model.along(wall.expr), False)))
        return some(ways)
