"""The coefficients a and b in terms of the components of the null vectors, as papers print them."""

from __future__ import annotations

from collections.abc import Iterable

import sympy as sp

from derive.algebra.equality import cleaned
from derive.algebra.linear import solve
from derive.algebra.tidying import tidy
from derive.engine.bifurcation import Centre, Vector, curvature
from derive.engine.point import Point
from derive.engine.system import System
from derive.kernel.expressions import collected, depends, derivative, size, symbols_in
from derive.kernel.matrices import blocks, dot, matrix, part


def outline(system: System, point: Point, w: Vector, v: Vector) -> sp.Expr:
    return gathered(cleaned(curvature(system, point, w, v)), [*w.values(), *v.values()])


def slope_outline(
    system: System, point: Point, w: Vector, v: Vector, parameter: sp.Symbol
) -> sp.Expr:
    """The coefficient b."""
    states = system.dynamics.states
    rows, along = (
        dict(zip(states, system.jacobian(point), strict=True)),
        [w.get(x, 0) for x in states],
    )
    slopes = (dot((derivative(entry, parameter) for entry in rows[x]), along) for x in v)
    return tidy(dot(v.values(), slopes))


def gathered(expr: sp.Expr, names: Iterable[sp.Expr]) -> sp.Expr:
    """Each factor as a sum over the names, with those that share a coefficient in one bracket."""
    wanted, factors = symbols_in(names), []
    for factor in sp.Mul.make_args(expr):
        groups: dict[sp.Expr, list[sp.Expr]] = {}
        if factor.is_Add and depends(factor, wanted):
            for monomial, coefficient in collected(factor, wanted).items():
                groups.setdefault(tidy(coefficient), []).append(monomial)
            factor = sp.Add(*(c * tidy(sp.Add(*own)) for c, own in groups.items()))
        factors.append(factor)
    return sp.Mul(*factors)


def right_components(system: System, point: Point, centre: Centre, w: Vector) -> Vector:
    """Each in terms of those before it, from the reference on."""
    if system.dynamics.conserved or system.dynamics.constraints:
        return {x: w[centre.reference] * c for x, c in centre.w.items() if x != centre.reference}
    states, rows, found = system.dynamics.states, system.jacobian(point), {}
    others = [i for i, x in enumerate(states) if x in w and x != centre.reference]
    for block in ([others[k] for k in each] for each in blocks(part(rows, others))):
        known = [w.get(x, sp.S.Zero) * int(i not in block) for i, x in enumerate(states)]
        solved = solve(part(rows, block), matrix([-dot(rows[i], known)] for i in block))
        for i, (value,) in zip(block, solved, strict=True):
            found[states[i]] = min(
                tidy(value),
                gathered(tidy(value), w.values()),
                w[centre.reference] * centre.w[states[i]],
                key=size,
            )
    return found
