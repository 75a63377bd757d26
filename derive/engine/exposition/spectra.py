"""Jacobians, their characteristic polynomials, and stability."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle

import sympy as sp

from derive.algebra.equality import cleaned
from derive.algebra.roots import Monic
from derive.engine.applications import depletion
from derive.engine.exposition.topic import Topic
from derive.engine.linearisation import linearisation
from derive.engine.parametrising import domain_at, parametrisation
from derive.engine.prover import LARGEST_BY_HAND, Prover, unused_letters
from derive.engine.spectral import stability
from derive.engine.threshold_form import proof_steps
from derive.engine.topics.endemic import endemic_branches
from derive.engine.topics.limits import LARGEST_MATRIX, LONGEST_DISPLAYED
from derive.engine.topics.spectra import explicit_jacobian, factorised, plain_roots
from derive.engine.topics.threshold import listed_disease_free
from derive.formulas.prose import Equation, Step, listed, say
from derive.kernel.expressions import Substitution, depends, has_minus, polynomial, size
from derive.kernel.matrices import Matrix, blocks, bulk, mapped

_LARGEST_PROVED = 4
_LONGEST_COEFFICIENT = 400


def _matrix_step(words: str, rows: Matrix, topic: Topic) -> Step:
    rows = mapped(topic.system.dynamics.with_sums_named, rows)
    if len(rows) > LARGEST_MATRIX or bulk(rows) > LONGEST_DISPLAYED:
        return say(f"{words} {len(rows)} by {len(rows)}, and too large to print.")
    return say(words, show=[Equation(topic.system.symbols("J")[0], topic.short.matrix(rows))])


def _with_totals_kept(topic: Topic) -> Matrix:
    """The general Jacobian, tidied with each defined sum of states as one symbol."""
    dynamics = topic.system.dynamics
    late = dynamics.model.delayed
    general = (late or dynamics.ode).jacobian
    rows = mapped(lambda entry: cleaned(dynamics.with_sums_named(entry)), general)
    return mapped(late.exponentials(topic.system.eigenvalue), rows) if late else rows


def _meaning(topic: Topic) -> Iterator[Step]:
    """What the class of the model changes."""
    model, x = topic.system.model, topic.system.eigenvalue
    if model.delayed:
        factors = listed([sp.exp(-x * lag) for lag in model.delayed.delays], " or ")
        yield say("A derivative by a delayed state is multiplied by ", *factors, ".")
    elif model.order is not None:
        words = "With a Caputo derivative, a point is stable if each eigenvalue's argument exceeds "
        yield say(words, model.order * sp.Symbol("pi") / 2, " in size (Matignon, 1996).")


def jacobian(topic: Topic) -> Iterator[Step]:
    rows = _with_totals_kept(topic)
    yield _matrix_step("In the order of the equations, the Jacobian is", rows, topic)
    yield from _meaning(topic)
    if len(rows) <= _LARGEST_PROVED and bulk(rows) <= _LONGEST_COEFFICIENT // 4:
        yield from _polynomial_steps(*factorised(rows), topic)


def _shows_threshold(coefficient: sp.Expr, topic: Topic) -> bool:
    return has_minus(coefficient) and not depends(coefficient, topic.system.model.states)


def _polynomial_steps(factors: list[Monic], left: list[int], topic: Topic) -> Iterator[Step]:
    x, noun = topic.system.eigenvalue, "function" if topic.system.model.delayed else "polynomial"
    written, letters = [], cycle(unused_letters(topic.system))
    named: list[Equation] = []
    for factor in factors:
        shown = [
            topic.through_r0(c) if _shows_threshold(c, topic) else topic.short(c) for c in factor
        ]
        if len(factor) > 3 or sum(map(size, shown)) > _LONGEST_COEFFICIENT // 10:
            letter = next(letters)
            names = [sp.Symbol(f"{letter}_{k}") for k in range(1, len(factor))]
            named += [Equation(name, c) for name, c in zip(names, shown[1:], strict=True)]
            shown = [sp.S.One, *names]
        written.append(polynomial(shown, x))
    rest = f", times a factor of degree {sum(left)} that is too long to print," if left else ""
    if written:
        yield say(f"The characteristic {noun}{rest} is", show=[Equation(None, sp.Mul(*written))])
    else:
        yield say(f"The characteristic {noun} has degree {sum(left)}, and is too long to print.")
    if short := [e for e in named if size(e.right) <= _LONGEST_COEFFICIENT]:
        yield say("with", show=short)
    if long := [e.left for e in named if e not in short]:
        yield say(*listed(long), " is" if len(long) == 1 else " are", " too long to print.")


def _spectrum(words: str, rows: Matrix, topic: Topic) -> Iterator[Step]:
    yield _matrix_step(words, rows, topic)
    factors, left = factorised(rows)
    yield from _polynomial_steps(factors, left, topic)
    roots = plain_roots(factors, topic.system)
    if short := [root for root in dict.fromkeys(roots) if size(root) <= _LONGEST_COEFFICIENT // 4]:
        shown = [Equation(topic.system.eigenvalue, topic.short(root)) for root in short]
        yield say("The eigenvalues with short closed forms are", show=shown)


def dfe_spectrum(topic: Topic) -> Iterator[Step]:
    system = topic.system
    points = [
        point for point in listed_disease_free(system) if point is topic.point or not point.free
    ]
    for position, point in enumerate(points, 1):
        where = f"point {position}" if len(points) > 1 else "the disease-free point"
        yield from _spectrum(f"At {where} the Jacobian is", system.own_jacobian(point), topic)
    if not system.dynamics.infected or system.r0() == 0:
        return
    if len(points) > 1:
        yield say("What follows is about point 1.")
    yield from linearisation(system, topic.point).notes
    yield from topic.provisos()
    said, domain = topic.side(above=False)
    if proof := topic.proof(stability(system, topic.point, True), domain):
        yield say("The point is locally asymptotically stable where ", said, ". The proof follows.")
        yield from proof_steps(proof, system)
    else:
        yield say("It is not proved that ", said, " makes the point stable.")
    said, domain = topic.side(above=True)
    if topic.proof(stability(system, topic.point, False), domain):
        yield say("The point is unstable where ", said, ".")


def endemic_spectrum(topic: Topic) -> Iterator[Step]:
    system, stars = topic.system, Substitution(topic.marked("star"))
    branches = endemic_branches(system)
    point, x = branches[0], system.eigenvalue
    zero = {state: value for state, value in point.coordinates.items() if value is sp.S.Zero}
    starred = mapped(stars, mapped(Substitution(zero), _with_totals_kept(topic)))
    yield _matrix_step("At the endemic point the Jacobian is", starred, topic)
    factors, left = factorised(explicit_jacobian(system) or starred)
    yield from _polynomial_steps(factors, left, topic)
    if roots := plain_roots([factor for factor in factors if len(factor) == 2], system):
        shown = [Equation(x, topic.short(root)) for root in dict.fromkeys(roots)]
        yield say("The eigenvalues with closed forms are", show=shown)
    for other in branches[1:]:
        if (
            other.is_rational_branch
            and bulk(rows := system.own_jacobian(other)) <= LONGEST_DISPLAYED // 4
        ):
            names = ", ".join(state.name for state in other.infected)
            yield from _spectrum(
                f"At the other point with {names} infected, the Jacobian is", rows, topic
            )
    largest = max(map(len, blocks(system.general_jacobian)))
    proof, opening = None, []
    if largest > LARGEST_BY_HAND and not zero and not system.model.delayed:
        proof = Prover().citing(depletion(system), topic.domain)
        opening = list(_meaning(topic))
    if proof is None and (largest <= _LARGEST_PROVED or system.model.delayed):
        unsolved = system.unsolved_endemic(None, tuple(zero))
        if unsolved is not None:
            stable = stability(system, unsolved, True)
            proof = topic.proof(stable, domain_at(unsolved, topic.domain), unsolved)
            opening = parametrisation(unsolved)
    if proof:
        which = (
            "The first point"
            if len(system.endemic()) > 1 and point.is_rational_branch
            else "An endemic point"
        )
        yield say(
            f"{which} is locally asymptotically stable wherever it is feasible. The proof follows."
        )
        yield from opening
        yield from proof_steps(proof, system, through_r0=False)
