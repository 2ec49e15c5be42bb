"""Warning time against speed: a panel for each crossing, and a line for each track and direction."""

from __future__ import annotations

import math
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from wayside.rail.sweep.survey import Survey
from wayside.rail.sweep.trials import Way, show_rate
from wayside.sim.report.svg import (
    CHARACTER,
    FAINT,
    GRID,
    INK,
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

#: Speeds, each with a time in seconds.
Points = list[tuple[float, float]]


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


@dataclass(frozen=True)
class _Quantity:
    """A time that each passage has, its limits, and the speed from which each of those holds."""

    key: str
    word: str
    least: int | None
    most: int | None
    least_from: float
    most_from: float

    def is_beyond(self, speed: float, time: float) -> bool:
        is_short = self.least is not None and time * SECOND < self.least and speed >= self.least_from - 1e-6
        is_long = self.most is not None and time * SECOND > self.most and speed >= self.most_from - 1e-6
        return is_short or is_long


def _draw_panel(root: Element, survey: Survey, crossing: str, box: tuple[float, float, float, float]) -> None:
    layout, (left, top, right, bottom) = survey.layout, box
    limits, unit, spec = layout.limits(crossing), layout.speed_unit[1], layout.crossings[crossing]
    quantities = [_Quantity("warning", "", limits.min, limits.max, 0.0, limits.max_from)]
    if spec.traffic_signal:
        least, most = spec.traffic_signal.call or (None, None)
        quantities.append(_Quantity("call", "call: ", least, most, limits.max_from, limits.max_from))
    times = {it: [_times(survey, crossing, way, it.key) for way in survey.scope.ways] for it in quantities}
    fastest = max((speed for points in times[quantities[0]] for speed, _ in points), default=1.0)
    x, y = Scale(0, fastest / unit * 1.04, left, right), Scale(0, _ceiling(times), bottom, top)
    label(root, left, top - 8, spec.title or crossing, font_weight="bold")
    level = y(limits.min / SECOND)
    shape(root, "rect", x=left, y=level, width=right - left, height=bottom - level, fill=RED, opacity=0.07)
    for tick in x.ticks(8):
        shape(root, "line", x1=x(tick), x2=x(tick), y1=top, y2=bottom, stroke=GRID)
        label(root, x(tick), bottom + 15, f"{tick:g}", text_anchor="middle", fill=FAINT)
    for tick in y.ticks(9):
        shape(root, "line", x1=left, x2=right, y1=y(tick), y2=y(tick), stroke=GRID)
        label(root, left - 6, y(tick) + 4, f"{tick:g}", text_anchor="end", fill=FAINT)
    for it in quantities:
        for word, limit, start in (("least", it.least, it.least_from), ("most", it.most, it.most_from)):
            if limit is not None and start / unit < x.high:
                level, text = y(limit / SECOND), f"{it.word}{word} {limit / SECOND:g} s"
                shape(root, "line", x1=x(start / unit), x2=right, y1=level, y2=level, stroke=RED)
                label(
                    root,
                    right - 4,
                    level + (14 if word == "least" else -5),
                    text,
                    fill=RED,
                    text_anchor="end",
                )
    size = {"x": left, "y": top, "width": right - left, "height": bottom - top}
    window = shape(root, "svg", viewBox=" ".join(f"{value:.2f}" for value in size.values()), **size)
    for it, ways in times.items():
        for n, points in enumerate(ways):
            # At each speed, the line goes through the shortest time.
            if curve := sorted(dict(reversed(points)).items()):
                line = [(x(speed / unit), y(time)) for speed, time in _smoothed(curve)]
                _draw_line(window, line, n, 1.0 if it.word else 1.7)
            for speed, time in points:
                if it.is_beyond(speed, time):
                    shape(window, "circle", cx=x(speed / unit), cy=y(time), r=3.5, fill=RED)
    if crossing in survey.gathering:
        _draw_gathering(root, survey, crossing, x, y)


def _draw_gathering(root: Element, survey: Survey, crossing: str, x: Scale, y: Scale) -> None:
    """A triangle at each starting speed, for the least that a train got which gathered speed from there."""
    layout, floor = survey.layout, survey.layout.limits(crossing).floor / SECOND
    shortest: dict[float, float] = {}
    for outcome in survey.gathering[crossing].judged:
        if passage := outcome.passages.get(crossing):
            speed = outcome.trial.speed / layout.speed_unit[1]
            shortest[speed] = min(shortest.get(speed, y.high), passage.warning / SECOND)
    shape(root, "line", x1=x.start, x2=x.end, y1=y(floor), y2=y(floor), stroke=RED, stroke_dasharray="4 4")
    text = f"triangles, gathering {show_rate(layout, survey.scope.rate)}: least {floor:g} s"
    label(root, x.start + 4, y(floor) + 14, text, fill=RED)
    for speed, time in shortest.items():
        corners = [(x(speed) + across, y(time) + down) for across, down in ((0, -5), (5, 4), (-5, 4))]
        polyline(root, corners, fill=RED if time < floor else INK)


def _ceiling(times: dict[_Quantity, list[Points]]) -> float:
    """With fixed starts, slow trains' warnings run to minutes, and would flatten the part that matters."""
    warning, every = next(iter(times)), [time for ways in times.values() for it in ways for _, time in it]
    limits = [limit / SECOND for it in times for limit in (it.least, it.most) if limit]
    shortest = [min((time for it in ways for _, time in it), default=1) for ways in times.values()]
    most = max(3 * (warning.least or 0) / SECOND, 1.4 * max(limits, default=1), 1.5 * max(shortest))
    return min(most, 1.15 * max([1, *limits, *every]))


def _times(survey: Survey, crossing: str, way: Way, key: str) -> Points:
    """Each speed with each time that a train got at it, in order. What never happened took no time."""
    passages = ((it.trial, it.passages.get(crossing)) for it in survey.steady if it.trial.way == way)
    return sorted({(trial.speed, (getattr(it, key) or 0) / SECOND) for trial, it in passages if it})


def _smoothed(curve: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """With points between the trains that were run, since time goes as distance over speed."""
    points = curve[:1]
    for speed, time in curve[1:]:
        last_speed, last_time = points[-1]
        for part in (0.2, 0.4, 0.6, 0.8, 1.0):
            between = last_speed + (speed - last_speed) * part
            points.append((between, (last_speed * last_time * (1 - part) + speed * time * part) / between))
    return points


def _draw_line(parent: Element, points: list[tuple[float, float]], n: int, width: float = 1.7) -> None:
    colour, dashes = SERIES[n % len(SERIES)], _DASHES[n % len(_DASHES)]
    polyline(parent, points, fill="none", stroke=colour, stroke_width=width, stroke_dasharray=dashes)
