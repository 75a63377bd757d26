"""`strain_r0`: the reproduction number of one strain, where there is no infection."""

from derive.kinds.evidence.strain_numbers import write_strain_number
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.strain_numbers import judge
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
    evidence=write_strain_number,
    covers=EVERY_CLASS,
)
