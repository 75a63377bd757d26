"""`hopf`: the value of a parameter at which an equilibrium has a Hopf bifurcation."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from derive.algebra.elimination import NotSolvedError
from derive.algebra.positivity import is_inhabited
from derive.algebra.tidying import tidy
from derive.engine.assumptions import keeping_sign
from derive.engine.critical import roots_in
from derive.engine.hopf import criteria, crossings, factors_at
from derive.engine.linearisation import linearisation
from derive.engine.multiples import MultipleProver
from derive.engine.narration import number
from derive.engine.system import AbsentError
from derive.formulas.prose import Equation, Step, say
from derive.kernel.digits import Digits, Rounds
from derive.kernel.domain import Condition, Domain, Statement
from derive.kernel.evaluation import Evaluator, as_sympy, exact
from derive.kernel.expressions import Substitution, by_name, coefficients_in, depends, symbols_in
from derive.kernel.matrices import characteristic, entries
from derive.kernel.proofs import Verdict
from derive.kernel.statements import Defined, every, some
from derive.kinds.evidence.crossing import write_no_crossing
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.digits import has_decimals, number_in
from derive.kinds.judging.finding import Part
from derive.kinds.judging.judgement import (
    Argument,
    Judgement,
    Proposition,
    Target,
    argued,
    best_of,
    cited,
    no_value_for,
    together,
    uncheckable,
    undecided,
    with_finding,
)
from derive.kinds.judging.kind import Kind, about_point
from derive.kinds.judging.points import Branches, grouped, is_there
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings
from derive.kinds.judging.settling import hypotheses, plain_proposition, settled
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim, Layout
from derive.theorems.hopf import crosses, may_oscillate, minor

_PROVED = "Proved by Liu's criterion."


def judge(claim: Claim, context: PaperContext) -> Judgement:
    parameter = context.parameter_of(claim)
    scopes = readings(claim, context, claim.at, free=parameter, equilibria_only=True)
    return best_of(_judge([replace(s, held={}) for s in g], parameter) for g in grouped(scopes))


def _judge(group: Branches, parameter: sp.Symbol) -> Judgement:
    first, formula = group[0], group[0].claim.printed[""]
    if first.point is None or first.point.eliminated:
        raise NotSolvedError("the point could not be solved for")
    if parameter in first.system.values:
        raise AbsentError(f"the file's other values fix {parameter.name}, so it cannot be moved")
    symbols = symbols_in(entries(linearisation(first.system, first.point).rows)) - {parameter}
    if symbols and first.claim.scenario:
        return uncheckable(first.claim, *no_value_for(by_name(symbols)), ".")
    if not symbols and (digits := number_in(formula.tree, first)):
        return _by_digits(group, parameter, digits)
    if has_decimals(formula.tree) and not symbols:
        return undecided(first.claim, "It is worked out from rounded numbers: give the result.")
    printed = first.settled(first.meaning(formula.tree))
    if depends(printed, [parameter]):
        line = coefficients_in(tidy(printed - parameter).as_numer_denom()[0], parameter) or []
        if len(line) != 2 or len(group) > 1:
            raise NotSolvedError(f"the formula holds {parameter.name}, and cannot be solved for it")
        printed = tidy(-line[1] / line[0])
    judgement = _by_formula([replace(s, held={parameter: printed}) for s in group], parameter)
    is_wrong = judgement.finding.verdict is Verdict.ERRATUM
    return _with_truths(judgement, list(_solved(group, parameter, printed)) if is_wrong else [])


def _solved(group: Branches, parameter: sp.Symbol, printed: sp.Expr) -> Iterator[sp.Expr]:
    """The admissible values at which the minor vanishes, if they have closed forms."""
    for scope in group:
        assert scope.point is not None
        for factor in (
            factors_at(scope.system, scope.point) if scope.point.is_rational_branch else ()
        ):
            with suppress(NotSolvedError):
                for value in roots_in(minor(factor, 1), parameter) if len(factor) > 2 else ():
                    there = replace(scope, held={parameter: value})
                    domain = keeping_sign(parameter, value, there.feasible)
                    if value != 0 and tidy(value - printed) != 0 and is_inhabited(domain):
                        yield value


def _with_truths(judgement: Judgement, truths: list[sp.Expr]) -> Judgement:
    finding, formula = judgement.finding, judgement.finding.claim.printed[""]
    part = Part("", formula, next(iter(truths), None), finding.verdict is Verdict.ERRATUM)
    finding = replace(finding, parts=(part,), layout=Layout.SINGLE)
    return Judgement(finding, judgement.scope, (Target("", formula, tuple(truths)),) * bool(truths))


def _by_formula(group: Branches, parameter: sp.Symbol) -> Judgement:
    """It is judged where the value is admissible, and the point exists at it."""
    first, value = group[0], group[0].held[parameter]
    when = hypotheses(first)
    if is_inhabited(first.domain.given(when)) is False:
        raise AbsentError("its condition never holds, so it says nothing")
    domains = {s: keeping_sign(parameter, value, s.feasible) for s in group}
    if living := [s for s in group if is_inhabited(domains[s].given(when)) is not False]:
        pair = some(each for scope in group for each in _pairs(scope))
        return best_of(_on_branch(scope, domains[scope], parameter, pair) for scope in living)
    values = (value, *map(first.settled, first.system.model.states))
    finite = first.domain.given(Condition(1 + each**2) for each in values)
    there = some(every(domain.conditions) for domain in domains.values())
    words = "That value is never admissible with the point feasible."
    judgement = settled(first, [plain_proposition(finite, when, frozenset(), there, words)], "")
    if (witness := judgement.finding.witness) is None:
        return judgement
    return with_finding(judgement, witness={k: v for k, v in witness.items() if k != parameter})


def _pairs(scope: Reading) -> Iterator[Statement]:
    """Feasible or not: if such a branch has the pair, the paper has only left a condition out."""
    assert scope.point is not None
    put = Substitution(scope.held)
    real = [Defined(put(c)) for c in scope.point.coordinates.values()]
    for factor in factors_at(scope.system, scope.point):
        if len(factor) > 2:
            yield every([*real, may_oscillate(tuple(map(put, factor)))])


def _on_branch(scope: Reading, domain: Domain, parameter: sp.Symbol, pair: Statement) -> Judgement:
    system, point, value = scope.system, scope.point, scope.held[parameter]
    assert point is not None
    rows = linearisation(system, point).rows
    goal = crosses(rows, parameter, value, pair)

    def prove(domain: Domain, thorough: bool) -> Argument | None:
        theorems = criteria(system, point, parameter, value)
        return cited(goal, theorems, domain, MultipleProver(thorough=thorough))

    def explain(at: Evaluator) -> list[Step]:
        where = Equation(parameter, number(at(value)))
        return [say("At the witness, where ", where, ", no eigenvalues are purely imaginary.")]

    note = say("It is judged where the value is admissible and the point exists.")
    symbols = symbols_in([value, *entries(rows)]) - {parameter}
    proposition = Proposition(domain, hypotheses(scope), symbols, goal, prove, explain)
    return settled(scope, [proposition], _PROVED, *[note] * (domain != scope.domain))


def _by_digits(group: Branches, parameter: sp.Symbol, digits: Digits) -> Judgement:
    first, at = group[0], Evaluator({})
    families = {id(s.point.solution): s.point for s in group if s.point}
    found = [each for p in families.values() for each in crossings(first.system, p, parameter)]
    living = [
        each
        for each in found
        if is_there(each.point, first.domain).holds(at)
        and (parameter in first.domain.real or at.sign(each.value) == 1)
    ]

    def prove(domain: Domain, _: bool) -> Argument | None:
        for each in living:
            if close := argued(Rounds(each.value, digits), domain, prover := MultipleProver()):
                where = say("It occurs at ", Equation(parameter, number(at(each.value))), ".")
                theorem = each.theorem
                return together(
                    [cited(theorem.conclusion(), [theorem], domain, prover, where), close]
                )
        return None

    # A script needs a point that exists all through the range that the digits allow.
    ends = [digits.expr + k * sp.Rational(digits.real_unit) / 2 for k in (-1, 0, 1)]
    exists = [s for s in group if all(_exists(s, parameter, end) for end in ends)]
    scope = replace((exists or group)[0], held={parameter: digits.expr})
    if not exists and not any(Rounds(each.value, digits).holds(at) for each in living):
        return undecided(first.claim, "The point does not exist all about that value.")
    # That none was found is not enough: the kernel must see the minor keep its sign.
    turns = (_may_turn(s, parameter, ends[0], ends[-1]) for s in exists)
    rounds = some([*(Rounds(each.value, digits) for each in found), *turns])
    words = "No pair of eigenvalues crosses the imaginary axis at that value."
    proposition = plain_proposition(
        scope.domain, hypotheses(scope), frozenset(), rounds, words, prove=prove
    )
    if is_inhabited(proposition.domain) is False:
        raise AbsentError("its condition fails at these values, so it says nothing")
    judgement = settled(scope, [proposition], _PROVED)
    truths = sorted(
        (as_sympy(at(each.value)) for each in living), key=lambda v: abs(v - digits.expr)
    )
    is_wrong = judgement.finding.verdict is Verdict.ERRATUM
    return _with_truths(judgement, [v.evalf(12) for v in truths] * is_wrong)


def _may_turn(scope: Reading, parameter: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Statement:
    """A pair that crosses between the two changes the sign of the last Hurwitz minor but one."""
    assert scope.point is not None
    gap = minor(tuple(characteristic(linearisation(scope.system, scope.point).rows)), 1)
    return Condition(-sp.Mul(*(Substitution({parameter: end})(gap) for end in (low, high))), False)


def _exists(scope: Reading, parameter: sp.Symbol, value: sp.Expr) -> bool:
    assert scope.point is not None
    return is_there(scope.point, scope.domain).holds(Evaluator({parameter: exact(value)}))


KIND = Kind(
    keys=KindKeys(
        "the value of `parameter` at which the point has a Hopf bifurcation",
        Printed.FORMULA,
        required=("at", "parameter"),
        optional=("when",),
    ),
    title=about_point("Hopf bifurcation"),
    judge=judge,
    evidence=write_no_crossing,
    is_about_solutions=True,
)
