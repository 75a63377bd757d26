"""What a Caputo derivative or a delay changes in the judging of local stability."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from derive.algebra.sampling import Sample, samples
from derive.engine.applications import depletion
from derive.engine.narration import number
from derive.engine.prover import Prover
from derive.engine.system import System
from derive.formulas.prose import Word, listed, say
from derive.kernel.domain import Domain
from derive.kernel.evaluation import Evaluator, UndefinedError
from derive.kernel.expressions import symbols_in
from derive.kernel.spectrum import Spectral, eigenvalues_at
from derive.kinds.judging.judgement import Argument, argued, cited, together
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.settling import hypotheses
from derive.kinds.judging.witnesses import symbols_for
from derive.models.caputo import Caputo
from derive.models.delay import Delay
from derive.models.quasipolynomials import characteristic_terms, roots_to_the_right
from derive.theorems.matignon import Matignon

_STRETCHED = 40


def by_depletion(system: System) -> Argument | None:
    """It puts the eigenvalues on the left, which says nothing where there is a delay."""
    model, goal = system.model.of_class, system.dynamics.ode.positive_points_stable()
    if isinstance(model, Delay):
        return None
    found = cited(goal, depletion(system), system.domain, Prover())
    if not isinstance(model, Caputo):
        return found
    opening = say(f"By {Matignon.citation}, {Matignon.says}.")
    return together([argued(model.has_proper_order(), system.domain, Prover(), opening), found])


def at_long_delays(scope: Reading, base: Domain) -> Iterator[Sample]:
    """A delay destabilises only when it is long beside the rates."""
    if delayed := scope.system.model.delayed:
        lags = symbols_in(delayed.delays)
        domain = base.given(hypotheses(scope))
        for point, _ in samples(domain, symbols_for(scope, lags), _STRETCHED):
            yield from ({**point, **{x: point[x] * n for x in lags}} for n in (10, 100))


def reason(goal: Spectral, at: Evaluator) -> list[Word]:
    """Why the point is stable at these values, or why it is not."""
    model = goal.model
    is_stable = model.growth(goal.rows, at) == -1
    if isinstance(model, Delay):
        count = roots_to_the_right(characteristic_terms(goal.rows, model.marks), at)
        said = "no root" if is_stable else f"{count} roots" if count and count > 1 else "a root"
        side = "a real part of zero or more" if is_stable else "a positive real part"
        return [f"the characteristic equation has {said} with {side}, by the argument principle"]
    assert isinstance(model, Caputo)
    words: list[Word] = [
        "every eigenvalue has an argument above "
        if is_stable
        else "an eigenvalue has an argument below ",
        number(at(model.order)) * sp.Symbol("pi") / 2,
        " in size",
    ]
    with suppress(UndefinedError):
        words += [". The eigenvalues are ", *listed([*map(number, eigenvalues_at(goal.rows, at))])]
    return words
