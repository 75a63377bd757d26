"""Local stability at every delay. In a matrix, a mark stands for exp(-lambda*lag)."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from derive.kernel.domain import Condition, Statement
from derive.kernel.matrices import Matrix, difference, dot, entries, matrix, multiplied, part
from derive.kernel.spectrum import Spectral, Stable, Unstable
from derive.kernel.statements import every, fact, nonnegative, some, zero
from derive.kernel.theorem import Theorem, hypothesis
from derive.models.delay import Delay
from derive.models.quasipolynomials import characteristic_terms, modulus_gap


@dataclass(frozen=True)
class _Retarded(Theorem):
    covers = (Delay,)

    model: Delay
    rows: Matrix

    def conclusion(self) -> Statement:
        return Spectral(self.model, self.rows, True)

    @hypothesis("")
    def retarded(self) -> Statement:
        return nonnegative(self.model.delays)


@dataclass(frozen=True)
class _FromRest(_Retarded):
    at_rest: Matrix  # the same, with 1 for each mark

    @hypothesis("")
    def without_delay(self) -> Statement:
        return zero(entries(difference(self.model.with_marks(self.rows, 1), self.at_rest)))


@dataclass(frozen=True)
class Undelayed(Theorem):
    citation = "Hale and Verduyn Lunel (1993), Chapter 7"
    says = "the characteristic roots decide, and where no delay acts they are the eigenvalues"
    covers = (Delay,)

    model: Delay
    rows: Matrix
    stable: bool

    def conclusion(self) -> Statement:
        return Spectral(self.model, self.rows, self.stable)

    @hypothesis("")
    def present(self) -> Statement:
        return fact(not self.model.acts_in(self.rows))

    @hypothesis("")
    def ordinary(self) -> Statement:
        return (Stable if self.stable else Unstable)(self.rows)


@dataclass(frozen=True)
class CooperativeDelay(_FromRest):
    citation = "Smith (1995), Chapter 5, Corollary 5.2"
    says = "a cooperative system is stable, or unstable, just when it is so without its delays"

    stable: bool

    def conclusion(self) -> Statement:
        return Spectral(self.model, self.rows, self.stable)

    @hypothesis("No delayed term is negative, nor any other off the diagonal.")
    def cooperative(self) -> Statement:
        return nonnegative(self.model.couplings(self.rows))

    @hypothesis("It remains to judge the eigenvalues without the delays.")
    def ordinary(self) -> Statement:
        return (Stable if self.stable else Unstable)(self.at_rest)


@dataclass(frozen=True)
class NoCrossing(_FromRest):
    citation = "Cooke and van den Driessche (1986)"
    says = "as the delays grow from zero, stability is lost only through an imaginary root"

    @hypothesis("Without the delays the point is stable.")
    def ordinary(self) -> Statement:
        return Stable(self.at_rest)

    @hypothesis(
        "There is no root iω, since the undelayed part of the characteristic function is larger "
        "in modulus than the rest: in powers of ω², the difference of their squares is positive."
    )
    def outweighs(self) -> Statement:
        gap = modulus_gap(characteristic_terms(self.rows, self.model.marks))
        frequency = sp.Dummy("omega")
        whole = Condition(sp.Add(*(c * frequency ** (2 * k) for k, c in enumerate(gap))))
        return some([nonnegative(gap), whole])


@dataclass(frozen=True)
class DelayedDepletion(_Retarded):
    """The matrix is [[-D, -G], [B s, B G + W]], where D and s are diagonal."""

    citation = "the theorem of Perron and Frobenius (Horn and Johnson, 2013, 8.1.29)"
    says = (
        "the point is stable at every delay if the following hold. Let G be the slopes of the "
        "incidence in the infected states, B what these gain from it, and W their other flows. At "
        "a root with a real part of 0 or more, no delay raises a modulus, and eliminating the "
        "susceptibles multiplies each row of G by a number of modulus below 1. So -W⁻¹ B G would "
        "have a spectral radius above 1"
    )

    slopes: tuple[tuple[int, sp.Expr], ...]  # s: each susceptible class, and that of its incidence
    W: Matrix
    infected: tuple[sp.Expr, ...]  # their coordinates

    @property
    def _classes(self) -> list[int]:
        return list(dict(self.slopes))

    @property
    def _others(self) -> list[int]:
        return [i for i in range(len(self.rows)) if i not in self._classes]

    @hypothesis("Each class decays by itself, with no delay, at least as fast as it is infected.")
    def damped(self) -> Statement:
        own = part(self.rows, self._classes)
        is_apart = len(entries(own)) == len(own) and not self.model.acts_in(own)
        slopes = dict(self.slopes).items()
        rates = (every([Condition(s), Condition(-self.rows[i][i] - s, False)]) for i, s in slopes)
        return every([fact(is_apart), *rates])

    @hypothesis("")
    def form(self) -> Statement:
        return zero(entries(difference(self.W, other_flows(self.rows, self.slopes))))

    @hypothesis("No term of G or B is negative, nor any of W that is delayed or off its diagonal.")
    def cooperative(self) -> Statement:
        model, rows, classes, others = self.model, self.rows, self._classes, self._others
        losses = (-each for each in entries(part(rows, classes, others)))
        flows = (*losses, *entries(part(rows, others, classes)))
        terms = (c for each in flows for c in model.by_marks(each).values())
        return nonnegative([*terms, *model.couplings(self.W)])

    @hypothesis("Without its delays, W is stable.")
    def losses(self) -> Statement:
        return Stable(self.model.with_marks(self.W, 1))

    @hypothesis("At the infected coordinates y, (B G + W) y ≤ 0: so that radius is at most 1.")
    def saturating(self) -> Statement:
        growth = self.model.with_marks(part(self.rows, self._others), 1)
        falls = nonnegative(-dot(row, self.infected) for row in growth)
        return every([*map(Condition, self.infected), falls])


def other_flows(rows: Matrix, slopes: tuple[tuple[int, sp.Expr], ...]) -> Matrix:
    """W: the infected block, less what it gains from the incidence."""
    classes = dict(slopes)
    others = [i for i in range(len(rows)) if i not in classes]
    B = matrix((rows[i][j] / s for j, s in classes.items()) for i in others)
    G = matrix((-rows[i][j] for j in others) for i in classes)
    return difference(part(rows, others), multiplied(B, G))
