"""Evidence against a printed formula: its value at the witness, beside the true one."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from itertools import combinations

import sympy as sp

from derive.formulas.tree import Formula
from derive.kinds.evidence import helpers
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.digits import number_in
from derive.kinds.judging.finding import Part
from derive.kinds.judging.matrices import cell, exponent_of

Contrast = tuple[str, Formula, str]  # a name, what was printed, and the code of the true value


def contrast(sheet: Sheet, differences: Sequence[Contrast]) -> None:
    assert differences
    sheet.helper(helpers.DIFFER)
    several = len(differences) > 1  # one witness may not show them all
    sheet.write(*["wrong = []"] * several)
    for name, formula, true in differences:
        digits = number_in(formula.tree, sheet.scope)
        unit = min(digits.real_unit, digits.imag_unit) if digits else 0
        # A whole number may be wrong by less: 1 is not 2/3, nor is 0 a hundredth.
        margin = f", margin={unit / (2000 if unit == 1 else 2)}" if unit else ""
        sheet.write(f"printed = {sheet.printed(formula)}")
        test = f"differ({json.dumps(name)}, printed, {true}{margin})"
        sheet.write(f"wrong.append({test})" if several else f"assert {test}")
    sheet.write(*["assert any(wrong)"] * several)


def wrong_parts(sheet: Sheet, true: Callable[[str], str]) -> None:
    """Contrast each wrong part. `true` gives the code for a part's label."""
    wrong = [(part.label, part.formula) for part in sheet.finding.parts if part.wrong]
    contrast(sheet, [(k or sheet.claim.kind, formula, true(k)) for k, formula in wrong if formula])


def square_matrix(sheet: Sheet) -> None:
    """Write J, the matrix that the claim is about, in numbers."""
    if rows := sheet.claim.matrix:
        matrix = sheet.matrix([list(map(sheet.printed, row)) for row in rows])
    elif x := exponent_of(sheet.scope):
        sheet.slopes()
        matrix = f"sum((m * sp.exp(-{sheet.symbol(x)} * h) for h, m in slopes), sp.zeros(len(f)))"
    else:
        matrix = "f.jacobian(states)"
    sheet.write(f"J = {matrix}.applyfunc(value)")


def kept_rows(sheet: Sheet, parts: Sequence[Part], rows: Sequence[Sequence[sp.Expr]]) -> list[int]:
    """The rows that a printed matrix stands for, where it is smaller than the whole."""
    size = max(max(cell(part.label)) for part in parts) + 1
    if size >= len(rows):
        return list(range(len(rows)))
    true = {cell(p.label): sheet.number(sheet.scope.named(p.derived)) for p in parts if p.derived}

    def agreement(kept: tuple[int, ...]) -> int:
        return sum(sheet.number(rows[kept[i]][kept[j]]) == true[i, j] for i, j in true)

    return list(max(combinations(range(len(rows)), size), key=agreement))


def true_coefficients(sheet: Sheet) -> None:
    square_matrix(sheet)
    sheet.write("coefficients = J.charpoly().all_coeffs()  # 1, a_1, ..., a_n")


def write_slope(sheet: Sheet, quantity: str, step: sp.Expr | None = None) -> None:
    """`quantity` is code with a place for the values."""
    parameter = sheet.symbol(sheet.claim.parameter)
    sheet.write(
        f"step = {sheet.expr(step) if step else 'sp.Rational(1, 10**18)'}",
        f"nudged = {{**witness, {parameter}: witness[{parameter}] + step}}",
        f"slope = value(({quantity.format('nudged')} - {quantity.format('witness')}) / step)",
    )


def r0_at_values(sheet: Sheet) -> str:
    if (power := sheet.r0_power()) is None:
        return f"value({sheet.expr(sheet.scope.r0)}, {{}})"
    sheet.spectral_radius()
    return "spectral_radius({})" + power


def both_polynomials(sheet: Sheet) -> None:
    true_coefficients(sheet)
    printed, claim = sheet.claim.printed, sheet.claim
    variable = sheet.name(str(claim.variable))
    polynomial = sheet.printed(printed[""])
    if exponent_of(sheet.scope):  # each exponential is a coefficient, at the witness
        sheet.write(f"printed = ({polynomial}).replace(sp.exp, lambda x: sp.exp(value(x)))")
        polynomial = "sp.numer(sp.together(printed))"
    sheet.write(
        "variable = sp.Dummy()",
        f"printed = ({polynomial}).xreplace({{{variable}: variable}})",
        f"printed = sp.Poly(printed{sheet.at_point}.xreplace(witness), variable)",
        "printed = [value(c / printed.LC()) for c in printed.all_coeffs()]",
        'print("Printed coefficients:", [sp.N(c, 12) for c in printed])',
        'print("True coefficients:", [sp.N(c, 12) for c in coefficients])',
    )
