"""`strain_r0`: the reproduction number of one strain, where there is no infection."""

from derive.kinds.judging.kind import Kind
from derive.kinds.judging.strain_numbers import evidence, judge
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed

KIND = Kind(
    keys=KindKeys(
        "the reproduction number of the strain that has those states",
        Printed.FORMULA,
        required=("states",),
        implied_point="dfe",
    ),
    title="Reproduction number of a strain",
    judge=judge,
    evidence=evidence,
    covers=EVERY_CLASS,
)
