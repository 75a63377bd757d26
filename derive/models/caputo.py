"""Equations with one Caputo derivative, of an order above 0 and at most 1."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import sympy as sp
from flint import acb, arb

from derive.kernel.domain import Condition, Statement
from derive.kernel.evaluation import Evaluator, UndefinedError, are_real, is_nonzero, sign_of
from derive.kernel.matrices import Matrix, entries
from derive.kernel.spectrum import eigenvalues_at, growth_at
from derive.kernel.statements import every
from derive.models.ode import Ode


@dataclass(frozen=True)
class Caputo:
    called: ClassVar[str] = "a Caputo derivative"

    at_rest: Ode  # a constant's derivative is zero, so the equilibria and the Jacobian are its
    order: sp.Expr

    def has_proper_order(self) -> Statement:
        return every([Condition(self.order), Condition(1 - self.order, False)])

    def growth(self, rows: Matrix, at: Evaluator) -> int | None:
        """Stable: each eigenvalue has |arg| > order*pi/2. Unstable: one has |arg| below that."""
        if not self.has_proper_order().holds(at):
            return None
        if (ordinary := growth_at(rows, at)) == -1 or at.sign(1 - self.order) == 0:
            return ordinary
        try:
            if not are_real([at(entry) for entry in entries(rows)]):
                return None
            cosine = (acb(at(self.order)).real * arb.pi() / 2).cos()
            values = eigenvalues_at(rows, at)
        except UndefinedError:
            return None
        signs = {
            sign_of(acb(z).real - cosine * abs(acb(z))) if is_nonzero(z) else None for z in values
        }
        return 1 if 1 in signs else -1 if signs <= {-1} else None
