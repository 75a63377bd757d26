"""What in a model is no constant: unknown functions, coefficients that change in time, noise."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Set

from derive.formulas.calculus import Application, without_rate_marks
from derive.formulas.expanding import Body, reached
from derive.formulas.meaning import names, walk
from derive.formulas.tree import Derivative, Name, Node
from derive.paper.definitions import NOISE, Namespace, Placed
from derive.paper.entries import Entry

_D = r"(?:(?<![a-z\\])d|\\(?:mathrm|text)\{d\}|\{\\rm d\})\s*"
_DIFFERENTIAL = re.compile(rf"[\s$]*{_D}[^/=']*=")
_INCREMENT = re.compile(rf"{_D}([BW](?:_?[0-9]|_[a-z]|_\{{\w+\}})?)")
_STEP = re.compile(r"[^=]*(?:\(|[_^]\{)\s*[tnk]\s*\+[^=]*=|[\s$]*(?:\\(?:Delta|nabla)|[Δ∇])")


def state_dependent(states: Set[str], bodies: Mapping[str, Body]) -> set[str]:
    """The states, and the defined names that hold one."""
    uses = {name: names(body.tree) for name, body in bodies.items()}
    found = set(states)
    while fresh := {name for name, used in uses.items() if name not in found and used & found}:
        found |= fresh
    return found


def unknown_functions(trees: Iterable[Node], moving: Set[str], declared: Set[str]) -> set[str]:
    """The names that stand only as f(I), in trees that were read with `guessing`."""
    applied, bare = set[str](), set(declared)
    for node in (node for tree in trees for node in walk(tree)):
        if isinstance(node, Application):
            used = {name.removesuffix("_star") for each in node.arguments for name in names(each)}
            (applied if used & moving else bare).add(node.name)
        elif isinstance(node, Name) and not isinstance(node, Derivative):
            bare.add(node.name)
    # f'(I) beside f is its derivative, and no further function.
    return {n for n in applied - bare if without_rate_marks(n)[0] not in (applied | declared) - {n}}


def time_varying(equations: Iterable[Placed], scope: Namespace) -> tuple[str, ...]:
    calculus, found = scope.calculus, set()
    for entry, formula in equations:
        for name in sorted(reached(names(formula.tree), scope.bodies) - calculus.varying):
            stem, _, dots = without_rate_marks(name)
            if dots and (name in calculus.timed or stem[0] in "BW"):
                raise entry.error(NOISE.format(f"d{stem}/dt"))
            if dots or name in calculus.timed or name == calculus.time:
                found.add(name)
    return tuple(sorted(found))


def refuse_increments(equation: Entry) -> None:
    """An equation in differentials, as dS = ... dt + sigma S dB."""
    text = equation.text("a formula")
    if (left := _DIFFERENTIAL.match(text)) and (noise := _INCREMENT.search(text, left.end())):
        raise equation.error(NOISE.format(f"d{noise[1]}"))


def refuse_steps(equation: Entry) -> None:
    """An equation for the next value, as S(t + 1) = ... or S_{n+1} = ..."""
    if _STEP.match(equation.text("a formula")):
        raise equation.error("this is a step in discrete time: discrete models are not supported")
