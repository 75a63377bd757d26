"""Statements about eigenvalues, and their exact values at a point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Protocol

import sympy as sp
from flint import acb, acb_mat, arb_mat, fmpq, fmpq_mat

from derive.kernel.digits import Digits
from derive.kernel.domain import Statement
from derive.kernel.evaluation import (
    Evaluator,
    UndefinedError,
    Value,
    are_exact,
    are_real,
    complex_roots,
    is_nonzero,
    sharp,
    sign_of,
)
from derive.kernel.expressions import substitute
from derive.kernel.field import Field
from derive.kernel.matrices import Matrix, blocks, determinant, matrix, part

_LARGEST_EXACT = 10  # past this the fractions grow long, and balls decide as surely


@dataclass(frozen=True)
class Stable(Statement):
    """Every eigenvalue has a negative real part."""

    rows: Matrix

    def value(self, at: Evaluator) -> bool | None:
        growth = growth_at(self.rows, at)
        return None if growth is None else growth < 0


@dataclass(frozen=True)
class Unstable(Statement):
    """Some eigenvalue has a positive real part."""

    rows: Matrix

    def value(self, at: Evaluator) -> bool | None:
        growth = growth_at(self.rows, at)
        return None if growth is None else growth > 0


class Linearisable(Protocol):
    def growth(self, rows: Matrix, at: Evaluator) -> int | None:
        """1 if it is unstable at these values, -1 if stable; None unless that is certain."""


@dataclass(frozen=True)
class Spectral(Statement):
    """Stable, or else unstable, in the sense that another class of model gives the words."""

    model: Linearisable
    rows: Matrix
    stable: bool

    def value(self, at: Evaluator) -> bool | None:
        growth = self.model.growth(self.rows, at)
        return None if growth is None else (growth < 0) == self.stable


@dataclass(frozen=True)
class HasEigenvalues(Statement):
    """Each item, digits or the readings of a formula, is an eigenvalue of its own."""

    rows: Matrix
    items: tuple[Digits | tuple[sp.Expr, ...], ...]

    def value(self, at: Evaluator) -> bool | None:
        try:
            return len(self.owners(eigenvalues_at(self.rows, at), at)) == len(self.items)
        except UndefinedError:
            return None

    def owners(self, values: list[Value], at: Evaluator) -> dict[int, int]:
        """A largest matching: for the position of an eigenvalue, that of its item."""
        owner: dict[int, int] = {}

        def fits(item: Digits | tuple[sp.Expr, ...], value: Value) -> bool:
            if isinstance(item, Digits):
                return item.fit(value)
            return any(not is_nonzero(sharp(at(reading)) - value) for reading in item)

        def assign(item: int, seen: set[int]) -> bool:
            for k, value in enumerate(values):
                if k not in seen and fits(self.items[item], value):
                    seen.add(k)
                    if k not in owner or assign(owner[k], seen):
                        owner[k] = item
                        return True
            return False

        for item in range(len(self.items)):
            assign(item, set())
        return owner


def hurwitz_minor(coefficients: Sequence[sp.Expr], order: int) -> sp.Expr:
    """`coefficients` are a_0, a_1, ..., a_n."""
    names, minor = _general_minor(len(coefficients), order)
    return substitute(minor, dict(zip(names, coefficients, strict=True)))


@cache
def _general_minor(count: int, order: int) -> tuple[list[sp.Symbol], sp.Expr]:
    names = [sp.Dummy(f"a{k}") for k in range(count)]

    def entry(k: int) -> sp.Expr:
        return names[k] if 0 <= k < count else sp.S.Zero

    rows = matrix((entry(2 * j - i + 1) for j in range(order)) for i in range(order))
    minor = determinant(rows)
    field = Field([minor])
    return names, field.expanded(field.ratio(minor).top)


def growth_at(rows: Matrix, at: Evaluator) -> int | None:
    """The sign of the largest real part of an eigenvalue; None unless it is certainly 1 or -1."""
    signs = set()
    for block in blocks(rows):
        try:
            values = [at(entry) for row in part(rows, block) for entry in row]
        except UndefinedError:
            return None
        if not are_real(values):
            return None
        n = len(block)
        if n <= _LARGEST_EXACT and are_exact(values):
            signs.add(_growth(fmpq_mat(n, n, values).charpoly().coeffs()[::-1]))
        else:
            signs.add(_growth(arb_mat(n, n, values).charpoly().coeffs()[::-1]))
    return 1 if 1 in signs else None if None in signs else -1


def _growth(coefficients: Sequence[Value]) -> int | None:
    if any(sign_of(c) == -1 for c in coefficients):
        return 1
    above, last = coefficients[::2], coefficients[1::2]
    while last:
        if (sign := sign_of(last[0])) != 1:
            return 1 if sign == -1 else None
        tail = [*last[1:], fmpq(0)]
        above, last = (
            last,
            [a - above[0] * b / last[0] for a, b in zip(above[1:], tail, strict=False)],
        )
    return -1


def eigenvalues_at(rows: Matrix, at: Evaluator) -> list[Value]:
    """With multiplicity, the largest real part first. Raises UndefinedError."""
    found: list[Value] = []
    for block in blocks(rows):
        n, values = len(block), [at(entry) for row in part(rows, block) for entry in row]
        if n == 1:
            found += values
        elif are_exact(values):
            for factor, power in fmpq_mat(n, n, values).charpoly().factor()[1]:
                linear = factor.degree() == 1
                roots = [-factor[0] / factor[1]] if linear else complex_roots(factor)
                found += roots * power
        else:
            found += _enclosed(acb_mat(n, n, values))
    return sorted(found, key=lambda z: (float(acb(z).real), float(acb(z).imag)), reverse=True)


def _enclosed(values: acb_mat) -> list[acb]:
    try:
        return list(values.eig(multiple=True))
    except ValueError as error:
        raise UndefinedError("the eigenvalues cannot be told apart") from error
