"""Which front end reads a file of logic. Each gives the same syntax tree, so all that follows is shared."""

from __future__ import annotations

from pkgutil import resolve_name
from typing import TYPE_CHECKING

from wayside.lang.dialects import TWINCAT_SUFFIXES, suffix_of

if TYPE_CHECKING:
    from pathlib import PurePath

    from wayside.lang import syntax
    from wayside.lang.report import Report
    from wayside.text.diagnostics import Source

#: A front end is given by name, since the scan process asks about files but never parses one.
_ST = "wayside.lang.st.files:parse_file"
_BY_SUFFIX = {".st": _ST, ".iecst": _ST, ".scl": _ST, ".xml": "wayside.lang.plcopen.project:parse_file"}
_TWINCAT = (*TWINCAT_SUFFIXES, ".tcio", ".tctto", ".plcproj", ".tsproj")
_BY_SUFFIX |= dict.fromkeys(_TWINCAT, "wayside.lang.twincat.files:parse_file")


def is_logic_file(path: PurePath) -> bool:
    """Whether the file's name alone says that it holds logic."""
    return path.suffix.lower() in _BY_SUFFIX


def parse_logic(source: Source, report: Report) -> syntax.File:
    """A site may list a file of any name under `logic`. One of no known kind is Structured Text."""
    front_end = resolve_name(_BY_SUFFIX.get(suffix_of(source), _ST))
    parsed: syntax.File = front_end(source, report)
    return parsed
