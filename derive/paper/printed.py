"""A claim's formulas, in each of the shapes that `printed` takes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from derive.formulas.reading import read_comparisons, read_formula, read_list, read_matrix
from derive.formulas.tree import (
    Call,
    Comparison,
    Derivative,
    Formula,
    Name,
    Node,
    Number,
    Power,
    children,
)
from derive.paper.definitions import Namespace, Placed
from derive.paper.entries import Entry, quoted, suggestion
from derive.paper.kinds import MATRIX_NAMES, KindKeys, Printed
from derive.paper.points import read_point
from derive.paper.types import Claim, Layout

_MATRIX = re.compile(r"\\begin\s*\{(?:\w*matrix|array)|\]\s*,\s*\[|\[\s*\[[^][]*\]\s*\]|&|;[^;]*\]")
_OTHER_MATRIX_NAMES = {"V-1": "V_inverse", "Vinv": "V_inverse", "FV-1": "K"}
_EITHER_SIGN = re.compile(r"\\(?:pm|mp)(?![A-Za-z])|[±∓]")
_TUPLE = re.compile(r"([^,]*,.*[)\]])(?:\^\{?(?:T|\\top)\}?)?([\s$]*)", re.DOTALL)
_BOUND = re.compile(r"\\[lg]eq?(?:slant)?(?![A-Za-z])|[<>≤≥]")
_SMALL_POWERS = frozenset(range(10))


class ClaimReader:
    """Reads formulas that stay as printed, and refuses those that would pass a limit."""

    def __init__(self, scope: Namespace, states: Sequence[str]) -> None:
        self.scope = scope
        self.states = states
        self.checked: dict[int, tuple[Formula, Formula]] = {}  # one side may serve many comparisons

    def with_printed(self, claim: Claim, kind: KindKeys, entry: Entry) -> Claim:
        if entry.value in ([], {}):
            raise entry.expected("at least one formula")
        match kind.printed:
            case Printed.WORD:
                return replace(claim, word=_word(entry, kind.words))
            case Printed.EQUALITIES | Printed.RELATIONS:
                relations = self.comparisons(entry, kind.printed is Printed.EQUALITIES)
                return replace(claim, layout=Layout.RELATIONS, relations=relations)
            case Printed.BOUNDED if _BOUND.search(str(entry.value)):
                return replace(claim, layout=Layout.RELATIONS, relations=self.comparisons(entry))
            case Printed.POINT:
                layout, parts = Layout.TABLE, self.point(entry)
            case Printed.TABLE:
                layout, parts = Layout.TABLE, self._named(entry)
            case Printed.MATRIX:
                layout, parts = Layout.MATRIX, _cells("", self.matrix(entry))
            case Printed.MATRICES:
                layout, parts = Layout.MATRICES, self._matrices(entry)
            case Printed.LIST:
                layout, parts = Layout.LIST, _numbered(self._values(entry))
            case Printed.POLYNOMIAL if isinstance(entry.value, list):
                layout, parts = Layout.LIST, _numbered(map(self.formula, entry.items()))
            case _:
                layout, parts = Layout.SINGLE, {"": self.formula(entry)}
        return replace(claim, layout=layout, printed=parts)

    def formula(self, entry: Entry) -> Formula:
        return self._checked(entry, self.scope.read(entry, read_formula))

    def point(self, entry: Entry) -> dict[str, Formula]:
        point = read_point(entry, self.states, self.scope)
        return {state: self._bounded(placed) for state, placed in point.items()}

    def comparisons(self, entry: Entry, equalities: bool = False) -> tuple[Comparison, ...]:
        found = []
        for item in entry.items():
            for each in self.scope.read(item, read_comparisons):
                if equalities and each.relation != "=":
                    reason = "expected `=`: this is a claim of the kind `inequality`"
                    raise item.error_at(each.left.source, each.span[0], reason)
                left, right = self._checked(item, each.left), self._checked(item, each.right)
                found.append(replace(each, left=left, right=right))
        return tuple(found)

    def matrix(self, entry: Entry) -> tuple[tuple[Formula, ...], ...]:
        if isinstance(entry.value, list):
            return tuple(self._row(row) for row in entry.items())
        if not _MATRIX.search(entry.text("a matrix").replace(r"\;", "")):
            return ((self.formula(entry),),)
        rows = self.scope.read(entry, read_matrix)
        return tuple(tuple(self._checked(entry, cell) for cell in row) for row in rows)

    def _row(self, entry: Entry) -> tuple[Formula, ...]:
        if not isinstance(entry.value, list):
            return self._listed(entry)
        cells = entry.items()
        while cells and cells[-1].value == "":  # a short row of a Routh table
            cells.pop()
        if not cells:
            raise entry.error("expected at least one entry in this row")
        return tuple(map(self.formula, cells))

    def _listed(self, entry: Entry) -> tuple[Formula, ...]:
        return tuple(self._checked(entry, f) for f in self.scope.read(entry, read_list))

    def _values(self, entry: Entry) -> list[Formula]:
        """`a ± b` counts as two."""
        found: list[Formula] = []
        for item in entry.items():
            text = item.text("a formula")
            if _EITHER_SIGN.search(text):
                found += [self.formula(replace(item, value=_signed(text, s))) for s in ("+-", "-+")]
            else:
                found += self._listed(item) if item is entry else [self.formula(item)]
        return found

    def _named(self, entry: Entry) -> dict[str, Formula]:
        parts: dict[str, Formula] = {}
        for item in entry.table("a table by name").values():
            name = item.key_entry().name(self.scope.known)
            if any(label.partition(":")[0] == name for label in parts):
                raise item.error(f"`{name}` is given twice")
            if vector := self._vector(item):
                parts |= {f"{name}:{state}": each for state, each in vector.items()}
            else:
                parts[name] = self.formula(item)
        return parts

    def _vector(self, entry: Entry) -> dict[str, Formula] | None:
        """An array, a table, or `(a, b, c)`, perhaps transposed. None for a single formula."""
        if isinstance(entry.value, list | dict):
            return self.point(entry)
        if not (isinstance(entry.value, str) and (found := _TUPLE.fullmatch(entry.value))):
            return None
        row = replace(entry, value=found[1] + found[2])
        return self.point(row) if len(self._listed(row)) > 1 else None

    def _matrices(self, entry: Entry) -> dict[str, Formula]:
        parts: dict[str, Formula] = {}
        for key, item in entry.table("a table with any of F, V, V_inverse and K").items():
            name = _OTHER_MATRIX_NAMES.get(re.sub(r"[\s^{}()_*]", "", key), key)
            if name not in MATRIX_NAMES:
                raise item.error(f"unknown matrix {quoted(key)}: {suggestion(key, MATRIX_NAMES)}")
            if f"{name}:1,1" in parts:
                raise item.error(f"the matrix `{name}` is given twice")
            if item.value == []:
                raise item.expected("a matrix")
            parts |= _cells(f"{name}:", self.matrix(item))
        return parts

    def _checked(self, entry: Entry, formula: Formula) -> Formula:
        if id(formula) not in self.checked:
            expanded = self._bounded(self.scope.expanded(Placed(entry, formula)))
            self.checked[id(formula)] = formula, expanded  # the first keeps its id taken
        return self.checked[id(formula)][1]

    def _bounded(self, placed: Placed) -> Formula:
        entry, formula = placed
        self.scope.check_extent(placed)
        for tree in (formula.tree, *formula.other_readings):
            for node in _may_be_huge(tree):
                self.scope.value(Placed(entry, Formula(formula.source, node)))
        return formula


def _may_be_huge(tree: Node) -> Iterator[Node]:
    """The outermost powers that could pass a limit. To work out the rest would only cost time."""
    stack = [tree]
    while stack:
        match node := stack.pop():
            case Derivative():
                stack.append(node.operand)
            case Name():
                pass
            case Power(base=Name(), exponent=Number(value=power)) if power in _SMALL_POWERS:
                pass
            case Power() | Call(function="exp"):
                yield node
            case _:
                stack += children(node)


def _word(entry: Entry, words: Sequence[str]) -> str:
    word = re.sub(r"(?<=creas)(?:e|ing)\Z", "es", entry.text().strip().lower())
    return replace(entry, value=word).choice(words, "word")


def _signed(text: str, signs: str) -> str:
    """The text with ± as the first sign and ∓ as the second. Braces keep LaTeX so."""

    def sign(match: re.Match[str]) -> str:
        chosen = signs[match[0] in (r"\mp", "∓")]
        return chosen if len(match[0]) == 1 else "{}" + chosen

    return _EITHER_SIGN.sub(sign, text)


def _numbered(formulas: Iterable[Formula]) -> dict[str, Formula]:
    return {str(position): formula for position, formula in enumerate(formulas, 1)}


def _cells(prefix: str, rows: Sequence[Sequence[Formula]]) -> dict[str, Formula]:
    return {
        f"{prefix}{i},{j}": cell for i, row in enumerate(rows, 1) for j, cell in enumerate(row, 1)
    }
