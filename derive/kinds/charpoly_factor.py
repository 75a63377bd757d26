"""`charpoly_factor`: a polynomial that divides the characteristic one."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial, reduce
from itertools import combinations

import sympy as sp

from derive.kernel.matrices import convolved
from derive.kernel.proofs import Verdict
from derive.kinds.evidence.formulas import both_polynomials
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import Attempt, attempt, best
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.matrices import characteristic_of, factors, matrix_readings
from derive.kinds.judging.polynomials import (
    against,
    as_polynomial,
    coefficients,
    printed_coefficients,
    variable_of,
)
from derive.kinds.judging.reading import Reading
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim

_MOST_FACTORS = 12


def judge(claim: Claim, context: PaperContext) -> Judgement:
    attempts = (a for scope in matrix_readings(claim, context) for a in _divisors(scope, context))
    return as_polynomial(best(attempts), context)


def _divisors(scope: Reading, context: PaperContext) -> Iterator[Attempt]:
    """First the true divisors of that degree; then the remainder, since factors may be missed."""
    printed, found = printed_coefficients(scope), factors(scope)
    candidates = [
        reduce(convolved, map(list, chosen))
        for count in range(1, min(len(found), len(printed) - 1) + 1)
        for chosen in dict.fromkeys(combinations(found[::-1][:_MOST_FACTORS], count))
        if sum(len(factor) - 1 for factor in chosen) == len(printed) - 1
    ]
    for truth in candidates:
        yield against(scope, truth, context)
    x, formula = variable_of(scope), scope.claim.printed[""]

    def remainder(position: int, meaning: sp.Expr) -> sp.Expr:
        divisor, rest = coefficients(meaning, x), list(characteristic_of(scope))
        while len(rest) >= len(divisor):
            share = rest[0] / divisor[0]
            rest = [a - share * b for a, b in zip(rest, divisor + [0] * len(rest), strict=False)][
                1:
            ]
        rest = [sp.S.Zero] * (len(printed) - 1 - len(rest)) + rest
        return printed[position] / printed[0] + rest[position - 1]

    pairs = (
        Pair(str(k), formula, printed[k] / printed[0], read=partial(remainder, k))
        for k in range(1, len(printed))
    )
    if (divides := attempt(scope, pairs, context)).verdict is not Verdict.ERRATUM:
        yield divides
    elif not candidates:
        yield against(scope, max(found, key=len), context)


def evidence(sheet: Sheet) -> None:
    both_polynomials(sheet)
    sheet.write(
        "left = sp.Poly(coefficients, variable).rem(sp.Poly(printed, variable)).all_coeffs()",
        'print("Remainder of the division:", [sp.N(c, 12) for c in left])',
        "assert any(value(c) != 0 for c in left)",
    )


KIND = Kind(
    keys=KindKeys(
        "a polynomial that divides the characteristic one",
        Printed.FORMULA,
        optional=("at", "matrix", "variable"),
    ),
    title="Factor of the characteristic polynomial",
    judge=judge,
    evidence=evidence,
    covers=EVERY_CLASS,
)
