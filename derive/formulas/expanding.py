"""Write out the functions in a tree, and turn dots and primes into derivatives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import sympy as sp

from derive.formulas.arranging import arrange
from derive.formulas.calculus import Application, Calculus, delayed, derivative, without_rate_marks
from derive.formulas.errors import FormulaError
from derive.formulas.limits import MAX_LENGTH, MAX_NESTING
from derive.formulas.meaning import names, to_sympy
from derive.formulas.tree import (
    Brackets,
    Delayed,
    Derivative,
    Name,
    Node,
    Number,
    Product,
    Span,
    Sum,
    children,
    with_children,
)

_HIGHEST_ORDER = 4


class Body(NamedTuple):
    """A definition as it was read. A plain one has no parameters."""

    parameters: tuple[str, ...]
    tree: Node


class _Place(NamedTuple):
    """Where a node is written out: each parameter's argument, and the span of the outermost use."""

    bound: Mapping[str, tuple[Node, _Place]] = {}
    span: Span | None = None


def reached(start: Set[str], bodies: Mapping[str, Body]) -> set[str]:
    """These names, and all that their definitions use."""
    found, waiting = set(start), list(start)
    while waiting:
        if body := bodies.get(waiting.pop()):
            fresh = names(body.tree) - found - set(body.parameters)
            found |= fresh
            waiting += fresh
    return found


@dataclass
class FunctionExpander:
    source: str
    known: Set[str]
    calculus: Calculus
    bodies: Mapping[str, Body]
    size: int = 0
    depth: int = 0

    def expand(self, node: Node, place: _Place = _Place()) -> Node:  # noqa: B008
        span = place.span or node.span
        self.size, self.depth = self.size + 1, self.depth + 1
        if place.span and (self.size > MAX_LENGTH or self.depth > 4 * MAX_NESTING):
            raise self._error(span, "this function is circular, or too large to write out")
        if isinstance(node, Derivative):
            order, node = node.order, self._derivative(node, place, span)
            node = replace(node, order=order) if order and isinstance(node, Derivative) else node
        elif isinstance(node, Delayed):
            if not reached({node.stem}, self.bodies).isdisjoint(place.bound):
                raise self._error(span, "a function cannot delay its own argument")
            node = delayed(span, node.stem, self.expand(node.lag, place))
        elif isinstance(node, Name):
            node = self._name(node, place, span)
        else:
            node = with_children(node, span, [self.expand(c, place) for c in children(node)])
        self.depth -= 1
        return node

    def _error(self, span: Span, reason: str) -> FormulaError:
        return FormulaError(self.source, span[0], reason)

    def _name(self, node: Name, place: _Place, span: Span) -> Node:
        name, functions = node.name, self.calculus.functions
        arguments = node.arguments if isinstance(node, Application) else ()
        if name in place.bound and not arguments:
            return self._inside(*place.bound[name], span)
        body = self.bodies.get(name)
        if body and not body.parameters and not arguments:
            # In f(I) = beta*I/N, the I inside N = S + I is the argument too.
            if place.bound and not reached({name}, self.bodies).isdisjoint(place.bound):
                return self._inside(body.tree, place, span)
            return Name(span, name)
        stem, primes, dots = (name, 0, 0) if body else without_rate_marks(name)
        if stem.endswith("_init") and stem.removesuffix("_init") in functions:
            stem, arguments = stem.removesuffix("_init"), (Number(span, Fraction(0)),)
        if stem in functions and stem not in self.bodies:
            # A placeholder, which prints as it was written if it can.
            if isinstance(node, Application) and len(arguments) == 1:
                inner = Brackets(span, self.expand(arguments[0], place))
                return Product(span, (Name(span, name), inner), (1, 1))
        elif stem in functions and (body or name not in self.known):
            parameters = self.bodies[stem].parameters
            if not arguments and not all(each in self.known for each in parameters):
                raise self._error(span, f"`{stem}` is a function: give its arguments")
            by, dots = (parameters * primes, dots) if len(parameters) == 1 else ((), dots + primes)
            return derivative(span, self._applied(stem, arguments, by, place, span), "t" * dots)
        elif stem in self.calculus.varying and name not in self.known and stem != name:
            moving = derivative(span, Name(span, stem), "t" * (primes + dots))
            return self.expand(moving, place)
        return Name(span, name)

    def _derivative(self, node: Derivative, place: _Place, span: Span) -> Node:
        operand: Node = node
        by: list[str] = []
        while isinstance(operand, Derivative):
            by.insert(0, operand.variable)
            operand = operand.operand
        if isinstance(operand, Name):
            name = operand.name.removesuffix("_init")
            arguments = operand.arguments if isinstance(operand, Application) else ()
            arguments = (Number(span, Fraction(0)),) if name != operand.name else arguments
            is_function = name in self.bodies and set(by) <= set(self.bodies[name].parameters)
            # ∂f(S_0, 0)/∂I is taken first and evaluated after.
            if is_function and "t" not in by and not any(names(a) & set(by) for a in arguments):
                return self._applied(name, arguments, by, place, span)
        if place.bound:
            raise self._error(span, "this function holds a derivative, so it takes no arguments")
        return derivative(span, self.expand(operand, place), by)

    def _applied(
        self, name: str, arguments: Sequence[Node], by: Sequence[str], place: _Place, span: Span
    ) -> Node:
        parameters, tree = self.bodies[name]
        given = arguments or [Name(span, each) for each in parameters]
        if len(given) != len(parameters):
            raise self._error(span, f"expected the arguments of {name}({', '.join(parameters)})")
        bound = dict(place.bound)
        for parameter, argument in zip(parameters, given, strict=True):
            if by or type(argument) is not Name or argument.name != parameter:
                bound[parameter] = (argument, place)
        if by:
            # No name of the file has a #, so these are the arguments and nothing else.
            marked = {each: (Name(span, f"{each}#"), _Place()) for each in bound}
            tree = self._differentiated(self._inside(tree, _Place(marked), span), by, span)
            bound = {f"{each}#": argument for each, argument in bound.items()}
        return self._inside(tree, _Place(bound), span)

    def _differentiated(self, tree: Node, by: Sequence[str], span: Span) -> Node:
        if len(by) > _HIGHEST_ORDER:
            raise self._error(span, f"a derivative's order may be at most {_HIGHEST_ORDER}")
        try:
            variables = [sp.Symbol(f"{each}#") for each in by]
            return arrange(sp.powsimp(sp.diff(to_sympy(tree, {}), *variables)))
        except TypeError:
            raise self._error(span, "this function has no derivative as a formula") from None

    def _inside(self, tree: Node, place: _Place, span: Span) -> Node:
        node = self.expand(tree, place._replace(span=span))
        return Brackets(span, node) if isinstance(node, Sum) else node
