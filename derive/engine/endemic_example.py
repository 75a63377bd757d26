"""Parameter values with an endemic point that is rational, where none is known in symbols."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from flint import fmpq

from derive.algebra.climbing import climbed
from derive.algebra.sampling import Sample, samples
from derive.engine.parametrising import domain_at
from derive.engine.point import Point
from derive.engine.system import System
from derive.kernel.domain import Condition
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import Substitution, symbols_in
from derive.kernel.statements import Defined, every
from derive.models.ode import States


def endemic_examples(
    system: System,
    conditions: Iterable[Condition] = (),
    disease_free: Point | None = None,
    zero: States = (),
) -> Iterator[Sample]:
    """Values that meet the conditions, at which there is an endemic point.

    The coordinates are chosen, and the equations are solved for parameters.
    """
    if (point := system.unsolved_endemic(disease_free, zero)) is None:
        return
    dynamics, put = system.dynamics, Substitution(point.eliminated)
    wanted = system.domain.given([*dynamics.natural, *conditions])
    domain = domain_at(point, wanted)
    domain = domain.given(point.feasibility(domain))
    names = dynamics.parameters | symbols_in(c.expr for c in wanted.conditions)
    names |= symbols_in(put(c) for c in point.eliminated.values()) - {*point.coordinates.values()}
    exprs = {x: put(x) for x in names} | {x: put(c) for x, c in point.coordinates.items()}
    free = symbols_in(exprs.values())
    for sample in chain(islice((p for p, _ in samples(domain, free, 6)), 1), climbed(domain, free)):
        if not every(map(Defined, exprs.values())).holds(at := Evaluator(sample)):
            continue
        found = {x: v for x, expr in exprs.items() if isinstance(v := at(expr), fmpq)}
        there = Evaluator(found)
        rest = dynamics.ode.at_rest({}, dynamics.counters)
        if len(found) == len(exprs) and rest.holds(there) and wanted.admits(found, there):
            yield {x: value for x, value in found.items() if x not in dynamics.states}
