"""Read a formula, an equation, inequalities, a matrix or a name, as LaTeX or as plain text.

`known` holds the plain names that the file has: they settle `βSI`, `e^x` and `\\varphi`. `latex`
overrides the guess at the notation. With `strict`, an ambiguous formula is an error. With
`calculus`, derivatives and functions are read, and `expanding` finishes the tree.
"""

from __future__ import annotations

import re
from collections.abc import Set
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from derive.formulas.calculus import Calculus
from derive.formulas.comparisons import comparisons
from derive.formulas.cursor import Context, Piece, outermost
from derive.formulas.derivatives import take_derivative, take_name, take_operand
from derive.formulas.errors import FormulaError
from derive.formulas.fractional import take_fractional
from derive.formulas.grammar import Parser
from derive.formulas.groups import without_decorations
from derive.formulas.labels import is_label
from derive.formulas.matrices import lay_out, scaled
from derive.formulas.naming import resolve
from derive.formulas.tokens import is_latex, tokenize
from derive.formulas.tree import Comparison, Formula
from derive.formulas.vocabulary import CLOSERS

_MOST_DOUBTS = 3  # with more, only the reading that takes them all the other way is kept
_SPACED_COMMA = re.compile(r"(?<!\\),[\s\\]+[-\d]")
_FACTOR_FIRST = re.compile(r"[^=]+(?<![A-Za-z])D(?:_[^=^]{1,8})?\^")
_NOTHING: frozenset[str] = frozenset()


class LeftSide(NamedTuple):
    state: str
    time: str
    order: str = ""  # of a Caputo derivative: a plain name, or a number


def read_formula(
    text: str,
    *,
    known: Set[str] = _NOTHING,
    latex: bool | None = None,
    strict: bool = False,
    calculus: Calculus | None = None,
) -> Formula:
    """One expression, without its leading labels (`R_0 =`) or a polynomial's trailing `= 0`."""
    context = Context(text, known, calculus=calculus)
    return _formula(_unlabelled(_whole(context, latex), context), context, strict)


def read_list(
    text: str,
    *,
    known: Set[str] = _NOTHING,
    latex: bool | None = None,
    strict: bool = False,
    calculus: Calculus | None = None,
) -> tuple[Formula, ...]:
    """Formulas between commas, perhaps in brackets after a label: `E_0 = (N, 0, 0)`."""
    context = Context(text, known, calculus=calculus)
    has_decimal_commas = ";" in text.replace(r"\;", "") or bool(_SPACED_COMMA.search(text))
    whole = _whole(context, latex, listed=not has_decimal_commas)
    items = whole.split(",", ";", "and")[0]
    if len(items) == 1:
        last = whole.split("relation")[0][-1]
        outer = [token.kind for _, token in outermost(last.tokens)]
        if len(outer) == 2 and CLOSERS.get(outer[0]) == outer[1]:
            items = Piece(last.tokens[1:-1], last.tokens[-1].start).split(",", ";")[0]
    return tuple(_formula(_unlabelled(item, context), context, strict) for item in items)


def read_comparisons(
    text: str,
    *,
    known: Set[str] = _NOTHING,
    latex: bool | None = None,
    strict: bool = False,
    calculus: Calculus | None = None,
) -> tuple[Comparison, ...]:
    """Equations and inequalities, joined by commas or `and`. A chain gives one for each sign."""
    context = Context(text, known, calculus=calculus)
    whole = _whole(context, latex)
    return comparisons(whole, text, lambda piece: _formula(piece, context, strict))


def read_equation(
    text: str,
    *,
    known: Set[str] = _NOTHING,
    latex: bool | None = None,
    strict: bool = False,
    calculus: Calculus | None = None,
) -> tuple[str, Formula]:
    """A differential equation: the state's name and the right-hand side."""
    context = Context(text, known, calculus=calculus)
    right = _two_sides(context, latex)[1]
    state, time, _ = read_left(text, latex=latex) if calculus else _left_derivative(text, latex)
    return state, _formula(right, replace(context, time=time), strict)


def read_state(text: str, *, latex: bool | None = None) -> str:
    """The state whose ordinary derivative stands on the left of an equation."""
    return _left_derivative(text, latex).state


def read_left(text: str, *, latex: bool | None = None) -> LeftSide:
    """The left side of an equation, which may be a Caputo derivative."""
    context = Context(text, _NOTHING)
    cursor = _left_side(text, latex).cursor(context)
    if not (found := take_fractional(cursor)):
        if _FACTOR_FIRST.match(text) and not take_derivative(cursor):
            reason = "only a Caputo derivative, with nothing before it, may stand on the left"
            raise FormulaError(text, 0, f"{reason}: divide the equation by any factor")
        return _left_derivative(text, latex)
    inner = Piece(found.operand, cursor.position).cursor(context) if found.operand else cursor
    state = take_operand(inner)
    for each in (inner, cursor):
        if not each.sees("stop"):
            raise each.expected("the derivative of one state")
    return LeftSide(state, "t", "" if found.order == "1" else found.order)


def read_definition(
    text: str,
    *,
    known: Set[str] = _NOTHING,
    latex: bool | None = None,
    strict: bool = False,
    calculus: Calculus | None = None,
) -> tuple[str, Formula]:
    """`name = formula`."""
    context = Context(text, known, calculus=calculus)
    right = _two_sides(context, latex)[1]
    name = (
        read_signature(text, latex=latex)[0] if calculus else read_defined_name(text, latex=latex)
    )
    return name, _formula(right, context, strict)


def read_signature(text: str, *, latex: bool | None = None) -> tuple[str, tuple[str, ...]]:
    """The name on the left of a definition, and its parameters if it is a function."""
    cursor = _left_side(text, latex).cursor(Context(text, _NOTHING))
    name, parameters = str(take_name(cursor)), list[str]()
    while cursor.accept("," if parameters else "("):
        parameters.append(str(take_name(cursor)))
    if cursor.accept(")", "stop") and len(set(parameters)) == len(parameters) > 0:
        return name, tuple(parameters)
    return read_defined_name(text, latex=latex), ()


def read_defined_name(text: str, *, latex: bool | None = None) -> str:
    """The name on the left of a definition."""
    return _name(text, _left_side(text, latex), _NOTHING)


def read_name(text: str, *, known: Set[str] = _NOTHING, latex: bool | None = None) -> str:
    """The plain name of one symbol."""
    return _name(text, _whole(Context(text, _NOTHING), latex), known)


def read_matrix(
    text: str,
    *,
    known: Set[str] = _NOTHING,
    latex: bool | None = None,
    strict: bool = False,
    calculus: Calculus | None = None,
) -> tuple[tuple[Formula, ...], ...]:
    """The rows of a matrix, which may differ in length. A scalar factor goes into each entry."""
    context = Context(text, known, calculus=calculus)
    before, rows = lay_out(_whole(context, latex, listed=r"\begin" not in text), context)
    entries = [[_formula(cell, context, strict) for cell in row] for row in rows]
    if before.tokens:
        minus = [token.kind for token in before.tokens] == ["-"]
        factor = None if minus else _formula(before, context, strict=True).tree
        entries = [[scaled(entry, factor) for entry in row] for row in entries]
    return tuple(map(tuple, entries))


def _unlabelled(piece: Piece, context: Context) -> Piece:
    sides, signs = piece.split("relation")
    for sign in signs:
        if sign.text != "=":
            reason = "expected a formula, found an inequality"
            raise FormulaError(context.source, sign.start, reason)
    while len(sides) > 1 and is_label(sides[0], context):
        del sides[0]
    if len(sides) > 1 and [token.text for token in sides[-1].tokens] == ["0"]:
        del sides[-1]
    if len(sides) > 1:
        reason = "expected one formula, found an equation: keep one side, or claim an identity"
        raise FormulaError(context.source, sides[0].end, reason)
    return sides[0]


def _whole(context: Context, latex: bool | None, *, listed: bool = False) -> Piece:
    """The tokens, less closing punctuation and the marks that only align a display."""
    functions = context.calculus.functions if context.calculus else _NOTHING
    scanned = tokenize(context.source, context.known, latex, listed=listed, functions=functions)
    if any(token.kind == "decoration" for token in scanned):
        scanned = without_decorations(scanned)
    tokens, depth = [], 0
    for token in scanned:
        depth += (token.kind == "begin") - (token.kind == "end")
        if depth > 0 or token.kind not in ("&", "row"):
            tokens.append(token)
    while tokens and tokens[-1].kind in (",", ".", ";"):
        tokens.pop()
    return Piece(tokens, tokens[-1].end if tokens else 0)


def _formula(piece: Piece, context: Context, strict: bool) -> Formula:
    parser = Parser(piece.cursor(context), strict=strict)
    tree = parser.parse()
    doubts = sorted(parser.doubts)
    if doubts and strict:
        raise FormulaError(context.source, doubts[0], parser.doubts[doubts[0]])
    sizes = range(1, len(doubts) + 1) if len(doubts) <= _MOST_DOUBTS else [len(doubts)]
    choices = [set(choice) for size in sizes for choice in combinations(doubts, size)]
    others = (Parser(piece.cursor(context), flipped).parse() for flipped in choices)
    return Formula(context.source, tree, tuple(others))


def _two_sides(context: Context, latex: bool | None) -> tuple[Piece, Piece]:
    whole = _whole(context, latex)
    sides, signs = whole.split("relation")
    if not signs:
        # An open bracket hides the sign; the parser says which.
        if any(token.kind == "relation" for token in whole.tokens):
            Parser(whole.cursor(context)).parse()
        raise FormulaError(context.source, whole.end, "expected `=` and a right-hand side")
    if signs[0].text != "=":
        raise FormulaError(context.source, signs[0].start, "expected `=`")
    if len(signs) > 1:
        raise FormulaError(context.source, signs[1].start, "expected just one `=`")
    return sides[0], sides[1]


def _left_side(text: str, latex: bool | None) -> Piece:
    """Read with no known names, since it declares one. A long right-hand side is not scanned."""
    left, sign, _ = text.partition("=")
    is_enough = sign and not any(mark in left for mark in "%{")
    latex = is_latex(text) if latex is None else latex
    if is_enough:
        with suppress(FormulaError):
            return _two_sides(Context(left + sign, _NOTHING), latex)[0]
    return _two_sides(Context(text, _NOTHING), latex)[0]


def _left_derivative(text: str, latex: bool | None) -> LeftSide:
    left = _left_side(text, latex)
    cursor = left.cursor(Context(text, _NOTHING))
    found = take_derivative(cursor)
    if found and cursor.sees("(", "name", ")", "stop"):
        return LeftSide(found[0], cursor.peek(1).text)
    if found is None or not cursor.sees("stop"):
        reason = r"expected a derivative on the left, such as dS/dt, S', \dot S or \frac{dS}{dt}"
        raise FormulaError(text, left.tokens[0].start if left.tokens else 0, reason)
    return LeftSide(*found)


def _name(text: str, piece: Piece, known: Set[str]) -> str:
    cursor = piece.cursor(Context(text, known))
    name = str(take_name(cursor))
    if not cursor.sees("stop"):
        advice = r" (in LaTeX, a name of several letters is \mathit{...})" if is_latex(text) else ""
        raise cursor.expected(f"just one name{advice}")
    return resolve(name, known)
