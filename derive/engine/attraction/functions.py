"""Steps that need a function: Lyapunov's, or Dulac's multiplier."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from derive.algebra.tidying import tidy
from derive.engine.attraction.narrowing import narrowed, pins
from derive.engine.attraction.setting import Setting
from derive.engine.attraction.weights import weighted
from derive.engine.equilibria import exposed
from derive.kernel.expressions import depends, symbols_of
from derive.kernel.matrices import components, dot
from derive.models.locus import Locus
from derive.theorems.convergence import volterra
from derive.theorems.dulac import Dulac
from derive.theorems.invariant_sets import Narrowing
from derive.theorems.lasalle import LaSalle
from derive.theorems.logarithm import Slack


def lyapunov(setting: Setting, locus: Locus) -> Iterator[Narrowing]:
    """A linear function of states that die out, or else a sum of Volterra's."""
    centre, feeders = setting.centre, setting.feeders(locus)
    infected = [y for y in setting.infected if y in locus.free]
    dying = [y for y in infected if centre[y] is sp.S.Zero]
    # A strain that feeds another goes first.
    for strain in components({y: [z for z in feeders[y] if z in dying] for y in dying}):
        yield from _weighed(setting, locus, [y for y in dying if y in strain])
    states = setting.engaged(locus) if infected else ()
    if states and all(centre[x] is sp.S.Zero or x not in locus.may_vanish for x in states):
        yield from _weighed(setting, locus, [_potential(x, setting) for x in states])


def worst_case(setting: Setting, locus: Locus) -> Iterator[Narrowing]:
    """A linear function that falls even if everybody is in one class, as with no vaccine."""
    centre, basis = setting.centre, [y for y in setting.infected if y in setting.engaged(locus)]
    for total in setting.sums if basis else ():
        classes = [x for x in locus.free if x in total.args and centre[x] is not sp.S.Zero]
        level, empty = (
            tidy(sp.Add(*(centre[x] for x in classes))),
            dict.fromkeys(classes, sp.S.Zero),
        )
        for x in (x for x in classes if len(classes) > 1 and x in exposed(setting.dynamics)):
            frame = replace(setting.frame(locus), centre={**centre, **empty, x: level})
            if found := weighted(basis, setting.model, frame, setting.infected):
                yield lasalle(setting, locus, dot(found[0], basis), found[1])


def _potential(x: sp.Symbol, setting: Setting) -> sp.Expr:
    """Volterra's function; where infection takes x^q, the one whose slope is 1 - (x*/x)^q."""
    level, shapes = setting.centre[x], setting.model.terms(setting.model.rate[x])
    powers = {s.as_powers_dict().get(x) for s in shapes if depends(s, setting.infected)} - {None}
    if x in setting.infected or len(powers) != 1 or (q := powers.pop()) == 1:
        return volterra(x, level)
    return x - level + (level**q * x ** (1 - q) - level) / (q - 1)


def quadratic(setting: Setting, locus: Locus) -> Iterator[Narrowing]:
    """For where the recovered come back: squares of the total, and of those not at risk."""
    changes = {x: x - setting.centre[x] for x in setting.engaged(locus)}
    living = [y for y in setting.infected if y in changes and y not in locus.may_vanish]
    others = [x for x in changes if x not in (*living, *exposed(setting.dynamics))]
    squares = [sp.Add(*changes.values()) ** 2 / 2, *(changes[x] ** 2 / 2 for x in others)]
    if living:
        yield from _weighed(
            setting, locus, [*(volterra(y, setting.centre[y]) for y in living), *squares]
        )


def _weighed(setting: Setting, locus: Locus, basis: list[sp.Expr]) -> Iterator[Narrowing]:
    if found := weighted(basis, setting.model, setting.frame(locus), setting.infected):
        yield lasalle(setting, locus, dot(found[0], basis), found[1])


def lasalle(setting: Setting, locus: Locus, function: sp.Expr, slack: Slack) -> LaSalle:
    step = LaSalle(setting.model, locus, function, slack)
    held = set(setting.frame(locus).states_of(function))
    steps = narrowed(setting, step.level, pins, until=lambda there: held.isdisjoint(there.free))
    return replace(step, chain=steps)


def dulac(setting: Setting, locus: Locus) -> Iterator[Narrowing]:
    plane = setting.engaged(locus)
    if len(plane) != 2:
        return
    x, y = sorted(plane, key=setting.infected.__contains__)
    step = Dulac(setting.model, locus, plane, sp.S.One)
    steps = narrowed(setting, step.resting, pins, until=lambda at: set(plane).isdisjoint(at.free))
    frame = setting.frame(locus)
    shapes = (shape for shape in frame.terms(setting.model.rate[y]) if x in shape.args)
    for divisor in dict.fromkeys([y, x * y, *(shape / x for shape in shapes), x, sp.S.One]):
        if locus.may_vanish.isdisjoint(symbols_of(divisor)):
            yield replace(step, multiplier=1 / divisor, chain=steps)
