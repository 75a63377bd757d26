"""The invariance principle, for a compact invariant set."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from derive.kernel.domain import Statement
from derive.kernel.statements import zero
from derive.kernel.theorem import hypothesis
from derive.models.locus import Locus
from derive.theorems.invariant_sets import Chain, Narrowing, end_of, follows
from derive.theorems.logarithm import Slack


@dataclass(frozen=True)
class LaSalle(Narrowing):
    citation = "the invariance principle of LaSalle (1976)"
    says = (
        "each solution in the set comes from, and tends to, an invariant part on which the "
        "function's rate is zero. If the function is zero there, it never changes at all"
    )

    function: sp.Expr
    slack: Slack  # what it loses in unit time
    chain: Chain = ()  # from where it loses nothing

    @property
    def level(self) -> Locus:
        return replace(self.locus, zeros=self.locus.zeros + self.slack.zeros)

    @property
    def result(self) -> Locus:
        return replace(end_of(self.chain, self.level), zeros=self.locus.zeros)

    @hypothesis("")
    def smooth(self) -> Statement:
        return self.locus.smooth(self.function)

    @hypothesis("The function never rises.")
    def falls(self) -> Statement:
        loss = -self.model.along(self.function)
        return self.locus.throughout(self.slack.makes(loss, self.locus.put))

    @hypothesis("")
    def narrows(self) -> Statement:
        return follows(self.chain, self.model, self.level)

    @hypothesis("It is zero on each invariant set on which it does not fall.")
    def flat(self) -> Statement:
        return zero([self.result.put(self.function)])
