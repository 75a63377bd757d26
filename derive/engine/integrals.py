"""First integrals that are weighted sums of the states and of their logarithms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, islice

import sympy as sp
from flint import fmpq, fmpq_mat

from derive.algebra import linear
from derive.algebra.equality import cleaned, is_zero
from derive.algebra.tidying import tidy
from derive.kernel.expressions import (
    Substitution,
    coefficients_in,
    collected,
    depends,
    derivative,
    is_rational,
)
from derive.kernel.identities import GENERIC
from derive.kernel.matrices import Matrix, dot, matrix, part, transposed
from derive.models.ode import Ode

_MOST_STATES = 16
_MOST_FITS = 500


def with_constant_totals(ode: Ode) -> tuple[Ode, dict[sp.Symbol, sp.Expr]]:
    """A symbol stands for each sum that the rates divide by, and that never changes."""
    sums = (d for d in dict.fromkeys(ode.divisors(ode.rates)) if d.is_Add and is_zero(ode.along(d)))
    names = {total: sp.Symbol(f"#N_{k}") for k, total in enumerate(sums)}
    rates = tuple(rate.xreplace(names) for rate in ode.rates)
    return Ode(ode.states, rates), {name: total for total, name in names.items()}


@dataclass(frozen=True)
class Integrals:
    """Every such integral is a weighted sum of these."""

    terms: tuple[sp.Expr, ...]  # the states, and then their logarithms
    weights: Matrix  # a row for each integral
    totals: dict[sp.Symbol, sp.Expr]

    @property
    def basis(self) -> list[sp.Expr]:
        return [Substitution(self.totals)(dot(row, self.terms)) for row in self.weights]

    def nearest(self, function: sp.Expr) -> sp.Expr | None:
        """The integral that keeps the most of its weights, with the same constant."""
        hidden = function.xreplace({total: name for name, total in self.totals.items()})
        own, count = self._weights_in(hidden), len(self.weights)
        if own is None or not count:
            return None
        fits = []
        for kept in islice(combinations(range(len(own)), count), _MOST_FITS):
            rows = part(transposed(self.weights), kept, range(count))
            if any(own[k] != 0 for k in kept) and _at_random(rows).det() != 0:
                mix = [row[0] for row in linear.solve(rows, matrix([own[k]] for k in kept))]
                true = (dot(mix, column) for column in transposed(self.weights))
                fits.append([cleaned(a - b) for a, b in zip(true, own, strict=True)])
        # Of equal edits, the likelier changes a weight that is there.
        change = min(fits, default=None, key=lambda fit: _cost(fit, own))
        if change is None:
            return None
        states = frozenset(self.terms[: len(self.terms) // 2])
        # The author's log(S/S_0) serves for log(S).
        logs = {
            sp.log(x): each
            for each in sp.ordered(hidden.atoms(sp.log))
            for x in states
            if not depends(each.args[0] / x, states)
        }
        terms = collected(hidden + dot(change, (logs.get(t, t) for t in self.terms)), states)
        return Substitution(self.totals)(dot(map(cleaned, terms.values()), terms))

    def _weights_in(self, function: sp.Expr) -> list[sp.Expr] | None:
        states = self.terms[: len(self.terms) // 2]
        lines = [coefficients_in(cleaned(x * derivative(function, x)), x) for x in states]
        pairs = [[sp.S.Zero, *line][-2:] for line in lines if line and len(line) <= 2]
        own = [pair[k] for k in (0, 1) for pair in pairs]
        is_plain = len(own) == len(self.terms) and all(map(is_rational, own))
        return own if is_plain and not depends(sp.Tuple(*own), states) else None


def _cost(change: Sequence[sp.Expr], own: Sequence[sp.Expr]) -> tuple[int, int]:
    edits = [(a, b) for a, b in zip(change, own, strict=True) if a != 0]
    return len(edits), sum(b == 0 or is_zero(a + b) for a, b in edits)


def integrals(model: Ode) -> Integrals:
    ode, totals = with_constant_totals(model)
    terms = (*ode.states, *map(sp.log, ode.states))
    columns = [collected(rate, frozenset(ode.states)) for rate in ode.rates]
    columns += [
        {m / x: c for m, c in own.items()} for x, own in zip(ode.states, columns, strict=True)
    ]
    monomials = dict.fromkeys(monomial for column in columns for monomial in column)
    table = matrix((column.get(m, sp.S.Zero) for column in columns) for m in monomials)
    if (
        len(ode.states) > _MOST_STATES
        or not table
        or not all(is_rational(e) for r in table for e in r)
    ):
        return Integrals(terms, (), totals)
    # Numbers show which rows and columns are independent, so that only those are solved with.
    pivots, rows = _independent(table), _independent(transposed(table))
    free = [k for k in range(len(terms)) if k not in pivots]
    solved = linear.solve(part(table, rows, pivots), part(table, rows, free)) if free else ()
    weights = matrix(
        (
            tidy(-solved[pivots.index(k)][j]) if k in pivots else sp.Integer(int(k == own))
            for k in range(len(terms))
        )
        for j, own in enumerate(free)
    )
    return Integrals(terms, weights, totals)


def _at_random(rows: Matrix) -> fmpq_mat:
    values = [value for row in rows for entry in row if isinstance(value := GENERIC(entry), fmpq)]
    return fmpq_mat(len(rows), len(rows[0]), values)


def _independent(rows: Matrix) -> list[int]:
    """The first columns that span them all."""
    reduced, rank = _at_random(rows).rref()
    return [next(k for k in range(len(rows[0])) if reduced[i, k] != 0) for i in range(rank)]
