"""Warning time against speed: a panel for each crossing, and a line for each track and direction."""

from __future__ import annotations

import math
from xml.etree.ElementTree import Element

from wayside.rail.sweep.survey import Survey
from wayside.rail.sweep.trials import Way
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
from wayside.text.durations import SECOND

_WIDTH, _MARGIN, _MOST_COLUMNS = 1140, 16, 3
_DASHES = ("none", "6 3", "2 3")


def warning_plot(survey: Survey, site_name: str) -> str:
    crossings, ways = survey.scope.crossings, survey.scope.ways
    across = min(_MOST_COLUMNS, len(crossings))
    width, height = (_WIDTH - 2 * _MARGIN) / across, 460 if across == 1 else 270
    entry = 44 + CHARACTER * max(len(" ".join(way)) for way in ways)
    per_line = max(1, int((_WIDTH - 2 * _MARGIN) // entry))
    top = 46 + 20 * math.ceil(len(ways) / per_line)
    title = f"{site_name}: warning time (s) against speed ({survey.layout.speed_unit[0]})"
    root = canvas(_WIDTH, top + height * math.ceil(len(crossings) / across), title)
    for n, way in enumerate(ways):
        x, y = _MARGIN + entry * (n % per_line), 48 + 20 * (n // per_line)
        _draw_line(root, [(x, y - 4), (x + 24, y - 4)], n)
        label(root, x + 29, y, " ".join(way))
    for n, crossing in enumerate(crossings):
        left, above = _MARGIN + width * (n % across), top + height * (n // across)
        _draw_panel(root, survey, crossing, (left + 32, above + 26, left + width - 14, above + height - 30))
    return svg_text(root)


def _draw_panel(root: Element, survey: Survey, crossing: str, box: tuple[float, float, float, float]) -> None:
    layout, (left, top, right, bottom) = survey.layout, box
    limits, unit = layout.limits(crossing), layout.speed_unit[1]
    curves = {way: _curve(survey, crossing, way) for way in survey.scope.ways}
    fastest = max((speed for curve in curves.values() for speed, _ in curve), default=1.0)
    # Slow trains' warnings run to minutes, and would flatten the part that matters.
    shortest = [min(time for _, time in curve) for curve in curves.values() if curve]
    ceiling = max(
        3 * limits.min / SECOND, 1.4 * (limits.max or 0) / SECOND, 1.5 * min(shortest, default=1), 1
    )
    x, y = Scale(0, fastest / unit * 1.04, left, right), Scale(0, ceiling, bottom, top)
    label(root, left, top - 8, layout.crossings[crossing].title or crossing, font_weight="bold")
    shape(
        root,
        "rect",
        x=left,
        y=y(limits.min / SECOND),
        width=right - left,
        height=bottom - y(limits.min / SECOND),
        fill=RED,
        opacity=0.07,
    )
    for tick in x.ticks(8):
        shape(root, "line", x1=x(tick), x2=x(tick), y1=top, y2=bottom, stroke=GRID)
        label(root, x(tick), bottom + 15, f"{tick:g}", text_anchor="middle", fill=FAINT)
    for tick in y.ticks(9):
        shape(root, "line", x1=left, x2=right, y1=y(tick), y2=y(tick), stroke=GRID)
        label(root, left - 6, y(tick) + 4, f"{tick:g}", text_anchor="end", fill=FAINT)
    for word, limit, start in (("least", limits.min, 0.0), ("most", limits.max, limits.max_from / unit)):
        if limit is not None and start < x.high:
            level = y(limit / SECOND)
            shape(root, "line", x1=x(start), x2=right, y1=level, y2=level, stroke=RED)
            offset = 14 if word == "least" else -5
            label(
                root, right - 4, level + offset, f"{word} {limit / SECOND:g} s", fill=RED, text_anchor="end"
            )
    size = {"x": left, "y": top, "width": right - left, "height": bottom - top}
    window = shape(root, "svg", viewBox=" ".join(f"{value:.2f}" for value in size.values()), **size)
    for n, curve in enumerate(curves.values()):
        if curve:
            _draw_line(window, [(x(speed / unit), y(time)) for speed, time in _smoothed(curve)], n)
        for speed, time in curve:
            too_long = (
                limits.max is not None and time * SECOND > limits.max and speed >= limits.max_from - 1e-6
            )
            if too_long or time * SECOND < limits.min:
                shape(window, "circle", cx=x(speed / unit), cy=y(time), r=3.5, fill=RED)


def _curve(survey: Survey, crossing: str, way: Way) -> list[tuple[float, float]]:
    """Each speed with the shortest warning that a train of any length got, in seconds."""
    times: dict[float, float] = {}
    for outcome in survey.steady:
        if outcome.trial.way == way and (passage := outcome.passages.get(crossing)):
            speed = outcome.trial.speed
            times[speed] = min(times.get(speed, math.inf), passage.warning / SECOND)
    return sorted(times.items())


def _smoothed(curve: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """With points between the trains that were run, since time goes as distance over speed."""
    points = curve[:1]
    for speed, time in curve[1:]:
        last_speed, last_time = points[-1]
        for part in (0.2, 0.4, 0.6, 0.8, 1.0):
            between = last_speed + (speed - last_speed) * part
            points.append((between, (last_speed * last_time * (1 - part) + speed * time * part) / between))
    return points


def _draw_line(parent: Element, points: list[tuple[float, float]], n: int) -> None:
    colour, dashes = SERIES[n % len(SERIES)], _DASHES[n % len(_DASHES)]
    polyline(parent, points, fill="none", stroke=colour, stroke_width=1.7, stroke_dasharray=dashes)
