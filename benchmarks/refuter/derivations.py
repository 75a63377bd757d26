"""Work out, in symbols, what an author would print. No attack relies on these being right."""

import sympy

from .formulas import symbolic


def linear_root(expression, unknown):
    """The root of the numerator, if it is linear in the unknown."""
    numerator = sympy.Poly(sympy.numer(sympy.together(expression)), unknown)
    if numerator.degree() != 1:
        return None
    slope, constant = numerator.all_coeffs()
    return sympy.factor(-constant / slope)


def determinant(matrix):
    """By cofactors, and not multiplied out."""
    if matrix.rows == 1:
        return matrix[0]
    entries = ((n, entry) for n, entry in enumerate(matrix[0, :]) if entry != 0)
    return sympy.Add(
        *((-1) ** n * x * determinant(matrix.minor_submatrix(0, n)) for n, x in entries)
    )


def endemic_relations(system):
    """Each state that one equation gives in terms of the others, where infection is present."""
    relations = []
    for own, rate in zip(system.symbols, system.rates, strict=True):
        if own in system.no_infection and rate.xreplace({own: 0}) == 0:
            rate = sympy.cancel(rate / own)
        for state in system.symbols:
            if rate.has(state) and (root := linear_root(rate, state)):
                relations.append((state, root))
    return relations


def endemic_point(system):
    """The endemic point, if linear elimination reaches it, and otherwise an empty table."""
    if len(system.symbols) > 3 and not system.model.has_vector:
        return {}
    rates, point = list(system.rates), {}
    while rates:
        rates = [_without_monomial(rate, system.symbols) for rate in rates]
        rates.sort(key=sympy.count_ops)
        steps = (
            (rate, x, linear_root(rate, x)) for rate in rates for x in system.symbols if rate.has(x)
        )
        step = next((step for step in steps if step[2]), None)
        if step is None or sympy.count_ops(rates[-1]) > 120:
            return {}
        used, state, root = step
        point = {x: value.xreplace({state: root}) for x, value in point.items()} | {state: root}
        rates = [rate.xreplace({state: root}) for rate in rates if rate is not used]
    return {x: sympy.factor(value) for x, value in point.items()}


def _without_monomial(rate, states):
    numerator = sympy.numer(sympy.together(rate))
    return sympy.Poly(numerator, *states).terms_gcd()[1].as_expr()


def infected_block(system):
    """The Jacobian of the infected states where there are none, in the other states."""
    rows = [system.states.index(state) for state in system.model.infected]
    return system.rates.jacobian(system.symbols).extract(rows, rows).xreplace(system.no_infection)


def backward_margin(system, r0):
    """With one infected state, a formula free of beta whose sign is that of the bifurcation."""
    beta = symbolic("beta")
    if len(system.no_infection) != 1 or len(system.symbols) > 2:
        return None
    (infected,) = system.no_infection
    growth = system.rates[system.symbols.index(infected)].diff(infected)
    slope = growth.diff(infected) / 2
    for other, rate in zip(system.symbols, system.rates, strict=True):
        if other != infected:
            slope -= growth.diff(other) * rate.diff(infected) / rate.diff(other)
    slope = slope.xreplace(system.dfe_expressions)
    return sympy.factor(slope.xreplace({beta: linear_root(r0 - 1, beta)}))
