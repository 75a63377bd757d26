"""The matrix whose eigenvalues decide a point's stability."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from derive.algebra.equality import cleaned, is_zero
from derive.engine.dynamics import Dynamics
from derive.engine.point import Point
from derive.engine.system import System
from derive.formulas.prose import Step, listed, say
from derive.kernel.expressions import Substitution, derivative
from derive.kernel.matrices import Matrix, dot, mapped, matrix, part


@dataclass(frozen=True)
class Linearisation:
    states: tuple[sp.Symbol, ...]
    rows: Matrix
    infected: tuple[int, ...] = ()  # positions
    notes: tuple[Step, ...] = ()
    totals: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()  # each state left out, and the sum it is in

    def _positions(self, infected: bool) -> list[int]:
        return [i for i in range(len(self.rows)) if (i in self.infected) == infected]

    def block(self, *, infected: bool) -> Matrix:
        return part(self.rows, self._positions(infected))

    def names(self, *, infected: bool) -> tuple[sp.Symbol, ...]:
        return tuple(self.states[i] for i in self._positions(infected))


def linearisation(system: System, point: Point) -> Linearisation:
    """The Jacobian, less the zero eigenvalues that conserved totals and counters force on it."""
    return system.remembered(
        ("linearisation", point), lambda: _reduced(system, point, system.jacobian(point))
    )


def own_linearisation(system: System, point: Point) -> Linearisation:
    """The same, but a delayed term is multiplied by the mark of its delay."""
    if not system.model.delayed:
        return linearisation(system, point)
    return system.remembered(
        ("marked", point), lambda: _reduced(system, point, system.marked_jacobian(point))
    )


def _reduced(system: System, point: Point, rows: Matrix) -> Linearisation:
    dynamics = system.dynamics
    if point.eliminated:
        put = Substitution(point.eliminated)
        rows = mapped(lambda entry: cleaned(put(entry)), rows)
    states, notes, totals = list(dynamics.states), [], []
    if dynamics.counters:
        kept = [i for i, state in enumerate(states) if state not in dynamics.counters]
        states, rows = [states[i] for i in kept], part(rows, kept)
        notes.append(say("No equation depends on ", *listed(dynamics.counters), ": left out."))
    conserved = [*(dynamics.conserved if system.anchor() else ()), *_kept_levels(dynamics)]
    laws = [
        dict(zip(dynamics.states, law, strict=True))
        for law in filter(dynamics.is_prompt, conserved)
    ]
    laws = [law for law in laws if not any(law[x] for x in dynamics.counters)]
    while laws:
        law = laws.pop()
        if not any(law[x] for x in states):
            continue
        dropped = min((x for x in states if law[x]), key=lambda x: x in dynamics.infected)
        at, kept = states.index(dropped), [i for i, x in enumerate(states) if x != dropped]
        rows = matrix(
            (cleaned(rows[i][j] - rows[i][at] * law[states[j]] / law[dropped]) for j in kept)
            for i in kept
        )
        total = dot((law[x] for x in states), states)
        laws = [{x: o[x] - o[dropped] * law[x] / law[dropped] for x in states} for o in laws]
        states.remove(dropped)
        totals.append((dropped, total))
        notes.append(
            say("The total ", total, " never changes, so stability is meant at a fixed total.")
        )
    infected = tuple(i for i, x in enumerate(states) if x in dynamics.infected)
    return Linearisation(tuple(states), rows, infected, tuple(notes), tuple(totals))


def _kept_levels(dynamics: Dynamics) -> Iterator[tuple[sp.Expr, ...]]:
    """The weights of each sum that the region fixes, and that the equations keep there."""
    ode = dynamics.ode
    for level in dynamics.constraints:
        weights = tuple(derivative(level, x) for x in ode.states)
        rate = Substitution(ode.wall_solved(level))(ode.along(level))
        if all(weight.is_Number for weight in weights) and is_zero(rate):
            yield tuple(-w for w in weights) if sum(weights) < 0 else weights
