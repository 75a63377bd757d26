"""`eigenvalues`: some or all, in any order, each as often as it occurs."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial, reduce

import sympy as sp

from derive.algebra.equality import differ, is_generically_nonzero, prove_zero
from derive.algebra.roots import closed_roots
from derive.algebra.sampling import find
from derive.formulas.prose import say
from derive.formulas.tree import Formula
from derive.kernel.digits import Digits
from derive.kernel.evaluation import Evaluator, UndefinedError, as_complex, as_sympy
from derive.kernel.expressions import (
    Substitution,
    polynomial,
    radicands,
    size,
    symbols_in,
    symbols_of,
)
from derive.kernel.matrices import Matrix, blocks, convolved, entries, matrix
from derive.kernel.proofs import Obligation, Verdict
from derive.kernel.real_root import RealRoot
from derive.kernel.spectrum import HasEigenvalues, eigenvalues_at
from derive.kernel.statements import Zero, some
from derive.kinds.evidence import helpers
from derive.kinds.evidence.formulas import square_matrix, wrong_parts
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import Attempt, best, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.digits import blurred, has_decimals, number_in
from derive.kinds.judging.judgement import Judgement, undecided
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Match, Pair, State, evaluated, match
from derive.kinds.judging.matrices import (
    exponent_of,
    factors,
    is_supposed,
    matrix_readings,
    settled_matrix,
)
from derive.kinds.judging.reading import Reading
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim

Factor = list[sp.Expr]

_MOST_UNFACTORED = 5


def judge(claim: Claim, context: PaperContext) -> Judgement:
    chosen = best(_attempt(s, context) for s in matrix_readings(claim, context))
    if exponent_of(chosen.scope) and chosen.verdict is not Verdict.VERIFIED:
        words = "Not all are roots of a factor that shows them, and a delay brings infinitely many."
        return undecided(claim, words)
    return concluded(chosen, context)


def _attempt(scope: Reading, context: PaperContext) -> Attempt:
    rows, printed = settled_matrix(scope), scope.claim.printed
    if not symbols_in(entries(rows)) and any(number_in(f.tree, scope) for f in printed.values()):
        try:
            return Attempt(scope, _numerically(scope, rows))
        except UndefinedError:
            pass
    # Authors print the plain ones, and a large block's polynomial takes long to find.
    groups = [] if is_supposed(scope) else blocks(rows)
    plain = [[sp.S.One, -rows[i][i]] for i, *others in groups if not others]
    quickly = [_take(label, formula, plain, scope, context) for label, formula in printed.items()]
    if all(quickly):
        return Attempt(scope, list(filter(None, quickly)))
    left = [list(factor) for factor in factors(scope)]
    found = {
        label: _take(label, formula, left, scope, context) for label, formula in printed.items()
    }
    if not all(each and each.state is State.RIGHT for each in found.values()):
        found = _unfactored(scope, context) or found
    spare = [root for factor in left for root in _roots(factor)]
    matches = [
        found[label] or _miss(label, formula, left, spare, scope)
        for label, formula in printed.items()
    ]
    return Attempt(scope, matches)


def _unfactored(scope: Reading, context: PaperContext) -> dict[str, Match | None] | None:
    """A root from the quadratic formula may be now one plain eigenvalue, now another."""
    printed, left = scope.claim.printed, [list(factor) for factor in factors(scope)]
    rooted = {k: f for k, f in printed.items() if radicands(_value(f, scope))}
    if not rooted:
        return None
    found = {k: _take(k, f, left, scope, context) for k, f in printed.items() if k not in rooted}
    if sum(len(factor) - 1 for factor in left) > _MOST_UNFACTORED:
        return None
    whole = [reduce(convolved, left, [sp.S.One])]
    found |= {k: _take(k, f, whole, scope, context) for k, f in rooted.items()}
    return found if all(found.values()) else None


def _roots(factor: Factor) -> list[sp.Expr]:
    return closed_roots(factor) or [RealRoot(1, *factor)] * (len(factor) > 1)


def _value(formula: Formula, scope: Reading) -> list[sp.Expr]:
    """Each reading of it, with a free i for the imaginary unit."""
    unit: dict[str, sp.Expr] = {
        name: sp.I for name in ("i", "j") if name in scope.unknown_names(formula.tree)
    }
    trees = (formula.tree, *formula.other_readings)
    return [scope.settled(scope.meaning(tree, unit)) for tree in trees]


def _take(
    label: str, formula: Formula, left: list[Factor], scope: Reading, context: PaperContext
) -> Match | None:
    """If it is a root of what is left of the polynomial, divides that root out."""
    for factor in [factor for factor in left if len(factor) == 2]:
        found = match(Pair(label, formula, -factor[1]), scope, context.quick)
        if found.state in (State.RIGHT, State.OPEN):
            left.remove(factor)
            return found
    for value in _value(formula, scope):
        for factor in left:
            residue = polynomial(factor, value)
            test = partial(differ, residue, sp.S.Zero)
            if find(scope.domain, symbols_of(residue), test, 8) is not None:
                continue
            goal = Obligation(Zero(residue), scope.domain)
            proof = None if context.quick else prove_zero(Zero(residue), scope.domain)
            for k in range(1, len(factor)):
                factor[k] += factor[k - 1] * value
            factor.pop()
            state = State.RIGHT if proof or context.quick else State.OPEN
            return Match(
                Pair(label, formula, value), state, value, value, (goal, proof) if proof else None
            )
    return None


def _miss(
    label: str, formula: Formula, left: list[Factor], spare: list[sp.Expr], scope: Reading
) -> Match:
    value = _value(formula, scope)[0]
    open_symbols = symbols_in(c for factor in left for c in factor) - set(scope.system.model.states)
    if scope.claim.scenario and open_symbols and not symbols_of(value):
        return Match(Pair(label, formula, value), State.MISSING, value, value, missing=open_symbols)

    def unlikeness(root: sp.Expr) -> tuple[int, int, float]:
        gap = len(symbols_of(root) ^ symbols_of(value)) * bool(symbols_of(value))
        if symbols_in((root, value)):
            return gap, size(root - value), 0
        return gap, 0, abs(as_complex(Evaluator({})(root - value)))

    every = [root for factor in factors(scope) for root in _roots(list(factor))]
    truth = min(spare or every, key=unlikeness)
    others = tuple((root, say()) for root in spare if root is not truth)
    if spare:
        spare.remove(truth)
    elif truth == value:
        truth = next((root for root in every if root != value), truth + 1)
    # At the witness it must not be some other eigenvalue by chance.
    residues = (polynomial(factor, value) for factor in factors(scope))
    apart = [*filter(is_generically_nonzero, residues), *(value - root for root, _ in others)]
    pair = Pair(label, formula, truth, others)
    items = tuple(tuple(_value(each, scope)) for each in scope.claim.printed.values())
    whole = [] if is_supposed(scope) else [HasEigenvalues(settled_matrix(scope), items)]
    statement = some([*map(Zero, [value - truth, *apart]), *whole])
    return Match(pair, State.WRONG, value, truth, statement=statement)


def _numerically(scope: Reading, rows: Matrix) -> list[Match]:
    if is_supposed(scope):
        rows = _companions([list(factor) for factor in factors(scope)])
    values, printed = eigenvalues_at(rows, at := Evaluator({})), scope.claim.printed
    items = tuple(
        number_in(f.tree, scope) or tuple(v for v in _value(f, scope) if not symbols_of(v))
        for f in printed.values()
    )
    whole = HasEigenvalues(rows, items)
    owner = whole.owners(values, at)
    right, matches = {item: k for k, item in owner.items()}, []
    for item, (label, formula) in enumerate(printed.items()):
        digits = items[item]
        value = digits.expr if isinstance(digits, Digits) else _value(formula, scope)[0]
        if (position := right.get(item)) is None:
            spare = [k for k in range(len(values)) if k not in owner] or list(range(len(values)))
            near = 0j if symbols_of(value) else as_complex(at(value))
            position = min(spare, key=lambda k: _distance(as_complex(values[k]), near))
            owner.setdefault(position, item)
        truth = as_sympy(values[position])
        found = Match(Pair(label, formula, truth, shown=truth), State.OPEN, value, truth)
        own = replace(whole, items=tuple(items[k] for k in right)) if item in right else whole
        is_near = item not in right and _may_be_rounded(formula, truth, scope)
        matches.append(found if is_near else evaluated(found, own, scope.domain))
    return matches


def _may_be_rounded(formula: Formula, truth: sp.Expr, scope: Reading) -> bool:
    """Arithmetic on rounded numbers, as in sqrt(0.3333), is too coarse to verify."""
    if number_in(formula.tree, scope) or not has_decimals(formula.tree):
        return False
    unit = Substitution(dict.fromkeys(sp.symbols("i j"), sp.I))
    nearly = blurred(formula.tree, unit, truth, scope)
    balls = nearly.balls()
    return symbols_of(nearly.expr) <= set(balls) and not Zero(nearly.expr).fails(Evaluator(balls))


def _distance(true: complex, printed: complex) -> tuple[bool, float]:
    """One that has the same digits, but for a sign or the decimal point, is the one meant."""
    same = all(
        a == b == 0 or (a and b and abs(math.remainder(math.log10(abs(a / b)), 1)) < 0.01)
        for a, b in ((true.real, printed.real), (true.imag, printed.imag))
    )
    return not same, abs(true - printed)


def _companions(found: list[Factor]) -> Matrix:
    """A matrix with those factors."""
    n = sum(len(factor) - 1 for factor in found)
    rows, start = [[sp.S.Zero] * n for _ in range(n)], 0
    for factor in found:
        for k, coefficient in enumerate(factor[1:]):
            rows[start][start + k] = -coefficient
            if k:
                rows[start + k][start + k - 1] = sp.S.One
        start += len(factor) - 1
    return matrix(rows)


def evidence(sheet: Sheet) -> None:
    square_matrix(sheet)
    sheet.helper(helpers.EIGENVALUES)
    sheet.helper(helpers.NEAREST)
    sheet.write(
        "spectrum = eigenvalues(J)",
        'print("Eigenvalues:", [sp.N(z, 12) for z in spectrum])',
    )
    for part in sheet.finding.parts:
        if part.formula and not part.wrong:
            sheet.write(f"nearest({sheet.printed(part.formula)})  # item {part.label} is right")
    wrong_parts(sheet, lambda _: "nearest(printed)")


KIND = Kind(
    keys=KindKeys(
        "an array of some or all eigenvalues, in any order", Printed.LIST, optional=("at", "matrix")
    ),
    title="Eigenvalues",
    judge=judge,
    evidence=evidence,
    item="Eigenvalue",
    parts='`"1"`…',
    covers=EVERY_CLASS,
)
