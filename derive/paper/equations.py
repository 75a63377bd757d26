"""A model's equations and definitions, read together, since each tells the others its names."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Set
from dataclasses import replace

from derive.formulas.calculus import Application, Calculus, without_rate_marks
from derive.formulas.expanding import Body
from derive.formulas.meaning import names, walk
from derive.formulas.naming import LETTER_NAMES, split_into_known, twin
from derive.formulas.reading import read_definition, read_equation, read_left
from derive.formulas.tokens import is_latex
from derive.formulas.tree import Derivative, Formula
from derive.paper.definitions import Namespace, Placed, function_parameters
from derive.paper.entries import Entry, Problems, Reader
from derive.paper.limits import MAX_NAMES, MAX_STATES
from derive.paper.variation import (
    refuse_increments,
    refuse_steps,
    state_dependent,
    unknown_functions,
)

_WORD = re.compile(r"(?<![\w.])[A-Za-z]\w*")
_DERIVATIVE = re.compile(r"\bdiff(?=\([^=]*,)|\bd\w*(?:\([^()]*\))? ?/ ?d\w+")
_SPACED_PRODUCT = re.compile(r"[A-Za-z0-9] +[A-Za-z]|[·×⋅]")
_GLUED = re.compile(r"[a-z]+(?=[A-Z])")


def equation_entries(entry: Entry, problems: Problems) -> dict[str, Entry]:
    """Each equation, by its state. A table gives each state's right-hand side."""
    if isinstance(entry.value, dict):
        items = [
            replace(item, value=f"{key}' = {item.text('a formula')}")
            for key, item in entry.table().items()
        ]
    else:
        items = entry.statements()
    if not items:
        raise entry.expected("at least one equation")
    if len(items) > MAX_STATES:
        raise entry.error(f"a model may have at most {MAX_STATES} states")
    found: dict[str, Entry] = {}
    for item in items:
        with problems.gathered():
            refuse_increments(item)
            refuse_steps(item)
            state, _, order = item.parsed(read_left)
            if found and next(iter(found.values())).parsed(read_left).order != order:
                raise item.error("equations of different orders are not supported")
            if found.setdefault(state, item) is not item:
                raise item.error(f"`{state}` already has an equation, on line {found[state].line}")
    return found


def read_system(
    equations: Mapping[str, Entry], definitions: Mapping[str, Entry], problems: Problems
) -> tuple[dict[str, Placed], Namespace]:
    """The right-hand side of each state and plain definition that has a good one, and the names."""
    entries = {**definitions, **equations}
    found: dict[str, Placed] = {}
    spellings = {name.replace("_", "") for name in entries}
    functions = function_parameters(definitions)
    _, time, order = next((e.parsed(read_left) for e in equations.values()), ("", "t", ""))
    calculus = Calculus(frozenset(entries), frozenset(functions), time, order=order, guessing=True)

    def read(name: str, known: Set[str], problems: Problems) -> None:
        reader: Reader[tuple[str, Formula]]
        reader = read_equation if name in equations else read_definition
        entry = entries[name]
        if _has_whole_names(entry.text()):
            # Here `IR` is a parameter even beside the states I and R; but `I1` is still I_1.
            words = _WORD.findall(_DERIVATIVE.sub(" ", entry.text().partition("=")[2]))
            known = known | {word for word in words if word.replace("_", "") not in spellings}
        if name in functions:
            known = known | set(functions[name])
        with problems.gathered():
            found[name] = Placed(
                entry, entry.read(reader, known, strict=True, calculus=calculus)[1]
            )

    def bodies() -> dict[str, Body]:
        return {
            n: Body(functions.get(n, ()), found[n].formula.tree) for n in definitions if n in found
        }

    def own(used: Set[str]) -> set[str]:
        """Less the derivatives, which as names would silently be constants."""
        marked = {name for name in used if without_rate_marks(name)[0] in moving}
        marked |= {n for n in used if without_rate_marks(n)[0].removesuffix("_init") in functions}
        used = {*used, order} if order[:1].isalpha() else used
        return {*entries, *(name for name in used - marked if "(" not in name)}

    # A first reading finds the parameters, which settle `e^x` and `bN` in a second.
    # A model may have both phi and varphi, so neither stands for the other yet.
    declared = {*entries, *filter(None, map(twin, entries))}
    for name in entries:
        read(name, declared, Problems())
    trees = {name: placed.formula.tree for name, placed in found.items()}
    moving = state_dependent(equations.keys(), bodies())
    unknown = unknown_functions(trees.values(), moving, entries.keys())
    moving |= {*functions, *unknown}
    calculus = replace(
        calculus, functions={*functions, *unknown}, states=frozenset(equations), guessing=False
    )
    known = own(_unglued(found.values(), entries.keys())) | unknown
    if len(known) > MAX_NAMES:
        raise next(iter(entries.values())).error(f"a model may have at most {MAX_NAMES} names")
    for name, entry in entries.items():
        is_settled = name in trees and not any(
            isinstance(node, Application | Derivative) for node in walk(trees[name])
        )
        if not is_settled or unknown or "e" in known or not _has_whole_names(entry.text()):
            found.pop(name, None)
            read(name, known, problems)
    used = (names(each.formula.tree) - set(functions.get(n, ())) for n, each in found.items())
    scope = Namespace(frozenset(own(set().union(*used)) | unknown))
    scope.calculus, scope.bodies = calculus, bodies()
    expanded = {}
    for name in [name for name in found if name not in functions]:
        with problems.gathered():
            expanded[name] = scope.expanded(found[name])
    return expanded, scope


def _has_whole_names(text: str) -> bool:
    return text.isascii() and "*" in text and not is_latex(text)


def _unglued(found: Iterable[Placed], declared: Set[str]) -> set[str]:
    """The model's names. In `I' = bSI - gI`, which shows no product, they are b and g."""
    known, doubtful = set(declared), set[str]()
    for _, formula in found:
        right = formula.source.partition("=")[2]
        is_clear = is_latex(formula.source) or "*" in right or _SPACED_PRODUCT.search(right)
        (known if is_clear else doubtful).update(names(formula.tree))
    known |= {word for word in doubtful if not _GLUED.match(word)}
    for word in sorted(doubtful - known):
        match = _GLUED.match(word)
        factor = match[0] if match and (len(match[0]) == 1 or match[0] in LETTER_NAMES) else ""
        if factor and split_into_known(word.removeprefix(factor), known):
            known.add(factor)
        elif not split_into_known(word, known):
            known.add(word)
    return known
