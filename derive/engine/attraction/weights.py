"""Weights under which a sum of functions may be a Lyapunov function.

What a sum loses is linear in its weights. Each term of it that could have either sign is made to
cancel, as long as that leaves no weight zero (Shuai and van den Driessche, 2013).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy as sp

from derive.algebra.sampling import find, samples
from derive.engine.attraction.frame import Frame, Terms
from derive.engine.attraction.slack import fades_with, loss_of, loss_terms
from derive.kernel.domain import Condition
from derive.kernel.evaluation import Evaluator
from derive.kernel.expressions import Substitution, derivative, symbols_in, symbols_of
from derive.kernel.matrices import dot
from derive.kernel.signs import POSITIVE, evident_signs
from derive.models.ode import Ode, States
from derive.theorems.logarithm import Slack

Row = dict[int, sp.Expr]  # a linear form in the weights

_MOST_CHOICES = 4
_TRIALS = 25


def weighted(
    basis: Sequence[sp.Expr], model: Ode, frame: Frame, infected: States
) -> tuple[list[sp.Expr], Slack] | None:
    """Positive weights with which the sum never rises, and what it then loses."""
    found = list(_candidates(basis, model, frame, infected))
    plain = [
        each for each in found if all(evident_signs(w, frame.domain) == POSITIVE for w in each)
    ]
    for weights in plain or found:
        slack = falls(dot(weights, basis), model, frame)
        if slack and all(frame.sign(weight) == 1 for weight in weights):
            return weights, slack
    return None


def falls(function: sp.Expr, model: Ode, frame: Frame) -> Slack | None:
    """What it loses, unless it is seen to rise."""
    rises = Condition(frame.locus.put(model.along(function)))
    is_false = find(frame.inside, symbols_of(rises.expr), rises.holds, _TRIALS) is not None
    return None if is_false else loss_of(function, model, frame)


def _candidates(
    basis: Sequence[sp.Expr], model: Ode, frame: Frame, infected: States
) -> Iterator[list[sp.Expr]]:
    losses = _own_coordinates(basis, [loss_terms(f, model, frame)[0] for f in basis], frame)
    shapes = dict.fromkeys(shape for loss in losses for shape in loss)
    products = [
        {k: loss[shape] for k, loss in enumerate(losses) if shape in loss}
        for shape in shapes
        if len(frame.states_of(shape)) > 1
    ]
    states = sorted(frame.states_of(sp.Tuple(*basis)), key=lambda x: x not in infected)
    linear = {x: {k: _slope(loss, x, frame) for k, loss in enumerate(losses)} for x in states}
    symbols = symbols_in(
        frame.locus.put(c) for row in (*products, *linear.values()) for c in row.values()
    )
    if (sample := next(samples(frame.domain, symbols, 30), None)) is None:
        return
    # Without infection one linear term is left over, and has the sign of 1 - R0.
    curved = symbols_in(shape for shape in shapes if shape.args)
    spare = [x for x in states if x in frame.empty]
    spare = [*spare[:1], *sorted(spare[1:], key=lambda x: x not in curved)]
    seen = []
    for left in spare[:_MOST_CHOICES] or [None]:
        rows = [*products, *(row for x, row in linear.items() if x != left)]
        if (weights := _solved(len(basis), rows, frame, sample[1])) not in seen:
            seen.append(weights)
            yield weights


def _own_coordinates(basis: Sequence[sp.Expr], losses: list[Terms], frame: Frame) -> list[Terms]:
    """The square of a total makes that total a coordinate, in place of a state that has no term."""
    held = [frame.states_of(function) for function in basis]
    for states in (each for each in held if len(each) > 1):
        for x in [x for x in states if (x,) not in held][:1]:
            put = Substitution({x: 2 * x - sp.Add(*states)})
            losses = [frame.terms(put(dot(loss.values(), loss))) for loss in losses]
    return losses


def _slope(loss: Terms, x: sp.Symbol, frame: Frame) -> sp.Expr:
    """The coefficient of a state alone. One that saturates counts as its chord."""
    if x in frame.empty:
        own = (c * shape for shape, c in loss.items() if fades_with(shape, frame))
        return frame.at_centre(derivative(sp.Add(*own), x))
    alone = (
        s
        for s in loss
        if frame.states_of(s) == (x,) and sp.S(s.as_powers_dict().get(x, 0)).is_positive
    )
    return sp.Add(
        *(loss[s] * frame.at_centre(derivative(s, x) if s.is_Pow else s / x) for s in alone)
    )


def _solved(count: int, rows: list[Row], frame: Frame, at: Evaluator) -> list[sp.Expr]:
    forms: list[Row] = [{k: sp.S.One} for k in range(count)]
    for row in rows:
        reduced = _combined([(c, forms[k]) for k, c in row.items() if c is not sp.S.Zero])
        signs = {k: at.sign(frame.locus.put(c)) for k, c in reduced.items() if not frame.is_zero(c)}
        sides = [[k for k in signs if signs[k] == side] for side in (1, -1)]
        if not all(sides):
            continue
        pivot = max(min(sides, key=lambda side: (len(side), -max(side))))
        value = {k: frame.neat(-reduced[k] / reduced[pivot]) for k in signs if k != pivot}
        forms = [
            _combined([(c, value if k == pivot else {k: sp.S.One}) for k, c in form.items()])
            for form in forms
        ]
    sums = [sp.Add(*form.values()) for form in forms]
    weights = [frame.neat(each / sums[0]) for each in sums]
    # A sign is easier to prove with no divisor whose own sign needs a proof.
    divisors = {
        f for each in weights for f in sp.Mul.make_args(each) if f.is_Pow and f.exp.is_negative
    }
    doubtful = [f for f in divisors if evident_signs(f, frame.domain) != POSITIVE]
    scale = sp.Mul(*((at.sign(frame.locus.put(f)) or 1) / f for f in doubtful))
    return [each * scale for each in weights]


def _combined(multiples: list[tuple[sp.Expr, Row]]) -> Row:
    total: Row = {}
    for factor, form in multiples:
        for k, c in form.items():
            total[k] = total.get(k, sp.S.Zero) + factor * c
    return total
