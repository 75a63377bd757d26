"""A printed a or b of Castillo-Chavez and Song, against the true one at any fair scale."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import sympy as sp

from derive.algebra.climbing import climbed
from derive.algebra.equality import is_zero
from derive.algebra.sampling import Sample, find
from derive.engine.multiples import MultipleProver, factors_of
from derive.engine.outline import outline, slope_outline
from derive.formulas.meaning import names
from derive.formulas.prose import Step, listed, say
from derive.formulas.tree import Formula
from derive.kernel.domain import Condition
from derive.kernel.expressions import Substitution, by_name, depends, derivative, symbols_in
from derive.kernel.proofs import Obligation
from derive.kernel.statements import Zero, every
from derive.kinds.judging.matching import Match, Pair, State, match
from derive.kinds.judging.null_vectors import NullVectors
from derive.kinds.judging.witnesses import lifelike

_MOST_SCALINGS = 40
_DEGREES = (0, 1, 2, 3, -1, -2)
_HALF = say("a is taken with the factor 1/2 of van den Driessche and Watmough (2002).")
_UNUSUAL = "it is the true one at no usual scale. Giving the null vectors with it decides it."


def degree_in(expr: sp.Expr, z: sp.Symbol) -> int | None:
    """None unless it is proportional to a power of z."""
    slope = z * derivative(expr, z)
    return next((k for k in _DEGREES if is_zero(slope - k * expr)), None)


@dataclass(frozen=True)
class Coefficient:
    vectors: NullVectors
    label: str  # a or b
    formula: Formula
    stated: Collection[str]  # the letters of the vectors that the claim prints
    quick: bool

    def matched(self) -> tuple[Match, Sample | None]:
        """With values at which its sign is wrong, if that is what fails."""
        scope, vectors = self.vectors.reading, self.vectors
        pair = Pair(self.label, self.formula, self._truths[0][0], self._others, shown=self._shown)
        found = match(pair, scope, self.quick)
        if found.state is State.MISSING and found.missing <= vectors.open:
            found = replace(found, state=State.WRONG)
        is_exact = scope.unknown_names(self.formula.tree) or not (self._loose or vectors.is_rounded)
        if found.state in (State.RIGHT, State.MISSING) or is_exact:
            return replace(found, missing=found.missing - vectors.open), None
        for put in islice(vectors.usual_scalings(), _MOST_SCALINGS):
            also = tuple((put(truth), note) for truth, note in self._others)
            read = put if depends(self._printed, vectors.open) else None
            scaled = replace(pair, truth=put(pair.truth), also=also, read=read)
            is_likely = match(scaled, scope, True).state is State.RIGHT
            if is_likely and (there := match(scaled, scope, self.quick)).state is State.RIGHT:
                note = say(f"{self.label} is right at one of the usual scales of the null vectors.")
                return replace(there, notes=(*there.notes, note)), None
        if any(degree_in(self._printed, z) != 0 for z in self._loose):
            if vectors.letters != "wv":  # its degrees show that the letters are not meant so
                return found, None
            words = " and the claim does not give it: print the null vectors with it."
            note = say(f"{self.label} depends on the scale of ", *listed(self._loose), ",", words)
            return replace(found, state=State.OPEN, notes=(note,)), None
        return self._by_sign(found)

    def _by_sign(self, found: Match) -> tuple[Match, Sample | None]:
        """With no scale given, every positive multiple is the coefficient at some scale."""
        scope, printed, truth = self.vectors.reading, self._printed, found.truth
        ones = Substitution(dict.fromkeys(self._loose, sp.S.One))
        agree, symbols = Condition(printed * truth, False), symbols_in([printed, truth])
        if truth != 0 and is_zero(printed):
            return found, None
        found = replace(found, pair=replace(found.pair, also=self._scaled_truths()))
        natural, wrong = (
            lifelike(scope, scope.domain),
            replace(found, state=State.WRONG, statement=agree),
        )
        if (sample := find(natural, symbols, agree.fails, 12)) is not None:
            return wrong, sample
        if self.quick:
            return replace(found, state=State.RIGHT), None
        if truth != 0:
            factors = factors_of(printed / truth)
            ratio = sp.Mul(*(f**k for f, k in factors)) if factors else printed / truth
            goal = every([Zero(printed - ratio * truth), Condition(ratio)])
            if proof := MultipleProver()(goal, scope.domain):
                if not self._is_plain_multiple():
                    note = say(f"Only the sign of {self.label} agrees: ", _UNUSUAL)
                    return replace(found, state=State.OPEN, notes=(note,)), None
                words = " is a positive number times the true one, as the vectors' scale allows."
                met, notes = (Obligation(goal, scope.domain), proof), (say(self.label, words),)
                return replace(found, state=State.RIGHT, met=met, notes=notes), None
        for side in (1, -1):
            apart = natural.given([Condition(side * ones(printed)), Condition(-side * ones(truth))])
            for sample in climbed(apart, symbols):
                return wrong, sample
        words = (
            " had the true sign at all values tried. To check more, print the null vectors with it."
        )
        return replace(found, state=State.OPEN, notes=(say(self.label, words),)), None

    def _is_plain_multiple(self) -> bool:
        """Whether it is a number times the true one at a usual scale."""
        scope, scalings = self.vectors.reading, self.vectors.usual_scalings(of_any_sign=True)
        ratios = [self._printed / scope.settled(truth) for truth, _ in self._truths]
        return any(
            all(is_zero(derivative(ratio, x)) for x in by_name(symbols_in([ratio])))
            for put in islice(scalings, 3 * _MOST_SCALINGS)
            for ratio in map(put, ratios)
        )

    def _scaled_truths(self) -> tuple[tuple[sp.Expr, Step], ...]:
        """What a repair may aim at."""
        scalings = islice(self.vectors.usual_scalings(), _MOST_SCALINGS // 4)
        return tuple(dict.fromkeys((put(t), _HALF) for put in scalings for t, _ in self._truths))

    @cached_property
    def _printed(self) -> sp.Expr:
        return self.vectors.value(self.formula)

    @cached_property
    def _truths(self) -> list[tuple[sp.Expr, Step]]:
        vectors, centre = self.vectors, self.vectors.centre
        right, left = map(vectors.scale, vectors.letters)
        if self.label == "a":
            whole = left * right**2 * centre.a
            return [(whole, _HALF), (whole / 2, _HALF)]
        return [
            (
                left * right * centre.b / derivative(value, centre.parameter),
                say("b is taken with ", name, " as the parameter."),
            )
            for name, value in vectors.moved.items()
        ]

    @property
    def _others(self) -> tuple[tuple[sp.Expr, Step], ...]:
        return tuple(self._truths[1:])

    @cached_property
    def _loose(self) -> list[sp.Symbol]:
        """The open scales that the formula takes as fixed, at a value which the claim omits."""
        printed, truth = self._printed, self._truths[0][0]
        return [
            z
            for z in by_name(self.vectors.open)
            if degree_in(printed, z) != degree_in(truth, z)
            and not (z.name[0] in self.stated and depends(printed, [z]))
        ]

    @cached_property
    def _shown(self) -> sp.Expr:
        """In the components of the vectors, if the author wrote it so."""
        vectors, scope = self.vectors, self.vectors.reading
        own = names(self.formula.tree) & set(vectors.spellings)
        if all(sp.Symbol(name) in vectors.open for name in own):
            return Substitution(dict.fromkeys(self._loose, sp.S.One))(self._truths[0][0])
        w, v = (
            {
                x: vectors.symbol(c, x) if value != 0 else value
                for x, value in vectors.unit(c).items()
            }
            for c in vectors.letters
        )
        point, v = scope.point or scope.system.disease_free[0], {x: v[x] for x in vectors.centre.v}
        if self.label == "a":
            return outline(scope.system, point, w, v)
        return slope_outline(scope.system, point, w, v, vectors.centre.parameter)
