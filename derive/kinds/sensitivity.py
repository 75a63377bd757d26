"""`sensitivity`: that of the square is twice that of the root, so the paper's R0 is binding."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from derive.engine.critical import sensitivity
from derive.kinds.evidence.formulas import contrast, r0_at_values, write_slope
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import compared
from derive.kinds.judging.context import Free, PaperContext
from derive.kinds.judging.judgement import Judgement
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings
from derive.models.model import EVERY_CLASS, R0_NAME
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim


def judge(claim: Claim, context: PaperContext) -> Judgement:
    parameter = context.parameter_of(claim)
    return compared(
        index_readings(claim, context, parameter),
        lambda scope: [Pair("", claim.printed[""], sensitivity(scope.r0, parameter))],
        context,
    )


def index_readings(claim: Claim, context: PaperContext, free: Free) -> Iterator[Reading]:
    for scope in readings(claim, context, "dfe", free=free, uses_r0=True):
        is_own = scope.supposition.r0 is not None or any(ok for _, ok in context.printed_r0(scope))
        if not is_own and sp.Symbol(R0_NAME) in scope.system.model.definitions:
            defined = replace(scope, held={}).settled(scope.named(sp.Symbol(R0_NAME)))
            scope = replace(scope, convention=defined, notes=())
        yield scope


def evidence(sheet: Sheet) -> None:
    quantity = r0_at_values(sheet)
    write_slope(sheet, quantity)
    parameter = sheet.symbol(sheet.claim.parameter)
    sheet.write(f"true = slope * {parameter} / {quantity.format('witness')}")
    contrast(sheet, [("index", sheet.claim.printed[""], "true")])
    sheet.write("assert abs(value(printed - true)) > 1e-12  # beyond the step's own error")


KIND = Kind(
    keys=KindKeys(
        "the normalised index of R0", Printed.FORMULA, required=("parameter",), implied_point="dfe"
    ),
    title="Sensitivity index",
    judge=judge,
    evidence=evidence,
    covers=EVERY_CLASS,
)
