"""Evidence about a strain's number: the spectral radius of its own next-generation matrix."""

from __future__ import annotations

from derive.kinds.evidence import helpers
from derive.kinds.evidence.code import bracketed
from derive.kinds.evidence.formulas import contrast
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.strain_numbers import StrainReading


def write_strain_number(sheet: Sheet) -> None:
    assert isinstance(sheet.scope, StrainReading)
    dynamics = sheet.scope.spreading[0].dynamics
    new = (sheet.expr(dynamics.splitting[state][0]) for state in dynamics.infected)
    sheet.helper(helpers.EIGENVALUES)
    sheet.write(
        bracketed("invading = [", map(sheet.symbol, dynamics.infected), "]"),
        bracketed("gains = sp.Matrix([", new, "])") + "  # new infections",
        "losses = gains - sp.Matrix([f[states.index(x)] for x in invading])",
        "gains, losses = (m.jacobian(invading).applyfunc(value) for m in (gains, losses))",
        "true = max(map(abs, eigenvalues(gains * losses.inv())))",
    )
    contrast(sheet, [("number", sheet.claim.printed[""], "true")])
    if sheet.finding.steps:
        sheet.write("assert sp.sign(value(printed - 1)) != sp.sign(value(true - 1))")
