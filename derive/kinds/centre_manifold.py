"""`centre_manifold`: the quantities of Castillo-Chavez and Song (2004), where R0 is 1."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from derive.algebra.tidying import tidy
from derive.engine.bifurcation import centres, transmission_parameters
from derive.engine.system import NOT_DERIVED, AbsentError
from derive.formulas.prose import say
from derive.kernel.expressions import by_name, depends, symbols_in, symbols_of
from derive.kernel.proofs import Verdict
from derive.kinds.evidence.centre import CURVATURE, write_null_vectors
from derive.kinds.evidence.formulas import contrast
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.coefficients import Coefficient
from derive.kinds.judging.comparing import Attempt, best, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.judgement import Judgement, with_finding
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Match, Pair, State, match
from derive.kinds.judging.null_vectors import (
    SIDES,
    Component,
    NullVectors,
    at_threshold,
    component_names,
    critical_names,
)
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.readings import readings
from derive.paper.kinds import KindKeys, Printed
from derive.paper.types import Claim

_LETTERS = ("wv", "vw", "uv", "vu", "wu", "uw")  # of the right vector and the left, likeliest first
_COEFFICIENTS = ("a", "b")
_MOST_PARAMETERS = 5


def judge(claim: Claim, context: PaperContext) -> Judgement:
    chosen = best(_attempts(claim, context))
    judgement = concluded(chosen, context)
    if judgement.finding.verdict is Verdict.VERIFIED:
        return with_finding(judgement, summary=say("Right where R0 is 1, at the paper's scale."))
    doubts = [note for each in chosen.having(State.OPEN) for note in each.notes]
    if doubts and judgement.finding.verdict is Verdict.UNDECIDED:
        notes = tuple(note for note in judgement.finding.notes if note != doubts[0])
        return replace(
            judgement, finding=replace(judgement.finding, summary=doubts[0], notes=notes)
        )
    return judgement


def _components(scope: Reading) -> dict[str, Component]:
    """The labels that name one."""
    states = scope.system.model.states
    tabled = {f"{c}:{x.name}": (c, x) for c in "uvw" for x in states}
    known = component_names(scope, "uvw") | tabled
    return {label: known[label] for label in scope.claim.printed if label in known}


def _parameters(claim: Claim, context: PaperContext) -> list[sp.Symbol]:
    """Those that the author may have moved."""
    scope = Reading(claim, system := context.general(claim))
    defined = (*system.model.definitions, *claim.definitions)
    stems = {
        name: stem
        for stem in (*defined, *by_name(system.dynamics.parameters))
        for name in (stem.name, *critical_names(stem))
    }
    others = [
        k for k in claim.printed if k not in (*_COEFFICIENTS, *_components(scope), "critical")
    ]
    if unknown := [label for label in others if label not in stems]:
        raise AbsentError(
            f"{unknown[0].partition(':')[0]} is none of a, b, a null vector w, v or u, "
            "and a parameter's critical value, such as beta_star"
        )
    usual = transmission_parameters(system, system.disease_free[0])
    if named := [*filter(None, [claim.parameter]), *(stems[label] for label in others)]:
        held = symbols_of(scope.named(named[0])) & system.dynamics.parameters
        held -= symbols_in(system.model.memory)  # moved, they leave no ordinary equations
        return [p for p in dict.fromkeys([*usual, *by_name(held)]) if p in held][:1]
    return usual[:_MOST_PARAMETERS]


def _attempts(claim: Claim, context: PaperContext) -> Iterator[Attempt]:
    failure: Exception | None = AbsentError("no parameter that it names moves R0")
    used = context.names_in(claim)
    for rank, parameter in enumerate(_parameters(claim, context)):
        for scope in readings(claim, context, "dfe", free=parameter, uses_r0=False):
            try:
                found = centres(scope.system, scope.disease_free, parameter)
            except NOT_DERIVED as error:
                failure = failure and error
                continue
            spelt = component_names(scope, "uvw")
            known = {*scope.system.model.parameters, *scope.system.model.definitions}
            free = (n for n in used & set(spelt) if sp.Symbol(n) not in known)
            needed = {c for c, _ in (*_components(scope).values(), *map(spelt.__getitem__, free))}
            pairs = [
                each
                for each in _LETTERS
                if needed <= set(each) and ("u" in each) == ("u" in needed)
            ]
            if not pairs:
                raise AbsentError("it names three null vectors, and there are two")
            for centre in found:
                given = tuple(c for c in centre.domain.conditions if symbols_of(c.expr))
                base = replace(scope, held={}, given=(*scope.given, *given))
                if rank:
                    base = base.noting(say("R0 is brought to 1 by moving ", parameter, "."))
                for letters in pairs if needed else pairs[:1]:
                    failure = None
                    yield _attempt(at_threshold(base, centre, used, letters), context)
    if failure:
        raise failure


def _attempt(vectors: NullVectors, context: PaperContext) -> Attempt:
    printed, components = vectors.base.claim.printed, _components(vectors.base)
    if lost := [x for _, x in components.values() if x not in vectors.centre.w]:
        raise AbsentError(f"no equation depends on {lost[0].name}: leave it out of the vectors")
    vectors = replace(vectors, used=vectors.used | set(components))
    for letter in vectors.letters:
        own = {x: printed[label] for label, (c, x) in components.items() if c == letter}
        vectors = vectors.fit(letter, own) if own else vectors
    stated, matches, corner = {c for c, _ in components.values()}, [], None
    for label, formula in printed.items():
        if label in _COEFFICIENTS:
            found, sample = Coefficient(vectors, label, formula, stated, context.quick).matched()
            corner = corner or sample
        elif label in components:
            found = _component(vectors, label, components[label], context)
        else:
            found = _critical(vectors, label, context)
        matches.append(found)
    right, left = tuple(vectors.letters)
    notes = [say(f"{right} is read as the right null vector, and {left} as the left.")]
    return Attempt(
        vectors.reading, matches, tuple(notes * (vectors.letters != "wv")), corner=corner
    )


def _component(vectors: NullVectors, label: str, at: Component, context: PaperContext) -> Match:
    scope, (letter, state) = vectors.reading, at
    truth = vectors.scale(letter) * vectors.unit(letter)[state]
    found = match(Pair(label, scope.claim.printed[label], truth), scope, context.quick)
    dynamics = scope.system.dynamics
    if found.state is State.WRONG and dynamics.conserved and state not in dynamics.infected:
        words = "A total never changes, so zero is a double eigenvalue: give the reduced model."
        return replace(found, state=State.OPEN, notes=(say(words),))
    return found


def _critical(vectors: NullVectors, label: str, context: PaperContext) -> Match:
    scope, parameter = vectors.reading, vectors.centre.parameter
    own = (v for name, v in vectors.moved.items() if label in (name.name, *critical_names(name)))
    if (moved := next(own, parameter if label == "critical" else None)) is None:
        raise AbsentError(f"{label} is not the critical value of {parameter.name}, which it moves")
    truth = tidy(scope.settled(moved))
    pair = Pair(label, scope.claim.printed[label], truth, shown=truth)
    found = match(pair, scope, context.quick)
    # A formula such as beta/R_0 must give the critical value from any other.
    is_circular = found.state is State.RIGHT and depends(
        scope.meaning(pair.formula.tree), [parameter]
    )
    if is_circular and match(pair, replace(scope, held={}), True).state is not State.RIGHT:
        note = say(f"{label} holds ", parameter, ", and is right only where R0 is 1 already.")
        return replace(found, state=State.OPEN, notes=(note,))
    return found


def evidence(sheet: Sheet) -> None:
    write_null_vectors(sheet)
    scope, (parameter,) = sheet.scope, sheet.scope.held
    moved, components = sheet.symbol(parameter), _components(scope)
    slope = f"f.jacobian(states).xreplace(dfe).diff({moved})"
    codes = {"a": f"value({CURVATURE})", "b": f"value(left.dot({slope} * right))"}
    contrasts = []
    for part in (part for part in sheet.finding.parts if part.wrong and part.formula):
        assert part.formula is not None
        if part.label in components:
            letter, x = components[part.label]
            own = scope.glossary[f"{letter}_{x.name}"]
            side = next(s for s in SIDES if scope.glossary[f"{s} {x}"] == own)
            code = f"{side}[{sheet.model.states.index(x)}]"
        else:
            code = codes.get(part.label) or sheet.expr(scope.glossary.get(part.label, parameter))
        contrasts.append((part.label, part.formula, code))
    contrast(sheet, contrasts)
    for part in sheet.finding.parts:
        values = part.printed_value, part.derived_value
        if part.formula and part.label in codes and None not in values and sp.Mul(*values) < 0:
            product = f"value({sheet.printed(part.formula)}) * {codes[part.label]}"
            sheet.write(f"assert {product} < 0  # no scale changes a sign")


KIND = Kind(
    keys=KindKeys(
        "a table with any of `a`, `b`, the null vectors `w` and `v`, and the critical value",
        Printed.TABLE,
        optional=("parameter",),
        implied_point="dfe",
    ),
    title="Centre-manifold coefficients",
    judge=judge,
    evidence=evidence,
    item="Part",
    parts='`"a"`, `"w:S"`, `"beta_star"`',
    is_about_solutions=True,
)
