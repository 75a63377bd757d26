"""Signs from the inequality ln m <= m - 1, of which that of the means is a case."""

from __future__ import annotations

from dataclasses import dataclass, field

import sympy as sp

from derive.kernel.domain import Condition, Statement
from derive.kernel.expressions import Substitution
from derive.kernel.statements import Defined, every, nonnegative, some, zero
from derive.kernel.theorem import Theorem, hypothesis
from derive.models.locus import Locus


def gap(ratio: sp.Expr) -> sp.Expr:
    """Never negative, and zero only at 1."""
    return ratio - 1 - sp.log(ratio)


@dataclass(frozen=True)
class Slack:
    """A sum of terms of which none is negative."""

    gaps: tuple[tuple[sp.Expr, sp.Expr], ...] = ()  # weights, and the ratios whose gaps they weigh
    rests: tuple[sp.Expr, ...] = ()

    @property
    def total(self) -> sp.Expr:
        return sp.Add(*(weight * gap(ratio) for weight, ratio in self.gaps), *self.rests)

    @property
    def zeros(self) -> tuple[sp.Expr, ...]:
        """These all vanish where the sum does."""
        return *(weight * (ratio - 1) for weight, ratio in self.gaps), *self.rests

    def substituted(self, put: Substitution) -> Slack:
        gaps = tuple((put(weight), put(ratio)) for weight, ratio in self.gaps)
        return Slack(gaps, tuple(map(put, self.rests)))

    def signs(self) -> Statement:
        plain = [*(weight for weight, _ in self.gaps), *self.rests]
        ratios = [ratio for _, ratio in self.gaps]
        return every([nonnegative(plain), *map(Condition, ratios), *map(Defined, plain + ratios)])

    def makes(self, expr: sp.Expr, put: Substitution) -> Statement:
        """The logarithms cancel if the exponents do, and then what is left is rational."""
        powers: dict[sp.Expr, list[sp.Expr]] = {}
        for weight, ratio in self.gaps:
            for base, exponent in ratio.as_powers_dict().items():
                powers.setdefault(base, []).append(weight * exponent)
        means = sp.Add(*(weight * (ratio - 1) for weight, ratio in self.gaps), *self.rests)
        sums = [*(sp.Add(*each) for each in powers.values()), expr - means]
        cancel = every([*(Condition(put(base)) for base in powers), zero(map(put, sums))])
        adds_up = some([cancel, zero([put(expr - self.total)])])
        return every([self.substituted(put).signs(), adds_up])


@dataclass(frozen=True)
class TangentLine(Theorem):
    citation = "the concavity of the logarithm"
    says = "m - 1 - ln m is never negative"

    expr: sp.Expr
    slack: Slack
    locus: Locus = field(default_factory=lambda: Locus(()))  # only for what it puts in

    def conclusion(self) -> Statement:
        return Condition(self.locus.put(self.expr), False)

    @hypothesis("")
    def adds_up(self) -> Statement:
        return self.slack.makes(self.expr, self.locus.put)
