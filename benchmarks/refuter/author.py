"""The habits of a paper's author: a convention for R0, a table of values, and slips."""

import sympy

from .formulas import mp, plain, symbolic
from .reproduction import Reading
from .sampling import random_parameters


class Author:
    def __init__(self, paper, rng, uses_regions):
        self.paper, self.model, self.system, self.rng = paper, paper.model, paper.system, rng
        self.uses_regions = uses_regions
        power = 2 if self.model.has_vector and rng.random() < 0.4 else 1
        self.reading = Reading(rng.choice(paper.usual_splittings), power)
        self.r0 = self.reading.splitting.expression**power
        self.prints_r0 = not self.model.premise and rng.random() < 0.55
        self.cost_sign = rng.choice([1, 1, -1])
        self.values = random_parameters(self.system, rng, decades=0.7)
        paper.scenario = {name: mp.nstr(value, 6) for name, value in self.values.items()}

    def pick(self, *options):
        return self.rng.choice(options)

    def chance(self, probability):
        return self.rng.random() < probability

    def parameter_of_r0(self):
        return self.pick(*sorted(map(str, self.r0.free_symbols)))

    def perhaps_slipped(self, expression, probability=0.45):
        symbols = sorted(expression.free_symbols, key=str)
        if not self.chance(probability):
            return plain(expression)
        if expression.is_Add and self.chance(0.3):
            return plain(expression - self.pick(1, 2) * self.pick(*expression.args))
        if not symbols:
            return plain(self.pick(2 * expression + 1, expression / 2, -expression))
        x, other = self.pick(*symbols), symbolic(self.pick(*self.system.parameters))
        slipped = expression.xreplace(
            {x: self.pick(other, x**2, 2 * x, -x, sympy.S.One, x * 1001 / 1000)}
        )
        if isinstance(expression, sympy.Max) and self.chance(0.5):
            slipped = self.pick(*expression.args, sum(expression.args))
        return plain(expression if slipped.has(sympy.zoo, sympy.nan, sympy.I) else slipped)

    def digits(self, value):
        value = float(value) * self.pick(1, 1, 1, 1, 1, 0.1, 1.02, float(value), -1)
        return f"{value:.{self.pick(0, 2, 3, 4)}f}"

    def side_condition(self, excluded=()):
        names = [x for x in self.system.parameters if x not in (*excluded, *self.system.real)]
        x, y = self.rng.sample(names, 2)
        return self.pick(f"{x} < {y}", f"{x} > 2*{y}", f"{x} = {y}", f"{x} = 2*{y}", f"{x} < 1")

    def threshold(self, relation, closed=0.1):
        """A condition on R0: the usual one, or reversed, a little weaker, or stronger."""
        if self.chance(0.15):
            relation = "<" if relation == ">" else ">"
        weaker, stronger = ("101/100", "1/2") if relation == "<" else ("99/100", "2")
        bound = self.pick("1", "1", "1", "1", "1", weaker, stronger)
        left = "R_0" if self.chance(0.7) else self.perhaps_slipped(self.r0, 0.25)
        if not symbolic(left).free_symbols:
            left = "R_0"
        conditions = [f"{left} {relation}{'=' * self.chance(closed)} {bound}"]
        return conditions + [self.side_condition()] * self.chance(0.2)

    def region(self):
        if self.uses_regions and self.chance(0.4):
            total, ceiling = self.model.ceiling
            return [self.pick(f"{total} <= {ceiling}", f"{self.model.infected[0]} <= 1/2")]
        return []

    def starred(self, expression):
        return expression.xreplace({x: symbolic(f"{x}_star") for x in self.system.symbols})

    def table(self, rows, probability=0.45):
        """Formulas by name, of which at most one has a slip."""
        unlucky = self.pick(*rows)
        return {
            str(name): self.perhaps_slipped(formula, probability * (name == unlucky))
            for name, formula in rows.items()
        }
