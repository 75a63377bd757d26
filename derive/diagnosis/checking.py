"""Checks papers: each claim is judged, then each erratum is diagnosed, under a time limit."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from derive.formulas.prose import say
from derive.isolation.job import Job
from derive.isolation.limits import Budget, Stopped
from derive.isolation.running import run_jobs
from derive.kernel.evaluation import precise
from derive.kernel.proofs import UNDECIDED, Verdict
from derive.kinds.dispatch import context_of, judge
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.finding import ClaimFinding, Impact, ModelWarning, PaperResult, Slip
from derive.kinds.judging.judgement import Judgement
from derive.kinds.judging.trees import formulas_of
from derive.kinds.judging.warnings import model_warnings
from derive.paper.types import Claim, PaperFile


def check_paper(paper: PaperFile, budget: Budget | None = None) -> PaperResult:
    check = _Check(paper, budget or Budget())
    run_jobs([check.job])
    return check.result()


def check_papers(
    papers: Sequence[PaperFile],
    budgets: Sequence[Budget],
    *,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> list[PaperResult]:
    """`progress` is told the claims done, and in all."""
    checks = [_Check(paper, budget) for paper, budget in zip(papers, budgets, strict=True)]
    total = sum(len(paper.claims) for paper in papers)

    def on_step(_: Job) -> None:
        if progress is not None:
            progress(sum(min(len(c.job.results), len(c.paper.claims)) for c in checks), total)

    # The longest first, so that the cores finish together.
    ordered = sorted(checks, key=lambda check: -len(check.paper.claims))
    run_jobs([check.job for check in ordered], jobs, on_step)
    return [check.result() for check in checks]


class _Check:
    """The steps are: judge each claim, diagnose each, find the warnings, find common causes."""

    def __init__(self, paper: PaperFile, budget: Budget) -> None:
        self.paper = paper
        self._judgements: dict[int, Judgement] = {}
        formulas = [formula for claim in paper.claims for formula in formulas_of(claim)]
        self.job = Job(2 * len(paper.claims) + 2, self._run, budget, [*paper.claims, *formulas])

    @cached_property
    def _context(self) -> PaperContext:
        return context_of(self.paper)

    def _judgement(self, position: int) -> Judgement:
        if position not in self._judgements:
            judgement = judge(self.paper.claims[position], self._context)
            # What reads a document by machine misses what the paper says in words.
            if self.paper.automatic and judgement.if_unsaid:
                judgement = Judgement(judgement.if_unsaid)
            self._judgements[position] = judgement
        return self._judgements[position]

    @precise
    def _run(self, step: int, results: Sequence[Any]) -> Any:
        count = len(self.paper.claims)
        if step < count:
            return self._judgement(step).finding
        if step == 2 * count:
            return model_warnings(self._context)
        own = results[step - count] if step < 2 * count else None
        if own is not None and not _is_erratum(own) and not _is_proved_theorem(own):
            return None
        if not (wrong := [k for k in range(count) if _is_erratum(results[k])]):
            return None
        # A paper with no erratum never needs these, and they take time to load.
        from derive.diagnosis.causes import with_causes
        from derive.diagnosis.diagnosing import diagnosed
        from derive.diagnosis.thresholds import with_printed_r0

        errata = [self._judgement(position) for position in wrong]
        if _is_proved_theorem(own):
            return with_printed_r0(results[step - count], errata, self._context)
        if step < 2 * count:
            return diagnosed(self._judgement(step - count), errata, self._context)
        return with_causes(self._findings(results), self._context)

    def _findings(self, results: Sequence[Any]) -> tuple[ClaimFinding, ...]:
        count = len(self.paper.claims)
        steps = zip(self.paper.claims, results[:count], results[count : 2 * count], strict=True)
        findings = [_finding(*each) for each in steps]
        grave = {finding.spoilt_by for finding in findings}
        return tuple(replace(f, impact=Impact.CONCLUSION) if f.id in grave else f for f in findings)

    def result(self) -> PaperResult:
        warnings, last = self.job.results[-2:]
        causes, mended = last if isinstance(last, tuple) else ((), {})
        findings = tuple(mended.get(f.id, f) for f in self._findings(self.job.results))
        if isinstance(warnings, Stopped):
            warnings = (self._not_examined("faults in the equations", warnings),)
        if isinstance(last, Stopped) and any(map(_is_erratum, findings)):
            warnings += (self._not_examined("common causes", last),)
        return PaperResult(self.paper, findings, warnings, causes)

    def _not_examined(self, sought: str, stopped: Stopped) -> ModelWarning:
        message = say(f"The search for {sought} was stopped: {stopped.reason}.")
        return ModelWarning(next(iter(self.paper.models)), "not-examined", message)


def _is_erratum(found: object) -> bool:
    return isinstance(found, ClaimFinding) and found.verdict is Verdict.ERRATUM


def _is_proved_theorem(found: object) -> bool:
    if not isinstance(found, ClaimFinding):
        return False
    return found.verdict is Verdict.VERIFIED and bool(found.claim.when)


def _finding(
    claim: Claim, judged: ClaimFinding | Stopped, diagnosed: ClaimFinding | Stopped | None
) -> ClaimFinding:
    if isinstance(judged, Stopped):
        words = "Neither proved nor refuted" if judged.at_limit else "This program failed"
        summary = say(f"{words}: {judged.reason}.")
        return ClaimFinding(claim, UNDECIDED, summary, failed=not judged.at_limit)
    if not _is_erratum(judged):
        return diagnosed if isinstance(diagnosed, ClaimFinding) else judged
    if isinstance(diagnosed, Stopped):
        note = say(f"The search for the slip was stopped: {diagnosed.reason}.")
        return replace(judged, slip=judged.slip or Slip.OTHER, notes=(*judged.notes, note))
    return diagnosed or judged
