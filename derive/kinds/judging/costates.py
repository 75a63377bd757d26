"""The ways to read a claim about optimal control. A paper keeps to one sign for its costates."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations

import sympy as sp

from derive.algebra.equality import is_generically_nonzero, is_zero
from derive.engine.pontryagin import TIME, ControlProblem, control_problem
from derive.engine.system import NOT_DERIVED
from derive.formulas.errors import TooLargeError
from derive.formulas.prose import Step, listed, say
from derive.kernel.expressions import Substitution, depends, derivative, symbols_in
from derive.kernel.proofs import Verdict
from derive.kinds.evidence.code import bracketed
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import Attempt, attempt, best, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement, with_finding
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.reading import Reading
from derive.models.model import Assumptions
from derive.paper.types import Claim

_KINDS = ("hamiltonian", "adjoint", "optimal_control")
_MARKS = ("_star", "_star_star", "_hat", "_bar", "_tilde")
_MOST_SUMS = 3


@dataclass(frozen=True, eq=False)
class ControlReading(Reading):
    """With the problem whose conditions the claim is taken to state."""

    problem: ControlProblem | None = None

    @property
    def posed(self) -> ControlProblem:
        assert self.problem is not None
        return self.problem

    def posing(self, problem: ControlProblem, note: Step) -> ControlReading:
        return replace(self, problem=problem, notes=(*self.notes, note))


Pairs = Callable[[ControlReading], Iterable[Pair]]


def judged(
    claim: Claim,
    context: PaperContext,
    pairs: Pairs,
    conclude: Callable[[Attempt, PaperContext], Judgement] = concluded,
) -> Judgement:
    """In the sign convention that the paper's claims show."""
    sign = _papers_sign(claim.model, context)
    chosen = _best(claim, context, pairs, sign)
    judgement = conclude(chosen, context)
    if context.quick or judgement.finding.verdict is not Verdict.ERRATUM:
        return judgement
    if _best(claim, context, pairs, -sign).verdict is not Verdict.VERIFIED:
        return judgement
    words = "It is right for costates of the opposite sign, but the paper's other formulas are not."
    return with_finding(judgement, say(words))


def _best(claim: Claim, context: PaperContext, pairs: Pairs, sign: int) -> Attempt:
    return best(attempt(s, pairs(s), context) for s in _readings(claim, context, sign))


def _papers_sign(model: str, context: PaperContext) -> int:
    def work() -> int:
        claims = [c for c in context.paper.claims if c.model == model and not c.problem]
        votes = [
            sum(_vote(claim, context) for claim in claims if claim.kind == kind) for kind in _KINDS
        ]
        # The usual sign is given up only if the Hamiltonian does not show it.
        return -1 if votes[0] <= 0 and (sum(votes) or votes[0]) < 0 else 1

    return context.system(model).remembered("sign of the costates", work)


def _vote(claim: Claim, context: PaperContext) -> int:
    with suppress(*NOT_DERIVED, TooLargeError):
        if claim.kind == "hamiltonian":
            return _sign_in_hamiltonian(_plain(claim, context))
        findings = [
            context.judge(claim, _with_sign(claim.model, context, sign)) for sign in (1, -1)
        ]
        usual, other = (len(finding.wrong) for finding in findings)
        return (other > usual) - (other < usual)
    return 0


def _with_sign(model: str, context: PaperContext, sign: int) -> PaperContext:
    """A trial, in which the paper's sign is taken as known."""
    trial = PaperContext(context.paper, context.judge, quick=True)
    trial.system(model).remembered("sign of the costates", lambda: sign)
    return trial


def _sign_in_hamiltonian(scope: ControlReading) -> int:
    """Its terms show the convention, even if one of them has a slip."""
    problem, printed = scope.posed, scope.settled(scope.meaning(scope.claim.printed[""].tree))

    def agreement(terms: Iterable[tuple[sp.Expr, sp.Expr]]) -> int:
        pairs = [(own, scope.settled(true)) for own, true in terms]
        count = sum(is_generically_nonzero(a + b) - is_generically_nonzero(a - b) for a, b in pairs)
        return (count > 0) - (count < 0)

    cost = Substitution(dict.fromkeys(problem.costates, sp.S.Zero))(printed)
    costs = [each.cost for each in (problem, problem.in_current_value()) if each]
    by = (*problem.model.states, *problem.controls)
    slopes = (derivative(printed, costate) for costate in problem.costates)
    return agreement(
        (derivative(cost, x), derivative(true, x)) for true in costs for x in by
    ) * agreement(zip(slopes, problem.model.rates, strict=True))


def _plain(claim: Claim, context: PaperContext) -> ControlReading:
    model = context.paper.models[claim.model]
    # A scenario's values are put in last, since they may hold a control's.
    values = context.paper.scenarios[claim.scenario].values if claim.scenario else {}
    base = context.scope(claim, frozenset(values))
    system = base.system.assuming(Assumptions(real=frozenset(model.costates)))
    problem = control_problem(system)
    own = {*system.values, *model.definitions, *claim.definitions, *model.parameters}
    weights = symbols_in([problem.cost]) - {*model.states, *problem.controls}
    glossary = {x.name: x for x in (*weights, *model.costates, *problem.controls) if x not in own}
    for x in (*problem.controls, *model.costates):
        marked = (sp.Symbol(x.name + mark) for mark in _MARKS)
        glossary |= {name.name: x for name in marked if name not in {*own, *weights}}
    scope = ControlReading(claim, system, held=base.held, glossary=glossary, problem=problem)
    # The search for a repair asks for a derivative, such as dS/dt, by its name.
    rates = {each.name: scope.meaning(each) for each in context.derivatives_in(claim)}
    return replace(scope, glossary=glossary | rates)


def _readings(claim: Claim, context: PaperContext, sign: int) -> Iterator[ControlReading]:
    plain = _plain(claim, context)
    if sign < 0:
        note = say("The costates have the sign that they take when the cost is subtracted.")
        plain = plain.posing(plain.posed.maximising(), note)
    for scope in (each for first in _valuations(plain) for each in _reductions(first, context)):
        yield scope
        steady = [total for total in scope.posed.sums if _never_changes(total, scope)][:_MOST_SUMS]
        for count in range(len(steady) * (claim.kind == "adjoint"), 0, -1):
            for sums in combinations(steady, count):
                said = listed([scope.system.dynamics.with_sums_named(each) for each in sums])
                note = say(*said, " never changes, so it may be held constant, as it is here.")
                yield scope.posing(replace(scope.posed, constant=sums), note)


def _valuations(scope: ControlReading) -> Iterator[ControlReading]:
    current = scope.posed.in_current_value()
    if current is None:
        yield scope
        return
    both = [scope, scope.posing(current, say("The costates are in current value."))]
    # A slip is measured against the form that the author used.
    is_timed = any(depends(scope.meaning(f.tree), [TIME]) for f in scope.claim.printed.values())
    yield from both if is_timed else both[::-1]


def _reductions(scope: ControlReading, context: PaperContext) -> Iterator[ControlReading]:
    """Authors drop a state, such as R, that nothing depends on: its costate is always zero."""
    model, problem = scope.system.model, scope.posed
    used = {*context.names_in(scope.claim), *scope.claim.printed}
    used |= {str(scope.glossary[name]) for name in used if name in scope.glossary}
    costate = dict(zip(model.states, model.costates, strict=True))
    dropped = [
        x for x in problem.idle if costate[x].name not in used and x.name not in scope.claim.printed
    ]
    yield scope
    if dropped and len(dropped) < len(model.states):
        words = ". With a free final state and no terminal cost, the costate is zero throughout."
        yield scope.posing(problem.without(dropped), say("It leaves out ", *listed(dropped), words))


def _never_changes(total: sp.Expr, scope: Reading) -> bool:
    dynamics = scope.system.dynamics
    return is_zero(scope.settled(dynamics.ode.along(total))) or any(
        not depends(level + side * total, dynamics.states)
        for level in dynamics.region.equalities
        for side in (1, -1)
    )


def write_hamiltonian(sheet: Sheet) -> ControlProblem:
    scope = sheet.scope
    assert isinstance(scope, ControlReading)
    problem = scope.posed
    sheet.aliases |= {name: str(x) for name, x in scope.glossary.items() if x.is_Symbol}
    sheet.write(
        f"cost = {sheet.expr(problem.cost)}",
        bracketed("costates = [", map(sheet.expr, problem.costates), "]"),
        "hamiltonian = cost + f.dot(costates)",
    )
    return problem
