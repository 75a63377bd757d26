"""What a paper file tells the reader, so that it can read derivatives and functions."""

from __future__ import annotations

from collections.abc import Sequence, Set
from dataclasses import dataclass, field, replace

from derive.formulas.naming import NameParts
from derive.formulas.plain import tree_plain
from derive.formulas.tree import Brackets, Delayed, Derivative, Name, Node, Span, Sum


@dataclass(frozen=True)
class Calculus:
    varying: Set[str] = frozenset()  # the states and the defined names
    functions: Set[str] = frozenset()  # defined or unknown
    time: str = "t"
    states: Set[str] = frozenset()
    order: str = ""  # of the model's Caputo derivative
    guessing: bool = False  # whatever stands before a list of varying names may be a function
    timed: set[str] = field(default_factory=set)  # the reader adds each name that stands as u(t)


@dataclass(frozen=True, slots=True)
class Application(Name):
    """A function's name, with its marks, and its arguments. `expanding` leaves none in a tree."""

    arguments: tuple[Node, ...]


def derivative(span: Span, operand: Node, variables: Sequence[str]) -> Node:
    for variable in variables:
        while isinstance(operand, Brackets):
            operand = operand.inner
        operand = Derivative(span, f"diff({tree_plain(operand)}, {variable})", operand, variable)
    return operand


def delayed(span: Span, stem: str, lag: Node) -> Delayed:
    time = Sum(span, (Name(span, "t"), lag), (1, -1))
    return Delayed(span, f"{stem}({tree_plain(time)})", stem, lag)


def without_rate_marks(name: str) -> tuple[str, int, int]:
    """The name less its primes and dots, and how many it has of each."""
    parts = NameParts.of(name)
    dots = parts.accents.count("dot") + 2 * parts.accents.count("ddot")
    others = [accent for accent in parts.accents if accent not in ("dot", "ddot")]
    return str(replace(parts, primes=0, accents=others)), parts.primes, dots
