"""What the search knows of a model, and of the point that is to attract."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import sympy as sp

from derive.algebra.tidying import tidy
from derive.engine.attraction.frame import Frame
from derive.engine.attraction.guessing import StateProver
from derive.engine.dynamics import Dynamics
from derive.engine.equilibria import exposed, main_state
from derive.engine.linearisation import linearisation
from derive.engine.point import Point
from derive.engine.region import populations
from derive.engine.system import NOT_DERIVED, System
from derive.kernel.domain import Case, Domain
from derive.kernel.expressions import Substitution, depends, derivative, symbols_of
from derive.kernel.matrices import reachable
from derive.models.locus import Locus, Pairs
from derive.models.ode import Coordinates, Ode, States
from derive.theorems.invariant_sets import Lemma

Proved = TypeVar("Proved", bound=Lemma)


@dataclass(frozen=True, eq=False)
class Setting:
    dynamics: Dynamics
    whole: Ode
    centre: Coordinates
    domain: Domain
    clear: Coordinates  # the disease-free point; empty if there is none
    fixed: Pairs = ()
    conserved: tuple[sp.Expr, ...] = ()
    thorough: bool = False

    @staticmethod
    def at(system: System, point: Point, domain: Domain, clear: Point | None = None) -> Setting:
        dynamics = system.dynamics
        with suppress(*NOT_DERIVED):
            clear = clear or (system.disease_free[0] if point.infected else point)
        has_totals = dynamics.conserved or dynamics.constraints
        totals = linearisation(system, point).totals if has_totals else ()
        return Setting(
            dynamics,
            dynamics.ode,
            point.coordinates,
            # Each step says which states may be zero.
            replace(domain, nonnegative=domain.nonnegative.difference(dynamics.states)),
            clear.coordinates if clear else {},
            tuple(point.eliminated.items()),
            tuple(total for _, total in totals),
        )

    @property
    def model(self) -> Ode:
        return self.whole.core

    @cached_property
    def infected(self) -> States:
        return tuple(y for y in self.dynamics.infected if y in self.model.states)

    @cached_property
    def walls(self) -> Case:
        absent = set(self.dynamics.states) - set(self.model.states)
        return tuple(wall for wall in self.dynamics.walls if not depends(wall.expr, absent))

    @cached_property
    def totals(self) -> Pairs:
        """A state for each sum that never changes, solved from it."""
        locus = Locus(self.model.states)
        for total in self.conserved:
            locus = locus.pinned(*self.solved_from(total, locus).items())
        return locus.solved

    @cached_property
    def sums(self) -> list[sp.Expr]:
        """The populations, and the totals that the file names."""
        states = set(self.model.states)
        groups = (states.intersection(group) for group in populations(self.dynamics.terms))
        named = (set(sp.Add.make_args(v)) for v in self.dynamics.model.definitions.values())
        found = (
            sp.Add(*group) for group in (*groups, *named) if group <= states and len(group) > 1
        )
        return list(dict.fromkeys(found))

    def solved_from(self, total: sp.Expr, locus: Locus) -> Coordinates:
        """An uninfected state, where the total is as at the centre. The recovered go first."""
        gap = Substitution(dict(locus.solved))(total) - tidy(Substitution(self.centre)(total))
        healthy = [x for x in locus.free if x not in self.infected and derivative(gap, x) != 0]
        healthy.sort(key=lambda x: x not in exposed(self.dynamics))
        return {x: -Substitution({x: sp.S.Zero})(gap) / derivative(gap, x) for x in healthy[-1:]}

    @property
    def prover(self) -> StateProver:
        return StateProver(thorough=self.thorough, states=self.dynamics.states)

    def frame(self, locus: Locus) -> Frame:
        return Frame(locus, self.centre, self.domain, self.thorough, self.infected)

    def feeders(self, locus: Locus) -> dict[sp.Symbol, list[sp.Symbol]]:
        """The free states in each one's equation."""
        put = Substitution(dict(locus.solved))
        held = {x: symbols_of(put(self.model.rate[x])) for x in locus.free}
        return {x: [y for y in locus.free if y in held[x]] for x in locus.free}

    def upstream(self, states: Iterable[sp.Symbol], locus: Locus) -> States:
        """With all that they depend on."""
        found = reachable(self.feeders(locus), [x for x in states if x in locus.free])
        return tuple(x for x in locus.free if x in found)

    def engaged(self, locus: Locus) -> States:
        """The free states on which the infection depends; all of them, if it has ended."""
        main = [main_state(self.dynamics)] if self.infected else []
        return self.upstream(main, locus) or self.upstream(self.infected, locus) or locus.free

    def proved(self, lemmas: Iterable[Proved]) -> Iterator[Proved]:
        return (lemma for lemma in lemmas if self.prover(lemma.conclusion(), self.domain))
