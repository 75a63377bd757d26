"""A formula as it was printed: its order, its brackets and where each piece stands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

Span = tuple[int, int]  # start and end offsets in `Formula.source`
NOWHERE: Span = (0, 0)  # of a node that was built, not printed


@dataclass(frozen=True, slots=True)
class Number:
    span: Span
    value: Fraction  # never negative: a minus sign belongs to a Sum
    unit: Fraction = Fraction(1)  # the last printed digit's worth: 1/100 for 0.25 and for 0.20


@dataclass(frozen=True, slots=True)
class Name:
    span: Span
    name: str  # the plain name: delta_1, S_star


@dataclass(frozen=True, slots=True)
class Derivative(Name):
    """A leaf, whose name is its plain spelling: diff(R_0, gamma)."""

    operand: Node = field(compare=False)  # the name spells it
    variable: str  # "t" along solutions
    order: str = field(default="", compare=False)  # where it was printed as a Caputo derivative


@dataclass(frozen=True, slots=True)
class Delayed(Name):
    """A leaf, whose name is its plain spelling: I(t - tau)."""

    stem: str  # a state, or a defined name
    lag: Node = field(compare=False)


@dataclass(frozen=True, slots=True)
class Sum:
    """Signed terms. A leading minus sign makes a Sum even of one term."""

    span: Span
    terms: tuple[Node, ...]  # a term's span leaves out its sign
    signs: tuple[int, ...]  # +1 or -1


@dataclass(frozen=True, slots=True)
class Product:
    """Factors in a row: a*b/c*d has the powers 1, 1, -1, 1."""

    span: Span
    factors: tuple[Node, ...]
    powers: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Quotient:
    """A built-up fraction."""

    span: Span
    top: Node
    bottom: Node


@dataclass(frozen=True, slots=True)
class Power:
    span: Span
    base: Node
    exponent: Node


@dataclass(frozen=True, slots=True)
class Brackets:
    span: Span
    inner: Node


@dataclass(frozen=True, slots=True)
class Call:
    span: Span
    function: str  # sqrt, exp, log, abs, max, min or root
    arguments: tuple[Node, ...]


Node = Number | Name | Sum | Product | Quotient | Power | Brackets | Call


@dataclass(frozen=True, slots=True)
class Formula:
    """One expression. `source` may hold more than it: a whole matrix, or both sides of `=`."""

    source: str
    tree: Node
    other_readings: tuple[Node, ...] = ()  # of an ambiguous formula, such as `a / b c`


@dataclass(frozen=True, slots=True)
class Comparison:
    left: Formula
    relation: str  # one of = < <= > >= !=
    right: Formula
    span: Span  # of the relation's sign


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Sum():
            return node.terms
        case Product():
            return node.factors
        case Quotient():
            return (node.top, node.bottom)
        case Power():
            return (node.base, node.exponent)
        case Brackets():
            return (node.inner,)
        case Call():
            return node.arguments
        case _:
            return ()


def with_children(node: Node, span: Span, parts: Sequence[Node]) -> Node:
    match node:
        case Sum():
            return Sum(span, tuple(parts), node.signs)
        case Product():
            return Product(span, tuple(parts), node.powers)
        case Quotient() | Power():
            return type(node)(span, parts[0], parts[1])
        case Brackets():
            return Brackets(span, parts[0])
        case Call():
            return Call(span, node.function, tuple(parts))
        case _:
            return replace(node, span=span)
