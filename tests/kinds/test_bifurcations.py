"""What the findings about bifurcations hold besides their verdicts, and what `show` derives."""

import tomllib
from functools import cache
from pathlib import Path

import pytest
import sympy as sp
import tomlkit

from derive.diagnosis.checking import check_paper
from derive.engine.bifurcation import below_threshold, just_below
from derive.engine.counting import points_at
from derive.engine.deriving import derive_model
from derive.engine.system import System
from derive.kernel.evaluation import Evaluator
from derive.kinds.catalogue import load_paper, parse_paper
from derive.views.terminal.pasteable import pasteable
from tests import models
from tests.engine.exposition.test_topics import shown, words
from tests.models import expr

LABELLED = Path(__file__).parent / "labelled"


@cache
def findings(name):
    return {f.id: f for f in check_paper(load_paper(LABELLED / f"{name}.toml")).findings}


def derived(name, model, *topics):
    return derive_model(load_paper(LABELLED / f"{name}.toml").models[model], topics=topics)


@pytest.mark.parametrize(
    ("name", "id", "wrong", "repair"),
    [
        ("centre-manifold", "false-in-components", ("a",), "is missing from w_1 + w_2 + w_3 + w_4"),
        ("centre-manifold", "false-vectors", ("w:S", "v:E"), "v:E: k_2 should be k_1"),
        ("centre-manifold", "false-critical", ("beta_star",), "the divisor q is missing"),
        ("centre-manifold", "false-no-scale-given", ("a",), "-mu should be mu"),
        ("hopf", "false-capacity", (), "the factor 2 is extra"),
        ("hopf", "false-cells", (), "5.7323 should be 5.3723"),
    ],
)
def test_the_wrong_part_is_named_and_mended(name, id, wrong, repair):
    assert findings(name)[id].wrong == wrong
    assert repair in findings(name)[id].repair


@pytest.mark.parametrize("name", ["centre-manifold", "hopf"])
def test_derived_pasted_back_is_verified(name):
    document = tomllib.loads((LABELLED / f"{name}.toml").read_text(encoding="utf-8"))
    own = (claim for claim in document["claims"] if claim["kind"] != "bifurcation")
    pairs = ((claim, pasteable(findings(name)[claim["id"]])) for claim in own)
    pasted = [claim | {"printed": value} for claim, value in pairs if value is not None]
    assert len(pasted) > 10
    result = check_paper(parse_paper(tomlkit.dumps(document | {"claims": pasted})))
    assert {f.id: f.verdict for f in result.findings if f.verdict != "verified"} == {}


@pytest.mark.parametrize("model", ["sveiahr", "reinfection", "vaccinated_hosts"])
def test_a_large_model_gets_its_condition_and_no_direction(model):
    derivation = derived("large-backward", model, "bifurcation")
    assert derivation.bifurcation.direction is None
    assert derivation.bifurcation.backward_at
    assert "backward exactly where" in words(derivation)
    assert "forward" not in words(derivation)


def test_endemic_points_are_found_below_a_forward_bifurcation():
    equations = ["S' = Lambda - S", "I' = I*(r*S - 1 - I + 3*I^2 - I^3)"]
    text = {"format": 1, "paper": {"title": "Fold"}}
    text["models"] = {"main": {"equations": equations, "infected": ["I"]}}
    text["models"]["main"]["new_infections"] = {"I": "r*S*I"}
    system = System.of(parse_paper(tomlkit.dumps(text)).models["main"])
    assert not list(just_below(system, None))
    sample = next(below_threshold(system, None))
    assert Evaluator(sample)(system.r0()) < 1
    assert points_at(system, None, Evaluator(sample))


def test_a_hopf_bifurcation_is_derived_with_an_exact_case():
    derivation = derived("hopf", "logistic", "hopf")
    critical = expr("(beta + a*d)/(a*(beta - a*d))")
    assert sp.cancel(shown(derivation)[sp.Symbol("K")] - critical) == 0
    case = derivation.hopf
    assert (critical - sp.Symbol("K")).subs({**case.values, case.parameter: case.critical}) == 0


def test_it_is_proved_that_there_is_no_hopf_bifurcation():
    derivation = derive_model(models.paper_of(models.SEIR).models["main"], topics=["hopf"])
    assert derivation.hopf is None
    assert "There is none" in words(derivation)
