"""The min and max around a control: what they hold, and whether each bound is on its own side."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import product

import sympy as sp

from derive.algebra.positivity import prove
from derive.formulas.prose import Step, say
from derive.formulas.tree import Brackets, Call, Node
from derive.kernel.domain import Condition
from derive.kernel.expressions import depends, piecewise
from derive.kinds.judging.costates import ControlReading

Bounds = tuple[tuple[str, sp.Expr], ...]  # the innermost first, each with its function

_EXTREMES = {"max": sp.Max, "min": sp.Min}
# By function, the names of the bounds that belong in the other.
_MISPLACED = {
    "max": re.compile(r".+(max|_hi|_high|_up|_upper|_ub)_?\d*"),
    "min": re.compile(r".+(min|_lo|_low|_lower|_lb)_?\d*"),
}


@dataclass(frozen=True)
class Clamped:
    """A value inside min and max."""

    inner: Node
    bounds: Bounds = ()

    def around(self, value: sp.Expr) -> sp.Expr:
        return bounded(value, self.bounds)


def bounded(value: sp.Expr, bounds: Bounds) -> sp.Expr:
    for function, bound in bounds:
        value = piecewise(_EXTREMES[function], [bound, value])
    return value


def _is_extreme(node: Node) -> bool:
    return isinstance(node, Call) and node.function in _EXTREMES


def taken_apart(node: Node, scope: ControlReading) -> Clamped:
    """The value is the one argument that holds a costate or, failing that, a state."""
    bare = node
    while isinstance(bare, Brackets):
        bare = bare.inner
    if not (isinstance(bare, Call) and _is_extreme(bare)):
        return Clamped(node)
    model, values = scope.system.model, [scope.meaning(each) for each in bare.arguments]
    for varying in (model.costates, model.states):
        if len(held := [k for k, value in enumerate(values) if depends(value, varying)]) == 1:
            within = taken_apart(bare.arguments[held[0]], scope)
            own = ((bare.function, value) for k, value in enumerate(values) if k != held[0])
            return Clamped(within.inner, (*within.bounds, *own))
    return Clamped(node)


def with_bounds_mended(clamped: Clamped, control: str, scope: ControlReading) -> Clamped | None:
    """With max around the lower bound and min around the upper, if they are provably not."""
    u = sp.Symbol(control)
    if clamped.bounds == (("min", 0),) and _is_at_most(sp.S.Zero, u, scope):
        return Clamped(clamped.inner, (("max", sp.S.Zero),))
    if clamped.bounds == (("max", 1),) and _is_at_most(u, sp.S.One, scope):
        return Clamped(clamped.inner, (("min", sp.S.One),))
    if len(clamped.bounds) != 2:
        return None
    for (below, low), (above, high) in (clamped.bounds, clamped.bounds[::-1]):
        is_constant = not depends(high - low, scope.system.model.states)
        # Two bounds of one side, as in max(0, u_min, ...), are no slip, unless they are 0 and 1
        # or the upper one is 0.
        is_one_sided = below == above and low == 0 and (high == 1 or below == "min")
        is_slip = is_constant and ((below, above) == ("min", "max") or is_one_sided)
        if is_slip and prove(Condition(high - low), scope.domain):
            return Clamped(clamped.inner, (("max", low), ("min", high)))
    return None


def doubt_about_bounds(clamped: Clamped, control: str, scope: ControlReading) -> Step | None:
    """They look misplaced, though the file does not prove it."""
    u = sp.Symbol(control)
    lows, highs = ([b for f, b in clamped.bounds if f == function] for function in _EXTREMES)
    if any(_is_at_most(high, low, scope) for low, high in product(lows, highs)):
        return say("The bounds of ", u, " leave it no room to vary.")
    # Any name is above 0, so only an order between other bounds shows what the author meant.
    if any(low != 0 and _is_at_most(low, high, scope) for low, high in product(lows, highs)):
        return None
    for function, bound in clamped.bounds:
        is_lower = function == "max"
        is_odd = bound == int(is_lower) or _MISPLACED[function].fullmatch(str(bound))
        if is_odd and not _is_at_most(*((bound, u) if is_lower else (u, bound)), scope):
            side = "a lower" if is_lower else "an upper"
            words = (f"Inside {function}, ", bound, f" is {side} bound of ", u)
            return say(*words, ". If that is meant, say so under assume.")
    return None


def _is_at_most(low: sp.Expr, high: sp.Expr, scope: ControlReading) -> bool:
    return low == high or bool(prove(Condition(high - low, False), scope.system.domain))
