"""The ways to read a claim about optimal control. A paper keeps to one sign for its costates."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain

import sympy as sp

from derive.algebra.equality import is_generically_nonzero
from derive.engine.pontryagin import ControlProblem, control_problem
from derive.engine.system import NOT_DERIVED
from derive.formulas.errors import TooLargeError
from derive.formulas.prose import Step, listed, say
from derive.kernel.expressions import Substitution, depends, derivative, symbols_in
from derive.kernel.proofs import Verdict
from derive.kinds.judging.comparing import Attempt, attempt, best, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement, with_finding
from derive.kinds.judging.matching import Pair
from derive.kinds.judging.reading import Reading
from derive.models.model import VALUE_MARKS, Assumptions
from derive.models.ode import TIME
from derive.paper.types import Claim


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
Variants = Callable[[ControlReading], Iterable[ControlReading]]


def judged(
    claim: Claim,
    context: PaperContext,
    pairs: Pairs,
    conclude: Callable[[Attempt, PaperContext], Judgement] = concluded,
    variants: Variants = lambda _: (),
) -> Judgement:
    """In the sign convention that the paper's claims show. `variants` adds further readings."""

    def best_with(sign: int) -> Attempt:
        scopes = (
            s for each in _readings(claim, context, sign) for s in chain([each], variants(each))
        )
        return best(attempt(scope, pairs(scope), context) for scope in scopes)

    sign = context.costate_sign or _papers_sign(claim.model, context)
    judgement = conclude(best_with(sign), context)
    if context.quick or judgement.finding.verdict is not Verdict.ERRATUM:
        return judgement
    if best_with(-sign).verdict is not Verdict.VERIFIED:
        return judgement
    words = "It is right for costates of the opposite sign, but the paper's other formulas are not."
    return with_finding(judgement, say(words))


def _papers_sign(model: str, context: PaperContext) -> int:
    def votes(vote: Callable[[Claim, PaperContext], int], *kinds: str) -> int:
        total = 0
        for claim in context.paper.claims:
            if claim.model == model and claim.kind in kinds and not claim.problem:
                with suppress(*NOT_DERIVED, TooLargeError):
                    total += vote(claim, context)
        return total

    def work() -> int:
        shown = votes(_sign_in_hamiltonian, "hamiltonian")
        fitting = votes(_sign_that_fits, "adjoint", "optimal_control")
        # The usual sign is given up only if the Hamiltonian does not show it.
        return -1 if shown <= 0 and (shown + fitting or shown) < 0 else 1

    return context.system(model).remembered("sign of the costates", work)


def _sign_that_fits(claim: Claim, context: PaperContext) -> int:
    """The one with which fewer of its rows are wrong."""
    trial = PaperContext(context.paper, context.judge, quick=True, systems=context.systems)
    usual, other = (
        len(context.judge(claim, replace(trial, costate_sign=sign)).wrong) for sign in (1, -1)
    )
    return (other > usual) - (other < usual)


def _sign_in_hamiltonian(claim: Claim, context: PaperContext) -> int:
    """Its terms show the convention, even if one of them has a slip."""
    scope = _plain(claim, context)
    problem, printed = scope.posed, scope.settled(scope.meaning(claim.printed[""].tree))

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
        marked = (sp.Symbol(x.name + mark) for mark in VALUE_MARKS)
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
    for valued in _valuations(plain):
        yield from _reductions(valued, context)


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
