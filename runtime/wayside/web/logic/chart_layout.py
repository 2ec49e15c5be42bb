"""Lays out a chart that has no usable positions: a row for each depth, and a column for each branch."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

from wayside.lang.plcopen.charts.extras import own_actions
from wayside.lang.plcopen.diagram import Element
from wayside.lang.xml.graph import depths, sources_first
from wayside.web.logic.figures import BARS, Figure, Strip, Stroke, sized, text_width

_ROW_GAP, _COLUMN_GAP, _BESIDE, _RETURN_PITCH = 24, 36, 60, 12


def chart_strip(elements: Sequence[Element], conditions: Mapping[int, str]) -> Strip:
    """`elements` are the chart and its action blocks. `conditions` is the text beside each transition."""
    figures = {it.id: sized(it) for it in elements if it.kind != "actionBlock"}
    sources = {n: [w.source for w in it.element.wires if w.source in figures] for n, it in figures.items()}
    # CODESYS wires a jump on to the end of its branch, but nothing passes that way.
    jumps = {it.id for it in elements if it.kind == "jumpStep"}
    following: dict[int, list[int]] = {number: [] for number in figures}
    for number, each in sources.items():
        for earlier in each:
            following[earlier].append(number)
    starts = sorted(figures, key=lambda n: figures[n].element.node.get("initialStep") not in ("true", "1"))
    rows = depths(sources, sources_first(following, starts)[::-1])
    columns = _columns(starts, following, rows)

    beside: dict[int, list[Figure]] = {number: [] for number in figures}
    for element in elements:
        step = [wire.source for wire in element.wires if wire.source in figures]
        if element.kind == "step" and own_actions(element.node):
            beside[element.id].append(sized(replace(element, kind="actionBlock", inputs=(), outputs=())))
        elif element.kind == "actionBlock" and step:
            beside[step[0]].append(sized(element))
    heights, lefts, rights = [0.0] * len(figures), [0.0] * (len(figures) + 1), [0.0] * len(figures)
    for n, figure in figures.items():
        blocks = max((_BESIDE + it.width for it in beside[n]), default=0)
        figure.beside = text_width(conditions[n]) + 24 if n in conditions else 0
        reach = max(figure.extent[2], figure.width + max(blocks, _BESIDE)) - figure.width / 2
        heights[rows[n]] = max(heights[rows[n]], figure.height, sum(it.height + 4 for it in beside[n]))
        lefts[columns[n]] = max(lefts[columns[n]], figure.width / 2)
        rights[columns[n]] = max(rights[columns[n]], reach)
    tops = [0, *accumulate(height + _ROW_GAP for height in heights)]
    pitches = (right + _COLUMN_GAP + left for right, left in zip(rights, lefts[1:], strict=True))
    centres = list(accumulate(pitches, initial=lefts[0]))

    strip = Strip(list(figures.values()))
    for n, figure in figures.items():
        figure.x, figure.y = centres[columns[n]] - figure.width / 2, tops[rows[n]]
        top = figure.y + 3
        for block in beside[n]:
            block.x, block.y, top = figure.x + figure.width + _BESIDE, top, top + block.height + 4
            (x, y), middle = block.at((0, 12)), figure.y + figure.height / 2
            points = [(figure.x + figure.width, middle), (x - 8, middle), (x - 8, y), (x, y)]
            strip.figures.append(block)
            strip.strokes.append(Stroke(block.element, None, points))
    spread = {n: [centres[columns[n]]] for n, it in figures.items() if it.element.kind in BARS}
    margin = 0
    for n, figure in figures.items():
        for wire in (
            wire for wire in figure.element.wires if wire.source in figures and wire.source not in jumps
        ):
            source = figures[wire.source]
            x1, x2 = centres[columns[wire.source]], centres[columns[n]]
            y1, y2 = source.y + source.height, figure.y
            if rows[n] <= rows[wire.source]:
                margin -= _RETURN_PITCH
                corners = [(x1, y1 + 10), (margin, y1 + 10), (margin, y2 - 10), (x2, y2 - 10)]
            elif source.element.kind.endswith("Divergence"):
                spread[wire.source].append(x1 := x2)
                corners = []
            elif figure.element.kind.endswith("Convergence"):
                spread[n].append(x2 := x1)
                corners = []
            else:
                turn = y2 - 10 if x2 < x1 else y1 + 10
                corners = [(x1, turn), (x2, turn)]
            strip.strokes.append(Stroke(figure.element, wire, [(x1, y1), *corners, (x2, y2)]))
    for n, reached in spread.items():
        figures[n].x, figures[n].width = min(reached), max(reached) - min(reached)
    return strip


def _columns(
    starts: Sequence[int], following: Mapping[int, Sequence[int]], rows: Mapping[int, int]
) -> dict[int, int]:
    """Each branch runs straight down, in the first column that is free all the way."""
    columns: dict[int, int] = {}
    free = [0] * len(rows)
    pending = [(start, rows[start], 0) for start in reversed(starts)]
    while pending:
        number, top, least = pending.pop()
        branch, forks, bottom = [], [], top
        while number not in columns:
            branch.append(number)
            onward = [n for n in following[number] if rows[n] > rows[number]]
            forks += [(n, rows[number] + 1) for n in reversed(onward[1:])]
            bottom = rows[onward[0]] if onward else rows[number] + 1
            if not onward:
                break
            number = onward[0]
        if branch:
            column = max(least, *free[top:bottom])
            free[top:bottom] = [column + 1] * (bottom - top)
            columns |= dict.fromkeys(branch, column)
            pending += [(n, row, column) for n, row in forks]
    return columns
