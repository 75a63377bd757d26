"""A prover for conditions as papers print them: the true one, times a long positive factor."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain

import sympy as sp

from derive.algebra.elimination import Solution
from derive.algebra.sampling import samples
from derive.algebra.tidying import factored
from derive.engine.counting import loops
from derive.engine.point import Point
from derive.engine.prover import Prover
from derive.engine.system import System
from derive.kernel.domain import Condition, Domain, Statement
from derive.kernel.expressions import Substitution, remembered, size, symbols_in, symbols_of
from derive.kernel.field import Field, TooManyTermsError
from derive.kernel.proofs import Proof, by_evaluation
from derive.kernel.statements import nonnegative
from derive.theorems.multiple import PositiveMultiple

_MOST_TERMS, _LONGEST_FACTORED = 150_000, 4000
_SHORT = 60  # below this size the ordinary search is as good
_TRIALS = 12


@dataclass(frozen=True)
class MultipleProver(Prover):
    sums: tuple[tuple[sp.Expr, ...], ...] = ()  # their terms may have signs, if the whole has none

    def __call__(self, goal: Statement, domain: Domain) -> Proof | None:
        if not isinstance(goal, Condition) or goal in domain.conditions:
            return super().__call__(goal, domain)
        if not symbols_of(goal.expr):
            return super().__call__(goal, domain) or by_evaluation(goal, domain)
        if any(goal.fails(at) for _, at in samples(domain, symbols_of(goal.expr), 3)):
            return None
        plain = Prover(self.system, self.point, self.thorough)
        found = plain(goal, domain) if size(goal.expr) < _SHORT else None
        found = found or plain.citing(_multiples(goal, domain), domain) or plain(goal, domain)
        simple = replace(self, sums=())
        offers = (each for terms in self.sums for each in _of(goal, terms, domain))
        return found or simple.citing(offers, domain)


def prover_at(system: System, point: Point, branch: Point | None, thorough: bool) -> Prover:
    """For a point that is left unsolved, and stands for the roots of the branch's polynomial."""
    if not point.eliminated or branch is None or branch.is_rational_branch or not branch.solution:
        return Prover(system, point, thorough)
    return MultipleProver(system, point, thorough, sums=_slopes(system, branch.solution, point))


def _slopes(system: System, solution: Solution, point: Point) -> tuple[tuple[sp.Expr, ...], ...]:
    """At a root z of P, the determinant is a multiple of z P'(z), and so of z P'(z) - k P(z).

    All terms of that have one sign if P's coefficients change sign once, at the power k.
    """
    loop = None if solution.pivot in point.coordinates else next(loops(system, None))
    put = Substitution(point.eliminated)
    root = put(point.put(loop.forces[loop.pivot] if loop else solution.pivot))
    terms = [put(c) * root**j for j, c in enumerate(reversed(solution.polynomial))]
    return tuple(
        tuple(side * (j - k) * term for j, term in enumerate(terms) if j != k)
        for k in range(1, len(terms) - 1)
        for side in (1, -1)
    )


def _of(goal: Condition, terms: tuple[sp.Expr, ...], domain: Domain) -> Iterator[PositiveMultiple]:
    ratio = goal.expr / sp.Add(*terms)
    names = symbols_in([goal.expr, *terms, *(c.expr for c in domain.conditions)])
    # Sampling may miss a thin domain. The signs of the factors are only guessed here.
    _, at = next(chain(samples(domain, names, 3), samples(Domain(), names, 1)))
    is_inside = all(condition.holds(at) for condition in domain.conditions)
    if not (is_inside and nonnegative(terms).fails(at)) and (factors := factors_of(ratio)):
        yield PositiveMultiple(goal, terms, tuple(((at.sign(f) or 1) * f, k) for f, k in factors))


def _multiples(goal: Condition, domain: Domain) -> Iterator[PositiveMultiple]:
    short = tuple(c for c in domain.conditions if len(symbols_of(c.expr)) <= 2)
    names = symbols_in(c.expr for c in (goal, *domain.conditions))
    trials = [at for _, at in samples(replace(domain, conditions=short), names, _TRIALS)]
    for given in reversed(domain.conditions):
        if given in short or given.strict < goal.strict:
            continue
        ratio = goal.expr / given.expr
        # A factor may be positive only by the other hypotheses, so a majority is enough.
        if 2 * sum(at.sign(ratio) == 1 for at in trials) > len(trials):
            yield from _of(goal, (given.expr,), domain)


@remembered
def factors_of(ratio: sp.Expr) -> list[tuple[sp.Expr, int]]:
    """In lowest terms, with their powers; none if little cancels."""
    with suppress(TooManyTermsError, ZeroDivisionError):
        field = Field([ratio], _MOST_TERMS)
        lowest = field.reduced(field.ratio(ratio))
        if len(lowest.top) + len(lowest.bottom) <= _LONGEST_FACTORED:
            powers = ((f, *f.as_base_exp()) for f in sp.Mul.make_args(factored(field, lowest)))
            return [(base, int(k)) if k.is_Integer else (f, 1) for f, base, k in powers]
    return []
