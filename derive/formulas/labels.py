"""The labels that papers put before a formula: `R_0 =`, `P(\\lambda) =`, `\\frac{dN}{dt} =`."""

from __future__ import annotations

import re

from derive.formulas.cursor import Context, Piece, outermost
from derive.formulas.derivatives import take_derivative
from derive.formulas.fractional import take_fractional

_CODES = {"name": "n", "number": "1", "accent": "a", "mark": "n", "combining": "'", "**": "*"}
# A name with any marks and perhaps arguments, in the codes of its outermost tokens.
_NAMED = re.compile(r"a*(?:n|\{\})(?:[_^](?:[n1*']|\{\})|['*])*(\(\))?")


def is_label(piece: Piece, context: Context) -> bool:
    """Whether the piece only names a quantity, and so says nothing that could be checked."""
    kinds = [token.kind for token in piece.tokens]
    if "operator" in kinds or "partial" in kinds:
        return True
    if kinds[:1] + kinds[-1:] in (["|", "|"], [r"\lvert", r"\rvert"]):
        return True  # a determinant
    return _is_sum_of_derivatives(piece, context) or _is_named(piece)


def _is_sum_of_derivatives(piece: Piece, context: Context) -> bool:
    texts = [token.text or token.kind for token in piece.tokens]
    if texts[-4:] == ["{", "d", "t", "}"] or "".join(texts[:8]) == "fraction{d}{dt}":
        return True
    if texts[-2:] == ["/", "dt"] or texts[-2:] == [")", "'"]:
        return True
    cursor = piece.cursor(context)
    if context.calculus and context.calculus.order and take_fractional(cursor):
        return True
    while take_derivative(cursor):
        if not cursor.accept("+"):
            return cursor.sees("stop")
    return False


def _is_named(piece: Piece) -> bool:
    """`\\lambda(\\lambda + 1)` is a product and `x^2` a power; but `R_0^2` is a label."""
    tokens = piece.tokens
    outer = list(outermost(tokens))
    codes = [_CODES.get(token.kind, token.kind) for _, token in outer]
    match = _NAMED.fullmatch("".join(code if len(code) == 1 else "?" for code in codes))
    if not match:
        return False
    arguments = outer[-2][0] if match[1] else len(tokens)
    spelt = "".join(token.text or token.kind for token in tokens[:arguments])
    if re.search(r"\^\{?[1-9]|[-+]", spelt) and not spelt.lstrip("{").startswith("R"):
        return False
    return all(token.kind not in ("+", "-") for _, token in outermost(tokens[arguments + 1 : -1]))
