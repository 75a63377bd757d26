"""A model's equations and the values they are meant for, before anything is solved."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy as sp

from derive.algebra.elimination import NotSolvedError
from derive.algebra.equality import is_zero
from derive.algebra.positivity import prove
from derive.algebra.tidying import tidy
from derive.engine.flows import Terms
from derive.engine.infection import infer_infected, infer_new_infections
from derive.engine.region import Region, implied_region
from derive.engine.terms import complements, terms_of
from derive.kernel.domain import Case, Condition, Domain
from derive.kernel.expressions import Substitution, Symbols, collected, symbols_in, symbols_of
from derive.kernel.matrices import dot, reachable
from derive.models.delay import lags_in
from derive.models.model import ModelSpec
from derive.models.ode import Ode


@dataclass(frozen=True, eq=False)
class Dynamics:
    model: ModelSpec
    domain: Domain
    stated: Region = field(default_factory=Region)
    inherited: Callable[[], Region] | None = None  # what the equations implied, in symbols

    @cached_property
    def ode(self) -> Ode:
        """For a model of another class, the ordinary equations that have its equilibria."""
        return Ode(self.states, self.model.rates)

    @property
    def states(self) -> tuple[sp.Symbol, ...]:
        return self.model.states

    @property
    def rates(self) -> Mapping[sp.Symbol, sp.Expr]:
        return self.ode.rate

    @cached_property
    def parameters(self) -> Symbols:
        used = symbols_in((*self.model.own_rates, *self.model.memory))
        return used - {*self.states, *lags_in(self.model.own_rates)}

    @cached_property
    def terms(self) -> Terms:
        states = frozenset(self.states)
        return {state: terms_of(rate, state, states) for state, rate in self.rates.items()}

    @cached_property
    def infected(self) -> tuple[sp.Symbol, ...]:
        given = self.model.infected
        return infer_infected(self.terms) if given is None else given

    @cached_property
    def uninfected(self) -> tuple[sp.Symbol, ...]:
        return tuple(state for state in self.states if state not in self.infected)

    @cached_property
    def engaged(self) -> tuple[sp.Symbol, ...]:
        """The states on which the infected ones depend."""
        feeds = {x: symbols_of(rate).intersection(self.states) for x, rate in self.rates.items()}
        found = reachable(feeds, self.infected)
        return tuple(x for x in self.states if x in found)

    @cached_property
    def splitting(self) -> Mapping[sp.Symbol, tuple[sp.Expr, sp.Expr]]:
        """Each infected state's new infections, and its net loss by all else."""
        if (given := self.model.new_infections) is not None:
            new = {state: given.get(state, sp.S.Zero) for state in self.infected}
            return {state: (new[state], new[state] - self.rates[state]) for state in new}
        inferred = dict(infer_new_infections(self.terms, self.infected))
        for state, own in inferred.items() if self.model.delayed else ():
            # Those infected a fixed time ago move on: that is the same term, with a minus.
            shapes = {term.shape for term in own} - set(self.states)
            inferred[state] = [
                term for term in self.terms[state] if term in own or term.shape in shapes
            ]
        return {
            state: (
                sp.Add(*(term.expr for term in chosen)),
                sp.Add(*(-term.expr for term in self.terms[state] if term not in chosen)),
            )
            for state, chosen in inferred.items()
        }

    @cached_property
    def natural(self) -> tuple[Condition, ...]:
        return tuple(dict.fromkeys(c for own in self.terms.values() for c in complements(own)))

    @cached_property
    def implied(self) -> Region:
        if self.inherited:
            return self.inherited()
        return implied_region(self.ode, self.terms, self.infected, self.domain)

    @cached_property
    def region(self) -> Region:
        return self.stated + self.implied

    @cached_property
    def walls(self) -> Case:
        """Of the states that are meant."""
        classes = (x for x in self.states if x not in (*self.region.head_counts, *self.domain.real))
        return *(Condition(x, False) for x in classes), *self.region.conditions

    @cached_property
    def bounds(self) -> Case:
        """Those of the region that an equilibrium might break."""
        closed = self.domain.with_zero(self.states)
        return tuple(
            bound
            for bound in self.region.bounds
            if not prove(Condition(self.ode.along(bound.expr)), closed.given([bound.negated()]))
        )

    @cached_property
    def constraints(self) -> tuple[sp.Expr, ...]:
        """The region's equalities, but for those to which every solution tends anyway."""
        closed, along = self.domain.with_zero(self.states), self.ode.along
        return tuple(
            e for e in self.region.equalities if not prove(Condition(-tidy(along(e) / e)), closed)
        )

    @property
    def counters(self) -> tuple[sp.Symbol, ...]:
        late = {each.state for each in lags_in(self.model.own_rates)} | symbols_in(
            self.model.own_rates
        )
        return tuple(x for x in self.ode.counters if x not in late)

    def along(self, expr: sp.Expr) -> sp.Expr | None:
        """Its derivative along solutions. None for a Caputo derivative, unless it is linear."""
        if self.model.order is not None and any(term.args for term in self.ode.terms(expr)):
            return None
        return (self.model.delayed or self.ode).along(expr)

    def is_prompt(self, weights: tuple[sp.Expr, ...]) -> bool:
        """Whether no delay is left in the rate of that sum of states."""
        late = self.model.delayed
        return not late or is_zero(dot(weights, late.rates) - dot(weights, self.model.rates))

    def require_no_hidden_total(self) -> None:
        """A sum that is constant only at rest holds an integral. So does C(t) - C(t - tau)."""
        if self.model.delayed and (
            self.counters != self.ode.counters or not all(map(self.is_prompt, self.conserved))
        ):
            raise NotSolvedError("the endemic points depend on the history that the delays recall")

    @cached_property
    def conserved(self) -> tuple[tuple[sp.Rational, ...], ...]:
        """The weights of each sum of states that never changes."""
        symbols = symbols_in(self.model.rates)
        columns = [collected(rate, symbols) for rate in self.model.rates]
        monomials = dict.fromkeys(monomial for column in columns for monomial in column)
        table = sp.Matrix([[column.get(m, 0) for column in columns] for m in monomials])
        laws = [tuple(law) for law in table.nullspace()] if monomials else []
        if not laws and is_zero(sp.Add(*self.model.rates)):
            laws = [(sp.S.One,) * len(self.states)]
        return tuple(law for law in laws if is_zero(dot(law, self.model.rates)))

    def with_sums_named(self, expr: sp.Expr) -> sp.Expr:
        """With the model's own names for sums, such as N."""
        definitions = self.model.definitions
        return expr.xreplace({value: name for name, value in definitions.items() if value.is_Add})

    def substituted(self, put: Substitution) -> Dynamics:
        """What was inferred from the symbols is kept: numbers hide it."""
        model = self.model
        rates, order = tuple(map(put, model.rates)), model.order and put(model.order)
        special = replace(
            model,
            rates=rates,
            order=None if order == 1 else order,
            delayed=model.delayed and model.delayed.substituted(put, Ode(self.states, rates)),
            definitions={name: put(value) for name, value in model.definitions.items()},
            infected=self.infected,
            dfe={state: put(value) for state, value in model.dfe.items()},
            new_infections={state: put(new) for state, (new, _) in self.splitting.items()},
        )
        return Dynamics(
            special,
            self.domain.substituted(put),
            self.stated.substituted(put),
            lambda: self.implied.substituted(put),
        )
