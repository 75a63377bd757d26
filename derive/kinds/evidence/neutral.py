"""Evidence that a point has neighbours which never approach it."""

from __future__ import annotations

from derive.kinds.evidence.sheet import Sheet
from derive.kinds.evidence.theorems import require_condition
from derive.kinds.judging.neutral import neutralities, step_of


def write_neutrality(sheet: Sheet) -> bool:
    """False if the claim was refuted in another way."""
    scope, step = sheet.scope, step_of(sheet.scope)
    found = next((n for n in neutralities(scope) if n.steps[0] == sheet.finding.summary), None)
    if found is None:
        return False
    require_condition(sheet)
    sheet.write(f"given = {{k: x for k, x in witness.items() if k != {sheet.symbol(step)}}}")
    if found.line:
        sheet.table("line", found.line.coordinates)
        sheet.write(
            'print("A line of equilibria:", {x: c.xreplace(given) for x, c in line.items()})',
            "assert f.xreplace(line).xreplace(given).applyfunc(sp.cancel).is_zero_matrix",
            "assert min(map(value, line.values())) >= 0",
            "assert any(value(line[x] - x) != 0 for x in states)",
        )
    else:
        sheet.write(
            f"function = ({sheet.expr(found.function)}).xreplace(given)",
            'print("This never changes:", function)',
            "assert sp.cancel(sp.Matrix([function]).jacobian(states).dot(f.xreplace(given))) == 0",
        )
    return True
