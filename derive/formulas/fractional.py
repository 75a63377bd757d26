r"""The notations for a Caputo derivative: `{}_0^C D_t^\alpha S`, `\frac{d^\alpha S}{dt^\alpha}`."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple

from derive.formulas.cursor import Cursor
from derive.formulas.groups import closing
from derive.formulas.naming import resolve
from derive.formulas.tokens import Token
from derive.formulas.vocabulary import FACTOR_STARTS

# What the other scripts of a D may say: that it is Caputo's, where time starts, and the time.
_CAPUTO = re.compile(r"(?:[Cc](?:aputo)?|LC|[0at*+,_^{}])*")
_OTHERS = {
    "AB": "an Atangana–Baleanu",
    "CF": "a Caputo–Fabrizio",
    "RL": "a Riemann–Liouville",
    "GL": "a Grünwald–Letnikov",
    "FF": "a fractal-fractional",
}
_STARTS = ("^", "_", "{", "fraction", "partial")
_NUMBER = re.compile(r"\d{0,9}\.?\d{1,9}(?:/[1-9]\d{0,8})?")
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*(?:_\{?[A-Za-z0-9]+\}?)?")


class Fractional(NamedTuple):
    order: str  # a plain name, or a number
    operand: list[Token]  # empty if it follows


def take_fractional(cursor: Cursor) -> Fractional | None:
    """Raises an error at a fractional derivative of another kind."""
    start, first = cursor.index, cursor.peek()
    if first.kind in _STARTS or first.text.startswith((*"DdCc", r"\prescript")):
        for form in (_operator, _braced, _quotient):
            if found := form(cursor):
                return Fractional(_order(found[0], cursor, first), found[1])
            cursor.index = start
    return None


def _order(text: str, cursor: Cursor, first: Token) -> str:
    if _NUMBER.fullmatch(text) and ("/" not in text or "." not in text) and 0 < Fraction(text) <= 1:
        return text
    if _NAME.fullmatch(text):
        return resolve(re.sub("[{}]", "", text), cursor.context.known)
    reason = "the order of a Caputo derivative is one name, or a number above 0 and at most 1"
    raise cursor.error(reason, first.start)


def _group(cursor: Cursor) -> list[Token]:
    """One token, or those within braces or brackets."""
    start, pair = cursor.index, "()" if cursor.sees("(") else "{}"
    end = closing(cursor.tokens, start, pair) if cursor.sees(pair[0]) else None
    cursor.index = (end or start) + 1
    return cursor.tokens[start + 1 : end] if end else cursor.tokens[start : cursor.index]


def _spelt(tokens: list[Token]) -> str:
    if [token.kind for token in tokens] == ["fraction", *("{", "number", "}") * 2]:
        return f"{tokens[2].text}/{tokens[5].text}"
    is_product = [token.kind for token in tokens[:2]] == ["name", "name"] and len(
        tokens[0].text
    ) > 1
    return (" " * is_product).join(token.text or token.kind for token in tokens)


def _operator(cursor: Cursor) -> tuple[str, list[Token]] | None:
    first, labels, order = cursor.peek(), "", ""
    if cursor.peek().text == r"\prescript":
        cursor.take()
        labels = _spelt(_group(cursor)) + _spelt(_group(cursor))
    while cursor.peek().kind in ("^", "_") or cursor.sees("{", "^") or cursor.sees("{", "_"):
        cursor.index += not cursor.sees("{")
        labels += _spelt(_group(cursor))
    letter = re.fullmatch(r"([Cc]|ABC?|CF|RL)?_?(?:D|partial)(_\w+)?", _spelt(_group(cursor)))
    if not letter:
        return None
    labels += (letter[1] or "") + (letter[2] or "")
    while cursor.peek().kind in ("^", "_"):
        is_order, script = cursor.take().kind == "^", _spelt(_group(cursor))
        order, labels = (
            (script.removesuffix("_t"), labels) if is_order else (order, labels + script)
        )
    if not order or cursor.peek().kind not in FACTOR_STARTS:
        return None
    if cursor.context.calculus and first.kind == "name" and order != cursor.context.calculus.order:
        return None  # inside a formula, any other power of D is a power
    if not _CAPUTO.fullmatch(labels):
        kind = next((name for mark, name in _OTHERS.items() if mark in labels.upper()), "another")
        reason = f"this is {kind} derivative: of fractional ones, only Caputo's is supported"
        raise cursor.error(reason, first.start)
    return order, []


def _braced(cursor: Cursor) -> tuple[str, list[Token]] | None:
    """The whole operator in braces, as a macro leaves it."""
    if not cursor.sees("{"):
        return None
    tokens, cursor.tokens = cursor.tokens, list(cursor.tokens)
    if cursor.drop_braces() and (found := _operator(cursor)):
        return found
    cursor.tokens = tokens
    return None


def _quotient(cursor: Cursor) -> tuple[str, list[Token]] | None:
    brace, is_built_up = cursor.index + 1, cursor.accept("fraction", "{")
    if _spelt(_group(cursor)) not in ("d", "partial") or not cursor.accept("^"):
        return None
    order, start = _spelt(_group(cursor)), cursor.index
    if is_built_up:
        cursor.index = closing(cursor.tokens, brace) or start
    while not is_built_up and cursor.peek().kind not in ("/", "stop"):
        cursor.take()
    operand = cursor.tokens[start : cursor.index]
    cursor.take()
    below = _group(cursor)
    while not is_built_up and below and below[-1].kind != "^" and len(below) < 3:
        below += _group(cursor)
    below += [] if is_built_up else _group(cursor)
    expected = {re.sub("[{}]", "", f"{sign}t^{order}") for sign in ("d", "partial")}
    is_whole = re.sub("[{} ]", "", _spelt(below)) in expected and (
        order == "1" or not order.isdigit()
    )
    return (order, operand) if is_whole else None
