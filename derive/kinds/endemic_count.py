"""`endemic_count`: how many endemic points there are. A count of 1 is uniqueness."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import sympy as sp

from derive.algebra.climbing import climbed
from derive.algebra.positivity import is_inhabited
from derive.algebra.sampling import Sample
from derive.engine.bifurcation import below_threshold
from derive.engine.counting import likely_count, points_at, reduction, root_counts
from derive.engine.equilibria import endemic_divisors
from derive.engine.multiples import MultipleProver
from derive.engine.narration import number
from derive.engine.point import Point
from derive.engine.prover import Prover
from derive.engine.system import NOT_DERIVED, AbsentError
from derive.formulas.prose import Equation, Step, say
from derive.kernel.domain import Case, Condition, Domain, Statement
from derive.kernel.evaluation import Evaluator, UndefinedError
from derive.kernel.expressions import Symbols, depends, symbols_in
from derive.kernel.statements import FALSE, TRUE, Defined, Impossible, every, nonzero, some
from derive.kinds.evidence.counting import list_endemic_points
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.evidence.theorems import require_condition
from derive.kinds.judging.backward import FEW_STATES, by_backward_bifurcation
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Argument, Judgement, Proposition, argued, best_of, cited
from derive.kinds.judging.kind import Kind, Words
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings
from derive.kinds.judging.settling import hypotheses, settled
from derive.kinds.judging.witnesses import lifelike
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim
from derive.theorems.endemic_points import discriminant, has_endemic_points

_NUMBERS = ("no", "exactly one", "exactly two", "exactly three")


def judge(claim: Claim, context: PaperContext) -> Judgement:
    if not context.general(claim).dynamics.infected:
        raise AbsentError("the model has no infected states")
    scopes = readings(claim, context, None)
    return best_of(_Count(replace(s, claim=replace(claim, at="endemic"))).judged() for s in scopes)


def _so_many(count: int) -> str:
    word = _NUMBERS[count] if count < len(_NUMBERS) else f"exactly {count}"
    return f"are {word} endemic equilibria" if count > 1 else f"is {word} endemic equilibrium"


def _exactly(count: int, points: Sequence[tuple[Point, Case]]) -> Statement:
    """So many of the points, all distinct, meet their conditions."""

    def together(group: Sequence[tuple[Point, Case]]) -> Case:
        gaps = (
            sp.Add(*((c - q.coordinates[x]) ** 2 for x, c in p.coordinates.items()))
            for (p, _), (q, _) in combinations(group, 2)
        )
        return *(need for _, needs in group for need in needs), *map(Condition, gaps)

    enough = some(
        every([*(Defined(c) for p, _ in g for c in p.coordinates.values()), *together(g)])
        for g in combinations(points, count)
    )
    return every([enough, *(Impossible(together(g)) for g in combinations(points, count + 1))])


@dataclass(frozen=True)
class _Count:
    scope: Reading

    @property
    def count(self) -> int:
        return self.scope.claim.count or 0

    @cached_property
    def goal(self) -> Statement:
        """Only solving afresh refutes it: general formulas can miss a point at special values."""
        return has_endemic_points(self.scope.system.dynamics.ode, self.count, FALSE)

    @cached_property
    def symbols(self) -> Symbols:
        system = self.scope.system
        anchor = system.anchor(self.scope.disease_free)
        return system.dynamics.parameters | symbols_in(
            anchor.coordinates.values() if anchor else ()
        )

    def judged(self) -> Judgement:
        scope, when = self.scope, hypotheses(self.scope)
        if any(depends(each.expr, scope.system.model.states) for each in when):
            raise AbsentError("its condition holds a state, and must be on the parameters alone")
        if is_inhabited(scope.domain.given(when)) is False:
            raise AbsentError("its condition never holds, so it says nothing")
        proposition = Proposition(
            scope.domain, when, self.symbols, self.goal, self._prove, self._explain,
            hints=self._hints, afresh=self._afresh,
        )  # fmt: skip
        where = "for all admissible values" if self.symbols else "at these values"
        if self.count == 0 and (found := by_backward_bifurcation(scope, proposition)):
            return found
        found = settled(scope, [proposition], f"Proved {where}.")
        # The search for a missing condition tries many proofs, which a large model cannot afford.
        is_small = len(scope.system.model.states) <= FEW_STATES
        return found if is_small else replace(found, proposition=None)

    def _prove(self, domain: Domain, thorough: bool) -> Argument | None:
        system, point = self.scope.system, self.scope.disease_free
        prover, named = MultipleProver(thorough=thorough), system.dynamics.with_sums_named
        for theorem in root_counts(system, point, self.count):
            if found := cited(self.goal, [theorem], domain, prover, reduction(theorem, named)):
                return found
        with suppress(*NOT_DERIVED):
            points = system.endemic(point)
            if not any(p.free or (p.is_beyond_radicals and self.symbols) for p in points):
                goal = _exactly(self.count, [(p, p.feasibility(domain)) for p in points])
                words = "The equations of equilibrium are solved, and the feasible points counted."
                is_short = (
                    all(p.is_rational_branch for p in points)
                    or len(system.model.states) <= FEW_STATES
                )
                if is_short or not self.symbols:
                    goal = every([*map(nonzero, self._divisors), goal])
                    return argued(goal, domain, Prover(thorough=thorough), say(words))
        return None

    @cached_property
    def _divisors(self) -> list[sp.Expr]:
        """Where one is zero there may be points, or a line of them, that no formula gives."""
        system = self.scope.system
        anchor = system.anchor(self.scope.disease_free)
        return endemic_divisors(system.dynamics, anchor) if self.symbols else []

    def _afresh(self, at: Evaluator) -> Statement:
        scope = self.scope
        with suppress(*NOT_DERIVED, UndefinedError):
            values = {p: at(p) for p in self.symbols}
            if likely_count(scope.system, scope.disease_free, values) == self.count:
                return TRUE
            points = points_at(scope.system, scope.disease_free, at)
            if any(point.free for point in points):
                return TRUE
            feasible = [(p, p.feasibility(scope.domain)) for p in points]
            # An author may leave out the points at which a strain or a class is absent.
            inner = [
                (p, (*needs, *map(Condition, p.coordinates.values()))) for p, needs in feasible
            ]
            return some(_exactly(self.count, each) for each in (feasible, inner))
        return TRUE

    def _explain(self, at: Evaluator) -> list[Step]:
        points = points_at(self.scope.system, self.scope.disease_free, at)
        there = [p.coordinates for p in points if p.is_feasible_at(at, self.scope.domain)]
        shown = [
            Equation(sp.Tuple(*p), sp.Tuple(*(number(at(c)) for c in p.values()))) for p in there
        ]
        steps = [say("They are" if len(there) > 1 else "It is", show=shown)] * bool(there)
        return [say(f"At the witness there {_so_many(len(there))}."), *steps]

    def _hints(self) -> Iterator[Sample]:
        scope = self.scope
        domain = lifelike(scope, scope.domain.given(hypotheses(scope)))
        yield from below_threshold(scope.system, scope.disease_free)
        yield from climbed(domain, self.symbols)
        for theorem in root_counts(scope.system, scope.disease_free, self.count):
            own = theorem.coefficients
            # Signs that alternate leave room for the most roots, and any others for fewer.
            turns = [Condition((-1) ** k * c) for k, c in enumerate(own)]
            gap = [Condition(discriminant(own))] if len(own) in (3, 4) else []
            fewer = [[c.negated()] for c in (*turns, *gap)] if self.count > 1 else []
            for case in ([*turns, *gap], *fewer):
                yield from climbed(domain.given(case), self.symbols)
            return


def evidence(sheet: Sheet) -> None:
    require_condition(sheet)
    list_endemic_points(sheet)
    sheet.write(f"assert len(endemic) != {sheet.claim.count}")


def _assertion(claim: Claim) -> Words:
    return (f"There {_so_many(claim.count or 0)}",)


KIND = Kind(
    keys=KindKeys(
        "there are exactly `count` endemic equilibria",
        Printed.NOTHING,
        required=("count",),
        optional=("when",),
        implied_point="endemic",
    ),
    title="Number of endemic equilibria",
    judge=judge,
    evidence=evidence,
    assertion=_assertion,
    is_about_solutions=True,
    covers=EVERY_CLASS,
)
