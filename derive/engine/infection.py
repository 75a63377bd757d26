"""Which states are infected, and which terms are new infections, where a file does not say.

The infected states can stay empty together, and feed themselves through a contact term.
Names only break ties that the equations leave.
"""

from __future__ import annotations

import re

import sympy as sp

from derive.engine.flows import Terms, sources
from derive.engine.terms import Term, is_remainder, vanishes
from derive.kernel.expressions import symbols_of
from derive.kernel.matrices import components, reachable

States = set[sp.Symbol]

_SUSCEPTIBLE = re.compile(r"[Ss]")
_INFECTED = re.compile(r"[IiEe]")
_REMOVED = re.compile(r"[RrDd]")


def infer_infected(terms: Terms) -> tuple[sp.Symbol, ...]:
    susceptible = {state for state in terms if _SUSCEPTIBLE.match(state.name)}
    found = _from_gains(terms, terms, susceptible)
    if not found:
        # With infected immigrants no set of states stays empty, so leave the immigrants out.
        local = {x: tuple(t for t in terms[x] if not _is_immigration(t, x, terms)) for x in terms}
        found = _from_gains(local, terms, susceptible) or _from_gains(terms, terms, set())
    return tuple(state for state in terms if state in found)


def _is_immigration(term: Term, state: sp.Symbol, terms: Terms) -> bool:
    outside = state not in term.factors and not sources(term, state, terms)
    return term.gain and term.linear and outside and bool(_INFECTED.match(state.name))


def _from_gains(terms: Terms, full: Terms, named: States) -> States:
    contacts = [
        (source, state)
        for state, own in terms.items()
        for term in own
        if term.gain and not term.linear and len(symbols_of(term.shape) & set(terms)) > 1
        for source in sources(term, state, full)
    ]
    exposed = [state for state in terms if any(state == source for source, _ in contacts)]
    empty = siphon(terms, set(terms) - (named & set(exposed) or named))
    for state in sorted(exposed, key=lambda state: bool(_INFECTED.match(state.name))):
        smaller = siphon(terms, empty - {state})
        if state in empty - set().union(*_cores(terms, empty, explicit=True)) and smaller:
            empty = smaller
    cores = _cores(terms, empty) or [c for c in _cycles(terms, empty) if _has_infected_name(c)]
    if any(map(_has_infected_name, cores)):
        cores = [core for core in cores if _has_infected_name(core) or _converts(core, terms)]
    feeds = _feeds(terms, empty)
    infected = reachable(feeds, set().union(*cores))
    return infected | _passing_through(terms, empty, infected, set(exposed))


def _has_infected_name(states: States) -> bool:
    return any(_INFECTED.match(state.name) for state in states)


def _converts(core: States, terms: Terms) -> bool:
    """An infection gains just what its hosts lose. A predator gains only a share."""
    losses = {-term.expr for x in terms if x not in core for term in terms[x] if not term.linear}
    return any(term.expr in losses for state in core for term in terms[state])


def siphon(terms: Terms, states: States) -> States:
    """The largest part of the states that, once empty, stays empty."""
    while leaking := {
        state
        for state in states
        if any(term.gain and not vanishes(term.shape, states) for term in terms[state])
    }:
        states = states - leaking
    return states


def _carriers(term: Term, empty: States) -> States:
    """The empty states to which the term is, at first, proportional."""
    held = symbols_of(term.shape) & empty
    return {state for state in held if not vanishes(term.shape, held - {state})}


def _feeds(terms: Terms, empty: States) -> dict[sp.Symbol, States]:
    return {
        state: set().union(*(_carriers(term, empty) for term in terms[state] if term.gain))
        for state in terms
        if state in empty
    }


def _cycles(terms: Terms, empty: States) -> list[States]:
    feeds = _feeds(terms, empty)
    return [set(group) for group in components(feeds) if feeds[group[0]] & set(group)]


def _cores(terms: Terms, empty: States, explicit: bool = False) -> list[States]:
    """The cycles that pass through a contact with those who are not infected.

    With `explicit`, they must have an equation: logistic growth looks like contact with 1 - x.
    """
    return [
        cycle
        for cycle in _cycles(terms, empty)
        if any(
            bool(term.factors - empty) if explicit else _is_contact(term, empty, terms)
            for state in cycle
            for term in terms[state]
            if term.gain and _carriers(term, empty) & cycle
        )
    ]


def _is_contact(term: Term, infected: States, terms: Terms) -> bool:
    states = frozenset(terms)
    remainder = any(is_remainder(factor, states) for factor in sp.Mul.make_args(term.shape))
    return remainder or bool(term.factors - infected)


def _passing_through(terms: Terms, empty: States, infected: States, exposed: States) -> States:
    """Such as the quarantined: they infect nobody, but are still to recover."""
    onward = {
        source
        for state, own in terms.items()
        if state not in exposed
        for term in own
        if term.gain
        for source in sources(term, state, terms)
    }
    kept = {s for s in empty & onward if not _REMOVED.match(s.name)} | infected
    return siphon(terms, kept) if infected else set()


def infer_new_infections(
    terms: Terms, infected: tuple[sp.Symbol, ...]
) -> dict[sp.Symbol, list[Term]]:
    sick = set(infected)
    chosen = {
        state: [term for term in terms[state] if _is_new(term, state, sick, terms)]
        for state in infected
    }
    if any(chosen.values()):
        return {
            state: [t for t in terms[state] if t in own or any(_completes(t, g) for g in own)]
            for state, own in chosen.items()
        }
    # In a linear model, a gain that runs against the order of the stages closes the cycle.
    return {
        state: [t for t in terms[state] if t.gain and t.shape in infected[position:]]
        for position, state in enumerate(infected)
    }


def _completes(loss: Term, gain: Term) -> bool:
    """Whether both come from one incidence, multiplied out: b*I and -b*I*V/N from b*I*(1 - V/N)."""
    rate = gain.coefficient.as_numer_denom()[0].free_symbols - symbols_of(gain.shape)
    own = loss.coefficient.as_numer_denom()[0].free_symbols
    beyond = symbols_of((loss.shape / gain.shape).as_numer_denom()[0])
    is_multiple = gain.factors <= loss.factors and bool(beyond)
    return not loss.gain and is_multiple and bool(rate & own)


def _is_new(term: Term, state: sp.Symbol, infected: States, terms: Terms) -> bool:
    if not term.gain or not symbols_of(term.shape) & infected:
        return False
    if not term.linear:
        moved = set(sources(term, state, terms))
        return _is_contact(term, infected, terms) or not moved & infected
    healthy = [(other, t) for other in terms if other not in infected for t in terms[other]]
    if any(t.shape == term.shape and t.coefficient == -term.coefficient for _, t in healthy):
        return True
    # Born infected, unless the healthy grow at the same rate, as by migration.
    return term.shape == state and not any(
        t.shape == other and t.coefficient == term.coefficient for other, t in healthy
    )
