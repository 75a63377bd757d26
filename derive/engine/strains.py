"""Several strains: which they are, the points with only some of them, and how each spreads."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import sympy as sp

from derive.engine.equilibria import emptied
from derive.engine.flows import Terms
from derive.engine.infection import infer_new_infections
from derive.engine.point import Point
from derive.engine.system import AbsentError, System
from derive.engine.terms import Term
from derive.kernel.expressions import symbols_of
from derive.kernel.matrices import blocks, entries, matrix, part
from derive.models.ode import States


def strains(system: System, point: Point | None = None) -> list[States]:
    """Each group of infected states within which infection is passed round, at that point."""
    split, infected = system.next_generation(point), system.dynamics.infected
    links = matrix(
        (f if f != 0 else v for f, v in zip(*rows, strict=True))
        for rows in zip(split.F, split.V, strict=True)
    )
    cycles = (block for block in sorted(blocks(links)) if entries(part(split.F, block)))
    return [tuple(infected[i] for i in block) for block in cycles]


def strain_of(named: States, among: list[States]) -> States:
    found = [strain for strain in among if set(named) <= set(strain)]
    if not found:
        known = "; ".join(", ".join(map(str, strain)) for strain in among) or "none"
        raise AbsentError(f"no strain here has {' and '.join(map(str, named))}. They are: {known}")
    return found[0]


def with_only(system: System, present: States) -> System:
    """Its endemic points are those with the strains of these states, and no other; all, if none."""

    def work() -> System:
        every = strains(system)
        own = [strain_of((state,), every) for state in present]
        dynamics = replace(system.dynamics, model=replace(system.model, present=present))
        empty = set(emptied(dynamics))
        for strain in every if present else ():
            if strain not in own and not empty.issuperset(strain):
                raise AbsentError(f"the other strains feed {strain[0]}, so it is never absent")
        return System(dynamics, system.values)

    return system.remembered(("only", present), work)


def alone(system: System, strain: States) -> System:
    """With only these states counted as infected, so that its R0 at a point is theirs."""
    return _counting(system, {state: system.dynamics.splitting[state][0] for state in strain})


def invading(system: System, absent: States) -> System:
    """As `alone`, where other strains are present: those who have them can be newly infected."""
    terms = system.dynamics.terms
    new = {
        state: sp.Add(*(piece for term in own for piece in _newly(term, state, absent, terms)))
        for state, own in infer_new_infections(terms, absent).items()
    }
    return _counting(system, new)


def _newly(term: Term, state: sp.Symbol, absent: States, terms: Terms) -> list[sp.Expr]:
    """Less the invader's own cases, who only move on when they catch the resident strain too."""
    losses = (t for x in absent if x != state for t in terms[x] if not t.gain)
    rates = [symbols_of(loss.coefficient) for loss in losses if loss.shape == term.shape]
    pieces = sp.Add.make_args(sp.expand_mul(term.coefficient)) if rates else [term.coefficient]
    return [p * term.shape for p in pieces if not any(rate <= symbols_of(p) for rate in rates)]


def _counting(system: System, new: Mapping[sp.Symbol, sp.Expr]) -> System:
    model = replace(system.model, infected=tuple(new), new_infections=new)
    return System(replace(system.dynamics, model=model), system.values)


def invaders(general: System, values: Mapping[sp.Symbol, sp.Expr], point: Point) -> list[System]:
    """One for each strain that is absent at the point. Numbers would hide who infects whom."""
    infected = general.dynamics.infected
    absent = tuple(state for state in infected if point.coordinates[state] is sp.S.Zero)
    if not absent:
        return []
    whole = general if absent == infected else invading(general, absent)
    whole = whole.at({name: value for name, value in values.items() if name not in general.values})
    return [alone(whole, strain) for strain in strains(whole, point)]
