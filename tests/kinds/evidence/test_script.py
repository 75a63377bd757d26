import ast
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import sympy as sp

from derive.diagnosis.checking import check_paper
from derive.isolation.limits import Budget
from derive.kinds.catalogue import KINDS, load_paper, parse_paper
from derive.kinds.script import script

LABELLED = sorted((Path(__file__).parents[1] / "labelled").glob("*.toml"))
SLIPS = load_paper(str(Path(__file__).parent / "slips.toml"))


def run(text, capsys):
    imports = [n for n in ast.walk(ast.parse(text)) if isinstance(n, ast.Import | ast.ImportFrom)]
    assert list(map(ast.unparse, imports)) == ["import sympy as sp"]
    exec(compile(text, "witness.py", "exec"), {})
    return capsys.readouterr().out


def confirm(paper, finding, capsys):
    """The script refutes the claim, and arrives at the numbers that the finding gives."""
    text = script(paper, finding, Budget())
    try:
        said = run(text, capsys)
    except Exception as error:
        pytest.fail(f"{error!r} in\n{text}")
    assert said.endswith("The printed claim fails at the witness.\n")
    shown = re.findall(r"^(?!as the).*: printed (.*), true (.*)$", said, re.MULTILINE)
    parts = [part for part in finding.parts if part.wrong and part.printed_value is not None]
    for part, (printed, true) in zip(parts, shown, strict=False):
        assert complex(sp.S(printed)) == pytest.approx(complex(part.printed_value)), text
        if finding.claim.kind != "eigenvalues":  # there, any spare eigenvalue may be the true one
            assert complex(sp.S(true)) == pytest.approx(complex(part.derived_value)), text


def test_every_erratum_of_the_five_papers(checked_example, capsys):
    for finding in checked_example.errata:
        confirm(checked_example.paper, finding, capsys)


@pytest.fixture(scope="module")
def slips():
    return {finding.id: finding for finding in check_paper(SLIPS).findings}


def test_every_kind_has_a_script_and_a_slip():
    papers = [SLIPS, *map(load_paper, LABELLED)]
    wrong = {c.kind for p in papers for c in p.claims if p is SLIPS or c.id.startswith("false-")}
    assert set(KINDS) - {"statement"} == wrong


@pytest.mark.parametrize("path", LABELLED, ids=lambda path: path.stem)
def test_each_labelled_claim_gets_its_verdict_and_each_erratum_its_script(path, capsys):
    result = check_paper(load_paper(path))
    expected = {
        "true": "verified",
        "false": "erratum",
        "open": "undecided",
        "lacking": "uncheckable",
    }
    verdicts = {finding.id: finding.verdict for finding in result.findings}
    assert verdicts == {id: expected[id.partition("-")[0]] for id in verdicts}
    for finding in result.errata:
        confirm(result.paper, finding, capsys)


@pytest.mark.parametrize("id", [claim.id for claim in SLIPS.claims])
def test_a_slip_of_each_kind(id, slips, capsys):
    assert slips[id].verdict == "erratum"
    confirm(SLIPS, slips[id], capsys)


@pytest.mark.parametrize(
    ("id", "printed", "mended"),
    [
        ("r0", "(gamma - mu)", "(gamma + mu)"),
        ("trace", "printed = -mu", "printed = beta*(S - I) - gamma - 3*mu"),
        ("eigenvalue-twice", "printed = -mu", "printed = beta*S - gamma - mu"),
        ("stable", "beta*S*I - k*I,", "-k*I,"),
    ],
)
def test_a_script_fails_once_the_claim_is_true(id, printed, mended, slips, capsys):
    text = script(SLIPS, slips[id], Budget())
    assert printed in text
    with pytest.raises(AssertionError):
        run(text.replace(printed, mended), capsys)


@pytest.mark.parametrize(
    ("equations", "claim"),
    [
        (
            """["S' = A - b*S*I - m*S", "I' = b*S*I - k*I", "D' = k*I"]""",
            'kind = "equilibrium", at = "endemic", printed = { S = "m/b" }',
        ),
        (
            """["S' = A - b*S*I - m*S", "I' = c + b*S*I - k*I"]""",
            'kind = "equilibrium", at = "dfe", printed = { S = "A/m", I = "0" }',
        ),
        (
            """["S' = A - b*S*I - m*S", "I' = b*exp(-m*tau)*S*I - k*I"]""",
            'kind = "bifurcation", printed = "backward"',
        ),
        (
            """["S' = A - b*S*I - m*S", "I' = b*S*I + r*I - k*I", "B' = I + g*B - d*B"]""",
            'kind = "stable", at = "dfe", when = "R_0 < 1"',
        ),
        ("""["x' = g - m*x"]""", 'kind = "inequality", printed = "sqrt(g - m) >= 0"'),
        (
            """["x' = a*y*(1 - x) - r*x", "y' = c*x*(1 - y) - g*y"]""",
            'kind = "sensitivity", parameter = "r", printed = "-0.5" }, '
            '{ id = "r0", kind = "r0", printed = "a*c/(r*g)"',
        ),
        (
            """["S' = m - a*S*I - b*S*J - m*S", "I' = a*S*I - g*I", "J' = b*S*J - k*J"]""",
            'kind = "exists", at = { I = "0", S = "k/b" }, when = "b >= k"',
        ),
    ],
    ids=["counter", "no point", "irrational", "singular V", "not real", "R0 squared", "boundary"],
)
def test_unusual_models(equations, claim, capsys):
    model = f'paper.title = "T"\nmodels.main.equations = {equations}'
    paper = parse_paper(f'claims = [{{ id = "c", {claim} }}]\n{model}')
    (finding,) = check_paper(paper).errata
    confirm(paper, finding, capsys)


def test_a_files_text_never_becomes_code(slips, tmp_path):
    text = "coding: utf-7\n'\"\nraise SystemExit(3)"
    finding = replace(slips["r0"], claim=replace(slips["r0"].claim, id=text))
    file = tmp_path / "witness.py"
    file.write_text(script(replace(SLIPS, file=text), finding, Budget()), encoding="ascii")
    assert subprocess.run([sys.executable, "-I", file], capture_output=True).returncode == 0
