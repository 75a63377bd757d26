"""The proof that a point attracts, by whichever theorem serves."""

from __future__ import annotations

from dataclasses import replace

from derive.engine.applications import extinction
from derive.engine.attraction.planning import convergence
from derive.engine.attraction.setting import Setting
from derive.engine.point import Point
from derive.engine.prover import LARGEST_BY_HAND, Prover
from derive.engine.system import System
from derive.kernel.domain import Domain
from derive.kernel.proofs import Proof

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

    setting = replace(Setting.at(system, point, domain, clear), thorough=thorough)

    def constructed() -> Proof | None:
        is_hopeless = thorough and len(setting.model.states) > LARGEST_BY_HAND
        return None if is_hopeless else setting.prover.citing(convergence(setting), setting.domain)

    def compared() -> Proof | None:
        theorems = extinction(system, point) if setting.infected and not point.infected else ()
        return Prover(system, point, thorough).citing(theorems, domain)

    def work() -> Proof | None:
        is_small = len(setting.infected) <= _MOST_WRITTEN_OUT
        return (constructed() or compared()) if is_small else (compared() or constructed())

    return system.remembered(("attraction", point, domain, clear, thorough), work)
