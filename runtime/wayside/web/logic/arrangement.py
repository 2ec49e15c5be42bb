"""Cuts a diagram into strips, from the top of the page down, and lays out what the file does not place."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from wayside.lang.plcopen.diagram import RAILS, Diagram, Element, Position, Terminal
from wayside.lang.xml.tree import XmlText
from wayside.web.logic.as_drawn import as_drawn, has_place, misplaced, strokes_into
from wayside.web.logic.chart_layout import chart_strip
from wayside.web.logic.figures import (
    DOWNWARD,
    VARIABLES,
    Figure,
    Strip,
    comment_text,
    condition_text,
    condition_wires,
    one_line,
    sized,
)
from wayside.web.logic.rung_layout import RungLayout

_NOTES = ("comment", "vendorElement", "label")
#: Rungs that are laid out here share one right rail, unless one is wider than this.
_NARROWEST, _WIDEST = 560, 1200


def arrange(diagram: Diagram) -> tuple[list[Strip], dict[int, str]]:
    """The strips, and the text that stands beside each transition."""
    figures = {n: as_drawn(it) for n, it in diagram.elements.items() if not _is_blank(it)}
    conditions = {it.id: condition_text(it) for it in diagram.of_kind("transition")}
    rungs: dict[int, list[Figure]] = {}
    for figure in figures.values():
        if figure.element.kind not in (*RAILS, *_NOTES):
            rungs.setdefault(figure.element.rung, []).append(figure)
    unplaced = misplaced(figure for rung in rungs.values() for figure in rung)
    notes = [figure for figure in figures.values() if figure.element.kind in _NOTES]

    placed = {rung: Strip(parts) for rung, parts in rungs.items() if rung not in unplaced}
    strips = _as_drawn(diagram, figures, placed, [Strip([it]) for it in notes if placed and has_place(it)])
    left = min((x for strip in strips for x, _, _ in strip.rails), default=0)
    own = [Strip([sized(it.element)]) for it in notes if not (placed and has_place(it))]
    if diagram.language == "SFC" and unplaced:
        own += _chart(diagram, [it.element for it in rungs[0]], conditions)
    else:
        layouts = [RungLayout(diagram, [it.element for it in rungs[rung]]) for rung in sorted(unplaced)]
        width = max([_NARROWEST, *(it.width for it in layouts if it.width <= _WIDEST)])
        own += [layout.strip(width) for layout in layouts]
    strips += [strip.moved(left) for strip in own]

    in_file = {number: n for n, number in enumerate(diagram.elements)}

    def turn(strip: Strip) -> tuple[float, float, int]:
        return min((it.element.at[1], it.element.at[0], in_file[it.element.id]) for it in strip.figures)

    return strips if diagram.language == "SFC" and unplaced else sorted(strips, key=turn), conditions


def rung_numbers(diagram: Diagram, strip: Strip) -> list[tuple[int, int | None, int]]:
    """Each rung's number, and the x and y at which it stands. x is None for the page's margin.

    A rung that has another to its left keeps its number beside itself.
    """
    rungs: dict[int, Strip] = {}
    for figure in strip.figures:
        if figure.element.rung:
            rungs.setdefault(figure.element.rung, Strip()).figures.append(figure)
    railed: dict[int, list[Position]] = {}
    for stroke in strip.strokes:
        if stroke.wire and diagram.elements[stroke.wire.source].kind in RAILS:
            railed.setdefault(stroke.target.rung, []).append(stroke.points[0])
    extents, numbers = [rung.extent for rung in rungs.values()], []
    for (number, rung), extent in zip(rungs.items(), extents, strict=True):
        starts = railed.get(number) or [
            (extent[0], it.at((*it.inputs, *it.outputs, (0, 0))[0])[1]) for it in rung.figures
        ]
        x, y = min(starts, key=lambda start: start[1])
        beside = any(right <= x and top <= y <= bottom for _, top, right, bottom in extents)
        numbers.append((number, round(x) - 5 if beside else None, round(y)))
    return sorted(numbers, key=lambda it: (it[2], it[0]))


def _is_blank(element: Element) -> bool:
    """CODESYS gives each network an empty comment and title, and each open pin an empty box."""
    if element.kind in _NOTES:
        return not comment_text(element)
    return element.kind in VARIABLES and not element.label


def _as_drawn(
    diagram: Diagram, figures: Mapping[int, Figure], rungs: Mapping[int, Strip], notes: Iterable[Strip]
) -> list[Strip]:
    """Rungs and notes that are level with each other share a strip."""
    for rung in rungs.values():
        rung.strokes = [stroke for it in rung.figures for stroke in strokes_into(diagram, figures, it)]
    standing = [it for it in figures.values() if it.element.kind in RAILS and has_place(it)]
    for stroke in (stroke for rail in standing for stroke in strokes_into(diagram, figures, rail)):
        source = diagram.elements[stroke.wire.source] if stroke.wire else None
        if source and source.kind not in RAILS and source.rung in rungs:
            rungs[source.rung].strokes.append(stroke)

    strips: list[Strip] = []
    bottom = -math.inf
    for (_, top, _, end), part in sorted(((it.extent, it) for it in (*rungs.values(), *notes)), key=_top):
        if top >= bottom:
            strips.append(Strip())
        strips[-1].figures += part.figures
        strips[-1].strokes += part.strokes
        bottom = max(bottom, end)
    for strip in strips:
        strip.rails = _rails(strip, standing)
    return strips


def _top(item: tuple[Sequence[float], Strip]) -> float:
    return item[0][1]


def _rails(strip: Strip, rails: Iterable[Figure]) -> list[tuple[float, float, float]]:
    """Those that pass the strip, each made long enough for its wires."""
    reached: dict[int, list[float]] = {}
    for stroke in strip.strokes:
        if stroke.wire:
            reached.setdefault(stroke.wire.source, []).append(stroke.points[0][1])
            reached.setdefault(stroke.target.id, []).append(stroke.points[-1][1])
    _, top, _, bottom = strip.extent
    found = []
    for rail in rails:
        heights = [y + side for y in reached.get(rail.element.id, ()) for side in (-12, 12)]
        if rail.height and rail.y < bottom and rail.y + rail.height > top:
            heights += [rail.y, rail.y + rail.height]
        if heights:
            side = rail.width if rail.element.kind == "leftPowerRail" else 0
            found.append((rail.x + side, min(heights), max(heights)))
    return found


def _chart(diagram: Diagram, elements: Sequence[Element], conditions: dict[int, str]) -> list[Strip]:
    """A network that gives a condition is drawn below the chart, and named at its transition."""
    steps = {it.id for it in elements if it.kind in (*DOWNWARD, "actionBlock")}
    feeding = {wire.source for it in elements if it.id in steps for wire in it.wires}
    steps |= {it.id for it in elements if it.id in feeding or any(w.source in steps for w in it.wires)}
    networks = {it.id: it for it in elements if it.id not in steps}
    for transition in elements:
        if not (wires := condition_wires(transition)):
            continue
        source = diagram.elements.get(wires[0].source)
        if len(wires) == 1 and source and source.kind == "inVariable" and not source.outputs[0].edge:
            text = one_line(source.label)
            conditions[transition.id] = f"NOT ({text})" if source.outputs[0].negated else text
            networks.pop(source.id, None)
        else:
            conditions[transition.id] = name = f"transition {transition.id}"
            pin, label = Terminal("", transition.span, wires=wires), XmlText(name, transition.span)
            networks[transition.id] = replace(
                transition, kind="connector", text=label, inputs=(pin,), outputs=()
            )
    used = {wire.source for it in networks.values() for wire in it.wires}
    networks |= {it.id: it for it in elements if it.id in used and it.kind == "inVariable"}
    strips = [chart_strip([it for it in elements if it.id in steps], conditions)] if steps else []
    if networks:
        strips.append(RungLayout(diagram, list(networks.values())).strip(0))
    return strips
