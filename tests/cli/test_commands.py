import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from derive.formulas.meaning import to_sympy
from derive.formulas.reading import read_formula

DEATHS = ("(gamma + mu)*I", "(gamma + mu + d)*I")


def test_show_prints_only_what_is_asked(cli, sir):
    everything, r0 = cli("show", sir()), cli("show", sir(), "R0")
    assert (everything.status, r0.status) == (0, 0)
    assert "Jacobian" in everything.out
    assert "Jacobian" not in r0.out
    assert "R_0 = " in r0.out


def test_a_macro_holds_the_derived_formula(cli, sir):
    cli("show", sir(DEATHS), "--macros", "--out", "derived.tex")
    lines = Path("derived.tex").read_text().splitlines()
    (line,) = [line for line in lines if line.startswith(r"\newcommand{\derivedRzero}")]
    written, true = (
        to_sympy(read_formula(text).tree, {})
        for text in (line.partition("}")[2], "beta*(1-p)*Lambda/(mu*(gamma+mu+d))")
    )
    assert (written - true).cancel() == 0


def test_macros_and_latex_compile(cli, sir, program):
    file = sir(("gamma", "gamma_1"), ("Lambda", "Mu"))
    macros = cli("show", file, "--macros").out
    uses = "".join(f"\\[{line[12:].partition('}')[0]}\\]" for line in macros.splitlines()[2:])
    body = cli("show", file, "--latex").out + uses
    preamble = r"\documentclass{article}\usepackage{amsmath,graphicx}" + "\n" + macros
    Path("all.tex").write_text(preamble + r"\begin{document}" + body + r"\end{document}")
    ran = subprocess.run(
        [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "all.tex"],
        capture_output=True,
        text=True,
    )
    assert ran.returncode == 0, ran.stdout
    assert r"\derivedEndemicI" in uses


def test_explain_gives_the_proof(cli, sir):
    theorem = '[[claims]]\nid = "t"\nkind = "stable"\nat = "dfe"\nwhen = "R_0 < 1"\n\n[models.main]'
    ran = cli("explain", sir(("[models.main]", theorem)), "t")
    assert ran.status == 0
    assert "verified t" in ran.out
    assert "  1. " in ran.out


@pytest.mark.parametrize(
    ("filters", "count"),
    [
        ("", 1),
        ("--slip sign --kind r0 --independent --changes threshold", 1),
        ("--slip bracket", 0),
        ("--slip bracket --slip sign", 1),
        ("--kind jacobian", 0),
        ("--review unreviewed", 1),
        ("--review confirmed", 0),
    ],
)
def test_errata_are_filtered(cli, sir, filters, count):
    ran = cli("errata", sir(), "--json", *filters.split())
    assert (ran.status, len(json.loads(ran.out)["papers"][0]["findings"])) == (0, count)


def test_diff_names_what_an_edit_changed(cli, sir):
    old = sir((r"\gamma-\mu", r"\gamma+\mu"), name="old.toml")
    ran = cli("diff", old, sir((r"\gamma-\mu", r"\gamma+\mu"), DEATHS))
    names = [line.strip() for line in ran.out.splitlines()]
    assert ran.status == 1
    assert {"dI/dt", "R0", "Jacobian, entry (2,2)", "r0", "- verified"} <= set(names)
    assert not {"dS/dt", "DFE S", "Jacobian, entry (1,1)", "dfe"} & set(names)


@pytest.mark.parametrize(
    ("edit", "name"),
    [
        (("I + u^2", "I + 7*u^2"), "cost"),
        (('["u"]', '["u", "k"]'), "controls"),
        (('"q"', '"r"'), "costates"),
    ],
)
def test_diff_names_a_changed_control_problem(cli, edit, name):
    text = """
        paper.title = "T"
        [models.main]
        equations = ["S' = L - b*S*I - u*S", "I' = b*S*I - k*I"]
        controls = ["u"]
        cost = "I + u^2"
        costates = ["p", "q"]
    """
    Path("old.toml").write_text(text)
    Path("new.toml").write_text(text.replace(*edit))
    ran = cli("diff", "old.toml", "new.toml")
    assert ran.status == 1
    assert name in [line.strip() for line in ran.out.splitlines()]


def test_diff_ignores_a_rewriting(cli, sir):
    rewritten = sir(("beta*S*I - (gamma + mu)*I", "I*(beta*S - mu) - gamma*I"), name="new.toml")
    ran = cli("diff", sir(), rewritten)
    assert (ran.status, ran.out) == (0, "No derived result or verdict has changed.\n")


def test_results_left_out_for_time_are_named(cli, sir):
    assert "passed: r0" in cli("show", sir(), "r0", "--macros", "--timeout", "1e-6").err
    ran = cli("diff", sir(name="old.toml"), sir(DEATHS), "--timeout", "1e-6")
    assert "among the results that were derived in time" in ran.out


def test_a_new_file_checks_as_it_stands(cli):
    assert cli("new", "mine").status == 0
    assert Path("mine.toml").read_text(encoding="utf-8") == cli("new").out
    assert cli("check", "mine.toml").status == 0


def test_schema_is_json(cli):
    assert "claims" in json.loads(cli("schema").out)["properties"]


def test_examples_keep_an_edited_copy(cli):
    assert cli("examples").status == cli("examples").status == 0
    assert len(list(Path("papers").glob("*.toml"))) == 5
    Path("papers/soleh.toml").write_text("mine")
    Path("papers/suandi.toml").unlink()
    assert cli("examples").status == 2
    assert Path("papers/soleh.toml").read_text() == "mine"
    assert Path("papers/suandi.toml").exists()


def test_import_prints_only_a_paper_file(cli):
    Path("a.md").write_text(
        "$$S' = b - \\beta S I - \\mu S$$\n\n$$I' = \\beta S I - \\nu I$$\n\n"
        "$$R_0 = \\frac{\\beta b}{\\mu \\nu}$$\n"
    )
    ran = cli("import", "a.md")
    Path("a.toml").write_text(ran.out, encoding="utf-8")
    assert ran.err
    assert "1 claim: 1 verified" in cli("check", "a.toml").out
    assert "automatic" in cli("check", "a.md").out


def test_corrigendum_leaves_out_what_was_dismissed(cli, sir):
    assert "(5)" in cli("corrigendum", sir()).out
    cli("review", sir(), "r0", "--dismiss")
    assert "(5)" not in cli("corrigendum", sir()).out


def test_watch_rebuilds_on_save_and_survives_a_half_typed_file(sir, tmp_path):
    page = tmp_path / "out" / "sir.html"
    command = [sys.executable, "-m", "derive", "report", sir(), "--watch", "--out", page.parent]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as watcher:

        def next_build():
            said = ""
            while "Watching" not in said:
                line = watcher.stdout.readline()
                assert line, said
                said += line
            return said

        try:
            next_build()
            first = page.read_bytes()
            sir(("[paper]", "[pap"))
            assert "sir.toml:3" in next_build()
            assert page.read_bytes() == first
            sir(("Immunisation at birth", "A new title"))
            next_build()
            assert b"A new title" in page.read_bytes()
        finally:
            watcher.send_signal(signal.SIGINT)
    assert watcher.returncode == 0
