"""What the kinds that print a polynomial share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from derive.algebra.roots import trimmed
from derive.algebra.tidying import tidy
from derive.engine.system import AbsentError
from derive.formulas.prose import Equation, say
from derive.kernel.expressions import coefficients_in, depends, polynomial, substitute
from derive.kernel.proofs import Verdict
from derive.kinds.judging.comparing import Attempt, attempt, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.finding import Part
from derive.kinds.judging.judgement import Judgement, Target
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.matrices import factors
from derive.kinds.judging.reading import Reading


def coefficients(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Highest power first, from the first that is not zero."""
    if delays := [power for power in expr.atoms(sp.exp) if depends(power, [x])]:
        held = sp.Dummy(x.name)  # exp(-x*lag) is part of a coefficient
        hidden = expr.xreplace({power: substitute(power, {x: held}) for power in delays})
        return [substitute(each, {held: x}) for each in coefficients(hidden, x)]
    found = coefficients_in(expr, x) or coefficients_in(tidy(expr).as_numer_denom()[0], x)
    if found is None or len(found := trimmed(found)) < 2:
        raise AbsentError("the printed formula is not a polynomial in its variable")
    return found


def variable_of(scope: Reading) -> sp.Symbol:
    x, model = scope.claim.variable or sp.Symbol("lambda"), scope.system.model
    if scope.claim.matrix is None and x in (*model.parameters, *model.states):
        raise AbsentError(f"{x.name} is a symbol of the model, so the claim needs another variable")
    return x


def as_one_formula(
    judgement: Judgement,
    x: sp.Symbol,
    shown: sp.Expr,
    truth: Sequence[sp.Expr],
    printed: Sequence[sp.Expr],
) -> Judgement:
    """The coefficients were judged one by one, but the paper printed one polynomial."""
    finding, scope = judgement.finding, judgement.scope
    if scope is None:
        return judgement
    formula, wrong = finding.claim.printed[""], finding.verdict is Verdict.ERRATUM
    steps = tuple(
        say(f"Coefficient {p.label} should be as below.", show=[Equation(None, p.derived)])
        for p in finding.parts
        if p.wrong and p.derived is not None
    )
    meaning, true = (scope.settled(polynomial(each, x)) for each in (printed, truth))
    finding = replace(finding, parts=(Part("", formula, shown, wrong, meaning),), steps=steps)
    return Judgement(finding, scope, (Target("", formula, (true,)),) if wrong else ())


def printed_coefficients(scope: Reading) -> list[sp.Expr]:
    return coefficients(scope.meaning(scope.claim.printed[""].tree), variable_of(scope))


def against(scope: Reading, truth: Sequence[sp.Expr], context: PaperContext) -> Attempt:
    formula, x = scope.claim.printed[""], variable_of(scope)

    def monic(position: int, meaning: sp.Expr) -> sp.Expr:
        printed = coefficients(meaning, x)
        if len(printed) != len(truth):
            return truth[position] + 1  # of another degree, no coefficient is right
        return printed[position] / printed[0]

    pairs = (Pair(str(k), formula, truth[k], read=partial(monic, k)) for k in range(1, len(truth)))
    degree = len(printed_coefficients(scope)) - 1
    notes = [say(f"The printed polynomial has degree {degree}, and the true one {len(truth) - 1}.")]
    return attempt(scope, pairs, context, *notes * (degree != len(truth) - 1))


def as_polynomial(chosen: Attempt, context: PaperContext) -> Judgement:
    scope, x = chosen.scope, variable_of(chosen.scope)
    judgement = concluded(chosen, context)
    printed, truth = (
        printed_coefficients(scope),
        [sp.S.One, *(m.pair.truth for m in chosen.matches)],
    )
    shown = polynomial([sp.S.One, *(p.derived or sp.S.Zero for p in judgement.finding.parts)], x)
    if scope.claim.kind == "charpoly" and scope.place != "endemic" and not context.quick:
        shown = sp.Mul(*(polynomial(factor, x) for factor in factors(scope)))
    return as_one_formula(judgement, x, shown, [printed[0] * c for c in truth], printed)
