"""What a kind of claim consists of. Each file beside this package gives one."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from derive.formulas.prose import Word
from derive.formulas.tree import Formula
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement
from derive.models.ode import Ode
from derive.paper.kinds import KindKeys
from derive.paper.types import Claim

Words = tuple[Word | Formula, ...]

POINT_NAMES = {"dfe": "disease-free equilibrium", "endemic": "endemic equilibrium"}


@dataclass(frozen=True, kw_only=True)
class Kind:
    keys: KindKeys
    judge: Callable[[Claim, PaperContext], Judgement]
    evidence: Callable[[Sheet], None] | None  # writes the script for an erratum
    title: str | Callable[[Claim], Words]
    assertion: Callable[[Claim], Words] | None = None  # where a formula alone does not say it
    parts: str = ""  # how `wrong` names them; with `keys`, this is its row in the manual
    item: str = ""  # what a part is called, where its layout does not say
    is_about_solutions: bool = False  # so it needs constant coefficients
    covers: tuple[type, ...] = (Ode,)  # the classes of model for which its judge is right
    is_instantaneous: bool = False  # it holds at each instant, whatever varies with time


def point_name(claim: Claim) -> str:
    """Of a point that `at` gives by a word."""
    if claim.strains:
        return "coexistence equilibrium" if claim.strains[1:] else "boundary equilibrium"
    return POINT_NAMES[claim.at] if isinstance(claim.at, str) else "equilibrium"


def about_point(title: str) -> Callable[[Claim], Words]:
    def words(claim: Claim) -> Words:
        return (f"{title} of the {point_name(claim)}" if isinstance(claim.at, str) else title,)

    return words


def point_is(predicate: str) -> Callable[[Claim], Words]:
    def words(claim: Claim) -> Words:
        if not isinstance(claim.at, Mapping):
            return (f"The {point_name(claim)} {predicate}",)
        given = (word for x, value in claim.at.items() for word in (", ", x, " = ", value))
        return ("The point ", *list(given)[1:], f" {predicate}")

    return words
