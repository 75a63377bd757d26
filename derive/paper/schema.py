"""The JSON Schema that gives editors completion in a paper file."""

from __future__ import annotations

from copy import deepcopy

from derive.paper import keys
from derive.paper.keys import Shape
from derive.paper.kinds import MATRIX_NAMES, KindKeys, Kinds, Printed

_PRINTED: dict[Printed, Shape] = {
    Printed.FORMULA: keys.FORMULA,
    Printed.BOUNDED: keys.FORMULA,
    Printed.POLYNOMIAL: keys.FORMULAS,
    Printed.LIST: keys.FORMULAS,
    Printed.POINT: keys.POINT,
    Printed.TABLE: {
        "type": "object",
        "additionalProperties": {"anyOf": [keys.FORMULAS, keys.BY_NAME]},
    },
    Printed.BY_STATE: keys.POINT,
    Printed.BY_CONTROL: keys.BY_NAME,
    Printed.BY_PARAMETER: keys.BY_NAME,
    Printed.MATRIX: keys.MATRIX,
    Printed.MATRICES: {
        "type": "object",
        "properties": dict.fromkeys(MATRIX_NAMES, keys.MATRIX),
        "additionalProperties": False,
    },
    Printed.EQUALITIES: keys.STRINGS,
    Printed.RELATIONS: keys.STRINGS,
}


def json_schema(kinds: Kinds) -> Shape:
    claim = _table(
        keys.CLAIM_KEYS | {"kind": keys.CLAIM_KEYS["kind"] | {"enum": list(kinds)}}, "id", "kind"
    )
    claim["allOf"] = [_rule(name, kind) for name, kind in kinds.items()]
    model = _table(keys.MODEL_KEYS, "equations")
    parts: dict[str, Shape] = {
        "paper": _table(keys.PAPER_KEYS, "title"),
        "models": {"type": "object", "minProperties": 1, "additionalProperties": model},
        "scenarios": {"type": "object", "additionalProperties": _table(keys.SCENARIO_KEYS)},
        "claims": {"type": "array", "items": claim},
    }
    properties = {key: shape | parts.get(key, {}) for key, shape in keys.FILE_KEYS.items()}
    header = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "derive paper file"}
    return deepcopy(header | _table(properties, "paper", "models"))


def _table(properties: dict[str, Shape], *required: str) -> Shape:
    return {
        "type": "object",
        "properties": properties,
        "required": list(required),
        "additionalProperties": False,
    }


def _rule(name: str, kind: KindKeys) -> Shape:
    printed = {"enum": list(kind.words)} if kind.words else _PRINTED.get(kind.printed, {})
    return {
        "if": {"properties": {"kind": {"const": name}}, "required": ["kind"]},
        "then": {
            "description": f"The claim: {kind.says}.",
            "properties": {"printed": printed},
            "propertyNames": {"enum": list(kind.keys)},
            "required": list(kind.needed),
        },
    }
