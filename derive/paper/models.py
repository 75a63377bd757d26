"""One `[models.NAME]` table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from derive.models.model import ModelSpec
from derive.paper.assumptions import read_assumptions
from derive.paper.control import with_control_problem
from derive.paper.definitions import Namespace, definition_entries, leaves
from derive.paper.entries import Entry, Problems, quoted, suggestion
from derive.paper.equations import equation_entries, read_system
from derive.paper.keys import MODEL_KEYS
from derive.paper.memory import with_bounds, with_memory
from derive.paper.points import read_point, read_state_names
from derive.paper.variation import time_varying


class ScopedModel(NamedTuple):
    """A model with what its claims are read against. After a problem it may be incomplete."""

    model: ModelSpec
    scope: Namespace

    @property
    def states(self) -> list[str]:
        return [state.name for state in self.model.states]


def read_model(name: str, entry: Entry, problems: Problems) -> ScopedModel:
    model, scope = ModelSpec(name, (), (), (), line=entry.line), Namespace(frozenset())
    with problems.gathered():
        fields = entry.fields(MODEL_KEYS, ["equations"], f"the model {quoted(name)}", problems)
        if "equations" in fields:
            before = len(problems.errors)
            model, scope = _system(model, fields, problems)
            if len(problems.errors) == before:  # otherwise a name may just seem to be unknown
                model = _with_options(ScopedModel(model, scope), fields, problems)
    return ScopedModel(model, scope)


def read_parameter(entry: Entry, scope: Namespace, states: Sequence[str]) -> sp.Symbol:
    name = entry.name(scope.known)
    parameters = sorted(scope.known - set(states))
    if name not in parameters:
        advice = suggestion(name, parameters)
        raise entry.error(f"`{name}` is not a parameter of the model: {advice}")
    return sp.Symbol(name)


def _system(model: ModelSpec, fields: dict[str, Entry], problems: Problems) -> ScopedModel:
    equations = equation_entries(fields["equations"], problems)
    definitions = definition_entries(fields.get("definitions"), problems)
    for name in [name for name in definitions if name in equations]:
        reason = f"`{name}` has an equation, so it cannot have a definition too"
        problems.add(definitions.pop(name).error(reason))
    formulas, scope = read_system(equations, definitions, problems)
    defined = {name: formulas[name] for name in definitions if name in formulas}
    with problems.gathered():
        scope.define(defined)
    rates = []
    for name in filter(formulas.__contains__, equations):
        with problems.gathered():
            rates.append(scope.finite_value(formulas[name]))
    with problems.gathered():
        sides = [formulas[name] for name in equations if name in formulas]
        model = replace(model, time_varying=time_varying(sides, scope))
    states = tuple(map(sp.Symbol, equations))
    symbols = {leaf for leaf in leaves(*rates) if leaf.is_Symbol}
    model = replace(
        model,
        states=states,
        rates=tuple(rates),
        parameters=tuple(sorted(symbols - set(states), key=lambda symbol: symbol.name)),
        equations=tuple(formulas[name].formula for name in equations if name in formulas),
        definitions={sp.Symbol(n): scope.values[n] for n in defined if n in scope.values},
        printed_definitions={sp.Symbol(name): each.formula for name, each in defined.items()},
        unknown_functions=tuple(sorted(scope.calculus.functions - set(definitions))),
    )
    with problems.gathered():
        if len(rates) == len(equations) and len(model.definitions) == len(defined):
            model = with_memory(model, scope, equations, formulas)
    return ScopedModel(model, scope)


def _with_options(scoped: ScopedModel, fields: dict[str, Entry], problems: Problems) -> ModelSpec:
    model, scope, states = scoped.model, scoped.scope, scoped.states

    def by_state(entry: Entry) -> dict[sp.Symbol, sp.Expr]:
        point = read_point(entry, states, scope, strict=True)
        return {sp.Symbol(name): scope.finite_value(placed) for name, placed in point.items()}

    model = replace(model, assumptions=read_assumptions(fields, scope, states, problems))
    model = with_bounds(model)
    with problems.gathered():
        if "infected" in fields:
            infected = read_state_names(fields["infected"], states)
            model = replace(model, infected=tuple(map(sp.Symbol, infected)))
    with problems.gathered():
        if "vaccination" in fields:
            model = replace(model, vaccination=read_parameter(fields["vaccination"], scope, states))
    with problems.gathered():
        if "dfe" in fields:
            model = replace(model, dfe=by_state(fields["dfe"]))
    with problems.gathered():
        if "new_infections" in fields:
            model = replace(model, new_infections=by_state(fields["new_infections"]))
    with problems.gathered():
        model = with_control_problem(model, scope, fields)
    # A name that only `dfe` brings in, such as a total N, is the model's too.
    scope.known |= {leaf.name for leaf in leaves(*model.dfe.values()) if leaf.is_Symbol}
    return model
