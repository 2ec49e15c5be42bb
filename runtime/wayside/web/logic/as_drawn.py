"""Elements and wires where the file puts them, so that a diagram looks as it does in its editor."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from wayside.lang.plcopen.diagram import RAILS, Diagram, Element, Position, Wire
from wayside.web.logic.figures import DOWNWARD, Figure, Stroke, condition_wires, sized

#: An editor's wires stop a little short of their pins. One that ends further off is out of date.
_NEAR = 14
_FURTHEST = 1_000_000


def as_drawn(element: Element) -> Figure:
    figure = sized(element, *(max(length, 0) for length in element.size))
    figure.x, figure.y = element.at
    figure.inputs = [pin.at or at for pin, at in zip(element.inputs, figure.inputs, strict=True)]
    figure.outputs = [pin.at or at for pin, at in zip(element.outputs, figure.outputs, strict=True)]
    return figure


def misplaced(figures: Iterable[Figure]) -> set[int]:
    """The rungs with an element that has no place or is hidden, or a wire with no route. A chart is rung 0.

    A wire that was simply drawn straight could pass through other elements, and so misread.
    """
    rungs, level = set(), list[Figure]()
    for figure in sorted(figures, key=lambda it: it.y):
        if not has_place(figure) or not all(wire.points for wire in figure.element.wires):
            rungs.add(figure.element.rung)
            continue
        level = [other for other in level if other.y + other.height > figure.y]
        if hidden := [other for other in level if _hides(figure, other)]:
            rungs.update(each.element.rung for each in (figure, *hidden))
        else:
            level.append(figure)
    return rungs


def has_place(figure: Figure) -> bool:
    """A file with no positions has every element at the origin."""
    lengths = (figure.x, figure.y, figure.width, figure.height)
    given = (figure.x, figure.y) != (0, 0) or figure.element.kind in RAILS
    return given and max(map(abs, lengths)) < _FURTHEST


def strokes_into(diagram: Diagram, figures: Mapping[int, Figure], target: Figure) -> list[Stroke]:
    element = target.element
    ends = [(wire, at) for pin, at in zip(element.inputs, target.inputs, strict=True) for wire in pin.wires]
    sideways = condition_wires(element)
    strokes = []
    for wire, at in (*ends, *((wire, (0, target.height / 2)) for wire in sideways)):
        if source := figures.get(wire.source):
            start, end = source.at(source.output(diagram, wire)), target.at(at)
            down = element.kind in DOWNWARD and wire not in sideways
            if source.element.kind in DOWNWARD and not down:
                start = source.x + source.width, _along(source, wire, end)[1]
            elif source.element.kind in RAILS:
                start = start[0], _along(source, wire, end)[1]
            elif len(source.outputs) > 1 and down:
                start = _along(source, wire, end)[0], start[1]
            if element.kind in RAILS and not wire.points:
                end = end[0], start[1]
            strokes.append(Stroke(element, wire, _route(start, wire.points[::-1], end, down)))
    return strokes


def _along(source: Figure, wire: Wire, end: Position) -> Position:
    """Where a wire leaves a rail, a bar or the side of a step, which it may do anywhere."""
    x, y = wire.points[-1] if wire.points else end
    if source.element.kind not in RAILS:
        y = min(max(y, source.y), source.y + source.height)
    return min(max(x, source.x), source.x + source.width), y


def _hides(a: Figure, b: Figure) -> bool:
    across = min(a.x + a.width, b.x + b.width) - max(a.x, b.x)
    down = min(a.y + a.height, b.y + b.height) - max(a.y, b.y)
    smaller = min(a.width * a.height, b.width * b.height)
    return across > 0 and down > 0 and across * down > smaller * 0.6


def _route(start: Position, drawn: Sequence[Position], end: Position, down: bool) -> list[Position]:
    def near(a: Position, b: Position) -> bool:
        return abs(a[0] - b[0]) <= _NEAR and abs(a[1] - b[1]) <= _NEAR

    def turned(points: Iterable[Position]) -> list[Position]:
        return [(y, x) if down else (x, y) for x, y in points]

    usable = len(drawn) > 2 and near(drawn[0], start) and near(drawn[-1], end)
    usable = usable and all(abs(length) < _FURTHEST for point in drawn for length in point)
    (x1, y1), *corners, (x2, y2) = turned([start, *(drawn[1:-1] if usable else ()), end])
    if corners:
        return turned([(x1, y1), (corners[0][0], y1), *corners[1:-1], (corners[-1][0], y2), (x2, y2)])
    if x2 < x1 - _NEAR:
        around = max(y1, y2) + 36
        corners = [(x1 + 10, y1), (x1 + 10, around), (x2 - 10, around), (x2 - 10, y2)]
    elif abs(y1 - y2) > 2:
        middle = max((x1 + x2) / 2, x2 - 20)
        corners = [(middle, y1), (middle, y2)]
    else:
        y2 = y1
    return turned([(x1, y1), *corners, (x2, y2)])
