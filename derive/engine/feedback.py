"""Endemic points through one unknown, as papers find them: mostly the force of infection."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import dropwhile, islice

import sympy as sp
from flint import fmpq, fmpq_poly

from derive.algebra.elimination import NotSolvedError, Solution, masked
from derive.algebra.equality import cleaned, is_zero, prove_zero
from derive.algebra.linear import SingularError, solve
from derive.algebra.positivity import prove, proved_sign
from derive.algebra.sampling import samples
from derive.algebra.tidying import factored, tidy
from derive.engine.dynamics import Dynamics
from derive.engine.point import Point
from derive.kernel.domain import Condition, Domain, Statement
from derive.kernel.evaluation import Evaluator, UndefinedError
from derive.kernel.expressions import Substitution, depends, derivative, fresh, symbols_of
from derive.kernel.field import Field, Ratio, TooManyTermsError, factorised
from derive.kernel.matrices import blocks, dot, entries, matrix
from derive.kernel.proofs import Proof, by_parts
from derive.kernel.statements import Zero, every
from derive.models.feedback import Feedback
from derive.models.ode import Coordinates
from derive.theorems.endemic_points import RootCount

_MOST_TERMS, _LONGEST_WELCOME, _LONGEST_WRITTEN = 100_000, 400, 6000
_SHORT = 40  # a longer factor is not tried for a sign


def feedbacks(dynamics: Dynamics, anchor: Point | None) -> Iterator[Feedback]:
    """Each way to cut the equations open. Conserved totals are as they are at `anchor`."""
    dynamics.require_no_hidden_total()
    is_narrowed = dynamics.constraints or dynamics.model.present
    if is_narrowed or set(dynamics.counters) & set(dynamics.infected):
        return
    totals = _totals(dynamics, anchor) if anchor else {}
    rates = {x: rate for x, rate in dynamics.rates.items() if x not in dynamics.counters}
    forces, linear = _forces(dynamics, rates)
    named = linear | totals | {name: force - name for name, force in forces.items()}
    ways = [(name, forces, named) for name in forces]
    for pivot, own, equations in ways + [(y, {}, rates | totals) for y in dynamics.infected[::-1]]:
        with suppress(SingularError):
            if pivot not in totals and (found := _cut(pivot, own, totals, equations)):
                yield found


def _totals(dynamics: Dynamics, anchor: Point) -> dict[sp.Symbol, sp.Expr]:
    """Each takes the place of the equation of its first uninfected state."""
    found: dict[sp.Symbol, sp.Expr] = {}
    for law in dynamics.conserved:
        total = dot(law, dynamics.states)
        own = [x for x in dynamics.uninfected if x in symbols_of(total) and x not in found]
        if own and not depends(total, dynamics.counters):
            found[own[0]] = tidy(anchor.put(total)) - total
    return found


def _forces(
    dynamics: Dynamics, rates: Coordinates
) -> tuple[dict[sp.Symbol, sp.Expr], dict[sp.Symbol, sp.Expr]]:
    """The nonlinear losses per head, up to constant factors; and the rates in terms of them."""
    terms = {x: dynamics.ode.terms(rate) for x, rate in rates.items()}
    taken, linear = {*dynamics.states, *dynamics.parameters}, dict(terms)
    forces: dict[sp.Symbol, sp.Expr] = {}
    for x in (x for x in (*dynamics.uninfected, *dynamics.infected) if x in rates):
        own = {
            m: c
            for m, c in linear[x].items()
            if m.args and m.as_powers_dict().get(x, 0) in (1, 2) and not depends(m, forces)
        }
        if not own:
            continue
        loss = tidy(-sp.Add(*(c * m / x for m, c in own.items())))
        shares = ((name, tidy(loss / force)) for name, force in forces.items())
        name, share = next((s for s in shares if not depends(s[1], rates)), (None, sp.S.One))
        if name is None:
            titles = dynamics.model.definitions.items()
            same = (n for n, value in titles if depends(value, rates) and is_zero(value - loss))
            label = "lambda" + f"_{x.name.replace('_', '')}" * bool(forces)
            name = next(same, fresh(label, {*taken, *forces, *dynamics.model.definitions}))
            forces[name] = loss
        first = next(iter(own))
        for y, row in linear.items():
            weight = tidy(row.get(first, sp.S.Zero) / own[first])
            if weight != 0 and all(is_zero(row.get(m, 0) - weight * c) for m, c in own.items()):
                linear[y] = {m: c for m, c in row.items() if m not in own}
                linear[y][name * x] = -weight * share
    return forces, {x: dot(row.values(), row) for x, row in linear.items()}


def _cut(
    pivot: sp.Symbol, forces: Coordinates, totals: Coordinates, equations: Coordinates
) -> Feedback | None:
    others = [x for x in equations if x != pivot]
    links = matrix((sp.S(int(depends(equations[x], [y]))) for y in others) for x in others)
    stages = tuple(tuple(others[i] for i in block) for block in blocks(links))
    steps: dict[sp.Symbol, sp.Expr] = {}
    for stage in stages:
        rows = matrix((-derivative(equations[x], y) for y in stage) for x in stage)
        if any(depends(entry, stage) for entry in entries(rows)):
            return None
        empty = Substitution(dict.fromkeys(stage, sp.S.Zero))
        solved = solve(rows, matrix([empty(equations[x])] for x in stage))
        steps |= {x: value for x, (value,) in zip(stage, solved, strict=True)}
    return Feedback(pivot, forces, totals, equations, stages, steps)


def is_sound(loop: Feedback, dynamics: Dynamics) -> bool:
    """Whether each endemic point gives a positive root of the residual, and no two the same."""

    def search(goal: Statement, domain: Domain) -> Proof | None:
        if isinstance(goal, Zero):
            return prove_zero(goal, domain)
        return (
            prove(goal, domain) if isinstance(goal, Condition) else by_parts(goal, domain, search)
        )

    theorem = RootCount(dynamics.ode, dynamics.infected, (), loop, (), sp.S.One, 0)
    needs = every([theorem.restates(), theorem.determined(), theorem.infectious()])
    return search(needs, dynamics.domain) is not None


def polynomial_behind(loop: Feedback, domain: Domain) -> tuple[tuple[sp.Expr, ...], sp.Expr]:
    """Its coefficients, and the cofactor by which it makes minus the residual."""
    # Long constants get names, as k_1 = sigma + mu does in a paper, though that may hide a factor.
    for longest, limit in ((_MOST_TERMS, _LONGEST_WELCOME), (1, _LONGEST_WRITTEN)):
        hidden: dict[sp.Expr, sp.Symbol] = {}
        residual = masked(loop.residual, frozenset([loop.pivot]), longest, hidden)
        field = Field([residual, loop.pivot], _MOST_TERMS)
        with suppress(TooManyTermsError, ZeroDivisionError):
            ratio = field.ratio(-residual)
            if not ratio.top.is_zero() and len(ratio.top) + len(ratio.bottom) <= limit:
                reveal = Substitution({name: value for value, name in hidden.items()})
                return _split(field, ratio, loop.pivot, reveal, domain)
    raise NotSolvedError("the polynomial of the endemic points is too long")


def _split(
    field: Field, ratio: Ratio, pivot: sp.Symbol, reveal: Substitution, domain: Domain
) -> tuple[tuple[sp.Expr, ...], sp.Expr]:
    (above, tops), (below, bottoms) = factorised(ratio.top), factorised(ratio.bottom)
    kept, cofactor = field.one, sp.Rational(int(above), int(below))
    for factor, times in tops:
        if len(factor) < _SHORT and proved_sign(plain := reveal(field.expanded(factor)), domain):
            cofactor *= plain**times
        else:
            kept *= factor**times
    cofactor /= sp.Mul(*(reveal(field.expanded(factor)) ** times for factor, times in bottoms))
    if any(at.sign(cofactor) == -1 for _, at in samples(domain, symbols_of(cofactor), 1)):
        kept, cofactor = -kept, -cofactor
    rising = field.coefficients(kept, field.index[pivot])
    own = [cleaned(reveal(factored(field, Ratio(c, field.one)))) for c in reversed(rising)]
    return tuple(dropwhile(lambda c: c == 0, own)), cofactor


def solved_by_feedback(dynamics: Dynamics, anchor: Point | None) -> Solution | None:
    """None too if the points are rational: elimination writes those more shortly."""
    sound = (loop for loop in feedbacks(dynamics, anchor) if is_sound(loop, dynamics))
    for loop in islice(sound, 0 if dynamics.counters else 1):
        with suppress(NotSolvedError):
            if len(coefficients := polynomial_behind(loop, dynamics.domain)[0]) > 2:
                return Solution({x: loop.put(x) for x in dynamics.states}, loop.pivot, coefficients)
    return None


def numerator(loop: Feedback, at: Evaluator) -> list[fmpq]:
    """Of the residual at given values, highest power first. Empty if it is zero, or irrational."""
    one = fmpq_poly([1])

    @cache
    def fraction(expr: sp.Expr) -> tuple[fmpq_poly, fmpq_poly]:
        if expr == loop.pivot:
            return fmpq_poly([0, 1]), one
        if not depends(expr, [loop.pivot]) and isinstance(value := at(expr), fmpq):
            return one * value, one
        if expr.is_Pow and expr.exp.is_Integer:
            top, bottom = fraction(expr.base)[:: 1 if expr.exp > 0 else -1]
            return top ** abs(int(expr.exp)), bottom ** abs(int(expr.exp))
        if not (expr.is_Add or expr.is_Mul):
            raise UndefinedError("not rational")
        (top, bottom), *rest = map(fraction, expr.args)
        for above, below in rest:
            top = top * below + above * bottom if expr.is_Add else top * above
            common = top.gcd(bottom := bottom * below)
            top, bottom = top // common, bottom // common
        return top, bottom

    with suppress(UndefinedError, ZeroDivisionError):
        return fraction(loop.residual)[0].coeffs()[::-1]
    return []
