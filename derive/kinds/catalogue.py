"""Every kind of claim, by the name of its file, and the loading of paper files that hold them."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import TypeVar

from derive.kinds.judging.kind import Kind
from derive.paper.decoding import read_text
from derive.paper.kinds import KindKeys
from derive.paper.loading import read_paper
from derive.paper.types import PaperFile

Value = TypeVar("Value")

_NAMES = [
    each.name
    for each in iter_modules([str(Path(__file__).parent)])
    if not each.ispkg and each.name not in ("catalogue", "dispatch", "script")
]


class _ByKind(Mapping[str, Value]):
    """A kind's file is imported when a paper first uses it, since start-up is most of a check."""

    def __init__(self, part: Callable[[Kind], Value]) -> None:
        self._part = part

    def __getitem__(self, name: str) -> Value:
        if name not in _NAMES:
            raise KeyError(name)
        return self._part(import_module(f"derive.kinds.{name}").KIND)

    def __iter__(self) -> Iterator[str]:
        return iter(_NAMES)

    def __len__(self) -> int:
        return len(_NAMES)


KINDS: Mapping[str, Kind] = _ByKind(lambda kind: kind)
KEYS: Mapping[str, KindKeys] = _ByKind(lambda kind: kind.keys)


def load_paper(path: str | os.PathLike[str]) -> PaperFile:
    return parse_paper(read_text(path), os.fspath(path))


def parse_paper(text: str, file: str = "<text>") -> PaperFile:
    return read_paper(text, file, KEYS)
