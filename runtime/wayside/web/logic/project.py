"""A PLCopen or TwinCAT file as the JSON that the Logic view draws."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from wayside.engine.image import Image
from wayside.model.records import FaultReport
from wayside.text.diagnostics import Source
from wayside.web.logic.outline import GLOBALS, CodePart, outline
from wayside.web.logic.shapes import ShapeWriter
from wayside.web.logic.text import passage, shown_blocks
from wayside.web.logic.values.callers import meanings_in
from wayside.web.logic.values.names import Meanings, live_names
from wayside.web.logic.values.signals import SignalTable
from wayside.web.readings import Json


def project_json(
    files: Sequence[Source], file: int, image: Image, chosen: Collection[str], fault: FaultReport | None
) -> Json:
    """Each POU is shown for its instance in `chosen`, or else for its first. `fault` is in this file."""
    source = files[file]
    blocks = shown_blocks(source, image.instances, chosen)
    by_type = {block["type"].lower(): block for block in blocks}
    live = live_names(tuple(files), image)
    table, chapters = SignalTable(live), []
    for chapter in outline(source):
        block = None if chapter.kind == GLOBALS else by_type.get(chapter.name.lower())
        pou = None if chapter.kind == GLOBALS else live.pou(source, chapter.name)
        if pou:
            names = meanings_in(live, pou, block["shown"] if block else None)
        else:
            # A global whose name is in several lists goes by the name of its list too.
            names = Meanings(live, chapter.name.lower() if chapter.kind == GLOBALS else None)
        parts: list[Json] = []
        transitions = chapter.transitions
        for part in chapter.parts:
            if isinstance(part, CodePart):
                shown = passage(part.text, part.numbers, source, table, names, pou.actions if pou else ())
                shown |= {"numbers": part.numbers, "folded": part.folded}
            else:
                shown = ShapeWriter(part, transitions, table, names, fault).diagram()
            parts.append({"title": part.title, **shown})
        chapters.append({"kind": chapter.kind, "name": chapter.name, "block": block, "parts": parts})
    return {"lines": [], "blocks": blocks, "chapters": chapters, "signals": table.rows}
