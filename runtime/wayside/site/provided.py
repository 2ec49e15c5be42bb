"""Which of the layout's constants a site's logic names. Only those count in its checksum."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from wayside.lang.dialects import dialect_of
from wayside.lang.provided import NOTHING, ROOT, LayoutConstant, Provided
from wayside.site.layout import Layout, LayoutConstants, for_layout
from wayside.text.diagnostics import Source
from wayside.text.tables import columns


def layout_constants(layout: Layout | None) -> Sequence[LayoutConstant]:
    """All that the logic could name."""
    return for_layout(LayoutConstants, layout)(layout).all() if layout else ()


def names_layout(logic: Sequence[Source]) -> bool:
    return any(_paths(logic))


def provided_to(logic: Sequence[Source], layout: Layout | None) -> Provided:
    if not (paths := set(_paths(logic))):
        return NOTHING
    constants = sorted(layout_constants(layout), key=lambda it: it.name)
    return Provided(tuple(it for it in constants if it.name in paths), tuple(it.name for it in constants))


def constants_json(layout: Layout | None, provided: Provided) -> list[dict[str, object]]:
    used = {constant.name for constant in provided.constants}
    return [
        {
            "name": f"LAYOUT.{it.name}",
            "type": it.type,
            "value": "" if it.mistake else it.shown_value,
            "used": it.name in used,
            "problem": f"{it.mistake.span}: {it.mistake.message}" if it.mistake else "",
        }
        for it in layout_constants(layout)
    ]


def constants_text(constants: Sequence[dict[str, object]]) -> str:
    rows = [
        [str(it["name"]), str(it["type"]), "yes" if it["used"] else "", str(it["value"] or it["problem"])]
        for it in constants
    ]
    if not rows:
        return "This site has no layout that provides constants."
    return "\n".join(columns(["Name", "Type", "Used", "Value"], rows))


def _paths(logic: Sequence[Source]) -> Iterator[str]:
    """Each name that follows `LAYOUT.` outside comments and strings, and each beginning of one."""
    if any(PurePath(source.name).stem.lower() == ROOT for source in logic):
        return  # `layout.x` is then a global of that file.
    for source in (it for it in logic if ROOT in it.text.lower()):
        # Imported here, since most sites have no such file.
        from wayside.lang.st.lexer import pieces
        from wayside.lang.xml.passages import passages

        dialect = dialect_of(source)
        parts = (part for it in passages(source) for part in (*pieces(it.text, dialect), ("symbol", ";")))
        words = (word for kind, word in parts if kind not in ("space", "comment", "literal"))
        for found in re.finditer(rf"(?<!\. )\b{ROOT}((?: \. \w+)+)", " ".join(words).lower()):
            path = found[1].split(" . ")[1:]
            yield from (".".join(path[:length]) for length in range(1, len(path) + 1))
