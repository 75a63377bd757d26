"""A printed tree as a SymPy expression. Nothing is multiplied out, and nothing grows unbounded."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

import sympy as sp

from derive.formulas.calculus import Application
from derive.formulas.errors import TooLargeError
from derive.formulas.limits import MAX_COMPUTED_DIGITS, MAX_EXPONENT
from derive.formulas.tree import (
    Brackets,
    Call,
    Delayed,
    Derivative,
    Name,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    children,
)
from derive.kernel.real_root import RealRoot

_MAX_BITS = MAX_COMPUTED_DIGITS * math.log2(10)
_HIGHEST_ROOT = 10_000  # SymPy takes a number's q-th root by way of integers with q digits


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it, in printed order."""
    stack = [node]
    while stack:
        node = stack.pop()
        yield node
        if not isinstance(node, Name):
            stack.extend(reversed(children(node)))


def names(node: Node) -> frozenset[str]:
    """A derivative gives its own name, its operand's names, and its variable unless that is t.

    A delayed name gives its stem, and the names in its delay.
    """
    found = {each.name for each in _leaves(node) if not isinstance(each, Delayed)}
    if any("(" in name for name in found):
        found |= {each.variable for each in derivatives(node)} - {"t"}
    return frozenset(found)


def derivatives(node: Node) -> Iterator[Derivative]:
    """In printed order, each before those in its operand."""
    return (each for each in _leaves(node) if isinstance(each, Derivative))


def delays(node: Node) -> Iterator[Delayed]:
    return (each for each in _leaves(node) if isinstance(each, Delayed))


def _leaves(node: Node) -> Iterator[Name]:
    for each in walk(node):
        if isinstance(each, Name):
            yield each
            if isinstance(each, Derivative):
                yield from _leaves(each.operand)
            elif isinstance(each, Delayed):
                yield from (Name(each.span, each.stem), *_leaves(each.lag))
            elif isinstance(each, Application):
                yield from (leaf for argument in each.arguments for leaf in _leaves(argument))


def to_sympy(node: Node, bindings: Mapping[str, sp.Expr]) -> sp.Expr:
    """A name with no binding becomes a Symbol. Raises TooLargeError past a limit."""
    match node:
        case Number():
            return sp.Rational(node.value.numerator, node.value.denominator)
        case Derivative():
            differentiate = getattr(bindings, "derivative", None)
            return differentiate(node) if differentiate else sp.Symbol(node.name)
        case Delayed() if shift := getattr(bindings, "delayed", None):
            return shift(node)
        case Delayed():  # at rest, the past is the present
            return to_sympy(Name(node.span, node.stem), bindings)
        case Name():
            return bindings[node.name] if node.name in bindings else sp.Symbol(node.name)
        case Brackets():
            return to_sympy(node.inner, bindings)
        case Sum():
            terms = [_product(*pair, bindings) for pair in zip(node.terms, node.signs, strict=True)]
            denominators = {_coefficient(term).q for term in terms}
            _bound(node, sum(q.bit_length() for q in denominators) / 10)
            return _bounded(node, sp.Add(*terms))
        case Power():
            return _power(node, to_sympy(node.base, bindings), to_sympy(node.exponent, bindings))
        case Call():
            return _call(node, [to_sympy(argument, bindings) for argument in node.arguments])
    return _product(node, 1, bindings)


def _product(node: Node, sign: int, bindings: Mapping[str, sp.Expr]) -> sp.Expr:
    # One Mul of all the factors: pair by pair, SymPy would spread a number over a bracket.
    factors = [sp.Integer(sign), *_factors(node, 1, bindings)]
    _bound(node, sum(_bits(factor) for factor in factors) / 10)
    return _bounded(node, sp.Mul(*factors))


def _factors(node: Node, power: int, bindings: Mapping[str, sp.Expr]) -> Iterator[sp.Expr]:
    match node:
        case Product():
            for factor, own in zip(node.factors, node.powers, strict=True):
                yield from _factors(factor, power * own, bindings)
        case Quotient():
            yield from _factors(node.top, power, bindings)
            yield from _factors(node.bottom, -power, bindings)
        case Brackets():
            yield from _factors(node.inner, power, bindings)
        case Sum(terms=(term,), signs=(sign,)):
            yield sp.Integer(sign)
            yield from _factors(term, power, bindings)
        case _:
            value = to_sympy(node, bindings)
            yield value if power == 1 else sp.Pow(value, power)


def _coefficient(expr: sp.Expr) -> sp.Rational:
    return expr.as_coeff_Mul(rational=True)[0]


def _bits(expr: sp.Expr) -> float:
    """The size of the numbers that raising the expression to a power would raise."""
    if expr.is_Rational:
        return math.log2(max(abs(expr.p), expr.q))
    if expr.is_Pow and expr.exp.is_Rational:
        return _bits(expr.base) * float(abs(expr.exp))
    return sum(map(_bits, expr.args)) if expr.is_Mul else 0


def _bound(node: Node, bits: float) -> None:
    if bits > _MAX_BITS:
        reason = f"this comes to a number of more than {MAX_COMPUTED_DIGITS} digits"
        raise TooLargeError(node.span[0], reason)


def _bounded(node: Node, expr: sp.Expr) -> sp.Expr:
    for term in sp.Add.make_args(expr):
        _bound(node, _bits(_coefficient(term)))
        for factor in sp.Mul.make_args(term):
            if factor.is_Pow:
                _bound_exponent(node, factor.exp)
    return expr


def _bound_exponent(node: Node, exponent: sp.Expr) -> None:
    constant = exponent.as_coeff_Add(rational=True)[0]
    if abs(constant.p) > MAX_EXPONENT * constant.q:
        raise TooLargeError(node.span[0], f"an exponent may be at most {MAX_EXPONENT}")


def _power(node: Node, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    _bound_exponent(node, exponent)
    if exponent.is_Rational:
        _bound(node, _bits(base) * float(abs(exponent)))
        if exponent.q > _HIGHEST_ROOT and _bits(base):
            raise TooLargeError(node.span[0], "a number's exponent may have at most four decimals")
    elif exponent.is_number or exponent.has(sp.log):
        _bound_numbers(node, exponent)
    return _bounded(node, sp.Pow(base, exponent))


def _bound_numbers(node: Node, exponent: sp.Expr) -> None:
    """An exponent such as 10^9 log 9, which SymPy would work out, or a tower of surds."""
    for number in exponent.atoms(sp.Rational):
        _bound_exponent(node, number)
    if exponent.is_number and exponent.is_finite and abs(exponent.evalf(5)) > MAX_EXPONENT:
        raise TooLargeError(node.span[0], f"an exponent may be at most {MAX_EXPONENT}")


def _call(node: Call, arguments: list[sp.Expr]) -> sp.Expr:
    first = arguments[0]
    if any(argument in (sp.nan, sp.zoo) for argument in arguments):
        return sp.nan
    match node.function:
        case "sqrt":
            return _power(node, first, sp.S.Half)
        case "exp":
            if first.is_number or first.has(sp.log):
                _bound_numbers(node, first)
            return _bounded(node, sp.exp(first))
        case "log":
            # SymPy's time to settle the sign of a constant doubles with each log inside it.
            return sp.log(first, evaluate=not first.has(sp.log))
        case "root":
            return RealRoot(*arguments)
    # Left to evaluate these, SymPy simplifies and compares their arguments, which is slow.
    function = {"abs": sp.Abs, "max": sp.Max, "min": sp.Min}[node.function]
    if node.function != "abs" and len(set(arguments)) == 1:
        return first
    return function(*arguments, evaluate=all(argument.is_Rational for argument in arguments))
