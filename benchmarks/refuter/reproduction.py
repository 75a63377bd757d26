"""The meanings that R_0 can have: a choice of new infections, and a power of the radius."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import sympy

from .formulas import STEP, MarginalError, compare, mp
from .system import formulas_of, matrix_at


class Splitting:
    """One choice of F, for one or two infected states."""

    def __init__(self, system, gains):
        self.system = system
        self.gains = sympy.Matrix(
            [sum(system.written_out(f) for x, f in gains if x == state) for state in system.states]
        )

    @cached_property
    def matrices(self):
        system = self.system
        rows = [system.states.index(state) for state in system.model.infected]
        return [
            terms.extract(rows, [0])
            .jacobian([system.symbols[row] for row in rows])
            .xreplace(system.no_infection)
            for terms in (self.gains, self.gains - system.rates)
        ]

    @cached_property
    def _matrix_formulas(self):
        return [formulas_of(matrix) for matrix in self.matrices]

    @cached_property
    def gain_formulas(self):
        return formulas_of(self.gains.T)[0]

    @cached_property
    def jacobian_without_gains(self):
        return formulas_of((self.system.rates - self.gains).jacobian(self.system.symbols))

    def radius(self, values):
        dfe = self.system.dfe(values)
        if min(dfe.values()) < 0 or (
            dfe.keys() - self.system.model.infected and not any(dfe.values())
        ):
            raise MarginalError("there is nobody to infect")
        f, v = (matrix_at(formulas, values | dfe) for formulas in self._matrix_formulas)
        if len(f) == 1:
            f, v = [[f[0][0], 0], [0, 0]], [[v[0][0], 0], [0, 1]]
        determinant = v[0][0] * v[1][1] - v[0][1] * v[1][0]
        if min(v[0][0], determinant) < 1e-30 or max(v[0][1], v[1][0]) > 0 or min(f[0] + f[1]) < 0:
            raise MarginalError("F is negative, or V is no non-singular M-matrix")
        trace = f[0][0] * v[1][1] + f[1][1] * v[0][0] - f[0][1] * v[1][0] - f[1][0] * v[0][1]
        discriminant = trace**2 - 4 * determinant * (f[0][0] * f[1][1] - f[0][1] * f[1][0])
        if discriminant < 1e-55 * trace**2:
            discriminant = 0
        return (trace + mp.sqrt(discriminant)) / (2 * determinant)

    @cached_property
    def expression(self):
        """The radius in symbols, for stating claims. No attack relies on it."""
        f, v = (matrix.xreplace(self.system.dfe_expressions) for matrix in self.matrices)
        k = (f * v.adjugate() / v.det(method="berkowitz")).applyfunc(sympy.factor)
        if k.rows == 1:
            return k[0]
        if k[0, 1] == 0 and k[1, 0] == 0 and k[0, 0] != 0 and k[1, 1] != 0:
            return sympy.Max(k[0, 0], k[1, 1], evaluate=False)
        determinant = sympy.factor(k[0, 0] * k[1, 1] - k[0, 1] * k[1, 0])
        if determinant == 0:
            return sympy.factor(k.trace())
        if k.trace() == 0:
            return sympy.sqrt(-determinant)
        return (k.trace() + sympy.sqrt(k.trace() ** 2 - 4 * determinant)) / 2


@dataclass(frozen=True)
class Reading:
    splitting: Splitting
    power: float = 1

    def r0(self, values):
        return self.splitting.radius(values) ** self.power

    def slope(self, values, parameter):
        behind, here, ahead = (
            self.r0(values | {parameter: values[parameter] + step}) for step in (-STEP, 0, STEP)
        )
        if abs(ahead - 2 * here + behind) > 1e-8 * abs(ahead - behind) + 1e-50:
            raise MarginalError("R0 has a corner here")
        return mp.chop((ahead - behind) / (2 * STEP), 1e-25)

    def index(self, values, parameter):
        if not (value := self.r0(values)):
            raise MarginalError("R0 is zero")
        return self.slope(values, parameter) * values[parameter] / value

    def is_at_threshold(self, values):
        return compare(self.r0(values), 1) == 0


def splittings(system, optional_gains):
    """The incidence alone first, and with all of the optional gains last."""
    incidence = list(system.model.incidence.items())
    return [
        Splitting(system, [*incidence, *chosen])
        for count in range(len(optional_gains) + 1)
        for chosen in combinations(optional_gains, count)
    ]
