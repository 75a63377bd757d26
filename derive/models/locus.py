"""What is known of a compact invariant set, such as the limit set of a bounded solution."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from derive.kernel.domain import Case, Condition, Statement
from derive.kernel.expressions import Substitution, depends
from derive.kernel.real_root import RealRoot
from derive.kernel.statements import Defined, Given, Impossible, every, fact, some
from derive.models.ode import States

Pairs = tuple[tuple[sp.Symbol, sp.Expr], ...]


def has_kink(exprs: Iterable[sp.Expr], states: States) -> bool:
    """Unlike a pole, it is not found by asking where the expressions are defined."""
    kinks = sp.Tuple(*exprs).atoms(sp.Max, sp.Min, sp.Abs, RealRoot)
    return any(depends(kink, states) for kink in kinks)


@dataclass(frozen=True)
class Locus:
    """The non-negative states that meet some conditions. The rates are smooth all over it.

    A bound is not met where it is not defined, so whatever adds one must show that it is.
    """

    states: States
    fixed: Pairs = ()  # parameters that an equilibrium's own equations were solved for
    bounds: Case = ()
    solved: Pairs = ()  # states, in terms of the free ones
    zeros: tuple[sp.Expr, ...] = ()

    @cached_property
    def put(self) -> Substitution:
        fix = Substitution(dict(self.fixed))
        return Substitution({**dict(self.fixed), **{x: fix(value) for x, value in self.solved}})

    @cached_property
    def free(self) -> States:
        return tuple(x for x in self.states if x not in dict(self.solved))

    @cached_property
    def may_vanish(self) -> frozenset[sp.Symbol]:
        return frozenset(x for x in self.free if Condition(x) not in self.bounds)

    @cached_property
    def conditions(self) -> Case:
        """On the free states, beyond their signs."""
        own = (*self.bounds, *(Condition(x, False) for x, _ in self.solved))
        moved = (each.substituted(self.put) for each in own)
        kept = (c for c in moved if depends(c.expr, self.free) and c.expr not in self.free)
        return tuple(dict.fromkeys(kept))

    def within(self, *bounds: Condition) -> Locus:
        return replace(self, bounds=tuple(dict.fromkeys((*self.bounds, *bounds))))

    def pinned(self, *values: tuple[sp.Symbol, sp.Expr]) -> Locus:
        put = Substitution(dict(values))
        return replace(self, solved=(*((x, put(old)) for x, old in self.solved), *values))

    def may_pin(self, *values: tuple[sp.Symbol, sp.Expr]) -> bool:
        """They are free states, and their values hold only the other free ones."""
        taken = [*(x for x, _ in values), *dict(self.solved)]
        return len(set(taken)) == len(taken) and all(
            x in self.states and not depends(value, taken) for x, value in values
        )

    def throughout(self, then: Statement, *where: Condition) -> Statement:
        """`then` and `where` are in the free states. `where` may hold nowhere."""
        nowhere = [Impossible(where)] * bool(where)
        inner = some([Given(where, then), *nowhere])
        return Given(self.conditions, inner, self.may_vanish)

    def smooth(self, *exprs: sp.Expr) -> Statement:
        whole = sp.Tuple(*exprs)
        roots = (p.base for p in sp.ordered(whole.atoms(sp.Pow)) if not p.exp.is_Integer)
        inside = (Condition(self.put(base)) for base in roots if depends(base, self.states))
        rough = (a for a in sp.ordered(whole.atoms(sp.Pow, sp.log, RealRoot)))
        defined = (Defined(self.put(atom)) for atom in rough)
        is_real = all(atom.is_Symbol or atom.is_real for atom in whole.atoms(sp.Atom))
        is_round = is_real and not has_kink(exprs, self.states)
        return every([fact(is_round), self.throughout(every([*inside, *defined]))])
