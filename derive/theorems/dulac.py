"""Compact invariant sets in the plane."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from derive.kernel.domain import Condition, Statement
from derive.kernel.expressions import Substitution, depends, derivative
from derive.kernel.statements import Defined, Given, every, fact, nonzero
from derive.kernel.theorem import hypothesis
from derive.models.locus import Locus
from derive.models.ode import States
from derive.theorems.invariant_sets import Chain, Narrowing, end_of, follows


@dataclass(frozen=True)
class Dulac(Narrowing):
    citation = "the criterion of Dulac, and the theorem of Poincaré and Bendixson"
    says = (
        "where the rates times a multiplier have a divergence of one sign, no solution closes a "
        "loop; so a compact invariant set with only one equilibrium is that point"
    )

    plane: States
    multiplier: sp.Expr
    chain: Chain = ()  # from the equilibria

    @property
    def resting(self) -> Locus:
        rates = tuple(self.model.rate[x] for x in self.plane)
        return replace(self.locus, zeros=self.locus.zeros + rates)

    @property
    def result(self) -> Locus:
        return end_of(self.chain, self.resting)

    @property
    def field(self) -> dict[sp.Symbol, sp.Expr]:
        put = Substitution(dict(self.locus.solved))
        return {x: put(self.multiplier * self.model.rate[x]) for x in self.plane}

    @property
    def divergence(self) -> sp.Expr:
        return sp.Add(*(derivative(rate, x) for x, rate in self.field.items()))

    @hypothesis("Two states depend on no others.")
    def planar(self) -> Statement:
        others = set(self.locus.free) - set(self.plane)
        own = (self.multiplier, *(self.model.rate[x] for x in self.plane))
        is_closed = not any(depends(self.locus.put(each), others) for each in own)
        return fact(len(self.plane) == len(self.locus.free) - len(others) == 2 and is_closed)

    @hypothesis("They range over a convex region, in which the multiplier has no pole.")
    def convex(self) -> Statement:
        locus = self.locus
        straight = tuple(each for each in locus.conditions if self.model.is_linear(each.expr))
        curved = (every([Defined(c.expr), c]) for c in locus.conditions if c not in straight)
        implied = Given(straight, every(curved), locus.may_vanish)
        return every([implied, locus.smooth(self.multiplier)])

    @hypothesis("The divergence is never zero inside it.")
    def contracting(self) -> Statement:
        inside = self.locus.within(*map(Condition, self.plane))
        return inside.throughout(nonzero(self.locus.put(self.divergence)))

    @hypothesis("It holds at most one equilibrium.")
    def alone(self) -> Statement:
        is_point = not any(depends(self.result.put(x), self.model.states) for x in self.plane)
        return every([fact(is_point), follows(self.chain, self.model, self.resting)])
