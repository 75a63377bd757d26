"""An outbreak at a scenario's values, where no parameter is left to solve its relation for."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from derive.algebra.equality import compare
from derive.algebra.tidying import tidy
from derive.kernel.domain import Condition
from derive.kernel.evaluation import Evaluator, exact
from derive.kernel.expressions import (
    by_name,
    depends,
    derivative,
    substitute,
    symbols_in,
    symbols_of,
)
from derive.kernel.proofs import Obligation
from derive.kernel.statements import Zero
from derive.kinds.judging.comparing import Attempt
from derive.kinds.judging.matching import Match, Pair, State
from derive.kinds.judging.outbreaks import Outbreak

_HALVINGS = 200
_ROUNDING = sp.Rational(1, 20)  # the share by which a rounded constant may part the two sides
_ROOT_ERROR = sp.Rational(1, 10**30)


def at_root(loose: Outbreak) -> tuple[Outbreak, Outbreak] | None:
    """With the last value to 60 digits, by bisection: the relation is convex, and has one root."""
    (state, last), *others = loose.end.items()
    exposure = tidy(substitute(loose.exposure[state], {last: loose.start[state] * last}))
    if others or symbols_of(exposure) != {last}:
        return None
    low, high = exact(0), exact(1)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_below = Evaluator({last: middle}).sign(exposure + sp.log(last)) == -1
        low, high = (middle, high) if is_below else (low, middle)
    root = {last: loose.start[state] * sp.Rational(int(high.p), int(high.q))}
    held = {name: substitute(value, root) for name, value in loose.held.items()} | root
    return loose, replace(loose, held=held, given=())


def by_true_relation(scope: Outbreak) -> Attempt | None:
    """If each printed relation is an identity, once the true one takes out its logs and powers."""
    relations, matches = scope.claim.relations, []
    for position, link in enumerate(relations, 1):
        meant = [scope.meaning(side.tree) for side in (link.left, link.right)]
        left, right = (_rewritten(scope.settled(side), scope) for side in meant)
        if not (proof := compare(right, left, scope.domain).proof):
            return None
        pair = Pair(str(position) * (len(relations) > 1), link.right, meant[0], shown=meant[1])
        met = Obligation(Zero(right - left), scope.domain), proof
        matches.append(Match(pair, State.RIGHT, right, left, met))
    return Attempt(scope, matches)


def _rewritten(side: sp.Expr, scope: Outbreak) -> sp.Expr:
    """By log(first/last) = exposure. Each step is an identity, whatever the power is."""
    for state, last in scope.end.items():
        ratio, exposure, plain = scope.start[state] / last, scope.exposure[state], {}
        for each in side.atoms(sp.log, sp.exp):
            (inner,) = each.args
            if not depends(inner, [last]):
                continue
            slope = derivative(inner, last)
            if isinstance(each, sp.log):
                if (power := tidy(last * slope / inner)).is_Rational:
                    plain[each] = sp.log(tidy(inner * ratio**power)) - power * exposure
            elif (power := tidy(slope / derivative(exposure, last))).is_Rational:
                plain[each] = sp.exp(tidy(inner - power * exposure)) * ratio**power
        side = side.xreplace(plain)
    return side


def is_far_off(scope: Outbreak) -> bool:
    """At the root, by more than its error or the rounding of a constant would explain."""
    for link in scope.claim.relations:
        left, right = (scope.settled(scope.meaning(s.tree)) for s in (link.left, link.right))
        free = by_name(symbols_in((left, right)))
        at = Evaluator({name: exact(k) for k, name in enumerate(free, 2)})
        allowed = _ROUNDING**2 * (left**2 + right**2) / 2 + _ROOT_ERROR**2
        if Condition((left - right) ** 2 - allowed).holds(at):
            return True
    return False
