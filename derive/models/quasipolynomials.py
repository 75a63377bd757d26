"""Sums of terms c x^k exp(-x h), such as the characteristic function of a delay equation."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import product

import sympy as sp
from flint import acb, arb

from derive.kernel.evaluation import Evaluator, UndefinedError, are_real
from derive.kernel.expressions import collected
from derive.kernel.matrices import Matrix, characteristic

Quasi = Mapping[tuple[int, sp.Expr], sp.Expr]  # c, by k and h
Marks = tuple[tuple[sp.Symbol, sp.Expr], ...]  # a symbol that stands for exp(-x h), with h

_MOST_STEPS = 4000


def summed(terms: Iterable[tuple[int, sp.Expr, sp.Expr]]) -> Quasi:
    """From each k, h and c."""
    found: dict[tuple[int, sp.Expr], sp.Expr] = {}
    for power, lag, value in terms:
        key = power, sp.expand(lag)
        found[key] = found.get(key, sp.S.Zero) + value
    return {key: value for key, value in found.items() if value != 0}


def unmarked(coefficients: Iterable[sp.Expr], marks: Marks) -> Quasi:
    """From a polynomial's coefficients, highest first, which hold the marks."""
    lags = dict(marks)
    return summed(
        (k, sp.Add(*(lags[z] * n for z, n in term.as_powers_dict().items() if z != 1)), value)
        for k, coefficient in enumerate(reversed(list(coefficients)))
        for term, value in collected(coefficient, frozenset(lags)).items()
    )


@lru_cache(maxsize=200)
def characteristic_terms(rows: Matrix, marks: Marks) -> Quasi:
    return unmarked(characteristic(rows), marks)


def written_out(terms: Quasi, x: sp.Expr) -> sp.Expr:
    lags = dict.fromkeys(lag for _, lag in terms)
    parts = {h: sp.Add(*(c * x**k for (k, lag), c in terms.items() if lag == h)) for h in lags}
    return sp.Add(*(value * sp.exp(-x * lag) for lag, value in parts.items()))


def modulus_gap(terms: Quasi) -> list[sp.Expr]:
    """|P|² - m(|Q_1|² + ... + |Q_m|²) at x = iw, by rising powers of w².

    P is the part with no delay, and each Q that of one delay. Where this is positive, |P| exceeds
    the sum of the |Q|, so iw is no root.
    """
    lags = {lag for _, lag in terms if lag != 0}
    found: list[list[sp.Expr]] = [[] for _ in range(max(k for k, _ in terms) + 1)]
    for ((j, lag), a), ((k, other), b) in product(terms.items(), repeat=2):
        if lag == other and (j + k) % 2 == 0:
            weight = (-1) ** (abs(j - k) // 2) * (1 if lag == 0 else -len(lags))
            found[(j + k) // 2].append(weight * a * b)
    return [sp.Add(*each) for each in found]


def roots_to_the_right(terms: Quasi, at: Evaluator) -> int | None:
    """How many roots have a positive real part, if it is certain that none has a zero one.

    The leading term must be a bare power. By the principle of the argument, the count is half the
    degree, less the half turns that the value makes as x climbs the imaginary axis.
    """
    try:
        values = [at(each) for (_, lag), c in terms.items() for each in (lag, c)]
    except UndefinedError:
        return None
    if not are_real(values) or not all(lag >= 0 for lag in values[::2]):
        return None
    balls = list(map(arb, values))
    found = list(zip((k for k, _ in terms), balls[::2], balls[1::2], strict=True))
    degree = max(k for k, _, _ in found)

    def value(w: arb) -> acb:
        return sum((c * acb(0, w) ** k * acb(0, -w * h).exp() for k, h, c in found), acb(0))

    def speed(w: arb) -> arb:
        """A bound on the derivative, up to that height."""
        return sum((abs(c) * (k * w ** max(k - 1, 0) + h * w**k) for k, h, c in found), arb(0))

    height, turned, step, here = arb(0), arb(0), arb(1), value(arb(0))
    for _ in range(_MOST_STEPS):
        if here.contains(0):
            return None
        if sum((abs(c) * height**k for k, _, c in found if k < degree), arb(0)) < height**degree:
            # From here on the leading term outweighs the rest, so there is no further turn.
            turned -= (here / acb(0, height) ** degree).arg()
            count = (arb(degree) / 2 - turned / arb.pi()).unique_fmpz()
            return None if count is None else int(count)
        if step * speed(height + step) < abs(here):  # so it keeps to a disc that leaves out zero
            height += step
            there = value(height)
            turned, here, step = turned + (there / here).arg(), there, step * 2
        else:
            step /= 2
    return None
