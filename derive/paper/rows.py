"""Printed tables whose rows are a model's states, controls or parameters."""

from __future__ import annotations

import re
from dataclasses import replace

from derive.formulas.tree import Formula, Name
from derive.models.model import ModelSpec
from derive.paper.entries import Entry, suggestion
from derive.paper.kinds import Printed
from derive.paper.points import unmarked
from derive.paper.printed import ClaimReader
from derive.paper.types import Claim, Layout

ROW_TABLES = {
    Printed.BY_STATE: "state",
    Printed.BY_CONTROL: "control",
    Printed.BY_PARAMETER: "parameter",
}
SIGNS = {"positive": 1, "negative": -1}

_SIGN = re.compile(r"[\s$(]*(?:(\+(?:ve)?|pos(?:itive)?)|[-−–](?:ve)?|neg(?:ative)?)[\s$)]*", re.I)


def with_rows(
    claim: Claim, printed: Printed, entry: Entry, reader: ClaimReader, model: ModelSpec
) -> Claim:
    if entry.value in ([], {}):
        raise entry.expected("at least one formula")
    if printed is Printed.BY_STATE and not isinstance(entry.value, dict):
        return replace(claim, layout=Layout.TABLE, printed=reader.point(entry))
    noun, labels = ROW_TABLES[printed], _labels(printed, reader, model)
    rows: dict[str, Formula] = {}
    for item in entry.table(f"a table by {noun}").values():
        name = unmarked(item.key_entry().name(reader.scope.known), list(labels))
        if name not in labels:
            raise item.error(f"`{name}` is not a {noun} of the model: {suggestion(name, labels)}")
        if labels[name] in rows:
            raise item.error(f"the {noun} `{labels[name]}` is given twice")
        sign = _sign(item) if printed is Printed.BY_PARAMETER else None
        rows[labels[name]] = sign or reader.formula(item)
    return replace(claim, layout=Layout.TABLE, printed=rows)


def _labels(printed: Printed, reader: ClaimReader, model: ModelSpec) -> dict[str, str]:
    """The row that each name stands for."""
    if printed is Printed.BY_STATE:
        pairs = zip(model.costates, model.states, strict=False)
        return {x.name: x.name for x in model.states} | {p.name: x.name for p, x in pairs}
    if printed is Printed.BY_CONTROL:
        return {u.name: u.name for u in model.controls}
    return {name: name for name in sorted(reader.scope.known - {*reader.states, "R_0"})}


def _sign(entry: Entry) -> Formula | None:
    text = entry.text("a formula or a sign")
    if (match := _SIGN.fullmatch(text)) is None:
        return None
    return Formula(text, Name((0, len(text)), "positive" if match[1] else "negative"))
