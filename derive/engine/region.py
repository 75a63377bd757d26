"""The states that a paper means: what the file says, and what its equations imply."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from derive.algebra.equality import is_zero
from derive.algebra.positivity import prove
from derive.algebra.sampling import find
from derive.engine.flows import Terms, sources
from derive.engine.terms import is_remainder
from derive.kernel.domain import Case, Condition, Domain, conditions
from derive.kernel.expressions import Substitution, by_name, is_defined, symbols_in, symbols_of
from derive.kernel.matrices import components
from derive.models.ode import Ode, States


@dataclass(frozen=True)
class Region:
    bounds: Case = ()
    equalities: tuple[sp.Expr, ...] = ()  # each is zero
    head_counts: States = ()  # states that count others too, and are no compartment

    def __bool__(self) -> bool:
        return bool(self.bounds or self.equalities)

    def __add__(self, other: Region) -> Region:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Region(*(tuple(dict.fromkeys(a + b)) for a, b in pairs))

    @property
    def conditions(self) -> Case:
        return self.bounds + tuple(
            c for e in self.equalities for c in conditions(e, "=", sp.S.Zero)
        )

    def substituted(self, put: Substitution) -> Region:
        bounds = tuple(bound.substituted(put) for bound in self.bounds)
        return Region(bounds, tuple(map(put, self.equalities)), self.head_counts)


def implied_region(model: Ode, terms: Terms, infected: States, domain: Domain) -> Region:
    closed = domain.with_zero(model.states)
    region = Region(tuple(dict.fromkeys(_eliminated(model, terms, infected))))
    region = sum(_head_counts(model, terms, closed), region)
    return sum(_simplices(model, terms, closed) if infected else (), region)


def _eliminated(model: Ode, terms: Terms, infected: States) -> Iterator[Condition]:
    """Susceptibles that have no equation, and stand as N - I - V, are not negative."""
    states = frozenset(model.states)
    shapes = (term.shape for y in infected for term in terms[y] if term.gain)
    for factor in (f for shape in shapes for f in sp.Mul.make_args(shape)):
        if is_remainder(factor, states, weights=False):
            whole = Substitution(dict.fromkeys(states, sp.S.Zero))(factor)
            yield Condition(whole - sp.Add(*(symbols_of(factor) & states)), False)


def _head_counts(model: Ode, terms: Terms, closed: Domain) -> Iterator[Region]:
    """A state that loses in proportion to others, and never falls below their sum."""
    for total, own in terms.items():
        deaths = [term for term in own if not term.gain and total not in term.factors]
        if not deaths or not all(term.shape in model.states for term in deaths):
            continue
        used = symbols_of(model.rate[total]).intersection(model.states) - {total}
        kin = {x for group in populations(terms) if used & set(group) for x in group} - {total}
        for parts in dict.fromkeys(map(frozenset, (set(model.states) - {total}, kin, used))):
            if _is_kept(model, wall := total - sp.Add(*parts), closed):
                yield Region((Condition(wall, False),), head_counts=(total,))
                break


def _simplices(model: Ode, terms: Terms, closed: Domain) -> Iterator[Region]:
    """States whose sum the equations keep at a whole, or below it, and at no other level."""
    for group in populations(terms):
        for wall in (whole - sp.Add(*group) for whole in _wholes(group, terms)):
            rate = model.along(wall)
            if _is_kept(model, wall, closed) and not prove(Condition(rate, False), closed):
                is_level = is_zero(Substitution(model.wall_solved(wall))(rate))
                yield Region(equalities=(wall,)) if is_level else Region((Condition(wall, False),))
                break


def _wholes(group: list[sp.Symbol], terms: Terms) -> list[sp.Expr]:
    """1 for shares, and a constant N where the births are a rate times it."""
    births = [term.coefficient for x in group for term in terms[x] if term.shape == 1]
    others = symbols_in(term.coefficient for x in group for term in terms[x] if term.shape != 1)
    if any(each.is_Symbol and each not in others for each in births):
        return []  # a recruitment that nothing balances
    factors = [f for each in births if each.is_Mul for f in each.args if f.is_Symbol]
    return [sp.S.One, *dict.fromkeys(factors)]


def populations(terms: Terms) -> list[list[sp.Symbol]]:
    """The groups of states between which individuals move."""
    links: dict[sp.Symbol, set[sp.Symbol]] = {state: set() for state in terms}
    for state, own in terms.items():
        for source in (x for term in own if term.gain for x in sources(term, state, terms)):
            links[state].add(source)
            links[source].add(state)
    return [by_name(group) for group in components(links)]


def _is_kept(model: Ode, wall: sp.Expr, closed: Domain) -> bool:
    put = Substitution(solved := model.wall_solved(wall))
    rising = Condition(put(model.along(wall)), False)
    there = closed.given(Condition(value, False) for value in solved.values())
    if not is_defined(rising.expr) or find(there, symbols_of(rising.expr), rising.fails, 3):
        return False
    return bool(prove(rising, there))
