"""The final size of an epidemic in which nobody becomes susceptible."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from derive.kernel.domain import Statement
from derive.kernel.matrices import Matrix, dot, entries, negated, off_diagonal
from derive.kernel.spectrum import Stable
from derive.kernel.statements import Property, nonnegative, zero
from derive.kernel.theorem import Theorem, hypothesis
from derive.models.ode import Ode, States


@dataclass(frozen=True)
class FinalSize(Theorem):
    citation = "Arino, Brauer, van den Driessche, Watmough and Wu (2007)"
    says = (
        "the infected states empty, as only finitely many can enter them; so their integrals U "
        "solve V U = x(0) + P (S(0) - S(inf)), and log(S(0)/S(inf)) = B U"
    )
    covers = (Ode,)

    model: Ode
    susceptible: States
    transient: States
    B: Matrix  # the force of infection on each susceptible state, from each transient one
    P: Matrix  # the share of each one's new cases that enters each transient state
    V: Matrix

    def conclusion(self) -> Statement:
        return Property("has that final size", (self.model, self.B, self.P, self.V))

    @property
    def incidences(self) -> list[sp.Expr]:
        pairs = zip(self.susceptible, self.B, strict=True)
        return [x * dot(row, self.transient) for x, row in pairs]

    @hypothesis("Susceptibles are lost by infection alone, and never replaced.")
    def depletion(self) -> Statement:
        pairs = zip(self.susceptible, self.incidences, strict=True)
        return zero(self.model.rate[x] + incidence for x, incidence in pairs)

    @hypothesis("The infected gain fixed shares of the new cases, and move on at constant rates.")
    def progression(self) -> Statement:
        return zero(
            self.model.rate[x] - dot(shares, self.incidences) + dot(losses, self.transient)
            for x, shares, losses in zip(self.transient, self.P, self.V, strict=True)
        )

    @hypothesis("No force of infection, share or rate of transfer is negative.")
    def signs(self) -> Statement:
        return nonnegative([*entries(self.B), *entries(self.P), *off_diagonal(negated(self.V))])

    @hypothesis("Without new cases, the infected states empty.")
    def losses(self) -> Statement:
        return Stable(negated(self.V))
