"""The proof that a point attracts, by whichever theorem serves."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from derive.engine.applications import extinction
from derive.engine.attraction.planning import convergence
from derive.engine.attraction.setting import Setting
from derive.engine.point import Point
from derive.engine.prover import LARGEST_BY_HAND, Prover
from derive.engine.system import System
from derive.kernel.domain import Domain
from derive.kernel.proofs import Proof
from derive.kernel.theorem import Theorem

_MOST_WRITTEN_OUT = 10  # infected states; beyond that the weights are only proved to exist


def attraction(
    system: System,
    point: Point,
    domain: Domain,
    clear: Point | None = None,
    *,
    thorough: bool = False,
) -> Proof | None:
    """`clear` is the disease-free point that goes with an endemic one."""

    def work() -> Proof | None:
        setting = replace(Setting.at(system, point, domain, clear), thorough=thorough)
        is_hopeless = thorough and len(setting.model.states) > LARGEST_BY_HAND
        ways: list[Iterable[Theorem]] = [() if is_hopeless else convergence(setting)]
        if setting.infected and not point.infected:
            ways.insert(len(setting.infected) <= _MOST_WRITTEN_OUT, extinction(system, point))
        return Prover(system, point, thorough).citing(chain(*ways), domain)

    return system.remembered(("attraction", point, domain, clear, thorough), work)
