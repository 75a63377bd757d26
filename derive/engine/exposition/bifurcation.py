"""The bifurcation at R0 = 1."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from derive.algebra.positivity import proved_sign
from derive.engine.bifurcation import Centre, centres
from derive.engine.exposition.topic import Topic
from derive.engine.narration import LONGEST_SHOWN, assignments, narrated, number
from derive.engine.outline import outline, right_components
from derive.engine.topics.bifurcation import criticality
from derive.formulas.prose import Equation, Step, say
from derive.kernel.domain import Domain
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import size, symbols_in, symbols_of

_MOST_COMPONENTS = 24
_LONGEST_EXPLICIT = 70


def bifurcation(topic: Topic) -> Iterator[Step]:
    (a,) = topic.system.symbols("a")
    for centre in centres(topic.system):
        value, components, signs = _readable(centre, topic)
        yield from _coefficients(centre, value, components, topic)
        found = criticality(centre, topic.system)
        direction, values = found.bifurcation.direction, found.bifurcation.backward_at
        if found.proof:
            yield from narrated(found.proof.premises[0], topic.short)
            yield say(f"So the bifurcation is {direction} for all admissible values.")
        elif size(value) <= 2 * LONGEST_SHOWN:
            condition = _condition(value, signs, topic)
            yield say("The bifurcation is backward exactly where", show=[condition])
        if found.example is not None and values is not None:
            there = Equation(a, number(Evaluator(found.example)(centre.a)))
            yield say("One backward case is ", *assignments(values), ", where ", there, ".")
        elif not found.proof:
            yield say("No backward case was found, and no proof that there is none.")
        yield from topic.provisos(topic.system.domain.given(topic.system.dynamics.natural))


def _readable(centre: Centre, topic: Topic) -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr], Domain]:
    """The coefficient a, the components that it names if it is long, and their signs."""
    system = topic.system
    if size(centre.a) <= _LONGEST_EXPLICIT or len(centre.w) > _MOST_COMPONENTS:
        return centre.a, {}, centre.domain
    w, v = (
        {
            x: system.symbols(f"{letter}_{x.name.replace('_', '')}")[0] if c != 0 else c
            for x, c in vector.items()
        }
        for letter, vector in (("w", centre.w), ("v", centre.v))
    )
    value = outline(system, topic.point, w, v)
    meanings = {w[centre.reference]: sp.S.One}
    meanings |= {w[x]: c for x, c in right_components(system, topic.point, centre, w).items()}
    meanings |= {v[x]: c for x, c in centre.v.items()}
    used = symbols_of(value)
    for name in reversed(meanings):
        used |= symbols_of(meanings[name]) if name in used else frozenset()
    unsigned = symbols_in(w[x] for x in w if x not in centre.v)
    signs = Domain(
        centre.domain.real | unsigned, centre.domain.nonnegative, centre.domain.conditions
    )
    return value, {name: c for name, c in meanings.items() if name in used}, signs


def _coefficients(
    centre: Centre, value: sp.Expr, components: dict[sp.Symbol, sp.Expr], topic: Topic
) -> Iterator[Step]:
    a, b, w, v = topic.system.symbols("a b w v")

    def shown(pairs: dict[sp.Symbol, sp.Expr]) -> list[Equation]:
        fitting = {name: c for name, c in pairs.items() if size(c) <= 4 * LONGEST_SHOWN}
        equations = (Equation(name, topic.short(c)) for name, c in fitting.items())
        return [each for each in equations if size(each.right) <= 2 * LONGEST_SHOWN]

    yield say(
        "Take ", centre.parameter, " as the parameter. At its critical value the Jacobian has a "
        "simple zero eigenvalue, with right and left null vectors ", w, " and ",
        v, ", both scaled to 1 at ", centre.reference, ".",
        show=shown({centre.parameter: centre.critical}),
    )  # fmt: skip
    yield say(
        "By Castillo-Chavez and Song (2004), with ", Equation(b, sp.S.Zero, ">"),
        " the sign of ", a, " gives the direction: backward where ",
        Equation(a, sp.S.Zero, ">"), ".",
        show=shown({a: value, b: centre.b}),
    )  # fmt: skip
    if components and shown({a: value}):
        yield say("The components of the null vectors are", show=shown(components))


def _condition(a: sp.Expr, domain: Domain, topic: Topic) -> Equation:
    deciding = sp.Mul(*(proved_sign(factor, domain) or factor for factor in sp.Mul.make_args(a)))
    losses = sp.Add(
        *(-term for term in sp.Add.make_args(deciding) if term.could_extract_minus_sign())
    )
    return Equation(topic.short(deciding + losses), topic.short(losses), ">")
