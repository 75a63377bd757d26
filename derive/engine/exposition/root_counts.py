"""How many endemic points there are on each side of the threshold."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

import sympy as sp

from derive.algebra.positivity import prove
from derive.algebra.sampling import samples
from derive.engine.applications import extinction, persistence, positive_root
from derive.engine.bifurcation import just_below
from derive.engine.counting import positive_root_counts, root_counts
from derive.engine.exposition.topic import Topic
from derive.engine.multiples import MultipleProver
from derive.engine.point import Point
from derive.formulas.prose import Step, say
from derive.kernel.domain import Condition, Domain
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import size, symbols_in
from derive.kernel.statements import Impossible

_LARGEST_PROVED = 1200
_SAMPLES = 30


def counts(family: Sequence[Point], topic: Topic) -> Iterator[Step]:
    """`family` holds the roots of one polynomial, or nothing if the points were not solved for."""
    for above in (True, False):
        said, closed = topic.side(above)
        # At the end of a parameter's range the polynomial may lose a degree.
        inside = tuple(Condition(condition.expr) for condition in closed.conditions)
        if words := _count(family, topic, Domain(closed.real, conditions=inside), above):
            yield say("Where ", said, f", {words}")
    if topic.domain.nonnegative or not all(c.strict for c in topic.system.domain.conditions):
        yield say("These counts are for values strictly inside the assumed ranges.")
    yield from topic.provisos()


def _count(family: Sequence[Point], topic: Topic, domain: Domain, above: bool) -> str:
    possible = _by_descartes(family, topic, domain)
    if len(possible) == 1:
        return f"the number of feasible roots is {possible[0]}, by Descartes' rule of signs."
    if (proved := _by_branches(family, domain)) is not None:
        return f"the number of feasible roots is {proved}, by the signs of the closed forms."
    if _by_reduction(topic, domain, above):
        there = "exactly one" if above else "no"
        return f"there is {there} endemic point, by Descartes' rule of signs."
    if not above and topic.proof(extinction(topic.system, topic.point), domain):
        return "there is no endemic point, since the disease-free one is globally stable."
    trials = _trials(family, topic, domain) if family else ()
    seen = sorted({sum(point.is_feasible_at(at, domain) for point in family) for at in trials})
    said = f"the number of feasible roots is {' or '.join(map(str, seen))}"
    if seen and seen == possible:
        return f"{said}, by Descartes' rule of signs, and each case occurs."
    tried = f"{said} at the values tried" if seen else ""
    if above and topic.proof(persistence(topic.system), domain):
        some = "there is at least one endemic point, since the infection persists and is bounded"
        return f"{some}; {tried}." if tried else f"{some}."
    return tried and f"{tried}; that is not a proof."


def _by_reduction(topic: Topic, domain: Domain, above: bool) -> bool:
    """Whether it is proved that there is one point above the threshold, or none below."""
    if not above and any(just_below(topic.system, None)):
        return False
    first = islice(root_counts(topic.system, None, int(above)), 1)
    short = (each for each in first if sum(map(size, each.coefficients)) <= _LARGEST_PROVED)
    return MultipleProver().citing(short, domain) is not None


def _by_descartes(family: Sequence[Point], topic: Topic, domain: Domain) -> list[int]:
    """The possible numbers of feasible roots; empty if the rule says nothing of feasibility."""
    solution = family[0].solution if family else None
    if solution is None or solution.pivot not in topic.system.dynamics.infected:
        return []
    if sum(map(size, solution.polynomial)) > _LARGEST_PROVED:
        return []
    possible = positive_root_counts(solution.polynomial, domain)
    root = positive_root(topic.system, family[0], domain)
    exact = possible == [0] or (root and topic.proof(root.feasible(), domain))
    return possible if exact else []


def _by_branches(family: Sequence[Point], domain: Domain) -> int | None:
    count = 0
    for point in family:
        needed = point.feasibility(domain)
        if point.is_beyond_radicals or sum(size(c.expr) for c in needed) > _LARGEST_PROVED:
            return None
        real = tuple(Condition(radicand, False) for radicand in point.radicands())
        if all(prove(condition, domain) for condition in (*real, *needed)):
            count += 1
        elif not prove(Impossible(needed), domain):
            return None
    return count if family else None


def _trials(family: Sequence[Point], topic: Topic, domain: Domain) -> Iterator[Evaluator]:
    values: list[sp.Expr] = [value for point in family for value in point.coordinates.values()]
    yield from (at for _, at in samples(domain, symbols_in(values), _SAMPLES))
    for sample in just_below(topic.system, None):
        if domain.admits(sample, at := Evaluator(sample)):
            yield at
