"""The Structured Text in a file of any kind, for tools that quote or change the logic as it is written."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate

from wayside.lang.dialects import is_xml
from wayside.lang.report import Mistake
from wayside.lang.xml.tree import XmlNode, XmlText, read_xml
from wayside.text.diagnostics import Source, Span

_PROSE = ("documentation", "comment", "Comment")
_CODE_IN_ATTRIBUTES = ("value", "repetitionValue", "interval", "duration", "lower", "upper", "length")


@lru_cache(maxsize=64)
def passages(source: Source) -> tuple[XmlText, ...]:
    """The whole of a plain file. Of XML, each body, expression and value, with its escapes undone."""
    if not is_xml(source):
        starts = accumulate((len(line) + 1 for line in source.lines[:-1]), initial=0)
        return (XmlText(source.text, source.span(), tuple((at, n, 1) for n, at in enumerate(starts, 1))),)
    try:
        return tuple(sorted(_within(read_xml(source)), key=_beginning))
    except Mistake:
        return ()


def passage_at(span: Span) -> tuple[str, int] | None:
    """The text that `span` begins in, and how far in. None for what is drawn and not written."""
    found, place = passages(span.source), (span.line, span.column)
    if not (number := bisect_right(found, place, key=_beginning)):
        return None
    passage = found[number - 1]
    marks = passage.marks or ((0, *_beginning(passage)),)
    # The end of an XHTML paragraph has a mark that is out of order, so this cannot bisect.
    at, line, column = max((it for it in marks if it[1:] <= place), key=lambda it: it[1:])
    offset = at + span.column - column
    return (passage.text, offset) if line == span.line and offset < len(passage.text) else None


def _beginning(passage: XmlText) -> tuple[int, int]:
    span = passage.place(0, 1)
    return span.line, span.column


def _within(node: XmlNode) -> Iterator[XmlText]:
    yield from (node.attribute(name) for name in _CODE_IN_ATTRIBUTES if node.get(name))
    if node.tag == "ST" or not node.children:
        if (text := node.text).text.strip():
            yield text
    else:
        for child in (it for it in node.children if it.tag not in _PROSE):
            yield from _within(child)
