"""A simple Hopf bifurcation, from the Hurwitz minors alone."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce

import sympy as sp

from derive.kernel.domain import Condition, Statement
from derive.kernel.expressions import Substitution, derivative
from derive.kernel.matrices import Matrix, characteristic, convolved
from derive.kernel.spectrum import hurwitz_minor
from derive.kernel.statements import TRUE, Named, Property, Zero, every, nonzero, zero
from derive.kernel.theorem import Theorem, hypothesis
from derive.models.caputo import Caputo
from derive.models.delay import Delay
from derive.models.ode import Ode
from derive.theorems.routh_hurwitz import Monic, hurwitz_conditions


def crosses(rows: Matrix, along: sp.Symbol, at: sp.Expr, implies: Statement = TRUE) -> Property:
    """There a simple pair of eigenvalues crosses the imaginary axis, and the rest are stable."""
    return Property("a pair crosses the axis", (rows, along, at), implies)


def minor(factor: Monic, short: int) -> sp.Expr:
    """Of an order so much below the degree. The last but one vanishes where two roots sum to 0."""
    order = len(factor) - 1 - short
    return hurwitz_minor(factor, order) if order > 0 else sp.S.One


def may_oscillate(factor: Monic) -> Statement:
    """What it takes to have a pair of roots on the imaginary axis."""
    square = factor[-1] * minor(factor, 2) * minor(factor, 3)  # has the sign of the frequency's
    return every([Zero(minor(factor, 1)), Condition(square, False)])


@dataclass(frozen=True)
class Liu(Theorem):
    citation = "Liu (1994)"
    says = (
        "a simple Hopf bifurcation occurs where the last Hurwitz minor but one changes sign, while "
        "the earlier minors and the last coefficient are positive"
    )
    covers = (Ode,)

    model: Ode | Caputo | Delay
    rows: Matrix  # along a curve of equilibria
    along: sp.Symbol
    at: sp.Expr
    critical: Monic
    others: tuple[Monic, ...]
    letter: str = "a"

    def conclusion(self) -> Statement:
        return crosses(self.rows, self.along, self.at)

    def _there(self, expr: sp.Expr) -> sp.Expr:
        return Substitution({self.along: self.at})(expr)

    @hypothesis("The minor is zero there.")
    def vanishes(self) -> Statement:
        return Zero(self._there(minor(self.critical, 1)))

    @hypothesis("")
    def positive(self) -> Statement:
        degree = len(self.critical) - 1
        needs = [
            (sp.Symbol(f"Delta_{degree - k}"), minor(self.critical, k)) for k in range(2, degree)
        ]
        needs.append((sp.Symbol(f"{self.letter}_{degree}"), self.critical[-1]))
        return every(Named(name, Condition(self._there(value))) for name, value in needs)

    @hypothesis("Its derivative is not zero.")
    def transversal(self) -> Statement:
        return nonzero(self._there(derivative(minor(self.critical, 1), self.along)))

    @hypothesis("The other factors are stable.")
    def rest(self) -> Statement:
        needs = (value for factor in self.others for _, value in hurwitz_conditions(factor))
        return every(Condition(self._there(value)) for value in needs)

    @hypothesis("")
    def factorisation(self) -> Statement:
        factors = (self.critical, *self.others)
        product = reduce(convolved, map(list, factors), [sp.S.One])
        pairs = zip(product, characteristic(self.rows), strict=True)
        return zero([*(a - b for a, b in pairs), *(factor[0] - 1 for factor in factors)])
