"""`bifurcation`: its direction at R0 = 1."""

from __future__ import annotations

from dataclasses import replace
from itertools import chain

import sympy as sp

from derive.algebra.climbing import climbed
from derive.algebra.positivity import is_inhabited
from derive.engine.bifurcation import Centre, centres, transmission_parameters
from derive.engine.multiples import MultipleProver
from derive.engine.narration import number
from derive.engine.splittings import provisos
from derive.engine.system import AbsentError
from derive.formulas.prose import Equation, Step, say
from derive.kernel.domain import Condition
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import substitute, symbols_in, symbols_of
from derive.kernel.matrices import entries
from derive.kernel.proofs import Verdict
from derive.kernel.spectrum import Unstable
from derive.kernel.statements import some
from derive.kinds.evidence.centre import CURVATURE, write_null_vectors
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.evidence.theorems import require_condition
from derive.kinds.judging.coefficients import degree_in
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement, Proposition, best_of, cited
from derive.kinds.judging.kind import Kind, Words
from derive.kinds.judging.null_vectors import NullVectors, at_threshold
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings
from derive.kinds.judging.settling import failing_sign, hypotheses, settled
from derive.kinds.judging.witnesses import lifelike
from derive.models.model import R0_NAME
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim


def judge(claim: Claim, context: PaperContext) -> Judgement:
    judgements = (
        _judge(scope, parameter, context)
        for parameter in _moved(claim, context)
        for scope in readings(claim, context, "dfe", free=parameter, uses_r0=False)
    )
    found = (each for each in judgements if each)
    if (first := next(found, None)) is None:
        raise AbsentError("R0 is never 1 where its condition holds")
    return best_of(chain([first], found))


def _moved(claim: Claim, context: PaperContext) -> list[sp.Symbol | None]:
    """At given values, the direction may depend on the rate of transmission that is moved."""
    if claim.parameter or not claim.scenario:
        return [claim.parameter and context.parameter_of(claim)]
    system = context.general(claim)
    first, split = centres(system)[0].parameter, system.next_generation()
    others = symbols_in(
        [
            *entries(split.V),
            *(c.expr for c in (*system.domain.conditions, *system.dynamics.natural)),
        ]
    )
    gains = (t for y in system.dynamics.infected for t in system.dynamics.terms[y] if t.gain)
    rates = {factor for term in gains for factor in sp.Mul.make_args(term.coefficient)} - others
    candidates = transmission_parameters(system, system.disease_free[0])
    return [first, *(p for p in candidates if p != first and p in rates)]


def _judge(scope: Reading, parameter: sp.Symbol | None, context: PaperContext) -> Judgement | None:
    """Of the first strain that settles it. None if none reaches the threshold."""
    backward, judgement = scope.claim.word == "backward", None
    for centre in centres(scope.system, scope.disease_free, parameter):
        at = _scaled(at_threshold(replace(scope, held={}), centre, context.names_in(scope.claim)))
        proposition = _direction(at, centre, backward)
        if (
            Condition(centre.critical).fails(Evaluator({}))
            or is_inhabited(proposition.domain) is False
        ):
            continue
        notes = [say("R0 is brought to 1 by moving ", centre.parameter, ".")] * bool(parameter)
        judgement = settled(
            at, [proposition], "Proved from the centre-manifold coefficients.", *notes
        )
        if judgement.finding.verdict is Verdict.ERRATUM:
            opposite = _direction(at, centre, not backward)
            if opposite.prove(opposite.domain, False):
                word = "forward" if backward else "backward"
                repair = f"{scope.claim.word} should be {word}"
                return Judgement(replace(judgement.finding, derived_word=word, repair=repair), at)
        if judgement.finding.verdict is not Verdict.VERIFIED:
            break
    return judgement


def _scaled(vectors: NullVectors) -> Reading:
    """A condition may name the null vectors' components, if their scale does not matter to it."""
    scope = vectors.reading
    for condition in hypotheses(scope):
        for z in symbols_of(condition.expr) & vectors.open:
            if degree_in(condition.expr, z) is None:
                raise AbsentError(f"its condition depends on the scale of {z.name[0]}: define that")
    ones = dict.fromkeys(vectors.open, sp.S.One)
    return replace(
        scope, glossary={name: substitute(c, ones) for name, c in scope.glossary.items()}
    )


def _direction(scope: Reading, centre: Centre, backward: bool) -> Proposition:
    theorem, side = centre.direction(backward), 1 if backward else -1
    sign = Condition(side * centre.a, False)
    # Where the other eigenvalues are not known to be stable, the sign of a refutes nothing.
    goal = theorem.model.bifurcates(backward, some([sign, Unstable(theorem.settling)]))
    opening = say("R0 is 1 at ", Equation(centre.parameter, centre.critical), ".")

    def explain(at: Evaluator) -> list[Step]:
        other = "forward" if backward else "backward"
        return [
            say(f"At the witness, where R0 is 1, the bifurcation is {other}."),
            failing_sign(side * theorem.name, sign, at),
            say("R0 is 1 at ", Equation(centre.parameter, number(at(centre.critical))), "."),
        ]

    needs = provisos(scope.system, scope.disease_free or scope.system.disease_free[0])
    base = centre.domain.given(Condition(scope.settled(c.expr), c.strict) for c in needs)
    when = tuple(c for c in hypotheses(scope) if symbols_of(c.expr) or not c.holds(Evaluator({})))
    return Proposition(
        base,
        when,
        symbols_of(centre.a),
        goal,
        lambda domain, slow: cited(goal, [theorem], domain, MultipleProver(thorough=slow), opening),
        explain,
        lambda: [(sign.negated(),)],
        lambda: climbed(lifelike(scope, base).given([*when, sign.negated()]), ()),
    )


def evidence(sheet: Sheet) -> None:
    write_null_vectors(sheet)
    require_condition(sheet)
    sheet.write(
        f"curvature = value({CURVATURE})",
        'print("The coefficient a of Castillo-Chavez and Song:", sp.N(curvature, 12))',
        f"assert curvature {'<' if sheet.claim.word == 'backward' else '>'} 0",
    )


def _assertion(claim: Claim) -> Words:
    return "The bifurcation at ", Equation(sp.Symbol(R0_NAME), sp.S.One), f" is {claim.word}"


KIND = Kind(
    keys=KindKeys(
        'the bifurcation at R0 = 1 is `"forward"` or `"backward"`, as `parameter` moves',
        Printed.WORD,
        optional=("when", "parameter"),
        words=("forward", "backward"),
        implied_point="dfe",
    ),
    title="Direction of the bifurcation",
    judge=judge,
    evidence=evidence,
    assertion=_assertion,
    is_about_solutions=True,
)
