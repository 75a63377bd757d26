"""Local stability and instability, by the eigenvalues of the Jacobian."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import sympy as sp

from derive.algebra.positivity import is_inhabited, prove
from derive.algebra.roots import block_factors
from derive.algebra.sampling import samples
from derive.engine.linearisation import linearisation
from derive.engine.multiples import prover_at
from derive.engine.narration import number
from derive.engine.parametrising import domain_at, parametrisation
from derive.engine.point import Point
from derive.engine.prover import LARGEST_BY_HAND, LARGEST_HURWITZ, Prover, is_small
from derive.engine.spectral import stability
from derive.engine.system import NOT_DERIVED
from derive.formulas.prose import Step, say
from derive.kernel.domain import Case, Condition, Domain, Statement
from derive.kernel.evaluation import Evaluator, UndefinedError
from derive.kernel.expressions import Substitution, by_name, symbols_in
from derive.kernel.matrices import Matrix, blocks, entries, part
from derive.kernel.proofs import Verdict
from derive.kernel.spectrum import Spectral, Stable, Unstable, eigenvalues_at
from derive.kernel.statements import FALSE, Defined, Given, Impossible, every, fact, some
from derive.kinds.judging.judgement import (
    Argument,
    Judgement,
    Proposition,
    argued,
    no_value_for,
    together,
    uncheckable,
    undecided,
    with_finding,
)
from derive.kinds.judging.memory import at_long_delays, by_depletion, reason
from derive.kinds.judging.points import Branches, is_there, nowhere, solved_at
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.settling import hypotheses, settled
from derive.models.ode import States
from derive.theorems.routh_hurwitz import hurwitz_conditions


def local_stability(group: Branches, *, stable: bool) -> Judgement:
    claim = group[0].claim
    inhabited = [is_inhabited(scope.feasible.given(hypotheses(scope))) for scope in group]
    usable = [scope for scope, seen in zip(group, inhabited, strict=True) if seen is not False]
    notes: list[Step] = []
    anywhere = not usable
    if not usable and (stable or not is_inhabited(group[0].domain.given(hypotheses(group[0])))):
        return nowhere(group[0])
    if not usable:
        usable, where = list(group), "wherever the condition holds" if claim.when else "here"
        notes.append(say(f"The point is infeasible {where}, so it is judged as it stands."))
    elif True not in inhabited:
        return undecided(
            claim, "No values were found at which the point exists and the condition holds."
        )
    if claim.scenario and stable and (missing := _unsettled(usable)):
        words = ", so it is not known whether the point exists."
        return uncheckable(claim, *no_value_for(missing), words)
    proposition, scope = _Spectrum(usable, stable, anywhere).proposition(), usable[0]
    assert scope.point is not None
    notes += linearisation(scope.system, scope.point).notes
    where = "for all admissible values" if proposition.symbols else "at these values"
    proved = f"Proved {'stable' if stable else 'unstable'} {where}."
    judgement = settled(scope, [proposition], proved, *notes)
    if judgement.finding.verdict is not Verdict.UNDECIDED:
        return judgement
    trials = [at for _, at in samples(proposition.domain, proposition.symbols, 5)]
    real = [(s, at) for s in usable for at in trials if every(s.feasible.conditions).holds(at)]
    if real and all(_said(each, stable).value(at) is None for each, at in real):
        words = "An eigenvalue has real part zero, so the linearisation cannot decide."
        return with_finding(judgement, summary=say(words))
    note = say("The model has several endemic points, and this holds for one of them.")
    for one in usable if len(usable) > 1 else ():
        alone = _Spectrum([one], stable, anywhere).proposition()
        if alone.prove(alone.domain, False) and is_inhabited(alone.domain):
            return settled(one, [alone], proved, *notes, note)
    return judgement


def _unsettled(group: Sequence[Reading]) -> list[sp.Symbol]:
    """The symbols on which it depends whether any of the points is feasible."""
    doubts = [[c.expr for c in s.feasible.conditions if not prove(c, s.domain)] for s in group]
    return min((by_name(symbols_in(each)) for each in doubts), key=len)


class _Spectrum:
    """Of several branches, it is refuted only where all that exist fail, and proved for all."""

    def __init__(self, group: Sequence[Reading], stable: bool, anywhere: bool) -> None:
        self._group, self._first, self._anywhere = group, group[0], anywhere
        self._stable = stable

    def proposition(self) -> Proposition:
        first, alone = self._first, len(self._group) == 1
        exprs = self._exprs()
        base = first.feasible if alone and not self._anywhere else first.domain
        exprs += [c.expr for c in base.conditions if c not in first.domain.conditions]
        statement = self._of([(self._needs(s), _said(s, self._stable)) for s in self._group])
        return Proposition(
            base, hypotheses(first), symbols_in(exprs), statement, self._prove, self._explain,
            self._obstacles, partial(at_long_delays, first, base), self._afresh,
        )  # fmt: skip

    def _exprs(self) -> list[sp.Expr]:
        """What the stability depends on."""
        model = self._first.system.model
        rows = (_said(scope, self._stable).rows for scope in self._group)
        own = [entry for each in rows for entry in entries(each)]
        marks = Substitution(dict(model.delayed.marks) if model.delayed else {})
        return [*map(marks, own), *filter(None, [model.order])]

    def _needs(self, scope: Reading) -> Case:
        own = (c for c in scope.feasible.conditions if c not in scope.domain.conditions)
        return () if self._anywhere else tuple(own)

    def _of(self, points: Sequence[tuple[Case, Statement]]) -> Statement:
        """None of the points exists, or one that does is as claimed."""
        real = [every([*(Defined(c.expr) for c in needs), *needs]) for needs, _ in points]
        fitting = (every([there, said]) for there, (_, said) in zip(real, points, strict=True))
        return some([every(Impossible(needs) for needs, _ in points), *fitting])

    def _afresh(self, at: Evaluator) -> Statement:
        point = self._first.point
        if point is None or (len(self._group) == 1 and not point.eliminated) or self._anywhere:
            return FALSE
        if (found := solved_at(self._first, at)) is None:
            return fact(point.eliminated)
        system, points = found
        there = (p for p in points if not is_there(p, system.domain).fails(Evaluator({})))
        return self._of(
            [(p.feasibility(system.domain), stability(system, p, self._stable)) for p in there]
        )

    def _explain(self, at: Evaluator) -> list[Step]:
        said = "unstable" if self._stable else "stable"
        present = next(s for s in self._group if every(self._needs(s)).holds(at))
        if isinstance(goal := _said(present, self._stable), Spectral):
            return [say(f"At the witness the point is {said}: ", *reason(goal, at), ".")]
        try:
            leading = number(eigenvalues_at(_rows(present), at)[0])
        except UndefinedError:
            return [say(f"At the witness the point is {said}, by the test of Routh and Hurwitz.")]
        verb = "it has the eigenvalue " if self._stable else "its rightmost eigenvalue is "
        return [say(f"At the witness the point is {said}: {verb}", leading, ".")]

    def _prove(self, domain: Domain, thorough: bool) -> Argument | None:
        if not symbols_in(self._exprs()):
            return self._at_values(domain)
        largest = max(map(len, blocks(_rows(self._first))))
        found = self._by_depletion() if largest > LARGEST_BY_HAND else None
        is_small_enough = largest <= LARGEST_HURWITZ or self._first.system.model.delayed
        if not found and not self._anywhere and is_small_enough:
            found = self._without_solving(domain, thorough)
            found = found or (self._by_depletion() if largest <= LARGEST_BY_HAND else None)
        return found or together(
            self._at(scope.point, domain.given(self._needs(scope)), thorough)
            for scope in self._group
        )

    def _at(self, point: Point | None, domain: Domain, thorough: bool) -> Argument | None:
        assert point is not None
        system = self._first.system
        goal = stability(system, point, self._stable)
        prover = prover_at(system, point, self._first.point, thorough)
        return argued(goal, domain, prover, *parametrisation(point))

    def _by_depletion(self) -> Argument | None:
        first, system = self._first, self._first.system
        if not self._stable or first.place != "endemic" or any(map(_zeros, self._group)):
            return None
        return by_depletion(system)

    def _at_values(self, domain: Domain) -> Argument | None:
        at = Evaluator({})
        for scope in self._group:
            goal = Given(self._needs(scope), said := _said(scope, self._stable))
            if every(goal.conditions).value(at) is not False and goal.then.holds(at):
                shown = []
                with suppress(UndefinedError):
                    values = sp.Tuple(*map(number, eigenvalues_at(_rows(scope), at)))
                    shown = [say("The eigenvalues are ", values, ".")]
                if isinstance(said, Spectral):
                    shown = [say("At these values ", *reason(said, at), ".")]
                return argued(goal, domain, Prover(), *shown)
        return None

    def _without_solving(self, domain: Domain, thorough: bool) -> Argument | None:
        first = self._first
        if first.place != "endemic" or (first.point and first.point.eliminated):
            return None
        # The coordinates are positive now, so the conditions for that are spent.
        own = tuple(c for c in domain.conditions if c not in self._needs(first))

        def at(zero: States) -> Argument | None:
            point = first.system.unsolved_endemic(first.disease_free, zero)
            if point is None or symbols_in(c.expr for c in own) & set(point.coordinates.values()):
                return None
            there = domain_at(point, replace(domain, conditions=own))
            return self._at(point, there.given(point.feasibility(there)), thorough)

        return together(map(at, dict.fromkeys(map(_zeros, self._group))))

    def _obstacles(self) -> Iterator[Case]:
        with suppress(*NOT_DERIVED):
            if self._first.place == "dfe":
                gap = self._first.system.r0(self._first.disease_free) - 1
                yield (Condition(gap if self._stable else -gap),)
        for scope in self._group:
            parts = [part(_rows(scope), block) for block in blocks(_rows(scope))]
            found = (
                (f for rows in parts for f in block_factors(rows))
                if all(map(is_small, parts))
                else ()
            )
            values = [value for factor in found for _, value in hurwitz_conditions(factor)]
            if self._stable:
                yield from ((*scope.feasible.conditions, Condition(-value)) for value in values)
            elif values:
                yield (*scope.feasible.conditions, *map(Condition, values))


def _said(scope: Reading, stable: bool) -> Stable | Unstable | Spectral:
    assert scope.point is not None
    return stability(scope.system, scope.point, stable)


def _rows(scope: Reading) -> Matrix:
    assert scope.point is not None
    return linearisation(scope.system, scope.point).rows


def _zeros(scope: Reading) -> tuple[sp.Symbol, ...]:
    assert scope.point is not None
    return tuple(x for x, value in scope.point.coordinates.items() if value is sp.S.Zero)
