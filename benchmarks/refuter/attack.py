"""Attack one verdict: seek a counterexample to a `verified`, and test an `erratum`'s witness."""

import random
from contextlib import suppress
from dataclasses import dataclass

from . import (
    bifurcation_checks,
    closed_checks,
    control_checks,
    formula_checks,
    lyapunov_checks,
    stability_checks,
    theorem_checks,
)
from .formulas import MarginalError, all_hold, evaluate, mp
from .readings import Readings
from .sampling import onto_boundary, random_parameters
from .trial import Outcome, Trial, listed

CHECKS = {
    "stable": stability_checks.local_stability,
    "unstable": stability_checks.local_stability,
    "exists": theorem_checks.exists,
    "globally_stable": stability_checks.globally_stable,
    "lyapunov": lyapunov_checks.lyapunov,
    "global_conditions": lyapunov_checks.global_conditions,
    "bifurcation": bifurcation_checks.bifurcation,
    "centre_manifold": bifurcation_checks.centre_manifold,
    "hopf": bifurcation_checks.hopf,
    "endemic_count": theorem_checks.endemic_count,
    "invariant_region": theorem_checks.invariant_region,
    "threshold_conditions": theorem_checks.threshold_conditions,
    "trend": formula_checks.trend,
    "inequality": formula_checks.inequality,
    "r0": formula_checks.r0,
    "critical_vaccination": formula_checks.critical_vaccination,
    "sensitivity": formula_checks.sensitivity,
    "equilibrium": formula_checks.equilibrium,
    "sensitivity_table": formula_checks.sensitivity,
    "charpoly": formula_checks.charpoly,
    "invasion_number": formula_checks.invasion_number,
    "first_integral": closed_checks.first_integral,
    "final_size": closed_checks.final_size,
    "hamiltonian": control_checks.hamiltonian,
    "adjoint": control_checks.adjoint,
    "optimal_control": control_checks.optimal_control,
}
# The witness of these leaves out the parameters that do not matter to it.
PARTLY_WITNESSED = ("first_integral", "final_size", "hamiltonian", "adjoint", "optimal_control")
# Each row of these is a claim of its own.
TABLES = ("sensitivity_table", "adjoint", "optimal_control")
SAMPLES = 60
ENOUGH_TO_STAND = 8


@dataclass(frozen=True)
class Result:
    conclusive: bool
    accusation: str | None = None


INCONCLUSIVE, STANDS = Result(False), Result(True)


def outcome_of(trial):
    try:
        if not all_hold(trial.system.assumptions, trial.parameters):
            return Outcome.OUTSIDE
        if "when" in trial.claim and not trial.condition_holds() and not trial.claim.get("only"):
            return Outcome.OUTSIDE
        return CHECKS[trial.claim["kind"]](trial)
    except MarginalError:
        return Outcome.UNCLEAR


class Attacker:
    def __init__(self, paper):
        self.paper = paper
        rng = random.Random(paper.name)
        # The claims of a paper share these, and so share the work of finding equilibria.
        self.samples = [random_parameters(paper.system, rng) for _ in range(SAMPLES)]
        self.readings = Readings(paper, self.samples)

    def attack(self, claim, finding):
        if finding["verdict"] == "verified":
            return self._attack_verified(claim, finding)
        if finding["verdict"] == "erratum":
            return self._attack_rows(claim, finding) or self._attack_erratum(claim, finding)
        return INCONCLUSIVE

    def search(self, claim, reading, finding):
        """A trial in which the claim fails, if one is found, and how often it held."""
        rng, held = random.Random(f"{self.paper.name} {claim['id']}"), 0
        for values in self._candidates(claim, reading, rng):
            trial = Trial(self.paper, claim, reading, values, rng, None, finding)
            outcome = outcome_of(trial)
            if outcome is Outcome.FAILS:
                return trial, held
            held += outcome is Outcome.HOLDS
        return None, held

    def _scenario(self, claim):
        values = self.paper.scenario if "scenario" in claim else {}
        return {name: evaluate(number, {}) for name, number in values.items()}

    def _candidates(self, claim, reading, rng):
        if "scenario" in claim:
            yield self._scenario(claim)
            return
        conditions = listed(claim, "when")
        equalities = [condition for condition in conditions if " = " in condition]
        thresholds = [condition for condition in conditions if condition not in equalities]
        if "at" in claim and claim["kind"] not in (
            "equilibrium",
            "charpoly",
            "invasion_number",
            "hopf",
        ):
            thresholds = [*thresholds, *thresholds, "R_0 < 1"]
        for index, values in enumerate(self.samples):
            if thresholds and index % 2:
                with suppress(MarginalError):
                    condition = rng.choice(thresholds)
                    exact = "=" in condition and index % 4 == 1
                    values = onto_boundary(condition, values, reading, rng, exact)
            with suppress(MarginalError):
                # With `only`, the claim also says something where an equality fails.
                for equality in [] if claim.get("only") and index % 3 == 0 else equalities:
                    values = onto_boundary(equality, values, reading, rng, exact=True)
                if claim["kind"] in ("bifurcation", "centre_manifold"):
                    values = onto_boundary("R_0 = 1", values, reading, rng, True, "beta")
                yield values

    def _attack_verified(self, claim, finding):
        failures = []
        for reading in self.readings.of(claim)[0]:
            failure, held = self.search(claim, reading, finding)
            if failure is None:
                return Result(held >= _enough(claim))
            failures.append(failure)
        shown = _shown(failures[0].parameters | failures[0].shown)
        return Result(True, f"verified, but it fails at {shown}")

    def _attack_rows(self, claim, finding):
        """A row that is right and is called wrong is a false alarm, whatever the others are."""
        possible, owed = self.readings.of(claim)
        for row in finding.get("wrong", []) if claim["kind"] in TABLES else []:
            alone = claim | {"printed": {row: claim["printed"][row]}}
            searches = (self.search(alone, reading, finding) for reading in owed or possible)
            if all(held >= _enough(claim) and not failure for failure, held in searches):
                return Result(True, f"erratum, but the row {row} holds")
        return None

    def _attack_erratum(self, claim, finding):
        written = finding.get("witness") or {}
        try:
            witness = {name: evaluate(str(number), {}) for name, number in written.items()}
        except MarginalError:
            return INCONCLUSIVE
        given = witness | self._scenario(claim)
        if claim["kind"] in PARTLY_WITNESSED:
            given = dict.fromkeys(self.paper.system.parameters, mp.one / 2) | given
        if any(name not in given for name in self.paper.system.parameters):
            return INCONCLUSIVE
        parameters = {name: given[name] for name in self.paper.system.parameters}
        possible, owed = self.readings.of(claim)

        def at_witness(reading):
            rng = random.Random(claim["id"])
            return outcome_of(Trial(self.paper, claim, reading, parameters, rng, witness, finding))

        def accuse(outcome):
            return Result(True, f"erratum, but {outcome.value} at the witness {written}")

        for reading in owed:
            # A witness may be meant for another reading, so this one must survive a search too.
            if at_witness(reading) is Outcome.HOLDS and not self.search(claim, reading, finding)[0]:
                return accuse(Outcome.HOLDS)
        outcomes = {
            at_witness(reading) for reading in possible if self._is_defined(reading, parameters)
        }
        outcomes = outcomes or {at_witness(possible[-1])}
        if Outcome.FAILS in outcomes:
            return STANDS
        if Outcome.UNCLEAR in outcomes:
            return INCONCLUSIVE
        if Outcome.HOLDS in outcomes:
            return accuse(Outcome.HOLDS)
        if claim["kind"] in ("stable", "unstable", "globally_stable", "hopf"):
            # Such a witness is fair if the condition never holds at a feasible point.
            searches = [self.search(claim, reading, finding) for reading in possible]
            if not all(failure or held for failure, held in searches):
                return INCONCLUSIVE
        return accuse(Outcome.ABSENT if Outcome.ABSENT in outcomes else Outcome.OUTSIDE)

    @staticmethod
    def _is_defined(reading, parameters):
        try:
            reading.r0(parameters)
        except MarginalError:
            return False
        return True


def _enough(claim):
    return 1 if "scenario" in claim else ENOUGH_TO_STAND


def _shown(values):
    return ", ".join(f"{name} = {mp.nstr(value, 10)}" for name, value in values.items())
