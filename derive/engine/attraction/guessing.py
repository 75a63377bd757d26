"""A prover for a search in which most goals are guesses, and many are about states alone."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from derive.algebra.positivity import prove_from
from derive.algebra.sampling import find
from derive.engine.prover import Prover
from derive.kernel.domain import Case, Condition, Domain, Statement
from derive.kernel.expressions import depends, remembered, size, symbols_in
from derive.kernel.inequalities import by_signs
from derive.kernel.proofs import Proof
from derive.kernel.signs import NEGATIVE, POSITIVE, evident_signs
from derive.kernel.statements import Impossible, Property
from derive.models.ode import States
from derive.theorems.multiple import PositiveMultiple

_TRIALS = 6
_SHORT = 8  # a condition on parameters, such as p < 1, that is cheap to carry along
_LONGEST_MIXED = 30


@dataclass(frozen=True)
class StateProver(Prover):
    states: States = ()

    def __call__(self, goal: Statement, domain: Domain) -> Proof | None:
        if isinstance(goal, Condition | Impossible | Property):
            return _proof(self, goal, domain)
        return super().__call__(goal, domain)


@remembered
def _proof(prover: StateProver, goal: Statement, domain: Domain) -> Proof | None:
    if not isinstance(goal, Condition | Impossible):
        return Prover.__call__(prover, goal, domain)
    if isinstance(goal, Condition) and (proof := by_signs(goal, domain)):
        return proof
    if isinstance(goal, Condition) and goal.strict and _is_square(goal.expr):
        return None  # either sign of its root has been tried
    symbols = symbols_in(
        c.expr for c in (goal.together if isinstance(goal, Impossible) else [goal])
    )
    moving = [c for c in domain.conditions if depends(c.expr, prover.states)]
    long = [c for c in domain.conditions if c not in moving and size(c.expr) > _SHORT]
    # A threshold is long, and a sign that needs it seldom needs the region too.
    is_cheap = sum(size(c.expr) for c in long) <= _LONGEST_MIXED
    omitted = [long, *([moving] if is_cheap or symbols.isdisjoint(prover.states) else [])]
    if long and isinstance(goal, Condition) and not symbols.isdisjoint(prover.states):
        weak = domain.nonnegative.difference(prover.states)
        bare = Domain(domain.real, weak, _less(domain, moving))
        constant, rest = goal.expr.as_independent(*prover.states, as_Add=False)
        if evident_signs(constant, bare) not in (POSITIVE, NEGATIVE):
            if theorem := _by_factors(goal, constant, rest, bare):
                return prover.citing([theorem], domain)
            omitted = [] if goal.strict else [long, moving]
    for used in dict.fromkeys(_less(domain, each) for each in omitted + [[]] * is_cheap):
        is_whole = used == domain.conditions
        tries = _TRIALS if is_whole else 5 * _TRIALS
        if find(replace(domain, conditions=used), symbols, goal.fails, tries) is None and (
            proof := prove_from(goal, domain, used, prover.thorough and is_whole)
        ):
            return proof
    return None


def _is_square(expr: sp.Expr) -> bool:
    factors = (factor for factor in sp.Mul.make_args(expr) if not factor.is_Number)
    return all(factor.is_Pow and factor.exp.is_even for factor in factors)


def _by_factors(
    goal: Condition, constant: sp.Expr, rest: sp.Expr, bare: Domain
) -> PositiveMultiple | None:
    factors = []
    for base, power in (f.as_base_exp() for f in sp.Mul.make_args(constant)):
        sides = (k for k in (1, -1) if _proof(StateProver(), Condition(k * base), bare))
        if not power.is_Integer or (side := next(sides, None)) is None:
            return None
        factors.append((side * base, int(power)))
        rest *= sp.Integer(side) ** power
    return PositiveMultiple(goal, (rest,), tuple(factors))


def _less(domain: Domain, without: list[Condition]) -> Case:
    return tuple(c for c in domain.conditions if c not in without)
