"""Jacobians, and the factors of their characteristic polynomials."""

from __future__ import annotations

from contextlib import suppress

import sympy as sp

from derive.algebra.roots import Monic, block_factors, closed_roots
from derive.engine.results import Results
from derive.engine.system import System
from derive.engine.topics.endemic import endemic_branches
from derive.engine.topics.limits import LONGEST_DISPLAYED, NO_RESULT
from derive.kernel.expressions import polynomial, symbols_in
from derive.kernel.matrices import Matrix, blocks, bulk, mapped, part

_LARGEST_BLOCK = 6
_LONGEST_KEPT = 200_000


def jacobian(system: System) -> Results:
    return Results(
        jacobian=sp.ImmutableMatrix(system.own_jacobian(None)), eigenvalue=system.eigenvalue
    )


def dfe_spectrum(system: System) -> Results:
    rows = system.own_jacobian(system.disease_free[0])
    roots = tuple(plain_roots(factorised(rows)[0], system))
    return Results(
        jacobian_dfe=sp.ImmutableMatrix(rows),
        eigenvalue=system.eigenvalue,
        eigenvalues_dfe=roots,
        charpoly_dfe=_charpoly(rows, system),
    )


def endemic_spectrum(system: System) -> Results:
    rows, charpoly = _at_endemic(system), None
    with suppress(*NO_RESULT):
        if explicit := explicit_jacobian(system):
            charpoly = _charpoly(explicit, system)
    kept = sp.ImmutableMatrix(rows) if bulk(rows) <= _LONGEST_KEPT else None
    return Results(jacobian_endemic=kept, charpoly_endemic=charpoly)


def explicit_jacobian(system: System) -> Matrix | None:
    """At the first endemic point, if it is short enough to factorise in the parameters alone."""
    point, rows = endemic_branches(system)[0], _at_endemic(system)
    is_short = len(rows) <= _LARGEST_BLOCK and bulk(rows) <= LONGEST_DISPLAYED * 2
    return system.own_jacobian(point) if point.is_rational_branch and is_short else None


def factorised(rows: Matrix) -> tuple[list[Monic], list[int]]:
    """The factors of the small blocks, and the sizes of the blocks that are left."""
    found, left = [], []
    for block in sorted(blocks(rows)):
        own = part(rows, block)
        if len(block) > 1 and (len(block) > _LARGEST_BLOCK or bulk(own) > LONGEST_DISPLAYED):
            left.append(len(block))
        else:
            found += block_factors(own)
    return sorted(found, key=len), left


def plain_roots(factors: list[Monic], system: System) -> list[sp.Expr]:
    """Those with closed forms. A factor that holds a delay has none."""
    plain = (f for f in factors if system.eigenvalue not in symbols_in(f))
    return [root for factor in plain for root in closed_roots(factor)]


def _charpoly(rows: Matrix, system: System) -> sp.Expr | None:
    factors, left = factorised(rows)
    return None if left else sp.Mul(*(polynomial(f, system.eigenvalue) for f in factors))


def _at_endemic(system: System) -> Matrix:
    point = endemic_branches(system)[0]
    return system.remembered("at endemic", lambda: mapped(point.put, system.own_jacobian(None)))
