"""`global_conditions`: H1 and H2 of Castillo-Chavez, Feng and Huang (2002)."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import sympy as sp

from derive.algebra.tidying import tidy
from derive.engine.attraction.planning import convergence
from derive.engine.attraction.setting import Setting
from derive.engine.narration import number
from derive.engine.system import AbsentError
from derive.formulas.prose import Equation, Step, say
from derive.kernel.domain import Condition, Domain
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import Substitution, derivative, symbols_in
from derive.kernel.matrices import Matrix, dot, entries, mapped, off_diagonal
from derive.kernel.proofs import Obligation, Verdict
from derive.kernel.spectrum import Stable
from derive.kernel.statements import Given, Named, every, nonnegative
from derive.kinds.evidence.formulas import wrong_parts
from derive.kinds.evidence.helpers import EIGENVALUES
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.evidence.theorems import require_condition, require_region
from derive.kinds.invariant_region import invariance
from derive.kinds.judging.clauses import Vicinity, in_each_region, judged_in_parts
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Argument, Judgement, Proposition, with_finding
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.settling import hypotheses, plain_proposition
from derive.models.ode import Coordinates, Ode
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim


def judge(claim: Claim, context: PaperContext) -> Judgement:
    judged = partial(in_each_region, claim, context, "dfe", lambda each: _judge(each, context))
    if (judgement := judged()).finding.wrong != ("region",):
        return judgement
    # A careless region is no fault of the theorem, if the conditions hold in an invariant one.
    other = judged(as_stated=False)
    if other.finding.verdict is Verdict.ERRATUM:
        return judgement
    return with_finding(other, say("Solutions leave the file's region, so that is not used."))


def _judge(around: Vicinity, context: PaperContext) -> Judgement:
    scope, setting = around.scope, around.setting
    if not setting.infected:
        raise AbsentError("the model has no infected states")
    growth = _growth(setting)
    shortfalls = _shortfalls(setting, growth)
    if healthy := [x for x in scope.claim.printed if sp.Symbol(x) not in shortfalls]:
        raise AbsentError(f"the entries belong to the infected states, and {healthy[0]} is none")
    named = scope.system.dynamics.with_sums_named
    pairs = [
        Pair(y, formula, shortfalls[sp.Symbol(y)], shown=named(shortfalls[sp.Symbol(y)]))
        for y, formula in scope.claim.printed.items()
    ]
    clauses = {"H2": _dominated(around, growth, shortfalls), "H1": _settles(around)}
    clauses |= {"region": _invariant(around)} if setting.dynamics.stated else {}
    judgement = judged_in_parts(scope, clauses, pairs, context, "Both conditions are proved.")
    if {"H2", "region"} & set(judgement.finding.wrong):
        return with_finding(judgement, repair="global stability needs another proof, if it holds")
    return judgement


def _growth(setting: Setting) -> Matrix:
    put, rate, infected = (
        Substitution(setting.centre),
        setting.whole.rate,
        setting.dynamics.infected,
    )
    return tuple(tuple(tidy(put(derivative(rate[y], z))) for z in infected) for y in infected)


def _shortfalls(setting: Setting, growth: Matrix) -> Coordinates:
    """How much less each infected state grows than its linearisation does."""
    infected = setting.dynamics.infected
    pairs = zip(infected, growth, strict=True)
    return {y: tidy(dot(row, infected) - setting.whole.rate[y]) for y, row in pairs}


def _dominated(around: Vicinity, growth: Matrix, shortfalls: Coordinates) -> Proposition:
    scope = around.scope
    signs = {
        sp.Symbol(f"G_{y}_hat"): Condition(scope.settled(each), False)
        for y, each in shortfalls.items()
        if each != 0
    }
    feeding = nonnegative(off_diagonal(growth))

    def explain(at: Evaluator) -> list[Step]:
        for name, sign in signs.items():
            if sign.fails(at):
                value = Equation(name, number(at(sign.expr)))
                shown = Equation(name, scope.system.dynamics.with_sums_named(tidy(sign.expr)))
                return [say("H2 fails: at the witness ", value, "."), say("It is", show=[shown])]
        return [say("H2 fails: the linearisation has a negative entry off its diagonal.")]

    return plain_proposition(
        scope.feasible,
        hypotheses(scope),
        symbols_in(sign.expr for sign in signs.values()),
        every([*(Named(name, sign) for name, sign in signs.items()), feeding]),
        explain,
        obstacles=lambda: [(sign.negated(),) for sign in signs.values()],
    )


def _invariant(around: Vicinity) -> Proposition:
    """Bounds that solutions cross are the usual way in which H2 comes to be asserted."""
    scope, dynamics = replace(around.scope, held={}, given=()), around.setting.dynamics
    walls, bounds = dynamics.walls, dynamics.stated.bounds
    closed = tuple(Condition(wall.expr, False) for wall in walls)
    inward = (
        Given((Condition(-b.expr, False), *closed), Condition(dynamics.ode.along(b.expr), False))
        for b in bounds
    )
    whole = invariance(scope, walls, bounds)
    return replace(whole, when=hypotheses(scope), statement=every(inward))


def _settles(around: Vicinity) -> Proposition:
    scope, setting = around.scope, around.setting
    clear = Substitution(dict.fromkeys(setting.dynamics.infected, sp.S.Zero))
    healthy = setting.dynamics.uninfected
    model = Ode(healthy, tuple(clear(setting.whole.rate[x]) for x in healthy))
    centre = {x: setting.centre[x] for x in healthy}
    rows = mapped(Substitution(centre), model.core.jacobian)

    def prove(domain: Domain, thorough: bool) -> Argument | None:
        totals = tuple(map(clear, setting.conserved))
        alone = replace(setting, whole=model, centre=centre, conserved=totals, thorough=thorough)
        proof = alone.prover.citing(convergence(alone), setting.domain)
        opening = [say("H1 is about the population without infection.")]
        met = [(Obligation(proof.statement, setting.domain), proof)] if proof else None
        return Argument(met, opening) if met else None

    return plain_proposition(
        scope.feasible,
        hypotheses(scope),
        symbols_in(entries(rows)),
        model.attracts(centre, setting.walls, Stable(rows)),
        "H1 fails: at the witness the point is unstable even without infection.",
        prove=prove,
    )


def evidence(sheet: Sheet) -> None:
    dynamics = sheet.scope.system.dynamics
    sheet.disease_free()
    sheet.require_equilibrium("dfe")
    sheet.write(
        f"infected = sp.Matrix([{', '.join(map(sheet.symbol, dynamics.infected))}])",
        "rates = sp.Matrix([f[states.index(x)] for x in infected])",
        "J = rates.jacobian(infected).xreplace(dfe)",
        "shortfall = J * infected - rates",
    )
    if {"H1", "H2", "region"}.isdisjoint(sheet.finding.wrong):
        wrong_parts(sheet, lambda y: f"shortfall[{dynamics.infected.index(sp.Symbol(y))}]")
        return
    require_condition(sheet)
    require_region(sheet)
    rows = [k for k, x in enumerate(dynamics.states) if x in dynamics.uninfected]
    sheet.helper(EIGENVALUES)
    sheet.write(
        'print("Shortfalls:", [sp.N(value(each), 12) for each in shortfall])',
        "holds = min(map(value, [*shortfall, *(J - sp.diag(*J.diagonal()))])) >= 0",
        "speeds = (sp.Matrix([w]).jacobian(states).dot(f) for w in walls if value(w) == 0)",
        "holds = holds and min(map(value, speeds), default=0) >= 0  # no bound is crossed",
        f"J = f.jacobian(states).xreplace(dfe)[{rows}, {rows}].applyfunc(value)",
        "assert not holds or max(map(sp.re, eigenvalues(J))) > 0",
    )


KIND = Kind(
    keys=KindKeys(
        "conditions H1 and H2 of Castillo-Chavez, Feng and Huang hold; `printed` is Ĝ, by state",
        Printed.BY_STATE,
        optional=("when", "printed"),
        implied_point="dfe",
    ),
    title="Conditions for global stability",
    judge=judge,
    evidence=evidence,
    assertion=lambda _: ("Conditions H1 and H2 of Castillo-Chavez, Feng and Huang hold",),
    item="Entry of",
    parts='`"H1"`, `"H2"`, `"region"`, the states',
    is_about_solutions=True,
)
