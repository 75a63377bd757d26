"""Claims about the course of time, which a witness at one instant cannot refute."""

from __future__ import annotations

import sympy as sp

from derive.kernel.expressions import depends
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.trees import formulas_of
from derive.models.ode import TIME


def time_doubt(scope: Reading, context: PaperContext) -> str | None:
    claim, model = scope.claim, context.paper.models[scope.claim.model]
    unknown = (name for each in formulas_of(claim) for name in scope.unknown_names(each.tree))
    if model.time_varying and (name := next(unknown, None)):
        return f"The file does not know {name}, which may be a mean of what varies with time."
    if "t" in model.time_varying and (scope.point or scope.disease_free):
        return "The equations hold t, so the paper may mean their limit or their mean."
    if _follows_a_solution(scope, context):
        return "It is about a solution's course from its starting values, which is not checked."
    return None


def _follows_a_solution(scope: Reading, context: PaperContext) -> bool:
    """As N(t) = N(0) exp(-mu t) does. A witness would take N, N(0) and t to be unrelated."""
    claim, system = scope.claim, scope.system
    if scope.point or claim.scenario or not claim.relations or context.derivatives_in(claim):
        return False
    is_continuum = bool(scope.disease_free and scope.disease_free.free)

    def is_start(name: str) -> bool:
        found = system.model.coordinate(name)
        return found is not None and found[1] and (is_continuum or name.endswith("_init"))

    used = context.bare_names_in(claim)
    is_timed = "t" in used and TIME not in system.model.parameters
    values = sp.Tuple(*(scope.named(sp.Symbol(name)) for name in used))
    return (is_timed or any(map(is_start, used))) and depends(values, system.model.states)
