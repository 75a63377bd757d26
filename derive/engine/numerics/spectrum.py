"""Eigenvalues with error bounds, block by block, so that slow rates survive beside fast ones."""

from __future__ import annotations

import numpy as np
from scipy.linalg import eig, matrix_balance, svdvals
from scipy.sparse.csgraph import connected_components

from derive.engine.numerics.results import Array

ROUNDING = 1e-13  # a generous multiple of the precision of a double


class Spectrum:
    def __init__(self, matrix: Array) -> None:
        count, labels = connected_components(matrix != 0, connection="strong")
        parts = (np.flatnonzero(labels == label) for label in range(count))
        self._blocks = [matrix_balance(matrix[np.ix_(part, part)])[0] for part in parts]
        values, errors = zip(*map(_eigenvalues, self._blocks), strict=True)
        unsorted = np.concatenate(values)
        order = np.lexsort((-unsorted.imag, -unsorted.real))
        self.values = unsorted[order]
        self.errors = np.concatenate(errors)[order]

    @property
    def stable(self) -> bool | None:
        """None if the answer rests on an eigenvalue within its error of the imaginary axis."""
        if (self.values.real > self.errors).any():
            return False
        return True if (self.values.real < -self.errors).all() else None

    def stable_at_order(self, order: float) -> bool | None:
        """With a Caputo derivative: whether each argument exceeds order*pi/2 in size."""
        if order == 1:
            return self.stable
        excess = self.values.real - np.cos(order * np.pi / 2) * np.abs(self.values)
        if (excess > 2 * self.errors).any():
            return False
        return True if (excess < -2 * self.errors).all() else None

    @property
    def zeros(self) -> int:
        return int((np.abs(self.values) <= self.errors).sum())

    def admits(self, value: complex) -> bool:
        """Whether rounding could make this an eigenvalue. Repeated ones are no harder to test."""
        return any(
            svdvals(block - value * np.eye(len(block)))[-1] <= 100 * ROUNDING * _norm(block)
            for block in self._blocks
        )

    def nearest(self, value: complex) -> complex:
        return complex(self.values[np.argmin(np.abs(self.values - value))])


def _norm(block: Array) -> float:
    return float(np.abs(block).max() * len(block))


def _eigenvalues(block: Array) -> tuple[Array, Array]:
    if len(block) == 1:
        return block[0] + 0j, ROUNDING * np.abs(block[0])
    values, left, right = eig(block, left=True)
    overlap = np.abs((left.conj() * right).sum(axis=0))
    # The first-order bound fails at a defective eigenvalue; the root bound always holds.
    relative = np.minimum(ROUNDING / np.maximum(overlap, 1e-300), 4 * ROUNDING ** (1 / len(block)))
    return values, relative * _norm(block)
