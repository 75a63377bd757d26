"""The bifurcation at R0 = 1."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from derive.algebra.positivity import proved_sign
from derive.engine.bifurcation import Centre, centres
from derive.engine.exposition.topic import Topic
from derive.engine.narration import LONGEST_SHOWN, assignments, narrated, number
from derive.engine.topics.bifurcation import criticality
from derive.formulas.prose import Equation, Step, say
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import size

_MOST_COMPONENTS = 12


def bifurcation(topic: Topic) -> Iterator[Step]:
    (a,) = topic.system.symbols("a")
    for centre in centres(topic.system):
        yield from _coefficients(centre, topic)
        found = criticality(centre, topic.system)
        direction, values = found.bifurcation.direction, found.bifurcation.backward_at
        if found.proof:
            yield from narrated(found.proof.premises[0], topic.short)
            yield say(f"So the bifurcation is {direction} for all admissible values.")
        elif found.example is None:
            yield say("It was forward at all values tried; that is not a proof.")
        if found.example is not None and values is not None:
            yield from _backward(centre, topic, direction is None)
            there = Equation(a, number(Evaluator(found.example)(centre.a)))
            yield say("One backward case is ", *assignments(values), ", where ", there, ".")


def _coefficients(centre: Centre, topic: Topic) -> Iterator[Step]:
    a, b, w, v = topic.system.symbols("a b w v")

    def shown(pairs: dict[sp.Symbol, sp.Expr]) -> list[Equation]:
        equations = (
            Equation(name, topic.short(value))
            for name, value in pairs.items()
            if size(value) <= 4 * LONGEST_SHOWN
        )
        return [each for each in equations if size(each.right) <= LONGEST_SHOWN]

    yield say(
        "Take ", centre.parameter, " as the parameter. At its critical value the Jacobian has a "
        "simple zero eigenvalue, with right and left null vectors ", w, " and ",
        v, ", both scaled to 1 at ", centre.reference, ".",
        show=shown({centre.parameter: centre.critical}),
    )  # fmt: skip
    explicit = shown({a: centre.a})
    yield say(
        "By Castillo-Chavez and Song (2004), with ", Equation(b, sp.S.Zero, ">"),
        " the bifurcation is backward where ", Equation(a, sp.S.Zero, ">"), " and forward where ",
        Equation(a, sp.S.Zero, "<"), ".",
        show=(explicit or shown({a: centre.theorem.sketch})) + shown({b: centre.b}),
    )  # fmt: skip
    if (
        not explicit
        and shown({a: centre.theorem.sketch})
        and len(centre.theorem.components) <= _MOST_COMPONENTS
    ):
        yield say(
            "The components of the null vectors are", show=shown(dict(centre.theorem.components))
        )


def _backward(centre: Centre, topic: Topic, conditional: bool) -> Iterator[Step]:
    if not conditional or size(centre.a) > LONGEST_SHOWN:
        return
    signs = {factor: proved_sign(factor, centre.domain) for factor in sp.Mul.make_args(centre.a)}
    deciding = sp.Mul(*(sign or factor for factor, sign in signs.items()))
    terms = sp.Add.make_args(deciding)
    losses = sp.Add(*(-term for term in terms if term.could_extract_minus_sign()))
    condition = Equation(topic.short(deciding + losses), topic.short(losses), ">")
    yield say("The bifurcation is backward exactly where", show=[condition])
