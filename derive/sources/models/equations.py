"""Finds differential equations, and gathers them into systems."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass

from derive.formulas.errors import FormulaError
from derive.formulas.meaning import names
from derive.formulas.reading import read_left, read_state
from derive.sources.models.glossary import Glossary
from derive.sources.models.roles import is_total
from derive.sources.text.shapes import applied, is_matrix, maybe_formula, name_of
from derive.sources.text.statements import PrintedStatement

_TOUCHING = 4
_NEAR = 700  # characters of prose between two displays of one system
_FAR = 6000  # where the earlier display needs the later one
_DERIVATIVE = re.compile(r"\\frac|/|\\dot|'|\u0307|[\u1e00-\u1eff\u0100-\u024f]|\\partial|^D_")
_DENOMINATOR = re.compile(r"(?:\}\s*\{|/)\s*(?:d|\\partial)\s*(\\?[A-Za-z]+)")
_LOOKS_LIKE_ONE = re.compile(r"\\frac\s*\{\s*d.*\{\s*d\s*t\s*\}|\\dot(?![a-z])|/\s*dt")
_ANOTHER_KIND = re.compile(  # in discrete time, of fractional order, or stochastic
    r"[A-Z](?:_\{?\w+\}?)?\s*(?:[_^]\{|\()\s*[tnk]\s*\+[^(){}]{1,12}[})]$"
    r"|(?:\{\})?[^A-Z=]{0,12}(?:C[^A-Z=]{0,12})?(?:\\math[a-z]+\{)?D\}?(?:_[^=]{1,8})?\^[^=]*[A-Z](?:_\S+)?(?:\(t\))?$"
    r"|d\s*[A-Z](?:_\{?\w+\}?)?(?:\(t\))?$"
)
_GENERIC = re.compile(r"[fgFGh](?:_\{?\w+\}?)?")


@dataclass(frozen=True)
class RateEquation:
    state: str  # empty if the left-hand side could not be read
    left: str
    rights: tuple[str, ...]  # all that the derivative is said to equal
    statement: PrintedStatement

    @property
    def generic(self) -> bool:
        """Such as x' = f(x), which says nothing of a model."""
        calls = (applied(right) for right in self.rights)
        return all(call and _GENERIC.fullmatch(call[0]) for call in calls)

    def mentions(self) -> frozenset[str]:
        formulas = (maybe_formula(right, frozenset()) for right in self.rights)
        return frozenset[str]().union(*(names(f.tree) for f in formulas if f))


def equation_in(statement: PrintedStatement) -> RateEquation | None:
    sides = [side for side in statement.equals if side != "0"]
    if len(sides) < 2 or is_matrix(statement.text):
        return None
    for position in (0, 1, len(sides) - 1):
        if state := _state(sides[position]):
            rights = [s for s in sides if s is not sides[position] and not _state(s)]
            if position and not (name_of(sides[0]) or applied(sides[0])) and len(sides) > 2:
                return None
            rights.sort(key=lambda right: bool(name_of(right)))  # in `S' = f = ...`, f is a label
            return (
                RateEquation(state, sides[position], tuple(rights), statement) if rights else None
            )
    damaged = _LOOKS_LIKE_ONE.search(sides[0][:120]) and not re.search(r"[-+]", sides[0])
    is_other = len(sides[0]) < 60 and (_ANOTHER_KIND.match(sides[0]) or is_fractional(sides[0]))
    if damaged or (statement.display and is_other):
        return RateEquation("", sides[0], tuple(sides[1:]), statement)
    return None


def is_fractional(side: str) -> bool:
    try:
        return "^" in side and bool(read_left(f"{side} = 0", latex=True).order)
    except FormulaError:
        return False


def _state(side: str) -> str | None:
    if len(side) > 120 or not _DERIVATIVE.search(side):
        return None
    time = _DENOMINATOR.search(side)
    if time and not (time[1].startswith("t") or time[1] == r"\tau"):
        return None
    try:
        return read_state(f"{side} = 0", latex=True)
    except FormulaError:
        return None


def groups(
    statements: Sequence[PrintedStatement], glossary: Glossary
) -> Iterator[list[RateEquation]]:
    """Equations that stand together, joined to those in other displays that belong with them."""
    group: list[RateEquation] = []
    for block in _blocks(statements):
        if all(e.state.endswith("_star") and e.state[:-5] not in e.mentions() for e in block):
            continue  # the equations at a point; but T^* beside T is a state
        totals = {equation.state for equation in block if is_total(equation.state)}
        others = [equation for equation in block if equation.state not in totals]
        if totals and _is_whole({equation.state for equation in others}, totals, glossary):
            block = others
        if group and not _belongs(block, group, statements, glossary):
            cut = _start_of_next(group, block)
            yield group[:cut]
            group = group[cut:]
        group += block
    if group:
        yield group


def _start_of_next(group: list[RateEquation], block: list[RateEquation]) -> int:
    """Where a state comes again, the new system began at the widest gap since its last time."""
    states = {equation.state for equation in block} - {""}
    last = max((i for i, equation in enumerate(group) if equation.state in states), default=None)
    if last is None:
        return len(group)
    row = [equation.statement for equation in (*group, block[0])]
    gaps = {i: row[i].span[0] - row[i - 1].span[1] for i in range(last + 1, len(row))}
    widest = max(gaps, key=lambda i: gaps[i])
    return widest if gaps[widest] > 2 * gaps[len(group)] + 20 else len(group)


def _blocks(statements: Sequence[PrintedStatement]) -> Iterator[list[RateEquation]]:
    block: list[RateEquation] = []
    for statement in statements:
        if (equation := equation_in(statement)) is None:
            continue
        apart = block and statement.span[0] - block[-1].statement.span[1] > _TOUCHING
        if apart or (equation.state and any(e.state == equation.state for e in block)):
            yield block
            block = []
        block.append(equation)
    if block:
        yield block


def _is_whole(states: Set[str], totals: Set[str], glossary: Glossary) -> bool:
    """Whether N' is the sum of these equations, or stands in for one that is left out."""
    sums = [e.mentions for total in totals for e in glossary.entries(total) if e.is_sum]
    if sums:
        return any(parts <= states for parts in sums)
    return any(state[0] in "Rr" for state in states if state)


def _belongs(
    block: list[RateEquation],
    group: list[RateEquation],
    statements: Sequence[PrintedStatement],
    glossary: Glossary,
) -> bool:
    old, new = ({equation.state for equation in each} for each in (group, block))
    last, first = group[-1].statement, block[0].statement
    distance = first.span[0] - last.span[1]
    if old & new or "" in old | new or distance > _FAR or any(e.generic for e in (*group, *block)):
        return False
    if all(map(is_total, new)) and _is_whole(old, new, glossary):
        return False
    between = statements[last.index + 1 : first.index + 1]
    near = distance < _NEAR and not any(statement.after_heading for statement in between)
    linked = any(glossary.reach(equation.mentions(), new) & old for equation in block)
    if any(glossary.reach(equation.mentions(), old) & new for equation in group):
        return linked or len(block) == 1 or (near and len(group) > 1)
    if any(glossary.built_from(state, old, first) for state in new):
        return False  # such as a Lyapunov function
    interrupted = any(s.display and not name_of(s.sides[0]) for s in between[:-1])
    adjoint = any(state.startswith(("lambda", "psi", "xi")) for state in new)
    return linked and near and not (interrupted or adjoint)
