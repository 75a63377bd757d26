"""Expressions as a careful author would write them. Nothing here decides anything."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import sympy as sp

from derive.kernel.expressions import (
    is_defined,
    is_rational,
    rebuilt,
    remembered,
    size,
    symbols_in,
)
from derive.kernel.field import Field, Poly, Ratio, TooManyTermsError, factorised, variables_of
from derive.kernel.real_root import RealRoot

_MOST_TERMS = 400
_LARGEST_TIDIED = 1500
_MOST_REGROUPED = 150
_MOST_TRIALS = 330  # terms times variables


def are_surds(exprs: Sequence[sp.Expr]) -> bool:
    """Numbers with many roots in them, as from values raised to a fractional order."""
    return not symbols_in(exprs) and len(frozenset().union(*map(_radicands, exprs))) > 2


@remembered
def _radicands(expr: sp.Expr) -> frozenset[sp.Expr]:
    own = [expr.base] if expr.is_Pow and not expr.exp.is_Integer else []
    return frozenset(own).union(*map(_radicands, expr.args))


@remembered
def tidy(expr: sp.Expr) -> sp.Expr:
    """Factored, unless that is much longer than what it was given."""
    if not expr.args or not is_defined(expr) or _is_plain(expr) or are_surds([expr]):
        return expr
    if size(expr) > _LARGEST_TIDIED:
        return pull_common(expr)
    if not is_rational(expr) and expr.has(RealRoot):
        return expr
    expr = _with_tidy_atoms(expr)
    try:
        field = Field([expr], _MOST_TERMS)
        ratio = field.reduced(field.ratio(expr))
        constant, factors = _factors(ratio)
    except TooManyTermsError:
        return _piecemeal(expr)
    except ZeroDivisionError:
        return sp.nan
    if sum(len(poly) for poly, _ in factors) > 3 * size(expr):
        return _piecemeal(expr)
    result = _product(field, constant, factors)
    if size(result) <= size(expr):
        return result
    plain = _piecemeal(expr)
    # A longer form is worth having if it splits into factors, which is how signs are read.
    splits = sum(power > 0 and len(poly) > 1 for poly, power in factors) > 1
    return result if size(result) <= size(plain) * (1.3 if splits else 1) else plain


def _is_plain(expr: sp.Expr) -> bool:
    """A product of names and of distinct sums of names, which is already in lowest terms."""
    bases = [factor.base if factor.is_Pow else factor for factor in sp.Mul.make_args(expr)]
    return is_rational(expr) and all(
        not base.args or (base.is_Add and all(term.is_Symbol for term in base.args))
        for base in bases
    )


def _with_tidy_atoms(expr: sp.Expr) -> sp.Expr:
    if is_rational(expr) or not expr.args:
        return expr
    arithmetic = expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer)
    return rebuilt(expr, [(_with_tidy_atoms if arithmetic else tidy)(arg) for arg in expr.args])


def _piecemeal(expr: sp.Expr) -> sp.Expr:
    if expr.is_Add:
        return pull_common(sp.Add(*map(tidy, expr.args)))
    if expr.is_Mul or expr.is_Pow:
        return rebuilt(expr, [tidy(arg) for arg in expr.args])
    return expr


def pull_common(expr: sp.Expr) -> sp.Expr:
    """A sum with the factors that all its terms show taken out."""
    if not expr.is_Add:
        return expr
    terms = [_powers(term) for term in expr.args]
    shared = {}
    for base in terms[0]:
        powers = [term.get(base, 0) for term in terms]
        if min(powers) > 0 or max(powers) < 0:
            shared[base] = min(powers, key=abs)
    if not shared:
        return expr
    common = sp.Mul(*(base**power for base, power in shared.items()))
    inverse = 1 / common
    return sp.Mul(common, sp.Add(*(term * inverse for term in expr.args)))


def _powers(term: sp.Expr) -> Counter[sp.Expr]:
    powers: Counter[sp.Expr] = Counter()
    for factor in sp.Mul.make_args(term):
        if factor.is_Pow and factor.exp.is_Integer:
            powers[factor.base] += factor.exp.p
        elif not factor.is_Number:
            powers[factor] += 1
    return powers


def factored(field: Field, ratio: Ratio) -> sp.Expr:
    return _product(field, *_factors(ratio))


def _factors(ratio: Ratio) -> tuple[sp.Rational, list[tuple[Poly, int]]]:
    above, tops = factorised(ratio.top)
    below, bottoms = factorised(ratio.bottom)
    factors = [(p, int(k)) for p, k in tops] + [(p, -int(k)) for p, k in bottoms]
    return sp.Rational(int(above), int(below)), factors


def _product(field: Field, constant: sp.Rational, factors: list[tuple[Poly, int]]) -> sp.Expr:
    turned = []
    for poly, power in factors:
        if _reads_backwards(poly):
            poly, constant = -poly, constant * (-1) ** (power % 2)
        turned.append((poly, power))
    if constant < 0:
        # The longest difference takes the minus sign: 1 - p is better left as it is.
        mixed = [i for i, (p, k) in enumerate(turned) if k % 2 and min(p.coeffs()) < 0]
        mixed = [i for i in mixed if not _is_complement(turned[i][0]) or len(turned) == 1]
        if mixed:
            longest = max(mixed, key=lambda i: (turned[i][1] > 0, len(turned[i][0])))
            turned[longest], constant = (-turned[longest][0], turned[longest][1]), -constant
    return sp.Mul(constant, *(regrouped(field, poly) ** power for poly, power in turned))


def _is_complement(poly: Poly) -> bool:
    *others, last = poly.coeffs()
    return not any(poly.monoms()[-1]) and last > 0 and all(c < 0 for c in others)


def _reads_backwards(poly: Poly) -> bool:
    return _is_complement(-poly) or sum(1 if c > 0 else -1 for c in poly.coeffs()) < 0


def regrouped(field: Field, poly: Poly) -> sp.Expr:
    """An irreducible polynomial as a sum of products, where that is shorter."""
    if len(poly) < 3 or len(poly) > _MOST_REGROUPED or poly.total_degree() < 2:
        return field.expanded(poly)
    gains = field.ring.from_dict({m: c for m, c in poly.terms() if c > 0})
    variables = variables_of(poly)
    few = len(poly) * len(variables) <= _MOST_TRIALS
    candidates = [gains] + [poly.subs({variable: 0}) for variable in variables if few]
    best, shortest = None, _length(poly) + 0.5
    for first in candidates:
        if first.is_zero() or first == poly:
            continue
        halves = [_factors(Ratio(half, field.one)) for half in (first, poly - first)]
        pieces = [factor for _, factors in halves for factor, _ in factors]
        # What is gained less what is lost reads best, since it shows the sign.
        length = sum(map(_length, pieces)) * (0.8 if first is gains else 1)
        splits = any(len(each) > 1 and any(len(f) > 1 for f, _ in each) for _, each in halves)
        if splits and length < shortest:
            best, shortest = halves, length
    if best is None:
        return field.expanded(poly)
    return sp.Add(*(_product(field, *half) for half in best))


def _length(poly: Poly) -> int:
    return sum(max(len(monomial) - monomial.count(0), 1) for monomial in poly.monoms())
