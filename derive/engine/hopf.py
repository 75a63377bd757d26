"""Where a pair of eigenvalues of an equilibrium may cross the imaginary axis."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy as sp

from derive.algebra.elimination import NotSolvedError
from derive.algebra.equality import is_zero
from derive.algebra.roots import block_factors
from derive.algebra.tidying import tidy
from derive.engine.linearisation import linearisation
from derive.engine.point import Point
from derive.engine.prover import is_small, unused_letters
from derive.engine.system import System
from derive.kernel.evaluation import Evaluator, real_roots
from derive.kernel.expressions import (
    Substitution,
    coefficients_in,
    depends,
    is_rational,
    polynomial,
    symbols_in,
)
from derive.kernel.field import Field, factorised
from derive.kernel.matrices import Matrix, blocks, entries, part
from derive.kernel.real_root import RealRoot
from derive.theorems.hopf import Liu, may_oscillate, minor
from derive.theorems.routh_hurwitz import Monic


@dataclass(frozen=True)
class HopfPoint:
    value: sp.Expr  # of the parameter
    point: Point
    theorem: Liu


def factors_at(system: System, point: Point) -> list[Monic]:
    """Of the characteristic polynomial. Raises NotSolvedError."""

    def work() -> list[Monic]:
        rows = linearisation(system, point).rows
        parts = [part(rows, block) for block in blocks(rows)]
        if len(symbols_in(entries(rows))) > 1 and not all(map(is_small, parts)):
            raise NotSolvedError("the Hurwitz minors are too long to be of use in symbols")
        return [factor for each in parts for factor in block_factors(each)]

    return system.remembered(("factors", point), work)


def criteria(system: System, point: Point, along: sp.Symbol, at: sp.Expr) -> Iterator[Liu]:
    """One for each factor that could hold the pair."""
    rows: Matrix = linearisation(system, point).rows
    factors, letter = factors_at(system, point), unused_letters(system)[0]
    for k, factor in enumerate(factors):
        if len(factor) > 2:
            others = (*factors[:k], *factors[k + 1 :])
            yield Liu(system.model.of_class, rows, along, at, factor, others, letter)


def crossings(system: System, point: Point, parameter: sp.Symbol) -> list[HopfPoint]:
    """All those on the point's curve, where every other parameter has a value."""
    curve, along, value = _curve(point, parameter)
    found = []
    for theorem in criteria(system, curve, along, along):
        for root in _roots(minor(theorem.critical, 1), along):
            put = Substitution({along: root})
            if not may_oscillate(tuple(map(put, theorem.critical))).fails(Evaluator({})):
                there = {x: put(c) for x, c in curve.coordinates.items()}
                at_root = replace(curve, coordinates=there, eliminated={})
                found.append(HopfPoint(put(value), at_root, replace(theorem, at=root)))
    return found


def _curve(point: Point, parameter: sp.Symbol) -> tuple[Point, sp.Symbol, sp.Expr]:
    """The equilibria and the parameter, as rational functions of one symbol."""
    solution = point.solution
    if solution is None or solution.pivot is None:
        return point, parameter, parameter
    if not any(depends(c, [parameter]) for c in solution.polynomial):
        raise NotSolvedError("the point is irrational, whatever value the parameter has")
    along = sp.Symbol(f"{solution.pivot.name}_star")
    line = coefficients_in(polynomial(solution.polynomial, along), parameter) or []
    if len(line) != 2:
        raise NotSolvedError(f"the equations of the point are not linear in {parameter.name}")
    put = Substitution({solution.pivot: along, parameter: (value := tidy(-line[1] / line[0]))})
    moved = {x: tidy(put(solution.values.get(x, x))) for x in point.coordinates}
    bounds = tuple(bound.substituted(Substitution({parameter: value})) for bound in point.bounds)
    return Point(moved, point.infected, eliminated={parameter: value}, bounds=bounds), along, value


def _roots(expr: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    if is_zero(expr) or not is_rational(expr) or symbols_in([expr]) - {x}:
        raise NotSolvedError("the Hurwitz minor is always zero, or is no rational function")
    field = Field([expr, x])
    for factor, _ in factorised(field.ratio(expr).top)[1]:
        own = [field.expanded(c) for c in reversed(field.coefficients(factor, field.index[x]))]
        count = len(real_roots(list(map(Evaluator({}), own))))
        yield from (RealRoot(k + 1, *own) if own[2:] else -own[1] / own[0] for k in range(count))
