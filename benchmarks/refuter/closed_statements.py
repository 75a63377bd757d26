"""State claims about models that conserve something: closed epidemics and neutral cycles."""

import sympy

from .formulas import plain, symbolic


def _is_epidemic(author):
    return author.r0 != 0


def first_integral(author):
    integral = symbolic(author.pick(*author.model.integrals))
    return {"kind": "first_integral", "printed": author.perhaps_slipped(integral, 0.35)}


def stable(author):
    if _is_epidemic(author):
        return {"kind": "stable", "at": "dfe", "when": author.threshold("<")}
    when = author.chance(0.7) and [author.side_condition()]
    return {"kind": "stable", "at": "endemic", "when": when}


def globally_stable(author):
    return stable(author) | {"kind": "globally_stable"}


def final_size(author):
    if not _is_epidemic(author):
        return None
    r0 = symbolic("R_0") if author.chance(0.3) else author.r0
    if author.chance(0.45):
        name = symbolic(author.pick(*author.system.parameters))
        r0 = author.pick(1 / r0, r0 - 1, r0 * name, r0 * sympy.Rational(101, 100), r0**2)
    r0, seeds = f"({plain(r0)})", author.pick("+", "+", "+", "-")
    printed = author.pick(
        f"log(S_0/S_inf) = {r0}*(S_0 {seeds} I_0 - S_inf)/N",
        f"S_inf = S_0*exp(-{r0}*(S_0 {seeds} I_0 - S_inf)/N)",
        f"log(S_0/S_inf) = {r0}*(1 - S_inf/N)",
        f"z = 1 - exp(-{r0}*z)",
        f"{r0} = -log(1 - z)/z",
    )
    definitions = "z" in printed and ["z = 1 - S_inf/N"]
    return {"kind": "final_size", "printed": printed, "definitions": definitions}
