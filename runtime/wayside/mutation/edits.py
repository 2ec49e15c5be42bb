"""Every one-word change that can be made to a site's own logic.

The parser says where each can be made, so comments and strings are never touched.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from wayside.lang import syntax
from wayside.lang.dialects import is_plcopen, is_xml
from wayside.lang.front_ends import parse_logic
from wayside.lang.ir import Const
from wayside.lang.report import Report
from wayside.lang.st.lexer import Token, canonical_location, tokenize
from wayside.lang.types import Kind
from wayside.lang.xml.passages import passages
from wayside.lang.xml.tree import XmlText
from wayside.mutation.drawn import Redrawing, redrawings
from wayside.site import Site
from wayside.site.logic import map_globals
from wayside.text.diagnostics import Source, Span, placed

TERM, NOT, AND_OR, TIME, TAG = "term", "not", "and_or", "time", "tag"

_IN_A_TERM = frozenset(
    "name literal member location NOT MOD AND AND_THEN XOR = <> < > <= >= + - * / ** .".split()  # noqa: SIM905
)
_ESCAPE = re.compile(r"&(#\w+|amp|lt|gt|quot|apos);")
_UNITS = (("s", 10**9), ("ms", 10**6), ("us", 10**3), ("ns", 1))


@dataclass(frozen=True)
class Edit:
    """Changes `old` to `new`, in the site's logic file number `file`.

    In the file itself, `written` takes the place of `length` characters at `offset`.
    """

    kind: str
    file: int
    offset: int
    line: int
    column: int
    old: str
    new: str
    length: int
    written: str
    within: str

    def __str__(self) -> str:
        old = " ".join(self.old.split())
        return placed(f"`{old}` changed to `{self.new}`" if self.new else f"`{old}` dropped", self.within)

    def applied_to(self, site: Site) -> Site:
        """A copy of the site in memory. Its lines keep their numbers."""
        source, logic = site.logic[self.file], list(site.logic)
        end = self.offset + self.length
        new = self.written + "\n" * source.text.count("\n", self.offset, end)
        logic[self.file] = replace(source, text=source.text[: self.offset] + new + source.text[end:])
        return replace(site, logic=tuple(logic))


def possible_edits(site: Site) -> list[Edit]:
    """In the order of the files. The logic must be free of syntax errors, but an edit may not compile."""
    files = [parse_logic(source, Report()) for source in site.logic]
    groups: dict[object, list[str]] = {}
    for point in map_globals(site.io_map):
        groups.setdefault((point.role, point.type), []).append(point.name)
    shared = [each for file in files for each in file.globals]
    tags = _neighbours(groups if site.map_path else _by_type(shared))
    found: list[Edit] = []
    for number, (source, file) in enumerate(zip(site.logic, files, strict=True)):
        finder = _EditFinder(number, source)
        for node in syntax.walk(file):
            found += finder.of_expression(node)
        found += map(finder.redrawn, redrawings(source) if is_plcopen(source) else ())
        for pou in file.pous:
            own = [each for each in pou.declarations if each.section != "VAR_EXTERNAL"]
            hidden = {each.name.key for each in own}
            known = {tag: other for tag, other in tags.items() if tag not in hidden}
            if not site.map_path and pou.kind == "PROGRAM":
                known |= _neighbours(_by_type([each for each in own if finder.is_written(each.name)]))
            else:
                known |= _neighbours(_by_type([each for each in own if each.location]))
            found += finder.of_tags(pou.body, known)
    # A contact that feeds two coils is in the syntax tree twice.
    return sorted(set(found), key=lambda edit: (edit.file, edit.offset, edit.kind, edit.old, edit.new))


class _EditFinder:
    """The tree of a diagram or a chart also has words that nobody wrote. Those are passed over."""

    def __init__(self, number: int, source: Source) -> None:
        self._number, self._source = number, source
        self._line_starts = [0, *accumulate(len(line) + 1 for line in source.lines)]
        self._tokens: list[Token] = []
        #: For each token, its passage and its offset in that.
        self._homes: list[tuple[XmlText, int]] = []
        for passage in passages(source):
            self._read(passage)
        tokens = enumerate(self._tokens)
        self._positions = {self._offset(token.span): n for n, token in tokens if token.kind != "end"}

    def _read(self, passage: XmlText) -> None:
        offsets: dict[Span, int] = {}

        def place(offset: int, length: int) -> Span:
            offsets[span := passage.place(offset, length)] = offset
            return span

        tokens = tokenize(passage.text, passage.span, Report(), place)
        self._tokens += tokens
        self._homes += [(passage, offsets.get(token.span, 0)) for token in tokens]

    def is_written(self, name: syntax.Name) -> bool:
        return self._source.text.startswith(name.text, self._offset(name.span))

    def redrawn(self, change: Redrawing) -> Edit:
        span = change.span
        place = self._number, self._offset(span), span.line, span.column
        return Edit(change.kind, *place, change.old, change.new, span.length, change.written, span.within)

    def of_expression(self, node: object) -> Iterator[Edit]:
        match node:
            case syntax.Chain(operators=operators) if self._is_logical(node):
                at = [self._position(operator.span) for operator in operators]
                ends = [*at[1:], self._end_of_term(at[-1])]
                yield self._edit(TERM, node.span, self._position(node.span), at[0], "")
                for operator, first, end in zip(operators, at, ends, strict=True):
                    yield self._edit(TERM, node.span, first, end - 1, "")
                    if other := {"AND": "OR", "OR": "AND"}.get(operator.text):
                        yield self._word(AND_OR, operator.span, other)
            case syntax.Unary(operator=syntax.Name(text="NOT")) if self._kind(node.operator.span) == "NOT":
                yield self._word(NOT, node.operator.span, "")
            case syntax.Argument(negated=True, name=syntax.Name(span=span)) if self._kind(span):
                yield self._edit(NOT, span, self._position(span) - 1, self._position(span) - 1, "")
            case syntax.Literal(value=Const(value=int(length), type=type)) if type.kind is Kind.TIME:
                for changed in (
                    (length // 2, length * 2) if length and self._kind(node.span) == "literal" else ()
                ):
                    unit, size = next(unit for unit in _UNITS if changed % unit[1] == 0)
                    prefix = "LT" if type.name == "LTIME" else "T"
                    yield self._word(TIME, node.span, f"{prefix}#{changed // size}{unit}")

    def of_tags(self, body: syntax.Statements, neighbours: Mapping[str, str]) -> Iterator[Edit]:
        nodes = list(syntax.walk(body))
        # A parameter, a member or a block may be spelt like a tag.
        labels = {id(it.name) for it in nodes if isinstance(it, syntax.Argument | syntax.Member)}
        labels |= {id(it.callee) for it in nodes if isinstance(it, syntax.Call)}
        for node in nodes:
            if not isinstance(node, syntax.Name) or id(node) in labels:
                continue
            if node.key in neighbours and self._kind(node.span) and self.is_written(node):
                yield self._word(TAG, node.span, neighbours[node.key])

    def _is_logical(self, chain: syntax.Chain) -> bool:
        kinds = {self._kind(operator.span).partition("_")[0] for operator in chain.operators}
        return bool(self._kind(chain.span)) and kinds <= {"AND", "OR", "XOR"}

    def _kind(self, span: Span) -> str:
        """That of the token there, if there is one."""
        position = self._positions.get(self._offset(span))
        return "" if position is None else self._tokens[position].kind

    def _end_of_term(self, operator: int) -> int:
        """The first token after the last term of a chain. The tree does not keep that term's brackets."""
        is_and = self._tokens[operator].kind.startswith("AND")
        position, depth = operator, 0
        while (kind := self._tokens[position := position + 1].kind) != "end":
            if kind in ("(", "["):
                depth += 1
            elif depth:
                depth -= kind in (")", "]")
            elif kind not in _IN_A_TERM or (is_and and kind == "XOR"):
                break
        return position

    def _offset(self, span: Span) -> int:
        return self._line_starts[span.line - 1] + span.column - 1

    def _position(self, span: Span) -> int:
        return self._positions[self._offset(span)]

    def _word(self, kind: str, span: Span, new: str) -> Edit:
        edit = self._edit(kind, span, self._position(span), self._position(span), new)
        return replace(edit, written=f" {new} ") if edit.old == "&" else edit

    def _edit(self, kind: str, part_of: Span, first: int, last: int, new: str) -> Edit:
        start, (passage, begin) = self._tokens[first].span, self._homes[first]
        end = self._homes[last][1] + self._tokens[last].span.length
        offset, last_character = self._offset(start), self._offset(passage.place(end - 1, 1))
        escape = _ESCAPE.match(self._source.text, last_character) if is_xml(self._source) else None
        length = (escape.end() if escape else last_character + 1) - offset
        place = self._number, offset, start.line, start.column
        return Edit(kind, *place, passage.text[begin:end], new, length, new or " ", part_of.within)


def _by_type(declarations: Sequence[syntax.Declaration]) -> dict[object, list[str]]:
    """Variables stand in for tags where there is no I/O map, or where a POU has its own names for them."""
    groups: dict[object, list[str]] = {}
    for each in declarations:
        if isinstance(each.type, syntax.NamedType) and not each.constant:
            area = each.location and canonical_location(each.location.text)[1]
            groups.setdefault((each.section, area, each.type.name.key), []).append(each.name.key)
    return groups


def _neighbours(groups: Mapping[object, Sequence[str]]) -> dict[str, str]:
    """For each name, the one of its group that differs in the fewest words.

    Among those, one with the same last word comes first, since it does the same job. Then comes the nearest.
    """
    found = {}
    for names in groups.values():
        words, jobs = [frozenset(it.split("_")) for it in names], [it.rpartition("_")[2] for it in names]
        for n, name in enumerate(names):
            others = (k for k in range(len(names)) if k != n)
            if ranks := [(len(words[n] ^ words[k]), jobs[n] != jobs[k], abs(k - n), -k) for k in others]:
                found[name] = names[-min(ranks)[-1]]
    return found
