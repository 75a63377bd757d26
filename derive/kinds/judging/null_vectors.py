"""The names that papers use at a bifurcation, and the scale that they give a null vector."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product

import sympy as sp

from derive.algebra.equality import differ, is_zero
from derive.algebra.sampling import samples
from derive.algebra.tidying import tidy
from derive.engine.bifurcation import Centre, Vector
from derive.formulas.meaning import names
from derive.formulas.tree import Formula
from derive.kernel.evaluation import Evaluator, as_sympy
from derive.kernel.expressions import (
    Substitution,
    coefficients_in,
    depends,
    fresh,
    size,
    symbols_in,
    symbols_of,
)
from derive.kernel.matrices import dot
from derive.kinds.judging.digits import has_decimals, number_in
from derive.kinds.judging.reading import Reading
from derive.models.model import R0_NAME, VALUE_MARKS

Component = tuple[str, sp.Symbol]  # the vector's letter, and a state

SIDES = ("right", "left")
_MARKS = (*VALUE_MARKS, "_sup_0")
_CRITICAL_MARKS = (*_MARKS, "_c", "_sup_c", "_crit", "_0")


def component_names(scope: Reading, letters: str) -> dict[str, Component]:
    """w_2, w2 and w_E, and the like for the other letters."""
    return {
        letter + end: (letter, x)
        for letter in letters
        for x, k in _numbers(scope).items()
        for end in (f"_{k}", f"_{x.name.replace('_', '')}", f"_{x.name}", str(k))
    }


def _numbers(scope: Reading) -> dict[sp.Symbol, int]:
    """In the order of the equations, unless the file defines x_1 and the rest."""
    states = scope.system.model.states
    own = {scope.named(sp.Symbol(f"x_{k}")): k for k in range(1, len(states) + 1)}
    if set(own) == set(states):
        return own
    return {x: k for k, x in enumerate(states, 1)}


def critical_names(parameter: sp.Symbol) -> list[str]:
    return [parameter.name + mark for mark in _CRITICAL_MARKS]


@dataclass(frozen=True)
class NullVectors:
    """The true vectors at an author's scales. A scale that is left open holds a symbol."""

    base: Reading
    centre: Centre
    used: frozenset[str]  # the names in the claim
    letters: str = "wv"  # of the right vector, and the left
    fitted: tuple[tuple[str, sp.Expr], ...] = ()
    is_rounded: bool = False  # a scale is known only to some digits

    def unit(self, letter: str) -> Vector:
        """Scaled to 1 at the reference."""
        zeros = dict.fromkeys(self.centre.w, sp.S.Zero)
        return self.centre.w if letter == self.letters[0] else zeros | dict(self.centre.v)

    @cached_property
    def spellings(self) -> dict[str, Component]:
        known = component_names(self.base, self.letters).items()
        return {name: c for name, c in known if self._is_free(name) and c[1] in self.centre.w}

    def symbol(self, letter: str, state: sp.Symbol) -> sp.Symbol:
        """In the author's style."""
        own = [name for name, c in self.spellings.items() if c == (letter, state)]
        is_numbered = any(name[-1].isdigit() for name in self.used & set(self.spellings))
        own.sort(key=lambda n: (n not in self.used, n[1:].lstrip("_").isdigit() != is_numbered))
        return sp.Symbol(own[0]) if own else fresh(letter, map(sp.Symbol, self.used))

    def scale(self, letter: str) -> sp.Expr:
        return dict(self.fitted).get(letter, self.symbol(letter, self.centre.reference))

    @cached_property
    def open(self) -> frozenset[sp.Symbol]:
        return symbols_in(map(self.scale, self.letters)) & {*map(sp.Symbol, self.spellings)}

    @cached_property
    def moved(self) -> dict[sp.Symbol, sp.Expr]:
        """The parameter, and the defined names that an author may move instead: phi = c*beta."""
        scope, parameter = self.base, self.centre.parameter
        defined = (*scope.system.model.definitions, *scope.claim.definitions)
        values = {name: scope.named(name) for name in defined if name.name != R0_NAME}
        states = scope.system.model.states
        return {parameter: parameter} | {
            name: value
            for name, value in values.items()
            if parameter in sp.Mul.make_args(value)
            and not depends(value, states)
            and symbols_of(value) <= scope.system.dynamics.parameters
        }

    @cached_property
    def reading(self) -> Reading:
        words = {name: value for stem, value in self.moved.items() for name in critical_names(stem)}
        for (x, k), mark in product(_numbers(self.base).items(), ("", *_MARKS)):
            words |= {f"x_{k}{mark}": x, f"x{k}{mark}": x}
        words = {name: value for name, value in words.items() if self._is_free(name)}
        words |= {n: self.scale(c) * self.unit(c)[x] for n, (c, x) in self.spellings.items()}
        # No printed name holds a space. A script takes the whole vectors from these.
        for side, c in zip(SIDES, self.letters, strict=True):
            words |= {f"{side} {x}": self.scale(c) * value for x, value in self.unit(c).items()}
        return replace(self.base, glossary=words)

    def value(self, formula: Formula) -> sp.Expr:
        return self.reading.settled(self.reading.meaning(formula.tree))

    def _is_free(self, name: str) -> bool:
        model, symbol = self.base.system.model, sp.Symbol(name)
        own = (*model.states, *model.parameters, *model.definitions, *self.base.claim.definitions)
        return symbol not in (*own, *self.base.system.values) and not model.coordinate(name)

    def _with(self, letter: str, scale: sp.Expr) -> NullVectors:
        put = Substitution({self.symbol(letter, self.centre.reference): scale})
        return replace(self, fitted=(*((c, put(s)) for c, s in self.fitted), (letter, scale)))

    def fit(self, letter: str, stated: Mapping[sp.Symbol, Formula]) -> NullVectors:
        """At the scale under which most of the stated components are right."""
        unit, z = self.unit(letter), self.scale(letter)
        present = {x: formula for x, formula in stated.items() if unit[x] != 0}
        for x, formula in present.items():
            own = {self.spellings.get(name) for name in names(formula.tree)}
            if own == {(letter, x)} and is_zero(self.value(formula) - z * unit[x]):
                return self._with(letter, self.symbol(letter, x) / unit[x])
        gaps = [self.value(formula) - z * unit[x] for x, formula in present.items()]
        trials = [at for _, at in samples(self.base.domain, symbols_in(gaps), 2)]
        lines = (coefficients_in(gap, z) or [] for gap in gaps)
        options = [
            (size(self.base.meaning(formula.tree)), -line[1] / line[0])
            for formula, line in zip(present.values(), lines, strict=True)
            if len(line) == 2 and not any(map(is_zero, line))
        ]
        if not options:
            return self
        if any(map(has_decimals, (f.tree for f in present.values()))) and not symbols_in(gaps) - {
            z
        }:
            return self._by_digits(letter, present, [scale for _, scale in options])

        def misses(scale: sp.Expr) -> int:
            wrong = map(Substitution({z: scale}), gaps)
            return sum(any(differ(gap, sp.S.Zero, at) for at in trials) for gap in wrong)

        best = min(options, key=lambda option: (misses(option[1]), option[0]))[1]
        return self if misses(z) < misses(best) else self._with(letter, tidy(best))

    def _by_digits(
        self, letter: str, stated: Mapping[sp.Symbol, Formula], exact: list[sp.Expr]
    ) -> NullVectors:
        """Each rounded component allows a range of scales."""
        at, unit = Evaluator({}), self.unit(letter)
        digits = {x: d for x, f in stated.items() if (d := number_in(f.tree, self.base))}
        ends = sorted(
            sp.Rational(as_sympy(at((d.expr + sp.Rational(k * d.real_unit) / 2) / unit[x]), 30))
            for x, d in digits.items()
            for k in (-2, -1, 1, 2)
        )
        between = [(low + high) / 2 for low, high in pairwise(ends)]

        def fits(scale: sp.Expr) -> int:
            return sum(d.fit(at(scale * unit[x])) for x, d in digits.items())

        whole = [d.expr / unit[x] for x, d in digits.items() if d.real_unit >= 1 and d.real]
        scale = max([*whole, *exact, *between], key=fits)
        return replace(self._with(letter, scale), is_rounded=self.is_rounded or scale not in whole)

    def usual_scalings(self, *, of_any_sign: bool = False) -> Iterator[Substitution]:
        """Of the open scales: an infected component is 1, or v·w is. Others may be negative."""
        right, left = tuple(self.letters)

        def solved(letter: str, sizes: list[sp.Expr]) -> list[dict[sp.Symbol, sp.Expr]]:
            scale = self.scale(letter)
            own = [z for z in symbols_of(scale) & self.open if z.name[0] == letter]
            if not own or depends(scale / own[0], own):
                return [{}]
            return [{own[0]: own[0] / (scale * each)} for each in dict.fromkeys(sizes) if each != 0]

        w, v = ([self.unit(letter)[x] for x in self.centre.v] for letter in (right, left))
        for first in solved(right, [*w, *self.unit(right).values()] if of_any_sign else w):
            inner = Substitution(first)(self.scale(right)) * dot(w, v)
            yield from (Substitution(first | second) for second in solved(left, [*v, inner]))


def at_threshold(
    scope: Reading, centre: Centre, used: set[str], letters: str = "wv"
) -> NullVectors:
    held = {**scope.held, centre.parameter: centre.critical}
    return NullVectors(replace(scope, held=held), centre, frozenset(used), letters)
