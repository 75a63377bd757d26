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
from derive.kernel.expressions import symbols_of
from derive.kernel.proofs import Obligation, Verdict
from derive.kinds.evidence.formulas import contrast, r0_at_values
from derive.kinds.evidence.sheet import Sheet
from derive.kinds.judging.comparing import Attempt, best, concluded
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.digits import has_decimals
from derive.kinds.judging.finding import Part, Repair, Slip
from derive.kinds.judging.judgement import Judgement, with_finding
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
    chosen = best(Attempt(scope, list(_rows(scope, own, context))) for scope in scopes)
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


def _rows(scope: Reading, own: frozenset[sp.Symbol], context: PaperContext) -> Iterator[Match]:
    rows = {p: formula for p, formula in scope.claim.printed.items() if sp.Symbol(p) in own}
    # Such a table was worked out at some values, and says nothing about others.
    is_numerical = any(printed_number(f.tree) and has_decimals(f.tree) for f in rows.values())
    for label, formula in rows.items():
        pair = Pair(label, formula, sensitivity(scope.r0, sp.Symbol(label)))
        if sign := _sign(formula):
            yield _of_sign(pair, sign, scope)
            continue
        found = match(pair, scope, context.quick)
        if is_numerical and found.state is State.WRONG and not symbols_of(found.printed):
            missing = symbols_of(tidy(found.truth))
            found = replace(found, state=State.MISSING, missing=missing) if missing else found
        yield found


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
    parts="the parameters",
    covers=EVERY_CLASS,
)
