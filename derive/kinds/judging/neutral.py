"""Refutations of asymptotic stability where an eigenvalue has real part zero."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from derive.algebra.sampling import find, shrunk
from derive.engine.neutral import constant_function, lines_through
from derive.engine.point import Point
from derive.formulas.prose import Equation, Step, say
from derive.kernel.domain import Case, Condition
from derive.kernel.expressions import symbols_in
from derive.kernel.proofs import Verdict
from derive.kernel.statements import Impossible
from derive.kinds.judging.judgement import Judgement, Proposition, with_finding
from derive.kinds.judging.points import Branches
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.settling import hypotheses, plain_proposition, refuted
from derive.kinds.judging.witnesses import symbols_for

_TRIES = 40
_ON_A_LINE = "a point on a line of equilibria can be stable, but not asymptotically"
_NEUTRAL = "the point is stable, but not asymptotically"


@dataclass(frozen=True)
class Neutrality:
    """Where `needs` holds, the point has neighbours that never approach it."""

    needs: Case
    steps: list[Step]
    repair: str
    line: Point | None = None
    function: sp.Expr | None = None


def unless_neutral(judgement: Judgement, group: Branches) -> Judgement:
    scope, is_open = group[0], judgement.finding.verdict is Verdict.UNDECIDED
    for found in neutralities(scope) if is_open and len(group) == 1 else ():
        proposition = _proposition(found, scope)
        domain, symbols = proposition.domain, symbols_for(scope, proposition.symbols)
        if (sample := find(domain, symbols, proposition.refuted_at, _TRIES)) is not None:
            erratum = refuted(scope, proposition, shrunk(domain, sample, proposition.refuted_at))
            return with_finding(erratum, repair=found.repair)
    return judgement


def _proposition(found: Neutrality, scope: Reading) -> Proposition:
    symbols, when = symbols_in(c.expr for c in found.needs), hypotheses(scope)
    statement = Impossible(found.needs)
    return plain_proposition(scope.feasible, when, symbols, statement, lambda _: found.steps)


def step_of(scope: Reading) -> sp.Symbol:
    return scope.system.symbols("epsilon")[0]


def neutralities(scope: Reading) -> Iterator[Neutrality]:
    system, point, step = scope.system, scope.point, step_of(scope)
    if point is None or system.model.memory:
        return
    moving = system.dynamics.ode.core.states
    for line in () if point.infected else lines_through(system, point, step):
        apart = sp.Add(*((line.coordinates[x] - point.coordinates[x]) ** 2 for x in moving))
        shown = Equation(sp.Tuple(*line.coordinates), sp.Tuple(*line.coordinates.values()))
        steps = [
            say(
                "The point lies on a line of equilibria, so its neighbours there never approach it."
            ),
            say("For every small ", step, ", this is one:", show=[shown]),
        ]
        yield Neutrality(
            (Condition(apart), *line.feasibility(scope.domain)), steps, _ON_A_LINE, line=line
        )
    if function := constant_function(system, point, scope.feasible):
        steps = [
            say("Solutions circle the point, and never approach it."),
            say("This is least there, and never changes:", show=[Equation(None, function)]),
        ]
        positive = (Condition(scope.settled(x)) for x in moving if function.has(x))
        yield Neutrality(tuple(positive), steps, _NEUTRAL, function=function)
