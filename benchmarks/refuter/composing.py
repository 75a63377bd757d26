"""Choose a model and the claims that its paper makes. None has a label."""

import random
from contextlib import suppress
from dataclasses import dataclass

from . import bifurcation_statements as bifurcations
from . import classical_families as classical
from . import closed_statements as closed
from . import control_statements as control
from . import families, statements, variants
from . import global_statements as globally
from . import spectral_statements as spectral
from .author import Author
from .formulas import MarginalError
from .paper import Paper, is_given

CLAIMS_PER_PAPER = 10
TRIES = 150
MEMORIES = ("caputo", "delay")


@dataclass(frozen=True)
class Genre:
    name: str
    weight: float
    families: dict  # with their weights
    statements: list  # each is a kind, a weight, and a function of the author
    variant: object = None
    opening: object = None


PLAIN = {
    families.head_counts: 10, families.strains: 1.5, families.susceptibles_eliminated: 1.5,
    families.total_as_state: 1.5, families.host_and_vector: 2, families.two_patches: 1,
    classical.two_groups: 1, classical.within_host: 2, classical.saturating_contacts: 1,
    classical.reinfection: 1, classical.bites_per_host: 1,
}  # fmt: skip
OSCILLATORS = {classical.within_host: 6, classical.saturating_contacts: 6}
GENERAL = [
    ("stable", 3, statements.stable),
    ("unstable", 2, statements.unstable),
    ("exists", 3, statements.exists),
    ("globally_stable", 4, globally.globally_stable),
    ("lyapunov", 4, globally.lyapunov),
    ("global_conditions", 1.5, globally.global_conditions),
    ("bifurcation", 1.5, statements.bifurcation),
    ("centre_manifold", 2.5, bifurcations.centre_manifold),
    ("endemic_count", 2, bifurcations.endemic_count),
    ("trend", 2, statements.trend),
    ("inequality", 4, statements.inequality),
    ("invariant_region", 1.5, statements.invariant_region),
    ("threshold_conditions", 1.5, statements.threshold_conditions),
    ("r0", 1, statements.r0_number),
    ("critical_vaccination", 6, statements.critical_vaccination),
    ("sensitivity", 1.5, statements.sensitivity),
    ("sensitivity_table", 1.5, statements.sensitivity_table),
    ("charpoly", 0.5, spectral.charpoly),
    ("equilibrium", 2, statements.equilibrium),
]
SPECTRAL = [
    ("stable", 2, statements.stable),
    ("unstable", 1, statements.unstable),
    ("stable", 1.5, spectral.stable_at_values),
    ("unstable", 1.5, spectral.unstable_at_values),
    ("charpoly", 2, spectral.charpoly),
    ("r0", 0.5, statements.r0_formula),
    ("r0", 0.5, statements.r0_number),
]
CONTROL = [
    ("hamiltonian", 1, control.hamiltonian),
    ("adjoint", 3, control.adjoint),
    ("optimal_control", 3, control.optimal_control),
]
CLOSED = [
    ("first_integral", 2, closed.first_integral),
    ("final_size", 4, closed.final_size),
    ("stable", 0.5, closed.stable),
    ("globally_stable", 0.5, closed.globally_stable),
]
PREMISED = [(kind, 1, statements.under_premise) for kind in ("exists", "stable", "unstable")]
HOPF = [("hopf", 30, bifurcations.hopf), *GENERAL[:5]]
INVASION = [("invasion_number", 12, spectral.invasion_number), *GENERAL[:5]]
GENRES = [
    Genre("general", 60, PLAIN | {families.shares: 3}, GENERAL),
    Genre("premised", 1, {families.balanced_births: 1}, PREMISED),
    Genre("oscillating", 5, OSCILLATORS, HOPF),
    Genre("invasion", 3, {families.strains: 1}, INVASION),
    Genre("closed", 6, {classical.closed_epidemic: 3, classical.exponential_hosts: 1}, CLOSED),
    Genre("control", 8, PLAIN, CONTROL, variants.with_controls, control.hamiltonian),
    Genre("caputo", 7, PLAIN | OSCILLATORS, SPECTRAL, variants.with_order),
    Genre("delay", 10, PLAIN | OSCILLATORS, SPECTRAL, variants.with_delay),
]


def random_paper(seed, index, size=CLAIMS_PER_PAPER, kinds=()):
    """At most `size` claims, of the kinds or about the memories named, if any are."""
    rng = random.Random(f"{seed} {index}")
    while True:
        # Each kind that is named gets its share of papers, however rare its models are.
        one = kinds and [rng.choice(kinds)]
        (genre,) = rng.choices(GENRES, [g.weight * bool(_wanted(g, one)) for g in GENRES])
        paper = _paper(f"refuter-{seed}-{index}", genre, rng, size, kinds)
        if paper.claims:
            return paper


def _wanted(genre, kinds):
    if not kinds or genre.name in kinds:
        return genre.statements
    return [] if genre.name in MEMORIES else [s for s in genre.statements if s[0] in kinds]


def _paper(name, genre, rng, size, kinds):
    (family,) = rng.choices(list(genre.families), list(genre.families.values()))
    model = family(rng)
    model.features.insert(0, family.__name__)
    if genre.variant:
        genre.variant(model, rng)
    uses_regions = genre.name == "general" and rng.random() < 0.25
    if uses_regions and rng.random() < 0.5:
        model.region = list(model.unsaid_bounds)
    paper = Paper(name, model)
    author, wanted = Author(paper, rng, uses_regions), _wanted(genre, kinds)
    # The first claim sets the convention that the others are judged by.
    opening = genre.opening or (author.prints_r0 and author.r0 != 0 and statements.r0_formula)
    claims = [opening(author)] if opening and size > 1 else []
    opened = len(claims)
    for _ in range(TRIES):
        if len(claims) == size:
            break
        kind, _, state = rng.choices(wanted, [weight for _, weight, _ in wanted])[0]
        with suppress(MarginalError):
            claim = {key: value for key, value in (state(author) or {}).items() if is_given(value)}
            if claim.get("kind") == kind and claim not in claims:
                claims.append(claim)
    if len(claims) > opened:
        paper.claims = [{"id": f"c{n}", **claim} for n, claim in enumerate(claims, 1)]
    return paper
