"""What makes a model remember its past: a Caputo derivative, or delays."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import sympy as sp

from derive.formulas.expanding import reached
from derive.formulas.meaning import delays, names, to_sympy
from derive.formulas.tree import Delayed
from derive.models.delay import Delay, earlier, lags_in
from derive.models.model import ModelSpec
from derive.models.ode import Ode
from derive.paper.definitions import Namespace, Placed, in_order
from derive.paper.entries import Entry


class _InTime(dict[str, sp.Expr]):
    """The defined names, with each delayed state as a symbol of its own."""

    def __init__(self, states: tuple[sp.Symbol, ...]) -> None:
        self._states = states

    def delayed(self, node: Delayed) -> sp.Expr:
        value = self.get(node.stem, sp.Symbol(node.stem))
        return earlier(value, to_sympy(node.lag, self), self._states)


def with_memory(
    model: ModelSpec,
    scope: Namespace,
    equations: Mapping[str, Entry],
    formulas: Mapping[str, Placed],
) -> ModelSpec:
    order, delayed, first = _order(scope), _delayed(model, scope, formulas), [*equations.values()]
    if order is not None and not order.free_symbols.isdisjoint(model.states):
        raise first[0].error("the order of a derivative must be a constant")
    if order is not None and order.is_number and not 0 < order <= 1:
        raise first[0].error("the order of a Caputo derivative is above 0 and at most 1")
    if order is not None and delayed:
        raise first[0].error("a Caputo derivative together with a delay is not supported")
    model = replace(model, order=order, delayed=delayed)
    parameters = {*model.parameters, *sp.Tuple(*model.memory).free_symbols}
    return replace(model, parameters=tuple(sorted(parameters, key=lambda symbol: symbol.name)))


def with_bounds(model: ModelSpec) -> ModelSpec:
    """An order is at most 1, and a delay that is a difference is not negative."""
    orders = [model.order] if model.order is not None and model.order.free_symbols else []
    lags = model.delayed.delays if model.delayed else ()
    bounds = (
        *((order, "<=", sp.S.One) for order in orders),
        *((lag, ">=", sp.S.Zero) for lag in lags if any(n < 0 for n in lag.atoms(sp.Number))),
    )
    relations = (*model.assumptions.relations, *bounds)
    return replace(model, assumptions=replace(model.assumptions, relations=relations))


def _order(scope: Namespace) -> sp.Expr | None:
    if not (text := scope.calculus.order):
        return None
    order = scope.values.get(text, sp.Symbol(text)) if text[0].isalpha() else sp.Rational(text)
    return None if order == 1 else order


def _delayed(model: ModelSpec, scope: Namespace, formulas: Mapping[str, Placed]) -> Delay | None:
    found = [(placed, node) for placed in formulas.values() for node in delays(placed.formula.tree)]
    if not found:
        return None
    calculus, states = scope.calculus, {state.name for state in model.states}
    timed = {calculus.time, *(calculus.timed - calculus.varying)}
    for (entry, formula), node in found:
        reason = ""
        if not reached(names(node.lag), scope.bodies).isdisjoint({*states, *timed}):
            reason = "a delay that depends on the time or on a state is not supported"
        elif not reached({node.stem}, scope.bodies).isdisjoint(timed):
            reason = "a coefficient that varies with time cannot be delayed"
        elif (lag := to_sympy(node.lag, scope.values)).is_number and not lag.is_nonnegative:
            reason = "a delay must be a finite number, and not negative"
        if reason:
            raise entry.error_at(formula.source, node.span[0], reason)
    values = _InTime(model.states)
    for name in in_order({n: placed for n, placed in formulas.items() if n not in states}):
        values[name] = to_sympy(formulas[name].formula.tree, values)
    rates = tuple(to_sympy(formula.tree, values) for formula in model.equations)
    return Delay(Ode(model.states, model.rates), rates) if lags_in(rates) else None
