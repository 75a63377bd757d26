"""A numerical confirmation as sentences and a table."""

from __future__ import annotations

from dataclasses import dataclass
from math import isnan

import sympy as sp

from derive.engine.numerics.results import Array, Case, Check, Equilibrium
from derive.models.caputo import Caputo
from derive.models.delay import Delay
from derive.models.model import ModelSpec
from derive.models.ode import Ode
from derive.views.report.typesetting.passage import (
    R0,
    Math,
    Passage,
    assignments,
    math,
    number_tex,
    series,
    words,
)

_DIGITS = 7
_STABILITY = {True: "stable", False: "unstable", None: "too near the margin to call stable or not"}
_LEADING = {
    Ode: ": its leading eigenvalue is ",
    Caputo: ", by the arguments of its eigenvalues, of which the rightmost is ",
    Delay: ": its rightmost characteristic root is ",
}
_METHODS = {
    Ode: "",
    Caputo: ", by the fractional trapezoidal rule,",
    Delay: ", held constant before the start, and by the method of steps,",
}


@dataclass(frozen=True)
class Trial:
    title: Passage
    setting: tuple[Passage, ...]
    rows: tuple[tuple[Passage, Math, Math], ...]  # the quantity, derived and numerical
    remarks: tuple[Passage, ...]


def trial(case: Case, model: ModelSpec) -> Trial:
    name = case_name(case)
    return Trial(
        title=words(name[0].upper() + name[1:], *r0_words(case)),
        setting=(_values(case),) if case.values else (),
        rows=tuple(map(_row, case.checks)),
        remarks=(
            *(_equilibrium(point, model) for point in case.equilibria),
            _integration(case, model),
            *map(words, case.notes),
        ),
    )


def case_name(case: Case) -> str:
    return "our values" if case.scenario is None else f"scenario {case.scenario}"


def r0_words(case: Case) -> tuple[str | Math, ...]:
    return () if case.r0 is None else (", where ", Math(f"{R0.tex} = {number_tex(case.r0)}"))


def _values(case: Case) -> Passage:
    given = assignments({s: v for s, v in case.values.items() if s not in case.chosen}).words
    chosen = assignments({s: v for s, v in case.values.items() if s in case.chosen}).words
    if not given:
        return words("These values are ours, not the paper’s: ", *chosen, ".")
    rest = (" It leaves out ", *chosen, ", which we chose.") if chosen else ()
    return words("The scenario gives ", *given, ".", *rest)


def _row(check: Check) -> tuple[Passage, Math, Math]:
    subject = check.subject[:1].upper() + check.subject[1:]
    about = (" ", math(check.symbol)) if check.symbol is not None else ()
    digits = _DIGITS if check.derived else 2
    derived, numerical = (Math(number_tex(v, digits)) for v in (check.derived, check.numerical))
    return words(subject, *about), derived, numerical


def _equilibrium(point: Equilibrium, model: ModelSpec) -> Passage:
    said: list[str | Math] = [point.name[0].upper() + point.name[1:], " is "]
    said += _state(point.coordinates, model)
    verdict = _STABILITY[point.stable] if point.eigenvalues else ""
    if not point.feasible and model.infected != ():
        said.append(". It is infeasible, since a coordinate is negative")
    if verdict:
        said += [
            f". It is {verdict}",
            _LEADING[type(model.of_class)],
            Math(number_tex(point.eigenvalues[0])),
        ]
    return words(*said, ".")


def _integration(case: Case, model: ModelSpec) -> Passage:
    path = case.trajectory
    start = ("From ", *_state(case.initial, model), " (our choice)" * case.initial_chosen)
    start += (_METHODS[type(model.of_class)],)
    if path.reached:
        return words(*start, " the solution reaches ", path.reached.name, ".")
    return words(*start, " the integration ends at ", *_state(path.final, model), ".")


def _state(coordinates: Array, model: ModelSpec) -> tuple[str | Math, ...]:
    def coordinate(state: sp.Symbol, value: float) -> Math:
        return Math(f"{math(state).tex} = {number_tex(value, 5)}")

    pairs = zip(model.states, map(float, coordinates), strict=True)
    return series([coordinate(s, x) for s, x in pairs if not isnan(x)])  # a counter has no value
