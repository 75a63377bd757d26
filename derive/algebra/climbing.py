"""Exact points in a domain that is too thin, or too far out, for sampling to meet.

A cloud of points, in the logarithms of the symbols, is drawn again and again about those of its
members that come nearest to meeting every condition: the cross-entropy method.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import reduce
from typing import Any

import sympy as sp

from derive.algebra.sampling import Sample, shrunk
from derive.kernel.domain import Condition, Domain
from derive.kernel.evaluation import Evaluator, exact
from derive.kernel.expressions import by_name, coefficients_in, symbols_in, symbols_of

_SPREADS = (1.5, 3.0, 5.0, 3.0)  # of each first cloud, in powers of e
_ROUNDS, _CLOUD, _ELITE, _OFFERED = 12, 3000, 90, 3
_FARTHEST = 20.0
_NOISE = 1e-11


def climbed(domain: Domain, symbols: Iterable[sp.Symbol]) -> Iterator[Sample]:
    """At most one point, the same on every run. Floats only propose it."""
    names = by_name(frozenset(symbols) | symbols_in(c.expr for c in domain.conditions))
    for floats in _proposals(domain, names) if names else ():
        point = {x: exact(Fraction(f"{v:.9g}")) for x, v in zip(names, floats, strict=True)}
        if domain.admits(point, Evaluator(point)):
            yield shrunk(domain, point, lambda _: True)
            return


def _proposals(domain: Domain, names: list[sp.Symbol]) -> Iterator[list[float]]:
    import numpy as np  # slow to load, and seldom needed

    chance, ceilings = (
        np.random.default_rng(0),
        dict(filter(None, map(_ceiling, domain.conditions))),
    )
    open_ = [c.expr for c in domain.conditions if not _ceiling(c)]

    def placed(name: sp.Symbol, u: Any) -> Any:
        if name in ceilings:
            return ceilings[name] - (
                np.exp(u) if name in domain.real else ceilings[name] / (1 + np.exp(u))
            )
        return np.sinh(u) if name in domain.real else np.exp(u)

    for spread in _SPREADS:
        mean, scatter = np.zeros(len(names)), spread * np.eye(len(names))
        for _ in range(_ROUNDS):
            cloud = mean + chance.standard_normal((_CLOUD, len(scatter))) @ scatter
            cloud = cloud.clip(-_FARTHEST, _FARTHEST)
            values = [placed(x, u) for x, u in zip(names, cloud.T, strict=True)]
            known = {x: (v, abs(v)) for x, v in zip(names, values, strict=True)}
            with np.errstate(all="ignore"):
                margins = [np.divide(*_sized(expr, known, np)) for expr in open_]
                score = np.nan_to_num(reduce(np.minimum, margins, np.ones(_CLOUD)), nan=-2)
            # What cancels to nothing is no nearer to changing its sign.
            score[abs(score) < _NOISE] = -1
            best = np.argsort(-score)[:_ELITE]
            yield from ([v[k] for v in values] for k in best[:_OFFERED] if score[k] > 0)
            mean = cloud[best].mean(axis=0)
            scatter = 1.3 * (cloud[best] - mean) / _ELITE**0.5


def _ceiling(condition: Condition) -> tuple[sp.Symbol, float] | None:
    """Of a bound such as p < 1."""
    name, *others = symbols_of(condition.expr) or [None]
    line = coefficients_in(condition.expr, name) if name is not None and not others else None
    if line and len(line) == 2 and line[0].is_negative and line[1].is_positive:
        return name, float(-line[1] / line[0])
    return None


def _sized(expr: sp.Expr, known: dict[sp.Expr, Any], np: Any) -> tuple[Any, Any]:
    """Its values, and what they would be if the terms of its outermost sums did not cancel."""
    if expr not in known:
        pairs = [_sized(arg, known, np) for arg in expr.args]
        values, sizes = [p[0] for p in pairs], [p[1] for p in pairs]
        if expr.is_Add:
            known[expr] = sum(values), sum(map(abs, values))
        elif expr.is_Mul:
            known[expr] = reduce(np.multiply, values), reduce(np.multiply, sizes)
        else:
            pairwise = {sp.Pow: np.power, sp.Max: np.maximum, sp.Min: np.minimum}
            single = {sp.exp: np.exp, sp.log: np.log, sp.Abs: np.abs}
            if expr.func in pairwise:
                value = reduce(pairwise[expr.func], values)
            elif expr.func in single:
                value = single[expr.func](*values)
            else:
                value = float(expr) if not expr.args and expr.is_real else np.nan
            known[expr] = value, abs(value)
    return known[expr]  # type: ignore[no-any-return]
