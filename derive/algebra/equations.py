"""Solves a system of rational equations: the linear part first, which may be of any size."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from derive.algebra.elimination import Solution, solve_polynomial
from derive.algebra.equality import is_singular, is_zero
from derive.algebra.tidying import pull_common, tidy
from derive.kernel.expressions import Substitution, Symbols, collected, depends, rebuilt, size

Row = dict[sp.Expr, sp.Expr]  # a product of unknowns, or 1, and its coefficient


@dataclass(frozen=True)
class Reduction:
    """Some unknowns as linear forms in the others, and the equations that remain."""

    values: dict[sp.Symbol, sp.Expr]
    equations: list[sp.Expr]
    unknowns: list[sp.Symbol]
    divisors: list[sp.Expr]  # taken to be nonzero


def solve(
    equations: Sequence[sp.Expr],
    unknowns: Sequence[sp.Symbol],
    divisors: list[sp.Expr] | None = None,
) -> list[Solution]:
    """Earlier unknowns are written in terms of later ones. Raises NotSolvedError.

    A solution can be missed only where something that it adds to `divisors` is zero.
    """
    reduction = reduce_linear(equations, unknowns)
    if divisors is not None:
        divisors += reduction.divisors
    if not reduction.equations:
        return [Solution(reduction.values)]
    solutions = []
    for found in solve_polynomial(reduction.equations, reduction.unknowns, divisors):
        put = Substitution(found.values)
        values = {name: tidy(put(value)) for name, value in reduction.values.items()}
        solutions.append(Solution({**values, **found.values}, found.pivot, found.polynomial))
    return solutions


def reduce_linear(equations: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]) -> Reduction:
    wanted = frozenset(unknowns)
    rows = [_cleaned(collected(equation, wanted)) for equation in equations]
    divisors: list[sp.Expr] = []
    linear, rest = _linear_combinations(rows, divisors)
    forms = _solved_rows(linear, list(unknowns), divisors)
    if forms is None:
        return Reduction({}, [sp.S.One], list(unknowns), divisors)
    values = {name: tidy(_expression(form)) for name, form in forms.items()}
    left = [name for name in unknowns if name not in values]
    put = Substitution({name: _expression(form) for name, form in forms.items()})
    remaining = [_gathered(put(equations[i]), frozenset(left)) for i in rest]
    if any(map(is_singular, remaining)):
        remaining = [sp.S.One]
    return Reduction(values, [e for e in remaining if not is_zero(e)], left, divisors)


def _cleaned(row: Row) -> Row:
    return {monomial: c for monomial, c in row.items() if not is_zero(c)}


def _is_linear(monomial: sp.Expr) -> bool:
    return not monomial.args


def _combined(row: Row, other: Row, monomial: sp.Expr) -> Row:
    """The row, less the multiple of the other that removes the monomial."""
    share, result = tidy(-row[monomial] / other[monomial]), dict(row)
    for key, c in other.items():
        result[key] = tidy(result[key] + share * c) if key in result else share * c
    del result[monomial]
    return _cleaned(result)


def _linear_combinations(rows: list[Row], divisors: list[sp.Expr]) -> tuple[list[Row], list[int]]:
    """The linear equations that the rows imply, and the positions of the rows still needed.

    What one compartment loses another gains, so sums of equations are often linear.
    """
    linear: list[Row] = []
    pivots: list[tuple[sp.Expr, Row]] = []
    needed = []
    for position in reversed(range(len(rows))):
        row = rows[position]
        for monomial, other in pivots:
            if monomial in row:
                divisors.append(other[monomial])
                row = _combined(row, other, monomial)
        curved = [monomial for monomial in row if not _is_linear(monomial)]
        if curved:
            pivots.append((curved[0], row))
            needed.append(position)
        else:
            linear.append(row)
    return linear[::-1], needed[::-1]


def _solved_rows(
    rows: list[Row], order: list[sp.Symbol], divisors: list[sp.Expr]
) -> dict[sp.Symbol, Row] | None:
    """None if the rows contradict each other."""
    steps: list[tuple[sp.Symbol, Row]] = []
    rank = {name: position for position, name in enumerate(order)}
    while rows := [row for row in rows if row]:
        rows.sort(key=lambda row: (len(row), -min(rank.get(key, len(rank)) for key in row)))
        row, *rows = rows
        names = [key for key in row if key in rank]
        if not names:
            divisors += row.values()
            return None
        name = min(names, key=rank.__getitem__)
        divisors.append(row[name])
        steps.append((name, row))
        rows = [_combined(other, row, name) if name in other else other for other in rows]
    forms: dict[sp.Symbol, Row] = {}
    for name, row in reversed(steps):
        terms: dict[sp.Expr, list[sp.Expr]] = {}
        for key, c in row.items():
            if key != name:
                share = tidy(-c / row[name])
                for inner, d in forms.get(key, {key: sp.S.One}).items():
                    terms.setdefault(inner, []).append(share * d)
        forms[name] = _cleaned({key: tidy(sp.Add(*each)) for key, each in terms.items()})
    return forms


def _expression(form: Row) -> sp.Expr:
    return sp.Add(*(monomial * c for monomial, c in form.items()))


def _gathered(expr: sp.Expr, unknowns: Symbols) -> sp.Expr:
    """With each linear form in it written with one coefficient to an unknown."""
    if not depends(expr, unknowns) or not expr.args:
        return expr
    if expr.is_Add and all(map(_is_linear, row := collected(expr, unknowns))):
        short = {key: tidy(c) if size(c) < 200 else pull_common(c) for key, c in row.items()}
        return _expression(short)
    return rebuilt(expr, [_gathered(arg, unknowns) for arg in expr.args])
