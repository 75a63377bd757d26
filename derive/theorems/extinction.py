"""Global stability of the disease-free point: infection dies out, and then the rest settles."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from derive.kernel.domain import Case, Condition, Statement
from derive.kernel.expressions import Substitution, depends, derivative
from derive.kernel.matrices import Matrix, difference, dot, entries, matrix, off_diagonal
from derive.kernel.spectrum import Stable
from derive.kernel.statements import Zero, every, fact, nonnegative, some, zero
from derive.kernel.theorem import Theorem, hypothesis
from derive.models.estimates import Degrees, Estimates, degree
from derive.models.ode import Coordinates, Ode, States


@dataclass(frozen=True)
class LinearLyapunov(Theorem):
    citation = "Castillo-Chavez, Feng and Huang (2002), and Shuai and van den Driessche (2013)"
    says = (
        "a positive combination of the infected states is a Lyapunov function and falls to zero "
        "exponentially, after which the other states settle, if the following hold"
    )
    covers = (Ode,)

    model: Ode
    infected: States
    point: Coordinates
    walls: Case  # of the states that the claim is about
    settling: Matrix  # the uninfected block of the linearisation, at fixed totals
    totals: tuple[tuple[sp.Symbol, sp.Expr], ...]  # each state that it omits, and the sum it is in
    growth: Matrix  # the infected block of the Jacobian
    bounds: Case = ()  # of a smaller region, which every solution approaches

    def conclusion(self) -> Statement:
        return self.model.attracts(self.point, self.walls)

    @property
    def healthy(self) -> States:
        return tuple(x for x in self.model.states if x not in self.infected)

    @hypothesis("")
    def orthant(self) -> Statement:
        return Estimates(self.model, self.walls).is_in_orthant()

    @hypothesis("No solution leaves the states that are meant.")
    def invariant(self) -> Statement:
        return self.model.invariant(self.walls)

    @hypothesis("Without infection, the other states obey a linear system about the point.")
    def linear(self) -> Statement:
        clear = Substitution(dict.fromkeys(self.infected, sp.S.Zero))
        change = [x - self.point[x] for x in self.healthy]
        rates = [clear(self.model.rate[x]) for x in self.healthy]
        gaps = (r - dot(self._slopes(r, self.healthy), change) for r in rates)
        return zero([*(self.point[y] for y in self.infected), *gaps])

    @hypothesis("")
    def linearised(self) -> Statement:
        """`settling` is the matrix of that system, and the totals are indeed fixed."""
        model, put = self.model, Substitution(self.point)
        clear = Substitution(dict.fromkeys(self.infected, sp.S.Zero))
        rates = {x: clear(model.rate[x]) for x in self.healthy if x not in model.counters}
        fixed = []
        for x, total in self.totals:
            gap, weight = total - put(total), derivative(total, x)
            if x not in rates or not weight.is_Number or weight == 0:
                return fact(False)
            solved = Substitution({x: x - clear(gap) / weight})
            rates = {z: solved(rate) for z, rate in rates.items() if z != x}
            fixed.append(some([model.is_conserved(total), model.inside(self.walls, Zero(gap))]))
        if len(rates) != len(self.settling):
            return fact(False)
        rows = matrix(self._slopes(rate, tuple(rates)) for rate in rates.values())
        return every([*fixed, zero(entries(difference(rows, self.settling)))])

    @hypothesis("That system is stable.")
    def settles(self) -> Statement:
        return Stable(self.settling)

    @hypothesis(
        "What infection adds to it fades with the infection, and is at most linear in them."
    )
    def fading(self) -> Statement:
        terms = [term for x in self.healthy for term in self.model.terms(self.model.rate[x])]
        divisors = self.model.divisors(terms)
        lasts = Estimates(self.model, self.walls).never_vanishes
        return every([*map(self._fades, terms), *map(lasts, divisors)])

    def _slopes(self, rate: sp.Expr, states: States) -> list[sp.Expr]:
        return [Substitution(self.point)(derivative(rate, x)) for x in states]

    def _fades(self, term: sp.Expr) -> Statement:
        estimates = Estimates(self.model, self.walls)
        # Otherwise its part without infection is linear, and the rest is continuous.
        is_share = any(
            depends(factor, self.healthy) and factor not in self.healthy
            for factor in sp.Mul.make_args(term)
        )

        def suits(own: Degrees) -> bool:
            is_small = degree(own, self.infected) > 0 or not is_share
            return bool(is_small and degree(own, self.healthy) <= 1)

        def steady(divisor: sp.Expr) -> Statement:
            there = Condition(Substitution(self.point)(divisor))
            kept = every([self.model.is_conserved(divisor), there])
            return some([estimates.stays_positive(divisor), kept])

        return estimates.is_at_most(term, suits, self.infected, steady)

    @hypothesis("The infected block has no negative entry off its diagonal.")
    def cooperative(self) -> Statement:
        return nonnegative(off_diagonal(self.growth))

    @hypothesis("The infected states grow no faster than their linearisation.")
    def dominated(self) -> Statement:
        pairs = zip(self.growth, self.infected, strict=True)
        shortfalls = (dot(row, self.infected) - self.model.rate[y] for row, y in pairs)
        return self.model.inside((*self.walls, *self.bounds), nonnegative(shortfalls))

    @hypothesis("Every solution approaches the bounds that this needs.")
    def attracting(self) -> Statement:
        alone = every(self._approached(bound.expr) for bound in self.bounds)
        return some([alone, self._compared()]) if self.bounds else alone

    @hypothesis("None blows up on the way there.")
    def lasting(self) -> Statement:
        model, capped = self.model, self._capped()
        estimates, free = Estimates(model, self.walls), set(model.states) - capped

        def is_linear(own: Degrees) -> bool:
            return bool(degree(own, free) <= 1 and degree(own, free - set(self.infected)) == 0)

        def harmless(term: sp.Expr, c: sp.Expr) -> Statement:
            slow = estimates.is_at_most(term, is_linear, capped, estimates.stays_positive)
            return some([slow, model.inside(self.walls, Condition(-c * term, False))])

        terms = (pair for y in self.infected for pair in model.terms(model.rate[y]).items())
        return every(harmless(*pair) for pair in terms if self.bounds)

    @hypothesis("The infected block is stable.")
    def decays(self) -> Statement:
        return Stable(self.growth)

    def _capped(self) -> set[sp.Symbol]:
        return Estimates(self.model, (*self.walls, *self.bounds)).capped()

    def _approached(self, bound: sp.Expr) -> Statement:
        """A state with no cap may hasten the return, but not be needed: it could stall it."""
        model, free = self.model, set(self.model.states) - self._capped()
        terms = model.terms(model.along(bound))
        helps = [c * term for term, c in terms.items() if depends(term, free)]
        rest = sp.Add(*(c * term for term, c in terms.items() if not depends(term, free)))
        beyond = (*_closed(self.walls), Condition(-bound))
        returns = model.inside(beyond, every([Condition(rest), nonnegative([sp.Add(*helps)])]))
        met = nonnegative([Substitution(self.point)(bound)])
        return some([returns, every([model.is_conserved(bound), met])])

    def _compared(self) -> Statement:
        """Bounds on single states, which a stable cooperative system keeps them under (Kamke)."""
        bounded = tuple(
            x for x in self.healthy if Condition(self.point[x] - x, False) in self.bounds
        )
        rates, change = [self.model.rate[x] for x in bounded], [x - self.point[x] for x in bounded]
        rows = matrix(self._slopes(rate, bounded) for rate in rates)
        below = nonnegative(dot(row, change) - rate for row, rate in zip(rows, rates, strict=True))
        parts = [
            nonnegative(off_diagonal(rows)),
            self.model.inside(self.walls, below),
            Stable(rows),
        ]
        return every([fact(len(bounded) == len(self.bounds)), *parts])


def _closed(walls: Case) -> Case:
    """A rate that is positive only short of a wall may die away as the wall is neared."""
    return tuple(Condition(wall.expr, False) for wall in walls)
