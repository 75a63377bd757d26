"""What a claim says, in words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import sympy as sp

from derive.formulas.latex import latex, tree_latex
from derive.formulas.meaning import names
from derive.formulas.prose import Word, say
from derive.formulas.tree import Comparison, Formula, Span
from derive.kinds.catalogue import KINDS
from derive.kinds.judging.kind import Kind, Words, point_name
from derive.models.model import ModelSpec
from derive.paper.types import Claim
from derive.views.report.typesetting.passage import (
    RELATION_TEX,
    Math,
    Passage,
    math,
    passage,
    series,
)

Typeset = tuple[str | Math, ...]


def _typeset(words: Words) -> Typeset:
    def one(word: Word | Formula) -> str | Math:
        return (
            Math(tree_latex(word.tree))
            if isinstance(word, Formula)
            else passage(say(word)).words[0]
        )

    return tuple(map(one, words))


def heading(claim: Claim) -> Passage:
    kind = KINDS.get(claim.kind)
    at_values = claim.scenario and kind and kind.evidence and "scenario" not in kind.keys.required
    return Passage((*_subject(claim, kind), *[", for given values"] * bool(at_values)))


def _subject(claim: Claim, kind: Kind | None) -> Typeset:
    if kind is None or claim.problem:
        return (claim.kind.replace("_", " ").capitalize() or "Claim",)
    if callable(kind.title):
        return _typeset(kind.title(claim))
    if claim.parameter is not None:
        return f"{kind.title} for ", math(claim.parameter)
    is_placed = isinstance(claim.at, str) and claim.at != kind.keys.implied_point
    return (kind.title + (f" at the {point_name(claim)}" if is_placed else ""),)


def statement(claim: Claim) -> Passage | None:
    """The claim as a sentence, where a formula alone does not say it."""
    if claim.kind == "statement" and claim.note:
        return Passage((claim.note,))
    said = _assertion(claim)
    if not said or claim.problem:
        return None
    if not claim.when:
        everywhere = "" if claim.scenario or claim.other else ", for all admissible parameters"
        return Passage((*said, everywhere + "."))
    return Passage((*said, " exactly when " if claim.only else " when ", *_conditions(claim), "."))


def setting(claim: Claim, model: ModelSpec | None) -> Passage | None:
    """What else it takes to read the printed formula: its point, matrix, names and conditions."""
    clauses: list[Typeset] = []
    if isinstance(claim.at, Mapping) and "at" not in KINDS[claim.kind].keys.required:
        clauses.append(("at ", *_assignments(claim.at)))
    if claim.strains:
        present = series([math(state) for state in claim.strains], " and ")
        clauses.append(("at the point with no strain but that of ", *present))
    if claim.matrix:
        rows = [[tree_latex(entry.tree) for entry in row] for row in claim.matrix]
        clauses.append(("of the matrix ", Math(matrix_tex(rows))))
    if claim.index is not None:
        coefficient = ("the coefficient ", Math(f"a_{{{claim.index}}}"))
        clauses.append(
            coefficient if claim.kind == "charpoly_coefficient" else (f"of order {claim.index}",)
        )
    if claim.states:
        clauses.append(("for ", *series([math(state) for state in claim.states])))
    if definitions := _definitions(claim, model):
        clauses.append(("with ", *_assignments(definitions)))
    if claim.when and not _assertion(claim):
        clauses.append(("when ", *_conditions(claim)))
    if claim.assumptions.relations:
        clauses.append(("assuming ", *series(relations(claim.assumptions.relations))))
    joined = tuple(word for clause in clauses for word in ("; ", *clause))[1:]
    return Passage(joined) if joined else None


def relations(triples: Sequence[tuple[sp.Expr, str, sp.Expr]]) -> list[Math]:
    return [Math(f"{latex(a)} {RELATION_TEX[relation]} {latex(b)}") for a, relation, b in triples]


def comparison_tex(comparison: Comparison, marks: Sequence[Span] = ()) -> str:
    sign = RELATION_TEX[comparison.relation]
    if comparison.span in marks:
        sign = rf"\slip{{{sign}}}"
    left, right = (
        tree_latex(side.tree, tuple(marks)) for side in (comparison.left, comparison.right)
    )
    return f"{left} {sign} {right}"


def matrix_tex(rows: Sequence[Sequence[str]]) -> str:
    body = r" \\ ".join(" & ".join(row) for row in rows)
    return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"


def _assertion(claim: Claim) -> Typeset:
    assertion = None if claim.problem else KINDS[claim.kind].assertion
    return _typeset(assertion(claim)) if assertion else ()


def _definitions(claim: Claim, model: ModelSpec | None) -> dict[sp.Symbol, Formula]:
    """The claim's own, and those of the model that it uses."""
    sides = [side for each in (*claim.relations, *claim.when) for side in (each.left, each.right)]
    formulas = [*claim.printed.values(), *claim.definitions.values(), *sides]
    used = {name for formula in formulas for name in names(formula.tree)}
    shared = model.printed_definitions if model else {}
    return {name: f for name, f in shared.items() if str(name) in used} | dict(claim.definitions)


def _conditions(claim: Claim) -> Typeset:
    return series([Math(comparison_tex(condition)) for condition in claim.when], " and ")


def _assignments(table: Mapping[sp.Symbol, Formula]) -> Typeset:
    return series([Math(f"{latex(name)} = {tree_latex(f.tree)}") for name, f in table.items()])
