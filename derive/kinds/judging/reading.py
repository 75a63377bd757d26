"""One way to read a claim: which point it is about, and what each of its names stands for."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import sympy as sp

from derive.algebra.elimination import NotSolvedError
from derive.algebra.tidying import tidy
from derive.engine.narration import conditions_in_words
from derive.engine.parametrising import domain_at
from derive.engine.point import Point
from derive.engine.region import Region
from derive.engine.system import AbsentError, System
from derive.formulas.meaning import derivatives, names, to_sympy
from derive.formulas.prose import Equation, Step, listed, say
from derive.formulas.tree import Delayed, Derivative, Formula, Node
from derive.kernel.domain import Case, Condition, Domain, conditions
from derive.kernel.expressions import (
    Substitution,
    Symbols,
    depends,
    derivative,
    size,
    substitute,
    symbols_in,
    symbols_of,
)
from derive.kinds.judging.supposition import Supposition
from derive.models.delay import earlier, lags_in
from derive.models.model import R0_NAME
from derive.paper.types import Claim

_LONGEST_WRITTEN_OUT = 400


@dataclass(frozen=True, eq=False)
class Reading:
    claim: Claim
    system: System
    place: object = None  # "dfe", "endemic", the items of a table, or None for any state
    point: Point | None = None  # at `place`
    disease_free: Point | None = None  # None: the model's first, if it is needed
    starred: Point | None = None  # what S* means where there is no place; None: S itself
    convention: sp.Expr | None = None  # what R_0 means; None: the derived R0
    held: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)  # put in last
    glossary: Mapping[str, sp.Expr] = field(default_factory=dict)  # names that its kind knows
    given: Case = ()  # what this reading takes for granted
    notes: tuple[Step, ...] = ()
    unsaid: Step | None = None  # the claim is right only if the file meant this, which it omits
    is_in_time: bool = False  # its formula is about solutions, as any relation may be
    supposition: Supposition = field(default_factory=Supposition)

    def noting(self, note: Step, **changes: Any) -> Reading:
        return replace(self, notes=(*self.notes, note), **changes)

    def confined(self, region: Region) -> Reading:
        """With the states, which vary, kept to that region."""
        put, ode = Substitution(self.held), self.system.dynamics.ode
        held, given = dict(self.held), [*self.given, *region.bounds]
        for level in region.equalities:
            solved = ode.wall_solved(put(level))
            given += [Condition(x) for x in solved] or conditions(level, "=", sp.S.Zero)
            put = Substitution(held := {k: substitute(v, solved) for k, v in held.items()} | solved)
        said = [
            *conditions_in_words(region.bounds),
            " and " * bool(region.bounds and region.equalities),
        ]
        said += listed([Equation(level, sp.S.Zero) for level in region.equalities])
        note = say("The states are taken to satisfy ", *said, ".")
        return self.noting(note, held=held, given=tuple(given)) if region else self

    def meaning(self, node: Node, extra: Mapping[str, sp.Expr] | None = None) -> sp.Expr:
        """The states still stand for the point's coordinates; `settled` puts those in."""
        return to_sympy(node, _Names(self, extra) if extra else self._names)

    @property
    def has_a_past(self) -> bool:
        """Whether I(t - tau) differs from I. In a result about equilibria it does not."""
        return self.point is None and bool(self.claim.relations or self.is_in_time)

    def in_time(self, expr: sp.Expr) -> sp.Expr:
        """With its delayed states, if they are meant."""
        expr = tidy(expr) if lags_in([expr]) else expr  # they often cancel in a total
        if not (pasts := lags_in([expr])):
            return expr
        if not self.has_a_past:
            return substitute(expr, {each: each.state for each in pasts})
        is_bounded = any(each.relation != "=" for each in self.claim.relations)
        if is_bounded or self.claim.when or self.system.dynamics.stated.equalities:
            raise AbsentError(
                "the claim holds a delayed state, on which no bound or constraint is known"
            )
        return expr

    def named(self, expr: sp.Expr) -> sp.Expr:
        """An expression with each of its symbols read as a printed name."""
        return substitute(expr, {s: self._names[s.name] for s in symbols_of(expr)})

    def settled(self, expr: sp.Expr) -> sp.Expr:
        for put in self._substitutions:
            expr = put(expr)
        return expr

    def displayed(self, truth: sp.Expr, formula: Formula | None) -> sp.Expr:
        """In the endemic coordinates if the author used them, or if it would be too long."""
        if self.point is None or self.place != "endemic":
            return tidy(self.settled(truth))
        states = self.system.model.states
        used = formula is not None and depends(self.meaning(formula.tree), states)
        if used or self.point.eliminated or size(self.settled(truth)) > _LONGEST_WRITTEN_OUT * 10:
            return self.with_stars(tidy(truth))
        written = tidy(self.settled(truth))
        return written if size(written) <= _LONGEST_WRITTEN_OUT else self.with_stars(tidy(truth))

    def with_stars(self, expr: sp.Expr) -> sp.Expr:
        stars = {x: sp.Symbol(f"{x.name}_star") for x in self.system.model.states}
        usable = {x: s for x, s in stars.items() if self.system.model.coordinate(s.name)}
        return substitute(expr, usable)

    @property
    def r0(self) -> sp.Expr:
        if self.supposition.r0 is not None:
            return substitute(self.supposition.r0, self.system.values)
        if self.convention is not None:
            return self.convention
        return self.system.r0(self.disease_free)

    @cached_property
    def domain(self) -> Domain:
        domain = self.system.domain.substituted(Substitution(self.held))
        for point in (self.point, self.starred):
            domain = domain_at(point, domain) if point else domain
        given = (Condition(self.settled(c.expr), c.strict) for c in self.given)
        return replace(domain, real=domain.real | self.unknown).given(given)

    @cached_property
    def unknown(self) -> Symbols:
        """The names in its inequalities that the file does not know, and so gives no sign."""
        claim, system = self.claim, self.system
        own = [each for each in claim.relations if each.relation != "="]
        printed, assumed = (
            {n for c in each for side in (c.left, c.right) for n in self.unknown_names(side.tree)}
            for each in (own, claim.when)
        )
        stated = symbols_in(
            s
            for r in (*claim.assumptions.relations, *system.model.assumptions.relations)
            for s in r[::2]
        )
        printed |= set(self.unknown_names(claim.function.tree) if claim.function else ())
        # A name that only `when` bounds is the claim's own variable, and N(0) is a starting value.
        found = (name for name in printed ^ assumed if not system.model.coordinate(name))
        return frozenset(map(sp.Symbol, found)) - stated - system.domain.real

    @cached_property
    def feasible(self) -> Domain:
        """Where the point is one that a population can be at."""
        point = self.point or self.starred
        if point is None or not self.system.dynamics.infected:
            return self.domain
        put = Substitution(self.held)
        needed = point.feasibility(self.domain)
        return self.domain.given(Condition(put(c.expr), c.strict) for c in needed)

    @cached_property
    def _substitutions(self) -> list[Substitution]:
        points = [point for point in (self.point, self.starred) if point]
        values = [self.point.coordinates] if self.point else []
        values += [point.eliminated for point in points]
        return [Substitution(each) for each in (*values, self.held) if each]

    @cached_property
    def _names(self) -> _Names:
        return _Names(self, {})

    def unknown_names(self, node: Node) -> list[str]:
        """Those that the file gives no meaning."""
        model = self.system.model
        known = {*model.states, *model.parameters, *model.definitions, *self.claim.definitions}
        known |= {*self.system.values, self.claim.variable, *map(sp.Symbol, self.glossary)}
        known |= {s for value in model.definitions.values() for s in symbols_of(value)}
        known |= {s for point in (self.point, self.disease_free, self.starred) if point
                  for value in point.coordinates.values() for s in symbols_of(value)}  # fmt: skip
        for row in self.claim.matrix or ():
            known |= {sp.Symbol(name) for entry in row for name in names(entry.tree)}
        return sorted(
            name
            for name in names(node) - {each.name for each in derivatives(node)}
            if sp.Symbol(name) not in known and self._names[name] == sp.Symbol(name)
        )


class _Names(Mapping[str, sp.Expr]):
    """Every name has a meaning, if only as a free symbol."""

    def __init__(self, scope: Reading, fixed: Mapping[str, sp.Expr]) -> None:
        self._scope = scope
        self._known = {**scope.glossary, **fixed}

    def __getitem__(self, name: str) -> sp.Expr:
        if name not in self._known:
            self._known[name] = self._resolve(sp.Symbol(name))
        return self._known[name]

    def __contains__(self, name: object) -> bool:
        return True

    def __iter__(self) -> Iterator[str]:
        return iter(self._known)

    def __len__(self) -> int:
        return len(self._known)

    def derivative(self, node: Derivative) -> sp.Expr:
        scope, x = self._scope, sp.Symbol(node.variable)
        dynamics, value = scope.system.dynamics, to_sympy(node.operand, self)
        varying = map(sp.Symbol, set(scope.system.model.time_varying) - {"t"})
        if node.variable == "t" and depends(value, list(varying)):
            raise AbsentError(f"the file does not say how to work out {node.name}")
        if node.variable == "t" and depends(value, (*dynamics.states, *lags_in([value]), x)):
            rate = dynamics.along(value)
            if rate is None or (dynamics.model.order is not None and depends(value, [x])):
                raise AbsentError("a Caputo derivative has no chain rule, so it is not worked out")
            return scope.in_time(rate) + derivative(value, x)
        if x in dynamics.states:
            return derivative(value, x)
        point = scope.point or scope.starred
        if (
            x not in dynamics.parameters
            or node.variable == "t"
            or scope.unknown_names(node.operand)
        ):
            raise AbsentError(f"the file does not say how to work out {node.name}")
        if point and point.eliminated:
            raise NotSolvedError(f"the endemic point has no closed form for {node.name}")
        return derivative(scope.point.put(value) if scope.point else value, x)

    def delayed(self, node: Delayed) -> sp.Expr:
        states, lag = self._scope.system.model.states, to_sympy(node.lag, self)
        return self._scope.in_time(earlier(self[node.stem], lag, states))

    def _resolve(self, symbol: sp.Symbol) -> sp.Expr:
        scope = self._scope
        system, model = scope.system, scope.system.model
        if symbol in scope.claim.definitions:
            return to_sympy(scope.claim.definitions[symbol].tree, self)
        if symbol in model.definitions:
            value = model.definitions[symbol]
            is_late = model.delayed and scope.has_a_past and symbol in model.printed_definitions
            if is_late or any(each.name.startswith("diff(") for each in symbols_of(value)):
                return to_sympy(model.printed_definitions[symbol].tree, self)
            loose = symbols_of(value) - {*model.parameters, *model.states, symbol}
            return substitute(value, {each: self[each.name] for each in loose})
        if symbol in system.values:
            return system.values[symbol]
        if symbol.name == R0_NAME and symbol not in (*model.parameters, *model.states):
            return scope.r0
        if found := system.model.coordinate(symbol.name):
            return self._coordinate(symbol, *found)
        return symbol

    def _coordinate(self, symbol: sp.Symbol, stem: sp.Symbol, disease_free: bool) -> sp.Expr:
        scope = self._scope
        value = self[stem.name]
        if not disease_free:
            return scope.starred.put(value) if scope.starred else value
        try:
            point = scope.disease_free or scope.system.disease_free[0]
            # S(0) is a starting value. Only on a continuum does it fix the disease-free point.
            if symbol.name.endswith("_init") and not scope.system.anchor() and not point.free:
                return symbol
            return value if scope.place == "dfe" else point.put(value)
        except AbsentError:
            return symbol
