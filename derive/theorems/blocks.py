"""The eigenvalues of a block triangular matrix."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from derive.kernel.domain import Statement
from derive.kernel.matrices import Matrix, blocks, part
from derive.kernel.spectrum import Spectral, Stable, Unstable
from derive.kernel.statements import Named, every, fact, some
from derive.kernel.theorem import Theorem, hypothesis


@dataclass(frozen=True)
class BlockTriangular(Theorem):
    citation = "Horn and Johnson (2013), 0.9.4"
    says = "the eigenvalues of a block triangular matrix are those of its diagonal blocks"

    goal: Stable | Unstable | Spectral
    groups: tuple[tuple[int, ...], ...]
    names: tuple[sp.Expr, ...] = ()  # of the rows

    def conclusion(self) -> Statement:
        return self.goal

    @hypothesis("In a suitable order of the states, the matrix is block triangular.")
    def triangular(self) -> Statement:
        whole = (any(set(b) <= set(group) for group in self.groups) for b in blocks(self.goal.rows))
        return fact(all(whole) and sum(map(len, self.groups)) == len(self.goal.rows))

    @hypothesis("")
    def each_block(self) -> Statement:
        named = (self._named(group, part(self.goal.rows, group)) for group in self.groups)
        stable = self.goal.stable if isinstance(self.goal, Spectral) else type(self.goal) is Stable
        return every(named) if stable else some(named)

    def _named(self, group: tuple[int, ...], rows: Matrix) -> Statement:
        own = replace(self.goal, rows=rows)
        return Named(sp.Tuple(*(self.names[i] for i in group)), own) if self.names else own
