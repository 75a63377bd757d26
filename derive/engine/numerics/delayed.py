"""Equations with constant delays in numbers: their past, their slopes and their rightmost roots."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import DenseOutput

from derive.engine.numerics import differences
from derive.engine.numerics.balls import BALLS, Ball, Balls, evaluate, to_array, to_float
from derive.engine.numerics.program import Program
from derive.engine.numerics.results import Array
from derive.engine.numerics.system import VectorField
from derive.models.delay import Delay, lags_in

Slopes = Sequence[tuple[float, Array]]  # each lag, and the Jacobian in the states of that time

_LARGEST_COLLOCATED = 700
_FEWEST_NODES = 16


class DelayedField:
    def __init__(self, model: Delay, values: Balls) -> None:
        states, pasts = model.at_rest.states, lags_in(model.rates)
        self.lags = to_array(evaluate(Program(each.lag for each in pasts), values))
        self._columns = [states.index(each.state) for each in pasts]
        program, inputs = Program(model.rates), (*states, *pasts)
        self._exact = program.bind(BALLS, values, inputs)
        self._field = VectorField(program, inputs, {k: to_float(v) for k, v in values.items()})

    def rates(self, time: float, point: Array, recall: Callable[[float], Array]) -> Array:
        earlier = {lag: recall(time - lag) if lag else point for lag in set(self.lags)}
        past = [earlier[lag][column] for lag, column in zip(self.lags, self._columns, strict=True)]
        return self._field.rates(np.append(point, past))

    def slopes(self, point: list[Ball]) -> Slopes | None:
        """At rest at that point."""
        wide = differences.jacobian(self._exact, [*point, *(point[k] for k in self._columns)])
        if wide is None:
            return None
        found = [(0.0, wide[:, : len(point)])]
        for position, (lag, column) in enumerate(zip(self.lags, self._columns, strict=True)):
            found.append(
                (lag, np.outer(wide[:, len(point) + position], np.eye(len(point))[column]))
            )
        return found


class History:
    """A solution so far, which was constant before time 0."""

    def __init__(self, initial: Array) -> None:
        self.initial = initial
        self.times = [0.0]
        self.pieces: list[DenseOutput] = []

    def __call__(self, time: float) -> Array:
        if time <= 0 or not self.pieces:
            return self.initial
        return np.asarray(
            self.pieces[min(bisect_left(self.times, time), len(self.pieces)) - 1](time)
        )


def with_exponentials(slopes: Slopes, x: float) -> Array:
    return np.asarray(sum(slope * np.exp(-x * lag) for lag, slope in slopes))


def rightmost_roots(slopes: Slopes) -> NDArray[np.complex128] | None:
    """By collocation at Chebyshev points (Breda, Maset and Vermiglio, 2005), the largest first.

    None if the delay is too long, beside the rates, for the points to resolve.
    """
    size, longest = len(slopes[0][1]), max(lag for lag, _ in slopes)
    # A root with a real part of zero or more is no larger than this.
    reach = np.abs(np.linalg.eigvals(np.sum([np.abs(m) for _, m in slopes], axis=0))).max()
    count = _FEWEST_NODES + int(reach * longest)
    if size * count > _LARGEST_COLLOCATED or longest <= 0 or min(lag for lag, _ in slopes) < 0:
        return None
    nodes = longest * (np.cos(np.pi * np.arange(count + 1) / count) - 1) / 2
    weights = (-1.0) ** np.arange(count + 1) * np.r_[0.5, np.ones(count - 1), 0.5]
    rates = np.outer(1 / weights, weights) / (nodes[:, None] - nodes + np.eye(count + 1))
    generator = np.kron(rates - np.diag(rates.sum(axis=1)), np.eye(size))
    generator[:size] = 0
    for lag, slope in slopes:
        hit = np.isclose(nodes, -lag, rtol=1e-13, atol=0)
        shares = hit * 1.0 if hit.any() else weights / (-lag - nodes)
        generator[:size] += np.kron(shares / shares.sum(), slope)
    values = np.linalg.eigvals(generator).astype(np.complex128)
    values = values[np.abs(values) * longest <= count]  # the others belong to the method
    return values[np.lexsort((-values.imag, -values.real))]
