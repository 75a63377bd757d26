"""A model with its claims, and the text of its file."""

import json
from dataclasses import dataclass, field
from functools import cached_property

from .model import DELAY, LAG, ORDER, Model
from .reproduction import splittings
from .system import System

# The name of a copy of the model whose F counts the first class of new infections wrongly.
MISCOUNTED = "miscounted"


@dataclass
class Paper:
    name: str
    model: Model
    claims: list[dict] = field(default_factory=list)
    scenario: dict[str, str] = field(default_factory=dict)

    @cached_property
    def system(self):
        return System(self.model)

    @cached_property
    def usual_splittings(self):
        return splittings(self.system, self.model.disputed_gains)

    @cached_property
    def valid_splittings(self):
        return splittings(self.system, self.model.disputed_gains + self.model.transfers)

    @property
    def miscounted_infections(self):
        incidence = {state: gain for state, gain in self.model.incidence.items() if gain != "0"}
        first = next(iter(incidence))
        return incidence | {first: f"2*{incidence[first]}"}

    def text(self):
        model = self.model
        keys = {
            "equations": [_equation(model, state) for state in model.equations],
            "definitions": [f"{name} = {formula}" for name, formula in model.definitions.items()],
            "infected": model.infected,
            "assume": model.assume,
            "region": model.region,
            "dfe": model.dfe,
            "vaccination": model.vaccination,
            "controls": model.controls,
            "cost": model.cost,
            "costates": model.costates,
        }
        tables = [
            ("[paper]", {"title": ", ".join(model.features) or self.name}),
            ("[models.main]", keys),
        ]
        if any(claim.get("model") == MISCOUNTED for claim in self.claims):
            tables.append(
                (f"[models.{MISCOUNTED}]", keys | {"new_infections": self.miscounted_infections})
            )
        if any("scenario" in claim for claim in self.claims):
            tables.append(("[scenarios.s]", {"values": self.scenario}))
        tables += [("[[claims]]", claim) for claim in self.claims]
        lines = ["format = 1"]
        for heading, table in tables:
            lines += ["", heading]
            lines += [f"{key} = {_toml(value)}" for key, value in table.items() if is_given(value)]
        return "\n".join(lines) + "\n"


def is_given(value):
    return bool(value) or type(value) is int


def _equation(model, state):
    left = f"D^{ORDER} {state}" if model.memory == "caputo" else f"{state}'"
    return f"{left} = {model.equations[state].replace(LAG, f'(t - {DELAY})')}"


def _toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(entry)}" for key, entry in value.items()) + " }"
    return json.dumps(value)
