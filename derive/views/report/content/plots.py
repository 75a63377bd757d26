"""Which figures a model gets, and their captions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from derive.engine.numerics.continuation import bifurcation_diagram
from derive.engine.numerics.results import Case
from derive.engine.numerics.sweeps import r0_surface, vaccination_sweep
from derive.engine.results import Derivation
from derive.formulas.prose import Equation
from derive.views.report.content.confirmation import case_name, r0_words
from derive.views.report.figures import canvas, thresholds, trajectories
from derive.views.report.figures.flow_diagram import flow_diagram
from derive.views.report.typesetting.passage import R0, Math, Passage, assignments, math, words

_MOST_BARS = 20
_THRESHOLD = Math(f"{R0.tex} = 1")


@dataclass(frozen=True)
class Plot:
    title: str
    caption: Passage
    picture: canvas.Picture


def diagram(derivation: Derivation) -> Plot | None:
    if not derivation.flows or derivation.model.infected == ():
        return None
    picture, named = flow_diagram(derivation)
    said = "The arrows are the terms of the equations."
    said += " A delayed state is shown as the present one." * bool(derivation.model.delayed)
    said += " Infected compartments have a heavy border." * bool(derivation.infected)
    said += " The longer rates are named:" * bool(named)
    rates = tuple(math(Equation(name, rate)) for name, rate in named.items())
    return Plot("Flow diagram", Passage((said,), rates), picture)


def plots(derivation: Derivation, cases: Sequence[Case]) -> Iterator[Plot]:
    yield from (_trajectory(derivation, case) for case in cases if len(case.trajectory.times) > 1)
    if known := [case for case in cases if case.r0]:
        # Above the threshold there is most to see, and the paper's own values matter most.
        case = min(known, key=lambda case: ((case.r0 or 0) <= 1, case.scenario is None))
        drawn = (draw(derivation, case) for draw in (_sensitivity, _bifurcation, _surface, _sweep))
        yield from filter(None, drawn)


def _trajectory(derivation: Derivation, case: Case) -> Plot:
    states = derivation.model.states
    groups = trajectories.panels(states, derivation.infected)
    said: list[str | Math] = [f"At {case_name(case)}", *r0_words(case), "."]
    if len(groups) > 1:
        said.append(" The infected states are below, on their own axes.")
    if case.trajectory.reached:
        said.append(f" Rings mark {case.trajectory.reached.name}, as derived.")
    if (shown := sum(map(len, groups))) < len(states):
        said.append(f" {shown} of the {len(states)} states are shown.")
    return Plot("Trajectories", words(*said), trajectories.trajectory_plot(case, states, groups))


def _sensitivity(derivation: Derivation, case: Case) -> Plot | None:
    finite = {symbol: index for symbol, index in case.sensitivity.items() if np.isfinite(index)}
    largest = sorted(finite, key=lambda symbol: (-round(abs(finite[symbol]), 6), str(symbol)))
    if not largest:
        return None
    cut = f" The {_MOST_BARS} largest of {len(largest)} are shown." * (len(largest) > _MOST_BARS)
    caption = words(
        "The percentage by which ", R0, " changes when a parameter rises by one per cent, ",
        f"at {case_name(case)}", *r0_words(case), ".", cut,
    )  # fmt: skip
    bars = {symbol: finite[symbol] for symbol in largest[:_MOST_BARS]}
    return Plot("Sensitivity", caption, thresholds.sensitivity_plot(bars))


def _bifurcation(derivation: Derivation, case: Case) -> Plot | None:
    branches = bifurcation_diagram(derivation, case)
    if branches is None:
        return None
    others = {s: value for s, value in branches.values.items() if s != branches.parameter}
    said: list[str | Math] = ["The equilibria as ", math(branches.parameter), " varies, "]
    if all(case.values.get(symbol) == value for symbol, value in others.items()):
        said += _others(case)
    else:
        said += ["at our values ", *assignments(others).words, "."]
    direction = "backward" if branches.backward else "forward"
    said += [" There the bifurcation at ", _THRESHOLD, f" is {direction}."]
    picture = thresholds.bifurcation_plot(branches, _infected_label(derivation))
    return Plot("Bifurcation diagram", words(*said), picture)


def _surface(derivation: Derivation, case: Case) -> Plot | None:
    surface = r0_surface(derivation, case)
    if surface is None or not np.isfinite(surface.r0).any():
        return None
    said = [R0, " over ", math(surface.x), " and ", math(surface.y), ", ", *_others(case)]
    if np.nanmin(surface.r0) < 1 < np.nanmax(surface.r0):
        said += [" The line is ", _THRESHOLD, ", with smaller values on its blue side."]
    said.append(" The ring marks those values.")
    at = (float(case.values[surface.x]), float(case.values[surface.y]))
    return Plot("The threshold", words(*said), thresholds.surface_plot(surface, at))


def _sweep(derivation: Derivation, case: Case) -> Plot | None:
    model = derivation.model
    runs = vaccination_sweep(derivation, case)
    if not runs or model.vaccination is None or not derivation.infected:
        return None
    infected = [model.states.index(state) for state in derivation.infected]
    others = [i for i in range(len(model.states)) if i not in infected]
    panels = [(canvas.label(model.states[i]), [i]) for i in others[:1]]
    panels.append((_infected_label(derivation), infected))
    said = ["Solutions for several values of ", math(model.vaccination), ", ", *_others(case)]
    if all(run.r0 is not None for run in runs):
        values = ", ".join(canvas.tick(float(f"{run.r0:.3g}")) for run in runs)
        said += [" In the order of the key, ", R0, f" is {values}."]
    picture = trajectories.sweep_plot(runs, model.vaccination, panels)
    return Plot("Vaccination", words(*said), picture)


def _others(case: Case) -> list[str | Math]:
    return [f"with the other parameters at {case_name(case)}", *r0_words(case), "."]


def _infected_label(derivation: Derivation) -> str:
    if len(derivation.infected) > 3:
        return "all infected"
    return " + ".join(map(canvas.label, derivation.infected))
