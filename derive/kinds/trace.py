"""`trace`: the sum of the diagonal."""

from __future__ import annotations

import sympy as sp

from derive.kinds.evidence.formulas import square_matrix, wrong_parts
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matrices import judge_of, matrix_of
from derive.kinds.judging.reading import Reading
from derive.models.model import WITHOUT_DELAY
from derive.paper.kinds import KindKeys, Printed


def _trace(scope: Reading) -> sp.Expr:
    return sp.Add(*(row[i] for i, row in enumerate(matrix_of(scope))))


def evidence(sheet: Sheet) -> None:
    square_matrix(sheet)
    wrong_parts(sheet, lambda _: "J.trace()")


KIND = Kind(
    keys=KindKeys("the matrix's trace", Printed.FORMULA, optional=("at", "matrix")),
    title="Trace",
    judge=judge_of(_trace),
    evidence=evidence,
    covers=WITHOUT_DELAY,
)
