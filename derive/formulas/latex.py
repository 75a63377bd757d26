"""Formulas as LaTeX. It is built from the tree, so no command in a user's text gets through."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache

import sympy as sp

from derive.formulas.arranging import arrange
from derive.formulas.calculus import Calculus
from derive.formulas.meaning import names
from derive.formulas.naming import LETTER_NAMES, NameParts
from derive.formulas.numerals import digits_text
from derive.formulas.reading import read_formula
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
    Span,
    Sum,
)

_COMMANDS = (LETTER_NAMES - {"omicron"}) | {"infty", "circ", "dagger"}
# Side by side, a digit would join the one before it, and (t) or (0) would be an argument.
_NEEDS_A_DOT = re.compile(r"(?:\\slip\{)?(?:\d|(?:\\left)?\((?:t\)|t -|0\)))")
_SIGNS = {"plus": "+", "minus": "-"}


def latex(expr: sp.Basic | sp.MatrixBase) -> str:
    if isinstance(expr, sp.MatrixBase):
        rows = r" \\ ".join(" & ".join(map(latex, row)) for row in expr.tolist())
        if expr.cols > 10:  # the most that pmatrix takes
            return rf"\left(\begin{{array}}{{{'c' * expr.cols}}} {rows} \end{{array}}\right)"
        return rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}"
    if isinstance(expr, sp.Tuple):
        return r"\left(" + r",\; ".join(map(latex, expr)) + r"\right)"
    return tree_latex(arrange(expr))


def tree_latex(node: Node, marks: Iterable[Span] = ()) -> str:
    r"""The tree in its printed order. What lies within a marked span is wrapped in `\slip{...}`."""
    return _Printer(node, tuple(marks)).text(node)


@lru_cache(maxsize=4096)
def name_latex(name: str) -> str:
    if name.startswith("diff("):  # a derivative that has passed through SymPy as a symbol
        return tree_latex(read_formula(name, calculus=Calculus()).tree)
    if match := re.fullmatch(r"(\w+)\((t - .*)\)", name):  # a delayed value
        return name_latex(match[1]) + _bracketed(tree_latex(read_formula(match[2]).tree))
    parts = NameParts.of(re.sub(r"[^A-Za-z0-9_]", "", name).strip("_") or "x")
    letter = parts.stem.rstrip("0123456789")
    if letter != parts.stem and (len(letter) == 1 or letter in _COMMANDS):  # k1, beta1
        parts.stem, parts.subscripts = letter, [parts.stem[len(letter) :], *parts.subscripts]
    text = _word(parts.stem, "mathit")
    for accent in parts.accents:
        text = rf"\{accent}{{{text}}}"
    if parts.subscripts:
        text += "_{" + ",".join(map(_subscript, parts.subscripts)) + "}"
    raised = [_superscript(label) for label in parts.superscripts]
    raised += filter(None, [r"\prime" * parts.primes, "*" * parts.stars])
    for count, label in enumerate(raised):
        text = f"{{{text}}}^{{{label}}}" if count else f"{text}^{{{label}}}"
    return text + "(0)" * parts.initial


def _word(word: str, font: str) -> str:
    if word in _COMMANDS:
        return f"\\{word}"
    return word if len(word) == 1 or word.isdigit() else rf"\{font}{{{word}}}"


def _subscript(label: str) -> str:
    return label if len(label) < 3 and label not in _COMMANDS else _word(label, "mathrm")


def _superscript(label: str) -> str:
    if label.isdigit() and label != "0":
        return f"({label})"
    if label.isalpha() and len(label) == 1:
        return rf"\mathrm{{{label}}}"  # upright, so that it is no power
    return _SIGNS.get(label) or _word(label, "mathrm")


def _bracketed(text: str) -> str:
    tall = r"\frac" in text or r"\sqrt" in text or r"\left" in text
    return rf"\left({text}\right)" if tall else f"({text})"


class _Printer:
    def __init__(self, whole: Node, marks: tuple[Span, ...]) -> None:
        self.whole = whole
        self.marks = marks

    def _is_marked(self, start: int, end: int) -> bool:
        return start < end and any(low <= start and end <= high for low, high in self.marks)

    def text(self, node: Node, *bracketed: type) -> str:
        marked = self.marks and self._is_marked(*node.span)
        text = (_Printer(self.whole, ()) if marked else self)._unmarked(node)
        if isinstance(node, bracketed):
            text = _bracketed(text)
        return rf"\slip{{{text}}}" if marked else text

    def _unmarked(self, node: Node) -> str:
        match node:
            case Number():
                digits, power = digits_text(node.value, node.unit)
                return rf"{digits} \times 10^{{{power}}}" if power else digits
            case Derivative():
                return _derivative(node)
            case Name():
                return name_latex(node.name)
            case Brackets():
                return _bracketed(self.text(node.inner))
            case Sum():
                return self._sum(node)
            case Product():
                return self._product(node)
            case Quotient():
                return rf"\frac{{{self.text(node.top)}}}{{{self.text(node.bottom)}}}"
            case Power():
                return self._power(node)
            case Call():
                return self._call(node)

    def _sum(self, node: Sum) -> str:
        pieces: list[str] = []
        gap = node.span[0]  # the sign stands between here and its term
        for term, sign in zip(node.terms, node.signs, strict=True):
            symbol = "-" if sign < 0 else "+" if pieces else ""
            if symbol and self._marks_sign(gap, term.span[0]):
                # Inside braces a sign loses its spacing, unless something stands on each side.
                symbol = rf"\slip{{{{}}{symbol}{{}}}}" if pieces else rf"\slip{{{symbol}}}"
            pieces.append((f" {symbol} " if pieces else symbol) + self.text(term, Sum))
            gap = term.span[1]
        return "".join(pieces)

    def _marks_sign(self, start: int, end: int) -> bool:
        return any(low < end and start < high for low, high in self.marks)

    def _product(self, node: Product) -> str:
        text, after_slash = "", False
        for factor, power in zip(node.factors, node.powers, strict=True):
            if power < 0:
                divisor = self.text(factor, Sum, Product)
                text = f"{text or 1}/{_bracketed(divisor) if _is_scientific(factor) else divisor}"
            else:
                piece = self.text(factor, Sum)
                if text:
                    text += r" \cdot " if after_slash or _NEEDS_A_DOT.match(piece) else " "
                text += piece
            after_slash = power < 0 or (isinstance(factor, Product) and -1 in factor.powers)
        return text.replace(r" \cdot 10^", r" \times 10^")

    def _power(self, node: Power) -> str:
        base = self.text(node.base, Sum, Product, Quotient, Power, Call)
        exponent = node.exponent.inner if isinstance(node.exponent, Brackets) else node.exponent
        if self._is_marked(*node.exponent.span):
            power = rf"\slip{{{tree_latex(exponent)}}}"
        else:
            power = self.text(exponent)
        is_compound = _is_scientific(node.base) or isinstance(node.base, Derivative)
        if is_compound or (power == "0" and isinstance(node.base, Name)):
            base = _bracketed(base)
        elif isinstance(node.base, Name) and "^" in base:
            base = f"{{{base}}}"
        return f"{base}^{{{power}}}"

    def _call(self, node: Call) -> str:
        arguments = ", ".join(self.text(argument) for argument in node.arguments)
        match node.function:
            case "sqrt" if arguments == "-1" and "i" not in names(self.whole):
                return r"\mathrm{i}"
            case "sqrt":
                return rf"\sqrt{{{arguments}}}"
            case "abs":
                return rf"\left|{arguments}\right|"
            case "root":
                return r"\operatorname{root}" + _bracketed(arguments)
            case "log":
                return r"\ln" + _bracketed(arguments)
        return f"\\{node.function}{_bracketed(arguments)}"


def caputo_latex(order: str) -> str:
    return rf"{{}}^{{C}}\!D_t^{{{order}}}"


def _derivative(node: Derivative) -> str:
    sign = "d" if node.variable == "t" else r"\partial "
    operand = tree_latex(node.operand)
    if type(node.operand) is not Name:
        operand = _bracketed(operand)
    if node.order:
        return f"{caputo_latex(tree_latex(read_formula(node.order).tree))} {operand}"
    return rf"\frac{{{sign}{operand}}}{{{sign}{name_latex(node.variable)}}}"


def _is_scientific(node: Node) -> bool:
    return isinstance(node, Number) and digits_text(node.value, node.unit)[1] != 0
