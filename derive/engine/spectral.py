"""What it means for a point to be stable in each class of model, and the theorems to try."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from derive.algebra.equality import cleaned
from derive.engine.linearisation import linearisation, own_linearisation
from derive.engine.point import Point
from derive.engine.system import System
from derive.kernel.expressions import Substitution, derivative
from derive.kernel.matrices import Matrix, blocks, bulk, mapped, part
from derive.kernel.spectrum import Spectral, Stable, Unstable
from derive.kernel.theorem import Theorem
from derive.models.caputo import Caputo
from derive.models.delay import Delay
from derive.models.ode import Ode
from derive.theorems.blocks import BlockTriangular
from derive.theorems.delays import (
    CooperativeDelay,
    DelayedDepletion,
    NoCrossing,
    Undelayed,
    other_flows,
)
from derive.theorems.growing_mode import GrowingMode
from derive.theorems.matignon import Matignon, RealRightmost

_LARGEST_CROSSED = 5
_GREATEST_BULK = 4000


def stability(system: System, point: Point, stable: bool) -> Stable | Unstable | Spectral:
    model, rows = system.model.of_class, own_linearisation(system, point).rows
    if isinstance(model, Ode):
        return Stable(rows) if stable else Unstable(rows)
    return Spectral(model, rows, stable)


def spectral_theorems(goal: Spectral, system: System, point: Point) -> Iterator[Theorem]:
    """For the matrix at the point, or for one of its diagonal blocks."""
    model, rows, whole = goal.model, goal.rows, own_linearisation(system, point)
    if isinstance(model, Caputo) and goal.stable:
        yield Matignon(model, rows)
        return
    groups = [tuple(block) for block in sorted(blocks(rows), key=len)]
    is_infected = bool(whole.infected) and rows == whole.block(infected=True)
    if isinstance(model, Delay) and not model.acts_in(rows):
        yield Undelayed(model, rows, goal.stable)
        return
    if len(groups) == 1 or is_infected:
        if isinstance(model, Delay):
            plain = linearisation(system, point).block(infected=True)  # the prover knows its R0
            at_rest = plain if is_infected else mapped(cleaned, model.with_marks(rows, 1))
            yield CooperativeDelay(model, rows, at_rest, goal.stable)
        elif isinstance(model, Caputo):
            yield RealRightmost(model, rows)
    if len(groups) > 1:
        sick, names = set(whole.infected), whole.names(infected=True) * is_infected
        if rows == whole.rows:
            names = whole.states
            if all(sick >= set(g) or sick.isdisjoint(g) for g in groups) and sick:
                groups = [*(g for g in groups if sick.isdisjoint(g)), whole.infected]
                groups = groups if groups[1:] else list(map(tuple, blocks(rows)))
        yield BlockTriangular(goal, tuple(groups), names)
    elif isinstance(model, Caputo | Delay) and not goal.stable:
        yield GrowingMode(model, rows)
    elif isinstance(model, Delay):
        crossing = NoCrossing(model, rows, at_rest)
        is_small = len(rows) <= _LARGEST_CROSSED and bulk(rows) <= _GREATEST_BULK
        yield from [crossing] * (is_small and len(rows) <= 2)
        yield from _depletion(model, rows, system, point)
        yield from [crossing] * (is_small and len(rows) > 2)


def _depletion(model: Delay, rows: Matrix, system: System, point: Point) -> Iterator[Theorem]:
    whole, dynamics = own_linearisation(system, point), system.dynamics
    block = next((b for b in blocks(whole.rows) if part(whole.rows, b) == rows), [])
    states = [whole.states[i] for i in block]
    clear = Substitution(dict.fromkeys(dynamics.infected, sp.S.Zero))

    def there(expr: sp.Expr) -> sp.Expr:
        return cleaned(Substitution(point.eliminated)(point.put(expr)))

    slopes = tuple(
        (i, there(derivative(clear(dynamics.rates[x]) - dynamics.rates[x], x)))
        for i, x in enumerate(states)
        if x not in dynamics.infected
    )
    if 0 < len(slopes) < len(states) and all(slope != 0 for _, slope in slopes):
        infected = tuple(there(y) for y in states if y in dynamics.infected)
        flows = mapped(cleaned, other_flows(rows, slopes))
        yield DelayedDepletion(model, rows, slopes, flows, infected)
