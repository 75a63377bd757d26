"""The regions in which an author may mean a function to fall."""

from __future__ import annotations

from derive.engine.attraction.narrowing import ceilings, divisors, levels, narrowed
from derive.engine.attraction.setting import Setting
from derive.kernel.domain import Condition
from derive.kernel.expressions import depends
from derive.models.locus import Locus
from derive.theorems.invariant_sets import end_of


def regions(setting: Setting, is_reduced: bool) -> list[Locus]:
    """Each lies in the one before. The first is the file's, and the later ones attract solutions.

    A total is taken at its limit only if the equations divide by it, or the author has left
    states out.
    """
    dynamics = setting.dynamics
    bounds = (*map(Condition, dynamics.states), *dynamics.region.bounds)
    whole = Locus(dynamics.states, setting.fixed, bounds, setting.totals)
    for level in dynamics.region.equalities:
        if depends(whole.put(level), whole.free):
            solved = setting.solved_from(level, whole) or dynamics.ode.wall_solved(whole.put(level))
            ends = (Condition(side * level, False) for side in (1, -1))
            whole = whole.pinned(*solved.items()) if solved else whole.within(*ends)
    found = [whole]
    for offers in (ceilings, levels if is_reduced else divisors):
        found.append(end_of(narrowed(setting, found[-1], offers), found[-1]))
    return list(dict.fromkeys(found))
