from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks.classical.__main__ import outcome
from derive.kinds.catalogue import load_paper

FOLDER = Path(__file__).parent.parent / "benchmarks" / "classical"


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.toml")), ids=lambda path: path.stem)
def test_each_result_can_be_read_and_has_a_twin(path):
    claims = load_paper(path).claims
    assert not any(claim.problem for claim in claims)
    sides = [claim.id.partition("-")[0] for claim in claims]
    assert sides.count("true") == sides.count("false") == len(claims) / 2 > 0


def test_the_runner_tells_a_right_verdict_from_a_wrong_one():
    paper = load_paper(FOLDER / "hethcote-2000-global.toml")
    true, false = paper.claims[:2]
    assert outcome(paper, true, float("inf"))[0] == "right"
    assert outcome(paper, replace(false, id="true-"), float("inf"))[0] == "wrong"
