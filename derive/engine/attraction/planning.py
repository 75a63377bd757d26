"""Whole proofs: first where the limit sets can lie, and then that only the point is left."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from derive.engine.applications import bounding_sums
from derive.engine.attraction.functions import dulac, lasalle, lyapunov, quadratic, worst_case
from derive.engine.attraction.narrowing import (
    ceilings,
    divisors,
    floors,
    levels,
    narrowed,
    settling,
)
from derive.engine.attraction.setting import Setting
from derive.engine.attraction.weights import weighted
from derive.engine.equilibria import main_state
from derive.kernel.expressions import derivative
from derive.kernel.matrices import components
from derive.models.locus import Locus
from derive.theorems.convergence import Bounded, Convergence, Persistent, volterra
from derive.theorems.invariant_sets import Chain, end_of

Opening = tuple[Bounded | Persistent, Chain]


def convergence(setting: Setting) -> Iterator[Convergence]:
    """The start may have to be positive, or infected: the theorem's walls say so."""
    is_endemic = any(setting.centre[y] is not sp.S.Zero for y in setting.infected)
    ways = (_by_function, _by_persistence) if is_endemic else (_by_bounds, _by_function)
    later = (
        (floors, dulac, quadratic, ceilings)
        if is_endemic
        else (ceilings, worst_case, floors, dulac)
    )
    for trap, steps in (opening for way in ways for opening in way(setting)):
        rest = narrowed(setting, end_of(steps, trap.result), lyapunov, settling, levels, *later)
        if not end_of(steps + rest, trap.result).free:
            yield Convergence(setting.whole, setting.centre, trap.start, trap, steps + rest)


def _bare(setting: Setting) -> Bounded:
    return Bounded(setting.model, setting.walls, setting.fixed, setting.totals)


def _with_sums(bounded: Bounded, setting: Setting) -> Iterator[Bounded]:
    given = [x for x, *_ in bounded.terms]
    sums = bounding_sums(setting.dynamics, setting.model, setting.walls, setting.domain, given)
    return setting.proved([replace(bounded, sums=sums)])


def _by_bounds(setting: Setting) -> Iterator[Opening]:
    return ((bounded, ()) for bounded in _with_sums(_bare(setting), setting))


def _by_function(setting: Setting) -> Iterator[Opening]:
    """A sum of Volterra's functions that never rises keeps solutions from every edge."""
    start, centre = _bare(setting), setting.centre
    states = setting.engaged(start.closure)
    start = replace(start, terms=tuple((x, centre[x], sp.S.One) for x in states))
    basis = [volterra(x, centre[x]) for x in states]
    found = basis and weighted(basis, setting.model, setting.frame(start.result), setting.infected)
    if found:
        terms = tuple((x, centre[x], weight) for x, weight in zip(states, found[0], strict=True))
        for each in _with_sums(replace(start, terms=terms, slack=found[1]), setting):
            step = lasalle(setting, each.result, each.function, each.slack)
            yield from ((each, (proved,)) for proved in setting.proved([step]))


def _by_persistence(setting: Setting) -> Iterator[Opening]:
    for bounded in _with_sums(_bare(setting), setting) if setting.clear else ():
        steps = narrowed(setting, bounded.result, divisors, floors)
        for trap in setting.proved(_persistent(setting, bounded, steps)):
            yield trap, narrowed(setting, trap.result, floors)


def _persistent(setting: Setting, bounded: Bounded, steps: Chain) -> Iterator[Persistent]:
    without = replace(setting, centre=setting.clear)
    frame = without.frame(limit := end_of(steps, bounded.result))

    def feeds(y: sp.Symbol, z: sp.Symbol) -> bool:
        slope = derivative(setting.model.rate[z], y)
        return y != z and not frame.is_zero(frame.at_centre(slope))

    edges = {y: [z for z in setting.infected if feeds(y, z)] for y in setting.infected}
    for group in (g for g in components(edges) if main_state(setting.dynamics) in g):
        infected = tuple(y for y in setting.infected if y in group)
        if not limit.may_pin(*(empty := [(y, sp.S.Zero) for y in infected])):
            return
        face: Locus = limit.pinned(*empty)
        clearing = narrowed(without, face, settling, levels)
        routes = tuple((y, z) for y in infected for z in edges[y] if z in infected)
        direction = tuple(setting.centre[y] for y in infected)
        yield Persistent(setting.model, bounded, steps, infected, clearing, routes, direction)
