"""Ways to refute a claim about limit sets by one explicit solution, without the kernel.

A solution is given by its coordinates, as formulas in `t`. A parameter is 1 unless it is given.
"""

import sympy as sp

t = sp.Symbol("t", real=True)

_TIMES = range(-3, 4)


def _meets(conditions, point):
    """One that is not defined is not met: a later step would take it for granted."""
    values = ((each.expr.subs(point).evalf(30, chop=True), each.strict) for each in conditions)
    return all(v.is_real and v.is_finite and (v > 0 if strict else v >= 0) for v, strict in values)


def _vanish(exprs, point):
    return all(sp.simplify(each.subs(point)) == 0 for each in exprs)


def _lies_in(locus, point):
    levels = [*locus.zeros, *(x - value for x, value in (*locus.fixed, *locus.solved))]
    is_in_orthant = all(point[x].is_finite and point[x] >= 0 for x in locus.states)
    return is_in_orthant and _meets(locus.bounds, point) and _vanish(levels, point)


def _solution(model, path, given):
    parameters = sp.Tuple(*model.rates).free_symbols - set(model.states)
    values = {**dict.fromkeys(parameters, 1), **{sp.Symbol(k): v for k, v in given.items()}}
    orbit = sp.sympify({**values, **dict(zip(model.states, path, strict=True))})
    assert _vanish([orbit[x].diff(t) - rate for x, rate in model.rate.items()], orbit)
    return orbit


def _at(orbit, time):
    ends = abs(time) == sp.oo
    return {x: sp.limit(f, t, time) if ends else f.subs(t, time) for x, f in orbit.items()}


def outside_result(*path, **given):
    """A periodic orbit, or one with a limit at each end, is in the locus but not in the result."""

    def test(lemma):
        orbit = _solution(lemma.model, path, given)
        is_periodic = all(f.subs(t, t + 2 * sp.pi) == f for f in orbit.values())
        ends = () if is_periodic else (-sp.oo, sp.oo)
        points = [_at(orbit, time) for time in (*_TIMES, *ends)]
        assert all(_lies_in(lemma.locus, point) for point in points)
        return not all(_lies_in(lemma.result, point) for point in points)

    return test


def escapes(*path, **given):
    """It starts as the lemma asks, and is unbounded or has a limit outside the result."""

    def test(lemma):
        orbit, result = _solution(lemma.model, path, given), lemma.result
        start = _at(orbit, 0)
        assert _meets(lemma.start, start)
        assert _vanish([x - value for x, value in (*result.fixed, *result.solved)], start)
        return not _lies_in(result, _at(orbit, sp.oo))

    return test


def misses(*path, **given):
    """It starts within the walls, and a state that is not a counter has another limit."""

    def test(theorem):
        model, point, walls = theorem.conclusion().subject
        orbit = _solution(model, path, given)
        assert _meets(walls, _at(orbit, 0))
        gaps = [x - value for x, value in point if x in model.core.states]
        return not _vanish(gaps, _at(orbit, sp.oo))

    return test


def negative_at(**given):
    return lambda theorem: theorem.conclusion().expr.subs(given) < 0
