"""One diagram as JSON: each element's place, words and signals. `static/logic/shapes.js` draws them."""

from __future__ import annotations

import re
from collections.abc import Mapping

from wayside.lang import syntax
from wayside.lang.plcopen.diagram import Diagram, Element, Position, Terminal
from wayside.lang.plcopen.order import WRITERS
from wayside.lang.xml.tree import XmlText
from wayside.model.records import FaultReport
from wayside.web.logic.arrangement import rung_numbers
from wayside.web.logic.blocking import blockers
from wayside.web.logic.figures import (
    DOWNWARD,
    VARIABLES,
    Figure,
    Strip,
    Stroke,
    actions,
    comment_text,
    condition_text,
    condition_wires,
    one_line,
)
from wayside.web.logic.flow import PowerFlow, parsed
from wayside.web.logic.outline import CodePart, DrawnPart
from wayside.web.logic.values.names import Meanings
from wayside.web.logic.values.signals import UNKNOWN, SignalTable
from wayside.web.logic.values.timers import timer_at, timer_in
from wayside.web.readings import Json

_MARGIN = 8
#: Room at the right of the page for the value of an output that is wired to nothing.
_VALUE_ROOM = 70
_ASSIGNED = re.compile(r"\A\w*\s*:=")


class ShapeWriter:
    def __init__(
        self,
        part: DrawnPart,
        transitions: Mapping[str, CodePart | DrawnPart],
        table: SignalTable,
        names: Meanings,
        fault: FaultReport | None,
    ) -> None:
        self._part, self._transitions, self._table, self._names = part, transitions, table, names
        self._flow = PowerFlow(part.diagram, table, names)
        self._blockers = blockers(part.diagram, self._flow, table)
        self._faulted = _faulted(part.diagram, fault) if fault else set()

    def diagram(self) -> Json:
        extents = [strip.extent for strip in self._part.strips]
        figures = (it for strip in self._part.strips for it in strip.figures)
        rights = [it.x + it.width + _VALUE_ROOM for it in figures if it.element.kind in ("block", "step")]
        left = min((extent[0] for extent in extents), default=0) - _MARGIN
        right = max([left, *rights, *(extent[2] for extent in extents)]) + _MARGIN
        return {
            "language": self._part.diagram.language,
            "left": round(left),
            "width": round(right - left),
            "strips": [
                self._strip(strip, round(top) - _MARGIN, round(bottom) + _MARGIN)
                for strip, (_, top, _, bottom) in zip(self._part.strips, extents, strict=True)
            ],
        }

    def _strip(self, strip: Strip, top: int, bottom: int) -> Json:
        return {
            "top": top,
            "height": bottom - top,
            "rungs": rung_numbers(self._part.diagram, strip),
            "rails": [(round(x), round(max(y1, top)), round(min(y2, bottom))) for x, y1, y2 in strip.rails],
            "wires": [
                {"signal": self._carried(it), "points": [_rounded(point) for point in it.points]}
                for it in strip.strokes
            ],
            "junctions": sorted(map(_rounded, strip.junctions())),
            "shapes": [self._shape(figure) for figure in strip.figures],
        }

    def _carried(self, stroke: Stroke) -> int | None:
        """None for a link of a chart, which carries no value."""
        if stroke.wire is None:
            coil = stroke.target
            return self._flow.out_of(coil, coil.outputs[0]) if coil.kind == "coil" else None
        linked = stroke.target.kind in DOWNWARD and stroke.wire not in condition_wires(stroke.target)
        source = self._part.diagram.elements[stroke.wire.source]
        return None if linked or source.kind in DOWNWARD else self._flow.on(stroke.wire)

    def _shape(self, figure: Figure) -> Json:
        element = figure.element
        return {
            "kind": element.kind,
            "id": element.id,
            "box": _rounded((figure.x, figure.y)) + _rounded((figure.width, figure.height)),
            "text": comment_text(element) or one_line(element.label),
            "lines": (element.span.line, element.node.last_line),
            "place": element.span.within,
            **self._details(figure),
            **({"blocks": self._blockers[element.id]} if element.id in self._blockers else {}),
            **({"timer": timer} if (timer := self._timer(element)) else {}),
            **({"faulted": True} if element.id in self._faulted else {}),
        }

    def _details(self, figure: Figure) -> Json:
        element, flow = figure.element, self._flow
        if element.kind in ("contact", "coil"):
            details = {"signal": flow.value(element), **_pin(element.inputs[0], figure.inputs[0])}
            return details | ({"closed": flow.closed(element)} if element.kind == "contact" else {})
        if element.kind in VARIABLES:
            signal = flow.value(element)
            return {"signal": None if signal in self._table.constants else signal, **self._pins(figure)}
        if element.kind == "block":
            path = self._names.path("".join(element.instance.lower().split())) if element.instance else None
            file = self._names.live.files.get(path or "")
            link = None if file is None else {"file": file, "instance": path}
            return {"instance": one_line(element.instance), "link": link, **self._pins(figure)}
        if element.kind in ("step", "macroStep"):
            own = f"{self._names.owner}.{element.label.lower()}"
            return {
                "initial": element.node.get("initialStep") in ("true", "1"),
                "signal": self._table.variable(f"{own}.x"),
                "time": self._table.variable(f"{own}.t"),
            }
        if element.kind == "transition":
            condition = element.node.first("condition")
            negated = bool(condition and condition.get("negated") in ("true", "1"))
            signal, text = self._table.as_bool(self._condition(element)), self._part.conditions[element.id]
            return {
                "text": f"NOT ({text})" if negated and text else text,
                "signal": self._table.negation(signal) if negated else signal,
            }
        if element.kind == "actionBlock":
            return {"actions": [{"qualifier": how, "text": what} for how, what in actions(element)]}
        return {}

    def _timer(self, element: Element) -> Json | None:
        """The one that a block is, or else the first that is read in what is written on the element."""
        reader, text = self._flow.reader, element.text
        if element.kind == "block":
            instance = self._flow.instance(element)
            return timer_at(reader, instance) if instance else None
        if element.kind == "transition":
            text = XmlText(self._part.conditions[element.id], element.span)
        elif element.kind not in ("contact", "inVariable"):
            return None
        parts = (it for it in syntax.walk(parsed(text)) if isinstance(it, syntax.Expression))
        return next((found[1] for it in parts if (found := timer_in(reader, it))), None)

    def _pins(self, figure: Figure) -> Json:
        element = figure.element
        return {
            "inputs": [_pin(pin, at) for pin, at in zip(element.inputs, figure.inputs, strict=True)],
            "outputs": [
                _pin(pin, at) | {"signal": self._flow.out_of(element, pin)}
                for pin, at in zip(element.outputs, figure.outputs, strict=True)
            ],
        }

    def _condition(self, transition: Element) -> int:
        name = condition_text(transition).lower()
        if wires := condition_wires(transition):
            source = self._part.diagram.elements.get(wires[0].source)
            # CODESYS names a transition in a box that is wired to it.
            name = source.label.lower() if source and source.kind == "inVariable" else ""
            if name not in self._transitions:
                return self._flow.into(Terminal("", transition.span, wires=wires))
        if inline := transition.node.first("condition", "inline", "ST"):
            return self._expression(inline.text.text)
        body = self._transitions.get(name)
        # A transition that is more than an expression has a variable for its result.
        kept = self._table.variable(self._names.owner and f"{self._names.owner}.{name}")
        if isinstance(body, DrawnPart) and kept == UNKNOWN:
            writers = body.diagram.of_kind(*WRITERS)
            if results := [it for it in writers if it.label.lower() == name]:
                return PowerFlow(body.diagram, self._table, self._names).into(*results[-1].inputs)
        return self._expression(body.text) if isinstance(body, CodePart) and kept == UNKNOWN else kept

    def _expression(self, condition: str) -> int:
        text = _ASSIGNED.sub("", condition.strip()).removesuffix(";")
        return self._flow.of_text(XmlText(text, self._part.diagram.span))


def _pin(pin: Terminal, at: Position) -> Json:
    marks = {"name": pin.name, "negated": pin.negated, "edge": pin.edge, "storage": pin.storage}
    return {"at": _rounded(at), **{key: mark for key, mark in marks.items() if mark}}


def _rounded(point: Position) -> tuple[int, int]:
    return round(point[0]), round(point[1])


def _faulted(diagram: Diagram, fault: FaultReport) -> set[int]:
    """Where several elements share the line, the fault's own words tell them apart."""
    on_line = [it for it in diagram.elements.values() if it.span.line <= fault.line <= it.node.last_line]
    named = [it for it in on_line if it.span.within.removeprefix(diagram.span.within) in fault.message]
    return {it.id for it in named or on_line}
