"""A run's timing chart: a row for each variable, with the findings and the failures marked across them."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from wayside.engine.image import Image
from wayside.lang.ir import Role, Variable
from wayside.lang.types import Kind, Raw
from wayside.lang.values import format_value
from wayside.sim.field import seconds
from wayside.sim.findings import Band
from wayside.sim.report.svg import (
    CHARACTER,
    FAINT,
    GRID,
    RED,
    SERIES,
    Scale,
    canvas,
    label,
    polyline,
    shape,
    svg_text,
)
from wayside.sim.report.traces import changes_from_zero
from wayside.sim.runner import Result
from wayside.text.durations import SECOND

_PLOT_WIDTH, _ROW, _LINE = 900, 22, 17
_MOST_FAILURES = 12
_COLOURS = {Role.INPUT: SERIES[0], Role.QUALITY: SERIES[0], Role.OUTPUT: SERIES[1], Role.COMMAND: SERIES[3]}
_KEY = (("input", SERIES[0]), ("command", SERIES[3]), ("internal", SERIES[2]), ("output", SERIES[1]))

History = list[tuple[float, Raw]]


def timing_chart(result: Result, image: Image, traced: Sequence[str], *, steady_too: bool = False) -> str:
    """Variables that never change are left out, unless `steady_too`."""
    histories: dict[str, History] = {name: [] for name in traced}
    for time, name, value in changes_from_zero(result):
        if not histories[name] or histories[name][-1][1] != value:
            histories[name].append((time / SECOND, value))
    rows = {name: history for name, history in histories.items() if len(history) > 1} or histories
    rows = {name: history for name, history in (histories if steady_too else rows).items() if history}
    left = 28 + CHARACTER * max(map(len, rows), default=8)
    end = max(result.duration / SECOND * 1.02, 0.1)
    # A little of the time before 0 shows how things stood, so that a change at 0 has an edge.
    x, width = Scale(-end / 50, end, left, left + _PLOT_WIDTH), left + _PLOT_WIDTH + 110
    notes = textwrap.wrap(result.case.scenario.description, int((width - 32) / CHARACTER))
    bands: dict[str, list[Band]] = {}
    for band in result.findings.bands():
        bands.setdefault(band.row, []).append(band)
    top = 44 + _LINE * len(notes) + 22
    bottom = top + _ROW * (len(rows) + len(bands))
    failures = [
        line
        for n, failure in enumerate(result.failures[:_MOST_FAILURES], 1)
        for line in textwrap.wrap(
            f"{n}. At {seconds(failure.time)}: {failure.message}", int(width / CHARACTER)
        )
    ]
    root = canvas(width, bottom + 56 + _LINE * len(failures), result.case.name)
    for n, line in enumerate(notes):
        label(root, 16, 46 + _LINE * n, line, fill=FAINT)
    _draw_axis(root, x, top, bottom)
    for n, in_row in enumerate(bands.values()):
        _draw_bands(root, x, top + _ROW * n, bottom, in_row)
    for n, (name, history) in enumerate(rows.items(), len(bands)):
        _draw_row(root, x, top + _ROW * n, image.variables[image.slots[name]], history)
    for n, failure in enumerate(result.failures[:_MOST_FAILURES], 1):
        at = x(max(0, failure.time / SECOND))
        shape(root, "line", x1=at, x2=at, y1=top - 4, y2=bottom, stroke=RED, stroke_width=1.5)
        shape(root, "circle", cx=at, cy=top - 11, r=8, fill=RED)
        label(root, at, top - 7, str(n), fill="white", text_anchor="middle", font_size=10)
    for n, line in enumerate(failures):
        label(root, 16, bottom + 58 + _LINE * n, line, fill=RED)
    return svg_text(root)


def _draw_axis(root: Element, x: Scale, top: float, bottom: float) -> None:
    unit, size = ("h", 3600) if x.high > 5 * 3600 else ("min", 60) if x.high > 1200 else ("s", 1)
    for tick in Scale(0, x.high / size, 0, 1).ticks(14):
        at = x(tick * size)
        shape(root, "line", x1=at, x2=at, y1=top, y2=bottom + 4, stroke=GRID)
        label(root, at, bottom + 18, f"{tick:g} {unit}", text_anchor="middle", fill=FAINT)
    for n, (name, colour) in enumerate(_KEY):
        shape(root, "rect", x=x.start + 90 * n, y=bottom + 29, width=10, height=10, fill=colour)
        label(root, x.start + 90 * n + 15, bottom + 38, name, fill=FAINT)
    label(root, x.end, bottom + 38, "a filled bar is TRUE", fill=FAINT, text_anchor="end")


def _draw_bands(root: Element, x: Scale, y: float, bottom: float, bands: Sequence[Band]) -> None:
    label(root, x.start - 10, y + 15, bands[0].row, text_anchor="end", font_weight="bold")
    free = x.start
    for band in bands:
        at, began = x(band.end / SECOND), x(max(0, band.start) / SECOND)
        shape(root, "rect", x=began, y=y + 3, width=at - began, height=_ROW - 6, fill="#f3e3b5", opacity=0.8)
        shape(root, "line", x1=at, x2=at, y1=y + 3, y2=bottom, stroke=FAINT, stroke_dasharray="3 3")
        text, room = band.text, CHARACTER * len(band.text)
        if at - room > free:
            label(root, at - 4, y + 15, text, text_anchor="end")
            free = at
        elif at >= free and at + room < x.end:
            label(root, at + 4, y + 15, text)
            free = at + room


def _draw_row(root: Element, x: Scale, y: float, variable: Variable, history: History) -> None:
    colour, high, low = _COLOURS.get(variable.role, SERIES[2]), y + 4, y + _ROW - 4
    label(root, x.start - 10, y + 15, variable.name, text_anchor="end")
    ends = [time for time, _ in history[1:]] + [x.high]
    starts = [x.low, *ends[:-1]]
    stretches = [
        (x(start), x(end), value) for start, end, (_, value) in zip(starts, ends, history, strict=True)
    ]
    numbers = [value for _, value in history if not isinstance(value, str) and math.isfinite(value)]
    least, most = (
        (0, 1) if variable.type.kind is Kind.BOOL else (min(numbers, default=0), max(numbers, default=0))
    )
    plotted = variable.type.kind is not Kind.ENUM and len(numbers) == len(history) and most > least
    points = []
    for start, end, value in stretches:
        level = low - (float(value) - least) / (most - least) * (low - high) if plotted else high
        points += [(start, level), (end, level)] if plotted else [(start, low), (start, high), (end, high)]
    outline = [(x.start, low), *points, (x.end, low)]
    polyline(root, outline, fill=colour, fill_opacity=0.25 if variable.type.kind is Kind.BOOL else 0.1)
    polyline(root, points, fill="none", stroke=colour, stroke_width=1.2)
    if plotted and variable.type.kind is not Kind.BOOL:
        for level, bound in ((high + 5, most), (low + 2, least)):
            label(root, x.end + 5, level, format_value(variable.type, bound), font_size=9, fill=FAINT)
    for start, end, value in stretches if variable.type.kind is not Kind.BOOL else ():
        if end - start > CHARACTER * len(text := format_value(variable.type, value)) + 4:
            label(root, start + 3, y + 15, text, font_size=11)
