"""Derives a model's results, each topic under a time limit."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from derive.engine.exposition.sections import steps_of, title_of
from derive.engine.results import OCCASIONAL, TOPICS, Derivation, Results, is_covered
from derive.engine.system import System
from derive.engine.topics import (
    bifurcation,
    conditions,
    endemic,
    final_size,
    global_stability,
    hopf,
    optimal_control,
    spectra,
    strains,
    threshold,
)
from derive.engine.topics.limits import NO_RESULT
from derive.formulas.prose import Section, Step, say
from derive.isolation.job import Job
from derive.isolation.limits import Budget, Stopped
from derive.isolation.running import run_jobs
from derive.kernel.evaluation import precise
from derive.models.model import ModelSpec

_Outcome = tuple[Results, tuple[Step, ...]]

_RESULTS: dict[str, Callable[[System], Results]] = {
    "infected": threshold.infected,
    "dfe": threshold.disease_free,
    "jacobian": spectra.jacobian,
    "next_generation": threshold.next_generation,
    "r0": threshold.r0,
    "conditions": conditions.conditions,
    "dfe_spectrum": spectra.dfe_spectrum,
    "critical_vaccination": threshold.critical_vaccination,
    "sensitivity": threshold.sensitivity,
    "endemic": endemic.endemic,
    "endemic_spectrum": spectra.endemic_spectrum,
    "bifurcation": bifurcation.bifurcation,
    "hopf": hopf.hopf,
    "global_stability": global_stability.global_stability,
    "strains": strains.strains,
    "final_size": final_size.final_size,
    "optimal_control": optimal_control.optimal_control,
}


def results_of(key: str, system: System) -> Results:
    """Empty if the topic has no answer."""
    with suppress(*NO_RESULT):
        if is_covered(key, system.model):
            return _RESULTS[key](system)
    return Results()


def derive_model(
    model: ModelSpec, budget: Budget | None = None, *, topics: Sequence[str] = TOPICS
) -> Derivation:
    return derive_models([(model, budget or Budget())], topics=topics)[0]


def derive_models(
    models: Sequence[tuple[ModelSpec, Budget]],
    *,
    topics: Sequence[str] = TOPICS,
    jobs: int | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Derivation]:
    """`progress` is told the topics done, and in all."""
    wanted = [key for key in TOPICS if key in topics]
    work = [Job(len(wanted), _Deriver(model, wanted), budget) for model, budget in models]
    total = len(wanted) * len(work)
    run_jobs(work, jobs, lambda _: progress(sum(len(job.results) for job in work), total))
    return [
        _derivation(model, dict(zip(wanted, job.results, strict=True)))
        for (model, _), job in zip(models, work, strict=True)
    ]


@dataclass
class _Deriver:
    model: ModelSpec
    topics: Sequence[str]

    @cached_property
    def system(self) -> System:
        return System.of(self.model)

    @precise
    def __call__(self, step: int, _: object) -> _Outcome:
        key = self.topics[step]
        results = results_of(key, self.system)
        is_idle = key in OCCASIONAL and results == Results() and set(self.topics) > set(OCCASIONAL)
        return results, () if is_idle else steps_of(key, self.system)


def _derivation(model: ModelSpec, outcomes: Mapping[str, _Outcome | Stopped]) -> Derivation:
    sections, results, empty = [], {}, vars(Results())
    for key, found in outcomes.items():
        if isinstance(found, Stopped):
            words = "Not derived" if found.at_limit else "This program failed"
            found = Results(), (say(f"{words}: {found.reason}."),)
        results.update({k: v for k, v in vars(found[0]).items() if v != empty[k]})
        if found[1] or key not in OCCASIONAL:
            sections.append(Section(key, title_of(key, model), found[1]))
    stopped = {key: found for key, found in outcomes.items() if isinstance(found, Stopped)}
    late = {key: found.reason for key, found in stopped.items() if found.at_limit}
    failed = tuple(key for key in stopped if key not in late)
    return Derivation(model, tuple(sections), failed=failed, late=late, **results)
