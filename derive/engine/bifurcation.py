"""The centre-manifold coefficients a and b of Castillo-Chavez and Song (2004) at R0 = 1."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp
from flint import fmpq

from derive.algebra.climbing import climbed
from derive.algebra.elimination import NotSolvedError
from derive.algebra.equality import cleaned, is_zero
from derive.algebra.linear import SingularError, solve
from derive.algebra.positivity import prove
from derive.algebra.sampling import Sample, find, shrunk
from derive.algebra.tidying import tidy
from derive.engine.assumptions import keeping_sign
from derive.engine.critical import roots_in, threshold_equations
from derive.engine.endemic_example import endemic_examples
from derive.engine.linearisation import linearisation
from derive.engine.next_generation import NextGeneration
from derive.engine.point import Point
from derive.engine.prover import Prover
from derive.engine.system import NOT_DERIVED, AbsentError, System
from derive.kernel import matrices
from derive.kernel.domain import Condition, Domain
from derive.kernel.evaluation import Evaluator, as_sympy, exact
from derive.kernel.expressions import (
    Substitution,
    by_name,
    coefficients_in,
    derivative,
    fresh,
    symbols_in,
    symbols_of,
)
from derive.kernel.matrices import Matrix, dot, entries, mapped, part, transposed
from derive.theorems.centre_manifold import CentreManifold

Vector = Mapping[sp.Symbol, sp.Expr]


@dataclass(frozen=True)
class Centre:
    """All at `parameter` = `critical`. The bifurcation is backward where a > 0."""

    parameter: sp.Symbol
    critical: sp.Expr
    reference: sp.Symbol
    w: Vector
    v: Vector
    a: sp.Expr
    b: sp.Expr
    domain: Domain  # where R0 can be 1, and the null vectors are those of R0

    theorem: CentreManifold  # that it is forward

    def direction(self, backward: bool) -> CentreManifold:
        return replace(self.theorem, backward=backward)


def centres(
    system: System, point: Point | None = None, parameter: sp.Symbol | None = None
) -> list[Centre]:
    """One for each strain that the parameter moves; by default, each strain's own transmission."""
    chosen = point or system.disease_free[0]

    def work() -> list[Centre]:
        split = system.next_generation(chosen)
        equations = threshold_equations(system, chosen)
        strains = sorted(matrices.blocks(split.reduced))
        try:
            found = [
                _centre(system, chosen, split.receiving[block[0]], equation, equations, parameter)
                for block, equation in zip(strains, equations, strict=True)
                if equation != 1 and (parameter is None or parameter in symbols_of(equation))
            ]
        except SingularError:
            raise NotSolvedError("zero is not a simple eigenvalue at R0 = 1") from None
        if not found:
            raise AbsentError("R0 is never 1")
        return found

    return system.remembered(("centres", chosen, parameter), work)


def backward_example(centre: Centre, system: System) -> Sample | None:
    """Values of the other parameters at which a > 0."""

    def work() -> Sample | None:
        if Prover()(centre.theorem.sign(), centre.domain):
            return None
        domain = centre.domain.given([*system.dynamics.natural, Condition(centre.a)])
        others = system.dynamics.parameters - {centre.parameter}
        if (found := find(domain, others, lambda _: True, 20)) is None:
            return next(climbed(domain, others), None)
        return shrunk(domain, found, lambda _: True)

    return system.remembered(("backward", centre.parameter, centre.a), work)


def below_threshold(system: System, point: Point | None) -> Iterator[Sample]:
    """Values with R0 below 1 at which endemic points are to be expected."""
    yield from just_below(system, point)
    # A branch may fold back below the threshold, or never meet it, though a < 0.
    with suppress(*NOT_DERIVED):
        yield from endemic_examples(system, [Condition(1 - system.r0(point))], point)


def just_below(system: System, point: Point | None) -> Iterator[Sample]:
    """Those beside a backward bifurcation."""
    try:
        found = centres(system, point)
    except NOT_DERIVED:
        return
    for centre in found:
        if (sample := backward_example(centre, system)) is not None:
            critical = exact(sp.Rational(as_sympy(Evaluator(sample)(centre.critical), 30)))
            side = Evaluator(sample).sign(centre.b) or 1
            for digits in range(1, 20):
                yield {**sample, centre.parameter: critical * (1 - fmpq(side, 10**digits))}


def curvature(system: System, point: Point, w: Vector, v: Vector) -> sp.Expr:
    """The coefficient a, for vectors whose components may be names."""
    return dot(v.values(), (_curvature(system.dynamics.rates[x], w, point) for x in v))


def transmission_parameters(system: System, point: Point) -> list[sp.Symbol]:
    """Those of the new infections that leave the point where it is, the likeliest first."""
    split = system.next_generation(point)
    losses, fixed = symbols_in(entries(split.V)), symbols_in(point.coordinates.values())
    candidates = by_name(symbols_in(entries(split.F)) - fixed - symbols_in(system.model.memory))
    bounded = symbols_in(c.expr for c in system.domain.conditions)
    numerators = {f for entry in entries(split.F) for f in sp.Mul.make_args(entry)}
    candidates.sort(
        key=lambda p: (
            p in losses,
            p in bounded,
            not p.name.startswith("beta"),
            p not in numerators,
        )
    )
    return candidates


def _threshold(
    candidates: list[sp.Symbol], equation: sp.Expr, domain: Domain
) -> tuple[sp.Symbol, sp.Expr]:
    """The first of them that R0 = 1 can be solved for, and its value there."""
    for candidate in [each for each in candidates if each in symbols_of(equation)][:6]:
        line = coefficients_in(equation, candidate) or []
        if len(line) == 2:
            return candidate, tidy(-line[1] / line[0])
        with suppress(NotSolvedError):
            roots = roots_in(equation, candidate)
            values = [root for root in roots if not prove(Condition(-root), domain)]
            if len(values) == 1:
                return candidate, values[0]
    raise NotSolvedError("no parameter of transmission can be solved for from R0 = 1")


def _null_vector(rows: Matrix, reference: int) -> list[sp.Expr]:
    others = [i for i in range(len(rows)) if i != reference]
    column = mapped(lambda entry: -entry, part(rows, others, [reference]))
    vector = [cleaned(row[0]) for row in solve(part(rows, others), column)]
    vector.insert(reference, sp.S.One)
    return vector


def _null_vectors(split: NextGeneration, block: Matrix, reference: int) -> list[list[sp.Expr]]:
    """The right one and the left.

    Where one force of infection is shared among several states, F is a column times a row. The
    inverse of V takes those to the vectors, in forms that are short and plainly positive.
    """
    F, V, row = split.F, split.V, split.F[reference]
    j = next(j for j, entry in enumerate(row) if entry != 0)
    minors = (own[k] * row[j] - own[j] * row[k] for own in F for k in range(len(F)))
    if len(split.receiving) == 1 or not all(map(is_zero, minors)):
        return [_null_vector(rows, reference) for rows in (block, transposed(block))]
    sides = (V, (own[j] for own in F)), (transposed(V), row)
    found = (entries(solve(rows, matrices.matrix([x] for x in side))) for rows, side in sides)
    return [[tidy(x / vector[reference]) for x in vector] for vector in found]


def _centre(
    system: System,
    point: Point,
    reference: int,
    equation: sp.Expr,
    equations: list[sp.Expr],
    moved: sp.Symbol | None,
) -> Centre:
    dynamics = system.dynamics
    infected = dynamics.infected
    parameter, critical = _threshold(
        [moved] if moved else transmission_parameters(system, point), equation, system.domain
    )
    put = Substitution({parameter: critical})
    block = part(system.jacobian(point), [dynamics.states.index(x) for x in infected])
    split = system.next_generation(point)
    w, v = _null_vectors(split, block, reference)
    b = dot(v, (dot((derivative(entry, parameter) for entry in row), w) for row in block))
    taken = {*dynamics.parameters, *dynamics.states}
    placeholders: dict[sp.Symbol, sp.Expr] = {}

    def named(letter: str, vector: list[sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
        names = {}
        for state, value in zip(infected, vector, strict=True):
            name = fresh(f"{letter}_{state.name.replace('_', '')}", {*taken, *placeholders})
            names[state] = name if value.args else value
            placeholders.update({name: put(value)} if value.args else {})
        return names

    sketch_w, sketch_v = _completed(system, point, named("w", w)), named("v", v)
    sketch = curvature(system, point, sketch_w, sketch_v)
    fill = Substitution({parameter: critical, **placeholders})
    domain = keeping_sign(parameter, critical, system.domain.substituted(put))
    domain = domain.given(
        Condition(put(c.expr), c.strict) for c in point.feasibility(system.domain)
    )
    domain = domain.given(Condition(put(e)) for e in equations if e is not equation and e != 1)
    domain = domain.given(
        Condition(x) for x in placeholders.values() if not prove(Condition(x), domain)
    )
    a = cleaned(fill(sketch))
    healthy = linearisation(system, point).block(infected=False)
    F, V, settling = (mapped(put, rows) for rows in (split.F, split.V, healthy))
    whole_w = {x: cleaned(fill(value)) for x, value in sketch_w.items()}
    whole_v = {x: fill(value) for x, value in sketch_v.items()}
    # In the sketch, `parameter` stays as one more positive symbol.
    theorem = CentreManifold(
        dynamics.ode,
        False,
        F,
        V,
        settling,
        system.symbols("a")[0],
        a,
        cleaned(sketch),
        placeholders,
        {parameter: critical, **{x: put(value) for x, value in point.coordinates.items()}},
        whole_w,
        whole_v,
    )
    b = cleaned(put(b))
    return Centre(parameter, critical, infected[reference], whole_w, whole_v, a, b, domain, theorem)


def _completed(system: System, point: Point, w: Vector) -> Vector:
    """The uninfected components that go with the infected ones."""
    dynamics, linear = system.dynamics, linearisation(system, point)
    sick = [i for i, x in enumerate(linear.states) if x in w]
    healthy = [i for i, x in enumerate(linear.states) if x not in w]
    known = [w[linear.states[i]] for i in sick]
    pushes = matrices.matrix([-dot(row, known)] for row in part(linear.rows, healthy, sick))
    solved = solve(part(linear.rows, healthy), pushes)
    full = {**w, **{linear.states[i]: row[0] for i, row in zip(healthy, solved, strict=True)}}
    levels = (tuple(derivative(e, x) for x in dynamics.states) for e in dynamics.constraints)
    for law in (*dynamics.conserved, *levels) if len(full) < len(dynamics.states) else ():
        weights = dict(zip(dynamics.states, law, strict=True))
        missing = [x for x in weights if weights[x] and x not in full]
        if len(missing) == 1:
            full[missing[0]] = -dot((weights[x] for x in full), full.values()) / weights[missing[0]]
    if set(dynamics.states) - set(full) - set(dynamics.counters):
        raise SingularError
    return {x: cleaned(full[x]) for x in dynamics.states if x in full}


def _curvature(rate: sp.Expr, w: Vector, point: Point) -> sp.Expr:
    """The second derivative along w."""
    terms = []
    for x in by_name(symbols_of(rate) & set(w)):
        slope = derivative(rate, x)
        others = by_name(symbols_of(slope) & set(w))
        terms.append(
            w[x]
            * dot((cleaned(point.put(derivative(slope, y))) for y in others), map(w.get, others))
        )
    return sp.Add(*terms)
