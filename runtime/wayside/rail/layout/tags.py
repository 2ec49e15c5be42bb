"""Whether the I/O map has a tag that a piece of equipment needs."""

from __future__ import annotations

from collections.abc import Iterator

from wayside.lang.types import BOOL
from wayside.site.map.io_map import IoMap
from wayside.text.diagnostics import Diagnostic, Span, nearest


def needs_tag(io_map: IoMap, section: str, tag: str, span: Span) -> Iterator[Diagnostic]:
    """An error, unless the map has this BOOL among its `inputs` or `outputs`."""
    points = io_map.inputs if section == "inputs" else io_map.outputs
    if tag not in points:
        hint = nearest(tag, points, f"Add it to the map's `{section}`.")
        yield Diagnostic(span, f"the I/O map has no {section[:-1]} `{tag}`", hint)
    elif points[tag].type != BOOL:
        yield Diagnostic(span, f"`{tag}` is a {points[tag].type}", "Make it a BOOL in the I/O map.")
