"""What a file's form shows of the editor that saved it. OpenPLC Editor and Beremiz write no name."""

from __future__ import annotations

import re
from functools import lru_cache

from wayside.lang.dialects import Dialect, dialect_of
from wayside.text.diagnostics import Source

_HEAD = 8000
_WIRE_WITH_POINTS = re.compile(r"</?(?:\w+:)?position[^<>]*>\s*</(?:\w+:)?connection>")
#: Under Python 2 they wrote each height before its width.
_WIDTH_FIRST = re.compile(
    r"<(?:contact|coil|block|inVariable|outVariable|step) [^<>]{0,400}width=[^<>]{0,400}height="
)
_EDITORS_HEADER = re.compile(r"<project [^<>]*xmlns:xsd=.{0,4000}?modificationDateTime=", re.DOTALL)
_SINCE_2024 = re.compile(r'modificationDateTime="20(?:2[4-9]|[3-9])')


@lru_cache(maxsize=8)
def follows_editor(source: Source) -> bool:
    """Whether to keep even those of the editor's habits that go against the drawing.

    A project that was tested in the editor must not change by coming here. But the editor dates each file
    that it saves, and gives each wire its points. Without those, the drawing is all that its author knew.
    """
    if dialect_of(source) is not Dialect.OPENPLC:
        return False
    dated = "modificationDateTime=" in source.text[:_HEAD]
    wireless = saved_under_python_3(source) and "refLocalId" not in source.text
    return bool(wireless or (dated and _WIRE_WITH_POINTS.search(source.text)))


@lru_cache(maxsize=8)
def saved_under_python_3(source: Source) -> bool:
    return bool(_EDITORS_HEADER.search(source.text, 0, _HEAD) and _WIDTH_FIRST.search(source.text))


def saved_since_2024(source: Source) -> bool:
    """They moved to Python 3 then. If one only changed what an older one drew, the file does not show it."""
    return bool(_EDITORS_HEADER.search(source.text, 0, _HEAD) and _SINCE_2024.search(source.text, 0, _HEAD))
