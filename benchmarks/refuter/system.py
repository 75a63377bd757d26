"""The right-hand sides of a model, with their equilibria, eigenvalues and solutions."""

import warnings
from contextlib import suppress
from functools import cached_property

import numpy as np
import sympy
from scipy.integrate import BDF, odeint

from .equilibria import Solver
from .formulas import STEP, MarginalError, all_hold, evaluate, mp, names_in, plain, symbolic
from .model import DELAY, LAG, ORDER

UNBOUNDED = 1e30


class System:
    def __init__(self, model):
        self.model = model
        self.states = [state for state in model.equations if state not in model.remainder]
        self.symbols = [sympy.Symbol(state) for state in self.states]
        self.rates = sympy.Matrix([self.written_out(model.equations[x]) for x in self.states])
        names = names_in(*model.equations.values(), *model.dfe.values(), model.cost)
        names = {name.removesuffix(LAG) for name in names}
        names |= {"caputo": {ORDER}, "delay": {DELAY}, None: set()}[model.memory]
        self.parameters = sorted(names - set(model.equations) - set(model.definitions))
        self.real = [entry.split()[0] for entry in model.assume if entry.endswith(" real")]
        self.assumptions = [entry for entry in model.assume if not entry.endswith(" real")] + [
            f"{name} > 0"
            for name in self.parameters
            if name not in self.real and f"{name} >= 0" not in model.assume
        ]
        self.assumptions += [f"{ORDER} <= 1"] * (model.memory == "caputo")
        self.bounds = [f"{x} >= 0" for x in model.equations] + model.unsaid_bounds + model.region
        self.no_infection = {sympy.Symbol(state): sympy.S.Zero for state in model.infected}
        self.rate_formulas = [plain(rate) for rate in self.rates]
        self.jacobian_formulas = formulas_of(self.rates.jacobian(self.symbols))

    def written_out(self, formula):
        expression = symbolic(formula.replace(LAG, ""))
        for names in (self.model.definitions, self.model.remainder):
            expression = expression.xreplace({symbolic(x): symbolic(f) for x, f in names.items()})
        return expression

    def terms(self, state):
        rate = self.rates[self.states.index(state)]
        return [plain(term) for term in sympy.Add.make_args(rate.expand())]

    @cached_property
    def delayed_jacobian(self):
        """The part of the Jacobian that acts on the earlier states."""
        lagged = {x: symbolic(f"{x}{LAG}") for x in self.symbols}
        names = {}
        for name in self.model.definitions:
            names[symbolic(name)] = self.written_out(name)
            names[symbolic(name + LAG)] = self.written_out(name).xreplace(lagged)
        rates = sympy.Matrix([symbolic(self.model.equations[x]) for x in self.states])
        jacobian = rates.xreplace(names).jacobian(list(lagged.values()))
        return jacobian.xreplace({earlier: x for x, earlier in lagged.items()})

    @cached_property
    def delayed_formulas(self):
        return formulas_of(self.delayed_jacobian)

    @cached_property
    def dfe_expressions(self):
        point = self.no_infection | {symbolic(x): symbolic(f) for x, f in self.model.dfe.items()}
        free = [x for x in self.symbols if x not in point]
        rates = [self.rates[self.symbols.index(x)].xreplace(point) for x in free]
        if free:
            point |= zip(free, next(iter(sympy.linsolve(rates, free))), strict=True)
        return point

    @cached_property
    def dfe_formulas(self):
        return {str(x): plain(self.dfe_expressions[x]) for x in self.symbols}

    def dfe(self, values):
        return {state: evaluate(formula, values) for state, formula in self.dfe_formulas.items()}

    @cached_property
    def _endemic_solver(self):
        return Solver(self.rates, self.symbols, sum(self.no_infection))

    @cached_property
    def _disease_free_solver(self):
        rates = [*self.rates, *self.no_infection]
        return Solver(rates, self.symbols, 1)

    def points(self, at, values):
        """The real equilibria that `at` may name, feasible or not."""
        if at == "dfe":
            return [self.dfe(values)]
        return self._endemic_solver.solve(values)

    def all_equilibria(self, values):
        return self.points("endemic", values) + self.disease_free_points(values)

    def disease_free_points(self, values):
        return self._disease_free_solver.solve(values)

    def at(self, values, state):
        """The values of all names at a state."""
        values = values | state
        for name, formula in (self.model.remainder | self.model.definitions).items():
            values[name] = evaluate(formula, values)
        return values

    def is_feasible(self, values, state, region=()):
        return all_hold([*self.bounds, *region], self.at(values, state))

    def velocity(self, values, state):
        return [evaluate(rate, values | state) for rate in self.rate_formulas]

    def moved(self, state, direction, distance):
        return {x: state[x] + distance * d for x, d in zip(self.states, direction, strict=True)}

    def rate_of(self, formula, values, state):
        """The derivative of a formula along the solution through a state."""
        velocity = self.velocity(values, state)
        step = STEP / (1 + max(map(abs, velocity)))
        ahead, behind = (
            evaluate(formula, self.at(values, self.moved(state, velocity, distance)))
            for distance in (step, -step)
        )
        return mp.chop((ahead - behind) / (2 * step), 1e-25)

    def jacobian(self, values, state):
        return matrix_at(self.jacobian_formulas, values | state)

    @cached_property
    def _float_rates(self):
        return sympy.lambdify(
            [self.symbols, sympy.symbols(self.parameters)], list(self.rates), "math"
        )

    def solution(self, values, start, duration, times=None):
        """States along a solution, as rows, or None if it is unbounded."""
        parameters = [float(values[name]) for name in self.parameters]

        def rates(state, _):
            # Rounding must not carry a state below zero, where it could run away.
            return self._float_rates([max(x, 0.0) for x in state.tolist()], parameters)

        times = [0, *np.geomspace(duration * 1e-8, duration, 30)] if times is None else times
        initial = [float(start[x]) for x in self.states]
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            try:
                path = odeint(rates, initial, times, rtol=1e-8, atol=1e-14, mxstep=1500)
                if path.max() < UNBOUNDED:
                    return path
            except (Warning, ArithmeticError):
                pass
            # A solver can blow up where the solution does not, so a second one must agree.
            with suppress(Warning, ArithmeticError, ValueError):
                solver = BDF(lambda t, x: rates(x, t), 0, initial, duration, rtol=1e-5, atol=1e-12)
                for _ in range(1500):
                    if solver.status != "running" or solver.y.max() > UNBOUNDED:
                        break
                    solver.step()
                # A class that was lost to rounding might have come back and checked the growth.
                end = np.where(solver.y > 1e-11, solver.y, 0)
                ends = zip(initial, end, rates(end, 0), strict=True)
                is_lost = any(first and not last and not rate for first, last, rate in ends)
                if end.max() > UNBOUNDED and not is_lost:
                    return None
        raise MarginalError("the integration failed")


def formulas_of(matrix):
    return [[plain(entry) for entry in row] for row in matrix.tolist()]


def matrix_at(formulas, values):
    return [[mp.chop(evaluate(entry, values), 1e-45) for entry in row] for row in formulas]
