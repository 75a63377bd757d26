"""Ratios of polynomials in FLINT. A radical or a function counts as one more variable."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp
from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz, fmpz_mpoly, fmpz_mpoly_ctx

from derive.kernel.expressions import by_name, is_rational, symbols_in
from derive.kernel.real_root import RealRoot

Poly = fmpz_mpoly

_WORK_PER_TERM = 400
_HIGHEST_POWER = 40


class TooManyTermsError(Exception):
    """Multiplying out would pass the field's limit."""


@dataclass(frozen=True, slots=True)
class Ratio:
    top: Poly
    bottom: Poly


class Field:
    """Holds the given expressions. No polynomial in it grows past `limit` terms."""

    def __init__(self, exprs: Iterable[sp.Expr], limit: int = 20_000) -> None:
        exprs = list(exprs)
        self.limit = limit
        self.generators = by_name(symbols_in(exprs))
        self.symbol_count = len(self.generators)
        seen: set[sp.Expr] = set()
        for expr in exprs:
            self._find_atoms(expr, seen)
        self.ring = fmpz_mpoly_ctx.get(("x", max(len(self.generators), 1)), "lex")
        self.one = self.ring.constant(1)
        self.index = {generator: i for i, generator in enumerate(self.generators)}
        self._known = {g: Ratio(self.ring.gen(i), self.one) for g, i in self.index.items()}

    def _find_atoms(self, expr: sp.Expr, seen: set[sp.Expr]) -> None:
        """Inner atoms come before those that hold them."""
        if is_rational(expr) or expr in seen:
            return
        seen.add(expr)
        algebraic = expr.is_Pow and expr.exp.is_Rational
        if algebraic or expr.is_Add or expr.is_Mul or isinstance(expr, sp.Abs | RealRoot):
            for arg in expr.args:
                self._find_atoms(arg, seen)
        if not (expr.is_Add or expr.is_Mul or (algebraic and expr.exp.is_Integer)):
            atom = _radical(expr) if algebraic else self._as_power(expr)[0]
            if atom not in self.generators:
                self.generators.append(atom)

    def _as_power(self, expr: sp.Expr) -> tuple[sp.Expr, int]:
        """exp(-2x) is a power of exp(x) or of exp(-x), whichever is here; a**(2x) one of a**x."""
        base, exponent = expr.as_base_exp() if not expr.is_Pow else expr.args
        times, unit = exponent.as_coeff_Mul()
        if not times.is_Integer or not 0 < abs(times.p) <= _HIGHEST_POWER or unit.is_Number:
            return expr, 1
        if base is not sp.E:
            return sp.Pow(base, unit, evaluate=False), times.p
        own = 1 if times.p > 0 else -1
        side = -own if sp.exp(-own * unit, evaluate=False) in self.generators else own
        return sp.exp(side * unit, evaluate=False), side * times.p

    def ratio(self, expr: sp.Expr) -> Ratio:
        """In lowest terms. Raises ZeroDivisionError where a denominator is identically zero."""
        if expr not in self._known:
            self._known[expr] = self._convert(expr)
        return self._known[expr]

    def _convert(self, expr: sp.Expr) -> Ratio:
        if expr.is_Rational:
            return Ratio(self.ring.constant(expr.p), self.ring.constant(expr.q))
        if not (expr.is_Add or expr.is_Mul):
            if expr.is_Pow and expr.exp.is_Rational:
                atom, times = expr.base if expr.exp.is_Integer else _radical(expr), expr.exp.p
            else:
                atom, times = self._as_power(expr)
            base = self.ratio(atom)
            top, bottom = (self.power(p, abs(times)) for p in (base.top, base.bottom))
            if times < 0 and top.is_zero():
                raise ZeroDivisionError
            return Ratio(top, bottom) if times > 0 else Ratio(bottom, top)
        combine = self.add if expr.is_Add else self.multiply
        result = self.ratio(expr.args[0])
        for arg in expr.args[1:]:
            result = combine(result, self.ratio(arg))
        return result

    def times(self, a: Poly, b: Poly) -> Poly:
        if len(a) * len(b) > self.limit * _WORK_PER_TERM:
            raise TooManyTermsError
        product = a * b
        if len(product) > self.limit:
            raise TooManyTermsError
        return product

    def power(self, base: Poly, exponent: int) -> Poly:
        if len(base) == 1:
            return base**exponent
        result = self.one
        for _ in range(exponent):
            result = self.times(result, base)
        return result

    def add(self, a: Ratio, b: Ratio) -> Ratio:
        if a.bottom.is_one() and b.bottom.is_one():
            return Ratio(a.top + b.top, self.one)
        shared = a.bottom.gcd(b.bottom)
        rest = b.bottom / shared
        top = self.times(a.top, rest) + self.times(b.top, a.bottom / shared)
        common = top.gcd(shared)
        if top.is_zero():
            return Ratio(top, self.one)
        return Ratio(top / common, self.times(a.bottom / common, rest))

    def multiply(self, a: Ratio, b: Ratio) -> Ratio:
        if a.bottom.is_one() and b.bottom.is_one():
            return Ratio(self.times(a.top, b.top), self.one)
        g, h = a.top.gcd(b.bottom), b.top.gcd(a.bottom)
        return Ratio(self.times(a.top / g, b.top / h), self.times(a.bottom / h, b.bottom / g))

    def coefficients(self, poly: Poly, variable: int) -> list[Poly]:
        """Lowest power first."""
        x, found = self.ring.gen(variable), []
        for _ in range(max(poly.degrees()[variable], 0)):
            poly, rest = divmod(poly, x)
            found.append(rest)
        return [*found, poly]

    def composed(self, poly: Poly, variable: int, value: Ratio) -> Poly:
        """The polynomial at variable = value, times value.bottom to the polynomial's degree."""
        *lower, result = self.coefficients(poly, variable)
        scale = self.one
        for coefficient in reversed(lower):
            scale = self.times(scale, value.bottom)
            result = self.times(result, value.top) + self.times(coefficient, scale)
        return result

    def remainder(self, poly: Poly, divisor: Poly, variable: int) -> tuple[Poly, Poly]:
        """r and c with c*poly = r modulo the divisor, and r of lower degree in the variable."""
        x, degree = self.ring.gen(variable), divisor.degrees()[variable]
        lead, scale = self.coefficients(divisor, variable)[-1], self.one
        while (excess := poly.degrees()[variable] - degree) >= 0:
            own = self.coefficients(poly, variable)[-1]
            shared = own.gcd(lead)
            poly = self.times(poly, lead / shared) - self.times(divisor, own / shared) * x**excess
            scale = self.times(scale, lead / shared)
        return poly, scale

    def relation(self, variable: int) -> Poly | None:
        """The polynomial that an algebraic atom makes vanish."""
        atom, x = self.generators[variable], self.ring.gen(variable)
        if atom is sp.I:
            return x**2 + 1
        if atom.is_Pow and atom.exp.is_Rational:
            base = self.ratio(atom.base)
            return x ** int(atom.exp.q) * base.bottom - base.top
        if isinstance(atom, sp.Abs):
            inner = self.ratio(atom.args[0])
            return self.power(x * inner.bottom, 2) - self.power(inner.top, 2)
        return self.ratio(atom.polynomial(atom)).top if isinstance(atom, RealRoot) else None

    def reduced(self, ratio: Ratio) -> Ratio:
        """With the powers of each algebraic atom brought below its degree."""
        for variable in reversed(range(self.symbol_count, len(self.generators))):
            highest = max(ratio.top.degrees()[variable], ratio.bottom.degrees()[variable])
            if highest > 1 and (relation := self.relation(variable)) is not None:
                top, above = self.remainder(ratio.top, relation, variable)
                bottom, below = self.remainder(ratio.bottom, relation, variable)
                if bottom.is_zero():
                    raise ZeroDivisionError
                ratio = self.multiply(Ratio(top, above), Ratio(below, bottom))
        return ratio

    def in_factors(self, poly: Poly) -> sp.Expr:
        constant, factors = factorised(poly)
        return sp.Mul(int(constant), *(self.expanded(f) ** int(power) for f, power in factors))

    def expanded(self, poly: Poly) -> sp.Expr:
        return sp.Add(
            *(
                sp.Mul(
                    int(c), *(g**k for g, k in zip(self.generators, map(int, m), strict=False) if k)
                )
                for m, c in poly.terms()
            )
        )


def factorised(poly: Poly) -> tuple[fmpz, list[tuple[Poly, int]]]:
    """The constant, and the irreducible factors with their powers. Each leads with a plus."""
    try:
        constant, factors = poly.factor()
    except OverflowError:
        # python-flint 0.9 cannot sort integer factors with long coefficients; rational ones it can.
        ring = poly.context()
        content, found = fmpq_mpoly(poly, fmpq_mpoly_ctx.get(ring.names(), "lex")).factor()
        whole = ({monomial: c.p for monomial, c in factor.terms()} for factor, _ in found)
        constant = content.p
        factors = [(ring.from_dict(f), k) for f, (_, k) in zip(whole, found, strict=True)]
    return constant, factors


def variables_of(poly: Poly) -> list[int]:
    return [i for i, degree in enumerate(poly.degrees()) if degree > 0]


def _radical(power: sp.Expr) -> sp.Expr:
    return sp.Pow(power.base, sp.Rational(1, power.exp.q), evaluate=False)
