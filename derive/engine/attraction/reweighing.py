"""The fewest changes of weight that make a given sum a Lyapunov function."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import sympy as sp

from derive.engine.attraction.frame import Frame
from derive.engine.attraction.setting import Setting
from derive.engine.attraction.slack import slack_of
from derive.engine.attraction.weights import falls, weighted
from derive.kernel.expressions import collected, depends, size, symbols_of
from derive.models.ode import States

Weights = dict[States, sp.Expr]  # of each term, by the states that it holds


def reweighed(function: sp.Expr, setting: Setting, frame: Frame) -> Weights:
    """The weights that must change; none if no others serve."""
    printed, terms = _terms(function, frame.locus.states)
    engaged = set(setting.engaged(frame.locus))
    kept = [states for states in terms if engaged.intersection(states)]
    basis = [terms[states] for states in kept]
    if not basis or any(slack_of(term, frame) is None for term in basis):
        return {}
    options: list[Weights] = []
    for each in (replace(frame, in_flows=False), frame):
        if found := weighted(basis, setting.whole, each, setting.infected):
            right = dict(zip(kept, found[0], strict=True))
            scales = [printed[k] / right[k] for k in kept if frame.sign(printed[k]) == 1]
            for scale in (*scales, sp.S.One):
                new = {k: frame.neat(scale * right.get(k, 0)) for k in printed}
                options.append({k: w for k, w in new.items() if not frame.is_zero(w - printed[k])})
    options.sort(key=lambda each: (len(each), sum(map(size, each.values()))))
    # Without infection many weights serve, so one of these changes may be enough.
    singles = ({k: w} for each in options for k, w in each.items() if len(options[0]) > 1)
    for change in singles if frame.empty else ():
        mended = sp.Add(*(w * terms[k] for k, w in (printed | change).items()))
        if all(frame.sign(w) == 1 for w in printed.values()) and falls(
            mended, setting.whole, frame
        ):
            return change
    return options[0] if options else {}


def _terms(function: sp.Expr, states: States) -> tuple[Weights, Weights]:
    """Each weight, which is that of x^2 or else of x, and what it weighs."""
    groups = defaultdict(list)

    def gather(expr: sp.Expr, weight: sp.Expr) -> None:
        own, rest = expr.as_independent(*states, as_Add=False)
        if rest.is_Add:
            for term in rest.args:
                gather(term, weight * own)
        elif depends(rest, states):
            groups[tuple(x for x in states if x in symbols_of(rest))].append(weight * expr)

    gather(function, sp.S.One)
    weights, terms = {}, {}
    for held, own in groups.items():
        shapes = collected(sp.Add(*own), frozenset(states))
        weights[held] = shapes.get(held[0] ** 2, shapes.get(held[0], sp.S.One))
        terms[held] = sp.Add(*(term / weights[held] for term in own))
    return weights, terms
