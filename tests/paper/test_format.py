import pickle
import re
import tomllib
from pathlib import Path

import jsonschema
import pytest
import sympy as sp

from derive.formulas.plain import tree_plain
from derive.kinds.catalogue import KEYS, KINDS, load_paper, parse_paper
from derive.paper import keys
from derive.paper.schema import json_schema
from derive.paper.starter import starter_text
from derive.paper.types import Layout
from tests.paper.samples import FORMAT_1, conditions, texts

ROOT = Path(__file__).parents[2]
FILES = [FORMAT_1, *sorted(ROOT.glob("papers/*.toml")), *sorted(ROOT.glob("benchmarks/ladder/*"))]
S, I, R, N, k, p, x = sp.symbols("S I R N k p x")  # noqa: E741
beta, gamma, mu, Lam = sp.symbols("beta gamma mu Lambda")


@pytest.fixture(scope="module")
def paper():
    return load_paper(FORMAT_1)


@pytest.fixture
def data():
    return tomllib.loads(FORMAT_1.read_text(encoding="utf-8"))


def test_every_key_and_kind_of_the_frozen_file_is_still_known(data):
    assert set(data) == set(keys.FILE_KEYS)
    assert set(data["paper"]) == set(keys.PAPER_KEYS) - {"unread"}
    assert set(data["models"]["main"]) <= set(keys.MODEL_KEYS)
    assert set(data["scenarios"]["table-1"]) == set(keys.SCENARIO_KEYS)
    assert {key for claim in data["claims"] for key in claim} <= set(keys.CLAIM_KEYS)
    assert {claim["kind"] for claim in data["claims"]} <= set(KINDS)


def test_the_description(paper):
    assert (paper.title, paper.year, paper.automatic) == ("Every key", 2020, True)
    assert (paper.venue, paper.doi) == ("A venue", "10.0000/example")
    assert paper.authors == ("First Author", "Second Author")
    assert paper.symbols == {p: "fraction immunised at birth", beta: "contact rate"}


def test_the_models(paper):
    main = paper.models["main"]
    assert (main.states, main.parameters) == ((S, I, R), (Lam, beta, gamma, mu, p))
    assert main.rates[1] == beta * S * I - (gamma + mu) * I
    assert tree_plain(main.equations[1].tree) == "beta*S*I - k*I"
    assert main.definitions == {N: S + I + R, k: gamma + mu}
    assert (main.infected, main.vaccination, main.line) == ((I,), p, 16)
    assert main.assumptions.relations == ((0, "<=", p), (p, "<", 1))
    assert main.assumptions.real == {x}
    assert (main.dfe, main.new_infections) == ({R: p * Lam / mu}, {I: beta * S * I})
    assert (paper.models["total"].infected, paper.models["total"].new_infections) == ((), None)


def test_the_scenario_is_exact(paper):
    scenario, tenth = paper.scenarios["table-1"], sp.Rational(1, 10)
    assert scenario.values == {Lam: 6, beta: 9 * tenth, gamma: sp.S(1) / 7, mu: tenth, p: tenth}
    assert scenario.initial == {S: 30, I: 15, R: 0}


def test_the_claims(paper):
    c = {claim.id: claim for claim in paper.claims}
    first = c["equilibrium"]
    assert (first.where, first.note, first.line, first.at) == ("eq. (2)", "A note.", 37, "dfe")
    assert texts(first.printed) == {"S": "(1 - p)*Lambda/mu", "I": "0"}
    assert texts(c["jacobian"].printed)["2,2"] == "beta*S - k"
    assert texts(c["trace"].at) == {"S": "Lambda/mu", "I": "0", "R": "0"}
    assert c["trace"].assumptions.relations == ((p, "=", 0),)
    assert tree_plain(c["determinant"].matrix[1][0].tree) == "gamma"
    assert (c["charpoly"].variable.name, c["charpoly_factor"].variable.name) == ("s", "lambda")
    assert texts(c["charpoly_coefficient"].printed) == {"": "mu*R_0 + mu"}
    assert texts(c["hurwitz_determinant"].definitions) == {"a": "b + mu", "b": "mu*R_0"}
    assert list(c["routh_table"].printed) == ["1,1", "1,2", "2,1", "3,1"]
    assert texts(c["eigenvalues"].printed) == {"1": "-0.10", "2": "48.357"}
    assert list(c["next_generation"].printed) == ["F:1,1", "V:1,1", "V_inverse:1,1", "K:1,1"]
    assert (c["endemic_polynomial"].variable, c["endemic_polynomial"].layout) == (I, Layout.LIST)
    assert conditions(c["identity"].relations) == ["S_star = k/beta", "k/beta = (gamma + mu)/beta"]
    assert conditions(c["unstable"].when) == ["R_0 > 1", "p > 0"]
    assert (c["trend"].word, c["trend"].parameter) == ("decreases", beta)
    assert tree_plain(c["trend"].of.tree) == "S_star"
    assert (c["total"].states, c["same_system"].other) == ((S, I, R), "total")
    assert (c["exists"].only, c["hurwitz_determinant"].index) == (True, 1)
    assert c["eigenvalues"].scenario == "table-1"
    assert c["statement"].reason == "no initial values are given"


def test_a_paper_can_be_sent_to_another_process(paper):
    assert pickle.loads(pickle.dumps(paper)) == paper


@pytest.mark.parametrize(
    "text",
    [starter_text(), *(file.read_text(encoding="utf-8") for file in FILES)],
    ids=["starter", *(file.stem for file in FILES)],
)
def test_our_files_load_and_fit_the_schema(text):
    assert [claim.problem for claim in parse_paper(text).claims if claim.problem] == []
    jsonschema.Draft7Validator(json_schema(KEYS)).validate(tomllib.loads(text))


@pytest.mark.parametrize(
    "edit", [{"prnted": "1"}, {"kind": "r1"}, {"when": "p < 1"}, {"at": "end"}, {"kind": "trend"}]
)
def test_the_schema_refuses_a_bad_claim(data, edit):
    jsonschema.Draft7Validator.check_schema(json_schema(KEYS))
    data["claims"][0] |= edit
    assert not jsonschema.Draft7Validator(json_schema(KEYS)).is_valid(data)


def manual_row(name, kind):
    own = kind.keys
    keys = [*(f"`{key}`" for key in own.required), *(f"[`{key}`]" for key in own.optional)]
    return re.sub(" +", " ", f"| `{name}` | {', '.join(keys)} | {own.says} | {kind.parts} |")


def test_the_manual_has_each_kinds_own_row():
    manual = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    tables = re.findall(r"(?m)^\| kind \| keys \|.*\n((?:\|.*\n)+)", manual)
    rows = [line for table in tables for line in table.splitlines()[1:]]
    assert set(rows) == {manual_row(name, kind) for name, kind in KINDS.items()}


def test_the_example_in_the_manual_loads():
    manual = (ROOT / "docs/file-format.md").read_text(encoding="utf-8")
    example = re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1]
    assert [claim.problem for claim in parse_paper(example).claims] == [None]
