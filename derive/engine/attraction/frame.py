"""A set of states seen from one point in it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from derive.algebra.equality import is_zero
from derive.algebra.tidying import tidy
from derive.engine.attraction.guessing import StateProver
from derive.kernel.domain import Condition, Domain
from derive.kernel.expressions import Substitution, collected, is_rational, size, symbols_of
from derive.kernel.identities import GENERIC
from derive.kernel.signs import evident_signs
from derive.kernel.statements import Zero
from derive.models.locus import Locus
from derive.models.ode import Coordinates, States

Terms = dict[sp.Expr, sp.Expr]  # each product of states, with its coefficient


@dataclass(frozen=True, eq=False)
class Frame:
    """Formulas keep the parameters that the locus fixes, and are tested without them."""

    locus: Locus
    centre: Coordinates
    domain: Domain
    thorough: bool = False
    infected: States = ()
    in_flows: bool = True  # rates are written with the flows at the centre

    @cached_property
    def in_free(self) -> Substitution:
        return Substitution(dict(self.locus.solved))

    @cached_property
    def at_centre(self) -> Substitution:
        return Substitution(self.centre)

    @cached_property
    def empty(self) -> States:
        found = (x for x in self.locus.free if self.centre[x] is sp.S.Zero)
        return tuple(sorted(found, key=lambda x: x not in self.infected))

    @cached_property
    def inside(self) -> Domain:
        return self.domain.with_zero(self.locus.may_vanish).given(self.locus.conditions)

    def terms(self, expr: sp.Expr) -> Terms:
        return collected(self.in_free(expr), frozenset(self.locus.free))

    def states_of(self, expr: sp.Expr) -> States:
        return tuple(x for x in self.locus.free if x in symbols_of(expr))

    def is_zero(self, expr: sp.Expr) -> bool:
        """One exact value is enough for a search."""
        own = self.locus.put(expr)
        return Zero(own).holds(GENERIC) if is_rational(own) else is_zero(own, self.domain)

    def sign(self, expr: sp.Expr) -> int | None:
        """1 if it is never negative, -1 if never positive, and 0 if both."""
        if self.is_zero(expr):
            return 0
        prover, own = (
            StateProver(thorough=self.thorough, states=self.locus.states),
            self.locus.put(expr),
        )
        sides = sorted((1, -1), key=lambda side: side not in evident_signs(own, self.inside))
        return next((k for k in sides if prover(Condition(k * own, False), self.inside)), None)

    def neat(self, expr: sp.Expr) -> sp.Expr:
        """With the point's own equations put in, if that shows its sign or is shorter."""

        def doubt(form: sp.Expr) -> bool:
            return evident_signs(form, self.inside) >= {-1, 1}

        if not doubt(plain := tidy(expr)):
            return plain
        return min(plain, tidy(self.locus.put(expr)), key=lambda form: (doubt(form), size(form)))

    def centred(self, rate: sp.Expr, x: sp.Symbol) -> sp.Expr:
        """The point's own equation takes the place of the source, or else of the loss per head."""
        if not (self.locus.fixed and self.in_flows) or self.centre[x] is sp.S.Zero:
            return rate
        at_rest = self.at_centre(rate)
        return rate - at_rest * (1 if sp.S.One in self.terms(rate) else x / self.centre[x])
