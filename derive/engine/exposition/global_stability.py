"""Whether an equilibrium attracts every solution."""

from __future__ import annotations

from collections.abc import Iterator

from derive.engine.exposition.topic import Topic
from derive.engine.linearisation import linearisation
from derive.engine.narration import assignments
from derive.engine.threshold_form import proof_steps
from derive.engine.topics.global_stability import endemic_below_threshold, extinction_proof
from derive.formulas.prose import Step, say


def global_stability(topic: Topic) -> Iterator[Step]:
    system, (said, _) = topic.system, topic.side(above=False)
    if proof := extinction_proof(system):
        yield say("The disease-free point is globally stable where ", said, ".")
        yield from topic.provisos()
        yield from linearisation(system, topic.point).notes
        yield from proof_steps(proof, system)
    elif (values := endemic_below_threshold(system)) is not None:
        words = " does not make the point globally stable: at "
        yield say(said, words, *assignments(values), " there is an endemic equilibrium too.")
    else:
        yield say("No linear Lyapunov function was found, so global stability is undecided.")
