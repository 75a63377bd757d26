"""Evidence against a Hopf bifurcation: no pair of eigenvalues is on the axis, or crosses it."""

from __future__ import annotations

import sympy as sp

from derive.kinds.evidence import helpers
from derive.kinds.evidence.formulas import square_matrix
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.evidence.theorems import is_feasible, require_condition, write_feasibility
from derive.kinds.judging.digits import number_in


def write_no_crossing(sheet: Sheet) -> None:
    scope, ((parameter, value),) = sheet.scope, sheet.scope.held.items()
    assert scope.point is not None
    name, dynamics = sheet.symbol(parameter), scope.system.dynamics
    require_condition(sheet)
    if sheet.at.sign(value) != 1 and parameter not in scope.domain.real:
        sheet.write(f"assert witness[{name}] <= 0  # so it is no admissible value")
        return
    if dynamics.infected and not is_feasible(sheet, sheet.point, sheet.claim.at == "endemic"):
        write_feasibility(sheet)
        sheet.write("assert not feasible")
        return
    sheet.helper(helpers.EIGENVALUES)
    square_matrix(sheet)
    sheet.write(
        "spectrum = eigenvalues(J)",
        'print("Eigenvalues:", [sp.N(z, 12) for z in spectrum])',
        "assert all(abs(sp.re(z)) > 1e-30 or abs(z) < 1e-30 for z in spectrum)",
    )
    if digits := number_in(sheet.claim.printed[""].tree, scope):
        half = sheet.expr(sp.Rational(digits.real_unit) / 2)
        sheet.table("endemic", scope.point.coordinates)
        sheet.write(
            "# As many eigenvalues grow at each end of the range that rounds to the digits.",
            "rates = []",
            f"for step in (-{half}, {half}):",
            f"    nudged = {{**witness, {name}: witness[{name}] + step}}",
            "    J = f.jacobian(states).xreplace(endemic).xreplace(nudged).evalf(60)",
            "    rates.append([z for z in eigenvalues(J) if sp.re(z) > 1e-30])",
            "assert len(rates[0]) == len(rates[1])",
        )
