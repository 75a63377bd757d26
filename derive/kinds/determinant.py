"""`determinant`: read from the characteristic polynomial, which other claims need too."""

from __future__ import annotations

import sympy as sp

from derive.kinds.evidence.formulas import square_matrix, wrong_parts
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matrices import characteristic_of, judge_of, matrix_of
from derive.kinds.judging.reading import Reading
from derive.models.model import WITHOUT_DELAY
from derive.paper.kinds import KindKeys, Printed


def _determinant(scope: Reading) -> sp.Expr:
    return (-1) ** len(matrix_of(scope)) * characteristic_of(scope)[-1]


def evidence(sheet: Sheet) -> None:
    square_matrix(sheet)
    wrong_parts(sheet, lambda _: "J.det()")


KIND = Kind(
    keys=KindKeys("the matrix's determinant", Printed.FORMULA, optional=("at", "matrix")),
    title="Determinant",
    judge=judge_of(_determinant),
    evidence=evidence,
    covers=WITHOUT_DELAY,
)
