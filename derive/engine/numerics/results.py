"""What the numerical route gives: comparisons for a table, and data for plots."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import sympy as sp
from numpy.typing import NDArray

Array = NDArray[np.float64]
Values = Mapping[sp.Symbol, sp.Rational]


@dataclass(frozen=True)
class Check:
    """One comparison on which the two routes agree."""

    topic: str  # as in `analysis.results.TOPICS`, or "integration"
    subject: str  # plain words: "R0 as the spectral radius"
    derived: complex  # 0 where `numerical` is a residual, or the largest difference of many
    numerical: complex
    symbol: sp.Symbol | None = None  # the parameter that the subject is about


@dataclass(frozen=True, eq=False)
class Equilibrium:
    kind: str  # "dfe" or "endemic"
    name: str  # "the endemic point", "endemic point 2"
    coordinates: Array  # in the order of the states; NaN for one that only counts, as the dead
    feasible: bool  # no coordinate is negative
    eigenvalues: tuple[complex, ...]  # by falling real part; none if the rates are not smooth there
    stable: bool | None  # None where an eigenvalue within tolerance of the axis decides


class Outcome(StrEnum):
    REACHED = "reached"  # a derived equilibrium
    SETTLED = "settled"  # at rest elsewhere, as on a continuum of equilibria
    MOVING = "moving"  # slow or oscillating when the integration ended
    UNBOUNDED = "unbounded"
    FAILED = "failed"  # the rates are undefined on the way


@dataclass(frozen=True, eq=False)
class Orbit:
    times: Array
    states: Array
    curve: Callable[[Array], Array]  # the states at other times, a column for each
    broke: bool


@dataclass(frozen=True, eq=False)
class Trajectory:
    times: Array  # as far as there is something to see
    states: Array  # a row for each time, a column for each state
    end: float  # the integration itself may go on much longer
    final: Array
    outcome: Outcome
    reached: Equilibrium | None = None


@dataclass(frozen=True, eq=False)
class Case:
    """The confirmation at one set of values."""

    scenario: str | None  # None: the values were chosen here
    values: Values
    chosen: tuple[sp.Symbol, ...]  # those of `values` that no scenario gave
    initial: Array
    initial_chosen: bool
    r0: float | None
    equilibria: tuple[Equilibrium, ...]  # the real ones, feasible or not
    trajectory: Trajectory
    sensitivity: Mapping[sp.Symbol, float]
    checks: tuple[Check, ...]
    notes: tuple[str, ...]  # sentences: what could not be compared, and why


@dataclass(frozen=True, eq=False)
class Branch:
    """A curve of equilibria, in order along it."""

    parameter: Array
    r0: Array
    infected: Array  # the sum of the infected states
    stable: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Diagram:
    parameter: sp.Symbol
    values: Values  # of the other parameters
    disease_free: Branch
    endemic: Branch
    backward: bool


@dataclass(frozen=True, eq=False)
class Surface:
    """R0 over two parameters."""

    x: sp.Symbol
    y: sp.Symbol
    xs: Array
    ys: Array
    r0: Array  # a row for each of `ys`; NaN where the values are not admissible


@dataclass(frozen=True, eq=False)
class Run:
    """The solution at one value of the vaccination parameter. The runs of a sweep share `times`."""

    value: sp.Rational
    r0: float | None
    times: Array
    states: Array
