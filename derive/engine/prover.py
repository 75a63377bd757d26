"""The search for a proof of any statement: it offers the kernel rules and theorems."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from derive.algebra.equality import is_generically_nonzero, prove_zero
from derive.algebra.positivity import prove
from derive.algebra.roots import block_factors
from derive.engine.linearisation import Linearisation, linearisation
from derive.engine.point import Point
from derive.engine.spectral import spectral_theorems
from derive.engine.system import NOT_DERIVED, System
from derive.kernel.domain import Condition, Domain, Statement
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import symbols_in
from derive.kernel.identities import by_both_signs
from derive.kernel.matrices import Matrix, blocks, bulk, entries, part
from derive.kernel.proofs import Proof, by_evaluation, by_parts, by_theorem
from derive.kernel.spectrum import Spectral, Stable, Unstable
from derive.kernel.statements import All, AnyOf, Defined, Given, Impossible, Named, Property, Zero
from derive.kernel.theorem import Theorem
from derive.theorems.blocks import BlockTriangular
from derive.theorems.invariant_sets import Lemma
from derive.theorems.metzler import Metzler
from derive.theorems.nagumo import Nagumo
from derive.theorems.routh_hurwitz import HurwitzStable, HurwitzUnstable
from derive.theorems.threshold import Threshold

LARGEST_BY_HAND = 3
LARGEST_HURWITZ = 6
_GREATEST_BULK = 4000


@dataclass(frozen=True)
class Prover:
    """With a point, it knows that point's blocks. `thorough` calls on z3."""

    system: System | None = None
    point: Point | None = None
    thorough: bool = False

    def __call__(self, goal: Statement, domain: Domain) -> Proof | None:
        match goal:
            case Condition() | Impossible():
                return prove(goal, domain, self.thorough)
            case Zero():
                proof = None if is_generically_nonzero(goal.expr) else prove_zero(goal, domain)
                return proof or (by_both_signs(goal, domain, self) if domain.conditions else None)
            case AnyOf() if self.thorough:
                return self._quick(goal, domain) or by_parts(goal, domain, self)
            case All() | AnyOf() | Given() | Named() | Defined():
                return by_parts(goal, domain, self)
            case Stable() | Unstable() if symbols_in(entries(goal.rows)):
                return self.citing(self._about_eigenvalues(goal), domain)
            case Spectral() if self.system and self.point and goal.value(Evaluator({})) is None:
                return self.citing(spectral_theorems(goal, self.system, self.point), domain)
            case Property(name="invariant", subject=tuple(subject)):
                return self.citing([Nagumo(*subject)], domain)
            case Property(subject=Lemma() as lemma):
                return by_theorem(lemma, domain, self)
        return by_evaluation(goal, domain)

    def citing(self, theorems: Iterable[Theorem], domain: Domain) -> Proof | None:
        return next(filter(None, (by_theorem(each, domain, self) for each in theorems)), None)

    @cached_property
    def _quick(self) -> Prover:
        return replace(self, thorough=False)

    @cached_property
    def _linear(self) -> Linearisation:
        return (
            linearisation(self.system, self.point)
            if self.system and self.point
            else Linearisation((), ())
        )

    def _about_eigenvalues(self, goal: Stable | Unstable) -> Iterator[Theorem]:
        rows, linear, is_stable = goal.rows, self._linear, isinstance(goal, Stable)
        groups = [tuple(block) for block in sorted(blocks(rows), key=len)]
        is_large = max(map(len, groups)) > LARGEST_BY_HAND or len(groups) > LARGEST_BY_HAND + 1
        is_infected = bool(linear.infected) and rows == linear.block(infected=True)
        if is_infected and is_large:
            yield from self._threshold(goal)
        elif is_stable and is_large and rows != linear.rows:
            yield Metzler(rows)
        if len(groups) > 1:
            names = (
                linear.states if rows == linear.rows else linear.names(infected=True) * is_infected
            )
            sick = set(linear.infected)
            is_apart = all(sick >= set(g) or sick.isdisjoint(g) for g in groups)
            if rows == linear.rows and is_apart and 0 < len(sick) < len(rows):
                groups = [*(g for g in groups if sick.isdisjoint(g)), linear.infected]
            yield BlockTriangular(goal, tuple(groups), names)
        if len(groups) == 1 or not is_stable:
            yield from self._hurwitz(goal)
        if is_infected and not is_large:
            yield from self._threshold(goal)
        if is_stable and len(groups) == 1 < len(rows) and (not is_large or rows == linear.rows):
            yield Metzler(rows)

    def _hurwitz(self, goal: Stable | Unstable) -> Iterator[Theorem]:
        parts = [part(goal.rows, block) for block in blocks(goal.rows)]
        if len(goal.rows) <= 2 * LARGEST_HURWITZ and all(map(is_small, parts)):
            factors = tuple(factor for each in parts for factor in block_factors(each))
            letter = unused_letters(self.system)[0] if self.system else "a"
            criterion = HurwitzStable if isinstance(goal, Stable) else HurwitzUnstable
            yield criterion(goal.rows, factors, letter)

    def _threshold(self, goal: Stable | Unstable) -> Iterator[Theorem]:
        system, point = self.system, self.point
        assert system and point
        if all(point.coordinates[y] is sp.S.Zero for y in system.dynamics.infected):
            with suppress(*NOT_DERIVED):
                split, r0 = system.next_generation(point), system.r0(point)
                if entries(split.F) and len(split.F) == len(goal.rows):
                    yield Threshold(goal, split.F, split.V, r0)


def is_small(rows: Matrix) -> bool:
    """Whether its characteristic polynomial is worth finding."""
    return len(rows) == 1 or (len(rows) <= LARGEST_HURWITZ and bulk(rows) <= _GREATEST_BULK)


def unused_letters(system: System) -> list[str]:
    """For numbered coefficients, such as a_1."""
    model = system.model
    taken = {s.name[0] for s in (*model.parameters, *model.definitions) if s.name[1:2] == "_"}
    return [letter for letter in "abcdefgh" if letter not in taken] or ["aa"]
