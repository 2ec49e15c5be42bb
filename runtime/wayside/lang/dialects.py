"""Whose rules a file of logic follows, where the systems that it may come from differ."""

from __future__ import annotations

import re
from enum import StrEnum
from functools import lru_cache
from pathlib import PurePath

from wayside.text.diagnostics import Source, Span


class Dialect(StrEnum):
    WAYSIDE = "wayside"
    OPENPLC = "openplc"
    CODESYS = "codesys"


TWINCAT_SUFFIXES = (".tcpou", ".tcdut", ".tcgvl")

# OpenPLC Editor and Beremiz leave no mark of their own: the header holds whatever the user typed.
_FROM_CODESYS = re.compile(
    r"""<(?:\w+:)?(?:data\s[^<>]*3s-software\.com|fileHeader\s[^<>]*productName\s*=\s*["'](?:CODESYS|TwinCAT))""",
    re.IGNORECASE,
)
_START_OF_ST = re.compile(
    r"""\s*(?:\(\*|/[*/]|\{(?!\s*")|;|(?:PROGRAM|FUNCTION|FUNCTION_BLOCK|TYPE|VAR_GLOBAL|CONFIGURATION)\b)""",
    re.IGNORECASE,
)


def suffix_of(source: Source) -> str:
    """In lower case, or `.st` for Structured Text, which 0.1.0 took under any name."""
    return ".st" if _START_OF_ST.match(source.text) else PurePath(source.name).suffix.lower()


def is_plcopen(source: Source) -> bool:
    return suffix_of(source) == ".xml"


def dialect_served_by(library_file: Source) -> Dialect | None:
    """The one whose files get its blocks in place of their namesakes. Its own code is wayside's."""
    path = PurePath(library_file.name)
    return Dialect(path.stem) if path.parent.name == "dialects" else None


def is_xml(source: Source) -> bool:
    return suffix_of(source) in (".xml", *TWINCAT_SUFFIXES)


@lru_cache(maxsize=64)
def dialect_of(source: Source) -> Dialect:
    """The one that its site chose, or else that of the editor that wrote it. Ask with any `span.source`."""
    if source.dialect:
        return Dialect(source.dialect)
    if is_plcopen(source):
        return Dialect.CODESYS if _FROM_CODESYS.search(source.text) else Dialect.OPENPLC
    return Dialect.CODESYS if is_xml(source) else Dialect.WAYSIDE


def from_codesys(span: Span) -> bool:
    return dialect_of(span.source) is Dialect.CODESYS
