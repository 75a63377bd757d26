"""The values of a parameter at which R0 = 1, and how R0 moves with a parameter."""

from __future__ import annotations

import sympy as sp

from derive.algebra.elimination import NotSolvedError, solve_polynomial
from derive.algebra.equality import cleaned, differ
from derive.algebra.positivity import prove
from derive.algebra.roots import real_roots, trimmed
from derive.algebra.sampling import find
from derive.algebra.tidying import tidy
from derive.engine.next_generation import raised, root_order
from derive.engine.point import Point
from derive.engine.system import AbsentError, System
from derive.kernel.domain import Condition
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import (
    Substitution,
    depends,
    derivative,
    piecewise,
    symbols_in,
    symbols_of,
)
from derive.kernel.matrices import blocks, determinant, difference, identity, part


def threshold_equations(system: System, point: Point | None = None) -> list[sp.Expr]:
    """det(1 - K) for each strain: it is free of radicals, and vanishes where R0 = 1."""
    system.r0(point)
    K = system.next_generation(point).reduced
    return [
        determinant(difference(identity(len(block)), part(K, block))) for block in sorted(blocks(K))
    ]


def critical_values(
    system: System, parameter: sp.Symbol, point: Point | None = None
) -> list[sp.Expr]:
    """Each value at which R0 is 1 for some admissible values of the rest, the positive first."""

    def work() -> list[sp.Expr]:
        r0 = system.r0(point)
        if not depends(r0, [parameter]):
            raise AbsentError(f"R0 does not depend on {parameter.name}")
        strains = [roots_in(e, parameter) for e in threshold_equations(system, point)]
        values = [value for own in strains for value in own]
        if sum(map(bool, strains)) > 1:
            return [_of_the_last_strain(system, parameter, point, strains)]
        if not values:
            raise AbsentError(f"no value of {parameter.name} makes R0 equal to 1")
        if len(values) == 1:
            return values
        reached = [value for value in values if _reaches_one(system, r0, parameter, value)]
        return reached or values

    return system.remembered(("critical", parameter, point), work)


def _of_the_last_strain(
    system: System, parameter: sp.Symbol, point: Point | None, strains: list[list[sp.Expr]]
) -> sp.Expr:
    """R0 is the greatest of the strains' numbers, so it falls to 1 only when they all have."""
    domain = system.domain.given(system.dynamics.natural)
    slopes = [
        derivative(raised(r, root_order(r)), parameter) for r in system.next_generation(point).radii
    ]
    for side, extreme in ((-1, sp.Max), (1, sp.Min)):
        is_monotone = all(prove(Condition(side * slope, False), domain) for slope in slopes)
        if is_monotone and max(map(len, strains)) == 1:
            return piecewise(extreme, [own[0] for own in strains if own])
    raise NotSolvedError(f"the strains are not proved to move the same way with {parameter.name}")


def roots_in(equation: sp.Expr, parameter: sp.Symbol) -> list[sp.Expr]:
    if not depends(equation, [parameter]):
        return []
    delays = [atom for atom in equation.atoms(sp.exp) if depends(atom, [parameter])]
    if len(delays) == 1:
        survival = sp.Dummy("survival")
        if not depends(rational := equation.xreplace({delays[0]: survival}), [parameter]):
            exponents = (sp.log(value) for value in roots_in(rational, survival))
            return [r for e in exponents for r in roots_in(delays[0].args[0] - e, parameter)]
    try:
        solutions = solve_polynomial([equation], [parameter])
    except NotSolvedError:
        raise NotSolvedError(f"R0 = 1 could not be solved for {parameter.name}") from None
    values = []
    for solution in solutions:
        if solution.pivot is not None:
            values += real_roots(trimmed(solution.polynomial))
        elif parameter in solution.values:
            values.append(solution.values[parameter])
    return values


def _reaches_one(system: System, r0: sp.Expr, parameter: sp.Symbol, value: sp.Expr) -> bool:
    put = Substitution({parameter: value})
    there = put(r0)

    def is_one(at: Evaluator) -> bool:
        return at.sign(there) == 1 and not differ(there, sp.S.One, at)

    domain = system.domain.substituted(put).given([Condition(value)])
    return find(domain, symbols_in((there, value)), is_one, 12) is not None


def sensitivity(r0: sp.Expr, parameter: sp.Symbol) -> sp.Expr:
    """The normalised index. Through a product it is a sum, which keeps it short."""
    return cleaned(_logarithmic(r0, parameter))


def _logarithmic(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    if x not in symbols_of(expr):
        return sp.S.Zero
    if expr.is_Mul:
        return sp.Add(*(_logarithmic(factor, x) for factor in expr.args))
    if expr.is_Pow and x not in symbols_of(expr.exp):
        return expr.exp * _logarithmic(expr.base, x)
    slope = derivative(expr, x)
    # x times x**(alpha - 1) is x**alpha, which SymPy leaves apart.
    lowered = (p for p in slope.atoms(sp.Pow) if p.base == x and p.exp.is_Add)
    return sp.Mul(x, tidy(slope.xreplace({p: x ** (p.exp + 1) / x for p in lowered})), 1 / expr)
