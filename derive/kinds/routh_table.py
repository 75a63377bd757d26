"""`routh_table`: a whole row may be scaled, and never one entry alone."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from derive.algebra.tidying import tidy
from derive.formulas.prose import say
from derive.kernel.proofs import Verdict
from derive.kinds.evidence.code import bracketed
from derive.kinds.evidence.formulas import true_coefficients
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import Attempt, attempt, best, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.matrices import cell, characteristic_of, matrix_readings
from derive.kinds.judging.reading import Reading
from derive.models.model import WITHOUT_DELAY
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim


def judge(claim: Claim, context: PaperContext) -> Judgement:
    return concluded(best(_attempt(s, context) for s in matrix_readings(claim, context)), context)


def _attempt(scope: Reading, context: PaperContext) -> Attempt:
    table, printed = routh_table(characteristic_of(scope)), scope.claim.printed
    note = say("A row is multiplied by the first entry of the row above, which keeps its signs.")

    def row(i: int, scale: sp.Expr) -> Attempt:
        true = dict(enumerate(table[i])) if i < len(table) else {}
        own = ((label, cell(label)[1]) for label in printed if cell(label)[0] == i)
        pairs = (Pair(label, printed[label], scale * true.get(j, sp.S.Zero)) for label, j in own)
        return attempt(scope, pairs, context, *[note] * (scale != 1))

    rows = [
        best(
            row(i, scale)
            for scale in [sp.S.One, *([table[i - 1][0]] if 2 <= i < len(table) else [])]
        )
        for i in dict.fromkeys(cell(label)[0] for label in printed)
    ]
    notes = tuple(note for each in rows for note in each.notes if each.verdict is Verdict.VERIFIED)
    return Attempt(scope, [found for each in rows for found in each.matches], notes)


def routh_table(coefficients: Sequence[sp.Expr]) -> list[list[sp.Expr]]:
    width = (len(coefficients) + 1) // 2
    padded = [*coefficients, sp.S.Zero, sp.S.Zero, sp.S.Zero]
    table = [padded[start::2][: width + 1] for start in (0, 1)]
    while len(table) < len(coefficients):
        above, last = table[-2:]
        row = [tidy(above[k + 1] - above[0] * last[k + 1] / last[0]) for k in range(width)]
        table.append([*row, sp.S.Zero])
    return [row[:width] for row in table]


def evidence(sheet: Sheet) -> None:
    true_coefficients(sheet)
    height, width = (max(side) + 1 for side in zip(*map(cell, sheet.claim.printed), strict=True))
    sheet.write(
        f"routh = [coefficients[i::2] + [sp.S(0)] * {height + width} for i in (0, 1)]",
        f"while len(routh) < {height}:",
        "    left, right = routh[-2:]",
        "    routh.append([x - left[0] * y / right[0] for x, y in zip(left[1:], right[1:])])",
    )
    printed = sheet.claim.printed
    i = min(cell(label)[0] for label in sheet.finding.wrong)
    row = [sheet.printed(formula) for label, formula in printed.items() if cell(label)[0] == i]
    sheet.write(
        bracketed("printed = [", (f"value({entry})" for entry in row), "]"),
        f'print("Row {i + 1}: printed", printed, "true", routh[{i}][: len(printed)])',
        f"for step in [1{f', routh[{i - 1}][0]' * (i > 1)}]:  # a row may be scaled",
        f"    assert any(value(x - step * y) != 0 for x, y in zip(printed, routh[{i}]))",
    )


KIND = Kind(
    keys=KindKeys(
        "the Routh table, as an array of rows, which may be short",
        Printed.MATRIX,
        optional=("at", "matrix"),
    ),
    title="Routh table",
    judge=judge,
    evidence=evidence,
    parts='`"row,column"`',
    covers=WITHOUT_DELAY,
)
