"""Epidemics that break one hypothesis of the final-size theorem, and its relation too."""

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp

from derive.theorems.final_size import FinalSize
from tests.theorems.counterexamples import S, Y, breaks, m, ode
from tests.theorems.falsity import FAR


def misses_its_size(theorem):
    """From S = I = 1, the infection does not die out, or log(S(0)/S(inf)) is not B U."""
    model = theorem.model
    rates = sp.lambdify([model.states], model.rates, "math")

    def escapes(_, x):
        return FAR - np.abs(x).max()

    escapes.terminal = True
    left, infected = solve_ivp(
        lambda _, x: rates(x), (0, 60), [1.0, 1.0], events=escapes, rtol=1e-9
    ).y[:, -1]
    B, P, V = (float(rows[0][0]) for rows in (theorem.B, theorem.P, theorem.V))
    return abs(infected) > 0.1 or abs(np.log(1 / left) - B * (1 + P * (1 - left)) / V) > 0.1


def final_size(hypothesis, fault, rates, B=1, P=1, V=1):
    theorem = FinalSize(ode(rates), (S,), (Y,), m([B]), m([P]), m([V]))
    breaks(hypothesis, fault, theorem, misses_its_size)


final_size("depletion", "births", {S: 2 - S * Y, Y: S * Y - Y})
final_size("progression", "slower recovery", {S: -S * Y, Y: S * Y - Y / 2})
final_size("signs", "contact breeds susceptibles", {S: S * Y, Y: S * Y - Y}, B=-1, P=-1)
final_size("losses", "nobody recovers", {S: -S * Y, Y: S * Y}, V=0)
