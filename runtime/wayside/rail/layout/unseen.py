"""Warns of lamps and gates that the simulator cannot find, and so cannot judge."""

from __future__ import annotations

import re
from collections.abc import Iterator

from wayside.rail.layout.model import RailLayout
from wayside.site.map.io_map import IoMap
from wayside.text.diagnostics import Diagnostic

_GATE_TAG = re.compile(r"(.+)_gate_(?:hold|up|down)")


def unseen_equipment(layout: RailLayout, io_map: IoMap) -> Iterator[Diagnostic]:
    for name in layout.crossings:
        if not layout.lamps_at(name, io_map.outputs):
            message = f"the lamps of crossing `{name}` cannot be found, so only its relay is judged"
            hint = f"Call their outputs `{name}_lamp_a` and `{name}_lamp_b`, or list them under `lamps:`."
            yield Diagnostic(layout.key_span("crossings", name), message, hint, "warning")
    if layout.crossings:
        yield from _unseen_gates(layout, io_map)


def _unseen_gates(layout: RailLayout, io_map: IoMap) -> Iterator[Diagnostic]:
    named = [gate for name, spec in layout.crossings.items() for gate in (name, *spec.extra_gates)]
    known = [gate for gate in named if f"{gate}_gate_hold" in io_map.outputs]
    strays: dict[str, list[str]] = {}
    for tag in (*io_map.outputs, *io_map.inputs):
        if (match := _GATE_TAG.fullmatch(tag)) and match[1] not in known and tag not in layout.rest:
            strays.setdefault(match[1], []).append(tag)
    for gate, tags in strays.items():
        listed = ", ".join(f"`{tag}`" for tag in tags)
        message = f"gate `{gate}` ({listed}) cannot be found in the layout, so it is not moved or judged"
        hint = f"It needs the output `{gate}_gate_hold`"
        hint += "." if gate in named else ", and a place under its crossing's `extra_gates:`."
        yield Diagnostic(layout.key_span("crossings"), message, hint, "warning")
    if "gates" in layout.model_fields_set and not (known or strays):
        hint = f"Call the output that holds them up `{named[0]}_gate_hold`."
        message = "the layout's gates cannot be found, so none is moved or judged"
        yield Diagnostic(layout.key_span("gates"), message, hint, "warning")
