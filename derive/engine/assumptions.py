"""A file's `assume` as a domain, with its equalities solved."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from derive.engine.region import Region
from derive.kernel.domain import Condition, Domain, conditions
from derive.kernel.expressions import (
    Substitution,
    Symbols,
    by_name,
    coefficients_in,
    depends,
    symbols_of,
)
from derive.kernel.signs import NONNEGATIVE, POSITIVE, evident_signs
from derive.models.model import Assumptions, ModelSpec, Relation

Fixed = dict[sp.Symbol, sp.Expr]

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}


def assumed(
    assumptions: Assumptions, domain: Domain, model: ModelSpec
) -> tuple[Domain, Fixed, Region]:
    """The narrowed domain, the symbols that equalities fix, and what is said of the states."""
    relations = list(map(_number_last, assumptions.relations))
    # A sign that is stated stands, whatever other bound the symbol has.
    signs = [
        r for r in (*map(_number_last, model.assumptions.relations), *relations) if _is_sign(r)
    ]
    signed = {left for left, _, _ in signs}
    weak = signed - {left for left, relation, _ in signs if relation == ">"}
    low = {
        a for a, sign, b in relations if a.is_Symbol and b.is_Number and b <= 0 and sign[0] in "<>"
    }
    real = (domain.real | assumptions.real | low) - signed
    domain = replace(domain, real=real, nonnegative=domain.nonnegative - signed | weak)
    equalities, region = [], Region()
    for left, relation, right in (each for each in relations if not _is_sign(each)):
        if depends(left - right, model.states):
            is_level = relation == "="
            region += (
                Region((), (left - right,))
                if is_level
                else Region(conditions(left, relation, right))
            )
        elif relation == "=":
            equalities.append((left, right))
        else:
            domain = domain.given(conditions(left, relation, right))
    return *solved_equalities(equalities, domain), region


def _number_last(relation: Relation) -> Relation:
    left, sign, right = relation
    return (right, _MIRRORED[sign], left) if left.is_Number else relation


def _is_sign(relation: Relation) -> bool:
    return bool(relation[0].is_Symbol and relation[1] in (">", ">=") and relation[2] == 0)


def solved_equalities(
    equalities: list[tuple[sp.Expr, sp.Expr]], domain: Domain, kept: Symbols = frozenset()
) -> tuple[Domain, Fixed]:
    """An equality that is linear in no symbol stays as two inequalities. `kept` go last."""
    fixed: Fixed = {}
    for sides in equalities:
        left, right = map(Substitution(fixed), sides)
        solution = _solved(left, right, kept)
        if solution is None:
            domain = domain.given(conditions(left, "=", right) if left != right else ())
            continue
        symbol, value = solution
        put = Substitution({symbol: value})
        fixed = {**{name: put(old) for name, old in fixed.items()}, symbol: value}
        domain = keeping_sign(symbol, value, domain.substituted(put))
    return domain, fixed


def keeping_sign(symbol: sp.Symbol, value: sp.Expr, domain: Domain) -> Domain:
    """The domain in which the value has the sign that the symbol must have."""
    strict = symbol not in domain.nonnegative
    known = evident_signs(value, domain) <= (POSITIVE if strict else NONNEGATIVE)
    if known or symbol in domain.real or not symbols_of(value):
        return domain
    # Without its positive factors, the condition is recognised in any other product.
    factors = (f for f in sp.Mul.make_args(value) if evident_signs(f, domain) != POSITIVE)
    return domain.given([Condition(sp.Mul(*factors), strict)])


def _solved(left: sp.Expr, right: sp.Expr, kept: Symbols) -> tuple[sp.Symbol, sp.Expr] | None:
    gap = (left - right).as_numer_denom()[0]
    order = [left] * left.is_Symbol + by_name(symbols_of(gap))[::-1]
    for symbol in sorted(order, key=kept.__contains__):
        coefficients = coefficients_in(gap, symbol)
        if coefficients and len(coefficients) == 2:
            return symbol, -coefficients[1] / coefficients[0]
    return None
