"""A proof of convergence as a manuscript would give it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import sympy as sp

from derive.algebra.tidying import tidy
from derive.formulas.plain import plain
from derive.formulas.prose import Equation, Step, Word, listed, say
from derive.kernel.domain import Condition
from derive.kernel.expressions import (
    Substitution,
    collected,
    depends,
    fresh,
    symbols_in,
    symbols_of,
)
from derive.models.locus import Locus
from derive.models.ode import Coordinates, States
from derive.theorems.convergence import Bounded, Convergence, Persistent, volterra
from derive.theorems.dulac import Dulac
from derive.theorems.invariant_sets import (
    Chain,
    Extremum,
    Kamke,
    LinearBlock,
    Narrowing,
    Pinned,
    Replenished,
)
from derive.theorems.lasalle import LaSalle
from derive.theorems.logarithm import Slack

Shown = Callable[[sp.Expr], sp.Expr]

_MOST_NAMED = 8


def rate_of(name: sp.Expr) -> sp.Symbol:
    return sp.Symbol(f"diff({plain(name)}, t)")


def as_bound(bound: Condition, states: States) -> Equation:
    """With the states on the left."""
    terms = collected(bound.expr, frozenset(states))
    constant = terms.pop(sp.S.One, sp.S.Zero)
    moving = sp.Add(*(c * shape for shape, c in terms.items()))
    if moving.could_extract_minus_sign():
        return Equation(-moving, constant, "<" + "=" * (not bound.strict))
    return Equation(moving, -constant, ">" + "=" * (not bound.strict))


def falling(slack: Slack, states: States, shown: Shown = tidy) -> sp.Expr:
    """The rate of a function that loses this. The logarithms cancel, and are left out."""
    ratios = defaultdict(list)
    for weight, ratio in slack.gaps:
        ratios[weight].append(ratio)
    means = (
        sp.Mul(-weight, sp.Add(*each, -len(each), evaluate=False), evaluate=False)
        for weight, each in ratios.items()
    )
    parts = (rest.as_independent(*states, as_Add=False) for rest in slack.rests)
    terms = [*(-shown(constant) * moving for constant, moving in parts), *means]
    return sp.Add(*terms, evaluate=False)


def why_falling(slack: Slack) -> Step:
    if not slack.gaps:
        return say("No term of that is positive.")
    m = fresh("m", symbols_in(ratio for _, ratio in slack.gaps))
    return say(
        "That is never positive: each ratio ", m, " in it has ", Equation(m - 1, sp.log(m), ">="),
        ", and with these weights their logarithms cancel. This is the inequality of the means.",
    )  # fmt: skip


def convergence_steps(theorem: Convergence, shown: Shown) -> list[Step]:
    return list(_Telling(theorem, shown).steps())


@dataclass(frozen=True)
class _Telling:
    theorem: Convergence
    shown: Shown

    @property
    def states(self) -> States:
        return self.theorem.model.core.states

    @property
    def name(self) -> sp.Symbol:
        return fresh("L", {*symbols_in(self.theorem.model.rates), *self.theorem.model.states})

    def steps(self) -> Iterator[Step]:
        trap = self.theorem.trap
        yield from self._bounded(trap.bounded if isinstance(trap, Persistent) else trap)
        if isinstance(trap, Persistent):
            yield from self._chain(trap.chain)
            yield say(
                "Without infection, solutions tend to the disease-free point. Infection invades "
                f"that point, so by {trap.citation}, a solution that starts with infection keeps ",
                *listed(trap.infected),
                " away from zero.",
            )
        yield from self._chain(self.theorem.chain)
        yield say(
            "So the point is the only compact invariant set there. Hence it is stable, and every "
            "such solution tends to it."
        )

    def _bounded(self, step: Bounded) -> Iterator[Step]:
        if step.totals:
            solved = listed([Equation(x, value) for x, value in step.totals])
            yield say("A total that never changes gives ", *solved, ".")
        others: list[Word] = ["Every solution is bounded by the region"]
        if step.sums:
            sums = listed([self.shown(total) for total in step.sums])
            verb = "cannot rise when it is" if len(step.sums) == 1 else "in turn cannot rise when"
            others = ["Every solution is bounded, since ", *sums, f" {verb} large"]
        if step.terms:
            start = listed([c.expr for c in step.positive])
            yield say("Take a solution that starts with ", *start, " positive.")
            yield from self._function(step.function, step.slack, step.result)
            yield say(
                self.name, " never rises, and is unbounded toward each edge of the range of ",
                *listed([x for x, *_ in step.terms]), ". So they stay in a compact part of it.",
            )  # fmt: skip
            others = others if step.sums else ["So the solution is bounded"]
        yield say(*others, ". Its limit set is then compact and invariant.")

    def _function(self, function: sp.Expr, slack: Slack, locus: Locus) -> Iterator[Step]:
        whole, pieces = self._in_pieces(function, self.theorem.point)
        yield say("Let", show=[Equation(self.name, whole), *pieces])
        used = ", by the point's own equations" * bool(locus.fixed)
        rate = Equation(rate_of(self.name), falling(slack, self.states, self.shown))
        where = "On the limit set" if locus.solved else "Along solutions"
        yield say(f"{where}{used},", show=[rate])
        yield why_falling(slack)

    def _in_pieces(self, function: sp.Expr, centre: Coordinates) -> tuple[sp.Expr, list[Equation]]:
        """Each of Volterra's functions has a name."""
        terms, pieces = [], []
        for x in (x for x in self.states if function.has(sp.log(x / centre[x]))):
            own = (t for t in sp.Add.make_args(function) if symbols_of(t) & {*self.states} == {x})
            weight = collected(sp.Add(*own), frozenset([x]))[x]
            pieces.append(Equation(sp.Symbol(f"{self.name}_{x}"), volterra(x, centre[x])))
            terms.append(weight * pieces[-1].left)
            function -= weight * pieces[-1].right
        return sp.Add(*terms, function), pieces

    def _chain(self, chain: Chain) -> Iterator[Step]:
        return (each for step in chain for each in self._step(step))

    def _step(self, step: Narrowing) -> Iterator[Step]:
        in_free = Substitution(dict(step.locus.solved))
        match step:
            case Extremum():
                bound = as_bound(Condition(step.level, False), self.states)
                rate = self.shown(in_free(step.model.along(bound.left)))
                words = ", since beyond that bound this rate keeps one sign:"
                yield say(
                    "On the limit set ", bound, words, show=[Equation(rate_of(bound.left), rate)]
                )
            case Replenished():
                above = Equation(step.state, sp.S.Zero, ">")
                yield say("On the limit set ", above, ", since it rises wherever it is zero.")
            case Kamke():
                bounds = listed([Equation(x, value, "<=") for x, value in step.values])
                yield say(f"By {step.citation}, on the limit set ", *bounds, ".")
            case LinearBlock():
                values = listed([Equation(x, value) for x, value in step.values])
                yield say("There the other equations are linear and stable, so ", *values, ".")
            case Pinned():
                gap = step.state - step.value
                moving = as_bound(Condition(gap), self.states)
                rate = Equation(
                    rate_of(moving.left), self.shown(in_free(step.model.along(moving.left)))
                )
                words = ", since at no other value is its rate zero:"
                yield say(
                    "On the limit set ", Equation(moving.left, moving.right), words, show=[rate]
                )
            case LaSalle():
                yield from self._lasalle(step)
            case Dulac():
                divergence = Equation(None, self.shown(step.divergence))
                yield say(
                    "There the equations of ", *listed(step.plane), " hold no other state. Times ",
                    step.multiplier, ", their rates have a divergence that is never zero:",
                    show=[divergence],
                )  # fmt: skip
                yield say("Where both rates are zero, ", *self._pins(step.chain), ".")
                yield say(f"By {step.citation}, the limit set lies at that one equilibrium.")

    def _lasalle(self, step: LaSalle) -> Iterator[Step]:
        trap = self.theorem.trap
        if not (isinstance(trap, Bounded) and trap.function == step.function):
            yield from self._function(step.function, step.slack, step.locus)
        yield say(
            f"By {step.citation}, ", Equation(rate_of(self.name), sp.S.Zero),
            " on the limit set. Along a solution that stays there, ", *self._pins(step.chain), ".",
        )  # fmt: skip

    def _pins(self, chain: Chain) -> list[Word]:
        words: list[Word] = []
        pins = [step for step in chain if isinstance(step, Pinned)]
        for step in pins[:_MOST_NAMED]:
            along = {step.model.along(x - value): x for x, value in step.locus.solved}
            words += ["; then " * bool(words), Equation(step.state, step.value)]
            if step.through:
                x, value = step.through
                words += [
                    " (or else ",
                    Equation(x, value),
                    ", which the equation of ",
                    x,
                    " forbids)",
                ]
            elif step.reason in along and depends(step.reason, self.states):
                words += [", by the equation of ", along[step.reason]]
        return words + ["; and so on, for each state"] * (len(pins) > _MOST_NAMED)
