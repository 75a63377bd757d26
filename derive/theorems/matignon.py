"""Local stability with a Caputo derivative, which the arguments of the eigenvalues decide."""

from __future__ import annotations

from dataclasses import dataclass

from derive.kernel.domain import Statement
from derive.kernel.matrices import Matrix, off_diagonal
from derive.kernel.spectrum import Spectral, Stable, Unstable
from derive.kernel.statements import nonnegative
from derive.kernel.theorem import Theorem, hypothesis
from derive.models.caputo import Caputo


@dataclass(frozen=True)
class Matignon(Theorem):
    citation = "Matignon (1996)"
    says = (
        "a point is stable if the argument of each eigenvalue exceeds the order times a right "
        "angle, as it does when the real part is negative"
    )
    covers = (Caputo,)

    model: Caputo
    rows: Matrix

    def conclusion(self) -> Statement:
        return Spectral(self.model, self.rows, True)

    @hypothesis("The order is above 0 and at most 1.")
    def order(self) -> Statement:
        return self.model.has_proper_order()

    @hypothesis("")
    def ordinary(self) -> Statement:
        return Stable(self.rows)


@dataclass(frozen=True)
class RealRightmost(Theorem):
    citation = "Matignon (1996), with the theorem of Perron and Frobenius"
    says = (
        "a positive real eigenvalue makes a point unstable at every order, and the rightmost "
        "eigenvalue is real if the following holds"
    )
    covers = (Caputo,)

    model: Caputo
    rows: Matrix

    def conclusion(self) -> Statement:
        return Spectral(self.model, self.rows, False)

    @hypothesis("No entry off the diagonal is negative.")
    def cooperative(self) -> Statement:
        return nonnegative(off_diagonal(self.rows))

    @hypothesis("")
    def ordinary(self) -> Statement:
        return Unstable(self.rows)
