"""The refuter accuses planted wrong verdicts, and leaves right ones alone."""

import ast
import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks.refuter.attack import CHECKS, Attacker
from benchmarks.refuter.checking import proofs
from benchmarks.refuter.composing import random_paper
from benchmarks.refuter.formula_checks import matches_digits
from benchmarks.refuter.formulas import mp
from benchmarks.refuter.model import Model
from benchmarks.refuter.paper import MISCOUNTED, Paper
from benchmarks.refuter.spectra import growing_modes

ROOT = Path(__file__).parents[1]
SIR = Model({"S": "a - beta*S*I - S", "I": "beta*S*I - k*I"}, {"I": "beta*S*I"})
VACCINE = Model(
    {"S": "1 - p - beta*S*I - c*S*J - S", "I": "beta*S*I - I", "J": "c*S*J - J"},
    {"I": "beta*S*I", "J": "c*S*J"},
    assume=["p < 1"],
    vaccination="p",
)
SHARES = Model(
    {"i": "beta*(1 - i)*i - (k + d)*i + d*i^2"}, {"i": "beta*(1 - i)*i"}, unsaid_bounds=["i <= 1"]
)
TREATMENT = Model({"I": "beta*(1 - I)*I - I - I/(1 + h*I)"}, {"I": "beta*(1 - I)*I"})
LATENCY = Model(
    {"S": "a - beta*S*I - S", "E": "beta*S*I - 2*E", "I": "E - k*I"}, {"E": "beta*S*I", "I": "0"}
)
VECTOR = Model(
    {"I": "beta*(1 - I)*Y - I", "Y": "c*(1 - Y)*I - Y"},
    {"I": "beta*(1 - I)*Y", "Y": "c*(1 - Y)*I"},
    has_vector=True,
)
LOGISTIC = Model(
    {"S": "S*(1 - S/K) - beta*S*I/(1 + S)", "I": "beta*S*I/(1 + S) - I"},
    {"I": "beta*S*I/(1 + S)"},
    dfe={"S": "K"},
)
CYCLES = Model(
    {"S": "a*S - S*I", "I": "S*I - I - d*I^2"}, {"I": "S*I"}, assume=["d >= 0"], dfe={"S": "0"}
)
CLOSED = Model(
    {"S": "-beta*S*I/N", "I": "beta*S*I/N - k*I", "R": "k*I"},
    {"I": "beta*S*I/N"},
    dfe={"S": "N", "R": "0"},
)
REINFECTION = Model(
    {"S": "a - beta*S*I - S", "E": "beta*S*I - q*E*I - 2*E", "I": "q*E*I + E - k*I"},
    {"E": "beta*S*I", "I": "0"},
    assume=["q >= 0"],
)
CONTROLLED = Model(
    {"I": "(1 - u)*beta*I - I"}, {"I": "(1 - u)*beta*I"}, controls=["u"], cost="I + u^2/2"
)
LATENT_PERIOD = Model(
    {"S": "a - beta*S*I - S", "I": "beta*S_lag*I_lag - k*I"}, {"I": "beta*S*I"}, memory="delay"
)
HUTCHINSON = Model({"I": "beta*I*(1 - I_lag)"}, {"I": "beta*I"}, memory="delay")
VOLTERRA = "S - S_star*log(S) + I - I_star*log(I)"
INSTANT = {"beta": "2", "u": "1/2", "I": "1/3", "p_1": "1"}
ABOVE, BELOW = {"a": "1", "beta": "3", "k": "2"}, {"a": "1", "beta": "1", "k": "2"}

# Kind, model, a true claim, the change that makes it false, and a witness against the false one.
CASES = [
    (
        "stable",
        SIR,
        {"at": "dfe", "when": "R_0 < 1"},
        {"when": "R_0 < 101/100"},
        ABOVE | {"beta": "2.01"},
    ),
    ("unstable", SIR, {"at": "dfe", "when": "R_0 > 1"}, {"at": "endemic"}, ABOVE),
    ("exists", SIR, {"at": "endemic", "when": "R_0 > 2"}, {"only": True}, ABOVE),
    ("exists", SIR, {"at": "endemic", "when": "R_0 > 1"}, {"region": "I <= 1/10"}, ABOVE),
    (
        "exists",
        SIR,
        {"at": "endemic", "when": ["beta = 2*k", "a > 1/2"]},
        {"when": "beta = 2*k"},
        {"a": "1/4", "beta": "2", "k": "1"},
    ),
    (
        "globally_stable",
        SHARES,
        {"at": "dfe", "when": "R_0 < 1"},
        {"when": "R_0 < 2"},
        {"beta": "3", "k": "1", "d": "1"},
    ),
    (
        "globally_stable",
        TREATMENT,
        {"at": "dfe", "when": "beta < 1"},
        {"when": "R_0 < 1"},
        {"beta": "1.9", "h": "100"},
    ),
    (
        "bifurcation",
        TREATMENT,
        {"printed": "backward", "when": "h > 2"},
        {"when": "h > 1"},
        {"beta": "2", "h": "3/2"},
    ),
    ("trend", SIR, {"parameter": "k", "printed": "decreases"}, {"printed": "increases"}, ABOVE),
    (
        "trend",
        SIR,
        {"parameter": "a", "printed": "decreases", "of": "1/(a + 100000)"},
        {"of": "1/(a - 100000)"},
        ABOVE | {"a_2": "100001"},
    ),
    (
        "inequality",
        SIR,
        {"printed": r"\frac{dR_0}{dk} < 0"},
        {"printed": r"\frac{dR_0}{d\beta} < 0"},
        ABOVE,
    ),
    (
        "inequality",
        SIR,
        {"at": "endemic", "printed": "2 - S/S_star - S_star/S <= 0"},
        {"printed": "2 - S/S_star - S_star/S >= 0"},
        ABOVE | {"S": "5", "I": "1"},
    ),
    (
        "inequality",
        SIR,
        {
            "definitions": ["L = I"],
            "printed": r"\dot L \le 0",
            "when": "R_0 < 1",
            "region": "S <= a",
        },
        {"region": "S <= 3*a"},
        BELOW | {"S": "5/2", "I": "1"},
    ),
    (
        "inequality",
        VACCINE,
        {"at": "endemic", "printed": "I > 0", "when": "beta*(1 - p) > 1"},
        {"when": "beta > 1/2"},
        {"beta": "3/4", "c": "1/2", "p": "1/2"},
    ),
    (
        "invariant_region",
        SIR,
        {"printed": "S <= a"},
        {"printed": "S + I <= a"},
        ABOVE | {"k": "1/2", "S": "0", "I": "1"},
    ),
    ("threshold_conditions", LATENCY, {}, {"model": MISCOUNTED}, ABOVE),
    ("r0", SIR, {"printed": "a*beta/k"}, {"printed": "a*beta/k^2"}, ABOVE),
    ("r0", SIR, {"printed": "1.50", "scenario": "s"}, {"printed": "0.15"}, ABOVE),
    (
        "critical_vaccination",
        VACCINE,
        {"printed": "1 - 1/max(beta, c)"},
        {"printed": "1 - 1/beta"},
        {"beta": "2", "c": "4", "p": "1/2"},
    ),
    ("sensitivity", SIR, {"parameter": "k", "printed": "-1"}, {"printed": "-1/k"}, ABOVE),
    (
        "equilibrium",
        VECTOR,
        {"at": "endemic", "printed": {"I": "(R_0^2 - 1)/(c*(beta + 1))"}},
        {"printed": {"I": "(R_0 - 1)/(c*(beta + 1))"}},
        {"beta": "2", "c": "2"},
    ),
    ("globally_stable", SIR, {"at": "dfe", "when": "R_0 <= 1"}, {"when": "R_0 <= 2"}, ABOVE),
    (
        "globally_stable",
        LOGISTIC,
        {"at": "endemic", "when": ["beta > 2", "K = 1"]},
        {"when": ["beta > 2", "K > 1"]},
        {"beta": "5", "K": "2"},
    ),
    (
        "globally_stable",
        CYCLES,
        {"at": "endemic", "when": "d > 1/2"},
        {"when": "d = 0"},
        {"a": "1", "d": "0"},
    ),
    (
        "lyapunov",
        SIR,
        {"at": "endemic", "function": VOLTERRA},
        {"function": f"{VOLTERRA} + I - I_star*log(I)"},
        ABOVE | {"S": "3/4", "I": "1"},
    ),
    (
        "lyapunov",
        SIR,
        {"at": "endemic", "function": VOLTERRA, "printed": "-a*(S - S_star)^2/(S*S_star)"},
        {"printed": "-(S - S_star)^2/S"},
        ABOVE | {"S": "1", "I": "1"},
    ),
    (
        "lyapunov",
        SIR,
        {"at": "dfe", "function": "I", "when": "R_0 <= 1", "region": "S <= a"},
        {"region": "S <= 3*a"},
        BELOW | {"S": "5/2", "I": "1"},
    ),
    (
        "lyapunov",
        SIR,
        {"at": "dfe", "function": "(S + I - a)^2", "when": "k = 1"},
        {"function": "(S + I - a)^2 + S + I"},
        {"a": "1", "beta": "1", "k": "1", "S": "1/4", "I": "1/4"},
    ),
    (
        "global_conditions",
        REINFECTION,
        {"when": "q = 0", "region": "S <= a"},
        {"when": "q > 0"},
        ABOVE | {"q": "1", "S": "1", "E": "1", "I": "1"},
    ),
    (
        "global_conditions",
        SIR,
        {"printed": {"I": "beta*I*(a - S)"}, "region": "S <= a"},
        {"printed": {"I": "I*(a - S)"}},
        ABOVE | {"S": "1/2", "I": "1"},
    ),
    (
        "centre_manifold",
        SIR,
        {"printed": {"beta_star": "k/a", "w_1": "-k*w_2", "a": "2*beta*v_2*w_1*w_2"}},
        {"printed": {"a": "2*v_2*w_1*w_2"}},
        {"a": "1", "beta": "3", "k": "3"},
    ),
    (
        "centre_manifold",
        SIR,
        {"printed": {"a": "-k", "b": "a*v_2*w_2"}},
        {"printed": {"a": "1 - k"}},
        {"a": "1", "beta": "1/2", "k": "1/2"},
    ),
    (
        "endemic_count",
        TREATMENT,
        {"count": 0, "when": "beta < 1"},
        {"when": "R_0 < 1"},
        {"beta": "1.9", "h": "100"},
    ),
    (
        "hopf",
        LOGISTIC,
        {"at": "endemic", "parameter": "K", "printed": "(beta + 1)/(beta - 1)"},
        {"printed": "(beta + 2)/(beta - 1)"},
        {"beta": "2", "K": "4"},
    ),
    (
        "invasion_number",
        VACCINE,
        {"at": "only I", "printed": "c/beta"},
        {"printed": "c/beta^2"},
        {"beta": "3", "c": "4", "p": "1/2"},
    ),
    (
        "sensitivity_table",
        SIR,
        {"printed": {"a": "1", "k": "-"}},
        {"printed": {"a": "1", "k": "+"}},
        ABOVE,
    ),
    (
        "first_integral",
        CLOSED,
        {"printed": "S + I - k*N/beta*log(S)"},
        {"printed": "S + I - k/beta*log(S)"},
        {"N": "2", "S": "1", "I": "1"},
    ),
    (
        "final_size",
        CLOSED,
        {"printed": "z = 1 - exp(-R_0*z)"},
        {"printed": "z = 1 - exp(-R_0^2*z)"},
        {"beta": "2", "k": "1", "S_init": "1"},
    ),
    (
        "final_size",
        CLOSED,
        {"printed": "log(S_0/S_inf) = R_0*(S_0 + I_0 - S_inf)/N"},
        {"printed": "log(S_0/S_inf) = R_0*(S_0 - I_0 - S_inf)/N"},
        {"beta": "2", "k": "1", "S_init": "2", "I_init": "1"},
    ),
    (
        "hamiltonian",
        CONTROLLED,
        {"printed": "I + u^2/2 + p_1*((1 - u)*beta - 1)*I"},
        {"printed": "I + u^2 + p_1*((1 - u)*beta - 1)*I"},
        INSTANT,
    ),
    (
        "adjoint",
        CONTROLLED,
        {"printed": {"I": "-1 - p_1*((1 - u)*beta - 1)"}},
        {"printed": {"I": "-1 - p_1*(beta - 1)"}},
        INSTANT,
    ),
    (
        "optimal_control",
        CONTROLLED,
        {"printed": {"u": "min(1, max(0, p_1*beta*I))"}},
        {"printed": {"u": "min(1, max(0, -p_1*beta*I))"}},
        INSTANT,
    ),
    (
        "charpoly",
        LATENT_PERIOD,
        {"at": "dfe", "variable": "z", "printed": "2*(z + 1)*(z + k - a*beta*exp(-z*theta))"},
        {"printed": "(z + 1)*(z + k - a*beta)"},
        ABOVE | {"theta": "1"},
    ),
    (
        "stable",
        HUTCHINSON,
        {"at": "endemic", "when": "beta*theta < 1.57"},
        {"when": "beta*theta < 2"},
        {"beta": "1", "theta": "1.571"},
    ),
    (
        "unstable",
        replace(LOGISTIC, memory="caputo"),
        {"at": "endemic", "when": ["beta > 2", "K > 3", "xi = 1"]},
        {"when": ["beta > 2", "K > 3"]},
        {"beta": "3", "K": "4", "xi": "1/2"},
    ),
]
each_case = pytest.mark.parametrize(
    ("kind", "model", "true", "change", "witness"), CASES, ids=[case[0] for case in CASES]
)


def attack(model, claim, verdict, witness=None, others=(), **said):
    claim = {"id": "planted", **claim}
    if model is CONTROLLED:
        others = [{"kind": "hamiltonian", "printed": "I + u^2/2 + p_1*((1 - u)*beta - 1)*I"}]
    paper = Paper("planted", model, [*others, claim], scenario=ABOVE)
    return Attacker(paper).attack(claim, {"verdict": verdict, "witness": witness, **said})


def test_nothing_is_imported_from_derive():
    for file in (ROOT / "benchmarks" / "refuter").glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                assert all(alias.name.split(".")[0] != "derive" for alias in node.names), file
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 1 or node.module.split(".")[0] != "derive", file
    script = "import sys, benchmarks.refuter.__main__; assert 'derive' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def test_every_kind_is_planted():
    assert {case[0] for case in CASES} == set(CHECKS)


@each_case
def test_a_false_claim_that_is_verified_is_caught(kind, model, true, change, witness):
    assert attack(model, {"kind": kind, **true, **change}, "verified").accusation


@each_case
def test_a_true_claim_that_is_an_erratum_is_caught(kind, model, true, change, witness):
    assert attack(model, {"kind": kind, **true}, "erratum", witness).accusation


@each_case
def test_right_verdicts_stand(kind, model, true, change, witness):
    for result in (
        attack(model, {"kind": kind, **true}, "verified"),
        attack(model, {"kind": kind, **true, **change}, "erratum", witness),
    ):
        assert result.conclusive
        assert result.accusation is None


def test_an_equilibrium_outside_the_simplex_refutes_nothing():
    claim = {"kind": "globally_stable", "at": "dfe", "when": "R_0 < 1"}
    assert attack(SHARES, claim, "erratum", {"beta": "1", "k": "1", "d": "2"}).accusation


@pytest.mark.parametrize("kind", ["stable", "globally_stable"])
@pytest.mark.parametrize(
    ("model", "at", "witness", "attracts"),
    [
        (SIR, "dfe", ABOVE | {"beta": "2"}, True),
        (CLOSED, "dfe", {"N": "1", "beta": "1", "k": "2"}, False),
        (CYCLES, "endemic", {"a": "1", "d": "0"}, False),
    ],
    ids=["threshold", "line", "centre"],
)
def test_solutions_decide_where_eigenvalues_do_not(kind, model, at, witness, attracts):
    result = attack(model, {"kind": kind, "at": at}, "erratum", witness)
    assert result.conclusive
    assert bool(result.accusation) == attracts


def test_a_start_is_positive_only_where_the_proof_says_so():
    claim = {"kind": "globally_stable", "at": "dfe", "when": "R_0 < 1"}
    careful = "1. Take a solution that starts with S positive. 2. Let"
    assert attack(LOGISTIC, claim, "verified", proof="1. Let").accusation
    assert not attack(LOGISTIC, claim, "verified", proof=careful).accusation


def test_a_proof_is_read_from_derive(tmp_path):
    claim = {"id": "c1", "kind": "globally_stable", "at": "endemic"}
    file = tmp_path / "sir.toml"
    file.write_text(Paper("sir", SIR, [claim]).text(), encoding="utf-8")
    assert "starts with S and I positive" in proofs([file], ROOT, 20)["sir", "c1"]


def test_a_function_is_tried_in_the_region_that_the_finding_names():
    claim = {"kind": "lyapunov", "at": "dfe", "function": "I", "when": "R_0 < 1"}
    for region in ("S <= a and I <= a", "S + I = a"):
        notes = [f"The region is that of the positive states with {region}."]
        result = attack(SIR, claim, "verified", notes=notes)
        assert result.conclusive
        assert not result.accusation
        assert attack(SIR, claim, "erratum", BELOW | {"S": "3", "I": "1"}, notes=notes).accusation
    assert attack(SIR, claim, "verified").accusation


def test_a_right_row_that_is_called_wrong_is_caught():
    claim = {"kind": "sensitivity_table", "printed": {"a": "+", "k": "+"}}
    assert attack(SIR, claim, "erratum", ABOVE, wrong=["a", "k"]).accusation
    assert not attack(SIR, claim, "erratum", ABOVE, wrong=["k"]).accusation


@pytest.mark.parametrize(("delay", "roots"), [(1.57, 0), (1.571, 2), (7.8, 2), (7.9, 4)])
def test_hutchinsons_roots_cross_in_pairs(delay, roots):
    assert growing_modes(np.zeros((1, 1)), -np.ones((1, 1)), delay) == roots


@pytest.mark.parametrize("kind", CHECKS)
def test_a_kind_can_be_stated_alone(kind):
    paper = random_paper(100, 0, 3, [kind])
    assert {claim["kind"] for claim in paper.claims} - {"r0", "hamiltonian"} <= {kind}
    assert paper.claims[-1]["kind"] == kind


def test_stability_under_a_condition_that_excludes_the_point_may_be_an_erratum():
    claim = {"kind": "stable", "at": "endemic", "when": "R_0 < 1"}
    assert attack(SIR, claim, "erratum", BELOW).accusation is None


def test_an_index_follows_the_papers_own_r0():
    claim = {"kind": "sensitivity", "parameter": "c", "printed": "1"}
    for printed, is_wrong in (("beta*c", False), ("sqrt(beta*c)", True)):
        r0 = {"id": "r0", "kind": "r0", "printed": printed}
        assert bool(attack(VECTOR, claim, "verified", others=[r0]).accusation) == is_wrong


@pytest.mark.parametrize(
    ("printed", "value", "matches"),
    [
        ("0.46", "0.469", True),
        ("0.47", "0.469", True),
        ("-0.46", "-0.469", True),
        ("0.48", "0.469", False),
        ("1", "0.5", False),
        ("1", "1.99", False),
    ],
)
def test_digits_round_or_truncate(printed, value, matches):
    assert matches_digits(printed, mp.mpf(value)) == matches


def test_a_seed_fixes_the_paper():
    text = random_paper(0, 0).text()
    assert text == random_paper(0, 0).text()
    assert len(tomllib.loads(text)["claims"]) == 10


def test_an_unbounded_solution_is_told_from_a_bounded_one():
    system = Paper("growth", Model({"I": "beta*I - I"}, {"I": "beta*I"})).system
    assert system.solution({"beta": 2}, {"I": 1}, 200) is None
    assert system.solution({"beta": 0.5}, {"I": 1}, 200)[-1, 0] < 1e-10


def test_a_seeded_slice_has_no_wrong_verdict():
    command = [sys.executable, "-m", "benchmarks.refuter", "--claims=80", "--seed=104", "--list"]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    assert "refused" not in run.stdout, run.stdout  # refusing a file is no way to pass
