"""Steps that need no function: bounds on a limit set, and values that its states must have."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain

import sympy as sp

from derive.algebra.tidying import tidy
from derive.engine.attraction.setting import Setting
from derive.engine.equilibria import exposed
from derive.kernel.domain import Condition
from derive.kernel.expressions import (
    Substitution,
    coefficients_in,
    depends,
    derivative,
    is_defined,
    size,
)
from derive.kernel.matrices import components, entries, matrix, reachable
from derive.kernel.signs import ANY, evident_signs
from derive.models.locus import Locus
from derive.models.ode import States
from derive.theorems.invariant_sets import (
    Chain,
    Extremum,
    Kamke,
    LinearBlock,
    Narrowing,
    Pinned,
    Replenished,
    end_of,
    vanishing,
)

Offers = Callable[[Setting, Locus], Iterator[Narrowing]]


def narrowed(
    setting: Setting,
    start: Locus,
    *offers: Offers,
    until: Callable[[Locus], object] = lambda locus: not locus.free,
) -> Chain:
    """Takes the first step that is proved, again and again."""
    steps: Chain = ()
    while not until(locus := end_of(steps, start)):
        offered = chain.from_iterable(each(setting, locus) for each in offers)
        if (step := next(setting.proved(offered), None)) is None:
            break
        steps += (step,)
    return steps


def ceilings(setting: Setting, locus: Locus) -> Iterator[Narrowing]:
    """No total, and no class that can be infected, ends above its value without infection."""
    model, clear = setting.model, Substitution(setting.clear)
    at_risk = tuple(x for x in locus.free if x in exposed(setting.dynamics))
    counts = setting.dynamics.region.head_counts
    for each in (*setting.sums, *counts, *at_risk) if setting.clear else ():
        level = tidy(clear(each)) - each
        if setting.frame(locus).sign(level) not in (0, 1):
            yield Extremum(model, locus, level)
    healthy = {
        x: [z for z in own if z not in setting.infected]
        for x, own in setting.feeders(locus).items()
    }
    sources = reachable(healthy, at_risk)
    group = tuple(x for x in locus.free if x in sources)
    if setting.clear and len(group) > 1:
        values = tuple((x, setting.clear[x]) for x in group)
        step = Kamke(model, locus, values, _slopes(setting, locus, group, clear))
        yield from [step] * (step.result != locus)


def levels(setting: Setting, locus: Locus) -> Iterator[Narrowing]:
    """A total whose equation holds nothing else tends to its value at the point."""
    frame = setting.frame(locus)
    for total in (*setting.dynamics.region.head_counts, *setting.sums):
        for x, value in setting.solved_from(total, locus).items():
            if frame.is_zero(locus.pinned((x, value)).put(setting.model.along(total))):
                yield Pinned(setting.model, locus, x, value)


def divisors(setting: Setting, locus: Locus) -> Iterator[Narrowing]:
    """The levels of those totals by which the equations divide."""
    bases = setting.model.divisors(setting.model.rates)
    for step in levels(setting, locus):
        if any(
            not depends(step.result.put(b), locus.free)
            for b in bases
            if depends(locus.put(b), locus.free)
        ):
            yield step


def floors(setting: Setting, locus: Locus) -> Iterator[Narrowing]:
    for x in setting.dynamics.engaged:
        is_open = (
            x in locus.states
            and Condition(x) not in locus.bounds
            and depends(locus.put(x), locus.free)
        )
        if is_open and setting.centre[x] is not sp.S.Zero:
            yield Replenished(setting.model, locus, x)


def settling(setting: Setting, locus: Locus) -> Iterator[Narrowing]:
    """States that no other free state disturbs."""
    model, frame, feeders = setting.model, setting.frame(locus), setting.feeders(locus)
    for group in components(feeders):
        states = tuple(x for x in locus.free if x in group)
        if any(y not in group for x in group for y in feeders[x]):
            continue
        values = tuple((x, setting.centre[x]) for x in states)
        if len(states) == 1:
            yield Pinned(model, locus, *values[0])
        elif not frame.states_of(sp.Tuple(*entries(rows := _slopes(setting, locus, states)))):
            yield LinearBlock(model, locus, values, rows)


def _slopes(
    setting: Setting, locus: Locus, states: States, put: Substitution | None = None
) -> tuple[tuple[sp.Expr, ...], ...]:
    put, in_free = put or Substitution({}), setting.frame(locus).in_free
    rates = (in_free(setting.model.rate[x]) for x in states)
    return matrix((tidy(put(derivative(rate, x))) for x in states) for rate in rates)


def pins(setting: Setting, locus: Locus) -> Iterator[Narrowing]:
    """From what is known to vanish. A state's value at the point is tried before any other."""
    model, frame = setting.model, setting.frame(locus)
    known = {r: locus.put(r) for r in vanishing(model, locus)}
    known = {r: e for r, e in known.items() if frame.states_of(e) and not frame.is_zero(e)}
    reasons = sorted(known, key=lambda r: size(r) + 4 * len(frame.states_of(known[r])))

    def ends(expr: sp.Expr, *states: sp.Symbol) -> bool:
        there = Substitution({x: setting.centre[x] for x in states})(expr)
        return is_defined(there) and frame.is_zero(there)

    for reason in reasons:
        held = frame.states_of(expr := known[reason])
        fades = ends(expr, *frame.empty) and not set(held).isdisjoint(frame.empty)
        for x in (x for x in held if x in frame.empty or not fades):
            if ends(expr, x) or (fades and evident_signs(expr, frame.inside) != ANY):
                yield Pinned(model, locus, x, setting.centre[x], reason)
        for y in (y for y in held if y in frame.empty and ends(expr, y)):
            for x in (x for x in held if x not in frame.empty):
                yield Pinned(model, locus, y, sp.S.Zero, reason, (x, setting.centre[x]))
    for reason in reasons:
        for x, value in _roots(known[reason], frame.states_of(known[reason])):
            yield Pinned(model, locus, x, value, reason)


def _roots(expr: sp.Expr, states: States) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
    """One state in terms of others, where a factor vanishes."""
    for factor in (f.as_base_exp() for f in sp.Mul.make_args(tidy(expr))):
        for x in (
            sorted(states, key=lambda x: size(derivative(factor[0], x)))
            if factor[1].is_positive
            else ()
        ):
            line = coefficients_in(factor[0], x)
            if line and len(line) == 2 and depends(value := tidy(-line[1] / line[0]), states):
                yield x, value
