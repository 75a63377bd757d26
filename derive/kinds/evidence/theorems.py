"""Evidence against a theorem: at the witness its condition holds, and its conclusion does not."""

from __future__ import annotations

from contextlib import suppress

from derive.engine.system import NOT_DERIVED
from derive.kernel.domain import Condition
from derive.kernel.expressions import Substitution
from derive.kinds.evidence import helpers
from derive.kinds.evidence.code import bracketed
from derive.kinds.evidence.formulas import square_matrix
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.evidence.spectra import write_arguments, write_roots
from derive.kinds.judging.settling import hypotheses
from derive.models.ode import Coordinates

_ONE_CASE = "  # This is one case; `derive explain` gives the general reason."


def require_condition(sheet: Sheet, holds: bool = True) -> None:
    if sheet.claim.when:
        sheet.write(
            bracketed("condition = [", sheet.relations(sheet.claim.when), "]"),
            'print("The condition holds:", all(condition))',
            f"assert {'' if holds else 'not '}all(condition)",
        )


def condition_holds(sheet: Sheet) -> bool:
    return not any(condition.fails(sheet.at) for condition in hypotheses(sheet.scope))


def is_feasible(sheet: Sheet, point: Coordinates, endemic: bool) -> bool:
    signs = {x: sheet.at.sign(sheet.scope.settled(value)) for x, value in point.items()}
    present = any(signs[x] for x in sheet.scope.system.dynamics.infected)
    put = Substitution(point)
    bounds = (
        Condition(sheet.scope.settled(put(b.expr)), b.strict)
        for b in sheet.scope.system.dynamics.bounds
    )
    return (
        all(b.holds(sheet.at) for b in bounds)
        and all(sign in (0, 1) for sign in signs.values())
        and (present or not endemic)
    )


def write_feasibility(sheet: Sheet) -> None:
    test = "all(value(x).is_nonnegative for x in states)"
    if sheet.claim.at == "endemic":
        infected = " + ".join(map(sheet.symbol, sheet.scope.system.dynamics.infected))
        test += f" and value({infected}) != 0"
    elif sheet.claim.kind == "exists" and (point := sheet.scope.point):
        # A boundary point has merged with another once a coordinate of its own is zero.
        positive = {each.expr for each in point.feasibility(sheet.scope.domain) if each.strict}
        own = (sheet.symbol(x) for x, value in point.coordinates.items() if value in positive)
        test += "".join(f" and value({x}) != 0" for x in own)
    bounds = sheet.scope.system.dynamics.bounds
    test += "".join(f" and value({sheet.expr(b.expr)}) >{'=' * (not b.strict)} 0" for b in bounds)
    sheet.write(f"feasible = {test}", 'print("The point is feasible:", feasible)')


def write_stability(sheet: Sheet) -> None:
    if not condition_holds(sheet):
        require_condition(sheet, holds=False)
        sheet.write(*[_ONE_CASE.strip()] * (not sheet.claim.scenario))
        return
    require_condition(sheet)
    stable = sheet.claim.kind != "unstable"
    if stable and sheet.scope.system.dynamics.infected:
        write_feasibility(sheet)
        if not is_feasible(sheet, sheet.point, sheet.claim.at == "endemic"):
            sheet.write("assert not feasible" + _ONE_CASE * (not sheet.claim.scenario))
            return
    if (model := sheet.scope.system.model).memory:
        (write_roots if model.delayed else write_arguments)(sheet, stable)
        return
    square_matrix(sheet)
    sheet.helper(helpers.EIGENVALUES)
    sheet.write(
        "spectrum = eigenvalues(J)",
        'print("Eigenvalues:", [sp.N(z, 12) for z in spectrum])',
        f"assert max(map(sp.re, spectrum)) {'>' if stable else '<'} 0",
    )


def endemic_points(sheet: Sheet) -> list[Coordinates]:
    """The branches that are real at the witness."""
    with suppress(*NOT_DERIVED):
        points = (p.coordinates for p in sheet.scope.system.endemic(sheet.scope.disease_free))
        return [p for p in points if all(sheet.at.sign(c) is not None for c in p.values())]
    return []


def require_region(sheet: Sheet) -> None:
    walls = (f"{sheet.expr(each.expr)}" for each in sheet.scope.given)
    sheet.write(
        bracketed("walls = [", ["*states", *walls], "]"),
        "assert min(map(value, walls)) >= 0  # the witness lies in the region",
    )
