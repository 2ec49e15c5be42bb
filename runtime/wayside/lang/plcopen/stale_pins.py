"""Pins that a box keeps after its block has lost them.

OpenPLC Editor redraws a box only when its page is opened. Until then the file holds the old pins, and wires
to them from elements that may have gone too. The editor builds such a project without those pins.
"""

from __future__ import annotations

from dataclasses import replace

from wayside.lang.dialects import Dialect, from_codesys
from wayside.lang.plcopen.context import PouContext
from wayside.lang.plcopen.diagram import Diagram, Element, Terminal

_HINT = "OpenPLC leaves it out too. Draw the box again."


def without_stale_pins(diagram: Diagram, pou: PouContext) -> Diagram:
    if pou.dialect is not Dialect.OPENPLC or from_codesys(diagram.span):
        return diagram
    boxes = {
        box.id: replace(box, inputs=tuple(_current(diagram, box, pin, pou) for pin in box.inputs))
        for box in diagram.of_kind("block")
    }
    return replace(diagram, elements={**diagram.elements, **boxes})


def _current(diagram: Diagram, box: Element, pin: Terminal, pou: PouContext) -> Terminal:
    """The pin, without the wires that OpenPLC leaves out."""
    known = pou.pous.get(box.label.lower())
    if pin.wires and known is not None and pin.name.lower() not in (*known, "en"):
        message = f"`{box.label}` has no input `{pin.name}`, so this wire does nothing"
        pou.report.warn(pin.span, message, _HINT)
        return replace(pin, wires=())
    for wire in pin.wires:
        if wire.source not in diagram.elements:
            message = f"the wire to `{pin.name}` comes from element {wire.source}, which does not exist"
            pou.report.warn(wire.span, message, _HINT)
    return replace(pin, wires=tuple(wire for wire in pin.wires if wire.source in diagram.elements))
