"""Whether a bifurcation is where, and of the kind, that a claim says."""

from itertools import pairwise

from .formulas import MarginalError, agree, all_hold, compare, derivative, evaluate, mp, names_in
from .spectra import eigenvalues, real_parts
from .trial import Outcome


def _null_vectors(trial):
    """Right and left, of length 1, at a threshold where zero is a simple eigenvalue."""
    system, values = trial.system, trial.parameters
    if not trial.reading.is_at_threshold(values):
        raise MarginalError("R0 is not 1")
    jacobian = system.jacobian(values, system.dfe(values))
    others = sorted(eigenvalues(jacobian), key=abs)[1:]
    if any(value.real > -1e-7 * max(1, abs(others[-1])) for value in others):
        raise MarginalError("another eigenvalue is not negative")
    # One step of inverse iteration from the infected states gives each null vector.
    shifted = 1e-30 * mp.eye(len(jacobian)) - mp.matrix(jacobian)
    infected = mp.matrix([int(x in trial.paper.model.infected) for x in system.states])
    try:
        vectors = [mp.lu_solve(matrix, infected) for matrix in (shifted, shifted.T)]
    except ZeroDivisionError as error:
        raise MarginalError("the shift is an eigenvalue") from error
    return [v * mp.sign(mp.fdot(v, infected)) / mp.norm(v) for v in vectors]


def _curvature(trial, right, left):
    """The coefficient a, unless its terms cancel."""
    system, values, step = trial.system, trial.parameters, mp.mpf("1e-15")
    dfe = system.dfe(values)
    ahead, behind = (system.velocity(values, system.moved(dfe, right, d)) for d in (step, -step))
    terms = [v * (a + b) / step**2 for v, a, b in zip(left, ahead, behind, strict=True)]
    if abs(sum(terms)) < 1e-7 * sum(map(abs, terms)) + 1e-14:
        raise MarginalError("the quadratic term is near zero")
    return sum(terms)


def bifurcation(trial):
    a = _curvature(trial, *_null_vectors(trial))
    return Outcome.of((a < 0) == (trial.claim["printed"] == "forward"))


def centre_manifold(trial):
    system, values = trial.system, trial.parameters
    right, left = _null_vectors(trial)
    true = {f"{x}_{n}": c for x, v in (("w", right), ("v", left)) for n, c in enumerate(v, 1)}
    true["beta_star"] = values["beta"]

    def growth(moved):
        return mp.fdot(left, mp.matrix(system.jacobian(moved, system.dfe(moved))) * right)

    def is_right(name, formula):
        printed = evaluate(formula, trial.values | true)
        if name in true:
            return agree(printed, true[name])
        value = (
            _curvature(trial, right, left) if name == "a" else derivative(growth, values, "beta")
        )
        if not names_in(formula) & true.keys():
            return compare(printed, 0) == compare(value, 0)
        return agree(printed, value) or (name == "a" and agree(2 * printed, value))

    return Outcome.of(all(is_right(*row) for row in trial.claim["printed"].items()))


def hopf(trial):
    """Two more, or two fewer, eigenvalues are on the right across the printed value."""
    printed, name = trial.claim["printed"], trial.claim["parameter"]
    critical = evaluate(printed, trial.values)
    if "scenario" in trial.claim:
        # The digits may be rounded or truncated.
        unit = mp.mpf(10) ** -len(printed.partition(".")[2])
        grid = mp.linspace(critical - unit / 2, critical + unit, 7)
    else:
        grid = [critical * (1 + side * mp.mpf("1e-9")) for side in (-1, 1)]
    counts = [_growing(trial, trial.parameters | {name: x}) for x in grid]
    if not any(counts):
        return Outcome.ABSENT
    for before, after in pairwise(counts):
        if len(before) == len(after) == 1 and abs(before[0] - after[0]) == 2:
            # A whole number may be too rough a value, though it is the nearest.
            return Outcome.UNCLEAR if printed.isdigit() else Outcome.HOLDS
    return Outcome.FAILS if {len(each) for each in counts} == {1} else Outcome.UNCLEAR


def _growing(trial, values):
    """For each endemic point, how many eigenvalues have a positive real part."""
    system = trial.system
    if not all_hold(system.assumptions, values):
        return []
    points = [x for x in system.points("endemic", values) if system.is_feasible(values, x)]
    return [sum(sign > 0 for _, sign in real_parts(system.jacobian(values, x))) for x in points]
