"""What a linearisation says of stability, with or without memory."""

import numpy as np

from .formulas import MarginalError, mp
from .model import DELAY, ORDER
from .system import matrix_at


def eigenvalues(matrix):
    return np.linalg.eigvals(np.array(matrix, dtype=float))


def growth_rate(matrix):
    """The largest real part of an eigenvalue, if its sign is beyond doubt."""
    spectrum = eigenvalues(matrix)
    if abs(spectrum.real.max()) <= 1e-7 * abs(spectrum).max() + 1e-14:
        raise MarginalError("an eigenvalue is near the imaginary axis")
    return spectrum.real.max()


def real_parts(matrix):
    """Each eigenvalue with the sign of its real part, which is 0 only to about 25 digits."""
    try:
        spectrum = mp.eig(mp.matrix(matrix))[0]
    except RuntimeError as error:
        raise MarginalError("the eigenvalues were not found") from error
    return [(value, mp.sign(mp.chop(mp.re(value), 1e-25))) for value in spectrum]


def is_linearly_stable(system, values, point):
    jacobian = system.jacobian(values, point)
    if system.model.memory is None:
        return growth_rate(jacobian) < 0
    spectrum = eigenvalues(jacobian)
    if abs(spectrum).min() <= 1e-7 * abs(spectrum).max() + 1e-14:
        raise MarginalError("an eigenvalue is near zero")
    if system.model.memory == "delay":
        delayed = np.array(matrix_at(system.delayed_formulas, values | point), dtype=float)
        present = np.array(jacobian, dtype=float) - delayed
        return growing_modes(present, delayed, float(values[DELAY])) == 0
    # Matignon (1996).
    margin = abs(np.angle(spectrum)).min() - float(values[ORDER]) * np.pi / 2
    if abs(margin) < 1e-7:
        raise MarginalError("an eigenvalue is near the edge of the sector")
    return margin > 0


def growing_modes(present, delayed, delay):
    """The characteristic roots on the right, by the turns of the phase up the imaginary axis."""
    size, radius = len(present), abs(eigenvalues(abs(present) + abs(delayed))).max()
    # Beyond this, the phase stays within a quarter turn of that of the leading power.
    top = 2 * size * radius
    if top * delay > 3000:
        raise MarginalError("the phase turns too often to follow")

    def determinants(heights):
        z = 1j * heights[:, None, None]
        return np.linalg.det(z * np.eye(size) - present - delayed * np.exp(-z * delay))

    even = np.linspace(0, top, 200 + int(8 * top * delay))
    heights = np.union1d(even, np.geomspace(1e-10 * top, top, 1000))
    for _ in range(20):
        along = determinants(heights)
        if not along.all():
            break
        turns = np.angle(along[1:] / along[:-1])
        if (coarse := abs(turns) > 0.5).any():
            heights = np.union1d(heights, (heights[1:] + heights[:-1])[coarse] / 2)
        else:
            return round(size / 2 - (turns.sum() - np.angle(along[-1] / 1j**size)) / np.pi)
    raise MarginalError("a root is near the imaginary axis")


def characteristic(system, values, point, z):
    matrix = z * mp.eye(len(point)) - mp.matrix(system.jacobian(values, point))
    if system.model.memory == "delay":
        delayed = mp.matrix(matrix_at(system.delayed_formulas, values | point))
        matrix += delayed * (1 - mp.exp(-z * values[DELAY]))
    return mp.det(matrix)
