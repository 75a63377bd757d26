"""The section of each topic: its title, and its steps."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from derive.engine.exposition import (
    bifurcation,
    control,
    endemic,
    final_size,
    global_stability,
    hopf,
    optimal_control,
    spectra,
    strains,
    threshold,
)
from derive.engine.exposition.notation import Notation
from derive.engine.exposition.topic import Topic
from derive.engine.results import is_covered
from derive.engine.system import NOT_DERIVED, System
from derive.formulas.prose import Step, say, sentence
from derive.kernel.field import TooManyTermsError
from derive.models.model import ModelSpec
from derive.models.ode import Ode

_SECTIONS: dict[str, tuple[str, Callable[[Topic], Iterator[Step]]]] = {
    "infected": ("Infected states", threshold.infected),
    "dfe": ("Disease-free equilibria", threshold.disease_free),
    "jacobian": ("Jacobian", spectra.jacobian),
    "next_generation": ("Next-generation matrix", threshold.next_generation),
    "r0": ("Basic reproduction number", threshold.r0),
    "conditions": ("Conditions of the threshold theorem", threshold.conditions),
    "dfe_spectrum": ("Stability without infection", spectra.dfe_spectrum),
    "critical_vaccination": ("Critical vaccination", control.critical_vaccination),
    "sensitivity": ("Sensitivity of R0", control.sensitivity),
    "endemic": ("Endemic equilibria", endemic.endemic),
    "endemic_spectrum": ("Stability with infection", spectra.endemic_spectrum),
    "bifurcation": ("Bifurcation at R0 = 1", bifurcation.bifurcation),
    "hopf": ("Hopf bifurcation", hopf.hopf),
    "global_stability": ("Global stability", global_stability.global_stability),
    "strains": ("Strains and invasion", strains.strains),
    "final_size": ("First integrals and final size", final_size.final_size),
    "optimal_control": ("Optimal control", optimal_control.optimal_control),
}
_WITHOUT_EPIDEMIC = {"dfe": "Equilibria", "dfe_spectrum": "Linearisation"}


def title_of(key: str, model: ModelSpec) -> str:
    title = _WITHOUT_EPIDEMIC.get(key) if model.infected == () else None
    return title or _SECTIONS[key][0]


def steps_of(key: str, system: System) -> tuple[Step, ...]:
    own = system.model.of_class
    if not isinstance(own, Ode) and not is_covered(key, system.model):
        words = (
            f"Not derived: the theory is for ordinary equations, and the model has {own.called}."
        )
        return (say(words),)
    topic = Topic(system, system.remembered("notation", lambda: Notation(system)))
    steps: list[Step] = []
    try:
        for step in _SECTIONS[key][1](topic):
            steps.append(step)  # what came before a failure is kept
    except NOT_DERIVED as error:
        steps.append(say(sentence(str(error))))
    except TooManyTermsError:
        steps.append(say("The formulas are too long to multiply out."))
    return topic.short.explained(steps)
