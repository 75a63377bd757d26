"""The search for a proof that a condition holds all over a domain. Sampling never proves."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress

import sympy as sp

from derive.algebra.certificates import certify
from derive.algebra.sampling import Sample, samples
from derive.algebra.tidying import tidy
from derive.kernel import solver
from derive.kernel.cases import cases
from derive.kernel.domain import Case, Condition, Domain
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import is_rational, remembered, size, symbols_in, symbols_of
from derive.kernel.field import TooManyTermsError
from derive.kernel.inequalities import as_polynomials, by_cases, by_multiple, by_signs
from derive.kernel.proofs import Proof
from derive.kernel.signs import evident_signs
from derive.kernel.statements import Impossible

_LARGEST_DIVIDED = 400
_LARGEST_MULTIPLIER = 40


@remembered
def prove(goal: Condition | Impossible, domain: Domain, thorough: bool = False) -> Proof | None:
    """`thorough` calls on z3 where the quick methods fail."""
    return prove_from(goal, domain, domain.conditions, thorough)


def prove_from(
    goal: Condition | Impossible, domain: Domain, conditions: Case, thorough: bool = False
) -> Proof | None:
    """From some of the domain's conditions."""
    if isinstance(goal, Condition) and (proof := by_signs(goal, domain) or _multiple(goal, domain)):
        return proof
    related = _related(conditions, goal.together if isinstance(goal, Impossible) else (goal,))
    # A proof with no hypotheses is the simplest, and a hypothesis may be too large to expand.
    simple = tuple(c for c in related if is_rational(c.expr) and len(symbols_of(c.expr)) <= 3)
    attempts = [(used, False) for used in dict.fromkeys(((), simple, related))]
    for used, z3 in attempts + [(related, True)] * thorough:
        with suppress(TooManyTermsError, ZeroDivisionError):
            if proof := by_cases(goal, domain, used, certify, thorough=thorough, with_solver=z3):
                return proof
    return None


def _multiple(goal: Condition, domain: Domain) -> Proof | None:
    for given in domain.conditions:
        is_alike = len(symbols_of(goal.expr) & symbols_of(given.expr)) > 1
        ratio = goal.expr / given.expr if is_alike and given.strict >= goal.strict else None
        if ratio is not None and size(ratio) <= _LARGEST_DIVIDED and is_rational(ratio):
            with suppress(TooManyTermsError, ZeroDivisionError):
                is_short = size(ratio := tidy(ratio)) <= _LARGEST_MULTIPLIER
                if is_short and (proof := by_multiple(goal, domain, given, ratio)):
                    return proof
    return None


def proved_sign(expr: sp.Expr, domain: Domain, strict: bool = True) -> int | None:
    sides = sorted((1, -1), key=lambda side: side not in evident_signs(expr, domain))
    return next((side for side in sides if prove(Condition(side * expr, strict), domain)), None)


def solutions(together: Case, domain: Domain) -> Iterator[Sample]:
    """Points that z3 offers. They may be near misses, so the caller checks them."""
    bare = Domain(domain.real, domain.nonnegative)
    with suppress(TooManyTermsError, ZeroDivisionError):
        for case in cases((*domain.conditions, *together), bare)[:4]:
            orthant = as_polynomials(case, bare, True)
            if isinstance(found := solver.solve(orthant), dict):
                names = orthant.field.generators
                yield {names[i]: value for i, value in found.items() if names[i].is_Symbol}


def is_inhabited(domain: Domain) -> bool | None:
    """Whether some values meet its conditions; None if that is not known."""
    bare, empty = Domain(domain.real, domain.nonnegative), Impossible(domain.conditions)
    for tries, thorough in ((3, False), (30, True)):
        if next(samples(domain, (), tries), None) is not None:
            return True
        if not symbols_in(c.expr for c in domain.conditions) or prove(empty, bare, thorough):
            return False
    return any(domain.admits(p, Evaluator(p)) for p in solutions((), domain)) or None


def _related(conditions: Iterable[Condition], goals: Case) -> Case:
    """The conditions that are linked to the goals through shared symbols."""
    conditions = tuple(conditions)
    reached = frozenset().union(*(symbols_of(goal.expr) for goal in goals))
    while True:
        linked = [c for c in conditions if symbols_of(c.expr) & reached or not symbols_of(c.expr)]
        wider = reached.union(*(symbols_of(c.expr) for c in linked))
        if wider == reached:
            return tuple(linked)
        reached = wider
