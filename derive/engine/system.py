"""A model's true results, each worked out when it is first asked for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar, cast

import sympy as sp

from derive.algebra.elimination import NotSolvedError
from derive.algebra.equality import cleaned
from derive.algebra.linear import SingularError
from derive.engine import equilibria
from derive.engine.assumptions import assumed
from derive.engine.dynamics import Dynamics
from derive.engine.next_generation import NextGeneration, linearised
from derive.engine.parametrising import parametrised
from derive.engine.point import Point, is_ever_feasible, restricted, with_total
from derive.engine.results import Coordinates
from derive.kernel import matrices
from derive.kernel.domain import Domain
from derive.kernel.expressions import Substitution, fresh, is_defined
from derive.kernel.matrices import Matrix
from derive.models.model import Assumptions, ModelSpec
from derive.models.ode import States

Result = TypeVar("Result")


class AbsentError(Exception):
    """The model has no such quantity. The message says why, as a clause."""


NOT_DERIVED = (AbsentError, NotSolvedError)


class System:
    def __init__(self, dynamics: Dynamics, values: Coordinates) -> None:
        self.dynamics = dynamics
        self.values = values  # the symbols that have been replaced, and by what
        self._memory: dict[object, Any] = {}

    @staticmethod
    def of(model: ModelSpec) -> System:
        """Without the assumptions about its results, which only a claim can give a meaning."""
        plain = tuple(r for r in model.assumptions.relations if not model.needs_results(r))
        assumptions = replace(model.assumptions, relations=plain)
        return System(Dynamics(model, Domain()), {}).assuming(assumptions)

    @property
    def model(self) -> ModelSpec:
        return self.dynamics.model

    @property
    def domain(self) -> Domain:
        return self.dynamics.domain

    def symbols(self, names: str) -> list[sp.Symbol]:
        """Symbols for the usual letters of a theory, marked where the model uses them too."""
        taken = {*self.model.states, *self.model.parameters, *self.model.definitions}
        return [fresh(name, taken) for name in names.split()]

    @property
    def eigenvalue(self) -> sp.Symbol:
        taken = {*self.dynamics.parameters, *self.model.states, *self.model.definitions}
        names = (sp.Symbol(name) for name in ("lambda", "x", "z"))
        return next((name for name in names if name not in taken), fresh("lambda", taken))

    def remembered(self, key: object, work: Callable[[], Result]) -> Result:
        """A failure is remembered too: it may have taken long."""
        if key not in self._memory:
            try:
                self._memory[key] = work()
            except NOT_DERIVED as error:
                self._memory[key] = error
        if isinstance(self._memory[key], Exception):
            raise self._memory[key]
        return cast(Result, self._memory[key])

    def assuming(self, assumptions: Assumptions) -> System:
        if assumptions == Assumptions():
            return self

        def narrowed() -> System:
            put = Substitution(self.values)
            relations = tuple((put(a), sign, put(b)) for a, sign, b in assumptions.relations)
            domain, fixed, region = assumed(
                replace(assumptions, relations=relations), self.domain, self.model
            )
            dynamics = replace(self.dynamics, domain=domain, stated=self.dynamics.stated + region)
            return System(dynamics, self.values).at(fixed)

        return self.remembered(assumptions, narrowed)

    def at(self, values: Coordinates) -> System:
        """The special case in which some parameters have those values."""
        if not values:
            return self

        def special() -> System:
            put = Substitution(values)
            dynamics = self.dynamics.substituted(put)
            if not all(map(is_defined, dynamics.model.rates)):
                raise AbsentError("the equations divide by zero at these values")
            return System(dynamics, {**{k: put(v) for k, v in self.values.items()}, **values})

        return self.remembered(frozenset(values.items()), special)

    @property
    def every_disease_free(self) -> list[Point]:
        """Whatever the file's `dfe` says. Raises NotSolvedError."""
        return self.remembered("all", lambda: equilibria.disease_free_points(self.dynamics, {}))

    @property
    def disease_free(self) -> list[Point]:
        """Those that claims may mean, the likeliest first. Raises AbsentError if there is none."""
        return self.remembered("disease-free", self._disease_free)

    def _disease_free(self) -> list[Point]:
        if self.model.dfe:
            found = equilibria.disease_free_points(self.dynamics, self.model.dfe)
            if not found:
                raise AbsentError("the file's dfe is not a disease-free equilibrium of the model")
        elif not (found := self.every_disease_free):
            what = "disease-free equilibrium" if self.dynamics.infected else "equilibrium"
            raise AbsentError(f"the model has no {what}")
        return self.ranked([member for point in found for member in self._members(point)])

    def ranked(self, disease_free: list[Point]) -> list[Point]:
        if not disease_free:
            raise AbsentError("the model has no disease-free equilibrium")
        return sorted(disease_free, key=self._unlikeliness) if disease_free[1:] else disease_free

    def _members(self, point: Point) -> list[Point]:
        """Before an outbreak nobody has recovered, so that member of a continuum comes first."""
        exposed = equilibria.exposed(self.dynamics) if point.free else frozenset()
        infected, terms = set(self.dynamics.infected), self.dynamics.terms
        fed = [x for x in point.free if any(t.gain and t.factors & infected for t in terms[x])]
        empty = {point.free[x]: sp.S.Zero for x in fed if x not in exposed or len(exposed) > 1}
        first = restricted(point, empty) if empty else None
        if first and not all(map(is_defined, map(first.put, self.model.rates))):
            first = None
        return [self._by_total(member) for member in (first, point) if member]

    def _by_total(self, point: Point) -> Point:
        """A conserved total that has a name is a better coordinate for a continuum."""
        for name, total in self.model.definitions.items():
            if point.free and equilibria.is_conserved(total, self.dynamics):
                named = with_total(point, total, self.values.get(name, name))
                point = named or point
        return point

    def _unlikeliness(self, point: Point) -> tuple[bool, bool, int]:
        exposed = equilibria.exposed(self.dynamics)
        empty = sum(point.coordinates[state] is sp.S.Zero for state in exposed)
        feasible = is_ever_feasible(point, self.domain)
        return not feasible, bool(exposed) and empty == len(exposed), empty

    def endemic(self, disease_free: Point | None = None) -> list[Point]:
        """Every branch, the feasible first. A conserved total is that of the disease-free point."""
        if not self.dynamics.infected:
            raise AbsentError("the model has no infected states")
        anchor = self.anchor(disease_free)

        def solved() -> list[Point]:
            found = equilibria.endemic_points(self.dynamics, anchor)
            if len(found) > 1 and not any(point.is_beyond_radicals for point in found):
                found.sort(key=lambda point: not is_ever_feasible(point, self.domain))
            return found

        return self.remembered(("endemic", anchor), solved)

    def anchor(self, disease_free: Point | None = None) -> Point | None:
        """The disease-free point that fixes the conserved totals, if there are any."""
        try:
            on_continuum = any(point.free for point in self.every_disease_free)
            if on_continuum and self.dynamics.conserved:
                return disease_free or self.disease_free[0]
        except NOT_DERIVED:
            pass
        return None

    def unsolved_endemic(
        self, disease_free: Point | None = None, zero: States = (), kept: States = ()
    ) -> Point | None:
        anchor = self.anchor(disease_free)
        return self.remembered(
            ("unsolved", anchor, zero, kept),
            lambda: parametrised(self.dynamics, anchor, zero, kept),
        )

    @cached_property
    def has_strains(self) -> bool:
        """Whether some infection may persist without another."""
        try:
            return len(self.next_generation().radii) > 1
        except (*NOT_DERIVED, SingularError):
            return False

    @cached_property
    def general_jacobian(self) -> Matrix:
        return matrices.mapped(lambda e: cleaned(e, self.domain), self.dynamics.ode.jacobian)

    def jacobian(self, point: Point | None) -> Matrix:
        if point is None:
            return self.general_jacobian

        rows = self.dynamics.ode.jacobian
        return self.remembered(("jacobian", point), lambda: self._at_point(rows, point))

    def marked_jacobian(self, point: Point | None) -> Matrix:
        """A derivative by a delayed state is multiplied by the mark of its delay."""
        if not self.model.delayed:
            return self.jacobian(point)
        rows = self.model.delayed.jacobian
        there = point or Point({})
        return self.remembered(("marked jacobian", point), lambda: self._at_point(rows, there))

    def own_jacobian(self, point: Point | None, x: sp.Symbol | None = None) -> Matrix:
        """A derivative by a delayed state is multiplied by exp(-x*lag)."""
        rows, delayed = self.marked_jacobian(point), self.model.delayed
        return (
            matrices.mapped(delayed.exponentials(x or self.eigenvalue), rows) if delayed else rows
        )

    def _at_point(self, general: Matrix, point: Point) -> Matrix:
        rows = matrices.mapped(lambda e: point.value_of(e, self.domain), general)
        if not all(map(is_defined, matrices.entries(rows))):
            raise NotSolvedError("the equations cannot be differentiated at that point")
        return rows

    def next_generation(self, point: Point | None = None) -> NextGeneration:
        if not self.dynamics.infected:
            raise AbsentError("the model has no infected states")
        chosen = point or self.disease_free[0]

        def work() -> NextGeneration:
            found = linearised(self.dynamics, chosen)
            if not all(map(is_defined, matrices.entries(found.F + found.V))):
                raise NotSolvedError(
                    "the equations cannot be differentiated where there is no infection"
                )
            return found

        return self.remembered(("next-generation", chosen), work)

    def r0(self, point: Point | None = None) -> sp.Expr:
        try:
            return self.next_generation(point).r0
        except SingularError:
            raise AbsentError("V has no inverse: some infected state is never left") from None
