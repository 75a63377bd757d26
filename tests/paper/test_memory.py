import json

import pytest
import sympy as sp

from derive.errors import InputError
from derive.kinds.catalogue import parse_paper
from derive.kinds.dispatch import context_of
from derive.kinds.judging.warnings import model_warnings
from derive.paper.reviews.fingerprint import fingerprint
from derive.paper.types import Claim

S, Y, alpha, tau = sp.symbols("S I alpha tau")


def paper(*equations, definitions=()):
    keys = f"equations = {json.dumps(equations)}\ndefinitions = {json.dumps(definitions)}"
    return parse_paper(f'format = 1\n[paper]\ntitle = "t"\n[models.main]\n{keys}')


@pytest.mark.parametrize(
    "left",
    [
        r"{}^C D_t^\alpha S",
        r"^C_0D_t^{\alpha}S(t)",
        r"{}_{0}^{C}\mathcal{D}_{t}^{\alpha }S\left( t \right)",
        r"{}^{c}D^{\alpha}_{0^+} S",
        r"{{}_0^CD_t^\alpha} S",
        r"{^{C}_{0}D^{\alpha}_{t}}S",
        r"\prescript{C}{0}{D}_t^\alpha S",
        r"D_*^\alpha [S(t)]",
        r"\partial_t^\alpha S",
        r"\frac{d^\alpha S}{dt^\alpha}",
        r"\frac{\mathrm{d}^\alpha}{\mathrm{d}t^\alpha} S(t)",
        "D^alpha S",
        "d^alpha S/dt^alpha",
    ],
)
def test_a_caputo_derivative(left):
    model = paper(f"{left} = 1 - S").models["main"]
    assert (model.states, model.rates, model.order) == ((S,), (1 - S,), alpha)
    assert (alpha, "<=", 1) in model.assumptions.relations


@pytest.mark.parametrize(
    ("right", "late"),
    [
        (r"I\left(t-\tau\right)", "I(t - tau)"),
        (r"I^2(t-\tau)", "I(t - tau)**2"),
        ("I(t - a - b)", "I(t - (a + b))"),
        ("N(t - 2)", "I(t - 2) + S(t - 2)"),
        ("force(t - 2)", "I(t - 3)"),
        ("f(I(t - tau))", "2*I(t - tau)"),
    ],
)
def test_a_delay(right, late):
    definitions = ["N = S + I", "force = I(t - 1)", "f(x) = 2*x"]
    model = paper(f"S' = {right}", "I' = S", definitions=definitions).models["main"]
    assert str(model.delayed.rates[0]) == late
    assert model.rates[0].free_symbols <= {S, Y}


@pytest.mark.parametrize(
    ("equations", "reason"),
    [
        ([r"{}^{ABC}_0D_t^\alpha S = S"], "Atangana–Baleanu"),
        ([r"{}^{CF}D_t^\alpha S = S"], "Caputo–Fabrizio"),
        ([r"{}^{RL}D^\alpha S = S"], "Riemann–Liouville"),
        (["D^1.5 S = S"], "at most 1"),
        ([r"\sigma^{\alpha-1} D^\alpha S = S"], "divide the equation"),
        (["D^a S = I", "D^b I = S"], "different orders"),
        (["D^a S = S(t - 1)"], "together with a delay"),
        ([r"S' = S(t-\tau(t))"], "depends on the time"),
        (["S' = S(t - S)"], "on a state"),
        (["S' = S(t + 1)"], "later time"),
        ([r"S' = \int_0^h S(t-s) ds"], "distributed delays"),
        ([r"S' = \beta(t-\tau)S"], "only a state"),
        (["S(t + 1) = S"], "discrete"),
        (["S_{n+1} = S_n"], "discrete"),
    ],
)
def test_other_classes_are_refused_by_name(equations, reason):
    with pytest.raises(InputError, match=reason):
        paper(*equations)


def test_an_abbreviated_delay_is_warned_of():
    read = paper(r"S' = A - bSI_\tau - mS", r"I' = bSI_\tau - kI")
    assert "delay-as-parameter" in [each.code for each in model_warnings(context_of(read))]


@pytest.mark.parametrize("other", ["D^0.5 S = -S(t)", "D^0.9 S = -S(t)", "S' = -S(t - 1)"])
def test_a_change_of_class_makes_a_review_stale(other):
    claim = Claim("c", "statement", "main")
    assert fingerprint(paper(other), claim) != fingerprint(paper("S' = -S(t)"), claim)
