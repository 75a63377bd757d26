import pytest

from derive.kinds.judging.finding import Impact
from derive.views.terminal.wording import step_text

WRONG = "beta*Lambda*sigma/(mu*(sigma + mu)*(gamma + 2*mu))"
R0 = {"kind": "r0", "printed": WRONG}
KINDS = ["stable", "globally_stable"]


def notes(finding):
    return " ".join(map(step_text, finding.notes))


@pytest.mark.parametrize("kind", KINDS)
def test_a_true_theorem_says_that_the_printed_r0_would_spoil_it(checked, kind):
    result = checked("seir", r0=R0, free={"kind": kind, "at": "dfe", "when": "R_0 < 1"})
    finding = result.findings[1]
    assert finding.verdict == "verified"
    assert "true of the real R0, but false of the one printed in r0, as at" in notes(finding)
    assert result.findings[0].impact is Impact.CONCLUSION


def test_nothing_is_said_if_the_printed_r0_would_do_too(checked):
    # The printed R0 is the smaller, so above 1 it is on the right side.
    result = checked("seir", r0=R0, free={"kind": "unstable", "at": "dfe", "when": "R_0 > 1"})
    assert result.findings[1].verdict == "verified"
    assert "real R0" not in notes(result.findings[1])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("definitions", "when"), [([f"R_0 = {WRONG}"], "R_0 < 1"), ([], f"1 > {WRONG}")]
)
def test_a_theorem_in_the_wrong_r0_points_to_that_erratum(errata, kind, definitions, when):
    found = errata("seir", definitions, r0=R0, free={"kind": kind, "at": "dfe", "when": when})
    assert found["free"].follows_from == ("r0",)
    assert found["free"].repair == "it is true of the real R0, and false of the one printed in r0"


def test_a_theorem_that_is_false_of_both_is_not_excused(errata):
    found = errata("seir", r0=R0, free={"kind": "stable", "at": "dfe", "when": f"{WRONG} > 1"})
    assert "real R0" not in found["free"].repair
