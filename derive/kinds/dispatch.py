"""Judging one claim, whatever its kind."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from derive.algebra.elimination import NotSolvedError
from derive.engine.system import AbsentError
from derive.formulas.errors import TooLargeError
from derive.formulas.prose import listed, say, sentence
from derive.kernel.expressions import size, symbols_in
from derive.kernel.field import TooManyTermsError
from derive.kernel.proofs import Verdict
from derive.kinds.catalogue import KINDS
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement, uncheckable, undecided, with_finding
from derive.kinds.judging.time_courses import time_doubt
from derive.models.ode import Ode
from derive.paper.types import Claim, PaperFile

_LONGEST_WRITTEN = 50_000


def context_of(paper: PaperFile) -> PaperContext:
    return PaperContext(paper, lambda claim, context: judge(claim, context).finding)


def judge(claim: Claim, context: PaperContext) -> Judgement:
    if claim.problem is not None:
        return uncheckable(claim, claim.problem)
    kind, model = KINDS[claim.kind], context.paper.models[claim.model]
    unknown, varying = (
        listed(list(map(sp.Symbol, n))) for n in (model.unknown_functions, model.time_varying)
    )
    if unknown and kind.evidence and claim.matrix is None:
        return uncheckable(claim, "The model leaves the function ", *unknown, " open: define it.")
    if varying and kind.is_about_solutions:
        return uncheckable(
            claim, "The theorems need constant coefficients, and ", *varying, " may vary with time."
        )
    try:
        _require_class(claim, context)
        judgement = _printable(kind.judge(claim, context))
    except (AbsentError, TooLargeError) as error:
        return uncheckable(claim, sentence(str(error)))
    except NotSolvedError as error:
        return undecided(claim, sentence(str(error)))
    except TooManyTermsError:
        return undecided(claim, "The formulas are too long to multiply out.")
    if kind.is_instantaneous:
        return judgement
    is_refuted = judgement.finding.verdict is Verdict.ERRATUM and not kind.is_about_solutions
    if is_refuted and judgement.scope and (doubt := time_doubt(judgement.scope, context)):
        return uncheckable(claim, doubt)
    notes = [say("It is judged with ", *varying, " held constant.")] * bool(
        varying and kind.evidence
    )
    notes += [
        say(f"The proof relies on {oracle}.")
        for oracle in judgement.finding.ruling.oracles
        if oracle == "z3"
    ]
    return with_finding(judgement, *notes)


def _require_class(claim: Claim, context: PaperContext) -> None:
    """At a delay of 0, or an order of 1, the equations are ordinary, unless the claim moves it."""
    covered = KINDS[claim.kind].covers
    for name in filter(None, (claim.model, claim.other)) if claim.matrix is None else ():
        model = context.paper.models[name]
        classes, is_moved = [model.of_class], claim.parameter in symbols_in(model.memory)
        if type(model.of_class) not in covered and name == claim.model and not is_moved:
            scopes = context.scopes(claim, claim.parameter)
            classes = [scope.system.model.of_class for scope in scopes]
        for own in classes:
            if not isinstance(own, Ode) and type(own) not in covered:
                raise AbsentError(
                    f"the model has {own.called}, and derive has no method for a claim of kind "
                    f"{claim.kind} about such a model"
                )


def _printable(judgement: Judgement) -> Judgement:
    """A result that shares its pieces is small in memory, but may be vast when written out."""
    finding = judgement.finding

    def fits(expr: sp.Expr | None) -> bool:
        return expr is None or size(expr) <= _LONGEST_WRITTEN

    shown = [each.right for step in finding.steps for each in step.shown]
    if all(map(fits, [*shown, *(part.derived for part in finding.parts)])):
        return judgement
    parts = tuple(p if fits(p.derived) else replace(p, derived=None) for p in finding.parts)
    steps = tuple(step for step in finding.steps if all(fits(each.right) for each in step.shown))
    notes = (*finding.notes, say("The true formula is too long to write out."))
    return replace(judgement, finding=replace(finding, parts=parts, steps=steps, notes=notes))
