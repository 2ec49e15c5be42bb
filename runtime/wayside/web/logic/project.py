"""A PLCopen or TwinCAT file as the JSON that the Logic view draws."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from wayside.engine.image import Image
from wayside.model.records import FaultReport
from wayside.text.diagnostics import Source
from wayside.web.listing import Lister, LiveNames, Meanings, shown_blocks
from wayside.web.logic.outline import GLOBALS, CodePart, outline
from wayside.web.logic.shapes import ShapeWriter
from wayside.web.logic.signals import SignalTable
from wayside.web.readings import Json


def project_json(
    files: Sequence[Source], file: int, image: Image, chosen: Collection[str], fault: FaultReport | None
) -> Json:
    """Each POU is shown for its instance in `chosen`, or else for its first. `fault` is in this file."""
    source = files[file]
    blocks = shown_blocks(source, image.instances, chosen)
    by_type = {block["type"].lower(): block for block in blocks}
    live, table = LiveNames(files, image.instances, image.slots), SignalTable(image)
    chapters = []
    live.lists |= {chapter.name.lower() for chapter in outline(source) if chapter.kind == GLOBALS}
    for chapter in outline(source):
        block = None if chapter.kind == GLOBALS else by_type.get(chapter.name.lower())
        # A global whose name is in several lists goes by the name of its list too.
        owner = block["shown"] if block else chapter.name.lower() if chapter.kind == GLOBALS else None
        # The lister learns what the POU declares, which the diagrams after the declarations need too.
        lister = Lister(Meanings(live, owner), source)
        parts: list[Json] = []
        transitions = chapter.transitions
        for part in chapter.parts:
            if isinstance(part, CodePart):
                shown = {"lines": lister.lines(part.text), "numbers": part.numbers, "folded": part.folded}
            else:
                shown = ShapeWriter(part, transitions, table, lister.names, fault).diagram()
            parts.append({"title": part.title, **shown})
        chapters.append({"kind": chapter.kind, "name": chapter.name, "block": block, "parts": parts})
    return {"lines": [], "blocks": blocks, "chapters": chapters, "signals": table.rows}
