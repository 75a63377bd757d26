"""Autonomous ordinary differential equations, and what their properties mean."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from derive.kernel.domain import Case, Condition, Statement
from derive.kernel.expressions import (
    Substitution,
    collected,
    depends,
    derivative,
    has_minus,
    is_defined,
    symbols_in,
)
from derive.kernel.matrices import Matrix, dot, matrix
from derive.kernel.statements import (
    TRUE,
    Given,
    Impossible,
    Property,
    Zero,
    every,
    nonzero,
    some,
    zero,
)

Coordinates = Mapping[sp.Symbol, sp.Expr]
States = tuple[sp.Symbol, ...]

TIME = sp.Symbol("t")


@dataclass(frozen=True)
class Ode:
    states: States
    rates: tuple[sp.Expr, ...]

    @cached_property
    def rate(self) -> Coordinates:
        return dict(zip(self.states, self.rates, strict=True))

    @cached_property
    def jacobian(self) -> Matrix:
        return matrix((derivative(rate, x) for x in self.states) for rate in self.rates)

    @cached_property
    def counters(self) -> States:
        """States that only add up, such as the dead: no equation depends on them."""
        used = symbols_in(self.rates)
        return tuple(x for x in self.states if x not in used)

    @cached_property
    def core(self) -> Ode:
        """Without the counters."""
        kept = tuple(x for x in self.states if x not in self.counters)
        return Ode(kept, tuple(self.rate[x] for x in kept))

    def is_linear(self, expr: sp.Expr) -> bool:
        return not any(term.args for term in self.terms(expr))

    def along(self, expr: sp.Expr) -> sp.Expr:
        """Its derivative along solutions."""
        return dot((derivative(expr, x) for x in self.states), self.rates)

    def terms(self, expr: sp.Expr) -> dict[sp.Expr, sp.Expr]:
        """Each product of states in it, with its coefficient."""
        return collected(expr, frozenset(self.states))

    def powers(self, exprs: Iterable[sp.Expr]) -> list[sp.Expr]:
        """The divisors, roots and logarithms that hold a state: where smoothness can be lost."""
        atoms = (atom for expr in exprs for atom in sp.ordered(expr.atoms(sp.Pow, sp.log)))
        rough = (a for a in atoms if not (a.is_Pow and a.exp.is_Integer and a.exp > 0))
        return list(dict.fromkeys(a for a in rough if depends(a.args[0], self.states)))

    def divisors(self, exprs: Iterable[sp.Expr]) -> list[sp.Expr]:
        """Those that hold a state."""
        return [p.base for p in self.powers(exprs) if p.is_Pow and has_minus(p.exp)]

    def at_rest(self, point: Coordinates, but: States = ()) -> Statement:
        put = Substitution(point)
        return zero(put(rate) for state, rate in self.rate.items() if state not in but)

    def inside(self, walls: Case, then: Statement) -> Statement:
        """At all non-negative states that meet the conditions."""
        others = tuple(wall for wall in walls if wall.expr not in self.states)
        return Given(others, then, frozenset(self.states))

    def wall_solved(self, wall: sp.Expr) -> dict[sp.Symbol, sp.Expr]:
        """One state in terms of the others on the wall; empty if none enters it linearly."""
        for x in reversed(self.states):
            if (slope := derivative(wall, x)) != 0 and not depends(slope, self.states):
                return {x: -Substitution({x: sp.S.Zero})(wall) / slope}
        return {}

    def on_wall(
        self, wall: sp.Expr, walls: Case, claim: Callable[[Substitution], Statement]
    ) -> Statement:
        """Where that one is zero, in the closed region. `claim` puts the wall into its formulas."""
        put = Substitution(solved := self.wall_solved(wall))
        kept = [put(each.expr) for each in walls if each.expr not in (wall, *self.states)]
        own = (
            [v for x, v in solved.items() if x in (w.expr for w in walls)]
            if solved
            else [wall, -wall]
        )
        there = tuple(Condition(e, False) for e in (*kept, *own))
        holds = self.inside((), some([Given(there, claim(put)), Impossible(there)]))
        return every([*(nonzero(derivative(wall, x)) for x in solved), holds])

    def leading(self, rate: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
        """k and c, where the rate behaves as c*x**k for a small x. c may be zero, or undefined."""
        there = Substitution({x: sp.S.Zero})(rate)
        if is_defined(there) and not any(p.args[0] == x for p in self.powers([rate])):
            return sp.S.Zero, there
        lowest = []
        for side in rate.as_numer_denom():
            terms = collected(side, frozenset([x]))
            orders = {sp.S.Zero if t == 1 else t.as_powers_dict().get(x, t): t for t in terms}
            if not all(k.is_Rational and term == x**k for k, term in orders.items()):
                return sp.S.Zero, there
            lowest.append((min(orders), terms[orders[min(orders)]]))
        return lowest[0][0] - lowest[1][0], lowest[0][1] / lowest[1][1]

    def is_not_left(self, wall: Condition, walls: Case) -> Statement:
        """What an invariant region needs at a state on that wall, and what refutes it there."""
        level, rate = wall.expr, self.along(wall.expr)
        order, speed = self.leading(rate, level) if level in self.states else (0, rate)
        # At an order of 0 or less the wall is crossed, and below 1 it is reached in finite time.
        needs: list[Statement] = [Condition(speed, False)] * bool(
            order <= 0 or (wall.strict and order < 1)
        )
        if not self.powers([rate]) and level not in self.states:
            needs.append(Given((Condition(-rate, False),), Condition(self.along(rate), False)))
        closed = (Condition(each.expr, False) for each in walls)
        return Given((Condition(-level, False), *closed), every(needs))

    def invariant(self, walls: Case, implies: Statement = TRUE) -> Property:
        """A solution that meets the conditions goes on doing so, for as long as it exists."""
        return Property("invariant", (self, walls), implies)

    def attracts(self, point: Coordinates, walls: Case, implies: Statement = TRUE) -> Property:
        """Every solution within the walls tends to the point.

        A total that never changes is meant at its value there, and nothing is said of a counter.
        """
        return Property("attracts", (self, tuple(point.items()), walls), implies)

    def has_endemic(self, infected: States, implies: Statement = TRUE) -> Property:
        """Some equilibrium within the model's region has infection present."""
        return Property("has an endemic point", (self, infected), implies)

    def positive_points_stable(self) -> Property:
        return Property("each positive equilibrium is stable", self)

    def bifurcates(self, backward: bool, implies: Statement = TRUE) -> Property:
        return Property("backward" if backward else "forward", self, implies)

    def is_conserved(self, expr: sp.Expr) -> Statement:
        return Zero(self.along(expr))
