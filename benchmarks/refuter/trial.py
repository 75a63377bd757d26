"""One claim, in one reading, at one set of values."""

import random
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

from .formulas import MarginalError, all_hold, from_latex, mp, names_in
from .paper import Paper
from .reproduction import Reading
from .sampling import magnitude, random_state


class Outcome(Enum):
    HOLDS = "the claim holds"
    FAILS = "the claim fails"
    OUTSIDE = "the values are not admissible"
    ABSENT = "the point is not feasible"
    UNCLEAR = "the numbers do not settle it"

    @classmethod
    def of(cls, truth):
        return cls.HOLDS if truth else cls.FAILS


def listed(claim, key):
    entry = claim.get(key, [])
    if isinstance(entry, dict):
        return list(entry.values())
    return [from_latex(formula) for formula in ([entry] if isinstance(entry, str) else entry)]


def names_used(claim):
    keys = ("printed", "when", "of", "definitions", "function")
    return names_in(*(formula for key in keys for formula in listed(claim, key)))


def starred(point):
    return {f"{state}_star": value for state, value in point.items()}


@dataclass
class Trial:
    paper: Paper
    claim: dict
    reading: Reading
    parameters: dict
    rng: random.Random
    # All of a witness, if these values are one. Otherwise the trial chooses its own states.
    witness: dict | None = None
    # What derive said of the claim, which may name the states that it took to be meant.
    finding: dict = field(default_factory=dict)
    # The states tried last, to show with a failure.
    shown: dict = field(default_factory=dict)

    @property
    def system(self):
        return self.paper.system

    @property
    def region(self):
        return listed(self.claim, "region")

    @cached_property
    def values(self):
        values = dict(self.parameters)
        for name in names_used(self.claim):
            if name == "R_0":
                values[name] = self.reading.r0(self.parameters)
            elif name.startswith("dR0_"):
                values[name] = self.reading.slope(self.parameters, name.removeprefix("dR0_"))
        return values

    def condition_holds(self):
        return all_hold(listed(self.claim, "when"), self.values)

    def points(self):
        return self.system.points(self.claim.get("at", "endemic"), self.parameters)

    def is_feasible(self, state):
        return self.system.is_feasible(self.parameters, state, self.region)

    def feasible_points(self):
        return [point for point in self.points() if self.is_feasible(point)]

    def slowest_rate(self):
        return float(min(abs(value) for value in self.parameters.values() if value))

    def random_state(self, zeros=0.0):
        return random_state(self.system, self.parameters, self.rng, self.region, zeros)

    def state_near(self, point, decades):
        """Positive, with each coordinate within some powers of ten of the point's."""
        size = max(point.values()) or mp.one
        return {
            x: (value or size * magnitude(self.rng, 1) / 20) * magnitude(self.rng, decades)
            for x, value in point.items()
        }

    def witness_state(self):
        """The state of the witness, or None if it gives none in full."""
        if not self.witness or any(x not in self.witness for x in self.system.states):
            return None
        state = {x: self.witness[x] for x in self.system.states}
        for name in self.paper.model.remainder.keys() & self.witness.keys():
            if self.witness[name] < self.system.at(self.parameters, state)[name] - 1e-30:
                raise MarginalError("shares that sum to less than 1 may be meant")
        return state
