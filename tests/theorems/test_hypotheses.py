"""No hypothesis can be deleted: without it, some false conclusion is proved."""

import importlib
import pkgutil
from dataclasses import replace
from pathlib import Path

import pytest

import derive
from derive.engine.prover import Prover
from derive.kernel.domain import Domain
from derive.kernel.proofs import by_theorem
from derive.kernel.statements import TRUE
from derive.kernel.theorem import Theorem, hypothesis
from derive.models.ode import Ode
from tests.theorems.counterexamples import COUNTEREXAMPLES

for further in sorted(Path(__file__).parent.glob("against_*.py")):
    importlib.import_module(f"tests.theorems.{further.stem}")

DOMAIN, PROVER = Domain(), Prover(thorough=True)

each_counterexample = pytest.mark.parametrize("case", COUNTEREXAMPLES, ids=str)


def descendants(cls):
    return {each for child in cls.__subclasses__() for each in (child, *descendants(child))}


def theorems():
    for module in pkgutil.walk_packages(derive.__path__, "derive."):
        if "Theorem" in module.module_finder.find_spec(module.name).loader.get_source(module.name):
            importlib.import_module(module.name)
    own = (cls for cls in descendants(Theorem) if cls.__module__.startswith("derive."))
    return {cls for cls in own if not cls.__subclasses__()}


def owner(cls, name):
    return next(each for each in cls.__mro__ if name in vars(each))


def delete(monkeypatch, case):
    monkeypatch.setattr(type(case.theorem), case.hypothesis, hypothesis("")(lambda _: TRUE))


@each_counterexample
def test_the_conclusion_is_false(case):
    assert case.is_false(case.theorem)


@each_counterexample
def test_only_that_hypothesis_stands_in_the_way(case):
    theorem = case.theorem
    unproved = [h for h in theorem.hypotheses() if not PROVER(getattr(theorem, h)(), DOMAIN)]
    assert unproved == [case.hypothesis]
    assert by_theorem(theorem, DOMAIN, PROVER) is None


@each_counterexample
def test_without_it_the_false_conclusion_is_proved(case, monkeypatch):
    delete(monkeypatch, case)
    assert by_theorem(case.theorem, DOMAIN, PROVER).statement == case.theorem.conclusion()


def test_every_hypothesis_has_a_counterexample():
    needed = {(owner(cls, name), name) for cls in theorems() for name in cls.hypotheses()}
    met = {(owner(type(c.theorem), c.hypothesis), c.hypothesis) for c in COUNTEREXAMPLES}
    assert needed == met


def test_every_theorem_is_cited_and_names_the_models_that_it_covers():
    for cls in theorems():
        assert cls.citation and cls.says and cls.hypotheses()
        assert bool(cls.covers) == ("model" in cls.__dataclass_fields__)


class Delayed(Ode):
    """It inherits the equations, but not the theorems."""


ABOUT_MODELS = {type(c.theorem): c for c in COUNTEREXAMPLES if c.theorem.covers}


@pytest.mark.parametrize("case", ABOUT_MODELS.values(), ids=str)
def test_a_theorem_says_nothing_of_a_class_that_it_does_not_cover(case, monkeypatch):
    # With no obligation left, only the class of the model can stand in the way.
    monkeypatch.setattr(type(case.theorem), "obligations", lambda _: iter(()))
    model = case.theorem.model
    model = model if isinstance(model, Ode) else model.at_rest
    assert by_theorem(case.theorem, DOMAIN, PROVER)
    other = replace(case.theorem, model=Delayed(model.states, model.rates))
    assert by_theorem(other, DOMAIN, PROVER) is None
