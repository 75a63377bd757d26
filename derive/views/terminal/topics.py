"""The names by which a user asks for a part of a derivation."""

from __future__ import annotations

from collections.abc import Iterable

from derive.engine.results import TOPICS
from derive.errors import InputError
from derive.views.terminal.choosing import unknown

QUANTITIES = {
    **{topic.replace("_", "-"): (topic,) for topic in TOPICS},
    "equilibria": ("dfe", "endemic"),
    "hamiltonian": ("optimal_control",),
    "adjoint": ("optimal_control",),
    "invasion": ("strains",),
    "first-integral": ("final_size",),
    "charpoly": ("dfe_spectrum", "endemic_spectrum"),
    "eigenvalues": ("dfe_spectrum", "endemic_spectrum"),
}


def topics_named(quantities: Iterable[str]) -> tuple[str, ...]:
    """The topics, in the order of a derivation. Naming none asks for all."""
    wanted: set[str] = set()
    for quantity in quantities:
        name = quantity.lower().replace("r_0", "r0").replace("_", "-")
        if name not in QUANTITIES:
            raise InputError(f"error: {unknown('quantity', quantity, QUANTITIES)}")
        wanted.update(QUANTITIES[name])
    return tuple(topic for topic in TOPICS if topic in wanted) or TOPICS
