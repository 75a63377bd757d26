"""State what a linearisation shows: its characteristic function, stability, and invasion."""

import sympy

from .derivations import determinant, linear_root
from .formulas import symbolic
from .model import DELAY


def stable_at_values(author):
    return {"kind": "stable", "at": author.pick("dfe", "endemic"), "scenario": "s"}


def unstable_at_values(author):
    return stable_at_values(author) | {"kind": "unstable"}


def charpoly(author):
    if author.model.remainder:
        return None
    system, z, at = author.system, symbolic("z"), author.pick("dfe", "dfe", "endemic")
    lag = sympy.exp(-author.pick(1, 1, 1, 1, 1, 0, -1) * z * symbolic(DELAY))
    matrix = z * sympy.eye(len(system.states)) - system.rates.jacobian(system.symbols)
    if author.model.memory == "delay":
        matrix += system.delayed_jacobian * (1 - lag)
    matrix = matrix.xreplace(system.dfe_expressions) if at == "dfe" else author.starred(matrix)
    function = determinant(matrix)
    if sympy.count_ops(function) > 250:
        return None
    printed = author.perhaps_slipped(function, 0.35)
    return {"kind": "charpoly", "at": at, "variable": "z", "printed": printed}


def invasion_number(author):
    system = author.system
    resident, invader = map(symbolic, author.rng.sample(author.model.infected, 2))
    rates, susceptible = dict(zip(system.symbols, system.rates, strict=True)), system.symbols[0]
    terms = [sympy.cancel(symbolic(term) / invader) for term in system.terms(str(invader))]
    gains = sum(term for term in terms if not term.could_extract_minus_sign())
    number = gains / (gains - sum(terms))
    if author.chance(0.7):
        alone = {x: rate.xreplace({invader: 0}) for x, rate in rates.items()}
        level = linear_root(sympy.cancel(alone[resident] / resident), susceptible)
        number = number.xreplace({resident: linear_root(alone[susceptible], resident)})
        number = sympy.factor(number.xreplace({susceptible: level}))
    number = author.starred(number) ** author.pick(1, 1, 1, 1, 1, 1, 2, -1)
    printed = author.perhaps_slipped(number)
    return {"kind": "invasion_number", "at": f"only {resident}", "printed": printed}
