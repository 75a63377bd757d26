"""The condition for a Hopf bifurcation of the endemic point, by Liu's criterion."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from derive.algebra.tidying import tidy
from derive.engine.exposition.topic import Topic
from derive.engine.narration import LONGEST_SHOWN, assignments, number
from derive.engine.parametrising import parametrisation
from derive.engine.prover import unused_letters
from derive.engine.system import NOT_DERIVED
from derive.engine.topics.hopf import critical_formulas, oscillation
from derive.formulas.prose import Equation, Step, listed, say
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import polynomial, size
from derive.theorems.hopf import minor


def hopf(topic: Topic) -> Iterator[Step]:
    system, found = topic.system, oscillation(topic.system)
    if system.has_strains or 0 in found.point.coordinates.values():
        present = [x for x, value in found.point.coordinates.items() if value != 0]
        yield say("This is about the points at which just ", *listed(present), " are positive.")
    if not found.doubtful:
        yield say(
            "There is none at an endemic point: the last Hurwitz minor but one is proved positive, "
            "so no pair of eigenvalues is purely imaginary."
        )
        yield from topic.provisos()
        return
    yield from parametrisation(found.point)
    for letter, factor in zip(unused_letters(system), found.doubtful, strict=False):
        names = (sp.S.One, *(sp.Symbol(f"{letter}_{k}") for k in range(1, len(factor))))
        own = zip(names[1:], factor[1:], strict=True)
        shown = [Equation(n, topic.short(tidy(c))) for n, c in own if size(c) <= 2 * LONGEST_SHOWN]
        written = polynomial(names, system.eigenvalue)
        yield say("The characteristic polynomial has the factor ", written, ".", show=shown)
        earlier = (*(minor(names, k) for k in range(len(names) - 2, 1, -1)), names[-1])
        yield say(
            "By Liu (1994) there is a simple Hopf bifurcation where the minor below changes sign, "
            "while ", *listed([Equation(each, sp.S.Zero, ">") for each in earlier]),
            ", and any other factor is stable.",
            show=[Equation(minor(names, 1), sp.S.Zero)],
        )  # fmt: skip
    if (example := found.example) is None:
        yield say("No such case was found, and no proof that there is none.")
        return
    with suppress(*NOT_DERIVED):
        if formulas := list(critical_formulas(system)):
            parameter, value = min(formulas, key=lambda each: size(each[1]))
            words = "It occurs at this value, wherever that is admissible and the point exists."
            yield say(words, show=[Equation(parameter, topic.short(value))])
    where = Equation(example.parameter, number(Evaluator({})(example.critical)))
    others = [", with ", *assignments(example.values)] * bool(example.values)
    yield say("One case, proved exactly, is at ", where, *others, ".")
