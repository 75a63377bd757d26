"""A finding's true value in the shape of `printed`, so that it can be pasted over it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from derive.formulas.plain import tree_plain
from derive.kernel.proofs import Verdict
from derive.kinds.judging.finding import ClaimFinding, Part
from derive.paper.types import Layout
from derive.views.terminal.wording import formula_text, like_printed

_DIGITS = 12


def pasteable(finding: ClaimFinding) -> object:
    """Strings in lists and tables. None stands where no true value is known."""
    if finding.claim.word is not None:
        return true_word(finding)
    texts = {part.label: _true_text(part, finding) for part in finding.parts}
    if finding.layout is Layout.RELATIONS:
        return _relations(finding, list(texts.values()))
    return shaped(finding.layout, texts)


def true_word(finding: ClaimFinding) -> str | None:
    right = finding.verdict is Verdict.VERIFIED
    return finding.derived_word or (finding.claim.word if right else None)


def shaped(layout: Layout, values: Mapping[str, object]) -> object:
    """The values of labelled parts, in the lists and tables that the layout stands for."""
    if all(value is None for value in values.values()):
        return None
    match layout:
        case Layout.TABLE:
            return _nested(values)
        case Layout.MATRIX:
            return _rows(values)
        case Layout.MATRICES:
            tables: dict[str, dict[str, object]] = {}
            for label, value in values.items():
                name, _, place = label.partition(":")
                tables.setdefault(name, {})[place] = value
            return {name: _rows(entries) for name, entries in tables.items()}
    listed = list(values.values())
    return listed if layout is Layout.LIST or len(listed) > 1 else listed[0]


def _true_text(part: Part, finding: ClaimFinding) -> str | None:
    if part.derived is not None:
        return formula_text(like_printed(part.derived, part.formula, finding.claim), digits=_DIGITS)
    if part.formula and finding.verdict is Verdict.VERIFIED:
        return tree_plain(part.formula.tree)
    return None


def _nested(values: Mapping[str, object]) -> dict[str, object]:
    """A label such as w:S is an entry of the table w."""
    table: dict[str, Any] = {}
    for label, value in values.items():
        name, _, entry = label.partition(":")
        table[name] = {**table.get(name, {}), entry: value} if entry else value
    return table


def _rows(entries: Mapping[str, object]) -> list[list[object]]:
    rows: dict[int, dict[int, object]] = {}
    for label, text in entries.items():
        row, column = map(int, label.split(","))
        rows.setdefault(row, {})[column] = text
    return [[row[column] for column in sorted(row)] for _, row in sorted(rows.items())]


def _relations(finding: ClaimFinding, right_sides: list[str | None]) -> object:
    relations = finding.claim.relations
    if not right_sides or None in right_sides or len(right_sides) != len(relations):
        return None
    chains: list[str] = []
    for position, (relation, right) in enumerate(zip(relations, right_sides, strict=True)):
        continues = position and relations[position - 1].right == relation.left
        left = chains.pop() if continues else tree_plain(relation.left.tree)
        chains.append(f"{left} {relation.relation} {right}")
    return chains[0] if len(chains) == 1 else chains
