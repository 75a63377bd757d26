"""`jacobian`: the matrix, or that of the states which do not depend on the others."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations, islice

import sympy as sp

from derive.formulas.prose import Step, listed, say
from derive.kernel.expressions import by_name, depends, derivative, substitute, symbols_in
from derive.kernel.matrices import Matrix, difference, entries, identity, mapped, negated, part
from derive.kernel.proofs import Verdict
from derive.kinds.evidence.formulas import kept_rows, square_matrix, wrong_parts
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import Attempt, attempt, best, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement, uncheckable
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.matrices import cell, exponent_of, matrix_of, matrix_readings
from derive.kinds.judging.reading import Reading
from derive.models.model import EVERY_CLASS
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
    scopes = map(_noting_rest, matrix_readings(claim, context))
    attempts = (a for s in scopes for a in _attempts(s, matrix_of(s), height, context))
    found = list(islice(attempts, 1))
    if not found:
        words = (
            f"The matrix has {height} rows, and no {height} of the model's states form a system."
        )
        return uncheckable(claim, words)
    chosen = found[0] if found[0].verdict is Verdict.VERIFIED else best([*found, *attempts])
    if chosen.verdict is Verdict.ERRATUM and chosen.scope.system.model.delayed:
        others = (a for a in _of_delays(claim, height, context) if a.verdict is Verdict.VERIFIED)
        chosen = next(others, chosen)
    if chosen.verdict is Verdict.ERRATUM and height == len(states):
        chosen = replace(chosen, notes=(*chosen.notes, *_with_totals_constant(chosen, context)))
    return concluded(chosen, context)


def _noting_rest(scope: Reading) -> Reading:
    note = say("It is read as the Jacobian at rest, with each delayed state as the present one.")
    return scope.noting(note) if scope.system.model.delayed and not exponent_of(scope) else scope


def _of_delays(claim: Claim, size: int, context: PaperContext) -> Iterator[Attempt]:
    """Authors also print the matrix of each delay by itself, and the characteristic matrix."""
    for scope in matrix_readings(claim, context):
        system, x = scope.system, exponent_of(scope)
        delayed, rows = system.model.delayed, system.marked_jacobian(scope.point)
        assert delayed is not None
        forms = [(say("It is the part that has no delay."), delayed.with_marks(rows, 0))]
        for mark, lag in delayed.marks:
            own = mapped(partial(derivative, x=mark), rows)
            forms.append((say("It is the part that is delayed by ", lag, "."), own))
        if x is not None:
            shifted = difference(matrix_of(scope), mapped(x.__mul__, identity(len(rows))))
            note = say("It is the characteristic matrix, with ", x, " on the diagonal.")
            forms = [(note, shifted), (note, negated(shifted))]
        for note, own in forms:
            yield from _attempts(scope.noting(note), own, size, context)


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


def _attempts(scope: Reading, rows: Matrix, size: int, context: PaperContext) -> Iterator[Attempt]:
    """A smaller matrix is that of the states that do not depend on the others."""
    states = scope.system.model.states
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
    covers=EVERY_CLASS,
)
