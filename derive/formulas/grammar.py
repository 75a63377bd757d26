"""Tokens to a tree, by recursive descent.

sum     = signed terms
product = runs joined by `*` and `/`
run     = factors side by side
factor  = an atom, perhaps raised to a power
"""

from __future__ import annotations

import re
from collections.abc import Set
from dataclasses import replace
from fractions import Fraction

from derive.formulas.calculus import Application, Calculus, delayed, derivative, without_rate_marks
from derive.formulas.cursor import Cursor, Piece
from derive.formulas.derivatives import take_quotient
from derive.formulas.differentials import Differentials, take_differentials
from derive.formulas.fractional import take_fractional
from derive.formulas.groups import braces_matter, closing, is_bare, is_marked, without_braces
from derive.formulas.limits import MAX_NESTING, TOO_DEEP
from derive.formulas.meaning import walk
from derive.formulas.naming import NameParts, resolve
from derive.formulas.numerals import numeral_readings
from derive.formulas.scripts import MARK_STARTS, NO_DELAY, sees_shift, take_marks, take_stars
from derive.formulas.tokens import Token
from derive.formulas.tree import (
    Brackets,
    Call,
    Derivative,
    Name,
    Node,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
)
from derive.formulas.vocabulary import BRACKETS, FACTOR_STARTS

_SIGNS = {"+": 1, "-": -1}
_FEWEST_ARGUMENTS = {"max": 1, "min": 1, "root": 3}
_SLASH = "it is unclear how much stands under this `/`: add brackets, as in a/(b c) or (a/b) c"
_REACH = "it is unclear how much this function applies to: add brackets"
_BRACES = "braces do not show in print, so it is unclear what belongs together: use brackets"
_LETTER_D = "this may be a derivative, or a quotient that holds the parameter d"
_ORBIT = "this may be a partial derivative, or the ratio of two rates"
_LATER = "this is a later time: advanced and discrete equations are not supported"
_COMMA = "this comma may mark decimals or thousands: write the number with a point, or no comma"


class Parser:
    """Each ambiguous place is noted in `doubts`; those numbered in `flipped` go the other way."""

    def __init__(
        self, cursor: Cursor, flipped: Set[int] = frozenset(), *, strict: bool = False
    ) -> None:
        self.cursor = cursor
        self.strict = strict
        self.flipped = flipped
        if flipped:
            cursor.tokens = without_braces(cursor.tokens, flipped)
        self.doubts: dict[int, str] = {}  # by offset
        self.depth = 0
        self.in_bars = False

    def parse(self) -> Node:
        node = self._over()
        if not self.cursor.sees("stop"):
            raise self.cursor.expected("an operator or the end of the formula")
        return node

    def _flips(self, offset: int, doubt: str) -> bool:
        self.doubts[offset] = doubt
        return offset in self.flipped

    def _over(self) -> Node:
        top = self._sum()
        if not self.cursor.accept("over"):
            return top
        bottom = self._sum()
        return Quotient((top.span[0], self.cursor.position), top, bottom)

    def _sum(self) -> Node:
        cursor = self.cursor
        start = cursor.peek().start
        terms: list[Node] = []
        signs: list[int] = []
        while not terms or cursor.peek().kind in _SIGNS:
            signs.append(_SIGNS[cursor.take().kind] if cursor.peek().kind in _SIGNS else 1)
            terms.append(self._product())
        if signs == [1]:
            return terms[0]
        return Sum((start, cursor.position), tuple(terms), tuple(signs))

    def _product(self) -> Node:
        cursor = self.cursor
        factors = self._run()
        powers = [1] * len(factors)
        while cursor.peek().kind in ("*", "times", ".", "/"):
            sign = cursor.take()
            run = self._run()
            if sign.kind == "/" and len(run) > 1 and not self._flips(sign.start, _SLASH):
                run = [_side_by_side(run)]
            factors += run
            powers += [-1 if sign.kind == "/" else 1] + [1] * (len(run) - 1)
        if len(factors) == 1:
            return factors[0]
        return Product((factors[0].span[0], cursor.position), tuple(factors), tuple(powers))

    def _run(self) -> list[Node]:
        factors = [self._factor()]
        while self._factor_follows():
            if self.cursor.sees("number") and isinstance(factors[-1], Number):
                raise self.cursor.expected("an operator between two numbers")
            factors.append(self._factor())
        return factors

    def _factor_follows(self) -> bool:
        cursor = self.cursor
        kind = cursor.peek().kind
        if kind == "{" and cursor.peek(1).kind in _SIGNS and is_bare(cursor.tokens, cursor.index):
            return not cursor.drop_braces()  # a{-b} prints as a - b
        return kind in FACTOR_STARTS or (kind == "|" and not self.in_bars)

    def _factor(self, *, bare: bool = False) -> Node:
        """With `bare`, just the atom: what a command takes when it is given no braces."""
        cursor = self.cursor
        if not bare and cursor.sees("{") and is_marked(cursor.tokens, cursor.index):
            cursor.drop_braces()  # {\mu S}_h, as word processors write it
        first = cursor.peek()
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise cursor.error(TOO_DEEP, first.start)
        if first.kind in _SIGNS:
            cursor.take()
            inner = self._factor()
            node: Node = Sum((first.start, cursor.position), (inner,), (_SIGNS[first.kind],))
        else:
            node = self._atom()
            if not bare:
                node = self._name(node) if type(node) is Name else self._raised(node)
            elif type(node) is Name and first.kind == "name":
                node = replace(node, name=resolve(node.name, cursor.context.known))
        self.depth -= 1
        return node

    def _raised(self, base: Node) -> Node:
        if not (self.cursor.accept("^") or self.cursor.accept("**")):
            return base
        exponent = self._exponent()
        return Power((base.span[0], self.cursor.position), base, exponent)

    def _exponent(self) -> Node:
        cursor = self.cursor
        if cursor.sees("{"):
            return self._enclosed(cursor.take())
        if cursor.peek(1).kind == "_" and cursor.sees("name"):
            return self._factor(bare=True)  # in S^p_h the subscript is S's
        return self._factor()

    def _name(self, stem: Name) -> Node:
        """A name with all its marks, which may stand on either side of a power: `S^2_h(t)`."""
        cursor, known = self.cursor, self.cursor.context.known
        if cursor.sees("{", "(") and (self._is_function(stem.name) or self._is_shift_braced()):
            cursor.drop_braces()  # f{\left(I\right)}
        following = cursor.peek().kind
        if following not in MARK_STARTS or (following == "*" and cursor.peek(1).kind == "name"):
            return Name(stem.span, resolve(stem.name, known))
        is_exponent = cursor.index > 1 and cursor.peek(-2).kind in ("^", "**")
        parts = NameParts.of(stem.name)
        take_marks(cursor, parts)
        start, end = stem.span[0], cursor.position
        exponent: Node | None = None
        if cursor.sees("^", "{", "*") or cursor.sees("^", "{", "**"):
            cursor.take()
            brace = cursor.take()
            parts.stars += take_stars(cursor)
            end = cursor.position
            cursor.accept("^")
            exponent = self._enclosed(brace)
        elif cursor.accept("^") or cursor.accept("**"):
            exponent = self._exponent()
        if exponent and cursor.peek().kind in ("_", "("):
            before = str(parts)
            take_marks(cursor, parts)
            end = end if str(parts) == before else cursor.position
        name, calculus = Name((start, end), resolve(str(parts), known)), cursor.context.calculus
        if self._is_shift_braced():
            cursor.drop_braces()
        if calculus and name.name in calculus.varying and sees_shift(cursor, "+"):
            raise cursor.error(_LATER, cursor.peek().start)
        if calculus and sees_shift(cursor) and not is_exponent:
            name = self._delayed(name, calculus)
            if exponent is None:
                return self._raised(name)
        elif calculus and parts.timed:
            calculus.timed.add(name.name)
            if parts.primes and self._is_function(name.name):  # V'(t) is in time, whatever V takes
                parts.accents, parts.primes = parts.accents + ["dot"] * parts.primes, 0
                name = Name(name.span, resolve(str(parts), known))
        elif calculus and cursor.sees("(") and not parts.initial:
            may_guess = calculus.guessing and not (exponent or is_exponent)
            if self._is_function(name.name) or (may_guess and self._states_follow(name, calculus)):
                if exponent and not isinstance(exponent, Number):
                    raise cursor.error("write this power after the function's arguments", start)
                name = self._applied(name)
                if exponent is None:
                    return self._raised(name)
        if exponent is None:
            return name
        if name.name == "e" and "e" not in known:
            return Call((start, cursor.position), "exp", (_unbracketed(exponent),))
        return Power((start, cursor.position), name, exponent)

    def _is_shift_braced(self) -> bool:
        return self.cursor.sees("{", "(", "name", "-") and self.cursor.peek(2).text == "t"

    def _delayed(self, name: Name, calculus: Calculus) -> Name:
        opener = self.cursor.take()
        if name.name not in calculus.varying or self._is_function(name.name):
            raise self.cursor.error(NO_DELAY, opener.start)
        time = self._enclosed(opener)
        if not isinstance(time, Sum):
            raise self.cursor.error("expected the time less a delay", opener.start)
        terms, signs = time.terms[1:], tuple(-sign for sign in time.signs[1:])
        lag = Sum(time.span, terms, signs) if terms[1:] else _unbracketed(terms[0])
        return delayed((name.span[0], self.cursor.position), name.name, lag)

    def _is_function(self, name: str) -> bool:
        context = self.cursor.context
        if not (context.calculus and (functions := context.calculus.functions)):
            return False
        stem = resolve(without_rate_marks(name)[0], context.known)
        return name in functions or (stem in functions and name not in context.known)

    def _states_follow(self, name: Name, calculus: Calculus) -> bool:
        """Whether the brackets hold just states, defined names and the time."""
        cursor, start, found = self.cursor, self.cursor.index, set()
        while cursor.take().kind in ("(", ",") and cursor.sees("name"):
            parts = NameParts.of(cursor.take().text)
            take_marks(cursor, parts)
            found.add(resolve(str(replace(parts, stars=0)), cursor.context.known))
            if sees_shift(cursor):
                cursor.index = (closing(cursor.tokens, cursor.index, "()") or cursor.index) + 1
        is_closed, cursor.index = cursor.peek(-1).kind == ")", start
        is_free = name.name not in calculus.varying
        return is_closed and is_free and found - {calculus.time} <= calculus.varying

    def _applied(self, function: Name) -> Application:
        arguments = self._list(self.cursor.take(), several=True)
        return Application((function.span[0], self.cursor.position), function.name, arguments)

    def _derivative(self, calculus: Calculus) -> Node | None:
        cursor, index, first = self.cursor, self.cursor.index, self.cursor.peek()
        found = None
        if calculus.order and (caputo := take_fractional(cursor)):
            if caputo.order != calculus.order:
                raise cursor.error(
                    f"the model's derivative has order {calculus.order}", first.start
                )
            operand = self._operand(Differentials(caputo.operand, ["t"], first), first)
            node = derivative((first.start, cursor.position), operand, ["t"])
            return replace(node, order=caputo.order) if isinstance(node, Derivative) else node
        if (
            first.text == "diff"
            and "diff" not in cursor.context.known
            and cursor.accept("name", "(")
        ):
            operand, *by = self._list(cursor.peek(-1), several=True)
            variables = [each.name for each in by if type(each) is Name]
            if not by or len(variables) != len(by) or len(by) > 4:
                raise cursor.error("expected diff(formula, name)", first.start)
        elif (found := take_differentials(cursor)) and self._is_derivative(found, first, calculus):
            operand, variables = self._operand(found, first), found.variables
        else:
            cursor.index = index
            return None
        variables = ["t" if each == calculus.time else each for each in variables]
        span = (first.start, cursor.position)
        node = derivative(span, operand, variables)
        if found and found.sign.kind != "partial" and self._is_on_orbit(operand, found, calculus):
            rates = (derivative(span, each, ["t"]) for each in (operand, Name(span, variables[0])))
            node = Quotient(span, *rates)
        if found and found.by_logarithm:
            node = Product(span, (Name(span, variables[0]), node), (1, 1))
        return node

    def _is_on_orbit(self, operand: Node, found: Differentials, calculus: Calculus) -> bool:
        """dI/dS is the ratio of two rates. Of a formula that holds S, it may be partial too."""
        by, *others = found.variables
        used = {each.name for each in walk(operand) if isinstance(each, Name)}
        if others or by not in calculus.states or any(map(self._is_function, used)):
            return False
        if not (moving := used.intersection(calculus.varying)) - {by}:
            return False
        if moving <= calculus.states - {by}:
            return True
        return not self.strict and self._flips(self.cursor.position - 1, _ORBIT)

    def _is_derivative(self, found: Differentials, first: Token, calculus: Calculus) -> bool:
        cursor, known = self.cursor, self.cursor.context.known
        is_whole = found.variables and (found.operand or self._factor_follows())
        if not found.may_be_algebra or calculus.time in found.variables or "d" not in known:
            if not is_whole and not (self.strict and found.may_be_algebra):
                raise cursor.error("expected a derivative of a formula by one name", first.start)
            return bool(is_whole)
        spelt = "".join(token.text or token.kind for token in found.operand)
        if is_whole and re.fullmatch(r"R_?\{?0\}?|[\w{}]+(?:\^\{?\*\}?|_star)", spelt):
            return True  # nobody leaves a d uncancelled beside R0 or a coordinate
        stems = {name.partition("_")[0] for name in calculus.varying}
        moves = not found.operand or any(t.text.partition("_")[0] in stems for t in found.operand)
        return bool(is_whole and moves) and not (self.strict or self._flips(first.start, _LETTER_D))

    def _operand(self, found: Differentials, first: Token) -> Node:
        cursor = self.cursor
        if not found.operand:
            if cursor.peek().kind in BRACKETS:
                return self._factor()
            return self._unbracketed_argument(first._replace(start=cursor.position - 1))
        self.cursor = Piece(found.operand, found.operand[-1].end).cursor(cursor.context)
        operand = self.parse()
        self.cursor = cursor
        if type(operand) is Name and self._is_function(operand.name) and cursor.sees("("):
            inside = cursor.tokens[cursor.index : closing(cursor.tokens, cursor.index, "()")]
            if "t" not in found.variables and not any(token.kind in _SIGNS for token in inside):
                return self._applied(operand)  # df/dI(0)
        return operand

    def _atom(self) -> Node:
        cursor, calculus = self.cursor, self.cursor.context.calculus
        if calculus and (found := self._derivative(calculus)):
            return found
        self._refuse_derivative()
        if cursor.peek().kind not in FACTOR_STARTS and not cursor.sees("|"):
            raise cursor.expected("a number, a name or a bracket")
        token = cursor.take()
        match token.kind:
            case "name" if token.upright and token.text == "i" and "i" not in cursor.context.known:
                span = (token.start, token.end)
                return Call(span, "sqrt", (Sum(span, (Number(span, Fraction(1)),), (-1,)),))
            case "name":
                return Name((token.start, token.end), token.text)
            case "number":
                return self._number(token)
            case "accent":
                return self._accented(token)
            case "function":
                return self._call(token)
            case "fraction":
                top, bottom = self._argument(), self._argument()
                return Quotient((token.start, cursor.position), top, bottom)
        before = cursor.peek(-2).kind if cursor.index > 1 else "+"
        inner = self._enclosed(token)
        span = (token.start, cursor.position)
        if token.kind == "{" and braces_matter(before, inner, cursor.peek().kind):
            self.doubts[token.start] = _BRACES
        if token.kind in ("|", r"\lvert"):
            return Call(span, "abs", (inner,))
        if token.kind == "{" and not isinstance(inner, Sum):
            return replace(inner, span=span)
        return Brackets(span, inner)

    def _refuse_derivative(self) -> None:
        """Read as a fraction, dS/dt would silently be S/t."""
        cursor = self.cursor
        first, index = cursor.peek(), cursor.index
        if first.kind == "fraction" or first.text[:1] == "d":
            found = take_quotient(cursor)
            cursor.index = index
            if found and found[1] == "t" and not {"t", "dt"} & cursor.context.known:
                reason = "a derivative cannot stand here: write out its right-hand side"
                raise cursor.error(reason, first.start)

    def _enclosed(self, opener: Token) -> Node:
        (inner,) = self._list(opener, several=False)
        return inner

    def _list(self, opener: Token, *, several: bool) -> tuple[Node, ...]:
        cursor = self.cursor
        outer, self.in_bars = self.in_bars, opener.kind == "|"
        nodes = [self._over()]
        while several and (cursor.accept(",") or cursor.accept(";")):
            nodes.append(self._sum())
        cursor.close(opener)
        self.in_bars = outer
        return tuple(nodes)

    def _argument(self) -> Node:
        self.cursor.split_digit()
        if self.cursor.sees("{"):
            return self._enclosed(self.cursor.take())
        return self._factor(bare=True)

    def _number(self, token: Token) -> Number:
        try:
            readings = numeral_readings(token.text)
        except ValueError as error:
            raise self.cursor.error(str(error), token.start) from None
        numeral = readings[len(readings) > 1 and self._flips(token.start, _COMMA)]
        scale = Fraction(1, 100 if self.cursor.accept("%") else 1)
        span = (token.start, self.cursor.position)
        return Number(span, numeral.value * scale, numeral.unit * scale)

    def _accented(self, accent: Token) -> Name:
        inner = self._argument()
        if not isinstance(inner, Name) or isinstance(inner, Derivative):
            raise self.cursor.error("expected one name under this accent", accent.start)
        span = (accent.start, self.cursor.position)
        return replace(inner, span=span, name=f"{inner.name}_{accent.text}")

    def _call(self, function: Token) -> Node:
        cursor, name = self.cursor, function.text
        command = cursor.context.source[function.start : function.end].endswith(r"\sqrt")
        if command and cursor.sees("["):
            degree = self._enclosed(cursor.take())
            one = Number((degree.span[0], degree.span[0]), Fraction(1))
            base = self._argument()
            return Power(
                (function.start, cursor.position), base, Quotient(degree.span, one, degree)
            )
        if command:
            arguments: tuple[Node, ...] = (self._argument(),)
        elif cursor.peek().kind in BRACKETS:
            arguments = self._list(cursor.take(), several=name in _FEWEST_ARGUMENTS)
        elif name in _FEWEST_ARGUMENTS:
            raise cursor.expected(f"the arguments of {name}, in brackets")
        else:
            arguments = (self._unbracketed_argument(function),)
        if len(arguments) < _FEWEST_ARGUMENTS.get(name, 1):
            raise cursor.error("expected root(k, c_n, ..., c_0)", function.start)
        return Call((function.start, cursor.position), name, arguments)

    def _unbracketed_argument(self, function: Token) -> Node:
        first = self._factor()
        more = self._factor_follows() and not self.cursor.sees("function")
        if more and self._flips(function.start, _REACH):
            return _side_by_side([first, *self._run()])
        return first


def _side_by_side(factors: list[Node]) -> Product:
    return Product((factors[0].span[0], factors[-1].span[1]), tuple(factors), (1,) * len(factors))


def _unbracketed(node: Node) -> Node:
    return node.inner if isinstance(node, Brackets) else node
