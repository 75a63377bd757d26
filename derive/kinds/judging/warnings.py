"""What is amiss in a paper's models, whatever it claims."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from derive.algebra.elimination import NotSolvedError
from derive.algebra.equality import is_zero
from derive.engine.model_faults import negative_states, wrong_sign_flows
from derive.engine.point import is_ever_feasible, same_point
from derive.engine.system import NOT_DERIVED, System
from derive.formulas.prose import Equation, Step, listed, say
from derive.kernel.expressions import Substitution, is_defined
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.finding import ModelWarning


def model_warnings(context: PaperContext) -> tuple[ModelWarning, ...]:
    found = []
    for name in context.paper.models:
        system = context.system(name)
        found += [ModelWarning(name, "delay-as-parameter", s) for s in _unread_delays(system)]
        if system.dynamics.infected:
            kinds = {
                "negative-state": negative_states(system.dynamics),
                "wrong-sign-flow": wrong_sign_flows(system.dynamics),
                "no-disease-free": _none_disease_free(system),
                "missed-disease-free": _missed(system, context, name),
            }
            found += [ModelWarning(name, code, step) for code in kinds for step in kinds[code]]
    return tuple(found)


def _none_disease_free(system: System) -> Iterator[Step]:
    try:
        if system.every_disease_free:
            return
    except NotSolvedError:
        return
    dynamics = system.dynamics
    clear = Substitution(dict.fromkeys(dynamics.infected, sp.S.Zero))
    rates = {state: clear(dynamics.rates[state]) for state in dynamics.infected}
    fed = [state for state, rate in rates.items() if is_defined(rate) and not is_zero(rate)]
    why = [": with no infection, the rate of ", *listed(fed), " is not zero"] if fed else []
    yield say("The model has no disease-free equilibrium, and so no R0", *why, ".")


def _unread_delays(system: System) -> Iterator[Step]:
    """Authors abbreviate I(t - tau) to I_tau, which with no definition is a constant."""
    for name in system.model.parameters:
        stem, mark, _ = name.name.partition("_tau")
        if mark and sp.Symbol(stem) in system.model.states:
            yield say(name, f" is read as a constant. If it is {stem}(t - tau), define it so.")


def _missed(system: System, context: PaperContext, model: str) -> Iterator[Step]:
    """A feasible, isolated disease-free point that the paper neither prints nor chooses."""
    try:
        points = system.every_disease_free
        if len(points) < 2:
            return
        printed = [point for point in points if context.prints(point, model)]
        known = printed or system.disease_free[:1]
    except NOT_DERIVED:
        return
    for point in points:
        mentioned = any(same_point(point, other) for other in known)
        if not (point.is_empty or mentioned or point.free) and is_ever_feasible(
            point, system.domain
        ):
            shown = Equation(sp.Tuple(*point.coordinates), sp.Tuple(*point.coordinates.values()))
            words = "The model has another disease-free equilibrium, which no claim gives."
            yield say(words, show=[shown])
