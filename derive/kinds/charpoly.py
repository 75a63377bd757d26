"""`charpoly`: the characteristic polynomial, whole."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from derive.formulas.prose import say
from derive.kernel.proofs import Verdict
from derive.kinds import charpoly_factor
from derive.kinds.evidence.formulas import both_polynomials, true_coefficients, wrong_parts
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import best, compared
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement, with_finding
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.matrices import characteristic_of, matrix_readings
from derive.kinds.judging.polynomials import against, as_polynomial, printed_coefficients
from derive.kinds.judging.reading import Reading
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim, Layout


def judge(claim: Claim, context: PaperContext) -> Judgement:
    if claim.layout is Layout.LIST:
        return compared(matrix_readings(claim, context), _listed, context)
    chosen = best(
        against(s, characteristic_of(s), context) for s in matrix_readings(claim, context)
    )
    whole = as_polynomial(chosen, context)
    degree = len(printed_coefficients(chosen.scope)) - 1
    if whole.finding.verdict is not Verdict.ERRATUM or degree >= len(chosen.matches):
        return whole
    as_factor = charpoly_factor.judge(claim, context)
    if as_factor.finding.verdict is not Verdict.VERIFIED:
        return whole
    note = say("It is a true factor of the characteristic polynomial, but not the whole of it.")
    return replace(with_finding(whole, note), if_unsaid=with_finding(as_factor, note).finding)


def _listed(scope: Reading) -> Iterator[Pair]:
    truth, printed = characteristic_of(scope), scope.claim.printed
    start = 0 if len(printed) == len(truth) else 1
    for position, (label, formula) in enumerate(printed.items(), start):
        yield Pair(label, formula, truth[position] if position < len(truth) else sp.S.Zero)


def evidence(sheet: Sheet) -> None:
    printed, claim = sheet.claim.printed, sheet.claim
    if claim.layout is Layout.LIST:
        has_lead = len(printed) == len(claim.matrix or sheet.model.states) + 1
        true_coefficients(sheet)
        sheet.write(f"coefficients += [sp.S(0)] * {len(printed)}")
        wrong_parts(sheet, lambda label: f"coefficients[{int(label) - has_lead}]")
    else:
        both_polynomials(sheet)
        differs = "any(value(x - y) != 0 for x, y in zip(printed, coefficients))"
        sheet.write(f"assert len(printed) != len(coefficients) or {differs}")


KIND = Kind(
    keys=KindKeys(
        "the characteristic polynomial, up to a factor; or the array a₁…aₙ of the monic one",
        Printed.POLYNOMIAL,
        optional=("at", "matrix", "variable"),
    ),
    title="Characteristic polynomial",
    judge=judge,
    evidence=evidence,
    item="Coefficient",
    parts='`"1"`…`"n"`',
    covers=EVERY_CLASS,
)
