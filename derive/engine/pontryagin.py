"""Pontryagin's necessary conditions: the Hamiltonian, the adjoint system and the controls."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property

import sympy as sp

from derive.algebra import linear
from derive.algebra.elimination import NotSolvedError
from derive.algebra.equality import cleaned, is_zero
from derive.algebra.tidying import tidy
from derive.engine.critical import roots_in
from derive.engine.system import AbsentError, System
from derive.engine.terms import terms_of
from derive.formulas.meaning import names, to_sympy
from derive.formulas.tree import Node
from derive.kernel.expressions import (
    Substitution,
    collected,
    depends,
    derivative,
    fresh,
    symbols_in,
    symbols_of,
)
from derive.kernel.matrices import dot, matrix, reachable
from derive.models.ode import TIME, Ode, States


@dataclass(frozen=True)
class ControlProblem:
    """With H = cost + costates . rates. To maximise instead is to give the cost the other sign."""

    model: Ode
    cost: sp.Expr
    controls: States
    costates: tuple[sp.Expr, ...]
    totals: Mapping[sp.Symbol, sp.Expr]  # the sums of states, such as N, by name
    written: tuple[sp.Expr, ...]  # the rates in those names
    discount: sp.Expr = sp.S.Zero  # where the costates are in current value
    constant: tuple[sp.Expr, ...] = ()  # the totals that are not differentiated

    @cached_property
    def hamiltonian(self) -> sp.Expr:
        return self.cost + dot(self.costates, self.model.rates)

    def adjoint(self, state: sp.Symbol) -> sp.Expr:
        """The time derivative of that state's costate."""
        own = self.costates[self.model.states.index(state)]
        return self.discount * own + self.slope(state, -1)

    def slope(self, variable: sp.Symbol, sign: int = 1) -> sp.Expr:
        """Of the Hamiltonian, as authors write it: (p - q) times the slope of each flow."""
        moving = (n for n, total in self.totals.items() if total not in self.constant)
        by = [variable, *(name for name in moving if variable in self.totals[name].args)]
        gathered: dict[sp.Expr, sp.Expr] = {}
        for flow, weight in self._flows.items():
            own = sp.Add(*(derivative(flow, each) for each in by))
            gathered[sign * weight] = gathered.get(sign * weight, sp.S.Zero) + own
        put = Substitution(self.totals)
        return sp.Add(*(sp.Mul(w, put(cleaned(own))) for w, own in gathered.items()))

    @cached_property
    def _flows(self) -> dict[sp.Expr, sp.Expr]:
        """Each with its weight in the Hamiltonian, and with the totals by their names."""
        named = {total: name for name, total in self.totals.items()}
        states, weights = self.model.states, {self.cost.xreplace(named): sp.S.One}
        for x, costate, written in zip(states, self.costates, self.written, strict=True):
            for term in terms_of(written, x, frozenset(states)):
                number, rate = term.coefficient.as_coeff_Mul()
                # A loss at the rate gamma + mu is two flows, of which one may enter another state.
                for piece in sp.Add.make_args(rate) if rate.as_coeff_Add()[0] == 0 else [rate]:
                    share, flow = (number * piece * term.shape).as_coeff_Mul()
                    weights[flow] = weights.get(flow, sp.S.Zero) + share * costate
        return weights

    def is_linear_in(self, control: sp.Symbol) -> bool:
        return is_zero(derivative(self.slope(control), control))

    def stationary(self, control: sp.Symbol) -> list[sp.Expr]:
        """Its values at which the Hamiltonian is stationary, in terms of the other controls."""
        slope = self.slope(control)
        terms = collected(slope, frozenset([control]))
        rest = terms.pop(sp.S.One, sp.S.Zero)
        for power, weight in terms.items() if len(terms) == 1 else ():
            base, exponent = sp.powsimp(power).as_base_exp()
            if base == control and not depends(exponent, [control]):
                return [tidy(-rest / weight) ** (1 / exponent)]
        with suppress(NotSolvedError):
            if roots := roots_in(slope, control):
                return roots
        raise NotSolvedError(f"the stationary value of {control.name} has no closed form")

    @cached_property
    def jointly_stationary(self) -> Mapping[sp.Symbol, sp.Expr]:
        """Where each control's value holds the others, and they can be solved for together."""
        slopes = [self.slope(u) for u in self.controls]
        rows = matrix((derivative(slope, u) for u in self.controls) for slope in slopes)
        coupled = any(e != 0 for i, row in enumerate(rows) for e in row[:i])
        if not coupled or depends(sp.Tuple(*(e for row in rows for e in row)), self.controls):
            return {}
        at_zero = Substitution(dict.fromkeys(self.controls, sp.S.Zero))
        try:
            values = linear.solve(rows, matrix([-at_zero(slope)] for slope in slopes))
        except linear.SingularError:
            return {}
        return {u: row[0] for u, row in zip(self.controls, values, strict=True)}

    def maximising(self) -> ControlProblem:
        return replace(self, cost=-self.cost)

    def in_current_value(self) -> ControlProblem | None:
        """If the cost is discounted at a constant rate."""
        if not depends(self.cost, [TIME]):
            return None
        factors = [f for f in sp.Mul.make_args(tidy(self.cost)) if isinstance(f, sp.exp)]
        rate = -derivative(sp.Add(*(f.args[0] for f in factors)), TIME)
        if rate == 0 or depends(rate, (TIME, *self.model.states, *self.controls)):
            return None
        return replace(self, cost=tidy(self.cost) / sp.Mul(*factors), discount=rate)

    @cached_property
    def sums(self) -> list[sp.Expr]:
        """The totals that the Hamiltonian holds."""
        used = symbols_in(self._flows)
        return list(dict.fromkeys(total for name, total in self.totals.items() if name in used))

    @cached_property
    def idle(self) -> States:
        """The states on which neither the cost nor, in the end, any state in it depends."""
        states = frozenset(self.model.states)
        uses = {x: symbols_of(rate) & states for x, rate in self.model.rate.items()}
        needed = reachable(uses, symbols_of(self.cost) & states)
        return tuple(x for x in self.model.states if x not in needed)

    def without(self, states: Iterable[sp.Symbol]) -> ControlProblem:
        """With the costates of those states at zero."""
        dropped = set(states)
        pairs = zip(self.model.states, self.costates, strict=True)
        return replace(self, costates=tuple(sp.S.Zero if x in dropped else p for x, p in pairs))


def control_problem(system: System, *, named: bool = True) -> ControlProblem:
    """Unless the costates must be `named` by the file, they get the usual names."""
    model = system.model
    given = {"controls": model.controls, "cost": model.cost is not None}
    given |= {"costates": model.costates} if named else {}
    if lacking := [key for key, value in given.items() if not value]:
        raise AbsentError(f"the model has no key {' or '.join(lacking)}")
    assert model.cost is not None
    cost = Substitution(system.values)(model.cost)
    taken = {*symbols_in([cost, *model.rates]), *model.states, *model.definitions}
    usual = tuple(fresh(f"lambda_{k}", taken) for k in range(1, len(model.states) + 1))
    costates = model.costates or usual
    return ControlProblem(system.dynamics.ode, cost, model.controls, costates, *_written(system))


def _written(system: System) -> tuple[dict[sp.Symbol, sp.Expr], tuple[sp.Expr, ...]]:
    """From the printed equations: in the rates, N - S has lost its N."""
    model, ode = system.model, system.dynamics.ode

    def is_total(value: sp.Expr) -> bool:
        return bool(value.is_Add) and set(value.args) <= set(model.states)

    @cache
    def meaning(tree: Node) -> sp.Expr:
        inner = (name for name in map(sp.Symbol, names(tree)) if name not in totals)
        defined = model.printed_definitions
        return to_sympy(tree, {n.name: meaning(defined[n].tree) for n in inner if n in defined})

    totals = {name: value for name, value in model.definitions.items() if is_total(value)}
    unnamed = {total: sp.Dummy("N") for total in ode.divisors(ode.rates) if is_total(total)}
    put = Substitution({name: v for name, v in system.values.items() if name not in totals})
    written = tuple(put(meaning(each.tree)).xreplace(unnamed) for each in model.equations)
    return totals | {name: total for total, name in unnamed.items()}, written
