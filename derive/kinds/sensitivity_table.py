"""`sensitivity_table`: several indices of R0, all in one convention for it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from derive.algebra.positivity import prove
from derive.algebra.sampling import find
from derive.algebra.tidying import tidy
from derive.engine.critical import sensitivity
from derive.engine.system import AbsentError
from derive.formulas.numbers import printed_number
from derive.formulas.prose import listed, say
from derive.formulas.tree import Formula, Name
from derive.kernel.domain import Condition
from derive.kernel.expressions import Symbols, depends, symbols_of
from derive.kernel.proofs import Obligation, Verdict
from derive.kinds.evidence.formulas import contrast, r0_at_values
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import Attempt, best, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.digits import has_decimals
from derive.kinds.judging.finding import Part, Repair, Slip
from derive.kinds.judging.judgement import Judgement, undecided, with_finding
from derive.kinds.judging.kind import Kind
from derive.kinds.judging.matching import Match, Pair, State, evaluated, match
from derive.kinds.judging.reading import Reading
from derive.kinds.judging.witnesses import lifelike
from derive.kinds.sensitivity import index_readings
from derive.models.model import EVERY_CLASS
from derive.paper.kinds import KindKeys, Printed
from derive.paper.rows import SIGNS
from derive.paper.types import Claim

_TRIES = 60
_OF_STRAINS = say("The indices are those of the strains' own numbers.")
_OF_A_LESSER_STRAIN = say(
    "The indices are those of one strain's number. But another strain's is larger, and is R0."
)
_WORDS = {sign: sp.Symbol(word) for word, sign in SIGNS.items()}


def judge(claim: Claim, context: PaperContext) -> Judgement:
    parameters = frozenset(map(sp.Symbol, claim.printed))
    own = parameters.intersection(context.paper.models[claim.model].parameters)
    others = sorted(parameters - own, key=str)
    if not own:
        raise AbsentError(f"{others[0].name} is not an independent parameter of the equations")
    words = "Not an independent parameter of the equations, so not checked: "
    unchecked = say(words, *listed(others), ".") if others else None
    scopes = (
        replace(scope, unsaid=scope.unsaid or unchecked)
        for scope in index_readings(claim, context, own)
    )
    chosen = best(each for scope in scopes for each in _attempts(scope, own, context))
    if _OF_A_LESSER_STRAIN in chosen.notes:
        return undecided(claim, *_OF_A_LESSER_STRAIN.words)
    judgement = concluded(chosen, context)
    judged = {part.label: part for part in judgement.finding.parts}
    if not judged:
        return judgement
    parts = tuple(_part(judged.get(p, Part(p, f, None))) for p, f in claim.printed.items())
    targets = tuple(
        replace(t, repair=_flipped(t.formula, judged[t.label])) if _sign(t.formula) else t
        for t in judgement.targets
    )
    summary, verdict = judgement.finding.summary, judgement.finding.verdict
    lacking = [sp.Symbol(each.pair.label) for each in chosen.having(State.MISSING)]
    if lacking and verdict is Verdict.UNCHECKABLE and not claim.scenario:
        summary = say("For ", *listed(lacking), " it depends on the values: name a scenario.")
    elif verdict is Verdict.VERIFIED and any(map(_sign, claim.printed.values())):
        summary = say("Every row is right.")
    notes = [unchecked] if unchecked and summary != unchecked else []
    return with_finding(replace(judgement, targets=targets), *notes, parts=parts, summary=summary)


def _sign(formula: Formula | None) -> int:
    """Of a row that gives no more than that; else 0."""
    return SIGNS.get(formula.tree.name, 0) if formula and isinstance(formula.tree, Name) else 0


def _attempts(scope: Reading, own: Symbols, context: PaperContext) -> Iterator[Attempt]:
    """With several strains, authors tabulate the strains' own numbers, and not their maximum."""
    rows = [sp.Symbol(label) for label in scope.claim.printed if sp.Symbol(label) in own]
    yield Attempt(scope, [_row(p, scope.r0, scope, context) for p in rows])
    numbers = scope.r0.args if isinstance(scope.r0, sp.Max) else ()
    lesser = []
    for number in numbers:
        found = Attempt(scope, [_row(p, number, scope, context) for p in rows], (_OF_STRAINS,))
        leads = (Condition(scope.settled(other - number)) for other in numbers if other != number)
        if found.verdict is Verdict.VERIFIED and any(prove(c, scope.domain) for c in leads):
            lesser.append(replace(found, notes=(_OF_A_LESSER_STRAIN,)))
        else:
            yield found
    if numbers:
        holding = ([n for n in numbers if depends(n, [p])] or numbers[:1] for p in rows)
        tried = (
            [_row(p, n, scope, context) for n in ns] for p, ns in zip(rows, holding, strict=True)
        )
        yield Attempt(scope, [min(each, key=_unlikeness) for each in tried], (_OF_STRAINS,))
    yield from lesser


def _unlikeness(found: Match) -> tuple[bool, bool]:
    return found.state is not State.RIGHT, found.state is State.WRONG


def _row(parameter: sp.Symbol, r0: sp.Expr, scope: Reading, context: PaperContext) -> Match:
    rows = scope.claim.printed
    pair = Pair(parameter.name, rows[parameter.name], sensitivity(r0, parameter))
    if sign := _sign(pair.formula):
        return _of_sign(pair, sign, scope)
    found = match(pair, scope, context.quick)
    # A table of decimals was worked out at some values, and says nothing about others.
    is_numerical = any(printed_number(f.tree) and has_decimals(f.tree) for f in rows.values())
    if is_numerical and found.state is State.WRONG and not symbols_of(found.printed):
        missing = symbols_of(tidy(found.truth))
        return replace(found, state=State.MISSING, missing=missing) if missing else found
    return found


def _of_sign(pair: Pair, sign: int, scope: Reading) -> Match:
    """Without values, a sign is wrong only if no values make it right."""
    index = scope.settled(pair.truth)
    goal, natural = Condition(sign * index), lifelike(scope, scope.domain)

    def found(state: State, true: sp.Expr) -> Match:
        return Match(replace(pair, shown=true), state, sp.Integer(sign), index, statement=goal)

    opposite = _WORDS[-sign] if index != 0 else index
    if not symbols_of(index):
        settled = evaluated(found(State.OPEN, _WORDS[sign]), goal, scope.domain)
        return found(State.WRONG, opposite) if settled.state is State.WRONG else settled
    for domain in dict.fromkeys([scope.domain, natural]):
        if proof := prove(goal, domain):
            note = say("Shares such as 1 - p are taken to be positive.")
            met, notes = (Obligation(goal, domain), proof), (note,) * (domain != scope.domain)
            return replace(found(State.RIGHT, _WORDS[sign]), met=met, notes=notes)
    if prove(goal.negated(), natural):
        return found(State.WRONG, opposite)
    varies = all(find(natural, symbols_of(index), t, _TRIES) for t in (goal.holds, goal.fails))
    unsettled = found(State.MISSING if varies else State.OPEN, index)
    return replace(unsettled, missing=symbols_of(index))


def _part(part: Part) -> Part:
    return replace(part, printed_value=None, derived_value=None) if _sign(part.formula) else part


def _flipped(formula: Formula, part: Part) -> Repair:
    text = f"{_WORDS[_sign(formula)]} should be {part.derived}"
    return Repair(Slip.SIGN, text, (formula.tree.span,))


def _strains_index(sheet: Sheet, part: Part) -> str:
    """Of the strain whose index the finding gives."""
    parameter, x = sp.Symbol(part.label), sheet.symbol(part.label)

    def misfit(number: sp.Expr) -> bool:
        value = sheet.number(sensitivity(number, parameter))
        true = _WORDS.get(sp.sign(value), value) if _sign(part.formula) else value
        return bool(true != (part.derived if _sign(part.formula) else part.derived_value))

    number = sheet.expr(min(sheet.scope.r0.args, key=misfit))
    return f"value({x} * sp.diff(sp.log({number}), {x}))"


def evidence(sheet: Sheet) -> None:
    quantity, wrong = r0_at_values(sheet), [part for part in sheet.finding.parts if part.wrong]
    sheet.write(
        "def slope(variable, step=sp.Rational(1, 10**25)):",
        '    """The normalised index, to 18 places."""',
        "    nudged = {**witness, variable: witness[variable] * (1 + step)}",
        f"    ratio = {quantity.format('nudged')} / {quantity.format('witness')}",
        "    return sp.Rational(round(value((ratio - 1) / step) * 10**18), 10**18)",
        "",
    )
    index = {part.label: f"slope({sheet.symbol(part.label)})" for part in wrong}
    if _OF_STRAINS in sheet.finding.notes:
        index = {part.label: _strains_index(sheet, part) for part in wrong}
    rows = [
        (p.label, p.formula, index[p.label]) for p in wrong if p.formula and not _sign(p.formula)
    ]
    if rows:
        contrast(sheet, rows)
    tests = [f"abs(value({sheet.printed(f)} - {true})) > 1e-12" for _, f, true in rows]
    for part in (part for part in wrong if _sign(part.formula)):
        sheet.write(f'print("The index of", {sheet.symbol(part.label)}, sp.N({index[part.label]}))')
        tests.append(f"{index[part.label]} {'<=' if _sign(part.formula) > 0 else '>='} 0")
    sheet.write("assert " + " or ".join(tests))


KIND = Kind(
    keys=KindKeys(
        'a table by parameter, of the normalised index of R0, or just its sign: `"+"` or `"-"`',
        Printed.BY_PARAMETER,
        implied_point="dfe",
    ),
    title="Sensitivity indices",
    judge=judge,
    evidence=evidence,
    item="Index of",
    parts="the parameters",
    covers=EVERY_CLASS,
)
