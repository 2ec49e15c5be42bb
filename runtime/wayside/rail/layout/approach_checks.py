"""Whether each approach is long enough for its speed limit, leads to an island, and can show a failure."""

from __future__ import annotations

import math
from collections.abc import Iterator

from wayside.protocols.conversion import reading_range
from wayside.rail.layout.model import MOST_READING, RailLayout, Track
from wayside.rail.layout.reach import is_at_island, reaches
from wayside.site.map.io_map import IoMap
from wayside.text.diagnostics import Diagnostic
from wayside.text.durations import SECOND

#: A length that is short by no more than this, in metres, is a matter of rounding.
_ROUNDING = 0.01


def too_short_for_across(layout: RailLayout) -> Iterator[Diagnostic]:
    """Errors. No logic could give these crossings the least warning that their `across` calls for."""
    for name, spec in layout.crossings.items():
        if spec.least_warning:
            for track, direction in _ways(layout, name):
                need = spec.least_warning, "the least warning for this distance `across` the tracks"
                yield from _too_short(layout, name, track, direction, *need, "error")


def doubtful_approaches(layout: RailLayout) -> Iterator[Diagnostic]:
    """Warnings, because the logic may learn of trains in a way that the layout does not show."""
    for name in layout.crossings:
        for track, direction in _ways(layout, name):
            need = max(_needs(layout, name, layout.tracks[track].speed[direction]))
            yield from _too_short(layout, name, track, direction, *need, "warning")
    for track, spec in layout.tracks.items():
        crossings = [name for name in layout.crossings if track in layout.tracks_at(name)]
        for tag, approach in spec.approaches.items():
            far, near = (
                any(is_at_island(layout, name, track, end) for name in crossings)
                for end in (approach.far, approach.near)
            )
            if far and not near:
                message = f"`{tag}` has its `far` end at an island, so it rises as a train comes"
                yield Diagnostic(approach.span_of("far"), message, "Swap `far` and `near`.", "warning")
            elif crossings and not (near or _is_in_a_circuit(spec, approach.near)):
                message = f"`{tag}` does not end at an island, so a train vanishes at its `near` end"
                hint = "Put `near` at the end of the crossing's island circuit."
                yield Diagnostic(approach.span_of("near"), message, hint, "warning")


def doubtful_readings(layout: RailLayout, io_map: IoMap) -> Iterator[Diagnostic]:
    """Warnings of an approach's input on which a failure looks like a sound reading."""
    for spec in layout.tracks.values():
        for tag in spec.approaches:
            point, span = io_map.inputs[tag], spec.key_span("approaches", tag)
            if (most := float(reading_range(point)[-1])) <= MOST_READING:
                message = f"`{tag}` can read at most {most:g}, so it cannot show a broken rail"
                hint = f"That reads over {MOST_READING}. Change its `encoding` or `scale` in the I/O map."
                yield Diagnostic(span, message, hint, "warning")
            if point.hold or 0 < float(point.safe) <= MOST_READING:
                reads = "keeps its last reading" if point.hold else f"reads {point.safe:g}"
                message = f"`{tag}` {reads} while it is stale, which can hide a train"
                yield Diagnostic(
                    span, message, "Give it `safe: 120` in the I/O map, and no `hold`.", "warning"
                )


def _is_in_a_circuit(track: Track, position: float) -> bool:
    return any(low - _ROUNDING <= position <= high + _ROUNDING for low, high in track.circuits.values())


def _ways(layout: RailLayout, crossing: str) -> Iterator[tuple[str, str]]:
    """It leaves out trains that a signal can hold back, or that may come from another track."""
    road = layout.crossings[crossing].road
    for track in layout.tracks_at(crossing):
        for direction in layout.tracks[track].speed:
            sign = layout.sign(direction)
            places = [it.at for it in layout.signals.values() if (it.track, it.facing) == (track, direction)]
            places += (
                it.at for it in layout.switches.values() if (it.branch, it.opens) == (track, direction)
            )
            if not any(sign * (road[sign < 0] - place) >= 0 for place in places):
                yield track, direction


def _needs(layout: RailLayout, crossing: str, speed: float) -> Iterator[tuple[int, str]]:
    limits = layout.limits(crossing)
    yield limits.min, "the least warning"
    if signal := layout.crossings[crossing].traffic_signal:
        if signal.cars:
            yield signal.transfer + signal.clearing, "the time to clear the traffic signal's queue"
        if signal.call and speed >= limits.max_from:
            yield signal.call[0], "the least `call` of the traffic signal"


def _too_short(
    layout: RailLayout, crossing: str, track: str, direction: str, need: int, what: str, severity: str
) -> Iterator[Diagnostic]:
    spec, found = layout.tracks[track], reaches(layout, crossing, track, direction)
    tag = max(found, key=found.__getitem__, default="")
    length, speed = found.get(tag, 0.0), spec.speed[direction]
    if length + _ROUNDING >= (needed := speed * need / SECOND):
        return
    if tag in spec.approaches:
        span = spec.approaches[tag].span_of("far")
    else:
        span = spec.key_span("circuits", tag) if tag else spec.span_of("speed", direction)
    unit, size = layout.length_unit
    message = (
        f"the approach to `{crossing}` is too short for trains going {direction} on `{track}`: "
        f"{layout.show_position(length)} gives {math.floor(length / speed * 10) / 10:g} s "
        f"at {layout.show_speed(speed)}, and {what} is {need / SECOND:g} s"
    )
    least = math.ceil((needed - _ROUNDING) / size)
    hint = f"Make it reach at least {least:,} {unit} from the edge of the road, or lower the speed limit."
    yield Diagnostic(span, message, hint, severity)
