"""Bounds on the terms of a model's equations, over non-negative states."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice, product

import sympy as sp

from derive.kernel.domain import Case, Condition, Statement
from derive.kernel.expressions import has_minus, symbols_of
from derive.kernel.statements import TRUE, Defined, every, fact, nonnegative, some
from derive.models.ode import Ode

Degrees = dict[sp.Symbol, sp.Expr]
Bound = tuple[sp.Expr, Statement]  # a monomial, and what it takes for it to be a bound

_MOST_BOUNDS = 2000


def degree(degrees: Degrees, states: Iterable[sp.Symbol]) -> sp.Expr:
    return sp.Add(*(degrees.get(x, 0) for x in states))


@dataclass(frozen=True)
class Estimates:
    model: Ode
    walls: Case

    def is_in_orthant(self) -> Statement:
        """Each state has a wall at zero, or counts states that have. The rest here relies on it."""
        walled = {wall.expr for wall in self.walls}
        pairs = zip(self.walls, self._sums(), strict=True)
        counts = (wall.expr + sp.Add(*under) for wall, (_, under) in pairs if under <= walled)
        return fact(set(self.model.states) <= {*walled, *counts})

    def capped(self) -> set[sp.Symbol]:
        """The states that some wall takes from a constant, or from such a state."""
        found = {x for over, under in self._sums() if over <= {sp.S.One} for x in under}
        return found | self._beneath(found)

    def is_at_most(
        self,
        term: sp.Expr,
        suits: Callable[[Degrees], object],
        bounded: Iterable[sp.Symbol] = (),
        steady: Callable[[sp.Expr], Statement] | None = None,
    ) -> Statement:
        """Its size is at most a multiple of a product of states whose degrees suit.

        `steady` says what it takes for a divisor to stay above a constant.
        """
        ways = (self._above(factor, set(bounded), steady) for factor in sp.Mul.make_args(term))
        found = []
        for choice in islice(product(*ways), _MOST_BOUNDS):
            degrees = self._degrees(sp.Mul(*(monomial for monomial, _ in choice)))
            if degrees is not None and suits(degrees):
                found.append(every(needs for _, needs in choice))
        return some(found)

    def is_bounded(self, sums: Iterable[sp.Expr], given: Iterable[sp.Symbol] = ()) -> Statement:
        """All solutions are, if the states `given` are. Each sum relies on those before it."""
        known, parts = {*given, *self.capped()}, []
        for total in sums:
            parts.append(self.falls_when_large(total, known))
            known = known | set(self.model.terms(total))
        return every([fact(known >= set(self.model.states)), *parts])

    def falls_when_large(self, total: sp.Expr, known: set[sp.Symbol]) -> Statement:
        """Or it never rises. A state with a quadratic loss may have any linear gain."""
        model, weights = self.model, self.model.terms(total)
        rate, free = model.terms(model.along(total)), set(model.states) - known
        own = [x for x in weights if x in free]
        crowded = {x for x in own if x**2 in rate}
        losses = [x**2 if x in crowded else x for x in own]

        def is_slight(degrees: Degrees) -> bool:
            return bool(degree(degrees, free - crowded) == 0 and degree(degrees, free) <= 1)

        def harmless(term: sp.Expr, c: sp.Expr) -> Statement:
            loss = every([fact(not has_minus(term)), Condition(-c, False)])
            return some([loss, self.is_at_most(term, is_slight, known)])

        damped = (Condition(-rate.get(term, sp.S.Zero)) for term in losses)
        falls = every([*damped, *(harmless(*each) for each in rate.items() if each[0] != 1)])
        steady = model.inside(self.walls, Condition(-model.along(total), False))
        is_sum = fact(set(weights) <= set(model.states))
        positive = (every([Defined(w), Condition(w)]) for w in weights.values())
        return every([is_sum, *positive, some([falls, steady])])

    def stays_positive(self, divisor: sp.Expr) -> Statement:
        """It has a constant term, or an inflow that outweighs every loss when it is small."""
        terms = self.model.terms(divisor)
        fed = [self._is_fed(x, terms) for x in terms if x in self.model.states]
        ways = [Condition(terms.get(sp.S.One, sp.S.Zero)), self._is_fed(divisor, terms), *fed]
        return every([self._is_sum(divisor), some(ways)])

    def never_vanishes(self, divisor: sp.Expr) -> Statement:
        """A sum of states that is positive at first stays away from zero, in any bounded time."""
        model = self.model
        rate, own = model.terms(model.along(divisor)), symbols_of(divisor) & set(model.states)
        inflows = [c for term, c in rate.items() if not own.intersection(sp.Mul.make_args(term))]
        falls_slowly = [self._is_sum(divisor), fact(not model.powers(rate)), nonnegative(inflows)]
        return some([every(falls_slowly), self.stays_positive(divisor)])

    def _is_sum(self, divisor: sp.Expr) -> Statement:
        terms = self.model.terms(divisor)
        return every([fact(not any(map(has_minus, terms))), nonnegative(terms.values())])

    def _is_fed(self, part: sp.Expr, divisor: dict[sp.Expr, sp.Expr]) -> Statement:
        rate = self.model.terms(self.model.along(part))
        if sp.S.One not in rate:
            return fact(False)
        own = {x for x in divisor if x in self.model.states}
        small = own | self._beneath(own)
        harmless = (
            some(
                [
                    every([fact(not has_minus(term)), Condition(c, False)]),
                    self.is_at_most(term, lambda d: degree(d, small) > 0, self.model.states),
                ]
            )
            for term, c in rate.items()
            if term != 1
        )
        return every([Condition(rate[sp.S.One]), *(Condition(divisor[x]) for x in own), *harmless])

    def _sums(self) -> list[tuple[set[sp.Expr], set[sp.Expr]]]:
        """Of each wall that takes a plain sum of states from something: both sides' terms."""
        found = []
        for wall in self.walls:
            terms = self.model.terms(wall.expr)
            under = {x for x, c in terms.items() if x in self.model.states and c == -1}
            found.append((set(terms) - under, under))
        return found

    def _beneath(self, states: set[sp.Symbol]) -> set[sp.Symbol]:
        """The states that these count among themselves, as N counts S and I."""
        return {x for over, under in self._sums() if over <= states for x in under}

    def _degrees(self, monomial: sp.Expr) -> Degrees | None:
        powers = {x: sp.S(k) for x, k in monomial.as_powers_dict().items() if x != 1}
        is_plain = all(x in self.model.states and k.is_Number and k > 0 for x, k in powers.items())
        return powers if is_plain else None

    def _above(
        self,
        factor: sp.Expr,
        bounded: set[sp.Symbol],
        steady: Callable[[sp.Expr], Statement] | None,
    ) -> list[Bound]:
        model, one = self.model, sp.S.One
        if self._degrees(factor) is not None:
            return [(factor, TRUE)]
        if factor.is_Pow and factor.exp.is_Number and factor.exp < 0:
            lower = self._below(factor.base) + ([(one, steady(factor.base))] if steady else [])
            return [(monomial**factor.exp, needs) for monomial, needs in lower]
        rough = model.powers([factor])
        is_continuous = all(p.is_Pow and not has_minus(p.exp) for p in rough)
        if is_continuous and symbols_of(factor) & set(model.states) <= bounded:
            return [(one, TRUE)]
        if isinstance(factor, sp.exp):
            return [(one, model.inside(self.walls, Condition(-factor.args[0], False)))]
        if isinstance(factor, sp.Min) and not any(map(has_minus, factor.args)):
            shapes = (list(model.terms(arg)) for arg in factor.args)
            return [(terms[0], TRUE) for terms in shapes if len(terms) == 1]
        return []

    def _below(self, divisor: sp.Expr) -> list[Bound]:
        """A sum is no less than any of its terms."""
        terms, is_sum = self.model.terms(divisor), self._is_sum(divisor)
        return [
            (monomial, every([is_sum, Condition(c)]))
            for term, c in terms.items()
            for monomial in (term, *sp.ordered(self._beneath({term})))
        ]
