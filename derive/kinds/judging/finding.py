"""What checking a claim, and a whole paper, gives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum, StrEnum

import sympy as sp

from derive.formulas.prose import Step
from derive.formulas.tree import Formula, Node, Span
from derive.kernel.proofs import Ruling, Verdict
from derive.paper.types import Claim, Layout, PaperFile


class Slip(StrEnum):
    SIGN = "sign"
    BRACKET = "bracket"
    SYMBOL = "symbol"
    EXPONENT = "exponent"
    COEFFICIENT = "coefficient"
    MISSING_TERM = "missing-term"
    EXTRA_TERM = "extra-term"
    DECIMAL_POINT = "decimal-point"
    CONDITION = "condition"
    OTHER = "other"


class Impact(IntEnum):
    """What an erratum changes. Errata are shown in this order."""

    CONCLUSION = 0
    THRESHOLD = 1  # R0 or a critical value
    FORMULA = 2


@dataclass(frozen=True)
class Repair:
    slip: Slip
    text: str  # "beta*I should be -beta*I"
    marks: tuple[Span, ...] = ()  # the places in the printed formula
    tree: Node | None = None  # the mended formula, proved right; None where no small edit serves


@dataclass(frozen=True)
class Part:
    """One formula of a claim, printed beside derived."""

    label: str  # as `Layout` describes
    formula: Formula | None
    derived: sp.Expr | None
    wrong: bool = False
    # The printed formula with its definitions, R0 and coordinates put in.
    meaning: sp.Expr | None = None
    # At the witness: exact where the value is rational, else a Float of twelve digits.
    printed_value: sp.Expr | None = None
    derived_value: sp.Expr | None = None
    repair: Repair | None = None
    follows_from: tuple[str, ...] = ()


@dataclass(frozen=True)
class ClaimFinding:
    claim: Claim
    ruling: Ruling
    summary: Step  # one sentence: how it was proved, why it fails, or what is missing
    layout: Layout = Layout.NONE  # of `parts`; for RELATIONS each part is one relation's right side
    parts: tuple[Part, ...] = ()
    wrong: tuple[str, ...] = ()
    derived_word: str | None = None  # the true one, where `printed` is a word and one is true
    witness: Mapping[sp.Symbol, sp.Rational] | None = None  # every erratum has one; may be empty
    point: Mapping[sp.Symbol, sp.Expr] | None = None  # the point at which the claim was judged
    steps: tuple[Step, ...] = ()  # the proof, or the refutation
    notes: tuple[Step, ...] = ()
    slip: Slip | None = None
    repair: str | None = None
    follows_from: tuple[str, ...] = ()
    spoilt_by: str | None = None  # of a true theorem: an R0 with which it would be false
    inherited: bool = False  # every wrong part follows from an earlier erratum
    impact: Impact = Impact.FORMULA
    failed: bool = False  # undecided because this program broke
    leaning: Verdict | None = None  # what sampling alone suggests; the diagnosis asks for no more

    @property
    def verdict(self) -> Verdict:
        return self.ruling.verdict

    @property
    def id(self) -> str:
        return self.claim.id


@dataclass(frozen=True)
class ModelWarning:
    model: str
    # negative-state, wrong-sign-flow, missed-disease-free, no-disease-free, delay-as-parameter
    # or not-examined
    code: str
    message: Step


@dataclass(frozen=True)
class CommonCause:
    """One edit of a model's equation under which parts of several errata would be right."""

    model: str
    message: Step
    explains: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # claim id: its parts


@dataclass(frozen=True)
class PaperResult:
    paper: PaperFile
    findings: tuple[ClaimFinding, ...]  # in the file's order
    warnings: tuple[ModelWarning, ...] = ()
    causes: tuple[CommonCause, ...] = ()

    @property
    def errata(self) -> tuple[ClaimFinding, ...]:
        return tuple(f for f in self.findings if f.verdict is Verdict.ERRATUM)

    @property
    def independent(self) -> tuple[ClaimFinding, ...]:
        return tuple(f for f in self.errata if not f.inherited)
