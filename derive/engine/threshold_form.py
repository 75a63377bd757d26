"""Expressions rewritten in terms of R0."""

from __future__ import annotations

import sympy as sp

from derive.algebra.elimination import NotSolvedError
from derive.algebra.tidying import tidy
from derive.engine.narration import narrated
from derive.engine.next_generation import root_order
from derive.engine.system import AbsentError, System
from derive.formulas.prose import Step
from derive.kernel.expressions import (
    Substitution,
    Symbols,
    by_name,
    depends,
    fresh,
    is_rational,
    size,
    symbols_in,
)
from derive.kernel.matrices import entries
from derive.kernel.proofs import Proof

_LONGEST_REWRITTEN = 20_000


def r0_symbol(system: System) -> sp.Symbol:
    dynamics = system.dynamics
    taken = {*dynamics.states, *dynamics.parameters}
    return fresh("R_0" if sp.Symbol("R_0") not in taken else "R_basic", taken)


def in_terms_of_r0(expr: sp.Expr, system: System, allowance: float = 1.0) -> sp.Expr:
    """The shortest form found. The plain one stays unless it is `allowance` times as long."""
    if size(expr) > _LONGEST_REWRITTEN:
        return expr
    name = r0_symbol(system)
    puts = system.remembered("r0-substitutions", lambda: _substitutions(system))
    forms = [form for put in puts if depends(form := tidy(put(expr)), [name])]
    best = min(forms, key=size, default=expr)
    return best if size(best) * allowance < size(expr) else expr


def _substitutions(system: System) -> list[Substitution]:
    try:
        r0, F = system.r0(), system.next_generation().F
    except (AbsentError, NotSolvedError):
        return []
    return naming(r0_symbol(system), r0, symbols_in(entries(F)))


def naming(name: sp.Symbol, number: sp.Expr, preferred: Symbols) -> list[Substitution]:
    """Each brings in a reproduction number's name, for a parameter to which it is proportional."""
    order = root_order(number)
    power = number**order
    if not is_rational(power):
        return []
    found = []
    for symbol in sorted(by_name(power.atoms(sp.Symbol)), key=lambda s: s not in preferred):
        rest = power / symbol
        if symbol in sp.Mul.make_args(power) and not depends(rest, [symbol]):
            found.append(Substitution({symbol: name**order / rest}))
    return found[:3]


def proof_steps(proof: Proof, system: System, *, through_r0: bool = True) -> list[Step]:
    def shown(value: sp.Expr) -> sp.Expr:
        value = tidy(value)
        is_telling = through_r0 and value.has(sp.S.NegativeOne) and system.dynamics.infected
        return (
            in_terms_of_r0(value, system)
            if is_telling and not depends(value, system.model.states)
            else value
        )

    return narrated(proof, shown, system.eigenvalue)
