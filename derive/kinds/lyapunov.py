"""`lyapunov`: a printed function is least at the point, never rises, and has the printed rate."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

import sympy as sp

from derive.algebra.equality import is_zero
from derive.algebra.tidying import tidy
from derive.engine.attraction.means import MeansProver
from derive.engine.attraction.reweighing import reweighed
from derive.engine.attraction.slack import slack_of
from derive.engine.attraction.weights import falls
from derive.engine.attraction.wording import falling, rate_of, why_falling
from derive.engine.narration import number
from derive.engine.prover import Prover
from derive.engine.system import AbsentError
from derive.formulas.arranging import arrange
from derive.formulas.plain import plain
from derive.formulas.prose import Equation, Step, listed, say
from derive.kernel.domain import Condition, Domain, conditions
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import (
    Substitution,
    depends,
    derivative,
    is_defined,
    size,
    substitute,
    symbols_in,
    symbols_of,
)
from derive.kernel.proofs import Verdict
from derive.kernel.statements import Defined, every
from derive.kinds.evidence.code import bracketed
from derive.kinds.evidence.formulas import wrong_parts
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.evidence.theorems import require_condition, require_region
from derive.kinds.judging.clauses import Vicinity, in_each_region, judged_in_parts
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.digits import has_decimals
from derive.kinds.judging.finding import Slip
from derive.kinds.judging.judgement import (
    Argument,
    Judgement,
    Proposition,
    argued,
    cited,
    together,
    uncheckable,
    undecided,
    with_finding,
)
from derive.kinds.judging.kind import POINT_NAMES, Kind, Words
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.points import has_rival
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.settling import hypotheses
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim
from derive.theorems.logarithm import Slack, TangentLine

_L = sp.Symbol("L")
_BOUND = say("The printed formula is an upper bound of the rate. If the paper says <=, write that.")


def judge(claim: Claim, context: PaperContext) -> Judgement:
    # The first member of a chain is the rate, whatever the paper calls it.
    first = [replace(c, left=replace(c.left, tree=arrange(sp.S.Zero))) for c in claim.relations[:1]]
    meant = replace(claim, relations=(*first, *claim.relations[1:]))
    judgement = in_each_region(meant, context, claim.at, lambda each: _judge(each, context))
    return with_finding(judgement, claim=claim)


def _judge(around: Vicinity, context: PaperContext) -> Judgement:
    scope, frame, model = around.scope, around.frame, around.setting.whole
    claim, function = scope.claim, _function(scope)
    rise, rate = function - frame.at_centre(function), model.along(function)
    if not depends(function, model.states):
        raise AbsentError("the function holds no state")
    if not is_defined(rise):
        raise AbsentError("the function has no value at the point")
    if unknown := sorted(scope.unknown & symbols_of(function), key=str):
        text = _mending(function, around)
        advice = [say(f"It is a Lyapunov function if {text}.")] * bool(text)
        lacking = uncheckable(claim, "The file gives no value for ", *listed(unknown), ".")
        return with_finding(lacking, *advice)
    height, loss = slack_of(function, frame), falls(function, model, frame)
    shown = falling(loss, model.states) if loss else _tidied(function, around)

    def below(at: Evaluator) -> list[Step]:
        if (sign := at.sign(scope.settled(rise))) is None:
            return [say("The function has no value at the witness.")]
        by = number(sign * at(scope.settled(rise)))
        return [
            say("The function is not least at the point: at the witness it is less by ", by, ".")
        ]

    def rising(at: Evaluator) -> list[Step]:
        value = Equation(rate_of(_L), number(at(scope.settled(rate))))
        return [say("The function rises at the witness: ", value, "."), said]

    said = say("Along solutions, the function ", _L, " has", show=[Equation(rate_of(_L), shown)])
    least = say("The function is least at the point.")
    clauses = {
        "function": _never_negative(rise, height, around, below, least),
        "sign": _never_negative(
            -rate, loss, around, rising, said, *[why_falling(loss)] if loss else []
        ),
    }
    if claim.relations:
        clauses["printed"] = _bounded(rate, around)
    shortest = scope.system.dynamics.with_sums_named(
        shown if loss and loss.gaps else min(shown, _tidied(function, around), key=size)
    )
    pairs = [Pair("printed", each, rate, shown=shortest) for each in claim.printed.values()]
    judgement = judged_in_parts(scope, clauses, pairs, context, "Proved to be a Lyapunov function.")
    finding = judgement.finding
    if finding.verdict is Verdict.VERIFIED:
        return with_finding(judgement, *_cautions(function, height, around))
    if finding.verdict is not Verdict.ERRATUM or context.quick:
        return judgement
    if _is_rounded(scope):
        return undecided(claim, "It fails as printed, which may be only because it is rounded.")
    if set(finding.wrong) - {"printed"} and (text := _mending(function, around)):
        return with_finding(judgement, slip=Slip.COEFFICIENT, repair=f"holds if {text}")
    bounds = (scope.settled(scope.meaning(pair.formula.tree) - rate) for pair in pairs)
    is_bound = bool(pairs) and finding.wrong == ("printed",) and frame.sign(next(bounds)) == 1
    return with_finding(judgement, *[_BOUND] * is_bound)


def _cautions(function: sp.Expr, height: Slack | None, around: Vicinity) -> Iterator[Step]:
    frame, dynamics = around.frame, around.setting.dynamics
    if height and len(height.gaps + height.rests) < len(frame.states_of(frame.in_free(function))):
        yield say("The function is as small at other states, so it alone does not give stability.")
    if dynamics.stated and not Prover()(dynamics.ode.invariant(dynamics.walls), frame.domain):
        yield say(
            "Global stability also needs that no solution leaves the region, which was not proved."
        )


def _is_rounded(scope: Reading) -> bool:
    function, is_numerical = scope.claim.function, not scope.system.dynamics.parameters
    return bool(function and (scope.claim.scenario or is_numerical) and has_decimals(function.tree))


def _function(scope: Reading) -> sp.Expr:
    """Where a coordinate is 0, its term 0*ln(x/0) is meant to vanish."""
    point, formula = scope.starred, scope.claim.function
    assert point is not None and formula is not None
    if is_defined(function := scope.meaning(formula.tree)):
        return function
    small = sp.Dummy()
    near = replace(point, coordinates={x: value or small for x, value in point.coordinates.items()})
    clear = scope.disease_free if point.infected else near
    function = replace(scope, starred=near, disease_free=clear).meaning(formula.tree)
    logs = {log: sp.Dummy() for log in function.atoms(sp.log) if log.has(small)}
    limit = substitute(function.xreplace(logs), {small: sp.S.Zero})
    return sp.nan if depends(limit, logs.values()) else limit


def _tidied(function: sp.Expr, around: Vicinity) -> sp.Expr:
    frame, model = around.frame, around.setting.whole
    terms = (derivative(function, x) * frame.centred(model.rate[x], x) for x in model.states)
    return min(map(tidy, (frame.in_free(sp.Add(*terms)), model.along(function))), key=size)


def _never_negative(
    expr: sp.Expr,
    slack: Slack | None,
    around: Vicinity,
    explain: Callable[[Evaluator], list[Step]],
    *opening: Step,
) -> Proposition:
    scope, put = around.scope, around.frame.locus.put
    goal, real = Condition(put(expr), False), Defined(put(expr))

    def prove(domain: Domain, thorough: bool) -> Argument | None:
        prover = replace(around.setting.prover, thorough=thorough)
        theorems = [TangentLine(expr, slack, around.frame.locus)] if slack else []
        sign = cited(goal, theorems, domain, prover) or argued(goal, domain, prover)
        whole = together([sign, sign and argued(real, domain, prover)])
        return whole and replace(whole, opening=opening, is_told=bool(slack))

    return Proposition(
        scope.feasible, hypotheses(scope), symbols_of(goal.expr), every([real, goal]), prove,
        explain, obstacles=lambda: [(goal.negated(),)], afresh=lambda at: has_rival(scope, at),
    )  # fmt: skip


def _bounded(rate: sp.Expr, around: Vicinity) -> Proposition:
    """Authors write < for what is zero at the point itself."""
    scope, relations = around.scope, around.scope.claim.relations
    members = [rate, *(scope.meaning(each.right.tree) for each in relations)]
    pairs = zip(pairwise(members), relations, strict=True)
    gaps = (
        scope.settled(c.expr) for (a, b), each in pairs for c in conditions(a, each.relation, b)
    )
    links = [Condition(gap, False) for gap in gaps if not is_zero(gap)]

    def prove(domain: Domain, thorough: bool) -> Argument | None:
        centre = {x: scope.settled(value) for x, value in around.frame.centre.items()}
        found = argued(every(links), domain, replace(around.setting.prover, thorough=thorough))
        found = found or argued(every(links), domain, MeansProver(centre=centre))
        return found and replace(found, opening=[say("Each printed bound holds.")], is_told=True)

    return Proposition(
        scope.feasible, hypotheses(scope), symbols_in(each.expr for each in links), every(links),
        prove, lambda _: [say("A printed bound of the rate fails at the witness.")],
        obstacles=lambda: [(each.negated(),) for each in links],
        afresh=lambda at: has_rival(scope, at),
    )  # fmt: skip


def _mending(function: sp.Expr, around: Vicinity) -> str:
    changes = reweighed(function, around.setting, around.frame).items()
    return " and ".join(
        f"the term in {' + '.join(map(str, states))} has the weight {plain(weight)}"
        for states, weight in changes
    )


def evidence(sheet: Sheet) -> None:
    scope, claim = sheet.scope, sheet.claim
    assert claim.function is not None and scope.starred is not None
    is_plain = is_defined(scope.meaning(claim.function.tree))
    function = sheet.printed(claim.function) if is_plain else sheet.expr(_function(scope))
    sheet.write(f"function = {function}", "rate = sp.Matrix([function]).jacobian(states).dot(f)")
    if set(sheet.finding.wrong) == {"printed"} and claim.printed:
        wrong_parts(sheet, lambda _: "rate")
        return
    require_condition(sheet)
    require_region(sheet)
    centre = Substitution(sheet.witness)
    sheet.table(
        "point", {x: centre(scope.settled(c)) for x, c in scope.starred.coordinates.items()}
    )
    sheet.require_equilibrium("point")
    sheet.write(
        "right = value(function - function.xreplace(point))",
        'print("The function, less its value at the point:", sp.N(right, 12))',
        'print("Its rate of change:", sp.N(value(rate), 12))',
    )
    members = ["rate", *(f"({sheet.printed(each.right)})" for each in claim.relations)]
    signs = (c.relation[0] + "=" for c in claim.relations)
    links = (
        f"value({a} - {b}) {sign} 0" for (a, b), sign in zip(pairwise(members), signs, strict=True)
    )
    holds = ["right.is_nonnegative", "value(rate) <= 0", *links]
    sheet.write(bracketed("assert not all([", holds, "])"))


def _assertion(claim: Claim) -> Words:
    assert claim.function is not None
    point = POINT_NAMES[claim.at] if isinstance(claim.at, str) else "point"
    return claim.function, f" is a Lyapunov function for the {point}"


KIND = Kind(
    keys=KindKeys(
        "`function` is least at the point and never rises; `printed` is its rate, or its bounds",
        Printed.BOUNDED,
        required=("at", "function"),
        optional=("when", "printed"),
    ),
    title="Lyapunov function",
    judge=judge,
    evidence=evidence,
    assertion=_assertion,
    parts='`"function"`, `"sign"`, `"printed"`',
    is_about_solutions=True,
)
