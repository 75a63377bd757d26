"""A model as a file gives it. Symbols are `sympy.Symbol(name)`, with no assumptions."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import sympy as sp

from derive.formulas.tree import Formula
from derive.kernel.expressions import depends, symbols_in
from derive.models.caputo import Caputo
from derive.models.delay import Delay
from derive.models.ode import Ode

R0_NAME = "R_0"

# Classes of model, for a kind of claim to name those that it covers.
EVERY_CLASS = (Ode, Caputo, Delay)
WITHOUT_DELAY = (Ode, Caputo)

# What authors add to a name for a special value of it: at an equilibrium, critical or optimal.
VALUE_MARKS = ("_star", "_star_star", "_hat", "_bar", "_tilde")

_AT_POINT = re.compile(f"(.+?)(?:{'|'.join(VALUE_MARKS)}|_sup_e|_sup_infty)")
_WITHOUT_INFECTION = re.compile(r"(.+?)(?:_sup_0|_0|0|_init)")

Relation = tuple[sp.Expr, str, sp.Expr]


@dataclass(frozen=True)
class Assumptions:
    """What `assume` and `region` say. A parameter that they do not mention is positive."""

    real: frozenset[sp.Symbol] = frozenset()  # from "x real"
    # Each is (left, relation, right), with definitions expanded: (v, ">=", 0), (p, "<", 1).
    relations: tuple[Relation, ...] = ()


@dataclass(frozen=True)
class ModelSpec:
    name: str
    states: tuple[sp.Symbol, ...]
    rates: tuple[sp.Expr, ...]  # definitions expanded, products not multiplied out
    parameters: tuple[sp.Symbol, ...]  # of the rates, sorted by name
    equations: tuple[Formula, ...] = ()  # the right-hand sides as printed
    definitions: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)  # fully expanded
    printed_definitions: Mapping[sp.Symbol, Formula] = field(default_factory=dict)
    assumptions: Assumptions = Assumptions()
    infected: tuple[sp.Symbol, ...] | None = None  # None: to be inferred
    vaccination: sp.Symbol | None = None
    dfe: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    new_infections: Mapping[sp.Symbol, sp.Expr] | None = None
    controls: tuple[sp.Symbol, ...] = ()
    cost: sp.Expr | None = None  # the integrand, with definitions expanded
    costates: tuple[sp.Symbol, ...] = ()  # in the order of the states
    present: tuple[sp.Symbol, ...] = ()  # if any, an endemic point has just these states' strains
    line: int | None = None
    # Names that stand as f(I) with no definition. The rates hold a placeholder for each use.
    unknown_functions: tuple[str, ...] = ()
    # What changes with time, as beta(t), t itself or noise does. The rates hold it constant.
    time_varying: tuple[str, ...] = ()
    # With either of these, `rates` are those at rest: they give the equilibria, and no more.
    order: sp.Expr | None = None  # of a Caputo derivative
    delayed: Delay | None = None  # the equations with their delays

    @cached_property
    def of_class(self) -> Ode | Caputo | Delay:
        """The equations, in their own class."""
        ode = Ode(self.states, self.rates)
        return self.delayed or (ode if self.order is None else Caputo(ode, self.order))

    @property
    def memory(self) -> tuple[sp.Expr, ...]:
        """The order, or the delays: constants that the rates at rest need not hold."""
        return self.delayed.delays if self.delayed else () if self.order is None else (self.order,)

    @property
    def own_rates(self) -> tuple[sp.Expr, ...]:
        """With their delays, if they have any."""
        return self.delayed.rates if self.delayed else self.rates

    def coordinate(self, name: str) -> tuple[sp.Symbol, bool] | None:
        """For a name such as S_star or S_0: the state, and whether it is the disease-free value."""
        symbol = sp.Symbol(name)
        if name == R0_NAME or self._has(symbol):
            return None
        for pattern, disease_free in ((_AT_POINT, False), (_WITHOUT_INFECTION, True)):
            if match := pattern.fullmatch(name):
                stem = sp.Symbol(match[1])
                if depends(self.definitions.get(stem, stem), self.states):
                    return stem, disease_free
        return None

    def needs_results(self, relation: Relation) -> bool:
        """Whether it names R0 or a coordinate, which must be derived before it can be assumed."""
        names = (each.name for each in symbols_in(relation[::2]) if not self._has(each))
        return any(n == R0_NAME or (self.coordinate(n) and not n.endswith("_init")) for n in names)

    def _has(self, symbol: sp.Symbol) -> bool:
        return symbol in self.parameters or symbol in self.definitions or symbol in self.states


@dataclass(frozen=True)
class Scenario:
    name: str
    values: Mapping[sp.Symbol, sp.Rational]
    initial: Mapping[sp.Symbol, sp.Rational] = field(default_factory=dict)
