"""An epidemic in which nobody becomes susceptible, and how it ends."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from derive.algebra import linear
from derive.algebra.equality import cleaned, is_zero
from derive.algebra.roots import spectral_radii
from derive.algebra.tidying import tidy
from derive.engine.equilibria import exposed
from derive.engine.integrals import with_constant_totals
from derive.engine.system import AbsentError, System
from derive.kernel.expressions import Substitution, depends, derivative, piecewise, symbols_in
from derive.kernel.matrices import Matrix, dot, mapped, matrix, multiplied, transposed
from derive.models.ode import Coordinates
from derive.theorems.final_size import FinalSize

Row = tuple[sp.Expr, ...]


@dataclass(frozen=True)
class ClosedEpidemic:
    theorem: FinalSize  # of the equations in which each conserved divisor is a constant
    totals: Mapping[sp.Symbol, sp.Expr]  # the sum of states for which each such constant stands
    counters: Mapping[sp.Symbol, tuple[Row, Row]]  # their rows, as those of P and V

    @cached_property
    def _weights(self) -> Matrix:
        """B times the inverse of V: the force that one case in each state exerts in its life."""
        V, B = self.theorem.V, self.theorem.B
        return transposed(linear.solve(transposed(V), transposed(B)))

    def _at(self, start: Coordinates) -> Substitution:
        return Substitution({n: Substitution(start)(total) for n, total in self.totals.items()})

    def _entering(self, start: Coordinates, end: Coordinates) -> list[sp.Expr]:
        form = self.theorem
        cases = [start[x] - end[x] for x in form.susceptible]
        return [start[x] + dot(row, cases) for x, row in zip(form.transient, form.P, strict=True)]

    def exposure(self, start: Coordinates, end: Coordinates) -> dict[sp.Symbol, sp.Expr]:
        """For each susceptible state, the logarithm of its first value over its last."""
        form, put = self.theorem, self._at(start)
        cases = [start[x] - end[x] for x in form.susceptible]
        amounts, found = [*cases, *(start[x] for x in form.transient)], {}
        rows = zip(multiplied(self._weights, form.P), self._weights, strict=True)
        for x, (per_case, per_seed) in zip(form.susceptible, rows, strict=True):
            gathered: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
            for weight, amount in zip(map(tidy, (*per_case, *per_seed)), amounts, strict=True):
                gathered[weight] += amount
            found[x] = put(dot(gathered, gathered.values()))
        return found

    def final(self, start: Coordinates, end: Coordinates) -> dict[sp.Symbol, sp.Expr]:
        """Every state's last value, from those of the susceptible ones."""
        form, put = self.theorem, self._at(start)
        stays = [
            row[0] for row in linear.solve(form.V, matrix([e] for e in self._entering(start, end)))
        ]
        cases = [start[x] - end[x] for x in form.susceptible]
        counted = {
            x: tidy(put(start[x] + dot(shares, cases) - dot(losses, stays)))
            for x, (shares, losses) in self.counters.items()
        }
        return (
            {x: end[x] for x in form.susceptible}
            | dict.fromkeys(form.transient, sp.S.Zero)
            | counted
        )

    def r0(self, start: Coordinates, susceptibles: Coordinates) -> sp.Expr:
        form, per_case = self.theorem, multiplied(self._weights, self.theorem.P)
        K = matrix(
            (susceptibles[x] * entry for entry in row)
            for x, row in zip(form.susceptible, per_case, strict=True)
        )
        return self._at(start)(piecewise(sp.Max, spectral_radii(mapped(cleaned, K)) or [sp.S.Zero]))

    @property
    def integrals(self) -> list[sp.Expr]:
        """One for each susceptible state: the relation says that it ends as it starts."""
        form, states = self.theorem, {x: x for x in self.theorem.model.states}
        gaps = self.exposure(states, dict.fromkeys(form.susceptible, sp.S.Zero))
        return [sp.log(x) - gap for x, gap in gaps.items()]


def closed_epidemic(system: System) -> ClosedEpidemic:
    return system.remembered("closed epidemic", lambda: _recognised(system))


def _recognised(system: System) -> ClosedEpidemic:
    ode, totals = with_constant_totals(system.dynamics.ode)
    susceptible = tuple(x for x in ode.states if x in exposed(system.dynamics))
    if not susceptible:
        raise AbsentError("no state of the model is susceptible, so there is no final size")
    moving = symbols_in(ode.rates)
    transient = tuple(x for x in ode.states if x in moving and x not in susceptible)
    forces = [cleaned(-ode.rate[x] / x) for x in susceptible]
    empty = Substitution(dict.fromkeys(susceptible, sp.S.Zero))

    def constant(state: sp.Symbol, row: list[sp.Expr], rest: sp.Expr) -> Row:
        if depends(sp.Tuple(*row), ode.states) or not is_zero(rest):
            raise AbsentError(
                f"the equation of {state} is not that of a closed epidemic, with mass action or a "
                "constant total, so no final-size relation is derived"
            )
        return tuple(row)

    def linear_in_transient(state: sp.Symbol, expr: sp.Expr) -> Row:
        row = [cleaned(derivative(expr, x)) for x in transient]
        return constant(state, row, expr - dot(row, transient))

    def rows(state: sp.Symbol) -> tuple[Row, Row]:
        rate, pairs = ode.rate[state], list(zip(susceptible, forces, strict=True))
        shares = [cleaned(derivative(rate, x) / force) for x, force in pairs]
        rest = rate - empty(rate) - dot(shares, (x * force for x, force in pairs))
        return constant(state, shares, rest), linear_in_transient(state, -empty(rate))

    B = tuple(map(linear_in_transient, susceptible, forces))
    P, V = zip(*map(rows, transient), strict=True) if transient else ((), ())
    counters = {x: rows(x) for x in ode.states if x not in (*susceptible, *transient)}
    found = ClosedEpidemic(FinalSize(ode, susceptible, transient, B, P, V), totals, counters)
    try:
        linear.solve(V, P)
    except linear.SingularError:
        raise AbsentError("some infected state is never left, so the epidemic never ends") from None
    return found
