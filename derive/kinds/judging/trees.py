"""Rebuilding a printed tree with some of it changed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from derive.formulas.tree import (
    Brackets,
    Call,
    Formula,
    Node,
    Power,
    Product,
    Quotient,
    Sum,
    children,
)
from derive.paper.types import Claim


def with_children(node: Node, new: Sequence[Node]) -> Node:
    match node:
        case Sum():
            return replace(node, terms=tuple(new))
        case Product():
            return replace(node, factors=tuple(new))
        case Quotient():
            return replace(node, top=new[0], bottom=new[1])
        case Power():
            return replace(node, base=new[0], exponent=new[1])
        case Brackets():
            return replace(node, inner=new[0])
        case Call():
            return replace(node, arguments=tuple(new))
    return node


def with_leaves(node: Node, change: Callable[[Node], Node]) -> Node:
    below = children(node)
    return with_children(node, [with_leaves(c, change) for c in below]) if below else change(node)


def formulas_of(claim: Claim) -> Iterator[Formula]:
    yield from claim.printed.values()
    yield from claim.definitions.values()
    for comparison in (*claim.relations, *claim.when):
        yield from (comparison.left, comparison.right)
    if claim.at is not None and not isinstance(claim.at, str):
        yield from claim.at.values()
    for row in claim.matrix or ():
        yield from row
    yield from filter(None, (claim.of, claim.function))
