"""What hangs on a letter and belongs to its name: subscripts, stars, primes, `(t)`."""

from __future__ import annotations

from dataclasses import replace

from derive.formulas.cursor import Cursor
from derive.formulas.limits import MAX_NAME
from derive.formulas.naming import NameParts, resolve

_WORDS = ("name", "number", "mark", "function")
_SPELT = {"+": "plus", "-": "minus", "*": "star", ",": "_", "_": "_"}
_AFTER_A_STAR = frozenset(
    {"stop", ")", "]", "}", r"\}", r"\rvert", "/", "^", ",", "times", "relation", "+", "-", "*"}
)


NO_DELAY = "this looks like a delay, which only a state can have; for a product, write `*`"
MARK_STARTS = frozenset({"_", "'", "combining", "*", "**", "(", "^"})


def take_marks(cursor: Cursor, parts: NameParts, *, any_label: bool = False) -> None:
    """Add to `parts` all that follows and is no power. With `any_label`, nothing is a power."""
    while True:
        if cursor.accept("_"):
            _subscript(cursor, parts)
        elif cursor.accept("'"):
            parts.primes += 1
        elif cursor.sees("combining"):
            parts.accents.append(cursor.take().text)
        elif _is_bare_star(cursor):
            parts.stars += 1 if cursor.take().kind == "*" else 2
        elif not (_argument(cursor, parts) or _superscript(cursor, parts, any_label)):
            return
        if len(str(parts)) > MAX_NAME:
            raise cursor.error(f"a name may have at most {MAX_NAME} characters", cursor.position)


def take_stars(cursor: Cursor) -> int:
    stars = 0
    while cursor.peek().kind in ("*", "**"):
        stars += len(cursor.take().kind)
    return stars


def _is_bare_star(cursor: Cursor) -> bool:
    """`S*` where no factor follows; `S*-I` is a product, and `S* - I` is not."""
    star, following = cursor.peek(), cursor.peek(1)
    if star.kind not in ("*", "**") or star.start != cursor.position:
        return False
    if following.kind in ("+", "-"):
        return following.start > star.end
    return following.kind in _AFTER_A_STAR


def sees_shift(cursor: Cursor, sign: str = "-") -> bool:
    """Whether `(t - ` comes next."""
    calculus = cursor.context.calculus
    time = calculus.time if calculus else cursor.context.time
    return cursor.sees("(", "name", sign) and cursor.peek(1).text == time


def _argument(cursor: Cursor, parts: NameParts) -> bool:
    if sees_shift(cursor) and not cursor.context.calculus:
        raise cursor.error(NO_DELAY, cursor.peek().start)
    if cursor.sees("(", "name", ")") and cursor.peek(1).text == cursor.context.time:
        parts.timed = True
        return cursor.accept("(", "name", ")")
    if cursor.sees("(", "number", ")") and cursor.peek(1).text == "0":
        parts.initial = True
        return cursor.accept("(", "number", ")")
    if cursor.sees("(", "mark", ")") and cursor.peek(1).text == "infty":
        parts.subscripts.append("infty")
        return cursor.accept("(", "mark", ")")
    return False


def _subscript(cursor: Cursor, parts: NameParts) -> None:
    known = cursor.context.known
    token = cursor.peek()
    whole, short = (f"{parts}_{text}" for text in (token.text, token.text[:1]))
    if whole not in known and short in known:
        cursor.split_digit()
    if cursor.sees("{", "name") and cursor.peek(1).text == "t" and cursor.peek(2).kind in "+-":
        reason = "discrete time is not supported, and a delay is written as I(t - tau)"
        raise cursor.error(reason, token.start)
    label = _label(cursor)
    if not label:
        raise cursor.expected("a subscript of letters and digits")
    parts.subscripts.extend(piece for piece in label.split("_") if piece)


def _label(cursor: Cursor) -> str | None:
    """The letters and digits of a subscript or superscript, or None if it holds anything else."""
    label, depth = "", 0
    while len(label) <= MAX_NAME:
        token = cursor.peek()
        if token.kind == "{":
            depth += 1
        elif token.kind == "}" and depth:
            depth -= 1
        elif token.kind in _WORDS:
            label += "".join(c if c.isalnum() else "_" for c in token.text)
        elif token.kind in _SPELT and (depth or token.kind == "*"):
            label += _SPELT[token.kind]
        elif not (depth and token.kind in ("(", ")")):
            return None
        cursor.take()
        if not depth:
            return label.strip("_")
    return None


def _superscript(cursor: Cursor, parts: NameParts, any_label: bool) -> bool:
    start = cursor.index
    if not cursor.accept("^"):
        return False
    braced = cursor.accept("{")
    stars = primes = 0
    if braced:
        stars = take_stars(cursor)
    elif cursor.sees("**") and cursor.peek(1).kind in ("name", "number", "("):
        stars, pair = 1, cursor.peek()  # S^**I is S^* times I
        cursor.tokens[cursor.index] = pair._replace(kind="*", start=pair.end - 1)
    elif cursor.peek().kind in ("*", "**"):
        stars = len(cursor.take().kind)
    while cursor.accept("'"):
        primes += 1
    if (stars or primes) and (not braced or cursor.accept("}")):
        parts.stars += stars
        parts.primes += primes
        return True
    cursor.index = start + 1
    first = cursor.peek(braced)
    is_call = not braced and cursor.sees("function", "(") and not any_label
    label = None if stars or is_call else _label(cursor)
    if label and "_" not in label:
        named = replace(parts, superscripts=[*parts.superscripts, label])
        # A bracketed digit, as in x^{(2)}, is an index.
        is_index = braced and first.kind == "(" and label.isdigit() and cursor.index == start + 6
        is_word = first.upright or (label == "o" and label not in cursor.context.known)
        if any_label or is_index or _is_known(cursor, named) or _is_no_power(label, is_word, parts):
            parts.superscripts.append(label)
            return True
    cursor.index = start
    return False


def _is_known(cursor: Cursor, parts: NameParts) -> bool:
    start, known = cursor.index, cursor.context.known
    if cursor.accept("_"):
        parts = replace(parts, subscripts=[*parts.subscripts, _label(cursor) or ""])
    cursor.index = start
    return resolve(str(parts), known) in known


def _is_no_power(label: str, is_word: bool, parts: NameParts) -> bool:
    if label == "0":
        return str(parts) not in ("lambda", "e")  # the last term of a polynomial, or 1
    return is_word or label in ("infty", "circ", "dagger", "plus", "minus", "max", "min")
