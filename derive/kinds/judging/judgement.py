"""A finding, with what is needed to diagnose it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from derive.algebra.sampling import Sample
from derive.engine.prover import Prover
from derive.formulas.prose import Step, Word, listed, say
from derive.formulas.tree import Formula
from derive.kernel.domain import Case, Domain, Statement
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import Symbols
from derive.kernel.proofs import UNCHECKABLE, UNDECIDED, Obligation, Proof, Ruling, Verdict, verify
from derive.kernel.statements import FALSE
from derive.kernel.theorem import Theorem
from derive.kinds.judging.finding import ClaimFinding, Repair
from derive.kinds.judging.reading import Reading
from derive.paper.types import Claim


@dataclass(frozen=True)
class Target:
    """A wrong formula, and the values that would make it right."""

    label: str
    formula: Formula
    truths: tuple[sp.Expr, ...]
    repair: Repair | None = None  # where the kind knows the slip, so that none is searched for


Met = tuple[Obligation, Proof]


@dataclass(frozen=True)
class Argument:
    """Obligations that together are the claim, each with its proof."""

    met: Sequence[Met]
    opening: Sequence[Step] = ()
    is_told: bool = False  # the opening says all that a reader needs


@dataclass(frozen=True)
class Proposition:
    """A statement about every point of `base` at which `when` holds."""

    base: Domain
    when: Case
    symbols: Symbols
    statement: Statement
    prove: Callable[[Domain, bool], Argument | None]  # the flag asks for the slow methods too
    explain: Callable[[Evaluator], list[Step]]  # why it fails there; the first is the summary
    obstacles: Callable[[], Iterable[Case]] = tuple  # for z3: each would refute it
    hints: Callable[[], Iterable[Sample]] = tuple  # points that may refute it
    # General formulas for equilibria can miss one at special values, so a witness has its own.
    afresh: Callable[[Evaluator], Statement] = lambda _: FALSE

    @property
    def domain(self) -> Domain:
        return self.base.given(self.when)

    def refuted_at(self, at: Evaluator) -> bool:
        return self.statement.fails(at) and self.afresh(at).fails(at)


@dataclass(frozen=True)
class Judgement:
    finding: ClaimFinding
    scope: Reading | None = None
    targets: tuple[Target, ...] = ()
    proposition: Proposition | None = None
    # Of an erratum: the finding if the file has only left out what the paper says in words.
    if_unsaid: ClaimFinding | None = None


def argued(goal: Statement, domain: Domain, prover: Prover, *opening: Step) -> Argument | None:
    proof = prover(goal, domain)
    return Argument([(Obligation(goal, domain), proof)], opening) if proof else None


def cited(
    goal: Statement, theorems: Iterable[Theorem], domain: Domain, prover: Prover, *opening: Step
) -> Argument | None:
    proof = prover.citing(theorems, domain)
    return Argument([(Obligation(goal, domain), proof)], opening) if proof else None


def together(arguments: Iterable[Argument | None]) -> Argument | None:
    found = []
    for argument in arguments:
        if argument is None:
            return None
        found.append(argument)
    met, opening = [m for a in found for m in a.met], [s for a in found for s in a.opening]
    return Argument(met, opening, all(each.is_told for each in found))


def verified(scope: Reading, met: Iterable[Met]) -> Ruling:
    """The engine's word is not taken that a rational point is an equilibrium."""
    point, dynamics = scope.point or scope.starred, scope.system.dynamics
    if point is None or point.solution is None or not point.is_rational_branch:
        return verify(*met)
    rest, domain = dynamics.ode.at_rest(point.coordinates, dynamics.counters), scope.system.domain
    grounds = scope.system.remembered(("at rest", point), lambda: argued(rest, domain, Prover()))
    return verify(*met, *grounds.met) if grounds else UNDECIDED


def no_value_for(missing: Sequence[sp.Symbol]) -> list[Word]:
    return ["The scenario gives no value for ", *listed(missing, " or ")]


def uncheckable(claim: Claim, *words: Word) -> Judgement:
    return Judgement(ClaimFinding(claim, UNCHECKABLE, say(*words)))


def undecided(claim: Claim, *words: Word) -> Judgement:
    return Judgement(ClaimFinding(claim, UNDECIDED, say(*words)))


def with_finding(judgement: Judgement, *notes: Step, **changes: Any) -> Judgement:
    finding = judgement.finding
    return replace(judgement, finding=replace(finding, notes=(*finding.notes, *notes), **changes))


def best_of(judgements: Iterable[Judgement]) -> Judgement:
    """Verified in one reading is verified; an erratum must be one in every reading."""
    seen = []
    for judgement in judgements:
        if judgement.finding.verdict is Verdict.VERIFIED:
            return judgement
        seen.append(judgement)
    order = [Verdict.UNDECIDED, Verdict.UNCHECKABLE, Verdict.ERRATUM]
    return min(seen, key=lambda j: (order.index(j.finding.verdict), len(j.finding.wrong)))
