"""`next_generation`: F, V, its inverse and K. Another valid choice of F is right too."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice, permutations

import sympy as sp

from derive.algebra import linear
from derive.algebra.equality import cleaned, is_zero
from derive.algebra.linear import SingularError
from derive.engine.dynamics import Dynamics
from derive.engine.next_generation import NextGeneration, linearised
from derive.engine.splittings import is_made_of_gains, is_valid, meaningful
from derive.engine.system import AbsentError
from derive.formulas.prose import Step, listed, say
from derive.kernel import matrices
from derive.kernel.evaluation import UndefinedError, as_complex
from derive.kernel.identities import GENERIC
from derive.kernel.matrices import Matrix, difference, mapped, matrix, part
from derive.kernel.proofs import Verdict
from derive.kinds.evidence.formulas import contrast, kept_rows
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import Attempt, attempt, best, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.finding import Impact
from derive.kinds.judging.judgement import Judgement
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.matrices import cell, matrix_of, overridden
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim

_MOST_SUBSETS = 200
_MOST_PERMUTED = 6
_MATRICES = {"F": "F", "V": "V", "V_inverse": "V.inv()", "K": "(F * V.inv())"}


def judge(claim: Claim, context: PaperContext) -> Judgement:
    if _holds_a_vector(context.scope(claim)):
        raise AbsentError(
            "this is a vector, and no square matrix of derivatives: "
            "a vector of new infections goes under new_infections"
        )
    attempts = list(_attempts(claim, context))
    if not attempts:
        count = len(context.system(claim.model).dynamics.infected)
        raise AbsentError(
            f"the matrices do not fit the model's {count} infected states: give infected"
        )
    return concluded(best(attempts), context, Impact.THRESHOLD)


def _holds_a_vector(scope: Reading) -> bool:
    """With one infected state, only the rates in it tell a vector from a matrix."""
    printed, splitting = scope.claim.printed, scope.system.dynamics.splitting
    corners = {label.partition(":")[0]: cell(label) for label in sorted(printed, key=cell)}
    rates = [rate for pair in splitting.values() for rate in pair if len(splitting) == 1]
    return any(row != column for row, column in corners.values()) or any(
        is_zero(scope.meaning(formula.tree) - rate)
        for formula in printed.values()
        for rate in rates
    )


def split_of(scope: Reading) -> NextGeneration:
    """The derived F and V, or those that follow from what is supposed."""
    split, supposed = scope.system.next_generation(scope.disease_free), scope.supposition
    F = overridden(split.F, supposed.matrices.get("F", {}), scope)
    V = overridden(split.V, supposed.matrices.get("V", {}), scope)
    if supposed.jacobian:
        model, infected = scope.system.model, scope.system.dynamics.infected
        block = part(
            mapped(scope.settled, matrix_of(scope)), [model.states.index(x) for x in infected]
        )
        error = mapped(cleaned, difference(block, difference(F, V)))
        # A slip in an entry that holds new infections is taken for one of F.
        of_F = matrix(
            (e if f != 0 else sp.S.Zero for e, f in zip(*r, strict=True))
            for r in zip(error, F, strict=True)
        )
        F = difference(F, mapped(lambda e: -e, of_F))
        V = mapped(cleaned, difference(F, block))
    return NextGeneration(F, V) if supposed.matrices or supposed.jacobian else split


def _attempts(claim: Claim, context: PaperContext) -> Iterator[Attempt]:
    size = max(max(cell(label)) for label in claim.printed) + 1
    for scope in readings(claim, context, "dfe"):
        only_K = all(label.startswith("K:") for label in claim.printed)
        if only_K and size == len(small := split_of(scope).reduced) < len(split_of(scope).F):
            pairs = (Pair(k, f, small[cell(k)[0]][cell(k)[1]]) for k, f in claim.printed.items())
            yield attempt(
                scope, pairs, context, say("K is read on the states that are newly infected.")
            )
        for split, notes in _splits(scope, size, context):
            with suppress(SingularError):
                yield (found := attempt(scope, _pairs(split, scope), context, *notes))
                if found.verdict is Verdict.VERIFIED:
                    return
                whole = size == len(scope.system.dynamics.infected)
                if whole and context.paper.models[claim.model].new_infections is None:
                    yield from _as_printed(split, scope, context, notes)


def _splits(
    scope: Reading, size: int, context: PaperContext
) -> Iterator[tuple[NextGeneration, list[Step]]]:
    """Authors may leave out, or count in, a state that infects nobody."""
    split, infected = split_of(scope), scope.system.dynamics.infected
    whole, every = difference(split.F, split.V), range(len(infected))
    if size == len(infected):
        yield split, []
        if context.paper.models[scope.claim.model].infected is None and size <= _MOST_PERMUTED:
            yield from _reordered(scope, split)
        return
    if size > len(infected) and context.paper.models[scope.claim.model].infected is None:
        yield from _widened(scope, size)
    for kept in islice(combinations(every, size), _MOST_SUBSETS):
        if not matrices.entries(part(whole, kept, [j for j in every if j not in kept])):
            note = say(
                "The matrices are read as those of ", *listed([infected[i] for i in kept]), "."
            )
            yield NextGeneration(part(split.F, kept), part(split.V, kept)), [note]


def _reordered(
    scope: Reading, split: NextGeneration
) -> Iterator[tuple[NextGeneration, list[Step]]]:
    """Where the file gives no order of the infected states, that which fits best by far."""
    infected, printed = scope.system.dynamics.infected, scope.claim.printed

    def value(expr: sp.Expr) -> complex:
        return as_complex(GENERIC(scope.settled(expr)))

    with suppress(SingularError, UndefinedError):
        own_names = dict.fromkeys(label.partition(":")[0] for label in printed)
        true = {name: [list(map(value, row)) for row in getattr(split, name)] for name in own_names}
        said = {label: value(scope.meaning(formula.tree)) for label, formula in printed.items()}

        def misses(order: tuple[int, ...]) -> int:
            places = ((true[k.partition(":")[0]], *cell(k), z) for k, z in said.items())
            return sum(abs(z - m[order[i]][order[j]]) > abs(z) / 1000 for m, i, j, z in places)

        own, *others = permutations(range(len(infected)))
        order = min(others, key=misses, default=own)
        if 2 * misses(order) < misses(own):
            words = (
                "The matrices are read in the order ",
                *listed([infected[i] for i in order]),
                ".",
            )
            yield NextGeneration(part(split.F, order), part(split.V, order)), [say(*words)]


def _widened(scope: Reading, size: int) -> Iterator[tuple[NextGeneration, list[Step]]]:
    dynamics, point = scope.system.dynamics, scope.disease_free
    assert point is not None
    empty = [x for x in dynamics.uninfected if point.coordinates[x] is sp.S.Zero]
    for more in islice(combinations(empty, size - len(dynamics.infected)), _MOST_SUBSETS):
        infected = tuple(x for x in dynamics.states if x in (*dynamics.infected, *more))
        wider = Dynamics(replace(dynamics.model, infected=infected), dynamics.domain)
        note = say("The matrices are read as those of ", *listed(infected), ".")
        yield linearised(wider, point), [note]


def _pairs(split: NextGeneration, scope: Reading) -> list[Pair]:
    pairs = []
    for label, formula in scope.claim.printed.items():
        name, (i, j) = label.partition(":")[0], cell(label)
        pairs.append(Pair(label, formula, getattr(split, name)[i][j]))
    return pairs


def _printed(name: str, scope: Reading, n: int) -> Matrix | None:
    found = {cell(k): f for k, f in scope.claim.printed.items() if k.startswith(f"{name}:")}
    if len(found) != n * n:
        return None
    return matrix(
        (scope.settled(scope.meaning(found[i, j].tree)) for j in range(n)) for i in range(n)
    )


def _as_printed(
    own: NextGeneration, scope: Reading, context: PaperContext, notes: list[Step]
) -> Iterator[Attempt]:
    """The paper's own F and V, if they are valid and differ by the Jacobian's block."""
    n, whole = len(own.F), difference(own.F, own.V)
    F, V = _printed("F", scope, n), _printed("V", scope, n)
    if F is None and V is None and (K := _printed("K", scope, n)) is not None:
        # F = K V and F - V is known, so (K - 1) V is known.
        V = mapped(cleaned, linear.solve(difference(K, matrices.identity(n)), whole))
    both = F is not None and V is not None and not scope.claim.scenario
    options = [(F, mapped(cleaned, difference(F, whole)))] if F is not None else []
    if V is not None:
        options.append((mapped(cleaned, difference(V, mapped(lambda e: -e, whole))), V))
    assert scope.disease_free is not None
    note = say("The paper counts other terms as new infections, which is as valid.")
    for new, rest in options:
        split = NextGeneration(new, rest)
        if is_valid(split, meaningful(scope.system, scope.disease_free)):
            found = attempt(scope, _pairs(split, scope), context, *notes, note)
            # A lone matrix must be made of the model's own terms, or any slip in it would pass.
            natural = is_made_of_gains(new, scope.system, scope.disease_free)
            if natural or (both and found.verdict is Verdict.VERIFIED):
                yield found


def evidence(sheet: Sheet) -> None:
    sheet.next_generation()
    sheet.write("F, V = F.applyfunc(value), V.applyfunc(value)")
    split = sheet.scope.system.next_generation(sheet.scope.disease_free)
    parts = sheet.finding.parts
    of = {name: [p for p in parts if p.label.startswith(f"{name}:")] for name in _MATRICES}
    kept = kept_rows(sheet, of["V"] or of["F"] or parts, split.V if of["V"] else split.F)
    if len(kept) < len(split.F):
        sheet.write(f"F, V = F.extract({kept}, {kept}), V.extract({kept}, {kept})")
    for name, rows in (("F", split.F), ("V", split.V)):
        usual = mapped(sheet.number, rows)
        chosen = {cell(p.label): sheet.scope.named(p.derived or sp.S.Zero) for p in of[name]}
        if any(sheet.number(e) != usual[kept[i]][kept[j]] for (i, j), e in chosen.items()):
            every = range(len(kept))
            entries = [[sheet.expr(chosen[i, j]) for j in every] for i in every]
            sheet.write(
                "# The paper counts other terms as new infections. F - V is the same either way.",
                f"splitting = {sheet.matrix(entries)}.applyfunc(value) - {name}",
                "F, V = F + splitting, V + splitting",
            )
            break
    contrast(
        sheet,
        [
            (p.label, p.formula, "{}[{}, {}]".format(_MATRICES[name], *cell(p.label)))
            for name in _MATRICES
            for p in of[name]
            if p.wrong and p.formula
        ],
    )


KIND = Kind(
    keys=KindKeys(
        "a table with any of the matrices `F`, `V`, `V_inverse`, `K`",
        Printed.MATRICES,
        implied_point="dfe",
    ),
    title="Next-generation matrices",
    judge=judge,
    evidence=evidence,
    parts='`"F:1,2"`',
    covers=EVERY_CLASS,
)
