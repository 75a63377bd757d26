"""One `[[claims]]` table. A claim that cannot be read keeps its place, and says why."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

import sympy as sp

from derive.formulas.meaning import names
from derive.formulas.tree import Formula
from derive.paper.assumptions import read_assumptions
from derive.paper.definitions import Namespace, definition_entries
from derive.paper.entries import Entry, Problems, quoted
from derive.paper.keys import CLAIM_KEYS
from derive.paper.kinds import POINTS, KindKeys, Kinds
from derive.paper.models import ScopedModel, read_parameter
from derive.paper.points import read_state_names, unmarked
from derive.paper.printed import ClaimReader
from derive.paper.rows import ROW_TABLES, with_rows
from derive.paper.types import Claim

_DEFAULT_VARIABLE = "lambda"
_ONLY = re.compile(r"\s*only\s+", re.IGNORECASE)
_OTHER_POINT_NAMES = {"disease-free": "dfe", "disease free": "dfe", "disease_free": "dfe"}


def read_claim(
    claim_id: str,
    entry: Entry,
    models: Mapping[str, ScopedModel],
    scenarios: Collection[str],
    kinds: Kinds,
    problems: Problems,
) -> Claim:
    """`problems` is this claim's own."""
    claim = Claim(claim_id, "", next(iter(models)), line=entry.line)
    table = entry.keyed(CLAIM_KEYS)
    with problems.gathered():
        claim = replace(claim, where=table["where"].text() if "where" in table else "")
        claim = replace(claim, note=table["note"].text() if "note" in table else "")
    with problems.gathered():
        if "kind" not in table:
            entry.fields(CLAIM_KEYS, ["kind"], "this claim", problems)
        else:
            claim = replace(claim, kind=table["kind"].text())
            claim = replace(claim, kind=table["kind"].choice(kinds, "kind"))
            fields = _fields(entry, claim.kind, kinds[claim.kind], problems)
            if "model" in fields:
                claim = replace(claim, model=fields["model"].choice(models, "model"))
            full = _ClaimTable(claim, kinds[claim.kind], fields, models, problems).claim(scenarios)
            claim = claim if problems.errors else full
    return replace(claim, problem=str(problems)) if problems.errors else claim


def _fields(entry: Entry, name: str, kind: KindKeys, problems: Problems) -> dict[str, Entry]:
    owner = f"a claim of the kind `{name}`"
    table = entry.keyed(CLAIM_KEYS)
    for key in [key for key in table if key in CLAIM_KEYS and key not in kind.keys]:
        if not _says_nothing(kind, key, table[key].value):
            problems.add(table[key].error(f"{owner} takes no {quoted(key)}"))
        del table[key]
    kept = replace(entry, value={item.key: item.value for item in table.values()})
    return kept.fields(kind.keys, kind.needed, owner, problems)


def _says_nothing(kind: KindKeys, key: str, value: object) -> bool:
    """A key that repeats what the kind implies, as `at = "dfe"` does for R0."""
    if key == "at":
        return value == kind.implied_point
    return key == "variable" and "matrix" in kind.keys


class _ClaimTable:
    def __init__(
        self,
        claim: Claim,
        kind: KindKeys,
        fields: dict[str, Entry],
        models: Mapping[str, ScopedModel],
        problems: Problems,
    ) -> None:
        self.start = claim
        self.kind = kind
        self.fields = fields
        self.models = models
        self.problems = problems
        self.model = models[claim.model]
        self.scope = Namespace(self.model.scope.known | {"R_0"}, self.model.scope)
        self.reader = ClaimReader(self.scope, self.model.states)

    def claim(self, scenarios: Collection[str]) -> Claim:
        claim, fields = self.start, self.fields
        if "other" in fields:
            other = fields["other"].choice(self.models, "model")
            claim = replace(claim, other=other)
            self.scope.known |= self.models[other].scope.known
        if "variable" in self.kind.keys:
            claim = replace(claim, variable=sp.Symbol(self._variable()))
        claim = replace(
            claim,
            definitions=self._definitions(),
            assumptions=read_assumptions(fields, self.scope, self.model.states, self.problems),
        )
        for key, entry in fields.items():
            with self.problems.gathered():
                if key == "scenario":
                    claim = replace(claim, scenario=entry.choice(scenarios, "scenario"))
                elif self.model.states:  # a model with none has its own error
                    claim = self._with(claim, key, entry)
        if claim.variable and "variable" not in fields:
            return replace(claim, variable=sp.Symbol(self._unnamed_variable(claim)))
        return claim

    def _unnamed_variable(self, claim: Claim) -> str:
        """A polynomial with no lambda, and just one name that the file lacks, is in that name."""
        used = names(claim.printed[""].tree) if "" in claim.printed else frozenset()
        unknown = [name for name in used - self.scope.known if "_" not in name]
        is_other = len(unknown) == 1 and _DEFAULT_VARIABLE not in used
        return unknown[0] if is_other else _DEFAULT_VARIABLE

    def _variable(self) -> str:
        entry = self.fields.get("variable")
        name = entry.name(self.scope.known) if entry else _DEFAULT_VARIABLE
        if "variable" in self.kind.required and name not in self.scope.known:
            name = unmarked(name, self.model.states) if name.endswith("_star") else name
        self.scope.known |= {name}
        calculus = self.scope.calculus  # a force of infection lambda(I) is not the variable
        self.scope.calculus = replace(calculus, functions=calculus.functions - {name})
        return name

    def _definitions(self) -> dict[sp.Symbol, Formula]:
        entries = definition_entries(self.fields.get("definitions"), self.problems)
        found = self.scope.read_definitions(entries, self.problems)
        return {sp.Symbol(name): placed.formula for name, placed in found.items()}

    def _with(self, claim: Claim, key: str, entry: Entry) -> Claim:
        states = self.model.states
        match key:
            case "printed" if self.kind.printed in ROW_TABLES:
                return with_rows(claim, self.kind.printed, entry, self.reader, self.model.model)
            case "printed":
                return self.reader.with_printed(claim, self.kind, entry)
            case "at" if isinstance(entry.value, str) and (only := _ONLY.match(entry.value)):
                named = replace(entry, value=entry.value[only.end() :].replace(" and ", ","))
                strains = tuple(map(sp.Symbol, read_state_names(named, states)))
                return replace(claim, at="endemic", strains=strains)
            case "at":
                return replace(claim, at=self._at(entry))
            case "matrix":
                return replace(claim, matrix=self._square_matrix(entry))
            case "when" if entry.value not in ("always", ""):
                return replace(claim, when=self.reader.comparisons(entry))
            case "only":
                return replace(claim, only=entry.flag())
            case "parameter":
                return replace(claim, parameter=read_parameter(entry, self.scope, states))
            case "index":
                if not entry.whole_number():
                    raise entry.error("`index` counts from 1")
                return replace(claim, index=entry.whole_number())
            case "states":
                return replace(claim, states=tuple(map(sp.Symbol, read_state_names(entry, states))))
            case "of":
                return replace(claim, of=self.reader.formula(entry))
            case "function":
                return replace(claim, function=self.reader.formula(entry))
            case "count":
                return replace(claim, count=entry.whole_number())
            case "reason":
                return replace(claim, reason=entry.text())
        return claim

    def _at(self, entry: Entry) -> str | dict[sp.Symbol, Formula]:
        if isinstance(entry.value, str) and "," not in entry.value:
            word = entry.value.strip().lower()
            return replace(entry, value=_OTHER_POINT_NAMES.get(word, word)).choice(POINTS, "point")
        return {sp.Symbol(state): formula for state, formula in self.reader.point(entry).items()}

    def _square_matrix(self, entry: Entry) -> tuple[tuple[Formula, ...], ...]:
        rows = self.reader.matrix(entry)
        if not rows or any(len(row) != len(rows) for row in rows):
            raise entry.error("expected as many entries in each row of `matrix` as there are rows")
        return rows
