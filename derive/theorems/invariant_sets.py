"""Steps that narrow down where a compact invariant set can lie.

Each says: such a set, if it lies in `locus`, lies in `result`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from derive.kernel.domain import Condition, Statement
from derive.kernel.expressions import Substitution, depends, derivative, is_defined
from derive.kernel.matrices import Matrix, dot, entries, mapped, off_diagonal
from derive.kernel.spectrum import Stable
from derive.kernel.statements import Property, every, fact, nonnegative, nonzero, some, zero
from derive.kernel.theorem import Theorem, hypothesis
from derive.models.locus import Locus, Pairs
from derive.models.ode import Ode

LEMMA = "lemma"


@dataclass(frozen=True)
class Lemma(Theorem):
    """Its conclusion is of use only to a theorem that builds on it."""

    covers = (Ode,)

    model: Ode

    @property
    def result(self) -> Locus:
        raise NotImplementedError

    def conclusion(self) -> Statement:
        return Property(LEMMA, self)


@dataclass(frozen=True)
class Narrowing(Lemma):
    locus: Locus


Chain = tuple[Narrowing, ...]


def end_of(chain: Chain, start: Locus) -> Locus:
    return chain[-1].result if chain else start


def follows(chain: Chain, model: Ode, start: Locus) -> Statement:
    """Each step is true, and starts where the last one ended."""
    loci = (start, *(step.result for step in chain))
    links = ((step.model, step.locus) == (model, at) for step, at in zip(chain, loci, strict=False))
    return every([fact(all(links)), *(step.conclusion() for step in chain)])


def vanishing(model: Ode, locus: Locus) -> tuple[sp.Expr, ...]:
    """What is zero all along a solution has no rate of change either."""
    return *locus.zeros, *(model.along(x - value) for x, value in locus.solved)


@dataclass(frozen=True)
class Extremum(Narrowing):
    citation = "Fermat's rule"
    says = "where a smooth function is least on the set, its rate of change is zero"

    level: sp.Expr

    @property
    def result(self) -> Locus:
        return self.locus.within(Condition(self.level, False))

    @hypothesis("")
    def smooth(self) -> Statement:
        return self.locus.smooth(self.level)

    @hypothesis("It moves wherever it is negative.")
    def moving(self) -> Statement:
        put = self.locus.put
        rate = put(self.model.along(self.level))
        return self.locus.throughout(nonzero(rate), Condition(-put(self.level)))


@dataclass(frozen=True)
class Replenished(Narrowing):
    citation = "Fermat's rule"
    says = "a state that touches zero, and goes no lower, has no rate of change there"

    state: sp.Symbol

    @property
    def result(self) -> Locus:
        return self.locus.within(Condition(self.state))

    @hypothesis("It rises wherever it is zero.")
    def rising(self) -> Statement:
        level = self.locus.put(self.state)
        if not depends(level, self.model.states):
            return Condition(level)
        solved = self.model.wall_solved(level)
        empty = self.locus.pinned(*solved.items())
        is_plain = solved and all(
            derivative(level, x).is_Number and is_defined(value) for x, value in solved.items()
        )
        rises = empty.throughout(Condition(empty.put(self.model.rate[self.state])))
        return every([fact(is_plain), rises])


@dataclass(frozen=True)
class Pinned(Narrowing):
    """With no reason given, it is the rate of x - value, which is zero at each extremum."""

    citation = "elimination"
    says = "a state has the one value at which something that must vanish does"

    state: sp.Symbol
    value: sp.Expr
    reason: sp.Expr | None = None
    # Where the state has another value, the reason pins this one, whose rate must then vanish.
    through: tuple[sp.Symbol, sp.Expr] | None = None

    @property
    def result(self) -> Locus:
        return self.locus.pinned((self.state, self.value))

    @hypothesis("")
    def known(self) -> Statement:
        is_known = self.reason in vanishing(self.model, self.locus)
        return fact(is_known if self.reason is not None or self.through else True)

    @hypothesis("")
    def regular(self) -> Statement:
        pins = [(self.state, self.value), *filter(None, [self.through])]
        values = [*(value for _, value in pins), *filter(None, [self.reason])]
        return every([fact(all(map(self.locus.may_pin, pins))), self.locus.smooth(*values)])

    @hypothesis("It vanishes at no other value.")
    def apart(self) -> Statement:
        locus, gap = self.locus, self.state - self.value
        reason = self.model.along(gap) if self.reason is None else self.reason
        if self.through is None:
            return some([self._monotone(locus.put(reason)), _off(locus, gap, reason)])
        step, there = self.through[0] - self.through[1], locus.pinned(self.through)
        elsewhere = (_off(locus, step, reason, side) for side in _sides(locus, gap))
        return every([*elsewhere, _off(there, gap, self.model.along(step))])

    def _monotone(self, reason: sp.Expr) -> Statement:
        locus, value = self.locus, self.locus.put(self.value)
        orthant = replace(locus, bounds=tuple(map(Condition, locus.free)), solved=())
        root = zero([Substitution({self.state: value})(reason)])
        line = [Condition(value), root, nonzero(derivative(reason, self.state))]
        is_inside = not depends(sp.Tuple(reason, value, self.state), locus.may_vanish)
        return every([fact(is_inside), *line, orthant.smooth(reason)])


def _sides(locus: Locus, gap: sp.Expr) -> list[Condition]:
    gap = locus.put(gap)
    return [Condition(gap)] if gap in locus.free else [Condition(gap), Condition(-gap)]


def _off(locus: Locus, gap: sp.Expr, expr: sp.Expr, *where: Condition) -> Statement:
    """The expression is not zero where the gap is not."""
    there = nonzero(locus.put(expr))
    return every(locus.throughout(there, *where, side) for side in _sides(locus, gap))


@dataclass(frozen=True)
class _Linear(Narrowing):
    values: Pairs
    rows: Matrix

    @hypothesis("")
    def constant(self) -> Statement:
        exprs = [*entries(self.rows), *(value for _, value in self.values)]
        is_constant = not any(depends(each, self.model.states) for each in exprs)
        return every(
            [fact(is_constant and self.locus.may_pin(*self.values)), self.locus.smooth(*exprs)]
        )

    @hypothesis("That system is stable.")
    def stable(self) -> Statement:
        return Stable(mapped(self.locus.put, self.rows))

    def shortfalls(self) -> list[sp.Expr]:
        change = [x - value for x, value in self.values]
        pairs = zip(self.values, self.rows, strict=True)
        return [self.locus.put(dot(row, change) - self.model.rate[x]) for (x, _), row in pairs]


class LinearBlock(_Linear):
    citation = "the theory of linear systems"
    says = "the only solution of a stable linear system that is bounded for all time is constant"

    @property
    def result(self) -> Locus:
        return self.locus.pinned(*self.values)

    @hypothesis("The states obey a linear system about those values.")
    def linear(self) -> Statement:
        return zero(self.shortfalls())


class Kamke(_Linear):
    citation = "the comparison theorem of Kamke (1932)"
    says = "states that grow no faster than a stable cooperative system end below its equilibrium"

    @property
    def result(self) -> Locus:
        return self.locus.within(*(Condition(value - x, False) for x, value in self.values))

    @hypothesis("It has no negative entry off its diagonal.")
    def cooperative(self) -> Statement:
        return nonnegative(map(self.locus.put, off_diagonal(self.rows)))

    @hypothesis("The states grow no faster than that system.")
    def slower(self) -> Statement:
        return self.locus.throughout(nonnegative(self.shortfalls()))
