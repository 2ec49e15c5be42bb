"""Whether the I/O map has a tag that a piece of equipment needs."""

from __future__ import annotations

from collections.abc import Iterator

from wayside.lang.types import BOOL, Kind
from wayside.site.map.io_map import IoMap
from wayside.text.diagnostics import Diagnostic, Span, nearest


def needs_tag(
    io_map: IoMap, section: str, tag: str, span: Span, *, number: bool = False
) -> Iterator[Diagnostic]:
    """An error, unless the map has this BOOL, or this `number`, among its `inputs` or `outputs`."""
    points = io_map.inputs if section == "inputs" else io_map.outputs
    if tag not in points:
        hint = nearest(tag, points, f"Add it to the map's `{section}`.")
        yield Diagnostic(span, f"the I/O map has no {section[:-1]} `{tag}`", hint)
    elif number and points[tag].type.kind not in (Kind.REAL, Kind.INT):
        yield Diagnostic(span, f"`{tag}` is a {points[tag].type}", "Make it a REAL in the I/O map.")
    elif not number and points[tag].type != BOOL:
        yield Diagnostic(span, f"`{tag}` is a {points[tag].type}", "Make it a BOOL in the I/O map.")
