"""State global stability, and the functions and conditions by which authors prove it."""

import sympy

from .derivations import infected_block, linear_root
from .formulas import names_in, plain, symbolic


def _about_a_point(author, kind):
    at = author.pick("dfe", "endemic")
    when = author.threshold("<", closed=0.6) if at == "dfe" else author.threshold(">")
    return {"kind": kind, "at": at, "when": when}


def globally_stable(author):
    region = author.uses_regions and author.model.unsaid_bounds
    return _about_a_point(author, "globally_stable") | {"region": region}


def _region(author):
    if not author.chance(0.5 if author.uses_regions else 0.1):
        return []
    dfe, (total, ceiling) = author.system.dfe_formulas, author.model.ceiling
    below = [f"{x} <= {dfe[x]}" for x in dfe if dfe[x] != "0"]
    return author.pick(below, [f"{total} <= {ceiling}"], [f"{total} <= 2*{ceiling}"])


def _weights(author):
    """Those that cancel the linear terms. Susceptibles weigh what their infections do."""
    model, block = author.model, author.starred(infected_block(author.system))
    weights = dict.fromkeys(model.infected, sympy.S.One)
    if len(weights) == 2 and block[0, 1] != 0:
        weights[model.infected[1]] = sympy.factor(-block[0, 1] / block[1, 1])
    for infected, gain in model.incidence.items():
        for x in sorted(names_in(gain) & {*author.system.states}):
            weights.setdefault(x, weights[infected])
    return weights


def lyapunov(author):
    claim, system = _about_a_point(author, "lyapunov"), author.system
    weights, is_free = _weights(author), claim["at"] == "dfe"
    shape = author.pick("volterra", "volterra", "quadratic", *["linear"] * (3 * is_free))
    if author.chance(0.1):
        weights = dict.fromkeys(system.states, sympy.S.One)
    elif author.chance(0.3):
        x = author.pick(*weights)
        weights[x] = symbolic(author.perhaps_slipped(weights[x], 1))
    terms = []
    for name, weight in weights.items():
        x, star = symbolic(name), symbolic(f"{name}_star")
        if is_free and system.dfe_expressions[x] == 0:
            terms.append(weight * x)
        elif shape == "quadratic" and name not in author.model.infected:
            terms.append(weight * (x - star) ** 2 / (2 * star))
        elif shape != "linear":
            terms.append(weight * (x - star - star * sympy.log(x / star)))
    function = sympy.Add(*terms)
    if is_free and author.chance(0.5):
        function = function.xreplace(
            {author.starred(x): value for x, value in system.dfe_expressions.items()}
        )
    printed = author.chance(0.4) and author.perhaps_slipped(_rate(author, function), 0.3)
    return claim | {"function": plain(function), "printed": printed, "region": _region(author)}


def _rate(author, function):
    """Along solutions, and perhaps with the recruitment that the point's own equation gives."""
    system, births = author.system, symbolic("Lambda")
    rate = sum(function.diff(x) * f for x, f in zip(system.symbols, system.rates, strict=True))
    balance = next((f for f in system.rates if f.has(births)), None)
    if balance is not None and author.chance(0.6):
        return rate.xreplace({births: linear_root(author.starred(balance), births) or births})
    return rate


def global_conditions(author):
    system, infected = author.system, author.model.infected
    claim = {"kind": "global_conditions", "region": _region(author)}
    if author.chance(0.5):
        linear = infected_block(system).xreplace(system.dfe_expressions)
        linear *= sympy.Matrix([symbolic(y) for y in infected])
        rows = {
            y: sympy.factor(growth - system.rates[system.states.index(y)])
            for y, growth in zip(infected, linear, strict=True)
        }
        claim["printed"] = author.table(rows)
    return claim | {"when": author.chance(0.3) and [author.side_condition()]}
