"""The keys of a kind of claim. Loading, the JSON Schema and the manual follow them."""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple


class Printed(Enum):
    """What a kind's `printed` holds."""

    NOTHING = auto()
    FORMULA = auto()
    BOUNDED = auto()  # a formula, or a chain of inequalities that bounds it
    POLYNOMIAL = auto()  # a formula, or an array of coefficients
    LIST = auto()
    POINT = auto()
    TABLE = auto()  # by any names; a value may be an array or a table too, as a vector is
    BY_STATE = auto()  # a state's costate names it too
    BY_CONTROL = auto()
    BY_PARAMETER = auto()  # a value may be just a sign
    MATRIX = auto()
    MATRICES = auto()
    EQUALITIES = auto()
    RELATIONS = auto()
    WORD = auto()


class KindKeys(NamedTuple):
    says: str
    printed: Printed
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    words: tuple[str, ...] = ()
    implied_point: str | None = None  # an `at` that says nothing new

    @property
    def needed(self) -> tuple[str, ...]:
        is_needed = self.printed is not Printed.NOTHING and "printed" not in self.optional
        return self.required + ("printed",) * is_needed

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(COMMON_KEYS + self.needed + self.optional))


COMMON_KEYS = (
    *("id", "kind", "where", "note", "model", "scenario"),
    *("definitions", "assume", "region"),
)
MATRIX_NAMES = ("F", "V", "V_inverse", "K")
POINTS = ("dfe", "endemic")


Kinds = Mapping[str, KindKeys]
