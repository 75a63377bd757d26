"""A model and its derived results, compiled once to be evaluated at many values."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np
import sympy as sp

from derive.engine.numerics import differences
from derive.engine.numerics.admissible import Admissible
from derive.engine.numerics.balls import BALLS, Ball, Balls, evaluate, to_array, to_float
from derive.engine.numerics.program import Program
from derive.engine.numerics.results import Array
from derive.engine.numerics.system import VectorField
from derive.engine.numerics.threshold import NumericalThreshold, next_generation
from derive.engine.results import Coordinates, Derivation
from derive.models.delay import lags_in


class Problem:
    def __init__(self, derivation: Derivation) -> None:
        model = derivation.model
        self.derivation = derivation
        self.states = model.states
        self.infected = [model.states.index(state) for state in derivation.infected]
        self.rates = Program(model.rates)
        # No equation depends on a counter, such as the dead, so it may go on rising at rest.
        used = set().union(*(rate.free_symbols for rate in model.rates), derivation.infected)
        used |= {each.state for each in lags_in(model.own_rates)}
        self.counters = np.array([state not in used for state in model.states]) & bool(
            self.infected
        )
        self.infections = Program(
            derivation.new_infections.get(state, sp.S.Zero) for state in derivation.infected
        )
        self.disease_free = [self._point(point) for point in derivation.disease_free]
        self.has_r0 = derivation.r0 is not None and bool(self.disease_free and self.infected)
        self.r0 = Program([sp.nan if derivation.r0 is None else derivation.r0])
        named = (x.free_symbols for point in derivation.disease_free for x in point.values())
        symbols = {*model.parameters, *derivation.free}.union(*named) - set(model.states)
        self.admissible = Admissible(model, symbols, derivation.free)

    @cached_property
    def endemic(self) -> list[Program]:
        return [self._point(point) for point in self.derivation.endemic]

    def _point(self, coordinates: Coordinates) -> Program:
        pairs = zip(self.states, self.counters, strict=True)
        return Program(sp.S.Zero if idle else coordinates.get(x, sp.nan) for x, idle in pairs)

    def derived_r0(self, values: Balls) -> float:
        return to_float(evaluate(self.r0, values)[0])

    def order(self, values: Balls) -> float:
        order = self.derivation.model.order
        return 1.0 if order is None else to_float(evaluate(Program([order]), values)[0])

    def first_disease_free(self, values: Balls) -> Array:
        """The point to which R0 belongs; NaN if there is none."""
        if not self.disease_free:
            return np.full(len(self.states), math.nan)
        return to_array(evaluate(self.disease_free[0], values))

    def system(self, values: Balls, extra: Iterable[sp.Symbol] = ()) -> VectorField:
        return VectorField(self.rates, (*self.states, *extra), doubles(values))

    def jacobian(self, program: Program, values: Balls, point: list[Ball]) -> Array | None:
        return differences.jacobian(program.bind(BALLS, values, self.states), point)

    def next_generation(self, values: Balls) -> NumericalThreshold | None:
        """At the first disease-free point, if that is feasible and the rates are smooth there."""
        point = evaluate(self.disease_free[0], values)
        if not (to_array(point) >= 0).all():
            return None
        infections = self.jacobian(self.infections, values, point)
        growth = self.jacobian(self.rates, values, point)
        if infections is None or growth is None:
            return None
        return self._restricted(infections, growth)

    def quick_next_generation(
        self, values: Mapping[sp.Symbol, float], point: Array
    ) -> NumericalThreshold | None:
        """The same in double precision, which takes the smoothness on trust."""
        infections = VectorField(self.infections, self.states, values).jacobian(point)
        return self._restricted(
            infections, VectorField(self.rates, self.states, values).jacobian(point)
        )

    def _restricted(self, infections: Array, growth: Array) -> NumericalThreshold | None:
        block = np.ix_(self.infected, self.infected)
        return next_generation(infections[:, self.infected], growth[block])


def doubles(values: Balls) -> dict[sp.Symbol, float]:
    return {symbol: to_float(ball) for symbol, ball in values.items()}
