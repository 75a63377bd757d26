"""Global stability in two halves: solutions have compact limit sets, and those are one point."""

from __future__ import annotations

from dataclasses import dataclass, field

import sympy as sp

from derive.kernel.domain import Case, Condition, Statement
from derive.kernel.expressions import Substitution, depends, derivative
from derive.kernel.matrices import Matrix, components, dot, mapped, matrix, off_diagonal
from derive.kernel.spectrum import Unstable
from derive.kernel.statements import Defined, Zero, every, fact, nonnegative, some, zero
from derive.kernel.theorem import Theorem, hypothesis
from derive.models.estimates import Estimates
from derive.models.locus import Locus, Pairs, has_kink
from derive.models.ode import Coordinates, Ode, States
from derive.theorems.invariant_sets import Chain, Lemma, end_of, follows
from derive.theorems.logarithm import Slack


def volterra(x: sp.Expr, centre: sp.Expr) -> sp.Expr:
    """Least at the centre, and unbounded toward each end of the states' range."""
    return x if centre is sp.S.Zero else x - centre - centre * sp.log(x / centre)


@dataclass(frozen=True)
class Bounded(Lemma):
    """Each solution that starts within the walls has a compact limit set in `result`."""

    citation = "comparison"
    says = "every solution is bounded, and stays clear of the equations' poles"

    walls: Case
    fixed: Pairs = ()
    totals: Pairs = ()  # states, solved from the sums that never change
    sums: tuple[sp.Expr, ...] = ()  # each is bounded once those before it are
    # A sum of Volterra's functions that never rises: each state, its centre and its weight.
    terms: tuple[tuple[sp.Symbol, sp.Expr, sp.Expr], ...] = ()
    slack: Slack = field(default_factory=Slack)

    @property
    def function(self) -> sp.Expr:
        return sp.Add(*(weight * volterra(x, centre) for x, centre, weight in self.terms))

    @property
    def positive(self) -> Case:
        return tuple(Condition(x) for x, centre, _ in self.terms if centre is not sp.S.Zero)

    @property
    def start(self) -> Case:
        return *self.walls, *self.positive

    @property
    def closure(self) -> Locus:
        # A limit set may reach the pole of a wall, so such a wall says nothing of it.
        closed = tuple(
            Condition(wall.expr, False) for wall in self.walls if not self.model.powers([wall.expr])
        )
        return Locus(self.model.states, self.fixed, closed + self.positive, self.totals)

    @property
    def result(self) -> Locus:
        return self.closure.within(*map(Condition, self._bases()))

    @hypothesis("No solution leaves the states that are meant.")
    def invariant(self) -> Statement:
        in_orthant = Estimates(self.model, self.walls).is_in_orthant()
        return every([in_orthant, self.model.invariant(self.walls)])

    @hypothesis("")
    def constant(self) -> Statement:
        return fact(not depends(sp.Tuple(*self.fixed), self.model.states))

    @hypothesis("")
    def conserved(self) -> Statement:
        model, whole = self.model, Locus(self.model.states, self.fixed)
        levels = [whole.put(x - value) for x, value in self.totals]
        kept = (some([model.is_conserved(e), model.inside(self.walls, Zero(e))]) for e in levels)
        is_plain = whole.may_pin(*self.totals) and all(map(model.is_linear, levels))
        return every([fact(is_plain), whole.smooth(*dict(self.totals).values()), *kept])

    @hypothesis("The function grows without bound toward the edge of its states' range.")
    def proper(self) -> Statement:
        signed = [e for _, *own in self.terms for e in own if e is not sp.S.Zero]
        is_plain = all(x in self.model.states and w != 0 for x, _, w in self.terms)
        is_constant = not any(depends(each, self.model.states) for each in signed)
        signs = (Condition(self.closure.put(each)) for each in signed)
        return every([fact(is_plain and is_constant), *signs, self.closure.smooth(*signed)])

    @hypothesis("It never rises.")
    def falls(self) -> Statement:
        loss = -self.model.along(self.function)
        return self.result.throughout(self.slack.makes(loss, self.result.put))

    @hypothesis("Each other state is part of a sum that falls when it is large.")
    def bounded(self) -> Statement:
        return Estimates(self.model, self.walls).is_bounded(self.sums, [x for x, *_ in self.terms])

    @hypothesis("No divisor of the equations tends to zero.")
    def regular(self) -> Statement:
        stays_positive, closure = Estimates(self.model, self.walls).stays_positive, self.closure
        clear = (
            some([closure.throughout(Condition(closure.put(base))), stays_positive(base)])
            for base in self._bases()
        )
        return every([fact(not has_kink(self.model.rates, self.model.states)), *clear])

    def _bases(self) -> list[sp.Expr]:
        return list(dict.fromkeys(atom.args[0] for atom in self.model.powers(self.model.rates)))


@dataclass(frozen=True)
class Persistent(Lemma):
    """As `Bounded`, for the solutions that start with infection."""

    # In its form for an isolated invariant set, since the point need not be hyperbolic.
    citation = "the lemma of Butler and McGehee (Butler and Waltman, 1986)"
    says = "no infected state comes near zero in the long run"

    bounded: Bounded
    chain: Chain
    infected: States
    clearing: Chain  # from the states without infection, to the disease-free point
    routes: tuple[tuple[sp.Symbol, sp.Symbol], ...]  # from an infected state to one that it feeds
    direction: tuple[sp.Expr, ...]  # infected states that grow near that point, if some are known

    @property
    def start(self) -> Case:
        return *self.bounded.start, Condition(sp.Add(*self.infected))

    @property
    def limit(self) -> Locus:
        return end_of(self.chain, self.bounded.result)

    @property
    def face(self) -> Locus:
        return self.limit.pinned(*((y, sp.S.Zero) for y in self.infected))

    @property
    def result(self) -> Locus:
        return self.limit.within(*map(Condition, self.infected))

    @property
    def growth(self) -> Matrix:
        rows = ((derivative(self.model.rate[y], z) for z in self.infected) for y in self.infected)
        return mapped(end_of(self.clearing, self.face).put, matrix(rows))

    @hypothesis("")
    def trapped(self) -> Statement:
        is_own = fact(self.bounded.model == self.model)
        chain = follows(self.chain, self.model, self.bounded.result)
        return every([is_own, self.bounded.conclusion(), chain])

    @hypothesis("A population without infection stays so, and has one compact invariant set.")
    def clears(self) -> Statement:
        empty = tuple((y, sp.S.Zero) for y in self.infected)
        is_point = self.limit.may_pin(*empty) and not end_of(self.clearing, self.face).free
        stays = zero(Substitution(dict(empty))(self.model.rate[y]) for y in self.infected)
        return every([fact(is_point), stays, follows(self.clearing, self.model, self.face)])

    @hypothesis("Each infected state feeds all the others, directly or not.")
    def spreads(self) -> Statement:
        def feeds(source: sp.Symbol, target: sp.Symbol) -> Statement:
            there = self.limit.within(Condition(source)).pinned((target, sp.S.Zero))
            slope = self.growth[self.infected.index(target)][self.infected.index(source)]
            rises = there.throughout(Condition(there.put(self.model.rate[target])))
            return every([fact(source != target), Condition(slope), rises])

        edges = {y: [b for a, b in self.routes if a == y] for y in self.infected}
        return every([fact(len(components(edges)) == 1), *(feeds(*r) for r in self.routes)])

    @hypothesis("Infection invades that point.")
    def invades(self) -> Statement:
        growth, direction = self.growth, list(map(self.limit.put, self.direction))
        gains = [dot(row, direction) for row in growth]
        signs = [nonnegative([*direction, *gains]), Condition(sp.Add(*gains))]
        grows = every([*signs, *map(Defined, direction)])
        return every([nonnegative(off_diagonal(growth)), some([grows, Unstable(growth)])])


@dataclass(frozen=True)
class Convergence(Theorem):
    citation = "Birkhoff's theorem on limit sets"
    says = "a bounded solution tends to a compact invariant set, and here only the point is one"
    covers = (Ode,)

    model: Ode
    point: Coordinates
    walls: Case
    trap: Bounded | Persistent
    chain: Chain

    def conclusion(self) -> Statement:
        return self.model.attracts({**self.point, **dict(self.trap.result.fixed)}, self.walls)

    @hypothesis("")
    def trapped(self) -> Statement:
        trap, model = self.trap, self.model
        is_own = trap.model == model.core and set(trap.start) <= set(self.walls)
        # The trap would take a counter for a positive parameter.
        given = sp.Tuple(*(wall.expr for wall in trap.start), *trap.result.fixed)
        return every([fact(is_own and not depends(given, model.counters)), trap.conclusion()])

    @hypothesis("")
    def narrows(self) -> Statement:
        return follows(self.chain, self.model.core, self.trap.result)

    @hypothesis("")
    def arrives(self) -> Statement:
        end = end_of(self.chain, self.trap.result)
        bounded = self.trap.bounded if isinstance(self.trap, Persistent) else self.trap
        # At other totals than the point's there may be no solution, and then any end is reached.
        totals = (Substitution(self.point)(x - value) for x, value in bounded.totals)
        gaps = [*(x - self.point[x] for x in end.states), *totals]
        is_point = not any(depends(self.point[x], self.model.states) for x in end.states)
        return every([fact(is_point), zero(map(end.put, gaps))])
