"""Reads a group of equations, with the definitions that they need, or says why it cannot."""

from __future__ import annotations

import re
from collections.abc import Sequence, Set
from dataclasses import dataclass

from derive.formulas.meaning import names, walk
from derive.formulas.naming import NameParts
from derive.formulas.tree import Brackets, Call, Formula, Name, Node, Power, Product, Sum
from derive.sources import limits
from derive.sources.errors import Unplaced
from derive.sources.models.equations import RateEquation, is_fractional
from derive.sources.models.glossary import Definition, Glossary, GlossaryEntry
from derive.sources.models.roles import is_total
from derive.sources.models.system import FoundSystem
from derive.sources.text.scanning import squeezed
from derive.sources.text.shapes import as_latex, formula_of, name_of
from derive.sources.text.statements import PrintedStatement

_REACH = 2500  # characters from a system to its "where"
_CALL = re.compile(r"((?:\\[A-Za-z]+|[A-Za-z])(?:_\{[^{}]*\}|_\w)?)\s*\(([^()]*)\)")
_WORD = re.compile(r"(?<![\\A-Za-z])(?:[A-Za-z][a-z]{3,}|(?:sin|cos)(?=\s*\())")
_QUANTITY = re.compile(r"-?\d*[.,]\d|[\d/ ]+(?:$|[a-z]{3}|\\times)")  # a value, and its unit
_SCRIPT = re.compile(r"[_^]\s*\{(?:[^{}]|\{[^{}]*\})*\}|\\(?:math|text)[a-z]*\s*\{[^{}]*\}")


@dataclass(frozen=True)
class Surroundings:
    """The statements round a system, as far as the systems before and after it."""

    before: Sequence[PrintedStatement]
    own: Sequence[PrintedStatement]
    after: Sequence[PrintedStatement]
    glossary: Glossary

    def adjacent(self) -> list[int]:
        """Those that no other kind of display parts from the system, nearest first."""
        found = [statement.index for statement in self.own]
        for run, edge in ((self.after, self.own[-1]), (self.before[::-1], self.own[0])):
            for statement in run:
                defines = statement.index in self.glossary.defining
                far = abs(statement.span[0] - edge.span[0]) > _REACH + len(edge.text)
                if far or (statement.display and not defines) or _names_r0(statement):
                    break
                if statement.after_heading and run is self.after:
                    break
                found.append(statement.index)
        return found


def _names_r0(statement: PrintedStatement) -> bool:
    return len(statement.equals) > 1 and name_of(statement.sides[0]) == "R_0"


def build(
    equations: Sequence[RateEquation], around: Surroundings
) -> tuple[FoundSystem, list[PrintedStatement]]:
    """The system, and the statements that its definitions came from."""
    if len(equations) > limits.STATES:
        raise Unplaced(f"the system has more than {limits.STATES} states")
    if not all(equation.state for equation in equations):
        reason = "not supported: a left-hand side here is no first derivative in time"
        is_caputo = any(is_fractional(equation.left) for equation in equations)
        raise Unplaced(reason + ", but a fractional one, which needs a paper file" * is_caputo)
    builder = _Builder({equation.state for equation in equations}, around)
    texts, rates = {}, {}
    for equation in equations:
        if r"\partial" in equation.left and r"\Delta" in equation.statement.text:
            raise Unplaced("not supported: a partial differential equation")
        right, rates[equation.state] = builder.first_readable(equation.rights, equation.statement)
        texts[equation.state] = as_latex(f"{equation.left} = {right}")
    system = FoundSystem([e.statement for e in equations], texts, rates, {})
    for tree in (rate.tree for rate in rates.values()):
        signed = zip(tree.terms, tree.signs, strict=True) if isinstance(tree, Sum) else [(tree, 1)]
        builder.gained.update(*(names(term) for term, sign in signed if sign > 0))
    for rate in rates.values():
        builder.define_all(rate.tree, ())
    system.definitions = builder.definitions
    _check(system)
    return system, builder.used


class _Builder:
    def __init__(self, states: Set[str], around: Surroundings) -> None:
        self.states = frozenset(states)
        self.around = around
        self.rank = {index: rank for rank, index in enumerate(around.adjacent())}
        self.definitions: dict[str, Definition] = {}
        self.used: list[PrintedStatement] = []
        self.gained: set[str] = set()  # a name in a gain is no shorthand for a sum of losses
        self.seen: set[str] = set()

    def first_readable(
        self, texts: Sequence[str], statement: PrintedStatement
    ) -> tuple[str, Formula]:
        if statement.doubt:
            raise Unplaced(f"{statement.doubt}, on {statement.place}")
        reasons = []
        for text in texts:
            try:
                text = _CALL.sub(self._written_out, text)
                if word := _WORD.search(_SCRIPT.sub("", text)):
                    raise Unplaced(f"`{word[0]}` may be one name or a product of letters")
                return text, formula_of(text, self.states, strict=True)
            except Unplaced as reason:
                reasons.append(reason)
        raise reasons[0]

    def _written_out(self, call: re.Match[str]) -> str:
        """A function of the states, replaced by what the document says that it is."""
        name, arguments = name_of(call[1]), [part.strip() for part in call[2].split(",")]
        given = [name_of(argument) or "" for argument in arguments]
        if name in self.states and re.match(r"t\s*-", arguments[0]):
            raise Unplaced(f"not supported: a delay, in {call[0]}, which needs a paper file")
        varying = any(each in self.states or is_total(each) for each in given)
        if not name or name in self.states or not all(given) or not varying:
            return call[0]
        same = [
            entry
            for entry in self.around.glossary.entries(name)
            if entry.statement.index in self.rank
            and [name_of(argument) for argument in entry.arguments] == given
        ]
        if len({squeezed(entry.rights[0]) for entry in same}) != 1:
            raise Unplaced(f"not supported: the function {call[0]} is not specified")
        self.used.append(same[0].statement)
        return f"({same[0].rights[0]})"

    def define_all(self, tree: Node, chain: tuple[str, ...]) -> None:
        if len(chain) > limits.DEFINITION_DEPTH:
            raise Unplaced(f"definitions nest more than {limits.DEFINITION_DEPTH} deep")
        for name in sorted(names(tree) - self.states):
            if name in chain:
                raise Unplaced(f"the definition of {name} is circular")
            if name in self.seen or is_total(name):
                continue
            self.seen.add(name)
            if entry := self._entry(name):
                right, formula = self.first_readable(entry.rights, entry.statement)
                self.define_all(formula.tree, (*chain, name))
                self.definitions[name] = Definition(
                    name, as_latex(f"{entry.left} = {right}"), formula
                )
                self.used.append(entry.statement)

    def _entry(self, name: str) -> GlossaryEntry | None:
        entries = [e for e in self.around.glossary.entries(name) if self._could_define(e)]
        near = [entry for entry in entries if entry.statement.index in self.rank]
        if near:
            return min(near, key=lambda entry: self.rank[entry.statement.index])
        # Further off, `beta = ...` is as likely to be a special case or a critical value.
        start = self.around.own[0].index
        plain = [entry for entry in entries if not entry.reversed]
        earlier = [e for e in plain if e.statement.index < start and self._varies_or_sums(e)]
        later = {statement.index for statement in self.around.after}
        force = name.startswith("lambda")
        fitting = (
            e
            for e in plain
            if (e.is_sum and name not in self.gained) or (force and self._is_a_force(e))
        )
        return (
            earlier[-1]
            if earlier
            else next((e for e in fitting if e.statement.index in later), None)
        )

    def _is_a_force(self, entry: GlossaryEntry) -> bool:
        """Unlike an eigenvalue, a force of infection has no minus sign before a rate."""
        return bool(entry.mentions & self.states) and not re.search(
            r"(?<!1)(?<!1 )-", entry.rights[0]
        )

    def _varies_or_sums(self, entry: GlossaryEntry) -> bool:
        return bool(entry.mentions & self.states) or entry.is_sum

    def _could_define(self, entry: GlossaryEntry) -> bool:
        critical = {"R_0", entry.name, f"{entry.name}_star"} & entry.mentions
        if entry.is_value or entry.arguments or critical:
            return False
        if _looks_like_a_state(entry.name) and not re.match(r"(?:N[^-]*|1\s*)-", entry.rights[0]):
            return False  # a coordinate, unless it is the rest of the population
        if entry.reversed:
            return not name_of(entry.rights[0]) and entry.is_sum
        right = entry.rights[0]
        varies = entry.mentions & self.states or "(t)" in entry.left
        described = _WORD.search(_SCRIPT.sub("", right)) and not varies
        return bool(right) and not (described or _QUANTITY.match(right))


def _looks_like_a_state(name: str) -> bool:
    parts = NameParts.of(name)
    marked = parts.stars or parts.superscripts or parts.accents or parts.initial
    return parts.stem in ("S", "E", "I", "R") and not marked and "0" not in parts.subscripts


def _check(system: FoundSystem) -> None:
    for name in sorted(system.parameters):
        parts = NameParts.of(name)
        if parts.primes or "dot" in parts.accents:
            raise Unplaced("a derivative stands on a right-hand side")
        if _looks_like_a_state(name):
            raise Unplaced(f"{name} looks like a state, but has no equation here")
    for state, terms in system.roles.terms.items():
        small = state[0].lower() + state[1:]
        if small != state and any(
            t.sign < 0 and small in t.parameters and state not in t.states for t in terms
        ):
            raise Unplaced(f"{small} may be a misprint for the state {state}")
    trees = (*(rate.tree for rate in system.rates.values()), *system.trees.values())
    if "t" in system.parameters and any(map(_depends_on_time, trees)):
        raise Unplaced("not supported: rates that depend on time")


def _depends_on_time(tree: Node) -> bool:
    """A rate may be called t, but then it is no argument and stands in no exponent."""
    for node in walk(tree):
        match node:
            case Call() if "t" in names(node):
                return True
            case Power() if "t" in names(node):
                return True
            case Product(factors=(*_, Name(), Brackets(inner=Sum(terms=(Name(name="t"), _))))):
                return True
    return False
