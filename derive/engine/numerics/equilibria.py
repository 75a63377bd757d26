"""Confirm the equilibria, the Jacobians and their spectra."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np
import sympy as sp

from derive.engine.numerics.agreement import TOLERANCE, Agreement
from derive.engine.numerics.balls import BALLS, Ball, evaluate, to_array, to_complex
from derive.engine.numerics.delayed import DelayedField, Slopes, rightmost_roots, with_exponentials
from derive.engine.numerics.program import Program
from derive.engine.numerics.results import Array, Check, Equilibrium
from derive.engine.numerics.spectrum import Spectrum

_ROOT_ERROR = 1e-10
_NOUNS = {"dfe": "disease-free point", "endemic": "endemic point"}


def confirm_general_jacobian(agreement: Agreement, initial: Array) -> None:
    problem = agreement.problem
    # Off the axes and with distinct coordinates, so that no term vanishes or hides another.
    shift = np.abs(initial).max() or 1.0
    point = [Ball(x + shift / (97 + 7 * i)) for i, x in enumerate(initial.tolist())]
    there = agreement.at({**agreement.values, **dict(zip(problem.states, point, strict=True))})
    if delayed := problem.derivation.model.delayed:
        slopes = DelayedField(delayed, agreement.values).slopes(point)
        there, numerical = _at_an_exponent(there, slopes) if slopes else (there, None)
    else:
        numerical = problem.jacobian(problem.rates, agreement.values, point)
    if numerical is not None:
        there.compare_matrix("jacobian", "the Jacobian", problem.derivation.jacobian, numerical)


def _at_an_exponent(agreement: Agreement, slopes: Slopes) -> tuple[Agreement, Array]:
    """With a value for the x of exp(-x*lag), at which each delay shows."""
    x, name = 0.7 / (max(lag for lag, _ in slopes) or 1), agreement.problem.derivation.eigenvalue
    return agreement.at({**agreement.values, name: Ball(x)}), with_exponentials(slopes, x)


def confirm_equilibria(agreement: Agreement) -> tuple[Equilibrium, ...]:
    """Every derived equilibrium that is real at these values."""
    found: list[Equilibrium] = []
    for kind, points in (
        ("dfe", agreement.problem.disease_free),
        ("endemic", agreement.problem.endemic),
    ):
        for index, program in enumerate(points):
            noun = _NOUNS[kind] if agreement.problem.infected else "equilibrium"
            name = f"{noun} {index + 1}" if len(points) > 1 else f"the {noun}"
            point = evaluate(program, agreement.values)
            if _confirm_residual(agreement, kind, name, point):
                found.append(_linearise(agreement, kind, name, point, first=not index))
    return tuple(found)


def _confirm_residual(agreement: Agreement, kind: str, name: str, point: list[Ball]) -> bool:
    problem = agreement.problem
    coordinates = to_array(point)
    if not np.isfinite(coordinates).all():
        agreement.notes.append(f"At these values {name} has no real coordinates.")
        return False
    rates = problem.rates.bind(BALLS, agreement.values, problem.states)(point)
    if not all(rate.is_finite() for rate in rates):
        agreement.notes.append(f"The right-hand sides are undefined at {name}.")
        return False
    for state, rate, idle in zip(problem.states, rates, problem.counters, strict=True):
        if idle or rate.contains(0):
            continue
        if (coordinates < 0).any() and _has_branches(problem.derivation.model.rates):
            agreement.notes.append(f"At these values {name} lies outside the model's domain.")
        else:
            agreement.disagree(f"the rate of {state} at {name} is {complex(rate).real:.6g}, not 0")
        return False
    residual = float(
        np.abs(problem.system(agreement.values).rates(coordinates))[~problem.counters].max()
    )
    if math.isfinite(residual):
        agreement.checks.append(Check(kind, f"largest residual at {name}", 0, residual))
    return True


def _has_branches(rates: Iterable[sp.Expr]) -> bool:
    """A formula derived for positive states need not hold beyond a kink or a branch point."""
    return any(
        rate.has(sp.Abs, sp.Max, sp.Min, sp.log)
        or any(not power.exp.is_Integer for power in rate.atoms(sp.Pow))
        for rate in rates
    )


def _linearise(
    agreement: Agreement, kind: str, name: str, point: list[Ball], first: bool
) -> Equilibrium:
    problem, derived = agreement.problem, agreement.problem.derivation
    coordinates = to_array(point)
    feasible = bool((coordinates >= 0).all())
    coordinates[problem.counters] = math.nan
    jacobian = problem.jacobian(problem.rates, agreement.values, point)
    delayed = derived.model.delayed
    slopes = DelayedField(delayed, agreement.values).slopes(point) if delayed else ()
    if jacobian is None or slopes is None:
        agreement.notes.append(f"The right-hand sides have no derivative at {name}.")
        return Equilibrium(kind, name, coordinates, feasible, (), None)
    spectrum = Spectrum(jacobian)
    if first and (feasible or not _has_branches(derived.model.rates)):
        topic = f"{kind}_spectrum"
        matrix, polynomial, closed_forms = {
            "dfe": (derived.jacobian_dfe, derived.charpoly_dfe, derived.eigenvalues_dfe),
            "endemic": (derived.jacobian_endemic, derived.charpoly_endemic, ()),
        }[kind]
        there, numerical = _at_an_exponent(agreement, slopes) if slopes else (agreement, jacobian)
        there.compare_matrix(topic, f"the Jacobian at {name}", matrix, numerical)
        if polynomial is not None and slopes:
            _confirm_function(there, topic, name, polynomial, numerical)
        elif polynomial is not None and derived.eigenvalue is not None:
            _confirm_polynomial(agreement, topic, name, polynomial, spectrum)
        _confirm_eigenvalues(agreement, topic, name, closed_forms, Spectrum(numerical))
    kept, eigenvalues = np.ix_(~problem.counters, ~problem.counters), spectrum.values
    stable = Spectrum(jacobian[kept]).stable_at_order(problem.order(agreement.values))
    if slopes:
        roots = rightmost_roots([(lag, slope[kept]) for lag, slope in slopes])
        if roots is None or not roots.size:
            agreement.notes.append(f"The characteristic roots at {name} were not resolved.")
            return Equilibrium(kind, name, coordinates, feasible, (), None)
        eigenvalues = roots[: len(point)]
        is_clear = abs(roots[0].real) > _ROOT_ERROR * np.abs(roots).max()
        stable = bool(roots[0].real < 0) if is_clear else None
    if stable is None:
        agreement.notes.append(
            f"An eigenvalue at {name} has a real part within tolerance of zero, "
            "so the numbers say nothing of its stability."
        )
    return Equilibrium(kind, name, coordinates, feasible, tuple(map(complex, eigenvalues)), stable)


def _confirm_function(
    agreement: Agreement, topic: str, name: str, function: sp.Expr, rows: Array
) -> None:
    shifted = agreement.value(agreement.problem.derivation.eigenvalue) * np.eye(len(rows)) - rows
    values = agreement.value(function), float(np.linalg.det(shifted))
    slack = TOLERANCE * np.prod(np.abs(shifted).sum(axis=1) + np.abs(np.diag(rows)))
    if math.isfinite(values[0]):
        check = Check(topic, f"a value of the characteristic function at {name}", *values)
        agreement.record(check, abs(values[0] - values[1]) <= slack)


def _confirm_eigenvalues(
    agreement: Agreement, topic: str, name: str, formulas: Iterable[sp.Expr], spectrum: Spectrum
) -> None:
    pairs = []
    for value in map(to_complex, evaluate(Program(formulas), agreement.values)):
        if value is None:
            continue
        pairs.append((value, spectrum.nearest(value)))
        if not spectrum.admits(value):
            agreement.record(Check(topic, f"an eigenvalue at {name}", *pairs[-1]), False)
            return
    if pairs:
        leading = max(pairs, key=lambda pair: pair[0].real)
        agreement.checks.append(Check(topic, f"largest closed-form eigenvalue at {name}", *leading))
        difference = max(abs(a - b) for a, b in pairs)
        agreement.checks.append(
            Check(topic, f"largest difference in the eigenvalues at {name}", 0, difference)
        )


def _confirm_polynomial(
    agreement: Agreement, topic: str, name: str, polynomial: sp.Expr, spectrum: Spectrum
) -> None:
    """Over the product of λ − λᵢ it must be one constant, at a λ of the size of each eigenvalue."""
    variable = agreement.problem.derivation.eigenvalue
    function = Program([polynomial]).bind(BALLS, agreement.values, [variable])
    sizes = np.abs(spectrum.values)
    powers = {round(math.log10(size)) for size in sizes[sizes > spectrum.errors]} or {0}
    ratios = []
    for power in [max(powers) + 1, *sorted(powers)]:
        place = 10.0**power * (0.6 + 0.7j)
        gaps = place - spectrum.values
        ratio = to_complex(function([Ball(place)])[0] / math.prod(map(Ball, gaps.tolist())))
        error = float((spectrum.errors / np.abs(gaps)).sum())
        if ratio and error < 0.01:
            ratios.append((ratio, error))
    if len(ratios) < 2:
        return
    (reference, shared), *others = ratios
    differences = [(abs(ratio / reference - 1), error) for ratio, error in others]
    agree = all(gap <= TOLERANCE + 10 * (shared + error) for gap, error in differences)
    subject = f"relative difference in the characteristic polynomial at {name}"
    agreement.record(Check(topic, subject, 0, max(differences)[0]), agree)
