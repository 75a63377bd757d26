"""A model's derived results as plain data, for reports, comparisons and the public API."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy as sp

from derive.formulas.prose import Section
from derive.models.model import ModelSpec

Coordinates = Mapping[sp.Symbol, sp.Expr]

TOPICS = (
    "infected",
    "dfe",
    "jacobian",
    "next_generation",
    "r0",
    "conditions",
    "dfe_spectrum",
    "critical_vaccination",
    "sensitivity",
    "endemic",
    "endemic_spectrum",
    "bifurcation",
    "hopf",
    "global_stability",
    "strains",
    "final_size",
    "optimal_control",
)
# Few models have these, so a derivation of everything leaves out those that do not apply.
OCCASIONAL = ("hopf", "strains", "final_size", "optimal_control")
# Any other topic is derived for ordinary equations alone.
_OF_EVERY_CLASS = {
    *("infected", "dfe", "next_generation", "r0", "critical_vaccination", "sensitivity"),
    *("endemic", "jacobian", "dfe_spectrum", "endemic_spectrum"),
}


def is_covered(topic: str, model: ModelSpec) -> bool:
    return not model.memory or topic in _OF_EVERY_CLASS


@dataclass(frozen=True)
class Flow:
    """An arrow of the flow diagram. A missing end is the outside: a birth or a death."""

    source: sp.Symbol | None
    target: sp.Symbol | None
    rate: sp.Expr


@dataclass(frozen=True)
class Bifurcation:
    """The centre-manifold coefficients at R0 = 1, where `parameter` equals `critical`."""

    parameter: sp.Symbol
    critical: sp.Expr
    # The null vectors w and v are scaled so that both are 1 at `reference`.
    reference: sp.Symbol
    a: sp.Expr  # backward where a*b > 0, for a parameter that raises R0 (b > 0)
    b: sp.Expr
    direction: str | None  # "forward" or "backward" if proved for all parameters
    backward_at: Mapping[sp.Symbol, sp.Rational] | None = None  # an example, with R0 = 1


@dataclass(frozen=True)
class Hopf:
    """One case of a Hopf bifurcation of an endemic point."""

    parameter: sp.Symbol
    critical: sp.Expr  # an exact number
    values: Mapping[sp.Symbol, sp.Rational]  # of the other parameters


@dataclass(frozen=True)
class Strain:
    """A strain is named by one of its states."""

    state: sp.Symbol
    number: sp.Expr  # its reproduction number
    boundary: Coordinates | None  # where it alone is present, if that is one rational point
    invaders: Mapping[sp.Symbol, sp.Expr]  # the other strains' invasion numbers there


@dataclass(frozen=True, kw_only=True)
class Results:
    """A field is None or empty where its topic was not asked for, or has no answer.

    Expressions are in the model's own symbols and may hold `RealRoot`. A continuum of
    disease-free points adds the symbols in `free`.
    """

    flows: tuple[Flow, ...] = ()
    infected: tuple[sp.Symbol, ...] = ()
    new_infections: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    disease_free: tuple[Coordinates, ...] = ()  # R0 belongs to the first
    free: tuple[sp.Symbol, ...] = ()
    # Every branch, feasible or not. At given values a branch may be negative or not real.
    endemic: tuple[Coordinates, ...] = ()
    jacobian: sp.ImmutableMatrix | None = None
    jacobian_dfe: sp.ImmutableMatrix | None = None
    charpoly_dfe: sp.Expr | None = None  # factored, in `eigenvalue`
    eigenvalue: sp.Symbol | None = None
    eigenvalues_dfe: tuple[sp.Expr, ...] = ()  # those with closed forms
    jacobian_endemic: sp.ImmutableMatrix | None = None  # at the first branch
    charpoly_endemic: sp.Expr | None = None
    F: sp.ImmutableMatrix | None = None
    V: sp.ImmutableMatrix | None = None
    K: sp.ImmutableMatrix | None = None
    r0: sp.Expr | None = None
    critical_vaccination: sp.Expr | None = None
    sensitivity: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    bifurcation: Bifurcation | None = None
    hopf: Hopf | None = None
    conditions: Mapping[str, bool | None] = field(default_factory=dict)  # "A1": proved, refuted, ?
    globally_stable: bool | None = None  # the disease-free point, for R0 < 1
    strains: tuple[Strain, ...] = ()  # if there are several
    first_integrals: tuple[sp.Expr, ...] = ()  # if there is more than a conserved total
    # Of a closed epidemic, by susceptible state: the logarithm of its first value over its last.
    final_size: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    hamiltonian: sp.Expr | None = None
    adjoint: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)  # by state
    optimal_control: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)  # without bounds


@dataclass(frozen=True)
class Derivation(Results):
    """The results of several topics. Where one has no answer, its section says why."""

    model: ModelSpec
    sections: tuple[Section, ...] = ()  # one for each topic; the key is the topic
    failed: tuple[str, ...] = ()  # the topics on which this program broke
    late: Mapping[str, str] = field(default_factory=dict)  # the limit that stopped each topic
