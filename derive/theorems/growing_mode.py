"""Instability that neither the order of a derivative nor a delay can undo."""

from __future__ import annotations

from dataclasses import dataclass

from derive.kernel.domain import Condition, Statement
from derive.kernel.matrices import Matrix, determinant, negated
from derive.kernel.spectrum import Spectral
from derive.kernel.theorem import Theorem, hypothesis
from derive.models.caputo import Caputo
from derive.models.delay import Delay


@dataclass(frozen=True)
class GrowingMode(Theorem):
    citation = "the intermediate value theorem"
    says = "the characteristic function has a positive real root, which makes the point unstable"
    covers = (Caputo, Delay)

    model: Caputo | Delay
    rows: Matrix

    def conclusion(self) -> Statement:
        return Spectral(self.model, self.rows, False)

    @hypothesis("It is negative at zero, and grows without bound.")
    def negative(self) -> Statement:
        model, rows = self.model, self.rows
        at_zero = model.with_marks(rows, 1) if isinstance(model, Delay) else rows
        return Condition(-determinant(negated(at_zero)))
