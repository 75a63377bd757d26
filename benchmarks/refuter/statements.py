"""State claims about R0, equilibria and their stability, rightly or with a slip."""

import sympy

from .derivations import backward_margin, endemic_point, endemic_relations, linear_root
from .formulas import plain, symbolic
from .paper import MISCOUNTED

GREEK = {
    "alpha", "beta", "gamma", "delta", "eta", "kappa", "Lambda", "mu", "nu", "omega", "phi", "rho",
    "sigma", "tau",
}  # fmt: skip


def under_premise(author):
    bound = author.pick("gamma + mu", "gamma + b", "gamma", "2*gamma + mu")
    when = [author.model.premise, f"beta {author.pick('>', '>', '<')} {bound}"]
    return {"kind": author.pick("exists", "stable", "unstable"), "at": "endemic", "when": when}


def stable(author):
    at = author.pick("dfe", "endemic")
    when = author.threshold("<" if at == "dfe" else ">") if author.chance(0.85) else []
    return {
        "kind": "stable",
        "at": at,
        "when": when,
        "region": at == "endemic" and author.region(),
    }


def unstable(author):
    at = author.pick("dfe", "dfe", "dfe", "endemic")
    return {"kind": "unstable", "at": at, "when": author.threshold(">" if at == "dfe" else "<")}


def exists(author):
    if author.chance(0.1):
        return {
            "kind": "exists",
            "at": "dfe",
            "when": author.chance(0.5) and [author.side_condition()],
        }
    claim = {"kind": "exists", "at": "endemic", "when": author.threshold(">")}
    return claim | {"only": author.chance(0.45), "region": author.region()}


def bifurcation(author):
    printed, when = author.pick("forward", "forward", "backward"), []
    margin = backward_margin(author.system, author.r0) if author.chance(0.6) else None
    if margin is not None and margin.free_symbols:
        relation = "<" if (printed == "forward") == author.chance(0.8) else ">"
        when = [f"{author.perhaps_slipped(margin, 0.2)} {relation} 0"]
    if any("beta" in condition for condition in when):
        return None
    if not when and author.chance(0.3):
        when = [author.side_condition(excluded=["beta"])]
    return {"kind": "bifurcation", "printed": printed, "when": when}


def trend(author):
    name = author.parameter_of_r0()
    claim = {"kind": "trend", "parameter": name, "printed": author.pick("increases", "decreases")}
    if author.chance(0.35):
        pole = author.pick(
            "3", "100000", "1/1000", *(x for x in author.system.parameters if x != name)
        )
        formula = author.pick(
            f"1/({name} - {pole})", f"{name}/({pole} - {name})", f"{name}/({name} + {pole})"
        )
        return claim | {"of": formula, "when": author.pick([], [], [f"{name} > {pole}"])}
    if author.chance(0.7):
        rises = author.reading.slope(author.values, name) > 0
        claim["printed"] = "increases" if rises else "decreases"
    return claim | {"when": author.chance(0.2) and [author.side_condition(excluded=[name])]}


def inequality(author):
    forms = (
        r0_slope,
        r0_bound,
        coordinate_bound,
        coordinate_bound,
        beside_star,
        falling_function,
    )
    claim = author.pick(*forms)(author)
    return claim and {"kind": "inequality", **claim}


def r0_slope(author):
    name = author.parameter_of_r0()
    name = f"\\{name}" if name in GREEK else name
    d = author.pick("d", "\\partial ")
    return {"printed": f"\\frac{{{d}R_0}}{{{d}{name}}} {author.pick('<', '>')} 0"}


def r0_bound(author):
    changed = author.r0.xreplace(
        {symbolic(author.parameter_of_r0()): symbolic(author.pick("1", "beta"))}
    )
    if changed.has(sympy.zoo, sympy.nan, sympy.I):
        return None
    when = author.chance(0.5) and [author.side_condition()]
    return {
        "printed": f"R_0 {author.pick('<=', '>=', '>')} {author.pick(plain(changed), '0')}",
        "when": when,
    }


def coordinate_bound(author):
    x, (total, ceiling) = author.pick(*author.system.states), author.model.ceiling
    printed = author.pick(
        f"{author.model.infected[0]} > 0",
        f"{x} {author.pick('<', '>')} {author.system.dfe_formulas[x]}",
        f"{total} {author.pick('<=', '<=', '>')} {ceiling}",
    )
    return {"at": "endemic", "printed": printed, "when": author.threshold(">")}


def beside_star(author):
    x = author.pick(*author.system.states)
    left = author.pick(
        f"2 - {x}/{x}_star - {x}_star/{x}",
        f"({x} - {x}_star)*(1 - {x}_star/{x})",
        f"{x} - {x}_star",
    )
    return {
        "at": "endemic",
        "printed": f"{left} {author.pick('<=', '>=')} 0",
        "when": ["R_0 > 1"],
    }


def falling_function(author):
    printed = author.pick(r"\dot L", r"\frac{dL}{dt}") + author.pick(r" \le 0", r" \le 0", " > 0")
    if author.chance(0.3):
        function = " + ".join(f"{x} - {x}_star*log({x})" for x in author.system.states[:2])
        claim = {"at": "endemic", "when": ["R_0 > 1"]}
    else:
        function, dfe = " + ".join(author.model.infected), author.system.dfe_formulas
        region = [f"{x} <= {dfe[x]}" for x in dfe if dfe[x] != "0"]
        claim = {"when": author.threshold("<"), "region": author.uses_regions and region}
    return claim | {"definitions": [f"L = {function}"], "printed": printed}


def invariant_region(author):
    if author.model.remainder:
        return None
    total, ceiling = author.model.ceiling
    left = author.pick(total, total, total, author.pick(*author.system.states))
    factor = author.pick("", "", "", "2*", "99/100*")
    # The unsaid bounds are printed, so that it does not matter whether they are assumed.
    printed = dict.fromkeys([f"{left} <= {factor}{ceiling}", *author.model.unsaid_bounds])
    return {"kind": "invariant_region", "printed": list(printed)}


def threshold_conditions(author):
    when = author.chance(0.3) and [author.side_condition()]
    return {
        "kind": "threshold_conditions",
        "when": when,
        "model": author.chance(0.3) and MISCOUNTED,
    }


def r0_number(author):
    return {
        "kind": "r0",
        "scenario": "s",
        "printed": author.digits(author.reading.r0(author.values)),
    }


def critical_vaccination(author):
    if not author.model.vaccination:
        return None
    coverage = symbolic(author.model.vaccination)
    # Once the paper's R0 holds the coverage, R_0 in a critical value has no plain meaning.
    if not author.prints_r0 and author.chance(0.4):
        printed = author.pick("1 - 1/R_0", "1 - 1/R_0", "1 - 1/R_0^2", "1/R_0")
        return {"kind": "critical_vaccination", "printed": printed}
    r0 = author.reading.splitting.expression ** (2 if author.model.has_vector else 1)
    branches = r0.args if isinstance(r0, sympy.Max) else [r0]
    if any(power.exp.q != 1 for power in r0.atoms(sympy.Pow)):
        return None
    roots = [linear_root(branch - 1, coverage) for branch in branches]
    if None in roots:
        return None
    value = sympy.Max(*roots, evaluate=False) if len(roots) > 1 else roots[0]
    printed = author.perhaps_slipped(value)
    if coverage in symbolic(printed).free_symbols:
        return None
    return {"kind": "critical_vaccination", "printed": printed}


def sensitivity(author):
    name = author.parameter_of_r0()
    claim = {"kind": "sensitivity", "parameter": name}
    if author.chance(0.4) or _is_unwieldy(author.r0):
        index = author.reading.index(author.values, name)
        return claim | {"scenario": "s", "printed": author.digits(index)}
    return claim | {"printed": author.perhaps_slipped(_index(author.r0, name))}


def equilibrium(author):
    if author.chance(0.25):
        point = {
            str(x): author.perhaps_slipped(value, 0.3)
            for x, value in author.system.dfe_expressions.items()
        }
        return {"kind": "equilibrium", "at": "dfe", "printed": point}
    options = list(endemic_point(author.system).items()) or endemic_relations(author.system)
    if not options:
        return None
    state, value = author.pick(*options)
    value = author.starred(value)
    power = 2 if author.model.has_vector and author.reading.power == 1 else 1
    if (
        author.chance(0.4)
        and author.r0.has(symbolic("beta"))
        and not author.r0.has(sympy.Max)
        and sympy.count_ops(author.r0) < 40
    ):
        # The same value through R_0, whose square is easily lost.
        factor = sympy.factor(value / (author.r0**power - 1))
        value = factor * (symbolic("R_0") ** author.pick(power, power, 3 - power) - 1)
    return {
        "kind": "equilibrium",
        "at": "endemic",
        "printed": {str(state): author.perhaps_slipped(value, 0.35)},
    }


def r0_formula(author):
    return {"kind": "r0", "printed": author.perhaps_slipped(author.r0, 0.3)}


def sensitivity_table(author):
    names = sorted(map(str, author.r0.free_symbols))
    names = author.rng.sample(names, min(len(names), author.pick(2, 3, 4)))
    claim, unlucky = {"kind": "sensitivity_table"}, author.pick(*names, *[None] * len(names))
    if author.chance(0.3) and not _is_unwieldy(author.r0):
        rows = {name: _index(author.r0, name) for name in names}
        return claim | {"printed": author.table(rows)}
    indices = {name: author.reading.index(author.values, name) for name in names}
    if author.chance(0.5):
        signs = {x: "+" if (index > 0) != (x == unlucky) else "-" for x, index in indices.items()}
        return claim | {"printed": signs, "scenario": author.chance(0.4) and "s"}
    rows = {
        x: author.digits(index) if x == unlucky else f"{float(index):.4f}"
        for x, index in indices.items()
    }
    return claim | {"printed": rows, "scenario": "s"}


def _is_unwieldy(r0):
    return r0.has(sympy.Max) or sympy.count_ops(r0) > 40


def _index(r0, name):
    return sympy.factor(r0.diff(symbolic(name)) * symbolic(name) / r0)
