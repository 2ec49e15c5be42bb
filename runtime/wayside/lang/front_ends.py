"""Which front end reads a file of logic. Each gives the same syntax tree, so all that follows is shared."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import PurePath

from wayside.lang import syntax
from wayside.lang.report import Report
from wayside.lang.st.files import parse_file
from wayside.text.diagnostics import Source

FrontEnd = Callable[[Source, Report], syntax.File]

_BY_SUFFIX: dict[str, FrontEnd] = {".st": parse_file, ".iecst": parse_file, ".scl": parse_file}


def is_logic_file(path: PurePath) -> bool:
    """Whether the file's name alone says that it holds logic."""
    return path.suffix.lower() in _BY_SUFFIX


def parse_logic(source: Source, report: Report) -> syntax.File:
    """A site may list a file of any name under `logic`. One of no known kind is Structured Text."""
    return _BY_SUFFIX.get(PurePath(source.name).suffix.lower(), parse_file)(source, report)
