"""Solves polynomial equations by factoring, and eliminating one unknown at a time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp
from flint import fmpz

from derive.algebra.equality import is_singular, is_zero
from derive.algebra.tidying import factored, tidy
from derive.kernel.expressions import (
    Substitution,
    Symbols,
    depends,
    is_rational,
    rebuilt,
    size,
    substitute,
)
from derive.kernel.field import Field, Poly, Ratio, TooManyTermsError, factorised, variables_of

_MOST_BRANCHES = 3000
_LONGEST_WELCOME = 300


class NotSolvedError(Exception):
    """The equations may well have solutions, but they were not found. The message says why."""


@dataclass(frozen=True)
class Solution:
    """An unknown with no value is free, unless it is the `pivot`, a root of `polynomial`."""

    values: Mapping[sp.Symbol, sp.Expr]
    pivot: sp.Symbol | None = None
    polynomial: tuple[sp.Expr, ...] = ()  # highest power first


def solve_polynomial(
    equations: Sequence[sp.Expr],
    unknowns: Sequence[sp.Symbol],
    divisors: list[sp.Expr] | None = None,
) -> list[Solution]:
    """For generic parameters: those at which nothing that it adds to `divisors` is zero.

    Of two unknowns, the earlier is eliminated first.
    """
    wanted = frozenset(unknowns)
    found: list[list[Solution]] = []
    # Whole coefficients give shorter results, but may hide a factor: they are the second choice.
    for longest, limit in ((60, 2500), (1, 4000)):
        hidden: dict[sp.Expr, sp.Symbol] = {}
        hiding = [masked(equation, wanted, longest, hidden) for equation in equations]
        with suppress(TooManyTermsError):
            elimination = _Elimination(hiding, unknowns, hidden, limit)
            found.append(list(elimination.solutions()))
            if divisors is not None:
                divisors += elimination.divisors()
            if _length(found[-1])[1] <= _LONGEST_WELCOME:
                break
    if not found:
        raise NotSolvedError("eliminating the states gives polynomials too long to be of use")
    return min(found, key=_length)


def _length(solutions: list[Solution]) -> tuple[int, int]:
    coefficients = [c for solution in solutions for c in solution.polynomial]
    return len(coefficients), sum(map(size, coefficients))


def masked(
    expr: sp.Expr, unknowns: Symbols, longest: int, hidden: dict[sp.Expr, sp.Symbol]
) -> sp.Expr:
    """With a new symbol for each long coefficient, which is then never multiplied out."""
    if not depends(expr, unknowns):
        if is_rational(expr) and (size(expr) <= longest or not expr.args):
            return expr
        number, rest = expr.as_coeff_Mul()
        return number * hidden.setdefault(rest, sp.Dummy(f"c{len(hidden)}"))
    if expr.is_Add or expr.is_Mul:
        constant = expr.func(*(arg for arg in expr.args if not depends(arg, unknowns)))
        pieces = [constant, *(arg for arg in expr.args if depends(arg, unknowns))]
        return expr.func(*(masked(piece, unknowns, longest, hidden) for piece in pieces))
    if expr.is_Pow and expr.exp.is_Integer:
        return rebuilt(expr, [masked(expr.base, unknowns, longest, hidden), expr.exp])
    if expr.is_Symbol:
        return expr
    raise NotSolvedError("the equations are not rational in the states")


class _Elimination:
    def __init__(
        self,
        equations: list[sp.Expr],
        unknowns: Sequence[sp.Symbol],
        hidden: Mapping[sp.Expr, sp.Symbol],
        limit: int,
    ) -> None:
        self._field = Field([*equations, *unknowns], limit)
        self._equations = equations
        self._unknowns = [self._field.index[unknown] for unknown in unknowns]
        self._reveal = Substitution({symbol: expr for expr, symbol in hidden.items()})
        self._masks = {self._field.index[s] for s in hidden.values() if s in self._field.index}
        self._branches = 0
        self._divided: list[Poly] = []  # their factors that hold no unknown are taken as nonzero
        self._lines: list[tuple[Poly, Poly]] = []  # a*x + b loses a root only where a = b = 0

    def solutions(self) -> Iterator[Solution]:
        try:
            ratios = [self._field.ratio(equation) for equation in self._equations]
        except ZeroDivisionError:
            return
        nonzero = [factor for ratio in ratios for factor in self._factors(ratio.bottom)]
        yield from self._solve([ratio.top for ratio in ratios], nonzero, [])

    def divisors(self) -> Iterator[sp.Expr]:
        factors = (factor for poly in self._divided for factor, _ in factorised(poly)[1])
        yield from (self._reveal(self._field.expanded(f)) for f in factors if not self._involved(f))
        for line in self._lines:
            yield self._reveal(sp.Add(*(self._field.expanded(c) ** 2 for c in line)))

    def _involved(self, poly: Poly) -> list[int]:
        degrees = poly.degrees()
        return [x for x in self._unknowns if degrees[x] > 0]

    def _factors(self, poly: Poly) -> list[Poly]:
        return [factor for factor, _ in factorised(poly)[1] if self._involved(factor)]

    def _revealed(self, poly: Poly) -> Poly:
        """Without the terms that vanish through a relation among the hidden coefficients."""
        if self._masks.isdisjoint(variables_of(poly)):
            return poly
        groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpz]] = {}
        for monomial, c in poly.terms():
            groups.setdefault(tuple(monomial[x] for x in self._unknowns), {})[monomial] = c
        for group in groups.values():
            if min(group.values()) < 0 < max(group.values()):
                terms = self._field.ring.from_dict(group)
                if is_zero(self._reveal(self._field.expanded(terms))):
                    poly = poly - terms
        return poly

    def _solve(
        self, equations: list[Poly], nonzero: list[Poly], solved: list[tuple[int, Ratio]]
    ) -> Iterator[Solution]:
        self._branches += 1
        if self._branches > _MOST_BRANCHES:
            raise TooManyTermsError
        choices: list[list[Poly]] = []
        for equation in map(self._revealed, equations):
            if not equation.is_zero():
                self._divided.append(equation)
                factors = [f for f in self._factors(equation) if f not in nonzero]
                if not factors:
                    return
                if factors not in choices:
                    choices.append(factors)
        single = [factors[0] for factors in choices if len(factors) == 1]
        several = [c for c in choices if len(c) > 1 and not any(f in single for f in c)]
        if several:
            first, *rest = sorted(several, key=lambda factors: sum(map(len, factors)))
            others = single + [_product(factors) for factors in rest]
            for k, factor in enumerate(first):
                yield from self._solve([*others, factor], nonzero + first[:k], solved)
        elif step := self._linear_step(single):
            yield from self._eliminate(*step, single, nonzero, solved)
        elif len(single) > 1:
            yield from self._lower_degree(single, nonzero, solved)
        else:
            yield from self._finish(single, solved)

    def _linear_step(self, equations: list[Poly]) -> tuple[Poly, int] | None:
        best, lowest = None, None
        for equation in equations:
            degrees, involved = equation.degrees(), self._involved(equation)
            for x in involved:
                if degrees[x] == 1:
                    slope = self._field.coefficients(equation, x)[1]
                    kept = len(involved) > 1 and x == self._unknowns[-1]
                    cost = (kept, len(self._involved(slope)), len(involved), len(equation))
                    if lowest is None or cost < lowest:
                        best, lowest = (equation, x), cost
        return best

    def _eliminate(
        self,
        equation: Poly,
        x: int,
        equations: list[Poly],
        nonzero: list[Poly],
        solved: list[tuple[int, Ratio]],
    ) -> Iterator[Solution]:
        rest, slope = self._field.coefficients(equation, x)
        if self._involved(slope) or self._involved(rest):
            self._divided.append(slope)
        else:
            self._lines.append((slope, rest))
        value, others = Ratio(-rest, slope), [each for each in equations if each is not equation]
        kept = [self._field.composed(each, x, value) for each in nonzero]
        if not any(each.is_zero() for each in kept):
            yield from self._solve(
                [self._field.composed(each, x, value) for each in others],
                [factor for each in (*kept, slope) for factor in self._factors(each)],
                [*solved, (x, value)],
            )
        if self._involved(slope):
            yield from self._solve([*others, slope, rest], nonzero, solved)

    def _lower_degree(
        self, equations: list[Poly], nonzero: list[Poly], solved: list[tuple[int, Ratio]]
    ) -> Iterator[Solution]:
        """One step of Euclid's algorithm, in the first unknown that two equations share."""
        for x in self._unknowns:
            holding = [each for each in equations if each.degrees()[x] > 0]
            if len(holding) > 1:
                break
        else:
            raise NotSolvedError("the points need the roots of several polynomials at once")
        divisor, other, *_ = sorted(holding, key=lambda each: (each.degrees()[x], len(each)))
        lead = self._field.coefficients(divisor, x)[-1]
        self._divided.append(lead)
        rest = [each for each in equations if each is not other]
        remainder = self._field.remainder(other, divisor, x)[0]
        yield from self._solve([*rest, remainder], nonzero + self._factors(lead), solved)
        if self._involved(lead):
            tail = divisor - lead * self._field.ring.gen(x) ** divisor.degrees()[x]
            rest = [each for each in equations if each is not divisor]
            yield from self._solve([*rest, lead, tail], nonzero, solved)

    def _finish(self, last: list[Poly], solved: list[tuple[int, Ratio]]) -> Iterator[Solution]:
        names = self._field.generators
        values: dict[sp.Symbol, sp.Expr] = {}
        for x, ratio in reversed(solved):
            values[names[x]] = tidy(substitute(factored(self._field, ratio), values))
        values = {name: tidy(self._reveal(value)) for name, value in values.items()}
        if any(map(is_singular, values.values())):
            return
        if not last:
            yield Solution(values)
            return
        x = self._involved(last[0])[-1]
        coefficients = self._field.coefficients(last[0], x)[::-1]
        self._divided.append(coefficients[0])
        if sum(1 if c > 0 else -1 for c in coefficients[0].coeffs()) < 0:
            coefficients = [-c for c in coefficients]
        shown = (
            self._reveal(factored(self._field, Ratio(c, self._field.one))) for c in coefficients
        )
        yield Solution(values, names[x], tuple(shown))


def _product(factors: list[Poly]) -> Poly:
    result = factors[0]
    for factor in factors[1:]:
        result = result * factor
    return result
