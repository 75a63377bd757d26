"""The endemic points: closed forms, or a polynomial and the number of its feasible roots."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress

import sympy as sp

from derive.algebra.elimination import NotSolvedError, Solution
from derive.algebra.equality import is_zero
from derive.algebra.equations import reduce_linear
from derive.algebra.positivity import prove
from derive.algebra.tidying import tidy
from derive.engine.counting import loops
from derive.engine.equilibria import endemic_equations, endemic_unknowns
from derive.engine.exposition.notation import fits
from derive.engine.exposition.root_counts import counts
from derive.engine.exposition.threshold import feasibility
from derive.engine.exposition.topic import Topic
from derive.engine.point import Point
from derive.engine.system import NOT_DERIVED
from derive.engine.topics.endemic import endemic_branches
from derive.engine.topics.limits import LONGEST_DISPLAYED
from derive.formulas.prose import Equation, Step, Word, listed, say
from derive.kernel.expressions import (
    Substitution,
    coefficients_in,
    depends,
    polynomial,
    size,
    substitute,
)
from derive.kernel.statements import Impossible

_LONGEST_COEFFICIENT = 1200
_LONGEST_CLOSED = 24


def endemic(topic: Topic) -> Iterator[Step]:
    try:
        points = endemic_branches(topic.system)
    except NotSolvedError as error:
        yield from _implicit(topic, str(error))
        return
    families: dict[int, list[Point]] = {}
    for point in points:
        families.setdefault(id(point.solution), []).append(point)
    for family in families.values():
        first = family[0]
        present = (
            ["with only ", *listed(first.infected), " infected "]
            if len(families) > 1 and len(first.infected) < len(topic.system.dynamics.infected)
            else []
        )
        if first.is_rational_branch:
            yield from _explicit(first, topic, present)
        else:
            assert first.solution is not None
            yield from _by_polynomial(first.solution, family, topic, present)


def _explicit(point: Point, topic: Topic, present: list[Word]) -> Iterator[Step]:
    stars = topic.marked("star")
    linear = _by_reciprocal(point, topic)
    shown = [
        Equation(stars[x], _coordinate(x, point, topic, linear))
        for x in point.coordinates
        if x not in point.free
    ]
    if not fits(*(each.right for each in shown)):
        shown = [each for each in shown if size(each.right) <= LONGEST_DISPLAYED][:3]
        shown += _linear_relations(topic, {each.left for each in shown})
    yield say("The equilibrium ", *(present or ["with infection "]), "is", show=shown)
    if point.free:
        yield say("The equations do not fix ", *listed(list(point.free)), ".")
    with suppress(*NOT_DERIVED):
        (above, over), (_, under) = topic.side(above=True), topic.side(above=False)
        needed = point.feasibility(topic.system.domain)
        if needed and all(prove(c, over) for c in needed) and prove(Impossible(needed), under):
            yield say("It is feasible where ", above, ", and infeasible below that threshold.")
            yield from topic.provisos()
            return
    yield from feasibility(point, topic)


def _by_reciprocal(point: Point, topic: Topic) -> Mapping[sp.Symbol, sp.Expr]:
    """Often the susceptibles fall by the factor R0, and the other coordinates follow linearly."""
    dynamics = topic.system.dynamics
    with suppress(*NOT_DERIVED):
        for state in dynamics.uninfected:
            start = topic.point.coordinates[state]
            if start != 0 and is_zero(point.coordinates[state] * topic.system.r0() - start):
                equations = endemic_equations(dynamics, topic.system.anchor())
                equations.append(state - start / topic.r0_name)
                values = reduce_linear(equations, endemic_unknowns(dynamics)).values
                return {x: v for x, v in values.items() if not depends(v, dynamics.states)}
    return {}


def _coordinate(
    state: sp.Symbol, point: Point, topic: Topic, linear: Mapping[sp.Symbol, sp.Expr]
) -> sp.Expr:
    """In terms of R0, unless it is far shorter in terms of the other coordinates."""
    closed = point.coordinates[state]
    if state not in linear or size(closed) <= _LONGEST_COEFFICIENT // 4:
        closed = topic.through_r0(closed)
    closed = min(closed, topic.short(linear.get(state, closed)), key=size)
    line = coefficients_in(topic.system.dynamics.rates[state], state)
    if state not in point.implied or line is None:
        return closed
    relative = topic.short(substitute(tidy(-line[1] / line[0]), topic.marked("star")))
    return relative if size(closed) > max(3 * size(relative), _LONGEST_CLOSED) else closed


def _linear_relations(topic: Topic, known: set[sp.Symbol]) -> list[Equation]:
    dynamics, stars = topic.system.dynamics, topic.marked("star")
    equations = endemic_equations(dynamics, topic.system.anchor())
    values = reduce_linear(equations, endemic_unknowns(dynamics)).values
    put = Substitution(stars)
    return [
        Equation(stars[x], topic.short(put(values[x])))
        for x in dynamics.states
        if x in values and stars[x] not in known and size(values[x]) <= _LONGEST_COEFFICIENT
    ]


def _implicit(topic: Topic, reason: str) -> Iterator[Step]:
    dynamics, put = topic.system.dynamics, Substitution(topic.marked("star"))
    equations = endemic_equations(dynamics, topic.system.anchor())
    yield say(f"The endemic points have no closed form here: {reason}.")
    if relations := _linear_relations(topic, set()):
        yield say("At any of them,", show=relations)
    left = reduce_linear(equations, endemic_unknowns(dynamics)).equations
    if fits(*left):
        yield say(
            "and the other states satisfy",
            show=[Equation(topic.short(put(e)), sp.S.Zero) for e in left],
        )
    with suppress(*NOT_DERIVED):
        yield from counts((), topic)


def _by_polynomial(
    solution: Solution, family: list[Point], topic: Topic, present: list[Word]
) -> Iterator[Step]:
    stars = topic.marked("star")
    pivot, put = stars.get(solution.pivot, solution.pivot), Substitution(stars)
    values = {x: solution.values[x] for x in stars if x in solution.values}
    if pivot == solution.pivot:
        loop, named = next(loops(topic.system, None)), topic.system.dynamics.with_sums_named
        force = Equation(pivot, topic.short(put(named(loop.forces[pivot]))))
        yield say("Write the force of infection as", show=[force])
        values = dict(loop.steps)
    names = [sp.Symbol(f"C_{k}") for k in reversed(range(len(solution.polynomial)))]
    opening = (
        "At an equilibrium ",
        *(present or ["with infection "]),
        "the value ",
        pivot,
        " is a root of",
    )
    yield say(*opening, show=[Equation(polynomial(names, pivot), sp.S.Zero)])
    coefficients = [
        Equation(n, topic.through_r0(c)) for n, c in zip(names, solution.polynomial, strict=True)
    ]
    if short := [each for each in coefficients if size(each.right) <= _LONGEST_COEFFICIENT]:
        yield say("with", show=short)
    if long := [each.left for each in coefficients if each not in short]:
        yield say(*listed(long), " is" if len(long) == 1 else " are", " too long to print.")
    others = [
        Equation(put(x), topic.short(put(value)))
        for x, value in values.items()
        if size(value) <= _LONGEST_COEFFICIENT
    ]
    yield say("The other coordinates follow from it.", show=others)
    closed = [topic.short(value) for value in family[0].coordinates.values()]
    if len(solution.polynomial) == 3 and sum(map(size, closed)) <= _LONGEST_COEFFICIENT // 10:
        shown = [Equation(star, value) for star, value in zip(stars.values(), closed, strict=True)]
        yield say("In closed form, with either sign of the root,", show=shown)
    with suppress(*NOT_DERIVED):
        yield from counts(family, topic)
