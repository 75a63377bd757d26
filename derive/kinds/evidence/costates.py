"""Evidence about optimal control: the Hamiltonian, from the cost and the equations."""

from __future__ import annotations

from derive.engine.pontryagin import ControlProblem
from derive.kinds.evidence.code import bracketed
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.costates import ControlReading


def write_hamiltonian(sheet: Sheet) -> ControlProblem:
    scope = sheet.scope
    assert isinstance(scope, ControlReading)
    problem = scope.posed
    sheet.aliases |= {name: str(x) for name, x in scope.glossary.items() if x.is_Symbol}
    sheet.write(
        f"cost = {sheet.expr(problem.cost)}",
        bracketed("costates = [", map(sheet.expr, problem.costates), "]"),
        "hamiltonian = cost + f.dot(costates)",
    )
    return problem
