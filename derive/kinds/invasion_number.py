"""`invasion_number`: the reproduction number of a strain at an equilibrium of the others."""

from derive.kinds.evidence.strain_numbers import write_strain_number
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.strain_numbers import judge
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed

KIND = Kind(
    keys=KindKeys(
        "the reproduction number, at that point, of the strain that is absent; "
        "`states` picks one of several",
        Printed.FORMULA,
        required=("at",),
        optional=("states",),
    ),
    title="Invasion number",
    judge=judge,
    evidence=write_strain_number,
    covers=EVERY_CLASS,
)
