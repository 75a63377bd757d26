"""Differential equations with constant delays, and their characteristic functions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import sympy as sp

from derive.formulas.plain import plain
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import (
    Substitution,
    by_name,
    collected,
    derivative,
    substitute,
    symbols_in,
)
from derive.kernel.matrices import Matrix, blocks, dot, entries, mapped, matrix, part
from derive.kernel.spectrum import growth_at
from derive.models.ode import Ode, States
from derive.models.quasipolynomials import Marks, characteristic_terms, roots_to_the_right


class Past(sp.Symbol):  # type: ignore[misc]
    """A state at an earlier time. Its name, such as I(t - tau), says which and when."""

    state: sp.Symbol
    lag: sp.Expr

    def __reduce_ex__(self, _: object) -> tuple[object, ...]:
        return past, (self.state, self.lag)


def past(state: sp.Symbol, lag: sp.Expr) -> sp.Symbol:
    if (lag := sp.expand(lag)) == 0:
        return state
    symbol = Past(f"{state.name}(t - {f'({plain(lag)})' if lag.is_Add else plain(lag)})")
    symbol.state, symbol.lag = state, lag
    return symbol


def lags_in(exprs: Iterable[sp.Expr]) -> list[Past]:
    return [symbol for symbol in by_name(symbols_in(exprs)) if isinstance(symbol, Past)]


def earlier(expr: sp.Expr, lag: sp.Expr, states: States) -> sp.Expr:
    """Its value that long ago."""
    again = {each: past(each.state, each.lag + lag) for each in lags_in([expr])}
    return substitute(expr, {x: past(x, lag) for x in states} | again)


@dataclass(frozen=True)
class Delay:
    called: ClassVar[str] = "a delay"

    at_rest: Ode  # with each delayed state as the present one: it has the same equilibria
    rates: tuple[sp.Expr, ...]

    @cached_property
    def delays(self) -> tuple[sp.Expr, ...]:
        return tuple(dict.fromkeys(each.lag for each in lags_in(self.rates)))

    @cached_property
    def marks(self) -> Marks:
        """A symbol that stands for exp(-lambda*lag), with that lag."""
        return tuple((sp.Symbol(f"#z_{k}"), lag) for k, lag in enumerate(self.delays, 1))

    @cached_property
    def jacobian(self) -> Matrix:
        """At rest. A derivative by a delayed state is multiplied by the mark of its delay."""
        pasts, mark = lags_in(self.rates), {lag: z for z, lag in self.marks}
        rest = Substitution({each: each.state for each in pasts})

        def entry(rate: sp.Expr, x: sp.Symbol) -> sp.Expr:
            late = (rest(derivative(rate, y)) * mark[y.lag] for y in pasts if y.state == x)
            return sp.Add(rest(derivative(rate, x)), *late)

        return matrix((entry(rate, x) for x in self.at_rest.states) for rate in self.rates)

    def exponentials(self, x: sp.Expr) -> Substitution:
        return Substitution({z: sp.exp(-x * lag) for z, lag in self.marks})

    def along(self, expr: sp.Expr) -> sp.Expr:
        """Its derivative along solutions."""
        states, pasts = self.at_rest.states, lags_in([expr])
        late = (earlier(self.rates[states.index(y.state)], y.lag, states) for y in pasts)
        return dot((derivative(expr, x) for x in (*states, *pasts)), (*self.rates, *late))

    def substituted(self, put: Substitution, at_rest: Ode) -> Delay | None:
        """None if no delay is left."""
        moved = Substitution({y: past(y.state, put(y.lag)) for y in lags_in(self.rates)})
        rates = tuple(moved(put(rate)) for rate in self.rates)
        return Delay(at_rest, rates) if lags_in(rates) else None

    def with_marks(self, rows: Matrix, value: int) -> Matrix:
        """1 gives the Jacobian of the equations at rest, and 0 its part that has no delay."""
        return mapped(Substitution({z: sp.Integer(value) for z, _ in self.marks}), rows)

    def by_marks(self, entry: sp.Expr) -> dict[sp.Expr, sp.Expr]:
        """The coefficient of each product of marks. That of 1 is the part with no delay."""
        return collected(entry, frozenset(z for z, _ in self.marks))

    def couplings(self, rows: Matrix) -> list[sp.Expr]:
        """The coefficients of all terms but the undelayed ones on the diagonal."""
        cells = ((i == j, entry) for i, row in enumerate(rows) for j, entry in enumerate(row))
        return [c for own, e in cells for z, c in self.by_marks(e).items() if z != 1 or not own]

    def acts_in(self, rows: Matrix) -> bool:
        return not symbols_in(entries(rows)).isdisjoint(z for z, _ in self.marks)

    def growth(self, rows: Matrix, at: Evaluator) -> int | None:
        """Stable: each root of det(lambda - rows) has a negative real part."""
        signs = set()
        for own in (part(rows, block) for block in blocks(rows)):
            if self.acts_in(own):
                count = roots_to_the_right(characteristic_terms(own, self.marks), at)
                signs.add(None if count is None else 1 if count else -1)
            else:
                signs.add(growth_at(own, at))
        return 1 if 1 in signs else None if None in signs else -1
