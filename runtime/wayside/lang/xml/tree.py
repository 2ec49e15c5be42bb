"""XML to a tree that knows where each element, attribute and character of text stands in the file."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl

from defusedxml import DefusedXmlException
from defusedxml.expatreader import DefusedExpatParser

from wayside.lang.report import Mistake
from wayside.text.diagnostics import Source, Span

MAX_DEPTH = 256
MAX_ELEMENTS = 500_000

#: A run of characters that stands in the file as it is: its text, line and column.
_Run = tuple[str, int, int]

_ATTRIBUTE = re.compile(r"""(?<![\w:.-])([\w:.-]+)\s*=\s*(?:"[^"]*"|'[^']*')|>""")
_LINE_BREAKS = ("br", "p", "div")


@dataclass(frozen=True, slots=True)
class XmlText:
    """Text with its escapes undone. Each of `marks` is an offset in it, with that place's line and column."""

    text: str
    start: Span
    marks: tuple[tuple[int, int, int], ...] = ()

    def place(self, offset: int, length: int) -> Span:
        found = bisect_right(self.marks, offset, key=lambda mark: mark[0])
        at, line, column = self.marks[found - 1] if found else (0, self.start.line, self.start.column)
        return Span(self.start.source, line, column + offset - at, length, self.start.within)

    @property
    def span(self) -> Span:
        """Of the first line that is not blank."""
        shown = self.text.strip().partition("\n")[0]
        return self.place(len(self.text) - len(self.text.lstrip()), len(shown)) if shown else self.start


@dataclass(slots=True, eq=False)
class XmlNode:
    """An element. `tag` has no prefix, and `attributes` has every name as it is written."""

    tag: str
    attributes: dict[str, str]
    span: Span
    last_line: int = 0
    children: list[XmlNode] = field(default_factory=list)
    content: list[_Run | XmlNode] = field(default_factory=list)

    def inside(self, within: str) -> XmlNode:
        """The same element. Every span that is reached through it names this place."""
        return replace(self, span=replace(self.span, within=within))

    def all(self, *path: str) -> list[XmlNode]:
        """The elements at the end of this path of tags, where `*` is any tag."""
        found = [self]
        for tag in path:
            found = [child for node in found for child in node.children if tag in ("*", child.tag)]
        return [node.inside(self.span.within) for node in found] if self.span.within else found

    def first(self, *path: str) -> XmlNode | None:
        return next(iter(self.all(*path)), None)

    def need(self, tag: str) -> XmlNode:
        if (found := self.first(tag)) is None:
            what = "is empty" if tag == "*" else f"has no <{tag}>"
            raise Mistake(
                self.span, f"this <{self.tag}> {what}", "Complete it in its editor, and save it again."
            )
        return found

    def descendants(self) -> Iterator[XmlNode]:
        for child in self.children:
            yield child
            yield from child.descendants()

    def get(self, name: str) -> str:
        return self.attributes.get(name, "").strip()

    def flag(self, name: str) -> bool:
        """A mistyped `negated` must not pass for FALSE."""
        if (word := self.get(name).lower()) not in ("", "true", "false", "1", "0"):
            raise Mistake(
                self.attribute(name).span, f"`{name}` cannot be `{word[:40]}`", "Write true or false."
            )
        return word in ("true", "1")

    def attribute(self, name: str) -> XmlText:
        if name not in self.attributes:
            hint = "Complete it in its editor, and save it again."
            raise Mistake(self.span, f"this <{self.tag}> has no `{name}`", hint)
        lines, line, start = self.span.source.lines, self.span.line, self.span.column
        for number in range(line, min(line + 20, len(lines)) + 1):
            for found in _ATTRIBUTE.finditer(lines[number - 1], start if number == line else 0):
                if found[1] == name:
                    column = found.start() + found[0].index(found[0][-1]) + 2
                    return XmlText(
                        self.attributes[name], replace(self.span, line=number, column=column, length=1)
                    )
                if not found[1]:
                    return XmlText(self.attributes[name], self.span)
        return XmlText(self.attributes[name], self.span)

    @property
    def text(self) -> XmlText:
        """All the text inside, at any depth. Paragraphs and breaks of XHTML end a line."""
        runs, marks, offset = list(self._runs()), [], 0
        for text, line, column in runs:
            marks.append((offset, line, column))
            offset += len(text)
        return XmlText("".join(run[0] for run in runs), self.span, tuple(marks))

    def _runs(self) -> Iterator[_Run]:
        in_line = False
        for part in self.content:
            if isinstance(part, tuple):
                in_line = bool(part[0].strip()) or (in_line and part[0] != "\n")
                yield part
            elif part.tag not in ("addData", "documentation"):
                if in_line and part.tag in _LINE_BREAKS and part.content:
                    yield "\n", part.span.line, 1
                in_line = part.tag not in _LINE_BREAKS
                yield from part._runs()
                if part.tag in _LINE_BREAKS:
                    yield "\n", part.last_line, 1


def read_xml(source: Source) -> XmlNode:
    """The root element. Raises Mistake. Nothing is ever expanded or fetched."""
    parser = DefusedExpatParser(forbid_dtd=True)
    builder = _TreeBuilder(source, parser)
    parser.setContentHandler(builder)
    # A blank line before the declaration is a slip of copying and pasting, which XML does not forgive.
    text = re.sub(r"\A(\s+)<\?xml\s[^>]*\?>", lambda found: re.sub(r"[^\n]", " ", found[0]), source.text)
    try:
        parser.feed(text)
        parser.close()
    except SAXParseException as error:
        span = source.span(error.getLineNumber() or 1, (error.getColumnNumber() or 0) + 1)
        hint = "The file may be cut short. " * (not builder.is_whole) + "Save it again from its editor."
        raise Mistake(span, f"this is not well-formed XML: {error.getMessage()}", hint) from None
    except DefusedXmlException:
        raise _refused(builder.here(), "a DOCTYPE, with its entities and external references,") from None
    return builder.open[0].children[0]


def _refused(span: Span, what: str) -> Mistake:
    return Mistake(span, f"{what} is refused", "All of the logic must be in the file itself. Remove this.")


class _TreeBuilder(ContentHandler):
    def __init__(self, source: Source, parser: DefusedExpatParser) -> None:
        super().__init__()
        self._source, self._parser, self._count = source, parser, 0
        self.open = [XmlNode("", {}, source.span())]

    @property
    def is_whole(self) -> bool:
        return len(self.open) == 1 and bool(self._count)

    def here(self, length: int = 1) -> Span:
        line, column = self._parser.getLineNumber() or 1, self._parser.getColumnNumber() or 0
        return Span(self._source, line, column + 1, length)

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        node = XmlNode(name.rpartition(":")[2], dict(attrs.items()), self.here(len(name) + 1))
        self._count += 1
        if len(self.open) > MAX_DEPTH:
            raise Mistake(node.span, f"this XML is nested more than {MAX_DEPTH} deep", "Simplify it.")
        if self._count > MAX_ELEMENTS:
            raise Mistake(
                node.span, f"this XML has more than {MAX_ELEMENTS:,} elements", "Split the project."
            )
        if node.tag == "include" and "href" in node.attributes:
            raise _refused(node.span, "an external reference (XInclude)")
        self.open[-1].children.append(node)
        self.open[-1].content.append(node)
        self.open.append(node)

    def endElement(self, name: str) -> None:
        self.open.pop().last_line = self._parser.getLineNumber() or 1

    def characters(self, content: str) -> None:
        line, column = self._parser.getLineNumber() or 1, self._parser.getColumnNumber() or 0
        self.open[-1].content.append((content, line, column + 1))
