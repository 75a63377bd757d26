"""`endemic_polynomial`: a polynomial that vanishes at the endemic point."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import partial

import sympy as sp

from derive.algebra.equality import is_zero
from derive.algebra.tidying import tidy
from derive.engine.counting import polynomial_of
from derive.engine.system import NOT_DERIVED
from derive.formulas.prose import say
from derive.formulas.tree import NOWHERE, Formula, Name, Number, Power, Product, Sum
from derive.kernel.expressions import polynomial, size
from derive.kernel.proofs import Verdict
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import attempt, best, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.finding import Part
from derive.kinds.judging.judgement import Judgement, Target
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.polynomials import coefficients
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim, Layout

_X = sp.Symbol("#x")  # no printed name can be this one


def judge(claim: Claim, context: PaperContext) -> Judgement:
    formula = claim.printed[""] if claim.layout is Layout.SINGLE else _assembled(claim)
    # The point that is not solved for stands for every positive one, and is the quickest.
    scopes = sorted(
        readings(claim, context, "endemic"), key=lambda s: not (s.point and s.point.eliminated)
    )
    printed = _coefficients(formula, scopes[0])
    pair = Pair("", formula, sp.S.Zero, read=lambda meaning: meaning)
    chosen = best(attempt(scope, [pair], context) for scope in scopes)
    finding, scope = concluded(chosen, context).finding, chosen.scope
    summary = {
        Verdict.VERIFIED: say("It vanishes at the endemic point."),
        Verdict.ERRATUM: say("It does not vanish at the endemic point."),
    }.get(finding.verdict, finding.summary)
    parts = tuple(Part(label, each, None) for label, each in claim.printed.items())
    finding = replace(finding, summary=summary, parts=parts)
    if finding.verdict is not Verdict.ERRATUM:
        return Judgement(finding, scope)
    return _located(
        Judgement(finding, scope),
        min(
            (_coefficients(formula, s) for s in scopes),
            key=partial(_misses, scope),
            default=printed,
        ),
        scope,
    )


def _assembled(claim: Claim) -> Formula:
    assert claim.variable is not None
    x = Name(NOWHERE, claim.variable.name)
    terms = tuple(
        Product(NOWHERE, (each.tree, Power(NOWHERE, x, Number(NOWHERE, Fraction(k)))), (1, 1))
        for k, each in enumerate(reversed(list(claim.printed.values())))
    )
    return Formula("", Sum(NOWHERE, terms, (1,) * len(terms)))


def _quantity(scope: Reading) -> sp.Expr:
    assert scope.claim.variable is not None
    return scope.named(scope.claim.variable)


def _coefficients(formula: Formula, scope: Reading) -> list[sp.Expr]:
    assert scope.claim.variable is not None
    stem = scope.claim.variable.name.removesuffix("_star")
    meaning = scope.meaning(formula.tree, dict.fromkeys((stem, f"{stem}_star"), _X))
    return coefficients(meaning, _X)


def _scaled_truth(printed: list[sp.Expr], scope: Reading) -> list[sp.Expr] | None:
    """The true polynomial, at the scale under which most printed coefficients are right."""
    try:
        candidates = polynomial_of(scope.system, _quantity(scope), scope.disease_free)
    except NOT_DERIVED:
        return None
    extra = len(printed) - max(k for k, c in enumerate(printed) if c != 0) - 1
    options = []
    for truth in ([*each, *[sp.S.Zero] * extra] for each in candidates):
        scales = [tidy(p / t) for p, t in zip(printed, truth, strict=False) if p != 0 and t != 0]
        for scale in scales if len(truth) == len(printed) else [sp.S.One]:
            scaled = [scale * c for c in truth]
            options.append(((len(_wrong(printed, scaled)), size(scale)), scaled))
    return [tidy(c) for c in min(options, key=lambda o: o[0])[1]] if options else None


def _wrong(printed: list[sp.Expr], truth: list[sp.Expr]) -> list[int]:
    if len(printed) != len(truth):
        return list(range(len(printed)))
    return [k for k, (p, t) in enumerate(zip(printed, truth, strict=True)) if not is_zero(p - t)]


def _misses(scope: Reading, printed: list[sp.Expr]) -> int:
    return len(_wrong(printed, _scaled_truth(printed, scope) or []))


def _located(judgement: Judgement, printed: list[sp.Expr], scope: Reading) -> Judgement:
    claim, truth = scope.claim, _scaled_truth(printed, scope)
    if truth is None or claim.variable is None:
        return judgement
    wrong = tuple(str(k + 1) for k in _wrong(printed, truth))
    if claim.layout is Layout.SINGLE:
        true = scope.with_stars(polynomial(truth, claim.variable))
        parts = [Part("", claim.printed[""], true, True)]
        targets = [
            Target("", claim.printed[""], (scope.settled(polynomial(truth, _quantity(scope))),))
        ]
    else:
        labels = map(str, range(1, len(truth) + 1))
        parts = [
            Part(k, claim.printed.get(k), c, k in wrong) for k, c in zip(labels, truth, strict=True)
        ]
        targets = [
            Target(p.label, p.formula, (scope.settled(p.derived),))
            for p in parts
            if p.wrong and p.formula and len(truth) == len(printed)
        ]
    finding = replace(judgement.finding, parts=tuple(parts), wrong=wrong)
    return Judgement(finding, scope, tuple(targets))


def evidence(sheet: Sheet) -> None:
    variable = sheet.name(str(sheet.claim.variable))
    terms = list(map(sheet.printed, sheet.claim.printed.values()))
    if sheet.claim.layout is Layout.LIST:
        terms = [f"({c})*{variable}**{len(terms) - k}" for k, c in enumerate(terms, 1)]
    sheet.write(
        f"printed = value({' + '.join(terms)})",
        'print("At the endemic point, the printed polynomial is", sp.N(printed, 12))',
        "assert printed != 0",
    )


KIND = Kind(
    keys=KindKeys(
        "a polynomial that vanishes at the endemic point; or its coefficients, highest power first",
        Printed.POLYNOMIAL,
        required=("variable",),
        implied_point="endemic",
    ),
    title="Endemic polynomial",
    judge=judge,
    evidence=evidence,
    item="Coefficient",
    parts='`"1"`…, by position',
    covers=EVERY_CLASS,
)
