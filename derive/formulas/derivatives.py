"""The notations for a state's derivative in time."""

from __future__ import annotations

from derive.formulas.cursor import Cursor
from derive.formulas.errors import FormulaError
from derive.formulas.naming import NameParts
from derive.formulas.scripts import take_marks

_DEEPEST = 4  # accents and braces around one letter


def take_name(cursor: Cursor, depth: int = 0) -> NameParts:
    """A name that stands alone, so that no superscript of it is a power."""
    token = cursor.peek()
    if token.kind not in ("name", "accent", "{") or depth > _DEEPEST:
        raise cursor.expected("a name")
    cursor.take()
    if token.kind == "name":
        parts = NameParts.of(token.text)
    else:
        parts = take_name(cursor, depth + 1)
        if token.kind == "accent":
            parts.accents.append(token.text)
        else:
            cursor.close(token)
    take_marks(cursor, parts, any_label=True)
    return NameParts.of(str(parts))


def take_quotient(cursor: Cursor) -> tuple[str, str] | None:
    r"""The state and the time of `\frac{dS}{dt}`, `\frac{d}{dt}S` or `dS/dt`, if one comes next."""
    start = cursor.index
    try:
        braced = cursor.accept("{")
        if cursor.accept("derivative"):  # \dv{S}{t}
            return str(take_name(cursor)), str(take_name(cursor))
        built_up = cursor.accept("fraction")
        state = _differential(cursor)
        if state is not None and (built_up or cursor.accept("/") or cursor.accept("over")):
            time = _differential(cursor)
            if time and (not braced or cursor.accept("}")):
                return state or take_operand(cursor), time
    except FormulaError:
        pass
    cursor.index = start
    return None


def take_derivative(cursor: Cursor) -> tuple[str, str] | None:
    r"""As `take_quotient`, and also `\dot S`, `S'` and `\partial_t S`."""
    if found := take_quotient(cursor):
        return found
    start = cursor.index
    try:
        if cursor.peek().kind == "partial" or cursor.peek().text in ("D", "d"):
            cursor.take()
            if cursor.accept("_") and str(take_name(cursor)) == "t":
                return take_operand(cursor), "t"
            cursor.index = start
        parts = take_name(cursor)
        if parts.primes + parts.accents.count("dot") == 1:
            parts.primes = 0
            parts.accents = [accent for accent in parts.accents if accent != "dot"]
            return str(parts), "t"
    except FormulaError:
        pass
    cursor.index = start
    return None


def take_operand(cursor: Cursor) -> str:
    opener = cursor.take() if cursor.peek().kind in ("(", "[") else None
    name = str(take_name(cursor))
    if opener:
        cursor.close(opener)
    return name


def _differential(cursor: Cursor, depth: int = 0) -> str | None:
    """The name after a d: empty if the d stands alone, None if there is no d."""
    token = cursor.peek()
    if cursor.sees("{", "name", "}") and cursor.peek(1).text == "d" and depth:
        cursor.accept("{", "name", "}")  # {\rm d}
    elif depth < _DEEPEST and cursor.accept("{"):
        name = _differential(cursor, depth + 1)
        return name if cursor.accept("}") else None
    elif token.kind == "partial" or (token.kind, token.text) == ("name", "d"):
        cursor.take()
    elif token.kind == "name" and token.text[0] == "d" and token.text[1].isalpha():
        cursor.take()
        parts = NameParts.of(token.text[1:])
        take_marks(cursor, parts, any_label=True)
        return str(parts)
    else:
        return None
    is_next = not depth and cursor.sees("{", "name", "name") and cursor.peek(1).text == "d"
    if is_next or cursor.peek().kind in ("}", "/", "over"):
        return ""
    name = take_operand(cursor)
    if cursor.sees("(", "name", ")") and cursor.peek(3).kind in ("}", "/", "over"):
        cursor.accept("(", "name", ")")  # a time that is not called t
    return name
