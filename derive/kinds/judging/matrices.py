"""The square matrix that a claim is about, and its characteristic polynomial."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import sympy as sp

from derive.algebra.equality import cleaned
from derive.algebra.roots import Monic, characteristic_factors, irreducible_factors
from derive.engine.system import AbsentError
from derive.kernel import matrices
from derive.kernel.expressions import Substitution, by_name, symbols_in
from derive.kernel.matrices import Matrix, mapped, matrix
from derive.kinds.judging.comparing import compared
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings, readings_in_states
from derive.kinds.judging.supposition import Entries
from derive.paper.types import Claim


def matrix_readings(claim: Claim, context: PaperContext) -> Iterator[Reading]:
    if claim.matrix is None and claim.at is None:
        return readings_in_states(claim, context, strictly=False)
    return readings(claim, context, None if claim.matrix else claim.at)


def matrix_of(scope: Reading) -> Matrix:
    """At an endemic point the states stay in it, for the coordinates."""
    if scope.claim.matrix is not None:
        return matrix((scope.meaning(entry.tree) for entry in row) for row in scope.claim.matrix)
    supposed, x = scope.supposition, exponent_of(scope)
    if x is not None:
        return scope.system.own_jacobian(None if scope.place == "endemic" else scope.point, x)
    if supposed.jacobian and supposed.place in (None, scope.place):
        return overridden(scope.system.general_jacobian, supposed.jacobian, scope)
    if scope.place == "endemic":
        return scope.system.general_jacobian
    return scope.system.jacobian(scope.point)


def exponent_of(scope: Reading) -> sp.Symbol | None:
    """The x of exp(-x*lag), where a delay shows in the claim's matrix."""
    claim, system = scope.claim, scope.system
    if not system.model.delayed or claim.matrix is not None:
        return None
    if claim.variable is not None:
        return claim.variable
    known = {*system.model.states, *system.model.parameters, *system.model.definitions}
    said = (scope.meaning(formula.tree) for formula in claim.printed.values())
    powers = (power for each in said for power in each.atoms(sp.exp))
    found = by_name(symbols_in(powers) - known)
    # With no such letter, a Jacobian is that of the equations at rest.
    default = None if claim.kind == "jacobian" else system.eigenvalue
    return system.eigenvalue if system.eigenvalue in found else next(iter(found), default)


def overridden(rows: Matrix, entries: Entries, scope: Reading) -> Matrix:
    put = Substitution(scope.system.values)
    return matrix(
        (put(entries[i, j]) if (i, j) in entries else entry for j, entry in enumerate(row))
        for i, row in enumerate(rows)
    )


def settled_matrix(scope: Reading) -> Matrix:
    rows = matrix_of(scope)
    return scope.system.remembered(
        ("settled", rows, scope.point, *scope.held.items()),
        lambda: mapped(lambda e: cleaned(scope.settled(e), scope.domain), rows),
    )


def _supposed(scope: Reading) -> list[sp.Expr]:
    if scope.supposition.place != matrix_place(scope):
        return []
    return list(map(Substitution(scope.system.values), scope.supposition.characteristic))


def matrix_place(scope: Reading) -> object:
    rows = scope.claim.matrix
    return scope.place if rows is None else tuple(entry.source for row in rows for entry in row)


def characteristic_of(scope: Reading) -> list[sp.Expr]:
    rows = matrix_of(scope)
    return _supposed(scope) or scope.system.remembered(
        ("characteristic", rows), lambda: matrices.characteristic(rows)
    )


def factors(scope: Reading) -> list[Monic]:
    if supposed := _supposed(scope):
        return irreducible_factors(supposed)
    rows = settled_matrix(scope)
    return scope.system.remembered(("factors", rows), lambda: characteristic_factors(rows))


def is_supposed(scope: Reading) -> bool:
    return bool(_supposed(scope))


def cell(label: str) -> tuple[int, int]:
    row, column = label.rpartition(":")[2].split(",")
    return int(row) - 1, int(column) - 1


def indexed(scope: Reading) -> tuple[list[sp.Expr], int]:
    coefficients, index = characteristic_of(scope), scope.claim.index or 0
    if not 1 <= index < len(coefficients):
        raise AbsentError(
            f"the polynomial has degree {len(coefficients) - 1}, and the index is {index}"
        )
    return coefficients, index


def judge_of(value: Callable[[Reading], sp.Expr]) -> Callable[[Claim, PaperContext], Judgement]:
    """For a kind that prints one number of the matrix."""

    def judge(claim: Claim, context: PaperContext) -> Judgement:
        scopes = matrix_readings(claim, context)
        return compared(scopes, lambda s: [Pair("", claim.printed[""], value(s))], context)

    return judge
