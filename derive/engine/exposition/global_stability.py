"""Whether an equilibrium attracts every solution."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from derive.engine.exposition.notation import fits
from derive.engine.exposition.topic import Topic
from derive.engine.linearisation import linearisation
from derive.engine.narration import assignments
from derive.engine.threshold_form import proof_steps
from derive.engine.topics.global_stability import (
    endemic_below_threshold,
    endemic_proof,
    extinction_proof,
)
from derive.formulas.prose import Equation, Step, say


def global_stability(topic: Topic) -> Iterator[Step]:
    yield from _without_infection(topic)
    if proof := endemic_proof(topic.system):
        yield say("Theorem. Wherever there is an endemic point, it is globally stable.")
        yield from proof_steps(proof, topic.system, through_r0=False)
    elif topic.system.r0() != 0 and topic.system.unsolved_endemic():
        yield say("For an endemic point, no Lyapunov function was found.")


def _without_infection(topic: Topic) -> Iterator[Step]:
    system, (said, _) = topic.system, topic.side(above=False)
    if found := extinction_proof(system):
        said = said if found[1] else replace(said, relation="<=")
        yield say("Theorem. The disease-free point is globally stable where ", said, ".")
        if fits(r0 := system.r0()):
            yield say("Here", show=[Equation(topic.r0_name, topic.short(r0))])
        yield from topic.provisos()
        yield from linearisation(system, topic.point).notes
        yield from proof_steps(found[0], system)
    elif (values := endemic_below_threshold(system)) is not None:
        words = " does not make the disease-free point globally stable: at "
        yield say(said, words, *assignments(values), " there is an endemic equilibrium too.")
    else:
        yield say("For the disease-free point, no Lyapunov function was found.")
