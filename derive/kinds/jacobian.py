"""`jacobian`: the matrix, or that of the states which do not depend on the others."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice

import sympy as sp

from derive.formulas.prose import Step, listed, say
from derive.kernel.expressions import by_name, depends, derivative, substitute, symbols_in
from derive.kernel.matrices import entries, part
from derive.kernel.proofs import Verdict
from derive.kinds.evidence.formulas import kept_rows, square_matrix, wrong_parts
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import Attempt, attempt, best, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement, uncheckable
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.matrices import cell, matrix_of, matrix_readings
from derive.kinds.judging.reading import Reading
from derive.models.model import WITHOUT_DELAY
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim

_MOST_SUBSETS = 3000


def judge(claim: Claim, context: PaperContext) -> Judgement:
    states = context.system(claim.model).model.states
    height, width = (max(side) + 1 for side in zip(*map(cell, claim.printed), strict=True))
    if height != width or height > len(states):
        return uncheckable(
            claim, f"The matrix is {height} by {width}, and the model has {len(states)} states."
        )
    attempts = (
        a for scope in matrix_readings(claim, context) for a in _attempts(scope, height, context)
    )
    found = list(islice(attempts, 1))
    if not found:
        words = (
            f"The matrix has {height} rows, and no {height} of the model's states form a system."
        )
        return uncheckable(claim, words)
    chosen = found[0] if found[0].verdict is Verdict.VERIFIED else best([*found, *attempts])
    if chosen.verdict is Verdict.ERRATUM and height == len(states):
        chosen = replace(chosen, notes=(*chosen.notes, *_with_totals_constant(chosen, context)))
    return concluded(chosen, context)


def _with_totals_constant(chosen: Attempt, context: PaperContext) -> Iterator[Step]:
    scope, dynamics = chosen.scope, chosen.scope.system.dynamics
    frozen = [dynamics.with_sums_named(rate) for rate in dynamics.model.rates]
    definitions = {
        name: dynamics.model.definitions[name]
        for name in symbols_in(frozen) & set(dynamics.model.definitions)
    }
    totals = by_name(name for name, value in definitions.items() if depends(value, dynamics.states))

    def entry(i: int, j: int) -> sp.Expr:
        return substitute(derivative(frozen[i], dynamics.states[j]), definitions)

    pairs = (replace(m.pair, truth=entry(*cell(m.pair.label))) for m in chosen.matches)
    if totals and attempt(scope, pairs, context).verdict is Verdict.VERIFIED:
        words = " held constant. If the paper means that, leave the definition out of the file."
        yield say("It is the Jacobian with ", *listed(totals), words)


def _attempts(scope: Reading, size: int, context: PaperContext) -> Iterator[Attempt]:
    """A smaller matrix is that of the states that do not depend on the others."""
    rows, states = matrix_of(scope), scope.system.model.states
    general, every = scope.system.general_jacobian, range(len(states))
    for kept in islice(combinations(every, size), _MOST_SUBSETS):
        names = [states[i] for i in kept]
        closed = not entries(part(general, kept, [j for j in every if j not in kept]))
        if closed or (scope.place == "dfe" and set(names) == set(scope.system.dynamics.infected)):
            own = part(rows, kept)
            pairs = (
                Pair(label, formula, own[cell(label)[0]][cell(label)[1]])
                for label, formula in scope.claim.printed.items()
            )
            notes = [say("The matrix is read as that of ", *listed(names), " alone.")]
            yield attempt(scope, pairs, context, *notes * (size < len(states)))


def evidence(sheet: Sheet) -> None:
    square_matrix(sheet)
    rows = sheet.scope.system.general_jacobian
    kept = kept_rows(sheet, sheet.finding.parts, rows)
    if len(kept) < len(rows):
        sheet.write(f"J = J.extract({kept}, {kept})  # the paper keeps only these states")
    wrong_parts(sheet, lambda label: "J[{}, {}]".format(*cell(label)))


KIND = Kind(
    keys=KindKeys("the Jacobian matrix", Printed.MATRIX, optional=("at",)),
    title="Jacobian",
    judge=judge,
    evidence=evidence,
    parts='`"row,column"`',
    covers=WITHOUT_DELAY,
)
