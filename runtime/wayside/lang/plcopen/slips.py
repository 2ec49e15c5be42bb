"""Where OpenPLC Editor builds something other than what is drawn. Each gets a warning."""

from __future__ import annotations

import re
from dataclasses import replace

from wayside.lang.checker.functions import standard_function
from wayside.lang.plcopen.context import PouContext
from wayside.lang.plcopen.diagram import Diagram, Element, Terminal
from wayside.lang.plcopen.wiring import DiagramWiring
from wayside.lang.report import Report

_LOOSER_THAN_AND = re.compile(r"\bX?OR\b", re.IGNORECASE)
_STALE = "OpenPLC leaves it out too. Draw the box again."


def warn_of_slips(wiring: DiagramWiring, report: Report) -> None:
    for element in wiring.diagram.elements.values():
        if slip := _slip(wiring, element):
            report.warn(element.span, slip[0], f"wayside follows the drawing. {slip[1]}")


def _slip(wiring: DiagramWiring, element: Element) -> tuple[str, str] | None:
    if element.kind == "coil" and len(element.wires) > 1 and wiring.uses(element):
        message = "OpenPLC needs all of this coil's branches closed to pass power on, and wayside needs one"
        return message, "Put the coils in parallel to agree."
    if _gives_a_bare_or(element) and _leads_to_a_contact(wiring, element):
        message = "OpenPLC can put the next contact in only one of the branches that meet here"
        return message, "Store this in a variable to agree."
    if element.kind == "block" and _shifts_its_inputs(element):
        return (
            "OpenPLC moves this function's inputs up to fill the one that is not wired",
            "Wire it to agree.",
        )
    return None


def _gives_a_bare_or(element: Element) -> bool:
    """The editor pastes these into the rung's expression with no brackets."""
    if element.kind == "inVariable":
        return bool(_LOOSER_THAN_AND.search(element.label)) and not element.label.endswith(")")
    return element.kind == "connector" and len(element.wires) > 1


def _leads_to_a_contact(wiring: DiagramWiring, element: Element) -> bool:
    starts = wiring.continuations(element) if element.kind == "connector" else [element]
    ends = [end for start in starts for end, _ in wiring.fed_by(start)]
    ends += [end for coil in ends if coil.kind == "coil" for end, _ in wiring.fed_by(coil)]
    return any(end.kind == "contact" for end in ends)


def _shifts_its_inputs(block: Element) -> bool:
    """It names the inputs of a function only if that has several outputs."""
    if block.instance or len(block.outputs) != 1 or standard_function(block.label.upper()):
        return False
    wired = [bool(pin.wires) for pin in block.inputs]
    return wired != sorted(wired, reverse=True)


def without_stale_pins(diagram: Diagram, pou: PouContext) -> Diagram:
    """The editor redraws a box only when its page is opened, and builds without the pins that it has lost."""
    if not pou.follows_editor:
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
        pou.report.warn(pin.span, message, _STALE)
        return replace(pin, wires=())
    for wire in pin.wires:
        if wire.source not in diagram.elements:
            message = f"the wire to `{pin.name}` comes from element {wire.source}, which does not exist"
            pou.report.warn(wire.span, message, _STALE)
    return replace(pin, wires=tuple(wire for wire in pin.wires if wire.source in diagram.elements))
