"""Whether an endemic point can lose its stability to an oscillation."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from derive.algebra.positivity import is_inhabited, prove
from derive.algebra.tidying import tidy
from derive.engine.applications import depletion
from derive.engine.assumptions import keeping_sign
from derive.engine.endemic_example import endemic_examples
from derive.engine.hopf import criteria, crossings, factors_at
from derive.engine.multiples import MultipleProver
from derive.engine.parametrising import domain_at
from derive.engine.point import Point
from derive.engine.prover import Prover
from derive.engine.results import Hopf, Results
from derive.engine.system import NOT_DERIVED, AbsentError, System
from derive.engine.topics.conditions import threshold_domain
from derive.engine.topics.endemic import endemic_branches
from derive.kernel.domain import Condition, Domain
from derive.kernel.evaluation import Evaluator, as_sympy
from derive.kernel.expressions import Substitution, by_name, coefficients_in, size
from derive.kernel.statements import every
from derive.theorems.hopf import minor
from derive.theorems.routh_hurwitz import Monic

_LONGEST_SOLVED = 400


@dataclass(frozen=True)
class Oscillation:
    point: Point  # stands for every endemic one
    doubtful: tuple[Monic, ...] = ()  # the factors whose minor is not proved positive
    example: Hopf | None = None


def hopf(system: System) -> Results:
    return Results(hopf=oscillation(system).example)


def oscillation(system: System) -> Oscillation:
    def work() -> Oscillation:
        first = endemic_branches(system)[0]
        zero = tuple(x for x, value in first.coordinates.items() if value is sp.S.Zero)
        if (point := system.unsolved_endemic(None, zero)) is None:
            raise AbsentError("no way was found to write the endemic point in its own coordinates")
        if not zero and Prover().citing(depletion(system), threshold_domain(system)):
            return Oscillation(point)
        domain = domain_at(point, threshold_domain(system))
        domain = domain.given(point.feasibility(domain))
        paired = (factor for factor in factors_at(system, point) if len(factor) > 2)
        doubtful = tuple(f for f in paired if not prove(Condition(minor(f, 1)), domain))
        found = (each for f in doubtful for each in _examples(system, f, zero))
        return Oscillation(point, doubtful, next(found, None))

    return system.remembered("oscillation", work)


def _examples(system: System, factor: Monic, zero: tuple[sp.Symbol, ...]) -> Iterator[Hopf]:
    """From values at which the point is unstable, one parameter is moved to the crossing."""
    unstable = [Condition(-minor(factor, 1)), Condition(factor[-1])]
    at, natural = Evaluator({}), system.domain.given(system.dynamics.natural)
    for sample in endemic_examples(system, unstable, zero=zero):
        values = {x: as_sympy(v) for x, v in sample.items() if x in system.dynamics.parameters}
        for parameter in by_name(values):
            fixed = {x: v for x, v in values.items() if x != parameter}
            with suppress(*NOT_DERIVED):
                special = system.at(fixed)
                for each in crossings(special, endemic_branches(special)[0], parameter):
                    put = Substitution({**fixed, parameter: each.value})
                    needs = (Condition(parameter), *natural.conditions)
                    there = [
                        *each.point.feasibility(Domain()),
                        *(c.substituted(put) for c in needs),
                    ]
                    if every(there).holds(at) and MultipleProver().citing([each.theorem], Domain()):
                        yield Hopf(parameter, each.value, fixed)


def critical_formulas(system: System) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
    """Each is a Hopf bifurcation wherever it is admissible and the point exists."""
    point, domain = endemic_branches(system)[0], threshold_domain(system)
    for parameter in by_name(system.dynamics.parameters) if point.is_rational_branch else ():
        for theorem in criteria(system, point, parameter, parameter):
            gap = minor(theorem.critical, 1)
            pieces = sp.Mul.make_args(tidy(gap)) if size(gap) <= _LONGEST_SOLVED else ()
            for line in (coefficients_in(piece, parameter) or [] for piece in pieces):
                if len(line) == 2 and line[1] != 0:
                    put = Substitution({parameter: (value := tidy(-line[1] / line[0]))})
                    there = domain.given(point.feasibility(domain)).substituted(put)
                    there = keeping_sign(parameter, value, there)
                    fitted = replace(theorem, at=value)
                    if is_inhabited(there) and MultipleProver().citing([fitted], there):
                        yield parameter, value
