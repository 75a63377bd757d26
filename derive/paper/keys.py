"""Every key of a paper file, with its meaning and shape as a JSON Schema gives them."""

from __future__ import annotations

from typing import Any

from derive.paper.kinds import POINTS

Shape = dict[str, Any]

FORMAT = 1

TEXT: Shape = {"type": "string"}
FORMULA: Shape = {"type": ["string", "number"]}
STRINGS: Shape = {"type": ["string", "array"], "items": TEXT}
FORMULAS: Shape = {"type": ["string", "number", "array"], "items": FORMULA}
BY_NAME: Shape = {"type": "object", "additionalProperties": FORMULA}
POINT: Shape = {"anyOf": [BY_NAME, FORMULAS | {"pattern": "[,;]"}]}
MATRIX: Shape = {"type": ["string", "number", "array"], "items": FORMULAS}
_STATEMENTS: Shape = {"anyOf": [STRINGS, BY_NAME]}
_FLAG: Shape = {"type": "boolean"}


def _key(shape: Shape, description: str) -> Shape:
    return {"description": description, **shape}


FILE_KEYS = {
    "format": _key({"const": FORMAT}, "The version of the file format."),
    "paper": _key({}, "Which paper this is."),
    "symbols": _key({"type": "object", "additionalProperties": TEXT}, "What each name means."),
    "models": _key({}, "Systems of differential equations, by name."),
    "scenarios": _key({}, "Sets of numerical values, by name."),
    "claims": _key({}, "What the paper printed."),
}
PAPER_KEYS = {
    "title": _key(TEXT, "The paper's title."),
    "authors": _key(STRINGS, "Its authors."),
    "year": _key({"type": "integer"}, "The year of publication."),
    "venue": _key(TEXT, "The journal or conference."),
    "doi": _key(TEXT, "The DOI."),
    "automatic": _key(_FLAG, "The file was read from a document by machine; reports say so."),
    "unread": _key(STRINGS, "What the document holds that was not read; every view names it."),
}
MODEL_KEYS = {
    "equations": _key(_STATEMENTS, "One differential equation for each state."),
    "definitions": _key(_STATEMENTS, "Abbreviations, such as N = S + I + R, in any order."),
    "infected": _key(STRINGS, "The infected states; inferred if absent, [] for no epidemic."),
    "vaccination": _key(TEXT, "The parameter that the critical value is solved for."),
    "assume": _key(STRINGS, "Such as p < 1, v >= 0 or x real. Other parameters are positive."),
    "region": _key(STRINGS, "The states that the paper means, such as S + I <= 1."),
    "dfe": _key(POINT, "Coordinates that pick one disease-free point among several."),
    "new_infections": _key(BY_NAME, "The paper's own new-infection term for each state."),
    "controls": _key(STRINGS, "The controls of an optimal control problem."),
    "cost": _key(FORMULA, "The integrand of its objective."),
    "costates": _key(STRINGS, "The names of its costates, in the order of the states."),
}
SCENARIO_KEYS = {
    "values": _key(BY_NAME, "The parameters' values, read exactly."),
    "initial": _key(BY_NAME, "The states' initial values."),
}
CLAIM_KEYS = {
    "id": _key(FORMULA, "A name that no other claim in the file has."),
    "kind": _key({}, "What sort of claim this is."),
    "where": _key(FORMULA, "Its place in the paper."),
    "note": _key(TEXT, "A remark for the report."),
    "model": _key(TEXT, "The model that it is about; the first if absent."),
    "scenario": _key(TEXT, "The values at which its numbers were computed."),
    "definitions": _key(_STATEMENTS, "Abbreviations for this claim alone."),
    "assume": _key(STRINGS, "Assumptions beside the model's, such as v = 0."),
    "region": _key(STRINGS, "Bounds on the states, beside the model's."),
    "printed": _key({}, "What the paper printed, mistakes included."),
    "at": _key(
        {"anyOf": [{"enum": list(POINTS)}, {"type": "string", "pattern": "^only "}, POINT]},
        'The point that it is about. At "only I_1", no other strain is present.',
    ),
    "matrix": _key(MATRIX, "A square matrix, in place of the Jacobian."),
    "when": _key(STRINGS, "The condition under which it is claimed; always if absent."),
    "only": _key(_FLAG, "The point exists only when the condition holds."),
    "parameter": _key(TEXT, "The parameter that varies."),
    "variable": _key(TEXT, "The polynomial's variable."),
    "index": _key({"type": "integer", "minimum": 1}, "Which coefficient or minor, from 1."),
    "states": _key(STRINGS, "The states that it is about."),
    "other": _key(TEXT, "The model that is said to be the same."),
    "of": _key(FORMULA, "The formula that changes; R0 if absent."),
    "function": _key(FORMULA, "The Lyapunov function."),
    "count": _key({"type": "integer", "minimum": 0}, "How many there are."),
    "reason": _key(TEXT, "Why it cannot be checked."),
}
