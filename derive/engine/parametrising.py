"""Endemic points without solving for them.

The coordinates are taken as positive symbols, and each equation is solved for a parameter
instead. Every positive equilibrium arises so, and all that is left is rational.
"""

from __future__ import annotations

from collections.abc import Collection

import sympy as sp

from derive.algebra.equality import is_zero
from derive.algebra.tidying import tidy
from derive.engine.assumptions import keeping_sign
from derive.engine.dynamics import Dynamics
from derive.engine.equilibria import coordinate_symbol, emptied, endemic_equations, main_state
from derive.engine.narration import LONGEST_SHOWN
from derive.engine.point import Point
from derive.engine.results import Coordinates
from derive.formulas.prose import Equation, Step, say
from derive.kernel.domain import Domain
from derive.kernel.expressions import (
    Substitution,
    by_name,
    coefficients_in,
    size,
    symbols_in,
    symbols_of,
)
from derive.kernel.signs import NEGATIVE, NONNEGATIVE, POSITIVE, evident_signs


def parametrised(
    dynamics: Dynamics,
    disease_free: Point | None,
    zero: Collection[sp.Symbol] = (),
    kept: Collection[sp.Symbol] = (),
) -> Point | None:
    """The states in `zero` are zero, and all others positive. Those `kept` are solved for last."""
    zero = {*zero, *emptied(dynamics)}
    taken = [*dynamics.states, *dynamics.parameters, *dynamics.model.definitions]
    coordinates = {
        x: sp.S.Zero if x in zero else coordinate_symbol(x, "star", taken) for x in dynamics.states
    }
    at_point = Substitution(coordinates)
    equations = map(at_point, reversed(endemic_equations(dynamics, disease_free)))
    eliminated: dict[sp.Symbol, sp.Expr] = {}
    for equation in equations:
        equation = Substitution(eliminated)(equation)
        if is_zero(equation):
            continue
        best = _best_unknown(equation, dynamics, coordinates, [coordinates[x] for x in kept])
        if best is None:
            return None
        put = Substitution(dict([best]))
        eliminated = {name: tidy(put(value)) for name, value in eliminated.items()} | dict([best])
    infected = tuple(x for x in dynamics.infected if x not in zero)
    return Point(coordinates, infected, eliminated=eliminated, bounds=dynamics.bounds)


def _best_unknown(
    equation: sp.Expr, dynamics: Dynamics, coordinates: Coordinates, spared: list[sp.Expr]
) -> tuple[sp.Symbol, sp.Expr] | None:
    """One whose value is plainly positive, so that no condition is left over."""
    domain, kept = dynamics.domain, coordinates[main_state(dynamics)]
    bounded = frozenset().union(*(symbols_of(c.expr) for c in domain.conditions))
    options = []
    for symbol in by_name(symbols_of(equation) - symbols_in(dynamics.model.memory))[:60]:
        coefficients = coefficients_in(equation, symbol)
        if coefficients is None or len(coefficients) != 2:
            continue
        slope = tidy(coefficients[0])
        if evident_signs(slope, domain) in (POSITIVE, NEGATIVE):
            value = tidy(-coefficients[1] / slope)
            signs = evident_signs(value, domain)
            vanishing = symbol in coordinates.values() and signs == NONNEGATIVE
            # A parameter that may be zero stays, or the points at which it is would be lost.
            doubtful = 2 * (symbol in domain.nonnegative) + (signs != POSITIVE and not vanishing)
            rank = doubtful, symbol == kept, symbol in bounded, symbol in spared, size(value)
            options.append((rank, symbol, value))
    if not options:
        return None
    _, symbol, value = min(options, key=lambda option: option[0])
    return None if value is sp.S.Zero else (symbol, value)


def domain_at(point: Point, domain: Domain) -> Domain:
    """The domain in the symbols that the point leaves."""
    if not point.eliminated:
        return domain
    domain = domain.substituted(Substitution(point.eliminated))
    for symbol, value in point.eliminated.items():
        if symbol not in point.coordinates.values() or evident_signs(value, domain) != NONNEGATIVE:
            domain = keeping_sign(symbol, value, domain)
    return domain


def parametrisation(point: Point) -> list[Step]:
    shown = [Equation(name, v) for name, v in point.eliminated.items() if size(v) <= LONGEST_SHOWN]
    words = "At an endemic point the coordinates are positive, and the equations give"
    return [say(words, show=shown)] * bool(point.eliminated)
