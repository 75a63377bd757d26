"""First integrals, and the final size of a closed epidemic."""

from __future__ import annotations

from contextlib import suppress

import sympy as sp

from derive.engine.closed_epidemic import closed_epidemic
from derive.engine.integrals import integrals
from derive.engine.results import Results
from derive.engine.system import AbsentError, System
from derive.kernel.expressions import fresh, substitute
from derive.models.ode import Coordinates


def first_and_last(system: System) -> tuple[Coordinates, Coordinates]:
    """Names for the states' values."""
    model = system.model
    taken = {*model.states, *model.parameters, *model.definitions}
    start, end = (
        {x: fresh(f"{x}_{mark}", taken) for x in model.states} for mark in ("init", "infty")
    )
    return start, end


def final_size(system: System) -> Results:
    named, exposure = system.dynamics.with_sums_named, {}
    if varying := system.model.time_varying or system.model.unknown_functions:
        raise AbsentError(f"the theory needs constant coefficients, and {varying[0]} may vary")
    found = integrals(system.dynamics.ode).basis
    with suppress(AbsentError):
        epidemic, (start, end) = closed_epidemic(system), first_and_last(system)
        totals = {substitute(total, start): named(total) for total in epidemic.totals.values()}
        totals = {first: name for first, name in totals.items() if name.is_Symbol}
        exposure = {x: e.xreplace(totals) for x, e in epidemic.exposure(start, end).items()}
    if not exposure and not any(each.has(sp.log) for each in found):
        raise AbsentError(
            "no first integral with a logarithm was found, and no final-size relation"
        )
    shown = tuple(each if each.is_Add and named(each).is_Symbol else named(each) for each in found)
    return Results(first_integrals=shown, final_size=exposure)
