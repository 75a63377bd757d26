"""A digest of everything that a claim's verdict depends on.

Spacing, line numbers, `where` and `note` do not count. Review files keep these digests, so a
change to what is hashed makes every user's reviews stale: a frozen fixture guards against it.
The keys listed here are always hashed. Any other counts only where it is not at its default.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import MISSING, fields

import sympy as sp

from derive.formulas import tree
from derive.models.model import Assumptions, ModelSpec
from derive.paper.types import Claim, PaperFile

_CLAIM_KEYS = (
    "kind",
    "printed",
    "relations",
    "word",
    "definitions",
    "assumptions",
    "at",
    "matrix",
    "when",
    "only",
    "parameter",
    "variable",
    "index",
    "states",
    "of",
)
_MODEL_KEYS = (
    "states",
    "equations",
    "printed_definitions",
    "assumptions",
    "infected",
    "vaccination",
    "dfe",
    "new_infections",
)

# Names, places and remarks, and what follows from the other keys.
_NO_PART = (
    *("id", "name", "model", "other", "scenario", "where", "note", "line", "reason", "problem"),
    *("layout", "rates", "parameters", "definitions", "delayed"),
)


def fingerprint(paper: PaperFile, claim: Claim) -> str:
    models = [paper.models.get(name) for name in (claim.model, claim.other) if name]
    scenario = paper.scenarios.get(claim.scenario or "")
    facts = (
        _facts(claim, _CLAIM_KEYS),
        [_facts(model, _MODEL_KEYS) for model in models if model],
        scenario and (scenario.values, scenario.initial),
    )
    return hashlib.sha256(json.dumps(_outline(facts)).encode()).hexdigest()[:20]


def _facts(holder: Claim | ModelSpec, always: tuple[str, ...]) -> dict[str, object]:
    facts = {key: getattr(holder, key) for key in always}
    for key in fields(holder):
        default = key.default if key.default_factory is MISSING else key.default_factory()
        if key.name not in _NO_PART and (value := getattr(holder, key.name)) != default:
            facts[key.name] = value
    return facts


def _outline(value: object) -> object:
    """The value as nested lists of strings, with no positions and no arbitrary order."""
    match value:
        case tree.Formula():
            return _node_outline(value.tree)
        case tree.Comparison():
            return _outline((value.left, value.relation, value.right))
        case Assumptions():
            return [_unordered(value.real), _unordered(value.relations)]
        case Mapping():
            return _unordered(tuple(value.items()))
        case list() | tuple():
            return [_outline(item) for item in value]
        case sp.Basic() if value.args:
            commutes = isinstance(value, sp.Add | sp.Mul | sp.Max | sp.Min)
            return [type(value).__name__, (_unordered if commutes else _outline)(value.args)]
    return str(value)


def _unordered(items: tuple[object, ...] | frozenset[object]) -> object:
    return sorted((_outline(item) for item in items), key=json.dumps)


def _node_outline(node: tree.Node) -> object:
    match node:
        case tree.Name():
            return node.name
        case tree.Number():
            return [str(node.value), str(node.unit)]
        case tree.Sum():
            head: object = ["sum", node.signs]
        case tree.Product():
            head = ["product", node.powers]
        case tree.Call():
            head = node.function
        case _:
            head = type(node).__name__.lower()
    return [head, *map(_node_outline, tree.children(node))]
