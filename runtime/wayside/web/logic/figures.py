"""Elements and wires with their places on the page, and the sizes of those that the file gives none."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from wayside.lang.plcopen.charts.extras import own_actions
from wayside.lang.plcopen.diagram import Diagram, Element, Position, Terminal, Wire, condition_pin
from wayside.lang.report import Mistake
from wayside.web.logic.values.timers import TIMER_TYPE

#: The width of a letter, and the height of a line, in the page's font for diagrams.
LETTER, LINE = 6.7, 15
BARS = ("selectionDivergence", "selectionConvergence", "simultaneousDivergence", "simultaneousConvergence")
#: The elements of a chart, whose wires run down the page.
DOWNWARD = ("step", "macroStep", "transition", "jumpStep", *BARS)
VARIABLES = ("inVariable", "outVariable", "inOutVariable")
ACTION_ROW = 24

_PIN_PITCH, _HEADING = 40, 34
#: The height of a variable's box that has room for its value too.
_TWO_LINES = 26
_LONGEST_ACTION = 60
#: The room for a timer's bar and words, below the timer and below what may read one.
_TIMER_WIDTH, _TIMER_HEIGHT = 80, 28
_TIMED = re.compile(r"\.(Q|ET)\b", re.IGNORECASE)
#: Finding junctions takes the square of the number of points in the wires of one pin.
_MOST_JOINED = 200
_FIXED = {"contact": (22, 16), "coil": (22, 16), "transition": (20, 2), "jumpStep": (12, 13)}
_FIXED |= dict.fromkeys(BARS, (40, 2))


@dataclass(slots=True, eq=False)
class Figure:
    """`inputs` and `outputs` are the offsets of the element's pins from its corner."""

    element: Element
    x: float
    y: float
    width: float
    height: float
    inputs: list[Position]
    outputs: list[Position]
    #: The room that text takes to its right.
    beside: float = 0

    def at(self, offset: Position) -> Position:
        return self.x + offset[0], self.y + offset[1]

    def output(self, diagram: Diagram, wire: Wire) -> Position:
        """The offset of the pin that this wire leaves."""
        try:
            pin = diagram.output(wire)
        except Mistake:
            pin = None
        places = zip(self.element.outputs, self.outputs, strict=True)
        return next((at for each, at in places if each is pin), (self.width, self.height / 2))

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom, with the text that is written around the element."""
        element, side, right, above, below = self.element, 0.0, self.beside, 2, 4
        if element.kind in ("contact", "coil"):
            side, above, below = (text_width(element.label) - self.width) / 2, 18, 14
        elif element.kind == "block":
            side, above = (text_width(element.instance) - self.width) / 2, 18 if element.instance else 2
        elif element.kind in VARIABLES:
            above, below = 1, 2 if self.height >= _TWO_LINES else 12
        elif element.kind == "transition":
            right, above, below = max(right, text_width(condition_text(element)) + 24), 10, 10
        elif element.kind == "jumpStep":
            right = text_width(element.label) + 6
        if (element.kind == "block" and TIMER_TYPE.fullmatch(element.label)) or (
            element.kind in ("contact", "inVariable") and _TIMED.search(element.label)
        ):
            side, below = max(side, (_TIMER_WIDTH - self.width) / 2), below + _TIMER_HEIGHT
        side = max(side, 0)
        return self.x - side, self.y - above, self.x + self.width + side + right, self.y + self.height + below


@dataclass(frozen=True, slots=True)
class Stroke:
    """A wire, from its source to `target`. One with no `wire` is not in the file, and is only drawn."""

    target: Element
    wire: Wire | None
    points: Sequence[Position]


@dataclass(slots=True)
class Strip:
    """A part of a diagram that has the page's whole width to itself. A rail is its x, top and bottom."""

    figures: list[Figure] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    rails: list[tuple[float, float, float]] = field(default_factory=list)

    @property
    def extent(self) -> tuple[float, float, float, float]:
        boxes = [figure.extent for figure in self.figures]
        boxes += [(x, y, x, y) for stroke in self.strokes for x, y in stroke.points]
        boxes += [(x, boxes[0][1], x, boxes[0][3]) for x, _, _ in self.rails]
        left, top, right, bottom = zip(*boxes, strict=True)
        return min(left), min(top), max(right), max(bottom)

    def junctions(self) -> set[Position]:
        """Where wires part or meet, as against where they only cross."""
        sharing: dict[Position, list[Sequence[Position]]] = {}
        for stroke in self.strokes:
            for end in (stroke.points[0], stroke.points[-1]):
                sharing.setdefault(end, []).append(stroke.points)
        return {
            corner
            for wires in sharing.values()
            if len(wires) > 1 and sum(map(len, wires)) <= _MOST_JOINED
            for corner in {corner for points in wires for corner in points[1:-1]}
            if len({way for points in wires for way in _ways_from(corner, points)}) > 2
        }

    def moved(self, right: float) -> Strip:
        return Strip(
            [replace(it, x=it.x + right) for it in self.figures],
            [replace(it, points=[(x + right, y) for x, y in it.points]) for it in self.strokes],
            [(x + right, top, bottom) for x, top, bottom in self.rails],
        )


def text_width(text: str) -> float:
    return LETTER * len(one_line(text))


def one_line(text: str) -> str:
    return " ".join(text.split())


def sized(element: Element, width: float = 0, height: float = 0) -> Figure:
    """At the origin, with evenly spaced pins, and as large as its text needs unless a size is given."""
    natural = _natural_size(element)
    width, height = width or natural[0], height or natural[1]

    def pins(terminals: Sequence[Terminal], far: bool) -> list[Position]:
        count = len(terminals)
        if element.kind in DOWNWARD:
            return [(width / 2, height * far)] * count
        if element.kind == "block":
            rows = max(len(element.inputs), len(element.outputs), 1)
            first = min(_HEADING, height * 0.6)
            return [
                (width * far, first + n * min(_PIN_PITCH, (height - first) / rows * 1.4))
                for n in range(count)
            ]
        return [
            (width * far, min(height, ACTION_ROW) / 2 if element.kind == "actionBlock" else height / 2)
        ] * count

    return Figure(element, 0, 0, width, height, pins(element.inputs, False), pins(element.outputs, True))


def comment_text(element: Element) -> str:
    """CODESYS keeps the title of a network in an element of its own."""
    if element.kind == "vendorElement" and (title := element.node.first("alternativeText")):
        return title.text.text.strip()
    return element.label if element.kind in ("comment", "label") else ""


def condition_wires(element: Element) -> tuple[Wire, ...]:
    """The wires by which a network gives a transition its condition."""
    pin = condition_pin(element) if element.kind == "transition" else None
    return pin.wires if pin else ()


def condition_text(transition: Element) -> str:
    if reference := transition.node.first("condition", "reference"):
        return reference.get("name")
    if not (inline := transition.node.first("condition", "inline")):
        return ""
    if not inline.first("ST"):
        return inline.get("name") or f"transition{transition.id}"
    return one_line(inline.text.text).removeprefix(":=").removesuffix(";").strip()


def actions(block: Element) -> Iterator[tuple[str, str]]:
    """The qualifier and time of each action in an action block, and its name or its code."""
    yield from own_actions(block.node) if block.node.tag == "step" else ()
    for node in block.node.all("action"):
        reference, inline = node.first("reference"), node.first("inline", "ST")
        text = reference.get("name") if reference else inline.text.text if inline else "(drawn below)"
        yield f"{node.get('qualifier') or 'N'} {node.get('duration')}".strip(), text.strip()


def _ways_from(point: Position, wire: Sequence[Position]) -> Iterator[tuple[bool, ...]]:
    """The directions in which a wire leaves a point that it passes."""
    x, y = point
    for (x1, y1), (x2, y2) in pairwise(wire):
        if min(x1, x2) <= x <= max(x1, x2) and min(y1, y2) <= y <= max(y1, y2):
            yield from ((a < x, a > x, b < y, b > y) for a, b in ((x1, y1), (x2, y2)) if (a, b) != point)


def _natural_size(element: Element) -> Position:
    if element.kind in _FIXED:
        return _FIXED[element.kind]
    if element.kind == "block":
        sides = (element.inputs, element.outputs)
        names = sum(max((text_width(pin.name) for pin in side), default=0) for side in sides)
        rows = max(*map(len, sides), 1)
        return math.ceil(max(names + 28, text_width(element.label) + 16, 56)), _HEADING + _PIN_PITCH * (
            rows - 1
        ) + 14
    if element.kind == "actionBlock":
        found = list(actions(element))
        widths = [text_width(how) + text_width(one_line(what)[:_LONGEST_ACTION]) for how, what in found]
        return math.ceil(max(widths, default=0)) + 44, ACTION_ROW * max(len(found), 1)
    if element.kind in ("comment", "vendorElement"):
        lines = comment_text(element).split("\n")
        width = min(max(map(text_width, lines)) + 20, 720)
        return math.ceil(width), LINE * sum(int(text_width(it) // (width - 16)) + 1 for it in lines) + 10
    if element.kind in ("step", "macroStep"):
        return math.ceil(max(text_width(element.label) + 28, 80)), 30
    if element.kind in VARIABLES:
        return math.ceil(max(text_width(element.label) + 14, 52)), _TWO_LINES + 2
    return math.ceil(text_width(element.label or element.kind)) + 30, 20
