"""A place in a row of tokens, and the errors that point at it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass

from derive.formulas.calculus import Calculus
from derive.formulas.errors import FormulaError
from derive.formulas.groups import closing
from derive.formulas.tokens import Token
from derive.formulas.vocabulary import CLOSERS

_ADVICE = {
    "±": "write the formula once for each sign",
    "or": "make one claim for each case",
    "partial": "a derivative cannot stand here: write out its value",
    "operator": "the functions are sqrt, exp, log, abs, max and min",
    "prose": "leave out words and units",
    "derivative": "a derivative cannot stand here: write out its value",
    "begin": "a matrix cannot stand here",
}


@dataclass(frozen=True)
class Context:
    """What a formula is read against."""

    source: str
    known: Set[str]
    time: str = "t"
    calculus: Calculus | None = None  # without it, no derivative or function is read


class Cursor:
    def __init__(self, context: Context, tokens: Sequence[Token], end: int) -> None:
        self.context = context
        self.tokens = list(tokens)
        self.index = 0
        self._stop = Token("stop", "", end, end)

    def peek(self, ahead: int = 0) -> Token:
        index = self.index + ahead
        return self.tokens[index] if index < len(self.tokens) else self._stop

    def sees(self, *kinds: str) -> bool:
        if self.peek().kind != kinds[0]:
            return False
        return len(kinds) == 1 or all(self.peek(i).kind == kind for i, kind in enumerate(kinds))

    def take(self) -> Token:
        token = self.peek()
        self.index += 1
        return token

    def accept(self, *kinds: str) -> bool:
        """Pass over these kinds of token, if they come next in this order."""
        found = self.sees(*kinds)
        self.index += len(kinds) * found
        return found

    @property
    def position(self) -> int:
        """The end of the last token taken."""
        return self.peek(-1).end if self.index else self.peek().start

    def split_digit(self) -> None:
        r"""Make the next digit a token of its own, as TeX does in `\frac12`."""
        kind, text, start, end, _ = self.peek()
        if kind == "number" and len(text) > 1 and text.isdigit():
            cut = end - len(text) + 1
            pieces = [Token(kind, text[0], start, cut), Token(kind, text[1:], cut, end)]
            self.tokens[self.index : self.index + 1] = pieces

    def drop_braces(self) -> bool:
        """Take out the brace that comes next and its partner, if it has one."""
        last = closing(self.tokens, self.index)
        if last is not None:
            del self.tokens[last], self.tokens[self.index]
        return last is not None

    def close(self, opener: Token) -> None:
        closer = CLOSERS.get(opener.kind, opener.kind)
        if self.sees("stop"):
            raise self.error(f"this bracket is never closed: expected `{closer}`", opener.start)
        if not self.accept(closer):
            raise self.expected(f"an operator or `{closer}`")

    def error(self, reason: str, offset: int) -> FormulaError:
        return FormulaError(self.context.source, offset, reason)

    def expected(self, what: str) -> FormulaError:
        token = self.peek()
        text = self.context.source[token.start : token.end][:40]
        found = f"`{text}`" if text.isprintable() else f"the character {text!a}"
        if token.kind == "stop":
            return self.error(f"expected {what}, but the formula ends", token.start)
        advice = _ADVICE.get(token.kind)
        if token.kind == "unknown" and text.startswith("\\"):
            advice = "this command is not known; write out what it stands for"
        if text in (r"\int", "∫"):
            advice = "integrals, and so distributed delays, are not supported"
        reason = f"expected {what}, found {found if text else 'a raised or lowered sign'}"
        return self.error(f"{reason}: {advice}" if advice else reason, token.start)


def outermost(tokens: Sequence[Token]) -> Iterator[tuple[int, Token]]:
    """The tokens that no bracket encloses, outer brackets included, with their indices."""
    depth = 0
    closers = set(CLOSERS.values())
    for index, token in enumerate(tokens):
        depth -= token.kind in closers
        if depth <= 0:
            yield index, token
        depth += token.kind in CLOSERS


@dataclass(frozen=True)
class Piece:
    """A run of tokens. `end` is where an error points if the run stops too early."""

    tokens: Sequence[Token]
    end: int

    def split(self, *kinds: str) -> tuple[list[Piece], list[Token]]:
        """The pieces between the outermost tokens of these kinds, and those tokens."""
        pieces, separators, start = [], [], 0
        for index, token in outermost(self.tokens):
            if token.kind in kinds:
                pieces.append(Piece(self.tokens[start:index], token.start))
                separators.append(token)
                start = index + 1
        return [*pieces, Piece(self.tokens[start:], self.end)], separators

    def cursor(self, context: Context) -> Cursor:
        return Cursor(context, self.tokens, self.end)
