"""The worlds in which an erratum's wrong formulas are true."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from derive.algebra.elimination import NotSolvedError
from derive.algebra.equations import solve
from derive.algebra.roots import closed_roots
from derive.engine.equilibria import endemic_unknowns
from derive.kernel.expressions import substitute
from derive.kinds.judging.judgement import Judgement
from derive.kinds.judging.matrices import cell, characteristic_of, matrix_place
from derive.kinds.judging.polynomials import coefficients, variable_of
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.supposition import Supposition
from derive.paper.types import Claim, Layout

Coordinates = dict[sp.Symbol, sp.Expr]

COEFFICIENTS = {"trace", "determinant", "charpoly_coefficient"}
POLYNOMIALS = {"charpoly", "charpoly_factor"}
SPECTRAL = COEFFICIENTS | POLYNOMIALS | {"hurwitz_determinant", "routh_table", "eigenvalues"}

_OF_R0 = {"r0", "critical_vaccination", "sensitivity", "sensitivity_table"}
_DEPENDENTS = {
    "equilibrium": {"equilibrium", "identity", "jacobian", "next_generation"} | SPECTRAL | _OF_R0,
    "jacobian": {"jacobian", "next_generation", "r0"} | SPECTRAL,
    "next_generation": {"next_generation", "r0"},
    "r0": _OF_R0 | {"trend"},
    "charpoly_factor": {"eigenvalues"},
    **dict.fromkeys({"charpoly", *COEFFICIENTS}, SPECTRAL),
}
_MOST_DROPPED = 8


def bears_on(earlier: Judgement, later: Claim) -> bool:
    """Whether the later claim is a result that is usually worked out from the earlier one."""
    claim = earlier.finding.claim
    if later.kind not in _DEPENDENTS.get(claim.kind, ()):
        return claim.kind == later.kind or bool(later.when and claim.kind in _OF_R0)
    if claim.kind == "equilibrium" and claim.at == "dfe":
        return True
    return not isinstance(claim.at, str) or claim.at == (later.at or "dfe")


def suppositions(earlier: Judgement, later: Claim) -> Iterator[Supposition]:
    """Those that could bear on the later claim. The first is the erratum just as it is printed."""
    finding, scope, claim = earlier.finding, earlier.scope, earlier.finding.claim
    wrong = {p.label: p.meaning for p in finding.parts if p.wrong and p.meaning is not None}
    if scope is None or not wrong or later.kind not in _DEPENDENTS.get(claim.kind, ()):
        return
    dynamics, tabled = scope.system.dynamics, not isinstance(claim.at, str)
    if claim.kind == "equilibrium":
        # With no `at`, it is the equilibrium that the printed point is most like.
        place = scope.place if scope.place in ("dfe", "endemic") else None
        coordinates = {sp.Symbol(label): value for label, value in wrong.items()}
        if place == "dfe" or (place and later.at == place):
            yield Supposition(place, coordinates)
        if place and later.kind == "equilibrium" and later.at == place and len(wrong) == 1:
            yield from (Supposition(place, each) for each in _resolved(scope, coordinates))
    elif claim.kind == "jacobian":
        whole = len(finding.parts) == len(dynamics.states) ** 2
        if whole and (tabled or claim.at == (later.at or "dfe")):
            yield Supposition(scope.place, jacobian={cell(k): v for k, v in wrong.items()})
    elif claim.kind == "next_generation":
        if len({cell(part.label) for part in finding.parts}) == len(dynamics.infected) ** 2:
            named = {n: {cell(k): v for k, v in wrong.items() if k[:2] == f"{n}:"} for n in "FV"}
            yield Supposition(matrices=named)
    elif claim.kind == "r0":
        yield Supposition(r0=wrong[""])
    elif tabled or claim.at == later.at:
        yield Supposition(matrix_place(scope), characteristic=_characteristic(earlier, scope))


def _characteristic(earlier: Judgement, scope: Reading) -> tuple[sp.Expr, ...]:
    claim = earlier.finding.claim
    printed: list[sp.Expr] = [part.meaning for part in earlier.finding.parts]
    if claim.kind in POLYNOMIALS and claim.layout is Layout.SINGLE:
        whole = coefficients(printed[0], variable_of(scope))
        return tuple(c / whole[0] for c in whole)
    true = [scope.settled(c) for c in characteristic_of(scope)]
    if claim.kind in POLYNOMIALS:
        return tuple(printed if len(printed) == len(true) else [sp.S.One, *printed])
    index = {"trace": 1, "determinant": len(true) - 1}.get(claim.kind, claim.index or 0)
    true[index] = printed[0] * (1 if claim.index else (-1) ** index)
    return tuple(true)


def together(several: Sequence[Supposition]) -> Supposition | None:
    """All at once, where they are about one point and none overrules another."""
    places = {each.place for each in several} - {None}
    if len(places) > 1 or any(each.r0 is not None or each.characteristic for each in several):
        return None
    whole = Supposition(next(iter(places), None))
    for each in several:
        whole = replace(
            whole,
            coordinates={**whole.coordinates, **each.coordinates},
            jacobian={**whole.jacobian, **each.jacobian},
            matrices={
                name: {**whole.matrices.get(name, {}), **each.matrices.get(name, {})}
                for name in {*whole.matrices, *each.matrices}
            },
        )
    return whole


def _resolved(scope: Reading, wrong: Coordinates) -> Iterator[Coordinates]:
    """The other coordinates as they follow from a wrong one, when one equation is left out."""
    dynamics = scope.system.dynamics
    zero = dict.fromkeys(dynamics.infected if scope.place == "dfe" else (), sp.S.Zero)
    unknowns = [x for x in endemic_unknowns(dynamics) if x not in wrong and x not in zero]
    for dropped in dynamics.states[:_MOST_DROPPED]:
        equations = [substitute(rate, zero) for x, rate in dynamics.rates.items() if x != dropped]
        with suppress(NotSolvedError):
            for found in solve(equations, unknowns):
                for root in closed_roots(found.polynomial) if found.pivot else [None]:
                    pivot = {found.pivot: substitute(root, wrong)} if found.pivot else {}
                    values = {x: substitute(v, {**wrong, **pivot}) for x, v in found.values.items()}
                    if zero or any(values.get(x) is not sp.S.Zero for x in dynamics.infected):
                        yield {**values, **pivot, **wrong}
