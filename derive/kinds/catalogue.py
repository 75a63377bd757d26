"""Every kind of claim, by the name of its file, and the loading of paper files that hold them."""

from __future__ import annotations

import os
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from derive.kinds.judging.kind import Kind
from derive.paper.decoding import read_text
from derive.paper.loading import read_paper
from derive.paper.types import PaperFile

_MODULES = {
    each.name: import_module(f"derive.kinds.{each.name}")
    for each in iter_modules([str(Path(__file__).parent)])
    if not each.ispkg and each.name not in ("catalogue", "dispatch", "script")
}
KINDS: dict[str, Kind] = {name: module.KIND for name, module in _MODULES.items()}
KEYS = {name: kind.keys for name, kind in KINDS.items()}


def load_paper(path: str | os.PathLike[str]) -> PaperFile:
    return parse_paper(read_text(path), os.fspath(path))


def parse_paper(text: str, file: str = "<text>") -> PaperFile:
    return read_paper(text, file, KEYS)
