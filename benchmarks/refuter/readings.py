"""Which meanings of R_0 a claim may have, and which of them a checker must accept."""

from contextlib import suppress
from functools import cached_property

from .formulas import MarginalError, compare, evaluate
from .paper import MISCOUNTED
from .reproduction import Reading, Splitting
from .trial import names_used

INDICES = ("sensitivity", "sensitivity_table")


class Readings:
    def __init__(self, paper, samples):
        self.paper, self.samples = paper, samples
        self.derived = [Reading(splitting) for splitting in paper.usual_splittings]
        self.squares = [Reading(r.splitting, 2) for r in self.derived if paper.model.has_vector]

    @cached_property
    def conventions(self):
        return [Reading(s, power) for s in self.paper.valid_splittings for power in (1, 2, 0.5)]

    @cached_property
    def own(self):
        """The conventions that the paper's R0 follows, each with whether it is always valid."""
        found = {}
        for claim in self.paper.claims:
            if claim["kind"] != "r0" or "scenario" in claim:
                continue
            for reading in self.conventions:
                agreements = 0
                for values in self.samples:
                    with suppress(MarginalError):
                        if compare(reading.r0(values), evaluate(claim["printed"], values)):
                            break
                        agreements += 1
                else:
                    if agreements:
                        found[reading] = agreements == len(self.samples)
        return found

    def of(self, claim):
        """The readings that can excuse a `verified`, and those that can convict an `erratum`."""
        kind = claim["kind"]
        if claim.get("model") == MISCOUNTED:
            gains = list(self.paper.miscounted_infections.items())
            return [Reading(Splitting(self.paper.system, gains))], []
        if kind == "threshold_conditions":
            return self.derived + list(self.own), [] if self.own else self.derived
        if kind == "r0" and not ("scenario" in claim and self.own):
            return self.conventions, self.derived + self.squares
        mentions_r0 = any(name == "R_0" or name.startswith("dR0_") for name in names_used(claim))
        about_r0 = kind in ("r0", *INDICES) or (kind == "trend" and "of" not in claim)
        if not (mentions_r0 or about_r0):
            # The last has every gain in F, so it is defined wherever any is.
            return self.derived[-1:], []
        owed = [reading for reading, always in self.own.items() if always]
        if kind in INDICES:
            return (
                (list(self.own), owed) if owed else ([*self.own, *self.derived, *self.squares], [])
            )
        # A formula with a slip still shows that the paper takes no root.
        formulas = (c for c in self.paper.claims if c["kind"] == "r0" and "scenario" not in c)
        is_rootless = not self.own and any("sqrt" not in c["printed"] for c in formulas)
        return [*self.own, *self.derived, *self.squares * is_rootless], owed
