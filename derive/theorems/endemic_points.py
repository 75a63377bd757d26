"""The number of endemic points, as the number of positive roots of one polynomial."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import sympy as sp

from derive.kernel.domain import Case, Condition, Statement
from derive.kernel.expressions import Substitution, depends, derivative, polynomial, substitute
from derive.kernel.matrices import determinant, entries, matrix
from derive.kernel.statements import (
    TRUE,
    Defined,
    Given,
    Impossible,
    Named,
    Property,
    every,
    fact,
    nonnegative,
    nonzero,
    some,
    zero,
)
from derive.kernel.theorem import Theorem, hypothesis
from derive.models.feedback import Feedback
from derive.models.ode import Ode, States


def has_endemic_points(model: Ode, count: int, implies: Statement = TRUE) -> Property:
    """Just so many equilibria in the model's region have infection present."""
    return Property("has so many endemic points", (model, count), implies)


def discriminant(coefficients: tuple[sp.Expr, ...]) -> sp.Expr:
    x, *names = (sp.Dummy() for _ in range(len(coefficients) + 1))
    general = sp.discriminant(polynomial(names, x), x)
    return substitute(general, dict(zip(names, coefficients, strict=True)))


@dataclass(frozen=True)
class RootCount(Theorem):
    citation = "Descartes' rule of signs"
    says = "there are as many endemic points as that polynomial has positive roots"
    covers = (Ode,)

    model: Ode
    infected: States
    bounds: Case  # of the region
    loop: Feedback
    coefficients: tuple[sp.Expr, ...]  # highest power first
    cofactor: sp.Expr  # the residual is minus this, times the polynomial
    count: int
    letter: str = "c"

    def conclusion(self) -> Statement:
        return has_endemic_points(self.model, self.count)

    @property
    def names(self) -> list[sp.Symbol]:
        return [sp.Symbol(f"{self.letter}_{k}") for k in reversed(range(len(self.coefficients)))]

    @hypothesis("")
    def roots(self) -> Statement:
        signs, degree = list(zip(self.names, self.coefficients, strict=True)), len(self.names) - 1
        positive, negative = ([_sign(s * n, s * c) for n, c in signs] for s in (1, -1))
        ways, gap = [], discriminant(self.coefficients) if degree in (2, 3) else sp.S.Zero
        spread = sp.Symbol("Delta") if degree != 2 else discriminant(tuple(self.names))
        if self.count == 0:
            ways = [every([some(positive), *(_sign(n, c, False) for n, c in signs)])]
            ways += [_sign(-spread, -gap)] * (degree == 2) + [Condition(self._polynomial)]
        elif self.count == 1:
            never_back = (
                some(
                    [
                        _sign(m, high, False),
                        _sign(-n, -low, False),
                        Impossible((Condition(-high), Condition(low))),
                    ]
                )
                for (m, high), (n, low) in combinations(signs, 2)
            )
            rises = Impossible(tuple(Condition(-c, False) for c in self.coefficients))
            ways = [every([some(negative[::-1]), some([*positive, rises]), *never_back])]
            if degree == 2:
                touches = (_sign(side * spread, side * gap, False) for side in (1, -1))
                ways.append(every([positive[0], negative[1], *touches]))
        elif self.count == degree <= 3:
            ways = [every([*positive[::2], *negative[1::2], _sign(spread, gap)])]
        return some(ways)

    @hypothesis("")
    def restates(self) -> Statement:
        """The equations are the model's, with each force named and each total held."""
        loop, model = self.loop, self.model
        wanted = {x: rate for x, rate in model.rate.items() if x not in model.counters}
        wanted |= {**loop.totals, **{name: g - name for name, g in loop.forces.items()}}
        if set(wanted) != set(loop.equations) or set(loop.forces) & set(model.states):
            return fact(False)
        named = Substitution(loop.forces)
        gaps = (loop.equations[x] - wanted[x] for x in wanted)
        same = (
            gap if x in loop.forces else named(gap) for x, gap in zip(wanted, gaps, strict=True)
        )
        weights = matrix((derivative(e, x) for x in loop.totals) for e in loop.totals.values())
        is_free = not weights or ((size := determinant(weights)).is_Number and size != 0)
        return every([zero([*same, *map(model.along, loop.totals.values())]), fact(is_free)])

    @hypothesis("Given its variable, the other equations are linear and have one solution.")
    def determined(self) -> Statement:
        loop, needs = self.loop, []
        unknown = set(loop.equations) - {loop.pivot}
        for stage in loop.stages:
            own = [loop.equations[x] for x in stage]
            rows = matrix((derivative(e, x) for x in stage) for e in own)
            is_linear = not any(depends(entry, unknown) for entry in entries(rows))
            unknown -= set(stage)
            needs += [fact(is_linear and not any(depends(e, unknown) for e in own))]
            needs += [nonzero(loop.put(determinant(rows))), zero(map(loop.put, own))]
        is_whole = not unknown and not any(depends(v, loop.values) for v in loop.values.values())
        return every([fact(is_whole), Given((), every(needs), frozenset([loop.pivot]))])

    @hypothesis("That variable is positive just where infection is present.")
    def infectious(self) -> Statement:
        loop, states = self.loop, frozenset(self.model.states)
        meaning = loop.forces.get(loop.pivot, loop.pivot)
        none = Substitution({loop.pivot: sp.S.Zero})
        healthy = substitute(meaning, dict.fromkeys(self.infected, sp.S.Zero))
        absent = zero(none(loop.put(y)) for y in self.infected)
        is_signed = Given((), nonnegative([meaning]), states)
        return every([zero([healthy]), is_signed, some([absent, nonzero(none(loop.residual))])])

    @hypothesis("At a positive root no coordinate is negative.")
    def feasible(self) -> Statement:
        put, whole = self.loop.put, self._polynomial
        states = (Condition(x, False) for x in self.model.states if x in self.loop.values)

        def at_roots(need: Condition) -> Statement:
            apart = (Impossible((need.negated(), Condition(s * whole, False))) for s in (-1, 1))
            return some([need, *apart])

        needs = (at_roots(each.substituted(put)) for each in (*states, *self.bounds))
        return every([*needs, *(Defined(put(rate)) for rate in self.model.rates)])

    @hypothesis("")
    def factorises(self) -> Statement:
        is_plain = not any(depends(c, self.loop.equations) for c in self.coefficients)
        gap = self.loop.residual + self.cofactor * self._polynomial
        factors = (f.as_base_exp()[0] for f in sp.Mul.make_args(self.cofactor))
        return every([fact(is_plain), zero([gap]), *map(nonzero, factors)])

    @property
    def _polynomial(self) -> sp.Expr:
        return polynomial(self.coefficients, self.loop.pivot)


def _sign(name: sp.Expr, value: sp.Expr, strict: bool = True) -> Statement:
    return Named(name, Condition(value, strict))
