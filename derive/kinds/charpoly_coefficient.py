"""`charpoly_coefficient`: one coefficient of the monic polynomial."""

from __future__ import annotations

import sympy as sp

from derive.kinds.evidence.formulas import true_coefficients, wrong_parts
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matrices import indexed, judge_of
from derive.kinds.judging.reading import Reading
from derive.models.model import WITHOUT_DELAY
from derive.paper.kinds import KindKeys, Printed


def _coefficient(scope: Reading) -> sp.Expr:
    coefficients, index = indexed(scope)
    return coefficients[index]


def evidence(sheet: Sheet) -> None:
    true_coefficients(sheet)
    wrong_parts(sheet, lambda _: f"coefficients[{sheet.claim.index}]")


KIND = Kind(
    keys=KindKeys(
        "the coefficient with that index, from a₁",
        Printed.FORMULA,
        required=("index",),
        optional=("at", "matrix"),
    ),
    title="Coefficient of the characteristic polynomial",
    judge=judge_of(_coefficient),
    evidence=evidence,
    covers=WITHOUT_DELAY,
)
