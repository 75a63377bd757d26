"""A model's optimal control problem: its controls, its cost and its costates."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

import sympy as sp

from derive.formulas.meaning import names
from derive.formulas.naming import split_into_known
from derive.formulas.reading import read_formula
from derive.models.model import ModelSpec
from derive.paper.definitions import Namespace, Placed, leaves
from derive.paper.entries import Entry, suggestion
from derive.paper.points import unmarked

_INTEGRAL = re.compile(r"\\int(?![A-Za-z])|∫")
_WEIGHT = re.compile(r"[A-Za-z](?:_?[0-9]+)?")


def with_control_problem(model: ModelSpec, scope: Namespace, fields: dict[str, Entry]) -> ModelSpec:
    taken = dict.fromkeys(model.definitions, "defined") | dict.fromkeys(model.states, "a state")
    controls = _names(fields.get("controls"), scope, "control", taken)
    taken |= dict.fromkeys(model.parameters, "a parameter") | dict.fromkeys(controls, "a control")
    costates = _names(fields.get("costates"), scope, "costate", taken)
    if "costates" in fields and len(costates) != len(model.states):
        states = ", ".join(map(str, model.states))
        reason = f"expected a costate for each of {states}, in that order, found {len(costates)}"
        raise fields["costates"].error(reason)
    scope.known |= {name.name for name in (*controls, *costates)}
    cost = _cost(fields["cost"], scope, controls, costates) if "cost" in fields else None
    used = {leaf for leaf in leaves(*model.rates, cost or sp.S.Zero) if leaf.is_Symbol}
    for control, entry in controls.items():
        if control not in used:
            advice = suggestion(control.name, [p.name for p in model.parameters])
            raise entry.error(f"the control `{control}` is in no equation, nor the cost: {advice}")
    scope.known |= {symbol.name for symbol in used}
    return replace(model, controls=tuple(controls), cost=cost, costates=tuple(costates))


def _names(
    entry: Entry | None, scope: Namespace, noun: str, taken: Mapping[sp.Symbol, str]
) -> dict[sp.Symbol, Entry]:
    items = entry.items() if entry else []
    if entry and isinstance(entry.value, str):
        items = [entry.child(0, name) for name in re.split(r",(?![^{]*\})", entry.value)]
    found: dict[sp.Symbol, Entry] = {}
    for item in items:
        name = sp.Symbol(item.name(scope.known))
        if name in found:
            raise item.error(f"the {noun} `{name}` is named twice")
        if name in taken:
            raise item.error(f"`{name}` is {taken[name]}, so it cannot be a {noun}")
        found[name] = item
    return found


def _cost(
    entry: Entry,
    scope: Namespace,
    controls: Mapping[sp.Symbol, Entry],
    costates: Mapping[sp.Symbol, Entry],
) -> sp.Expr:
    text = entry.text("a formula")
    if integral := _INTEGRAL.search(text):
        raise entry.error_at(text, integral.start(), "`cost` is the integrand alone")
    moving = [*map(str, controls), *scope.calculus.states]
    formula = scope.read(entry, read_formula, strict=True)
    # In `AI + Bu^2`, which shows no product, A and B are weights.
    for word in sorted(names(formula.tree) - scope.known) if "*" not in text else ():
        if (weight := _WEIGHT.match(word)) and split_into_known(word[weight.end() :], set(moving)):
            scope.known |= {weight[0]}
            formula = scope.read(entry, read_formula, strict=True)
    cost = scope.finite_value(scope.expanded(Placed(entry, formula)))
    symbols = sorted((leaf for leaf in leaves(cost) if leaf.is_Symbol), key=str)
    if held := [symbol for symbol in symbols if symbol in costates]:
        raise entry.error(f"the cost cannot hold the costate `{held[0]}`")
    # In the cost, u^* and I^* are the control and the state. A_0 beside a state A is a weight.
    starred = (s for s in symbols if s.name.endswith("_star") and s.name not in scope.known)
    return cost.xreplace({s: sp.Symbol(unmarked(s.name, moving)) for s in starred})
