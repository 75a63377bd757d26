"""Whether a printed formula, number, inequality or trend is right in a trial."""

from contextlib import suppress
from itertools import combinations, pairwise

from .formulas import STEP, MarginalError, agree, all_hold, compare, evaluate, holds, mp, names_in
from .model import DELAY
from .spectra import characteristic
from .trial import Outcome, listed, names_used, starred


def matches_digits(printed, value):
    number = mp.mpf(printed)
    unit = mp.mpf(10) ** -len(printed.partition(".")[2])
    gap = abs(value - number)
    if gap < 1e-20:
        return True
    if "." not in printed:
        if number == 0 and gap < 0.5:
            raise MarginalError("a bare 0 does not say how small")
        if gap > max(abs(value), abs(number)) / 3:
            return False
        if printed.endswith("0"):
            raise MarginalError("zeros may only hold places")
        if gap >= min(abs(value), abs(number)) / 3:
            raise MarginalError("off by a third of one number, but not of the other")
    excess = (value - number) * (-1 if value < 0 else 1) / unit
    side = compare(excess, -0.5) * compare(excess, 1)
    if not side:
        raise MarginalError("on the edge of rounding")
    return side < 0


def _is_printed(trial, printed, value):
    if printed in ("+", "-"):
        if not (sign := compare(value, 0)):
            raise MarginalError("zero has either sign")
        return (sign > 0) == (printed == "+")
    if "scenario" in trial.claim:
        return matches_digits(printed, value)
    return compare(evaluate(printed, trial.values), value) == 0


def r0(trial):
    value = trial.reading.r0(trial.parameters)
    return Outcome.of(_is_printed(trial, trial.claim["printed"], value))


def sensitivity(trial):
    printed = trial.claim["printed"]
    rows = printed if isinstance(printed, dict) else {trial.claim["parameter"]: printed}
    return Outcome.of(
        all(
            _is_printed(trial, entry, trial.reading.index(trial.parameters, name))
            for name, entry in rows.items()
        )
    )


def critical_vaccination(trial):
    name, values = trial.paper.model.vaccination, dict(trial.parameters)
    if "R_0" in names_used(trial.claim):
        values["R_0"] = trial.reading.r0(values | {name: mp.zero})
    values[name] = evaluate(trial.claim["printed"], values)
    return Outcome.of(trial.reading.is_at_threshold(values))


def _fits_a_point(trial, fits, needs_feasible_point=True):
    fitting = [point for point in trial.points() if fits(point)]
    if fitting:
        # An infeasible branch may be the one meant, and be feasible at other values.
        return Outcome.HOLDS if any(map(trial.is_feasible, fitting)) else Outcome.UNCLEAR
    if needs_feasible_point and not trial.feasible_points():
        return Outcome.UNCLEAR
    return Outcome.FAILS if trial.points() else Outcome.UNCLEAR


def equilibrium(trial):
    def fits(point):
        values = trial.system.at(trial.values, point) | starred(point)
        return all(holds(f"{x} = {f}", values) for x, f in trial.claim["printed"].items())

    return _fits_a_point(trial, fits)


def charpoly(trial):
    """The ratio of the printed function to the true one is the same at three arguments."""
    system, values = trial.system, trial.parameters
    unit = 1 / (1 + values.get(DELAY, 0))

    def fits(point):
        named = trial.values | starred(point)
        pairs = [
            (
                evaluate(trial.claim["printed"], named | {trial.claim["variable"]: z}),
                characteristic(system, values, point, z),
            )
            for z in (unit * mp.pi / 7, unit * mp.sqrt(2), unit * mp.e)
        ]
        if not all(compare(true, 0) for _, true in pairs):
            raise MarginalError("too small to divide by")
        first, *others = (printed / true for printed, true in pairs)
        return bool(first) and all(agree(ratio / first, 1) for ratio in others)

    return _fits_a_point(trial, fits)


def invasion_number(trial):
    system, values, model = trial.system, trial.parameters, trial.paper.model
    (invader,) = set(model.infected) - {trial.claim["at"].removeprefix("only ")}
    points = [
        x for x in system.points("endemic", values) if trial.is_feasible(x) and not x[invader]
    ]
    if not points:
        return Outcome.ABSENT
    # The invader's terms, for each of its hosts.
    rare = values | points[0] | {invader: STEP**2}
    terms = [evaluate(term, rare) / STEP**2 for term in system.terms(invader)]
    growth, printed = (
        sum(terms),
        evaluate(trial.claim["printed"], trial.values | starred(points[0])),
    )
    if compare(printed, 1) != compare(growth, 0):
        return Outcome.FAILS
    # An erratum must be on the wrong side of 1, and a right formula must be some convention.
    gains = [term for term in terms if term > 0]
    choices = [sum(some) for n in range(len(gains)) for some in combinations(gains, n + 1)]
    numbers = [(f / (f - growth)) ** power for f in choices if f > growth for power in (1, 2, 0.5)]
    return Outcome.of(trial.witness is not None or any(agree(printed, x) for x in numbers))


def _inequality_holds(trial, state, point):
    system, values = trial.system, trial.values | starred(point)
    if "L_dot" in names_used(trial.claim):
        function = trial.claim["definitions"][0].partition("=")[2]
        values["L_dot"] = system.rate_of(function, values, state)
    return all_hold(listed(trial.claim, "printed"), system.at(values, state) if state else values)


def inequality(trial):
    names, states = names_used(trial.claim), set(trial.paper.model.equations)
    if not names & states and "at" not in trial.claim:
        return Outcome.of(_inequality_holds(trial, {}, {}))
    if "at" in trial.claim and not any({x, f"{x}_star"} <= names for x in states):
        # That a coordinate is positive cannot be excused by assuming that it is.
        positivity = trial.claim["printed"] in [f"{x} > 0" for x in states]
        return _fits_a_point(trial, lambda x: _inequality_holds(trial, x, x), not positivity)
    points = trial.feasible_points() if "at" in trial.claim else [{}]
    if trial.witness is None:
        candidates = [trial.random_state() for _ in range(4)]
    elif state := trial.witness_state():
        shares = {x: trial.witness[x] for x in states & trial.witness.keys()}
        if not trial.is_feasible(state) or (
            trial.paper.model.remainder and compare(sum(shares.values()), 1) > 0
        ):
            return Outcome.OUTSIDE
        candidates = [state]
    else:
        return Outcome.UNCLEAR
    for trial.shown in candidates:
        results = {_inequality_holds(trial, trial.shown, point) for point in points}
        if results != {True}:
            return Outcome.FAILS if results == {False} else Outcome.UNCLEAR
    return Outcome.HOLDS


def trend(trial):
    name, values = trial.claim["parameter"], trial.parameters
    direction = 1 if trial.claim["printed"] == "increases" else -1
    known = {*values, *trial.paper.model.equations}
    second_values = [x for key, x in (trial.witness or {}).items() if key not in known]
    if "of" in trial.claim:
        formula = trial.claim["of"]
        if _turns_back(trial, formula, direction, second_values):
            return Outcome.FAILS
        ahead = evaluate(formula, values | {name: values[name] + STEP})
        slope = (ahead - evaluate(formula, values)) / STEP
    else:
        slope = trial.reading.slope(values, name)
        if second_values and slope * direction > 0:
            return Outcome.UNCLEAR
    # Authors say "increases" of a function that is flat in places, too.
    sign = compare(slope, 0)
    return Outcome.of(sign == direction) if sign else Outcome.UNCLEAR


def _turns_back(trial, formula, direction, second_values):
    """Whether two admissible values are in the wrong order, as they are across a pole."""
    name, values = trial.claim["parameter"], trial.parameters
    conditions = [
        c for c in trial.system.assumptions + listed(trial.claim, "when") if name in names_in(c)
    ]
    heights = []
    for x in sorted([values[name] * mp.mpf(4) ** n for n in range(-14, 15)] + second_values):
        with suppress(MarginalError):
            if all_hold(conditions, values | {name: x}):
                heights.append(evaluate(formula, values | {name: x}))
    for before, after in pairwise(heights):
        with suppress(MarginalError):
            if compare(after, before) == -direction:
                return True
    return False
