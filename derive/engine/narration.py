"""Proofs and values in words."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import cast

import sympy as sp

from derive.algebra.tidying import factored, tidy
from derive.engine.attraction.wording import convergence_steps
from derive.formulas.prose import Equation, Step, Word, listed, say
from derive.kernel.domain import Case, Condition
from derive.kernel.evaluation import Value, as_sympy
from derive.kernel.expressions import by_name, fresh, polynomial, size, substitute
from derive.kernel.orthant import Certificate, Orthant, Solve
from derive.kernel.proofs import Proof, Why
from derive.kernel.spectrum import Spectral, Stable, Unstable
from derive.kernel.statements import TRUE, Given, Impossible, Named
from derive.kernel.theorem import Theorem
from derive.theorems.convergence import Convergence
from derive.theorems.logarithm import TangentLine
from derive.theorems.routh_hurwitz import HurwitzStable, hurwitz_conditions

LONGEST_SHOWN = 260
_MOST_TERMS_SHOWN = 40
_LAMBDA = sp.Symbol("lambda")


def narrated(
    proof: Proof, shown: Callable[[sp.Expr], sp.Expr] = tidy, eigenvalue: sp.Symbol = _LAMBDA
) -> list[Step]:
    """A sign that is plain to see is told only where the proof gives it a name."""

    def sign(name: sp.Expr | None, proof: Proof) -> Step:
        goal = cast(Condition, proof.statement)
        side = -1 if name is not None and name.could_extract_minus_sign() else 1
        value = shown(side * goal.expr) if size(goal.expr) <= 4 * LONGEST_SHOWN else goal.expr
        relation = "<>"[side > 0] + "=" * (not goal.strict)
        return sign_step(None if name is None else side * name, value, relation, proof, shown)

    def criterion(theorem: HurwitzStable, proof: Proof) -> Iterator[Step]:
        found = {each.statement: each for each in proof.premises[-1].walk()}
        for factor in theorem.factors:
            needs = hurwitz_conditions(factor, theorem.letter)
            if len(factor) == 2:
                yield sign(-eigenvalue, found[Condition(factor[1])])
                continue
            written = polynomial([1, *(name for name, _ in needs[: len(factor) - 1])], eigenvalue)
            asked = listed([Equation(name, sp.S.Zero, ">") for name, _ in needs])
            yield say("For the factor ", written, ", Routh and Hurwitz require ", *asked, ".")
            yield from (sign(name, found[Condition(value)]) for name, value in needs)

    def steps(proof: Proof, given: Case = ()) -> Iterator[Step]:
        goal, theorem = proof.statement, proof.certificate
        if isinstance(theorem, HurwitzStable):
            yield from criterion(theorem, proof)
            return
        if isinstance(theorem, Convergence):
            yield from convergence_steps(theorem, shown)
            return
        if isinstance(theorem, Theorem):
            yield say(f"By {theorem.citation}, {theorem.says}.")
        elif isinstance(goal, Named) and isinstance(goal.name, sp.Tuple):
            if isinstance(goal.statement, Stable | Unstable | Spectral):
                opening = "In the block of ", *listed(goal.name), ": "
                first, *rest = steps(proof.premises[0])
            else:  # a wall, whose proof ends with its rate there
                opening, last = ("Where ", Equation(*goal.name), ": "), proof
                while last.why is Why.PARTS:
                    last = last.premises[-1]
                is_reached = isinstance(last.statement, Condition)
                first, rest = sign(None, last) if is_reached else say("no state is there."), []
            yield from [Step((*opening, *_lowered(first.words)), first.shown), *rest]
            return
        elif isinstance(goal, Named) and not isinstance(goal.name, str):
            yield sign(goal.name, proof.premises[0])
            return
        elif isinstance(goal, Named) and goal.name and goal.statement != TRUE:
            yield say(goal.name)
        elif isinstance(goal, Stable | Unstable) and goal.rows:
            yield say("The exact test of Routh and Hurwitz decides it.")
        elif isinstance(goal, Spectral):
            yield say("The characteristic roots are located, with a bound on every error.")
        elif isinstance(goal, Impossible) and goal.together:
            oracle = ", as z3 shows" * (proof.why is Why.SOLVER)
            said = list(map(_inequality, goal.together))
            brief = said if sum(size(c.expr) for c in goal.together) <= LONGEST_SHOWN else []
            yield say(
                f"The conditions{' below' * bool(brief)} cannot all hold{oracle}.", show=brief
            )
        elif isinstance(goal, Condition) and proof.why is not Why.EVIDENT and tidy(goal.expr) != 0:
            told = sign(None, proof)
            where = ("Where ", *conditions_in_words(given), ": ") * bool(given)
            yield Step((*where, *(_lowered(told.words) if where else told.words)), told.shown)
        if isinstance(goal, Given):
            given += tuple(c for c in goal.conditions if size(c.expr) <= LONGEST_SHOWN)
        if proof.why in (Why.PARTS, Why.THEOREM):
            yield from (step for premise in proof.premises for step in steps(premise, given))

    return list(dict.fromkeys(steps(proof)))


def _lowered(words: tuple[Word, ...]) -> tuple[Word, ...]:
    first = words[0]
    return (first[0].lower() + first[1:], *words[1:]) if isinstance(first, str) else words


def sign_step(
    name: sp.Expr | None,
    expr: sp.Expr,
    relation: str,
    proof: Proof,
    shown_as: Callable[[sp.Expr], sp.Expr] = lambda expr: expr,
) -> Step:
    """Why `expr relation 0`. A long expression is named and not shown."""
    short = size(expr) <= LONGEST_SHOWN
    subject: Word = "The expression has the required sign"
    if expr == 0 and name is None:
        return say("The rate is zero.")
    if name is not None or short:
        subject = Equation(expr if name is None else name, sp.S.Zero, relation)
    shown = [Equation(name, expr)] if short and name is not None and name != expr else []
    if proof.why is Why.EVIDENT:
        reason = say(", by the signs of its terms and factors.")
    elif proof.why is Why.MULTIPLE:
        ratio, given = cast(tuple[sp.Expr, sp.Expr], proof.certificate)
        side = "it is" if relation[0] == ">" else "its negative is"
        words = f": {side} the product below, of a hypothesis and what is plainly positive."
        product = sp.Mul(ratio, shown_as(given), evaluate=False)
        is_shown = bool(shown) and sp.Mul(*product.args) in (expr, -expr)
        reason = say(words, show=[Equation(None, product)] * (not is_shown))
    elif isinstance(proof.certificate, TangentLine):
        slack = proof.certificate.slack
        reason = say(
            f": it is the sum below, and {TangentLine.says}.", show=[Equation(None, slack.total)]
        )
    elif proof.why is Why.EVALUATED:
        reason = say(", by its value.")
    elif isinstance(proof.certificate, Theorem):
        reason = say(f": {proof.certificate.says}.")
    elif proof.why is Why.SOLVER:
        reason = say(": z3, a complete solver for real polynomial inequalities, proves it.")
    else:
        cases = cast(tuple[tuple[Orthant, Certificate], ...], proof.certificate)
        reason = (len(cases) == 1 and _substitutions(*cases[0])) or say(
            ": once roots and maxima are split into cases, and each hypothesis is solved for a "
            "parameter, the terms of the numerator show that sign."
        )
    return say(subject, *reason.words, show=[*shown, *reason.shown])


def _substitutions(orthant: Orthant, certificate: Certificate) -> Step | None:
    """None where they are too long to be of use."""
    field, has_zero_case = orthant.field, False
    renamed: dict[sp.Symbol, sp.Expr] = {}
    slack: list[Word] = []
    shown = []
    while isinstance(certificate, Solve):
        orthant, old = orthant.open(), field.generators[certificate.variable]
        change = orthant.solution(certificate.position, certificate.variable)
        if not change or not old.is_Symbol or len(change.value.top) > 4 * _MOST_TERMS_SHOWN:
            return None
        is_lone = not slack and not isinstance(certificate.then, Solve)
        new = fresh(
            "u" if is_lone else f"u_{len(slack) + 1}", field.generators[: field.symbol_count]
        )
        before, renamed[old] = renamed.get(old, old), new
        shown.append(Equation(before, substitute(factored(field, change.value), renamed)))
        slack.append(Equation(new, sp.S.Zero, ">" if change.strict else ">="))
        has_zero_case |= change.misses_zero
        orthant, certificate = orthant.after(certificate.position, change), certificate.then
    left = -orthant.inequalities[certificate.position].poly
    terms = f"all {len(left)} terms of its numerator have one sign"
    if certificate.means:
        terms = "the terms of one sign outweigh the rest, by the inequality of the means"
    elif len(left) <= 1:
        terms = "its numerator is a single term of that sign" if len(left) else "it is zero"
    words: list[Word] = [f": multiplied out, {terms}."]
    if slack:
        opening = (
            ". All values that meet the hypotheses are reached by the substitution below, with "
        )
        apart = " The case of a zero parameter goes the same way." * has_zero_case
        words = [opening, *listed(slack), f". After it, {terms}.", apart]
    shown = [each for each in shown if size(each.right) <= LONGEST_SHOWN]
    if 0 < len(left) <= _MOST_TERMS_SHOWN:
        words.append(" The last line is that numerator, up to a factor of known sign.")
        shown.append(Equation(None, substitute(tidy(field.expanded(left)), renamed)))
    return say(*words, show=shown)


def number(value: Value) -> sp.Expr:
    """Exact if that is short enough to read."""
    expr = as_sympy(value)
    return as_sympy(value, 6) if not expr.is_Rational else _readable(expr)


def _readable(exact: sp.Rational) -> sp.Expr:
    return exact if max(abs(exact.p), exact.q) < 10**4 else exact.evalf(6)


def assignments(values: Mapping[sp.Symbol, sp.Expr]) -> list[Word]:
    return listed([Equation(name, values[name]) for name in by_name(values)], ", ")


def conditions_in_words(conditions: Iterable[Condition]) -> list[Word]:
    return listed(list(map(_inequality, conditions)))


def _inequality(condition: Condition) -> Equation:
    return Equation(condition.expr, sp.S.Zero, ">" if condition.strict else ">=")
