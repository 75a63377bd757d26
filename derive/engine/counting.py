"""The polynomial behind the endemic points, and how many of its roots are feasible."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise, product

import sympy as sp
from flint import fmpq

from derive.algebra.elimination import NotSolvedError
from derive.algebra.equality import is_zero
from derive.algebra.equations import solve
from derive.algebra.positivity import proved_sign
from derive.engine.equilibria import endemic_equations, endemic_unknowns
from derive.engine.feedback import feedbacks, is_sound, numerator, polynomial_behind
from derive.engine.narration import LONGEST_SHOWN
from derive.engine.point import Point
from derive.engine.prover import unused_letters
from derive.engine.system import System
from derive.formulas.prose import Equation, Step, say
from derive.kernel.domain import Domain
from derive.kernel.evaluation import Evaluator, Value, as_sympy, real_roots
from derive.kernel.expressions import Substitution, polynomial, size, substitute
from derive.kernel.real_root import RealRoot
from derive.kernel.statements import nonnegative
from derive.models.feedback import Feedback
from derive.theorems.endemic_points import RootCount

_MOST_UNKNOWN_SIGNS = 8
_MOST_LOOPS = 3


def polynomial_of(
    system: System, quantity: sp.Expr, disease_free: Point | None
) -> list[list[sp.Expr]]:
    """The coefficients of the polynomial that a quantity satisfies, for each family of points."""
    dynamics, z = system.dynamics, sp.Dummy("z")

    def work() -> list[list[sp.Expr]]:
        equations = [*endemic_equations(dynamics, system.anchor(disease_free)), z - quantity]
        found = []
        for solution in solve(equations, [*endemic_unknowns(dynamics), z]):
            if all(is_zero(solution.values.get(x, x)) for x in dynamics.infected):
                continue
            if solution.pivot == z:
                found.append(list(solution.polynomial))
            elif solution.pivot is None and z in solution.values:
                top, bottom = solution.values[z].as_numer_denom()
                found.append([bottom, -top])
        return found

    return system.remembered(("polynomial", quantity, disease_free), work)


def loops(system: System, disease_free: Point | None) -> Iterator[Feedback]:
    """Those that miss no endemic point."""
    dynamics, anchor = system.dynamics, system.anchor(disease_free)
    cuts = system.remembered(("cuts", anchor), lambda: list(feedbacks(dynamics, anchor)))
    for loop in cuts:
        if system.remembered(("sound", loop), partial(is_sound, loop, dynamics)):
            yield loop


def root_counts(system: System, disease_free: Point | None, count: int) -> Iterator[RootCount]:
    """The theorem, fitted to each way of reducing the equations to one polynomial."""
    dynamics, letter = system.dynamics, unused_letters(system)[0]
    for loop in islice(loops(system, disease_free), _MOST_LOOPS):
        with suppress(NotSolvedError):
            behind = system.remembered(loop, partial(polynomial_behind, loop, system.domain))
            given = dynamics.ode, dynamics.infected, dynamics.bounds
            yield RootCount(*given, loop, *behind, count, letter)


def likely_count(
    system: System, disease_free: Point | None, values: Mapping[sp.Symbol, Value]
) -> int | None:
    """A quick count at given values, which proves nothing."""
    loop = next(loops(system, disease_free), None)
    if loop is None or not (top := numerator(loop, Evaluator(values))):
        return None
    feasible, roots = nonnegative(loop.values.values()), real_roots(top)
    return sum(feasible.holds(Evaluator({**values, loop.pivot: z})) for z in roots if z > 0)


def points_at(system: System, disease_free: Point | None, at: Evaluator) -> list[Point]:
    """Solved for afresh: general formulas can miss one. The coordinates may hold parameters."""
    dynamics, loop = system.dynamics, next(loops(system, disease_free), None)
    if loop is None or not (top := numerator(loop, at)):
        values = {p: as_sympy(at(p)) for p in dynamics.parameters}
        if not all(value.is_Rational for value in values.values()):
            raise NotSolvedError("a parameter is irrational")
        if anchor := system.anchor(disease_free):
            held = {x: substitute(c, values) for x, c in anchor.coordinates.items()}
            anchor = replace(anchor, coordinates=held)
        return system.at(values).endemic(anchor)
    found = []
    for rank, z in enumerate(real_roots(top), 1):
        if z > 0:
            root = as_sympy(z) if isinstance(z, fmpq) else RealRoot(rank, *map(as_sympy, top))
            put = Substitution({loop.pivot: root})
            there = {x: put(loop.put(x)) for x in dynamics.states if x not in dynamics.counters}
            present = tuple(y for y in dynamics.infected if at.sign(there[y]) == 1)
            found.append(Point(there, present, bounds=dynamics.bounds))
    return found


def reduction(theorem: RootCount, shown: Callable[[sp.Expr], sp.Expr]) -> Step:
    loop, names = theorem.loop, theorem.names
    forces = [Equation(name, shown(force)) for name, force in loop.forces.items()]
    own = zip(names, theorem.coefficients, strict=True)
    short = [Equation(name, shown(c)) for name, c in own if size(c) <= LONGEST_SHOWN]
    return say(
        "The equations of equilibrium give every state in terms of ", loop.pivot, ", and leave ",
        Equation(polynomial(names, loop.pivot), sp.S.Zero), ".",
        show=[*forces, *short],
    )  # fmt: skip


def positive_root_counts(coefficients: Sequence[sp.Expr], domain: Domain) -> list[int]:
    """The numbers of positive roots that Descartes' rule of signs leaves possible."""
    signs = [0 if c == 0 else proved_sign(c, domain) for c in coefficients]
    if signs.count(None) > _MOST_UNKNOWN_SIGNS:
        return list(range(len(coefficients)))
    counts: set[int] = set()
    for choice in product(*([1, -1] if sign is None else [sign] for sign in signs if sign != 0)):
        changes = sum(a != b for a, b in pairwise(choice))
        counts.update(range(changes % 2, changes + 1, 2))
    return sorted(counts)
