"""Solving for the equilibria: the disease-free ones, and the endemic ones."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

import sympy as sp

from derive.algebra.elimination import NotSolvedError, Solution
from derive.algebra.equality import cleaned, is_singular, is_zero
from derive.algebra.equations import solve
from derive.algebra.roots import real_roots, trimmed
from derive.engine.dynamics import Dynamics
from derive.engine.feedback import solved_by_feedback
from derive.engine.infection import siphon
from derive.engine.point import Point
from derive.engine.results import Coordinates
from derive.engine.terms import vanishes
from derive.kernel.domain import Condition
from derive.kernel.expressions import (
    Substitution,
    coefficients_in,
    depends,
    fresh,
    is_defined,
    size,
    symbols_in,
)
from derive.kernel.matrices import dot, reachable
from derive.kernel.signs import NONNEGATIVE, POSITIVE, evident_signs

_LONGEST_TIDIED_ROOT = 45
_MOST_KINKS = 2
_MOST_ELIMINATED = 6  # states


def disease_free_points(dynamics: Dynamics, chosen: Coordinates) -> list[Point]:
    """Those that agree with the chosen coordinates. Raises NotSolvedError."""
    clear = Substitution(dict.fromkeys(dynamics.infected, sp.S.Zero))
    equations = [
        *dynamics.model.rates,
        *dynamics.constraints,
        *(state - value for state, value in chosen.items()),
    ]
    equations = [clear(equation) for equation in equations]
    if not all(map(is_defined, equations)):
        raise NotSolvedError("the equations are undefined where there is no infection")
    # min(0, c) vanishes only by the sign of c, which the solver does not know.
    kinks = (kink for each in equations for kink in each.atoms(sp.Min, sp.Max))
    flat = {kink: sp.S.Zero for kink in kinks if is_zero(kink, dynamics.domain)}
    equations = [each.xreplace(flat) for each in equations] if flat else equations
    # The susceptibles come last, so that they are the ones left free on a continuum.
    unknowns = list(reversed(dynamics.uninfected))
    unknowns.sort(key=exposed(dynamics).__contains__)
    zero = dict.fromkeys(dynamics.infected, sp.S.Zero)
    return [
        point
        for solution in solve(equations, unknowns)
        for point in _points(dynamics, replace(solution, values={**zero, **solution.values}), "0")
    ]


def exposed(dynamics: Dynamics) -> frozenset[sp.Symbol]:
    """The uninfected states that can catch the infection."""
    gains = (t for state in dynamics.infected for t in dynamics.terms[state] if t.gain)
    return frozenset().union(*(term.factors for term in gains)) - set(dynamics.infected)


def endemic_points(dynamics: Dynamics, disease_free: Point | None) -> list[Point]:
    """Every branch, feasible or not. Raises NotSolvedError."""
    unknowns, empty = endemic_unknowns(dynamics), emptied(dynamics)
    equations = [*empty, *endemic_equations(dynamics, disease_free)]
    points = _infected_points(dynamics, _solutions(dynamics, equations, disease_free), unknowns)
    if not points and dynamics.counters:
        settled = solve([*empty, *_settling(dynamics)], unknowns)
        points = _infected_points(dynamics, settled, unknowns)
    return [point for point in points if set(dynamics.model.present) <= set(point.infected)]


def endemic_divisors(dynamics: Dynamics, disease_free: Point | None) -> list[sp.Expr]:
    """Where none is zero, the general branches miss no endemic point. Raises NotSolvedError."""
    found: list[sp.Expr] = []
    unknowns, empty = endemic_unknowns(dynamics), emptied(dynamics)
    solve([*empty, *endemic_equations(dynamics, disease_free)], unknowns, found)
    if dynamics.counters:
        solve([*empty, *_settling(dynamics)], unknowns, found)
    return [each for each in dict.fromkeys(found) if not each.is_Number]


def _settling(dynamics: Dynamics) -> list[sp.Expr]:
    return [rate for x, rate in dynamics.rates.items() if x not in dynamics.counters]


def emptied(dynamics: Dynamics) -> tuple[sp.Symbol, ...]:
    """Where only some strains are present: the others' states, and those that only they fill."""
    present, terms = set(dynamics.model.present), dynamics.terms
    empty = siphon(terms, set(dynamics.infected) - present) if present else set()

    def runs_dry(state: sp.Symbol) -> bool:
        gains = [term for term in terms[state] if term.gain]
        is_left = any(not t.gain and t.shape == state for t in terms[state])
        return is_left and bool(gains) and all(vanishes(term.shape, empty) for term in gains)

    while empty and (more := set(filter(runs_dry, set(terms) - empty - present))):
        empty |= more
        empty |= siphon(terms, {*empty, *dynamics.infected} - present)
    return tuple(state for state in dynamics.states if state in empty)


def _solutions(
    dynamics: Dynamics, equations: list[sp.Expr], disease_free: Point | None
) -> list[Solution]:
    """Elimination is slow on a large model with standard incidence, and may give up."""
    is_large = len(dynamics.states) > _MOST_ELIMINATED and dynamics.ode.divisors(
        dynamics.model.rates
    )
    if is_large and (found := solved_by_feedback(dynamics, disease_free)):
        return [found]
    try:
        return solve(equations, endemic_unknowns(dynamics))
    except NotSolvedError:
        if is_large or (found := solved_by_feedback(dynamics, disease_free)) is None:
            raise
        return [found]


def points_on_pieces(dynamics: Dynamics) -> Iterator[Point]:
    """Where rates hold max or min: isolated equilibria, each feasible only on its own piece."""
    extremes = sp.ordered(sp.Tuple(*dynamics.model.rates).atoms(sp.Max, sp.Min))
    kinks = [kink for kink in extremes if depends(kink, dynamics.states)]
    for choice in product(*(kink.args for kink in kinks)) if 0 < len(kinks) <= _MOST_KINKS else ():
        chosen = dict(zip(kinks, choice, strict=True))
        there = (Condition(-((kink - arg) ** 2), False) for kink, arg in chosen.items())
        rates = [rate.xreplace(chosen) for rate in dynamics.model.rates]
        bounds = (*dynamics.bounds, *there)
        with suppress(NotSolvedError):
            for solution in solve([*rates, *dynamics.constraints], endemic_unknowns(dynamics)):
                found = _points(dynamics, solution, "star")
                yield from (replace(point, bounds=bounds) for point in found if not point.free)


def endemic_equations(dynamics: Dynamics, disease_free: Point | None) -> list[sp.Expr]:
    """The rates and, given a disease-free point, that each conserved total is as it is there."""
    dynamics.require_no_hidden_total()
    equations = [*dynamics.model.rates, *dynamics.constraints]
    if disease_free is None:
        return equations
    change = [x - disease_free.coordinates[x] for x in dynamics.states]
    return [*equations, *(dot(law, change) for law in dynamics.conserved)]


def endemic_unknowns(dynamics: Dynamics) -> list[sp.Symbol]:
    main = main_state(dynamics)
    return sorted([*dynamics.uninfected[::-1], *dynamics.infected[::-1]], key=lambda x: x == main)


def main_state(dynamics: Dynamics) -> sp.Symbol:
    """The infected state in terms of which an author would write the others."""
    carriers = frozenset().union(
        *(t.factors for x in dynamics.infected for t in dynamics.terms[x] if not t.linear)
    )
    infected = dynamics.model.present or dynamics.infected
    return min(infected, key=lambda x: (x not in carriers, x.name[0] not in "Ii"))


def _infected_points(
    dynamics: Dynamics, solutions: list[Solution], unknowns: list[sp.Symbol]
) -> list[Point]:
    points = []
    for solution in solutions:
        for point in _points(dynamics, solution, "star"):
            present = [x for x in dynamics.infected if point.coordinates[x] is not sp.S.Zero]
            if present:
                present.sort(key=lambda state: state != unknowns[-1])
                implied = _implied(dynamics, present[0])
                points.append(replace(point, infected=tuple(present), implied=implied))
    return points


def _implied(dynamics: Dynamics, kept: sp.Symbol) -> frozenset[sp.Symbol]:
    """The states whose own equations make them a non-negative inflow over a positive rate."""
    feeds: dict[sp.Symbol, set[sp.Symbol]] = {state: set() for state in dynamics.states}
    for state in reversed(dynamics.states):
        line = coefficients_in(dynamics.rates[state], state) if state != kept else None
        if line is None or len(line) != 2 or line[1] == 0:
            continue
        inputs = set(symbols_in(line) & set(feeds))
        signs = [
            evident_signs(side, dynamics.domain.with_zero(dynamics.states))
            for side in (-line[0], line[1])
        ]
        if (
            signs[0] == POSITIVE
            and signs[1] <= NONNEGATIVE
            and state not in reachable(feeds, inputs)
        ):
            feeds[state] = inputs
    return frozenset(state for state in feeds if feeds[state])


def _points(dynamics: Dynamics, solution: Solution, suffix: str) -> list[Point]:
    taken = [*dynamics.states, *dynamics.parameters, *dynamics.model.definitions]
    loose = [x for x in dynamics.states if x not in solution.values and x != solution.pivot]
    free = {x: coordinate_symbol(x, suffix, taken) for x in loose}
    rename = Substitution(free)
    roots: Sequence[sp.Expr | None] = [None]
    if solution.pivot is not None:
        roots = real_roots(trimmed([rename(c) for c in solution.polynomial]))
    points = []
    for root in roots:
        put = Substitution({**free, solution.pivot: root} if root is not None else free)
        # Multiplying a long root out would only hide it.
        coordinates = {x: put(solution.values.get(x, x)) for x in dynamics.states}
        if root is None or size(root) < _LONGEST_TIDIED_ROOT:
            coordinates = {x: cleaned(v, dynamics.domain) for x, v in coordinates.items()}
        point = Point(coordinates, free=free, solution=solution, bounds=dynamics.bounds)
        if not any(map(is_singular, map(point.put, dynamics.model.rates))):
            points.append(point)
    return points


def coordinate_symbol(state: sp.Symbol, suffix: str, taken: Iterable[sp.Symbol]) -> sp.Symbol:
    ambiguous = suffix == "0" and (state.name == "R" or "_" in state.name)
    return fresh(f"{state.name}_{'sup_0' if ambiguous else suffix}", taken)


def is_conserved(total: sp.Expr, dynamics: Dynamics) -> bool:
    states = sp.Add.make_args(total)
    return all(x in dynamics.rates for x in states) and is_zero(
        sp.Add(*(dynamics.rates[x] for x in states))
    )
