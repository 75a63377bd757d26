"""Solutions with a Caputo derivative, from the integral equation that they satisfy."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy.interpolate import PchipInterpolator

from derive.engine.numerics.results import Array, Orbit
from derive.engine.numerics.system import VectorField

_MOST_STEPS = 2500
_TOLERANCE = 2e-4  # on the relative gap between the prediction and its correction
_NEWTON_STEPS = 8


def solve_fractional(
    system: VectorField, order: float, initial: Array, end: float, stop: Callable[[Array], bool]
) -> Orbit:
    """The product trapezoidal rule of Diethelm, Ford and Freed (2002), with steps that adapt.

    Its corrector is solved by Newton's method, since the approach to rest is algebraic: the steps
    must grow far beyond the fastest time scale.
    """
    times, states = np.zeros(_MOST_STEPS + 1), np.tile(initial, (_MOST_STEPS + 1, 1))
    rates = np.tile(system.rates(initial), (_MOST_STEPS + 1, 1))
    speed = float(np.abs(np.nan_to_num(system.jacobian(initial))).max()) or 1.0
    step, count, broke = min((1e-6 / speed) ** (1 / max(order, 0.1)), 1e-6 * end), 0, False
    for _ in range(2 * _MOST_STEPS if 0 < order < 1 else 0):
        if count == _MOST_STEPS or times[count] >= end or broke or stop(states[count]):
            break
        times[count + 1] = min(times[count] + step, end)
        weights = _weights(times[: count + 2], order)
        memory = initial + weights[:-1] @ rates[: count + 1]
        last, earlier = states[count], max(count - 1, 0)
        stretch = (times[count + 1] - times[count]) / (times[count] - times[earlier] or math.inf)
        guess = last + (last - states[earlier]) * stretch
        found = _corrected(system, memory, weights[-1], guess)
        scale = (
            np.abs(last) + 0.1 * np.abs(states[: count + 1]).max(axis=0) + 1e-6 * abs(last).max()
        )
        gap = float((np.abs(found - guess) / (scale + 1e-300)).max()) / _TOLERANCE
        if gap <= 2 or (not count and math.isfinite(gap)):
            count += 1
            states[count], rates[count] = found, system.rates(found)
        step *= min(max(0.9 / math.sqrt(gap + 1e-9), 0.2), 1.3) if math.isfinite(gap) else 0.2
        broke = times[count] + step <= times[count]
    times, states = times[: count + 1], states[: count + 1]
    if not count:
        return Orbit(times, states, lambda t: np.outer(initial, np.ones(len(t))), True)
    return Orbit(times, states, PchipInterpolator(times, states.T, axis=1), broke)


def _weights(times: Array, order: float) -> Array:
    """For the integral of a broken line against (t - s)^(order - 1)/Γ(order), t the last time."""
    ages = times[-1] - times[:-1]
    shares = np.minimum(np.diff(times) / ages, 1.0)
    with np.errstate(divide="ignore"):
        whole, higher = (-np.expm1(p * np.log1p(-shares)) / p for p in (order, order + 1))
    series = shares / 2 + (1 - order) * shares**2 / 3  # where the difference would cancel
    later = np.where(shares < 1e-5, series, (whole - higher) / shares)
    sizes = ages**order / math.gamma(order)
    weights = np.zeros(len(times))
    weights[:-1] += sizes * (whole - later)
    weights[1:] += sizes * later
    return weights


def _corrected(system: VectorField, memory: Array, weight: float, point: Array) -> Array:
    """The root of x = memory + weight*f(x); NaN if it is not found."""
    for _ in range(_NEWTON_STEPS):
        residual = point - memory - weight * system.rates(point)
        slope = np.eye(len(point)) - weight * system.jacobian(point)
        if not (np.isfinite(residual).all() and np.isfinite(slope).all() and np.linalg.det(slope)):
            break
        move = np.linalg.solve(slope, residual)
        point = point - move
        if (np.abs(move) <= 1e-7 * np.abs(point) + 1e-15 * np.abs(point).max()).all():
            return point
    return np.full(len(point), math.nan)
