"""Optimal control, tables of indices, strains and final sizes, beyond their verdicts."""

import json
import tomllib
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

from derive.diagnosis.checking import check_paper
from derive.engine.deriving import derive_model
from derive.engine.results import OCCASIONAL
from derive.errors import InputError
from derive.kinds.catalogue import load_paper, parse_paper
from derive.paper.reviews.fingerprint import fingerprint
from derive.views.terminal.pasteable import pasteable
from derive.views.terminal.wording import step_text

LABELLED = Path(__file__).parent / "labelled"
FILES = [
    "control-seven-states",
    "control-conventions",
    "sensitivity-tables",
    "strains",
    "final-size",
]
SI = {"equations": ["S' = L - b*S*I - m*S - u*S", "I' = b*S*I - k*I"]}
PROBLEM = {**SI, "controls": ["u"], "cost": "A*I + B*u^2/2", "costates": ["p", "q"]}


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)} = {toml(v)}" for k, v in value.items()) + "}"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value)


def paper(data):
    return parse_paper("\n".join(f"{key} = {toml(value)}" for key, value in data.items()))


def small(model, *claims):
    claims = [{"id": str(k), **claim} for k, claim in enumerate(claims)]
    return paper({"paper": {"title": "T"}, "models": {"main": model}, "claims": claims})


@cache
def findings(name):
    return {f.id: f for f in check_paper(load_paper(LABELLED / f"{name}.toml")).findings}


def derived(name, model, topic):
    return derive_model(load_paper(LABELLED / f"{name}.toml").models[model], topics=[topic])


@pytest.mark.parametrize("name", FILES)
def test_what_is_derived_pastes_back_as_verified(name):
    data, pasted = tomllib.loads((LABELLED / f"{name}.toml").read_text(encoding="utf-8")), []
    for claim in data["claims"]:
        finding = findings(name)[claim["id"]]
        true = pasteable(finding) if finding.verdict in ("verified", "erratum") else None
        if (
            true
            and claim["kind"] != "r0"
            and None not in (true.values() if isinstance(true, dict) else ())
        ):
            claim["printed"] = true
            pasted.append(claim["id"])
    verdicts = {f.id: f.verdict for f in check_paper(paper(data)).findings if f.id in pasted}
    assert sum(id.startswith("false-") for id in pasted) >= 5
    assert verdicts == dict.fromkeys(pasted, "verified")


@pytest.mark.parametrize(
    ("name", "id", "wrong", "repair"),
    [
        ("control-seven-states", "false-n-held-constant", "S I H", "N is held constant"),
        ("control-seven-states", "false-costate", "V E", "lambda_1 should be lambda_2"),
        ("control-seven-states", "false-controls", "u_1 u_3", "w_2 should be w_3"),
        ("control-seven-states", "false-hamiltonian", "", "-mu should be mu"),
        ("control-seven-states", "false-bounds", "u_3", "lower bound belongs in max"),
        ("sensitivity-tables", "false-numbers", "gamma mu p", "positive should be negative"),
        ("sensitivity-tables", "false-mixed-conventions", "r", "-1 should be"),
        ("strains", "false-cross-immunity", "", "gamma_2 should be gamma_1"),
        ("final-size", "false-integral", "", "upside down"),
        ("final-size", "false-staged", "", "g_2 should be g_3"),
    ],
)
def test_the_wrong_rows_and_the_slip_are_named(name, id, wrong, repair):
    finding = findings(name)[id]
    assert finding.wrong == tuple(wrong.split())
    assert repair in finding.repair


def test_a_witness_keeps_the_true_control_inside_its_bounds():
    parts = {part.label: part for part in findings("control-seven-states")["false-controls"].parts}
    assert 0 < parts["u_1"].derived_value < 1


@pytest.mark.parametrize(
    ("cost", "verdicts"), [("A*I + B*u^2/2", "vve"), ("-A*I - B*u^2/2", "vev")]
)
def test_the_hamiltonian_fixes_the_sign_of_the_costates(cost, verdicts):
    claims = [
        {"kind": "hamiltonian", "printed": f"{cost} + p*S' + q*I'"},
        {"kind": "optimal_control", "printed": {"u": "p*S/B"}},
        {"kind": "optimal_control", "printed": {"u": "-p*S/B"}},
    ]
    assert "".join(f.verdict[0] for f in check_paper(small(PROBLEM, *claims)).findings) == verdicts


def test_the_rows_of_one_claim_keep_to_one_sign():
    model = {**PROBLEM, "cost": "A*I + C*S + B*u^2/2"}
    rows = {"S": "-C + (p - q)*b*I + (m + u)*p", "I": "A + (p - q)*b*S + k*q"}
    (finding,) = check_paper(small(model, {"kind": "adjoint", "printed": rows})).findings
    assert finding.wrong == ("I",)


def test_a_review_goes_stale_with_any_key_of_the_control_problem():
    edits = [{}, {"cost": "A*I + B*u^2"}, {"controls": ["u", "k"]}, {"costates": ["q", "p"]}]
    papers = [small(PROBLEM | edit, {"kind": "hamiltonian", "printed": "A*I"}) for edit in edits]
    assert len({fingerprint(each, each.claims[0]) for each in papers}) == len(edits)


def test_a_cost_may_show_no_product():
    assert small({**PROBLEM, "cost": "AI + Bu^2"}).models["main"].cost == sp.sympify(
        "A*I + B*u**2", {"I": sp.Symbol("I")}
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"controls": ["v"]}, "the control `v` is in no equation"),
        ({"controls": ["S"]}, "`S` is a state, so it cannot be a control"),
        ({"controls": ["u", "u(t)"]}, "the control `u` is named twice"),
        ({"costates": ["p"]}, "expected a costate for each of S, I, in that order, found 1"),
        ({"costates": ["p", "k"]}, "`k` is a parameter, so it cannot be a costate"),
        ({"costates": ["p", "u"]}, "`u` is a control, so it cannot be a costate"),
        ({"cost": "p*I + u^2"}, "the cost cannot hold the costate `p`"),
        ({"cost": r"\int_0^T (I + u^2) dt"}, "`cost` is the integrand alone"),
    ],
)
def test_a_bad_control_problem_is_refused_with_its_cause(keys, message):
    with pytest.raises(InputError, match=f"<text>:2: .*{message}"):
        small({**PROBLEM, **keys})


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ({"kind": "adjoint", "printed": {"R": "0"}}, "`R` is not a state"),
        ({"kind": "adjoint", "printed": {"S": "0", "p": "0"}}, "the state `S` is given twice"),
        ({"kind": "optimal_control", "printed": {"m": "0"}}, "`m` is not a control"),
        ({"kind": "sensitivity_table", "printed": {"S": "+"}}, "`S` is not a parameter"),
        ({"kind": "exists", "at": "only J"}, "`J` is not a state"),
    ],
)
def test_a_bad_row_or_strain_is_named(claim, message):
    assert message in small(PROBLEM, claim).claims[0].problem


def test_a_table_inherits_the_slip_of_its_r0():
    claims = [
        {"kind": "r0", "printed": "b*L/((m + u)*k^2)"},
        {"kind": "sensitivity_table", "printed": {"b": "+", "k": "-2"}},
    ]
    assert check_paper(small(SI, *claims)).findings[1].follows_from == ("0",)


def test_the_derived_adjoint_system_is_sympys():
    derivation = derived("control-seven-states", "main", "optimal_control")
    model = derivation.model
    H = model.cost + sum(p * rate for p, rate in zip(model.costates, model.rates, strict=True))
    values = {x: sp.Rational(k + 2, 7) for k, x in enumerate(sorted(H.free_symbols, key=str))}
    for x, rate in derivation.adjoint.items():
        assert (rate.subs(model.definitions) + H.diff(x)).subs(values) == 0
    for u, best in derivation.optimal_control.items():
        assert H.diff(u).subs(u, best.subs(model.definitions)).subs(values) == 0
    assert len(derivation.adjoint) == 7 and len(derivation.optimal_control) == 3


@pytest.mark.parametrize("name", ["standard", "staged", "treated", "vaccinated"])
def test_the_derived_final_size_is_where_solutions_end(name):
    derivation = derived("final-size", name, "final_size")
    model = derivation.model
    values = {p: 0.9 - k / 10 for k, p in enumerate(model.parameters)}
    rates = sp.lambdify([model.states], [rate.subs(values) for rate in model.rates])
    start = [2 / (k + 1) for k in range(len(model.states))]
    end = solve_ivp(lambda _, x: rates(x), (0, 400), start, rtol=1e-10, atol=1e-14).y[:, -1]
    for x, first, last in zip(model.states, start, end, strict=True):
        values |= {sp.Symbol(f"{x}_init"): first, sp.Symbol(f"{x}_infty"): last}
    values |= {sp.Symbol("N"): sum(start)}
    assert derivation.final_size
    for x, exposure in derivation.final_size.items():
        k = model.states.index(x)
        assert float(exposure.subs(values)) == pytest.approx(np.log(start[k] / end[k]), rel=1e-6)


@pytest.mark.parametrize("name", ["super", "cross", "vector"])
def test_an_invasion_number_is_above_one_just_where_the_boundary_is_unstable(name):
    derivation = derived("strains", name, "strains")
    model, resident = derivation.model, derivation.strains[0]
    (number,), seen = resident.invaders.values(), set()
    jacobian = sp.lambdify(
        [model.states, model.parameters], sp.Matrix(model.rates).jacobian(model.states)
    )
    known = sp.lambdify([model.parameters], [number, *(resident.boundary[x] for x in model.states)])
    for values in np.exp(np.random.default_rng(1).normal(size=(200, len(model.parameters)))):
        with np.errstate(invalid="ignore"):
            invasion, *point = known(values)
        if min(point) >= 0:
            assert (np.linalg.eigvals(jacobian(point, values)).real.max() > 0) == (invasion > 1)
            seen.add(bool(invasion > 1))
    assert seen == {False, True}


def test_a_topic_that_does_not_apply_is_shown_only_if_it_is_asked_for():
    model = small(SI).models["main"]
    assert [s.key for s in derive_model(model, topics=["r0", *OCCASIONAL]).sections] == ["r0"]
    _, section = derive_model(model, topics=["r0", "strains"]).sections
    assert step_text(section.steps[0]) == "The model has just one strain."


def test_a_hamiltonian_at_odds_with_the_other_claims_is_the_erratum():
    claims = [
        {"kind": "hamiltonian", "printed": "-A*I - B*u^2/2 + p*S' + q*I'"},
        {"kind": "adjoint", "printed": {"I": "-A + (p - q)*b*S + k*q"}},
        {"kind": "optimal_control", "printed": {"u": "p*S/B"}},
    ]
    assert [finding.id for finding in check_paper(small(PROBLEM, *claims)).errata] == ["0"]
