"""From a paper to the bytes of its report. Nothing is written here."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from derive.diagnosis.checking import check_paper
from derive.engine.deriving import derive_model
from derive.engine.results import OCCASIONAL, TOPICS, Derivation
from derive.errors import ConfirmationError
from derive.isolation.job import Job
from derive.isolation.limits import Budget, Limits, Stopped
from derive.isolation.running import run_jobs
from derive.kernel.evaluation import precise
from derive.kinds.judging.finding import PaperResult
from derive.models.model import ModelSpec
from derive.paper.reviews.review import Reviews
from derive.paper.types import PaperFile
from derive.views.report.content.cards import card
from derive.views.report.content.document import report
from derive.views.report.content.front import front
from derive.views.report.content.model_sections import ModelSection, confirmed_study, study
from derive.views.report.output.card import Card
from derive.views.report.output.naming import figure_folder
from derive.views.report.rendering import Renderer
from derive.views.report.typesetting.font import math_font
from derive.views.terminal.wording import step_text

_LEAST_NUMERICAL_TIME = 60.0  # seconds: a short limit on claims must not stop the drawing


@dataclass(frozen=True)
class ReportDraft:
    files: Mapping[str, bytes]  # by path within the output folder
    card: Card
    faults: tuple[str, ...]  # where this program broke
    hit_a_limit: bool


def draft(
    paper: PaperFile, name: str, templates: Path | None, reviews: Reviews, limits: Limits
) -> ReportDraft:
    budget, renderer = Budget(limits), Renderer(templates)
    result = check_paper(paper, budget)
    derivations = [derive_model(m, budget, topics=_topics(m)) for m in paper.models.values()]
    studies, faults = _studies(paper, derivations, figure_folder(name), budget)
    about, content = front(paper), report(result, studies, reviews)
    tex = renderer.render("paper.tex", front=about, report=content)
    html = renderer.render("paper.html", front=about, report=content, font=math_font())
    files = {figure.file: figure.pdf for each in studies for figure in each.figures}
    files[f"{name}.tex"] = tex.encode(errors="replace")
    files[f"{name}.html"] = html.encode(errors="replace")
    faults += _faults(result, derivations)
    return ReportDraft(
        files, card(name, about, content, derivations), tuple(faults), budget.was_exceeded
    )


def _topics(model: ModelSpec) -> list[str]:
    """Leaves out the sections that could only say that they do not apply."""
    if model.infected == ():
        return ["dfe", "jacobian", "dfe_spectrum", *OCCASIONAL]
    return [t for t in TOPICS if t != "critical_vaccination" or model.vaccination is not None]


@precise
def _confirmed(
    paper: PaperFile, derivations: Sequence[Derivation], folder: str, step: int, _: object
) -> ModelSection | ConfirmationError:
    try:
        return confirmed_study(paper, derivations[step], folder)
    except ConfirmationError as error:
        return error


def _studies(
    paper: PaperFile, derivations: Sequence[Derivation], folder: str, budget: Budget
) -> tuple[list[ModelSection], list[str]]:
    """With the faults. Numerics that crash or hang cost a model its figures, and no more."""
    seconds = max(3 * budget.limits.step, _LEAST_NUMERICAL_TIME)
    run = partial(_confirmed, paper, derivations, folder)
    run_jobs([job := Job(len(derivations), run, budget, seconds=seconds)])
    studies, faults = [], []
    for derivation, outcome in zip(derivations, job.results, strict=True):
        if isinstance(outcome, ConfirmationError):
            raise ConfirmationError(f"no report was written: {outcome}")
        if isinstance(outcome, Stopped):
            if not outcome.at_limit:
                faults.append(f"model {derivation.model.name}: numerics: {outcome.reason}")
            reason = outcome.reason if outcome.at_limit else "this program failed"
            outcome = study(paper, derivation, reason)
        studies.append(outcome)
    return studies, faults


def _faults(result: PaperResult, derivations: Sequence[Derivation]) -> Iterator[str]:
    yield from (f"{f.id}: {step_text(f.summary)}" for f in result.findings if f.failed)
    for derivation in derivations:
        for section in derivation.sections:
            if section.key in derivation.failed:
                said = step_text(section.steps[-1])
                yield f"model {derivation.model.name}: {section.key}: {said}"
