"""What differs between two versions of a paper. A formula that is only rewritten does not."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from derive.engine.equivalence import are_equivalent
from derive.engine.results import Derivation
from derive.kernel.evaluation import precise
from derive.kinds.judging.finding import ClaimFinding, PaperResult
from derive.models.model import ModelSpec
from derive.paper.types import PaperFile
from derive.views.terminal.quantities import quantities
from derive.views.terminal.wording import formula_text

_PROVED = {True: "proved", False: "refuted"}


@dataclass(frozen=True)
class Difference:
    """A side is empty where the thing is new, or gone."""

    name: str
    old: str
    new: str


def paired_models(
    old: PaperFile, new: PaperFile
) -> dict[str, tuple[ModelSpec | None, ModelSpec | None]]:
    if len(old.models) == len(new.models) == 1:  # it may have been renamed
        (before,), (after,) = old.models.values(), new.models.values()
        return {after.name: (before, after)}
    names = {**old.models, **new.models}
    return {name: (old.models.get(name), new.models.get(name)) for name in names}


def is_same_model(old: ModelSpec, new: ModelSpec) -> bool:
    return _essence(old) == _essence(new)


def whole_model_change(old: ModelSpec | None, new: ModelSpec | None) -> Difference:
    states = (", ".join(map(str, model.states)) if model else "" for model in (old, new))
    return Difference("the whole model", *states)


@precise
def model_changes(old: Derivation, new: Derivation) -> list[Difference]:
    before, after = _results(old), _results(new)
    names = list({**before, **after})
    if old.late or old.failed or new.late or new.failed:
        # A result that is missing on one side may just not have been reached.
        names = [name for name in names if name in before and name in after]
    return [
        change for name in names for change in _changes(name, before.get(name), after.get(name))
    ]


def verdict_changes(old: PaperResult, new: PaperResult) -> list[Difference]:
    before, after = ({f.id: _verdict(f) for f in result.findings} for result in (old, new))
    changes = (Difference(id, before.get(id, ""), after.get(id, "")) for id in {**before, **after})
    return [change for change in changes if change.old != change.new]


def _essence(model: ModelSpec) -> object:
    choices = (model.infected, model.vaccination, model.dfe, model.new_infections)
    problem = (model.controls, model.cost, model.costates)
    return (model.of_class, model.assumptions, choices, problem)


def _verdict(finding: ClaimFinding) -> str:
    parts = f" in {'; '.join(finding.wrong)}" if finding.wrong else ""
    return finding.verdict.value + parts + (f" ({finding.slip.value})" if finding.slip else "")


def _results(derivation: Derivation) -> Mapping[str, sp.Basic | str]:
    model = derivation.model
    left = "d{}/dt" if model.order is None else "Caputo derivative of {}"
    results: dict[str, sp.Basic | str] = {
        "the derivative": "ordinary" if model.order is None else f"Caputo, of order {model.order}",
        **{left.format(x): rate for x, rate in zip(model.states, model.own_rates, strict=True)},
        **quantities(derivation),
    }
    if model.cost is not None:
        results["cost"] = model.cost
    for key, names in (("controls", model.controls), ("costates", model.costates)):
        results |= {key: ", ".join(map(str, names))} if names else {}
    if derivation.infected:
        results["infected states"] = ", ".join(map(str, derivation.infected))
    theorems = {f"condition {name}": holds for name, holds in derivation.conditions.items()}
    theorems["global stability of the DFE"] = derivation.globally_stable
    results |= {name: _PROVED[holds] for name, holds in theorems.items() if holds is not None}
    if derivation.bifurcation:
        results["bifurcation"] = derivation.bifurcation.direction or "depends on the parameters"
    if derivation.hopf:
        results["Hopf bifurcation"] = "occurs"
    return results


def _changes(name: str, old: sp.Basic | str | None, new: sp.Basic | str | None) -> list[Difference]:
    if isinstance(old, sp.MatrixBase) and isinstance(new, sp.MatrixBase) and old.shape == new.shape:
        places = [(i, j) for i in range(old.rows) for j in range(old.cols)]
        return [
            change
            for i, j in places
            for change in _changes(f"{name}, entry ({i + 1},{j + 1})", old[i, j], new[i, j])
        ]
    return [] if are_equivalent(old, new) else [Difference(name, _text(old), _text(new))]


def _text(value: sp.Basic | str | None) -> str:
    return value or "" if value is None or isinstance(value, str) else formula_text(value)
