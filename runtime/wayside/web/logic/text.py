"""Structured Text cut into pieces for display, with the values, terms and timers of each line."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress

from wayside.engine.image import Image
from wayside.lang import syntax
from wayside.lang.dialects import dialect_of
from wayside.lang.ir import Instance
from wayside.lang.report import Mistake, Report
from wayside.lang.st.charts import at_chart, chart
from wayside.lang.st.cursor import Cursor
from wayside.lang.st.declarations import SECTIONS, section
from wayside.lang.st.expressions import expression
from wayside.lang.st.files import read_file
from wayside.lang.st.lexer import Token, pieces
from wayside.lang.st.statements import POU_KINDS, body
from wayside.text.diagnostics import InputError, Source
from wayside.web.logic.bodies import BodyWalk
from wayside.web.logic.margin import Margin, flat_tokens
from wayside.web.logic.values.callers import meanings_in
from wayside.web.logic.values.names import Meanings, live_names
from wayside.web.logic.values.signals import SignalTable
from wayside.web.readings import Json

# Words that are keywords only in their place, and are shown as keywords anywhere.
_ALSO_KEYWORDS = ("constant", "retain", "at", "task", "with", "resource", "true", "false")
_KINDS = {"comment": "comment", "keyword": "keyword", "literal": "literal", "integer": "literal"}
#: Text that cannot be followed is still listed.
_UNREADABLE = (Mistake, InputError, RecursionError)


def listing(files: Sequence[Source], file: int, image: Image, chosen: Collection[str]) -> Json:
    """Each block of the file is shown for its instance in `chosen`, or else for its first."""
    source, live = files[file], live_names(tuple(files), image)
    blocks, table = shown_blocks(source, image.instances, chosen), SignalTable(live)
    margin = Margin(source.text, range(1, len(source.lines) + 1))
    with suppress(*_UNREADABLE):
        tokens = flat_tokens(source.text, source)
        parsed = read_file(Cursor(tokens, Report()))
        BodyWalk(margin, table, Meanings(live, "")).declarations(parsed.globals)
        for pou in parsed.pous:
            line = source.text.count("\n", 0, pou.name.span.column) + 1
            # A variant such as CTU_DINT or LTON stands on the line of the block that it is made from.
            alike = [it for it in blocks if it["line"] == line and pou.name.key in it["type"].lower()]
            own = next((it for it in alike if it["type"] == pou.name.text), alike[0] if alike else None)
            _walk_pou(margin, table, meanings_in(live, pou, own["shown"] if own else None), pou, tokens)
    return {**_shown(margin, source), "blocks": blocks, "signals": table.rows}


def passage(
    text: str,
    numbers: Sequence[int],
    source: Source,
    table: SignalTable,
    names: Meanings,
    actions: Sequence[syntax.Subroutine],
) -> Json:
    """Declarations, statements or a transition's condition, which stand in XML on the lines `numbers`."""
    margin = Margin(text, numbers)
    walk = BodyWalk(margin, table, names, actions)
    with suppress(*_UNREADABLE):
        tokens = flat_tokens(text, source)
        cursor = Cursor(tokens, Report())
        if cursor.token.kind in (*SECTIONS, *POU_KINDS, "TYPE"):
            while cursor.token.kind != "end":
                cursor.skip_to(SECTIONS)
                walk.declarations(section(cursor))
        elif condition := _condition(Cursor(tokens, Report())):
            walk.condition(condition)
        else:
            walk.body(body(cursor))
    return _shown(margin, source)


def shown_blocks(source: Source, instances: Sequence[Instance], chosen: Collection[str]) -> list[Json]:
    """Each of the file's POUs that has an instance, and which of them is shown."""
    by_type: dict[str, list[Instance]] = {}
    for instance in instances:
        if instance.span.source.name == source.name:
            by_type.setdefault(instance.type_name, []).append(instance)
    return [
        {
            "line": alike[0].span.line,
            "type": type_name,
            "shown": next((i for i in alike if i.name in chosen), alike[0]).name,
            "instances": [each.name for each in alike],
        }
        for type_name, alike in by_type.items()
    ]


def _walk_pou(
    margin: Margin, table: SignalTable, names: Meanings, pou: syntax.Pou, tokens: list[Token]
) -> None:
    walk = BodyWalk(margin, table, names)
    if names.owner is None:
        margin.remark(pou.name, "It has no instance, so no values.")
        return
    if not pou.charts:
        walk.declarations([it for it in pou.declarations if it.section != "RESULT"])
        walk.body(pou.body)
        return
    # The tree has only the statements that a chart means, so the chart is read again as it is written.
    cursor = Cursor([it for it in tokens if it.span.column > pou.name.span.column], Report())
    while not at_chart(cursor) and cursor.token.kind != "end":
        cursor.take()
    walk.declarations([it for it in pou.declarations if _is_before(it, cursor.token)])
    walk.chart(chart(cursor))


def _is_before(declaration: syntax.Declaration, token: Token) -> bool:
    return declaration.name.span.column < token.span.column


def _condition(cursor: Cursor) -> syntax.Expression | None:
    """A transition may be an expression alone, with or without `:=` before it."""
    with suppress(Mistake):
        marked, found = cursor.accept(":="), expression(cursor)
        cursor.accept(";")
        if cursor.token.kind == "end" and (marked or not isinstance(found, syntax.Call)):
            return found
    return None


def _shown(margin: Margin, source: Source) -> Json:
    """Every character of the text once. The pieces of a term have its number."""
    lines: list[list[Json]] = [[]]
    stretches = sorted(enumerate(margin.stretches), key=lambda it: it[1], reverse=True)
    offset = 0
    for kind, text in pieces(margin.text, dialect_of(source)):
        kind = "keyword" if kind == "name" and text.lower() in _ALSO_KEYWORDS else kind
        marks = margin.words.get(offset) or ({"kind": _KINDS[kind]} if kind in _KINDS else {})
        while stretches and stretches[-1][1][1] <= offset:
            stretches.pop()
        # The indentation of a term's second line is no part of it.
        if stretches and stretches[-1][1][0] <= offset and (kind != "space" or (lines[-1] and text != "\n")):
            marks = {**marks, "term": stretches[-1][0]}
        offset += len(text)
        for index, part in enumerate(text.split("\n")):
            if index:
                lines.append([])
            if "kind" not in marks and lines[-1] and {**lines[-1][-1], "text": ""} == {**marks, "text": ""}:
                lines[-1][-1]["text"] += part
            elif part:
                lines[-1].append({"text": part, **marks})
    return {"lines": lines, "notes": [margin.notes(n) for n in range(len(lines))], "terms": margin.terms}
