"""Factors and roots of a polynomial in one variable, given highest power first."""

from __future__ import annotations

import math
from collections.abc import Sequence

import sympy as sp

from derive.algebra.equality import is_zero
from derive.algebra.tidying import are_surds, factored, tidy
from derive.kernel.expressions import polynomial, remembered, size
from derive.kernel.field import Field, Poly, Ratio, TooManyTermsError, factorised
from derive.kernel.matrices import Matrix, blocks, characteristic, part
from derive.kernel.real_root import RealRoot

Monic = tuple[sp.Expr, ...]

_X = sp.Dummy("x")
_LARGEST_FACTORED = 4000


def trimmed(coefficients: Sequence[sp.Expr]) -> list[sp.Expr]:
    """With hidden zeros made plain, and the leading ones dropped."""
    plain = [sp.S.Zero if is_zero(c) else c for c in coefficients]
    while plain and plain[0] is sp.S.Zero:
        del plain[0]
    return plain


def irreducible_factors(coefficients: Sequence[sp.Expr]) -> list[Monic]:
    """Monic, and repeated by multiplicity. A polynomial too large to expand is left whole."""
    whole = [tuple(tidy(c / coefficients[0]) for c in coefficients)]
    if len(coefficients) <= 2 or sum(map(size, coefficients)) > _LARGEST_FACTORED:
        return whole if len(coefficients) > 1 else []
    expr = polynomial(coefficients, _X)
    try:
        field = Field([expr], 8000)
        x = field.index[_X]
        factors = factorised(field.reduced(field.ratio(expr)).top)[1]
    except (TooManyTermsError, ZeroDivisionError):
        return whole
    found = [field.coefficients(f, x)[::-1] for f, k in factors for _ in range(k) if f.degrees()[x]]
    if len(found) == 1:
        return whole
    found.sort(key=len)

    def over(top: Poly, bottom: Poly) -> sp.Expr:
        return factored(field, field.multiply(Ratio(top, field.one), Ratio(field.one, bottom)))

    return [tuple(over(c, each[0]) for c in each) for each in found]


@remembered
def block_factors(rows: Matrix) -> list[Monic]:
    return irreducible_factors(characteristic(rows))


def characteristic_factors(rows: Matrix) -> list[Monic]:
    factors = [f for block in sorted(blocks(rows)) for f in block_factors(part(rows, block))]
    return sorted(factors, key=len)


def square_root(radicand: sp.Expr) -> sp.Expr:
    """A square root, of either sign."""
    outside, inside = [], []
    for factor in sp.Mul.make_args(tidy(radicand)):
        base, power = factor.as_base_exp()
        if power.is_Integer and not base.is_Number:
            half = power.p // 2 if power.p > 0 else -(-power.p // 2)
            outside.append(base**half)
            factor = base ** (power - 2 * half)
        inside.append(factor)
    return sp.Mul(*outside) * sp.sqrt(sp.Mul(*inside))


def closed_roots(coefficients: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The roots of a linear or quadratic polynomial. Higher radicals help no reader."""
    if len(coefficients) == 2:
        return [tidy(-coefficients[1] / coefficients[0])]
    if len(coefficients) != 3:
        return []
    a, b, c = coefficients
    if b is sp.S.Zero:
        root = square_root(-c / a)
        return [root, -root]
    root = square_root(b**2 - 4 * a * c)
    return [(side * root - b) / (2 * a) for side in (1, -1)]


def real_roots(coefficients: Sequence[sp.Expr]) -> list[sp.Expr]:
    """Expressions among which, at any values, every real root is found."""
    degree = len(coefficients) - 1
    # SymPy would take minutes over the square root of a sum of surds.
    closed = [] if degree > 1 and are_surds(coefficients) else closed_roots(coefficients)
    return closed or [RealRoot(k + 1, *coefficients) for k in range(degree)]


def spectral_radii(rows: Matrix) -> list[sp.Expr]:
    """For a matrix with no negative entry, the Perron root of each block that has one."""
    radii = (_perron_root(part(rows, block)) for block in sorted(blocks(rows)))
    return list(dict.fromkeys(radius for radius in radii if radius is not sp.S.Zero))


def _perron_root(rows: Matrix) -> sp.Expr:
    if len(rows) == 1:
        return rows[0][0]
    coefficients = trimmed(characteristic(rows))
    while coefficients[-1] is sp.S.Zero:
        coefficients.pop()
    # A cycle of hosts makes it a polynomial in a power of the variable.
    period = math.gcd(*(k for k, c in enumerate(coefficients) if c is not sp.S.Zero))
    if not period:
        return sp.S.Zero
    coefficients = coefficients[::period]
    if len(coefficients) == 2:
        root = tidy(-coefficients[1])
    elif len(coefficients) == 3 and len(rows) == 2:
        (a, b), (c, d) = rows
        root = sp.Mul(sp.S.Half, a + d + sp.sqrt((a - d) ** 2 + 4 * b * c), evaluate=False)
    elif len(coefficients) == 3:
        b, c = tidy(-coefficients[1]), tidy(-coefficients[2])
        root = (b + sp.sqrt(b**2 + 4 * c)) / 2
    else:
        root = RealRoot(1, *coefficients)
    return root ** sp.Rational(1, period)
