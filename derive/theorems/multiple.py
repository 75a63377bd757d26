"""The sign of a positive multiple of what has a known sign."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from derive.kernel.domain import Condition, Statement
from derive.kernel.statements import Defined, Zero, every, nonnegative
from derive.kernel.theorem import Theorem, hypothesis


@dataclass(frozen=True)
class PositiveMultiple(Theorem):
    citation = "the rule of signs"
    says = "it is a product of positive factors and of what the hypotheses give that sign"

    goal: Condition
    terms: tuple[sp.Expr, ...]  # the first has the goal's sign, and no other is negative
    factors: tuple[tuple[sp.Expr, int], ...]  # with their powers

    def conclusion(self) -> Statement:
        return self.goal

    @hypothesis("")
    def signs(self) -> Statement:
        positive = (each for f, _ in self.factors for each in (Condition(f), Defined(f)))
        first, *rest = self.terms
        return every([Condition(first, self.goal.strict), nonnegative(rest), *positive])

    @hypothesis("")
    def product(self) -> Statement:
        return Zero(self.goal.expr - sp.Mul(sp.Add(*self.terms), *(f**k for f, k in self.factors)))
