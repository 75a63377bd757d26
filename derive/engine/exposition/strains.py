"""Several strains: their numbers, their boundary equilibria, and invasion."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import islice, product

import sympy as sp

from derive.algebra.tidying import tidy
from derive.engine.exposition.notation import fits
from derive.engine.exposition.topic import Topic
from derive.engine.results import Strain
from derive.engine.system import NOT_DERIVED
from derive.engine.threshold_form import naming
from derive.engine.topics import strains as derived
from derive.formulas.prose import Equation, Step, listed, say, sentence
from derive.kernel.expressions import Substitution, fresh, size, symbols_in, symbols_of

_MOST_FORMS = 9
_PREFERENCE = 0.6  # for a form in the strains' numbers


def strains(topic: Topic) -> Iterator[Step]:
    model, every = topic.system.model, derived.strains(topic.system).strains
    taken = {*model.states, *model.parameters, *model.definitions}
    position = {strain.state: k for k, strain in enumerate(every, 1)}
    stem = "R_" if taken.isdisjoint(sp.Symbol(f"R_{k}") for k in position.values()) else "R_0"
    names = {state: fresh(f"{stem}{k}", taken) for state, k in position.items()}
    shown = [Equation(names[s.state], topic.short(s.number)) for s in every if fits(s.number)]
    yield say("The strains of ", *listed(list(names)), " have the reproduction numbers", show=shown)

    def through_numbers(expr: sp.Expr) -> sp.Expr:
        choices = []
        for strain in every:
            own = symbols_of(strain.number) - symbols_in(s.number for s in every if s is not strain)
            puts = naming(names[strain.state], strain.number, own)
            choices.append(puts[:2] or [Substitution({})])
        forms = []
        for chosen in islice(product(*choices), _MOST_FORMS):
            form = tidy(reduce(lambda value, put: put(value), chosen, expr))
            forms.append(topic.short(sp.powdenest(form, force=True) if form.is_Pow else form))
        best, plain = min(forms, key=size), topic.short(expr)
        return best if size(best) * _PREFERENCE <= size(plain) else plain

    for strain in every:
        if strain.boundary is None:
            yield _without_formula(topic, strain)
            continue
        stars = topic.marked("star")
        shown = [
            Equation(stars[x], through_numbers(v)) for x, v in strain.boundary.items() if fits(v)
        ]
        yield say("With only the strain of ", strain.state, ", the equilibrium is", show=shown)
        for state, number in strain.invaders.items():
            name = fresh(f"R_{position[state]}{position[strain.state]}", taken)
            yield say(
                "Where that point is feasible, the strain of ", state, " invades it if its ",
                "reproduction number there, the invasion number ", name, ", is above 1.",
                show=[Equation(name, through_numbers(number))] if fits(number) else [],
            )  # fmt: skip


def _without_formula(topic: Topic, strain: Strain) -> Step:
    opening = "With only the strain of ", strain.state
    try:
        points = derived.boundary_points(topic.system, strain.state)
    except NOT_DERIVED as error:
        return say(*opening, ", no equilibrium is derived. ", sentence(str(error)))
    if not points:
        return say(*opening, ", there is no feasible equilibrium.")
    return say(*opening, ", the equilibrium is a root of a polynomial: see the endemic equilibria.")
