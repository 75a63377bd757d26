"""Pontryagin's necessary conditions, in words."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from derive.algebra.equality import is_zero
from derive.algebra.positivity import prove
from derive.engine.exposition.topic import Topic
from derive.engine.pontryagin import ControlProblem, control_problem
from derive.engine.topics import optimal_control as derived
from derive.formulas.prose import Equation, Step, listed, say
from derive.kernel.domain import Condition, Domain
from derive.kernel.expressions import derivative, fresh, piecewise, symbols_in


def optimal_control(topic: Topic) -> Iterator[Step]:
    system, named = topic.system, topic.system.dynamics.with_sums_named
    problem, results = control_problem(system, named=False), derived.optimal_control(system)
    H = fresh("H", {*symbols_in([problem.hamiltonian]), *system.model.definitions})
    yield say(
        "To minimise the integral of ", named(problem.cost), " by Pontryagin's principle, give ",
        *listed(system.model.states), " the costates ", *listed(problem.costates),
        ". The Hamiltonian is", show=[Equation(H, results.hamiltonian)],
    )  # fmt: skip
    rates = zip(problem.costates, results.adjoint.values(), strict=True)
    yield say(
        "Each costate falls at the rate at which ", H, " rises with its state. With a free final ",
        "state and no terminal cost, it ends at zero.",
        show=[Equation(sp.Symbol(f"{costate}_prime"), rate) for costate, rate in rates],
    )  # fmt: skip
    for total in problem.sums:
        name = named(total)
        said = total if name == total else Equation(name, total)
        is_steady = is_zero(problem.model.along(total))
        words = " It never changes, so it may be held constant instead." * is_steady
        yield say("The sum ", said, f" is differentiated with its states.{words}")
    if current := problem.in_current_value():
        yield say(
            "These costates are in present value. In current value the cost loses its discount, ",
            "and each adjoint equation gains ", current.discount, " times its costate.",
        )  # fmt: skip
    for control in problem.controls:
        yield from _control(topic, problem, control, H, results.optimal_control.get(control))


def _control(
    topic: Topic, problem: ControlProblem, control: sp.Symbol, H: sp.Symbol, value: sp.Expr | None
) -> Iterator[Step]:
    slope = problem.slope(control)
    shown = topic.system.dynamics.with_sums_named(slope)
    if problem.is_linear_in(control):
        yield say(
            H, " is linear in ", control, ". The control is at its upper bound where this is ",
            "negative, at its lower bound where it is positive, and singular while it is zero:",
            show=[Equation(None, shown)],
        )  # fmt: skip
        return
    if value is None:
        yield say(H, " is stationary in ", control, " where", show=[Equation(shown, sp.S.Zero)])
        return
    star, domain = sp.Symbol(f"{control}_star"), topic.system.domain
    real = Domain(domain.real | symbols_in(problem.costates), domain.nonnegative, domain.conditions)
    if not prove(Condition(derivative(slope, control)), real):
        words = ", but is not proved convex in it, so this need not be its least value:"
        yield say(H, " is stationary in ", control, words, show=[Equation(star, value)])
        return
    top = sp.Symbol(f"{control}{'max' if '_' in control.name else '_max'}")
    bounded = piecewise(sp.Min, [top, piecewise(sp.Max, [sp.S.Zero, value])])
    shown = [Equation(star, bounded)]
    yield say(
        H, " is convex in ", control, ", so between 0 and ", top, " it is least at", show=shown
    )
