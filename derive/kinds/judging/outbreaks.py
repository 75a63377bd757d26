"""The ways to read a final-size relation: what its names mean, and how the outbreak starts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product

import sympy as sp

from derive.algebra.elimination import NotSolvedError
from derive.algebra.tidying import tidy
from derive.engine.closed_epidemic import ClosedEpidemic
from derive.engine.system import AbsentError
from derive.formulas.prose import Equation, Step, listed, say
from derive.kernel.domain import Condition
from derive.kernel.expressions import Substitution, Symbols, depends, substitute, symbols_in
from derive.kinds.judging.context import PaperContext
from derive.kinds.judging.reading import Reading
from derive.models.model import R0_NAME
from derive.models.ode import Coordinates

_FIRST = ("_init", "_0", "0", "_sup_0", "_o")
_LAST = ("_infty", "infty", "_sup_infty", "_inf", "_oo", "_f", "_final", "_star", "")
_N, _R0 = sp.Symbol("N"), sp.Symbol(R0_NAME)
_OTHER_SIZES = (sp.Symbol("K"), sp.Symbol("n"))


@dataclass(frozen=True, eq=False)
class Outbreak(Reading):
    """`held` gives each name in terms of the first values and the susceptibles' last ones."""

    firsts: tuple[sp.Symbol, ...] = ()  # the names of the first values
    start: Coordinates = field(default_factory=dict)
    end: Coordinates = field(default_factory=dict)  # of the susceptible states
    exposure: Coordinates = field(default_factory=dict)  # the logarithm of first over last
    loosely: tuple[sp.Symbol, ...] = ()  # the names that are read by custom: R0, N and z
    rank: int = 0  # how much it takes for granted


@dataclass(frozen=True)
class _Choice:
    meanings: Coordinates = field(default_factory=dict)
    note: Step | None = None
    doubt: Step | None = None  # it is a guess, which the file must confirm


class OutbreakNames:
    def __init__(self, base: Reading, epidemic: ClosedEpidemic, context: PaperContext) -> None:
        self._base, self._epidemic, self._context = base, epidemic, context
        self._model = model = context.paper.models[base.claim.model]
        self._defined = {*model.definitions, *base.claim.definitions}
        self._used = set(map(sp.Symbol, context.names_in(base.claim)))
        self._start = {x: self._symbol(x, _FIRST) for x in model.states}
        self._end = {x: self._symbol(x, _LAST[:-1]) for x in epidemic.theorem.susceptible}
        # A state that only loses, such as N, counts the others. It is no compartment.
        terms = base.system.dynamics.terms
        self._heads = [x for x in epidemic.counters if not any(term.gain for term in terms[x])]
        self._total = sp.Add(*(x for x in model.states if x not in self._heads))
        self._whole = substitute(self._total, self._start)

    def readings(self, initial: Coordinates) -> Iterator[Outbreak]:
        """The exact ones first. `initial` is the scenario's."""
        given = _Choice({self._start[x]: v for x, v in initial.items() if x in self._start})
        customs, seen = list(product(self._r0s(), self._attack_rates())), []
        starts = (
            (given, start, total)
            for start in self._starts()
            for total in self._totals({*given.meanings, *start.meanings})
        )
        for rank, start in enumerate(starts):
            for r0, z in customs:
                outbreak = self._outbreak((*start, r0, z), (*r0.meanings, *z.meanings), rank)
                if outbreak.held not in seen:
                    seen.append(outbreak.held)
                    yield outbreak

    def _outbreak(
        self, choices: tuple[_Choice, ...], loosely: tuple[sp.Symbol, ...], rank: int
    ) -> Outbreak:
        meanings = self._meanings | {n: v for c in choices for n, v in c.meanings.items()}
        put, scope = _resolved(meanings), self._scope
        start = {x: put(value) for x, value in self._start.items()}
        exposure = self._epidemic.exposure(self._start, self._end)
        return Outbreak(
            scope.claim,
            scope.system,
            held={name: put(name) for name in meanings if put(name) != name},
            glossary={**scope.glossary, **{name.name: name for name in loosely}},
            given=tuple(Condition(start[x] - last) for x, last in self._end.items()),
            notes=tuple(choice.note for choice in choices if choice.note),
            unsaid=next((choice.doubt for choice in choices if choice.doubt), None),
            firsts=tuple(self._start.values()),
            start=start,
            end=self._end,
            exposure={x: put(value) for x, value in exposure.items()},
            loosely=(*loosely, *self._printed & {self._size}),
            rank=rank,
        )

    def _spellings(self, stem: sp.Symbol, marks: tuple[str, ...]) -> list[sp.Symbol]:
        taken = {_R0, *self._defined, *self._model.states}
        taken |= set(() if marks == _FIRST else self._model.parameters)
        return [name for m in marks if (name := sp.Symbol(stem.name + m)) not in taken or not m]

    def _symbol(self, state: sp.Symbol, marks: tuple[str, ...]) -> sp.Symbol:
        return min(self._spellings(state, marks), key=lambda name: name not in self._used)

    @cached_property
    def _size(self) -> sp.Symbol | None:
        """The name of the whole population, unless that is a state."""
        model, taken = self._model, {*self._model.parameters, *self._defined}
        given = [value for value in model.dfe.values() if value.is_Symbol]
        usual = {_N} & {*self._used, *model.parameters}
        others = (name for name in _OTHER_SIZES if name in self._used - taken)
        return next((name for name in (*given, *usual, *others) if name not in model.states), None)

    @cached_property
    def _meanings(self) -> dict[sp.Symbol, sp.Expr]:
        """Of the marked names that it uses, and of the states, which stand for last values."""
        model, first = self._model, Substitution(self._start)
        last = Substitution(self._epidemic.final(self._start, self._end))
        known = {*model.states, *model.parameters, *self._defined}
        shares = {sp.Symbol(x.name.lower()): x / self._whole for x in model.states}
        moving = {name: share for name, share in shares.items() if name not in known}
        moving |= {_N: self._total} | {x: x for x in model.states}
        moving |= {n: v for n, v in model.definitions.items() if depends(v, model.states)}
        found = {
            name: put(value)
            for stem, value in moving.items()
            for put, marks in ((first, _FIRST), (last, _LAST))
            for name in self._spellings(stem, marks)
            if name in self._used and name != self._size and name not in self._defined
        }
        return found | {x: last(x) for x in model.states}

    @cached_property
    def _scope(self) -> Reading:
        own = {*self._meanings, *self._start.values(), *self._end.values(), self._size}
        own |= (self._used & {_R0}) - {*self._defined, *self._model.parameters, *self._model.states}
        return replace(self._base, glossary={x.name: x for x in own if x is not None})

    @cached_property
    def _printed(self) -> Symbols:
        sides = (side for each in self._base.claim.relations for side in (each.left, each.right))
        return symbols_in(self._scope.meaning(side.tree) for side in sides)

    def _starts(self) -> Iterator[_Choice]:
        """A state whose first value is not named may start empty, or nearly so."""
        form, start = self._epidemic.theorem, self._start
        named = {sp.numer(self._meanings.get(name, name)) for name in self._printed}
        heads = {start[x]: self._whole for x in self._heads}
        removed = [x for x in self._epidemic.counters if start[x] not in {*named, *heads}]
        seeds = [x for x in form.transient if start[x] not in named]
        # An exact relation may need the first cases to be in the first stage.
        later = [x for x in seeds if x != form.transient[0]]
        yield _Choice(heads)
        for empty in filter(None, (removed, removed + later, removed + seeds)):
            note = say("At the start there is taken to be nobody in ", *listed(empty), ".")
            if set(form.transient) <= set(empty):
                note = say("It is taken in the limit of few first cases, with nobody yet removed.")
            yield _Choice(heads | {start[x]: sp.S.Zero for x in empty}, note)

    def _totals(self, fixed: set[sp.Symbol]) -> Iterator[_Choice]:
        """The first values add up to any total, or to the one that the file names."""
        size, system, model = self._size, self._base.system, self._model
        first, own = self._start[next(iter(self._end))], self._own_size()
        yield _Choice({size: own} if size is not None and own is not None else {})
        levels = (
            tidy(self._total - k * e) for e in system.dynamics.region.equalities for k in (1, -1)
        )
        values = (own, system.values.get(size), *levels, *model.dfe.values())
        moving = (*model.states, *self._start.values())
        stated = [v for v in values if v not in (None, 0, size) and not depends(v, moving)]
        sized = {} if size is None else {size: self._whole if own is None else own}
        if stated and first not in fixed:
            yield _Choice(sized | {first: stated[0] - self._whole + first})
        elif sized:
            yield _Choice(sized)
        elif first not in fixed:
            words = ". If the paper says so, give that as the region."
            doubt = say("It is right if ", Equation(self._total, sp.S.One), words)
            yield _Choice({first: 1 - self._whole + first}, doubt=doubt)

    def _own_size(self) -> sp.Expr | None:
        """What the population's name stands for; None for a parameter, which may be anything."""
        size = self._size
        if size in self._defined:
            glossary = {name: x for name, x in self._scope.glossary.items() if x != size}
            return substitute(replace(self._scope, glossary=glossary).named(size), self._start)
        return self._base.system.values.get(size) if size in self._model.parameters else self._whole

    def _r0s(self) -> Iterator[_Choice]:
        if R0_NAME not in self._scope.glossary:
            yield _Choice()
            return
        start, (first, *others) = self._start, self._end
        if not others:
            yield _Choice({_R0: self._epidemic.r0(start, {first: self._whole})})
        note = say("R0 is taken at the first number of susceptibles.")
        yield _Choice({_R0: self._epidemic.r0(start, start)}, note)
        firsts = {name: start[x] for x in start for name in self._spellings(x, _FIRST)}
        for r0, stands in self._context.printed_r0(self._base):
            if stands and symbols_in([r0]) <= {*firsts, *self._model.parameters, self._size}:
                note = say("R0 is taken as the paper prints it.")
                yield _Choice({_R0: substitute(r0, firsts)}, note)

    def _attack_rates(self) -> Iterator[_Choice]:
        """In a relation with no last value, one name that the file does not know is the size."""
        known = {*self._model.parameters, *self._scope.glossary.values()}
        unknown = sorted(self._printed - known, key=str)
        meant = sp.Tuple(*map(Substitution(self._meanings), self._printed))
        if not unknown:
            yield _Choice()
            return
        if unknown[1:] or depends(meant, self._end.values()):
            names = " or ".join(map(str, unknown))
            raise AbsentError(f"the file does not know {names}: define it in the claim")
        (z,), ((state, last), *others) = unknown, self._end.items()
        if others:
            raise NotSolvedError(f"with several susceptible states, {z} must be defined")
        first, whole = self._start[state], self._whole
        for words, value in {
            "the share of the population that is not left susceptible": 1 - last / whole,
            "the share of the susceptibles who are ever infected": 1 - last / first,
            "the new cases, as a share of the population": (first - last) / whole,
            "the number who are not left susceptible": whole - last,
            "the number of new cases": first - last,
        }.items():
            yield _Choice({z: value}, say(z, f" is read as {words}."))
        doubt = say("It is right if ", z, " is the share that escapes infection. If so, define it.")
        yield _Choice({z: last / whole}, doubt=doubt)


def _resolved(meanings: Mapping[sp.Symbol, sp.Expr]) -> Substitution:
    """One meaning may hold the name of another."""
    found = {name: value for name, value in meanings.items() if value != name}
    for _ in range(len(found).bit_length()):
        put = Substitution(found)
        found = {name: put(value) for name, value in found.items()}
    return Substitution(found)
