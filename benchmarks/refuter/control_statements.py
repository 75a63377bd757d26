"""State the conditions of Pontryagin's principle."""

import sympy

from .formulas import symbolic


def _hamiltonian(author, is_total_held=False, is_flipped=False):
    model = author.model
    written = symbolic if is_total_held else author.system.written_out
    terms = zip(model.costates, model.equations.values(), strict=True)
    sign = author.cost_sign * (-1 if is_flipped else 1)
    return sign * written(model.cost) + sum(symbolic(p) * written(rate) for p, rate in terms)


def hamiltonian(author):
    return {"kind": "hamiltonian", "printed": author.perhaps_slipped(_hamiltonian(author), 0.25)}


def _some(author, names):
    return author.rng.sample(names, author.rng.randint(1, len(names)))


def adjoint(author):
    function = _hamiltonian(author, is_total_held=author.chance(0.3), is_flipped=author.chance(0.1))
    rows = {x: -function.diff(symbolic(x)) for x in _some(author, author.system.states)}
    return {"kind": "adjoint", "printed": author.table(rows)}


def optimal_control(author):
    function, rows = _hamiltonian(author, is_flipped=author.chance(0.1)), {}
    for u in map(symbolic, _some(author, author.model.controls)):
        slope = function.diff(u)
        rows[u] = -slope.xreplace({u: sympy.S.Zero}) / slope.diff(u)
    bounded = author.pick("{}", "min(1, max(0, {}))", "max(0, min({}, 1))")
    printed = {u: bounded.format(formula) for u, formula in author.table(rows).items()}
    return {"kind": "optimal_control", "printed": printed}
