"""`globally_stable`: proved by a function that is constructed, and refuted by a rival."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import sympy as sp

from derive.algebra.positivity import is_inhabited, prove
from derive.algebra.sampling import find
from derive.engine.attraction.proving import attraction
from derive.engine.bifurcation import below_threshold
from derive.engine.equilibria import points_on_pieces
from derive.engine.linearisation import linearisation
from derive.engine.narration import conditions_in_words, number
from derive.engine.parametrising import domain_at
from derive.engine.point import Point
from derive.engine.prover import Prover
from derive.engine.strains import with_only
from derive.engine.system import NOT_DERIVED
from derive.formulas.prose import Equation, Step, listed, say
from derive.kernel.domain import Condition, Domain, Statement
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import has_minus, substitute, symbols_in
from derive.kernel.matrices import entries
from derive.kernel.proofs import Obligation, Verdict
from derive.kernel.spectrum import Stable, Unstable
from derive.kernel.statements import TRUE, Impossible, every, some
from derive.kinds.evidence.neutral import write_neutrality
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.evidence.theorems import condition_holds, require_condition, write_stability
from derive.kinds.judging.backward import by_backward_bifurcation
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import (
    Argument,
    Judgement,
    Proposition,
    argued,
    best_of,
    together,
    with_finding,
)
from derive.kinds.judging.kind import Kind, about_point, point_is
from derive.kinds.judging.neutral import unless_neutral
from derive.kinds.judging.points import Branches, branches, is_there, unsolved
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.settling import hypotheses, proved, settled
from derive.kinds.judging.stability import local_stability
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim
from derive.theorems.convergence import Convergence

_TRIES = 20


def judge(claim: Claim, context: PaperContext) -> Judgement:
    return best_of(map(_judge, branches(claim, context)))


def _judge(group: Branches) -> Judgement:
    first, proposition = group[0], _attracts(group)
    words = "Proved to attract every solution."
    if first.place == "dfe" and (
        found := by_backward_bifurcation(first, proposition, *_notes(first))
    ):
        return found
    # The eigenvalues of a large model cost far more than its Lyapunov function.
    if not _seems_unstable(group, proposition) and (
        argument := proposition.prove(proposition.domain, False)
    ):
        return proved(first, argument, words, *_starts(argument, first), *_notes(first))
    local = unless_neutral(local_stability(group, stable=True), group)
    if local.finding.verdict in (Verdict.ERRATUM, Verdict.UNCHECKABLE):
        return local
    judgement = settled(first, [proposition], words, *_notes(first))
    if judgement.finding.verdict is not Verdict.UNDECIDED:
        return judgement
    is_stable = local.finding.verdict is Verdict.VERIFIED
    known = "It is locally stable" if is_stable else "Nothing refutes it"
    return with_finding(judgement, summary=say(f"{known}, but no Lyapunov function was found."))


def _seems_unstable(group: Branches, proposition: Proposition) -> bool:
    """Only a disease-free point is cheap to try."""
    scope = group[0]
    if scope.point is None or scope.point.infected:
        return False
    rows = linearisation(scope.system, scope.point).rows
    return (
        find(proposition.domain, symbols_in(entries(rows)), Stable(rows).fails, _TRIES) is not None
    )


def _proof(group: Branches, domain: Domain, thorough: bool) -> Argument | None:
    """Of each point that may exist, or of one that always does."""
    arguments, is_met = [], False
    for scope in group:
        needs = tuple(c for c in scope.feasible.conditions if c not in domain.conditions)
        if not is_inhabited(domain.given(needs)):
            arguments.append(argued(Impossible(needs), domain, Prover()))
            continue
        arguments.append(argument := _argument(scope, domain.given(needs), thorough))
        is_met, is_real = True, scope.point and scope.point.is_rational_branch
        if argument and is_real and all(prove(need, domain) for need in needs):
            return argument
    return together(arguments) if is_met else None


def _argument(scope: Reading, domain: Domain, thorough: bool) -> Argument | None:
    for point, there in _general_first(scope, domain):
        if proof := attraction(scope.system, point, there, scope.disease_free, thorough=thorough):
            return Argument([(Obligation(proof.statement, proof.domain), proof)])
    return None


def _general_first(scope: Reading, domain: Domain) -> Iterator[tuple[Point, Domain]]:
    """An endemic point is left unsolved, and is first tried without the claim's conditions."""
    assert scope.point is not None
    bare = scope.system.domain
    own = tuple(c for c in domain.conditions if c not in scope.point.feasibility(scope.domain))
    if (point := unsolved(scope)) and not scope.point.eliminated:
        for used in dict.fromkeys((bare.conditions, own)):
            there = domain_at(point, replace(bare, conditions=used))
            yield point, there.given(point.feasibility(there))
    else:
        yield scope.point, domain


def _starts(argument: Argument, scope: Reading) -> Iterator[Step]:
    """That an endemic point needs a start with infection goes without saying."""
    theorems = (proof.certificate for _, proof in argument.met)
    walls = (wall for each in theorems if isinstance(each, Convergence) for wall in each.walls)
    positive = [w.expr for w in walls if w.strict and w not in scope.system.dynamics.walls]
    if positive and scope.point and not scope.point.infected:
        yield say("It is proved for solutions that start with ", *listed(positive), " positive.")


def _notes(scope: Reading) -> Iterator[Step]:
    assert scope.point is not None
    yield from linearisation(scope.system, scope.point).notes
    yield from replace(scope, notes=()).confined(scope.system.dynamics.region).notes
    inside = (bound.substituted(scope.point.put) for bound in scope.system.dynamics.stated.bounds)
    if needs := tuple(need for need in inside if not prove(need, scope.domain)):
        yield say(
            "It is judged where the point is in that region: ", *conditions_in_words(needs), "."
        )


def _rivals(scope: Reading) -> dict[Point, Statement]:
    """The other equilibria, each with what it takes for it to be no obstacle."""
    system, point = scope.system, scope.point
    assert point is not None
    found = list(system.remembered("pieces", lambda: list(points_on_pieces(system.dynamics))))
    with suppress(*NOT_DERIVED):
        whole = with_only(system, ()) if system.model.present else system
        found += whole.endemic(scope.disease_free or (None if point.infected else point))
    with suppress(*NOT_DERIVED):
        found += [] if point.infected else [p for p in system.every_disease_free if not p.free]

    divisors = list(filter(has_minus, system.dynamics.ode.divisors(system.model.rates)))

    def harmless(other: Point) -> Statement:
        pairs = [(own, other.coordinates[x]) for x, own in point.coordinates.items()]
        apart = Condition(sp.Add(*((own - value) ** 2 for own, value in pairs)))
        regular = (Condition(other.put(divisor) ** 2) for divisor in divisors)
        absent = Impossible((*other.feasibility(scope.domain), apart, *regular))
        # Authors leave out a boundary on which a class is empty, unless it draws solutions in.
        if any(value is sp.S.Zero and own is not sp.S.Zero for own, value in pairs):
            with suppress(*NOT_DERIVED):
                return some([absent, Unstable(linearisation(system, other).rows)])
            return TRUE
        return absent

    return {} if point.eliminated else {p: harmless(p) for p in found if p is not point}


def _attracts(group: Branches) -> Proposition:
    """Of several endemic points, it is refuted only where each that exists has a rival."""
    first, system, dynamics = group[0], group[0].system, group[0].system.dynamics
    rivals = {scope.point: _rivals(scope) for scope in group if scope.point}
    goals = {
        p: dynamics.ode.attracts(p.coordinates, dynamics.walls, every(own.values()))
        for p, own in rivals.items()
    }
    (point, goal), *others = goals.items()
    absent = every(Impossible(p.feasibility(first.domain)) for p in goals)
    each = some([absent, *(every([is_there(p, first.domain), own]) for p, own in goals.items())])

    def explain(at: Evaluator) -> list[Step]:
        there = (own for p, own in rivals.items() if p.is_feasible_at(at, first.domain))
        found = next(
            other for own in there for other, harmless in own.items() if harmless.fails(at)
        )
        values = sp.Tuple(*(number(at(value)) for value in found.coordinates.values()))
        which = "an endemic" if found.infected and not point.infected else "another"
        words = f"At the witness there is {which} equilibrium, so this one cannot attract all."
        return [say(words), say("It is", show=[Equation(sp.Tuple(*found.coordinates), values)])]

    return Proposition(
        first.domain if others else first.feasible,
        hypotheses(first),
        dynamics.parameters | symbols_in(point.coordinates.values()),
        each if others else goal,
        partial(_proof, group),
        explain,
        hints=lambda: below_threshold(system, first.disease_free),
    )


def evidence(sheet: Sheet) -> None:
    if write_neutrality(sheet):
        return
    scope = replace(
        sheet.scope, point=sheet.scope.point and replace(sheet.scope.point, coordinates=sheet.point)
    )
    rivals = (p.coordinates for p, harmless in _rivals(scope).items() if harmless.fails(sheet.at))
    if (rival := next(rivals, None)) is None or not condition_holds(sheet):
        write_stability(sheet)
        return
    require_condition(sheet)
    sheet.table("endemic", {x: substitute(value, sheet.witness) for x, value in rival.items()})
    sheet.require_equilibrium("endemic")
    sheet.write(
        'print("Another equilibrium:", {x: sp.N(value(c), 12) for x, c in endemic.items()})',
        "assert min(map(value, endemic.values())) >= 0",
        "assert any(value(endemic[x] - x) != 0 for x in states)",
    )


KIND = Kind(
    keys=KindKeys(
        "the point attracts every solution in the non-negative states that are meant",
        Printed.NOTHING,
        required=("at",),
        optional=("when",),
    ),
    title=about_point("Global stability"),
    judge=judge,
    evidence=evidence,
    assertion=point_is("is globally asymptotically stable"),
    is_about_solutions=True,
)
