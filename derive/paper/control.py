"""A model's optimal control problem: its controls, its cost and its costates."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from derive.formulas.reading import read_formula
from derive.models.model import ModelSpec
from derive.paper.definitions import Namespace, Placed, leaves
from derive.paper.entries import Entry


def with_control_problem(model: ModelSpec, scope: Namespace, fields: dict[str, Entry]) -> ModelSpec:
    def names(key: str) -> tuple[sp.Symbol, ...]:
        items = fields[key].items() if key in fields else []
        return tuple(sp.Symbol(item.name(scope.known)) for item in items)

    model = replace(model, controls=names("controls"), costates=names("costates"))
    scope.known |= {name.name for name in (*model.controls, *model.costates)}
    if entry := fields.get("cost"):
        cost = scope.finite_value(scope.expanded(Placed(entry, scope.read(entry, read_formula))))
        scope.known |= {leaf.name for leaf in leaves(cost) if leaf.is_Symbol}
        model = replace(model, cost=cost)
    return model
