"""Evidence about the number of endemic points: all of them, found at the witness."""

from __future__ import annotations

from derive.engine.counting import loops
from derive.engine.equilibria import endemic_equations
from derive.kinds.evidence.code import bracketed
from derive.kinds.evidence.sheet import Sheet
from derive.models.feedback import Feedback


def list_endemic_points(sheet: Sheet) -> None:
    """Write `endemic`, the list of those that are feasible."""
    system, point = sheet.scope.system, sheet.scope.disease_free
    dynamics = system.dynamics
    moving = [k for k, x in enumerate(dynamics.states) if x not in dynamics.counters]
    sheet.write(f"rates = f[{moving}, :].xreplace(witness)")
    if loop := next(loops(system, point), None):
        _through(loop, sheet)
    else:
        levels = endemic_equations(dynamics, system.anchor(point))[len(dynamics.states) :]
        held = "".join(f", ({sheet.expr(level)}).xreplace(witness)" for level in levels)
        sheet.write(f"endemic = sp.solve([*rates{held}], [states[_] for _ in {moving}], dict=True)")
    infected = " + ".join(map(sheet.symbol, dynamics.infected))
    bounds = (
        f" and value(({sheet.expr(b.expr)}).xreplace(_)) >{'=' * (not b.strict)} 0"
        for b in dynamics.bounds
    )
    sheet.write(
        "endemic = [_ for _ in endemic if all(value(c).is_nonnegative for c in _.values())]",
        f"endemic = [_ for _ in endemic if value(({infected}).xreplace(_)) != 0{''.join(bounds)}]",
        "for point in endemic:",
        "    assert all(abs(value(rate.xreplace(point))) < 1e-30 for rate in rates)",
        '    print("An endemic equilibrium:", {x: sp.N(c, 12) for x, c in point.items()})',
        'print("Endemic equilibria:", len(endemic))',
    )


def _through(loop: Feedback, sheet: Sheet) -> None:
    pivot = sheet.symbol(loop.pivot)
    stages = (f"[{', '.join(map(sheet.symbol, stage))}]" for stage in loop.stages)
    sheet.write(f"# Given {pivot}, the other equations are linear, one group after another.")
    sheet.table("new", loop.equations)
    sheet.write(
        "point = {}",
        bracketed("for step in [", stages, "]:"),
        "    rate = [new[_].xreplace(witness).xreplace(point) for _ in step]",
        "    point.update(zip(step, map(sp.cancel, *sp.linsolve(rate, step))))",
        f"rate = sp.numer(sp.cancel(new[{pivot}].xreplace(witness).xreplace(point)))",
        f"right = [_.evalf(90) for _ in sp.Poly(rate, {pivot}).sqf_part().real_roots() if _ > 0]",
        f"point[{pivot}] = {pivot}",
        f"endemic = [{{x: c.xreplace({{{pivot}: _}}) for x, c in point.items()}} for _ in right]",
    )
