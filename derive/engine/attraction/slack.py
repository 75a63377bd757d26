"""An expression that is zero at a point, as a sum of terms of which none is negative.

Each product of states m, scaled to be 1 at the point, gives m - 1 - ln m. The logarithms that this
leaves are bounded by their tangents, and what remains falls apart into functions of single states.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

import sympy as sp

from derive.algebra.tidying import tidy
from derive.engine.attraction.frame import Frame, Terms
from derive.kernel.expressions import depends, derivative, is_defined, size
from derive.kernel.matrices import components, dot
from derive.models.ode import Ode
from derive.theorems.logarithm import Slack

Gaps = list[tuple[sp.Expr, sp.Expr]]


def slack_of(expr: sp.Expr, frame: Frame) -> Slack | None:
    """Of the expression less its value at the centre."""
    rise = frame.in_free(expr) - frame.at_centre(expr)
    logs = (log for log in rise.atoms(sp.log) if frame.states_of(log))
    levels = {log: frame.at_centre(log.args[0]) for log in logs}
    rise = rise.xreplace({log: sp.log(log.args[0] / v) + sp.log(v) for log, v in levels.items()})
    found = tangents(rise, frame) if is_defined(rise) else None
    rest = found and _slack(frame.terms(found[1]), [], frame)
    return Slack((*found[0], *rest.gaps), rest.rests) if found and rest else None


def loss_of(function: sp.Expr, model: Ode, frame: Frame) -> Slack | None:
    """Of what the function loses in unit time."""
    return _slack(*loss_terms(function, model, frame), frame)


def loss_terms(function: sp.Expr, model: Ode, frame: Frame) -> tuple[Terms, list[sp.Expr]]:
    """With squares taken out where a gain falls as its state rises, as (1 - x)*y does."""
    function, total, squares = frame.in_free(function), defaultdict(list), []
    for x in frame.states_of(function):
        rate, level = frame.centred(model.rate[x], x), frame.centre[x]
        own = _times(-derivative(function, x), frame.terms(rate), x, frame)
        for shape, c in own.items():
            parts, other = {shape: c}, shape / x
            if other != 1 and not depends(other, [x]) and other / x in own:
                squares.append(c * other * (x - level) ** 2 / x)
                parts = {other: 2 * c * level, other / x: -c * level**2}
            for part, coefficient in parts.items():
                total[part].append(coefficient)
    return {shape: sp.Add(*each) for shape, each in total.items()}, squares


def _times(slope: sp.Expr, rate: Terms, x: sp.Symbol, frame: Frame) -> Terms:
    """Where infection takes g(x) and not x, a slope 1 - g(x*)/g(x) is not multiplied out."""
    for shape in (each for each in rate if len(frame.states_of(each)) > 1):
        g = sp.Mul(*(f for f in sp.Mul.make_args(shape) if frame.states_of(f) == (x,)))
        if g != x and g.as_powers_dict().get(x) and x not in frame.empty:
            level = frame.at_centre(g)
            if not frame.states_of(scale := tidy(slope / (1 - level / g))):
                product = {each: scale * c for each, c in rate.items()}
                for each, c in rate.items():
                    product[each / g] = product.get(each / g, sp.S.Zero) - scale * level * c
                return product
    return frame.terms(slope * dot(rate.values(), rate))


def tangents(expr: sp.Expr, frame: Frame) -> tuple[Gaps, sp.Expr] | None:
    """What the logarithms add beyond their tangents at 1, and the rest."""
    logs = {log: sp.Dummy() for log in sp.ordered(expr.atoms(sp.log)) if frame.states_of(log)}
    line, gaps = expr.xreplace(logs), []
    rest = line.xreplace(dict.fromkeys(logs.values(), sp.S.Zero))
    factors: dict[tuple[sp.Expr, object], list[sp.Expr]] = defaultdict(list)
    for log, name in logs.items():
        weight = derivative(line, name)
        weight = sp.S.Zero if frame.is_zero(weight) else frame.neat(weight)
        if depends(weight, logs.values()) or (side := frame.sign(weight)) is None:
            return None
        if side:  # logarithms of one state, with one weight, are a single one
            factors[tidy(side * weight), frame.states_of(log)].append(log.args[0] ** -side)
    for (weight, _), each in factors.items():
        gaps.append((weight, ratio := sp.Mul(*each)))
        rest -= weight * (ratio - 1)
    return gaps, rest


def _slack(terms: Terms, squares: list[sp.Expr], frame: Frame) -> Slack | None:
    terms = {shape: c for shape, c in terms.items() if shape != 1 and not frame.is_zero(c)}
    squares = list(map(frame.neat, squares))
    for found in (way(terms, frame) for way in (_by_means, _by_squares, _whole)):
        if found is not None and all(frame.sign(square) == 1 for square in squares):
            return Slack(found.gaps, (*found.rests, *squares))
    return None


def _by_means(terms: Terms, frame: Frame) -> Slack | None:
    gaps: Gaps = []
    left, fading = [], defaultdict(list)
    for shape, c in terms.items():
        if state := fades_with(shape, frame):
            fading[state].append(c * shape)
        elif len(frame.states_of(shape)) == 1:
            left.append(c * shape)
        elif frame.sign(weight := frame.neat(c * frame.at_centre(shape))) == 1:
            gaps.append((weight, shape / frame.at_centre(shape)))
            powers = shape.as_powers_dict().items()
            left += [weight * k * sp.log(base / frame.at_centre(base)) for base, k in powers]
        else:
            return None
    if (found := tangents(sp.Add(*left), frame)) is None:
        return None
    rests = [_signed([each], frame) for each in _apart(found[1], frame)]
    rests += [_fading(own, y, frame) for y, own in fading.items()]
    if None in rests:
        return None
    weights = sorted(dict.fromkeys(weight for weight, _ in (*found[0], *gaps)), key=size)
    # Equal weights are written alike, so that their ratios stand in one bracket.
    alike = {w: next(v for v in weights if v == w or frame.is_zero(v - w)) for w in weights}
    gaps = [(alike[weight], ratio) for weight, ratio in (*found[0], *gaps)]
    return Slack(tuple(gaps), tuple(rest for each in rests for rest in each or ()))


def _fading(terms: list[sp.Expr], y: sp.Symbol, frame: Frame) -> list[sp.Expr] | None:
    """Terms that vanish with y: their linear part, and what each falls short of its own."""
    whole = sp.Add(*terms)
    slopes = [frame.at_centre(derivative(term, y)) * y for term in terms]
    linear = sp.Add(*slopes)
    each = [term - slope for term, slope in zip(terms, slopes, strict=True)]
    ways = ([linear, *each], [linear, whole - linear], [whole])
    return next((found for way in ways if (found := _signed(way, frame)) is not None), None)


def fades_with(shape: sp.Expr, frame: Frame) -> sp.Symbol | None:
    """A factor of the product that is zero at the centre."""
    powers = shape.as_powers_dict()
    return next((y for y in frame.empty if sp.S(powers.get(y, 0)).is_positive), None)


def _apart(expr: sp.Expr, frame: Frame) -> Iterator[sp.Expr]:
    """Parts that share no state, each less its value at the centre."""
    terms = {shape: c for shape, c in frame.terms(expr).items() if shape != 1}
    links = {a: [b for b in terms if depends(b, frame.states_of(a))] for a in terms}
    for group in components(links):
        part = dot(map(terms.__getitem__, group), group)
        yield part - frame.at_centre(part)


def _signed(exprs: Iterable[sp.Expr], frame: Frame) -> list[sp.Expr] | None:
    kept = [frame.neat(each) for each in exprs if not frame.is_zero(each)]
    return kept if all(is_defined(e) and frame.sign(e) == 1 for e in kept) else None


def _by_squares(terms: Terms, frame: Frame) -> Slack | None:
    """A quadratic form, by completing the square in each state in turn."""
    form, squares = dot(terms.values(), terms), []
    if any(
        frame.states_of(derivative(derivative(s, x), y)) for s in terms for x, y in _pairs(s, frame)
    ):
        return None
    states = frame.states_of(form)
    rows = {x: {y: derivative(derivative(form, x), y) / 2 for y in states} for x in states}
    for x in states:
        row = {y: frame.neat(c) for y, c in rows.pop(x).items() if not frame.is_zero(c)}
        if row and (x not in row or frame.sign(row[x]) != 1):
            return None
        if row:
            line = sp.Add(*(tidy(c / row[x]) * (y - frame.centre[y]) for y, c in row.items()))
            squares.append(row[x] * line**2)
        for y in rows.keys() & row.keys():
            rows[y] = {z: c - row[y] * row.get(z, 0) / row[x] for z, c in rows[y].items()}
    is_centred = frame.is_zero(form - frame.at_centre(form) - sp.Add(*squares))
    return Slack(rests=tuple(squares)) if is_centred else None


def _pairs(shape: sp.Expr, frame: Frame) -> list[tuple[sp.Symbol, sp.Symbol]]:
    return [(x, y) for x in frame.states_of(shape) for y in frame.states_of(shape)]


_LARGEST_WHOLE = 120


def _whole(terms: Terms, frame: Frame) -> Slack | None:
    expr = dot(terms.values(), terms)
    is_short = size(expr) <= _LARGEST_WHOLE
    rests = _signed([expr - frame.at_centre(expr)], frame) if is_short else None
    return None if rests is None else Slack(rests=tuple(rests))
