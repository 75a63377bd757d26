"""`hamiltonian`: the cost, plus each costate times its state's right-hand side."""

from __future__ import annotations

from collections.abc import Iterator

from derive.formulas.prose import say
from derive.kinds.evidence.costates import write_hamiltonian
from derive.kinds.evidence.formulas import wrong_parts
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.costates import ControlReading, judged
from derive.kinds.judging.judgement import Judgement
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Pair
from derive.models.model import WITHOUT_DELAY
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim


def judge(claim: Claim, context: PaperContext) -> Judgement:
    return judged(claim, context, _pairs)


def _pairs(scope: ControlReading) -> Iterator[Pair]:
    true = scope.posed.hamiltonian
    other = -true, say("Its sign is reversed, which leaves the costates as they are.")
    shown = scope.system.dynamics.with_sums_named(scope.settled(true))
    yield Pair("", scope.claim.printed[""], true, (other,), shown=shown)


def evidence(sheet: Sheet) -> None:
    write_hamiltonian(sheet)
    wrong_parts(sheet, lambda _: "hamiltonian")


KIND = Kind(
    keys=KindKeys("the Hamiltonian", Printed.FORMULA),
    title="Hamiltonian",
    judge=judge,
    evidence=evidence,
    is_instantaneous=True,
    covers=WITHOUT_DELAY,
)
