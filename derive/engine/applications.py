"""Theorems, fitted to a model. These are guesses: the kernel checks each hypothesis."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress

import sympy as sp

from derive.algebra.equality import cleaned
from derive.algebra.positivity import prove
from derive.engine.dynamics import Dynamics
from derive.engine.equilibria import exposed
from derive.engine.flows import sources
from derive.engine.linearisation import linearisation
from derive.engine.point import Point
from derive.engine.prover import Prover
from derive.engine.region import populations
from derive.engine.system import NOT_DERIVED, System
from derive.kernel.domain import Case, Condition, Domain, Statement
from derive.kernel.expressions import Substitution, depends, is_defined, symbols_of
from derive.kernel.matrices import entries, matrix, negated, reachable
from derive.kernel.theorem import Theorem
from derive.models.estimates import Estimates
from derive.models.ode import Ode
from derive.theorems.conditions import five_conditions
from derive.theorems.depletion import Depletion
from derive.theorems.extinction import LinearLyapunov
from derive.theorems.persistence import FixedPointIndex
from derive.theorems.positive_root import PositiveRoot


def extinction(system: System, point: Point) -> Iterator[Theorem]:
    """For a disease-free point."""
    dynamics, linear = system.dynamics, linearisation(system, point)
    ode, growth = dynamics.ode, linear.block(infected=True)
    settling = linear.block(infected=False)
    given = ode, dynamics.infected, point.coordinates, dynamics.walls, settling, linear.totals
    # The classes that can be infected, and those that feed them.
    feeds = {x: symbols_of(rate) & set(dynamics.uninfected) for x, rate in ode.rate.items()}
    at_risk = [x for x in ode.states if x in reachable(feeds, exposed(dynamics))]
    named = (v for v in system.model.definitions.values() if set(sp.Add.make_args(v)) <= set(feeds))
    totals = dict.fromkeys([sp.Add(*ode.states), *named, *dynamics.region.head_counts])
    for sums in (
        ([], at_risk, *([total] for total in totals)) if len(growth) == len(given[1]) else ()
    ):
        yield LinearLyapunov(
            *given, growth, tuple(Condition(point.put(s) - s, False) for s in sums)
        )


def bounding_sums(
    dynamics: Dynamics, model: Ode, walls: Case, domain: Domain, given: Iterable[sp.Symbol] = ()
) -> tuple[sp.Expr, ...]:
    """Sums of states that are bounded in turn, as far as any are found."""
    estimates, terms, sums = Estimates(model, walls), dynamics.terms, []
    known = {*given, *estimates.capped()}
    # What the living shed, such as a virus, is no part of their total.
    shed = [
        y
        for y in dynamics.infected
        if all(t.linear and t.shape != y and not sources(t, y, terms) for t in terms[y] if t.gain)
    ]
    living = [x for x in model.states if x not in shed]
    groups = [*populations(terms), living, *([x] for x in model.states)]
    while unknown := set(model.states) - known:
        totals = (sp.Add(*(x for x in g if x in model.states)) for g in groups if unknown & set(g))
        falling = (t for t in totals if Prover()(estimates.falls_when_large(t, known), domain))
        if (total := next(falling, None)) is None:
            break
        sums.append(total)
        known = known | symbols_of(total)
    return tuple(sums)


def persistence(system: System) -> Iterator[Theorem]:
    dynamics = system.dynamics
    with suppress(*NOT_DERIVED):
        first, *others = system.ranked(system.every_disease_free)
        if not first.free and not any(point.is_beyond_radicals for point in others):
            growth = linearisation(system, first).block(infected=True)
            feasible = tuple(point.feasibility(system.domain) for point in others)
            yield FixedPointIndex(
                dynamics.ode,
                dynamics.infected,
                first.coordinates,
                dynamics.walls,
                growth,
                feasible,
                bounding_sums(dynamics, dynamics.ode, dynamics.walls, system.domain),
            )


def positive_root(system: System, point: Point, domain: Domain) -> PositiveRoot | None:
    solution, dynamics = point.solution, system.dynamics
    if solution is None or solution.pivot not in dynamics.infected or point.bounds:
        return None
    values = {x: solution.values.get(x, x) for x in dynamics.states}
    doubtful = tuple(
        x for x in dynamics.uninfected if not prove(Condition(values[x], False), domain)
    )
    return PositiveRoot(
        dynamics.ode, dynamics.infected, solution.pivot, solution.polynomial, values, doubtful
    )


def depletion(system: System) -> Iterator[Theorem]:
    """Only where no state can be zero at an endemic point."""
    dynamics, terms = system.dynamics, system.dynamics.terms
    classes = tuple(x for x in dynamics.states if x in exposed(dynamics))
    clear = Substitution(dict.fromkeys(dynamics.infected, sp.S.Zero))
    flows = {x: clear(dynamics.rates[x]) - dynamics.rates[x] for x in classes}
    if system.has_strains or system.domain.nonnegative - set(dynamics.states) or not classes:
        return
    B = matrix(
        (
            cleaned(sp.Add(*(t.expr for t in terms[y] if depends(t.shape, [x]))) / flows[x])
            for x in classes
        )
        for y in dynamics.infected
    )
    gains = matrix(
        (sp.Add(*(t.coefficient for t in terms[y] if t.shape == z)) for z in dynamics.infected)
        for y in dynamics.infected
    )
    if all(map(is_defined, entries(B))):
        yield Depletion(dynamics.ode, dynamics.infected, classes, B, negated(gains))


def threshold_conditions(system: System, point: Point) -> dict[str, Statement]:
    dynamics = system.dynamics
    new = {y: gain for y, (gain, _) in dynamics.splitting.items()}
    return five_conditions(
        dynamics.ode,
        dynamics.infected,
        {**(system.model.new_infections or {}), **new},
        dynamics.walls,
        system.next_generation(point).V,
        linearisation(system, point).block(infected=False),
    )
