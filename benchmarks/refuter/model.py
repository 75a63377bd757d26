"""A generated model: what its file says, and what its author leaves unsaid."""

from dataclasses import dataclass, field

# The parameters of a model with memory. `I_lag` in an equation is I at the earlier time.
DELAY, ORDER, LAG = "theta", "xi", "_lag"


@dataclass
class Model:
    equations: dict[str, str]
    incidence: dict[str, str]  # by infected state; "0" where nobody arrives newly infected
    definitions: dict[str, str] = field(default_factory=dict)
    assume: list[str] = field(default_factory=list)
    dfe: dict[str, str] = field(default_factory=dict)
    vaccination: str | None = None
    region: list[str] = field(default_factory=list)
    # Gains that authors put in either F or V, and those that are valid in F but unusual there.
    disputed_gains: list[tuple[str, str]] = field(default_factory=list)
    transfers: list[tuple[str, str]] = field(default_factory=list)
    # Bounds that keep an eliminated compartment from being negative.
    unsaid_bounds: list[str] = field(default_factory=list)
    # The state that is fixed by the others, where their total is 1.
    remainder: dict[str, str] = field(default_factory=dict)
    # An equality without which there is no equilibrium. Every claim has it in `when`.
    premise: str | None = None
    # Two sides of a bound on the population, which need not be invariant.
    ceiling: tuple[str, str] | None = None
    has_vector: bool = False
    memory: str | None = None  # "caputo" or "delay"
    controls: list[str] = field(default_factory=list)
    cost: str = ""
    # What an author would print as constant along solutions, which need not be.
    integrals: list[str] = field(default_factory=list)
    features: list[str] = field(default_factory=list)

    @property
    def infected(self):
        return list(self.incidence)

    @property
    def costates(self):
        return [f"p_{n + 1}" for n in range(len(self.equations))] if self.controls else []

    def add(self, **terms):
        for state, term in terms.items():
            self.equations[state] = f"{self.equations.get(state, '')} {term}".strip(" +")
