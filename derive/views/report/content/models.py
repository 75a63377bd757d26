"""A model as its file gives it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from derive.formulas.latex import caputo_latex, latex, tree_latex
from derive.models.model import ModelSpec
from derive.views.report.content.statements import relations
from derive.views.report.typesetting.passage import Math, Passage, math, series, words


@dataclass(frozen=True)
class ShownSystem:
    name: str
    equations: tuple[Math, ...]
    definitions: tuple[Math, ...]
    assumptions: Passage
    symbols: tuple[tuple[Math, str], ...]  # with their meanings


def system(model: ModelSpec, meanings: Mapping[sp.Symbol, str] | None = None) -> ShownSystem:
    sides = [tree_latex(f.tree) for f in model.equations] or [latex(r) for r in model.rates]
    used = (*model.states, *model.parameters, *model.definitions)
    return ShownSystem(
        name=model.name,
        equations=tuple(
            Math(f"{_left_side(state, model)} = {side}")
            for state, side in zip(model.states, sides, strict=True)
        ),
        definitions=tuple(
            Math(f"{latex(name)} = {tree_latex(formula.tree)}")
            for name, formula in model.printed_definitions.items()
        ),
        assumptions=_assumptions(model),
        symbols=tuple((math(s), meanings[s]) for s in used if meanings and s in meanings),
    )


def _left_side(state: sp.Symbol, model: ModelSpec) -> str:
    if model.order is not None:
        return f"{caputo_latex(latex(model.order))} {latex(state)}"
    return rf"\frac{{\mathrm{{d}} {latex(state)}}}{{\mathrm{{d}} t}}"


def _assumptions(model: ModelSpec) -> Passage:
    stated = relations(model.assumptions.relations)
    stated += [
        Math(rf"{latex(s)} \in \mathbb{{R}}") for s in sorted(model.assumptions.real, key=str)
    ]
    if not stated:
        return words("Every parameter is taken to be positive." if model.parameters else "")
    rest = "; a parameter whose sign this leaves open is taken to be positive."
    if model.assumptions.real:
        rest = "; the other parameters are taken to be positive."
    return words("It is assumed that ", *series(stated, " and "), rest)
