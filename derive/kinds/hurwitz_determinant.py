"""`hurwitz_determinant`: a leading minor of the Hurwitz matrix."""

from __future__ import annotations

from derive.kernel.spectrum import hurwitz_minor
from derive.kinds.evidence.formulas import true_coefficients, wrong_parts
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matrices import indexed, judge_of
from derive.models.model import WITHOUT_DELAY
from derive.paper.kinds import KindKeys, Printed


def evidence(sheet: Sheet) -> None:
    true_coefficients(sheet)
    size, entry = sheet.claim.index, "dict(enumerate(coefficients)).get(2*j - i + 1, 0)"
    sheet.write(f"hurwitz = sp.Matrix({size}, {size}, lambda i, j: {entry})")
    wrong_parts(sheet, lambda _: "hurwitz.det()")


KIND = Kind(
    keys=KindKeys(
        "the Hurwitz minor of that order: a₁a₂ − a₃ for 2",
        Printed.FORMULA,
        required=("index",),
        optional=("at", "matrix"),
    ),
    title="Hurwitz determinant",
    judge=judge_of(lambda scope: hurwitz_minor(*indexed(scope))),
    evidence=evidence,
    covers=WITHOUT_DELAY,
)
