"""A prover that also knows the tangents of the logarithm, and the inequality of the means."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import sympy as sp

from derive.engine.attraction.frame import Frame
from derive.engine.attraction.slack import slack_of, tangents
from derive.engine.prover import Prover
from derive.kernel.domain import Condition, Domain, Statement
from derive.kernel.expressions import by_name, depends, symbols_in
from derive.kernel.proofs import Proof
from derive.models.locus import Locus
from derive.models.ode import Coordinates
from derive.theorems.logarithm import Slack, TangentLine


@dataclass(frozen=True)
class MeansProver(Prover):
    centre: Coordinates = field(default_factory=dict)  # where equality may hold

    def __call__(self, goal: Statement, domain: Domain) -> Proof | None:
        proof = super().__call__(goal, domain)
        if proof or not isinstance(goal, Condition) or goal.strict:
            return proof
        return Prover(thorough=self.thorough).citing(self._bounds(goal.expr, domain), domain)

    def _bounds(self, expr: sp.Expr, domain: Domain) -> Iterator[TangentLine]:
        def frame(centre: Coordinates) -> Frame:
            return Frame(Locus(tuple(centre), bounds=tuple(map(Condition, centre))), centre, domain)

        logged = dict.fromkeys(by_name(symbols_in(expr.atoms(sp.log))), sp.S.One)
        if logged and (found := tangents(expr, frame(logged))):
            yield TangentLine(expr, Slack(tuple(found[0]), (found[1],)))
        if depends(expr, self.centre) and (slack := slack_of(expr, frame(self.centre))):
            yield TangentLine(expr, slack)
