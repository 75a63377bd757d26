"""Evidence at the threshold: the null vectors, and the names that a claim gives them."""

from __future__ import annotations

from derive.formulas.meaning import names
from derive.kernel.expressions import size
from derive.kinds.evidence.formulas import square_matrix
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.null_vectors import SIDES
from derive.kinds.judging.trees import formulas_of

CURVATURE = "right.dot(sp.hessian(left.dot(f), states) * right)"


def write_null_vectors(sheet: Sheet) -> None:
    """`right` and `left`, at the claim's scale, and the names that it takes from them."""
    dynamics, glossary = sheet.scope.system.dynamics, sheet.scope.glossary
    square_matrix(sheet)
    counting = [dynamics.states.index(x) for x in dynamics.counters]
    for k in counting:
        sheet.write(f"J[{k}, :] = sp.eye(J.rows)[{k}, :]  # this state only counts: leave it out")
    held = [law for law in dynamics.conserved if not any(law[k] for k in counting)]
    laws = sheet.matrix(map(sheet.expr, law) for law in held)
    constrained = f"J.col_join({laws})" if held else "J"
    rows = [dynamics.states.index(state) for state in dynamics.infected]
    sheet.write(
        "# J is singular, as R0 is 1. A null vector may have any scale: these have the paper's.",
        "right, left = (",
        "    next(z for z in m.nullspace(iszerofunc=lambda e: abs(value(e)) < 1e-40)",
        f"         if sum(z[{rows}, 0]) != 0)",
        f"    for m in ({constrained}, J.T)",
        ")",
    )
    codes: dict[object, str] = {}
    for side in SIDES:
        own = {k: glossary.get(f"{side} {x}", 0) for k, x in enumerate(dynamics.states)}
        first = min((k for k in rows if own[k] != 0), key=lambda k: size(own[k]))
        scale = sheet.expr(sheet.scope.settled(own[first]))
        sheet.write(f"{side} *= value({scale}) / {side}[{first}]")
        codes |= {value: f"{side}[{k}]" for k, value in own.items() if value != 0}
    formulas = (*formulas_of(sheet.claim), *sheet.model.printed_definitions.values())
    used = {name for formula in formulas for name in names(formula.tree)}
    for name, meaning in glossary.items():
        if name in used and name != str(meaning):
            code = codes.get(meaning) or f"value({sheet.expr(meaning)})"
            sheet.write(f"witness[{sheet.symbol(name)}] = {code}")
