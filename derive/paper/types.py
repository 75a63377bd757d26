"""What a paper file holds, once read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

import sympy as sp

from derive.formulas.tree import Comparison, Formula
from derive.models.model import Assumptions, ModelSpec, Scenario


class Layout(StrEnum):
    """The shape of `printed`, which fixes how its parts are labelled."""

    NONE = "none"  # no formula: a theorem, or a word
    SINGLE = "single"  # ""
    TABLE = "table"  # a name; "w:S" for a state's entry in the vector w
    LIST = "list"  # "1", "2", ...
    MATRIX = "matrix"  # "row,column", from 1; rows of a Routh table may differ in length
    MATRICES = "matrices"  # "F:1,2"
    RELATIONS = "relations"  # in `Claim.relations`


@dataclass(frozen=True)
class Claim:
    id: str
    kind: str
    model: str
    where: str = ""
    note: str = ""
    line: int | None = None
    scenario: str | None = None
    layout: Layout = Layout.NONE
    printed: Mapping[str, Formula] = field(default_factory=dict)  # by label, in printed order
    relations: tuple[Comparison, ...] = ()  # a chain a < b < c gives two
    word: str | None = None  # "increases", "backward", ...
    definitions: Mapping[sp.Symbol, Formula] = field(default_factory=dict)  # the claim's own
    assumptions: Assumptions = field(default_factory=Assumptions)  # beside the model's
    at: str | Mapping[sp.Symbol, Formula] | None = None  # "dfe", "endemic" or coordinates
    strains: tuple[sp.Symbol, ...] = ()  # at "endemic", a state of each strain that is present
    matrix: tuple[tuple[Formula, ...], ...] | None = None  # a bare square matrix, in place of `at`
    when: tuple[Comparison, ...] = ()
    only: bool = False
    parameter: sp.Symbol | None = None
    variable: sp.Symbol | None = None
    index: int | None = None
    states: tuple[sp.Symbol, ...] = ()
    other: str | None = None
    of: Formula | None = None
    function: Formula | None = None
    count: int | None = None
    reason: str = ""
    problem: str | None = None  # why the claim could not be read, with file, line and caret


@dataclass(frozen=True)
class PaperFile:
    file: str  # as the user named it
    title: str
    models: Mapping[str, ModelSpec]
    claims: tuple[Claim, ...] = ()
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    symbols: Mapping[sp.Symbol, str] = field(default_factory=dict)
    authors: tuple[str, ...] = ()
    year: int | None = None
    venue: str = ""
    doi: str = ""
    # Read from a document by machine. A misreading must not become an erratum, so reports say so.
    automatic: bool = False
    unread: tuple[str, ...] = ()  # a sentence for each part of the document that was not read
