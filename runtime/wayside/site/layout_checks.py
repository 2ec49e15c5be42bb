"""Whether a layout agrees with itself and with the I/O map."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from wayside.lang.types import BOOL
from wayside.lang.values import parse_value
from wayside.site.layout import Layout
from wayside.site.map.io_map import IoMap
from wayside.site.trains import TrainPlan
from wayside.text.diagnostics import Diagnostic, Span, nearest
from wayside.text.durations import format_duration

#: The inputs that a barrier drives, after its name.
BARRIER_INPUTS = ("cam_down", "cam_warn", "cam_up", "lid_down")


def layout_problems(layout: Layout, io_map: IoMap) -> Iterator[Diagnostic]:
    if layout.directions[0] == layout.directions[1]:
        hint = "Name the two ways, as in `[west, east]`."
        yield Diagnostic(layout.span_of("directions", 1), "the two directions have one name", hint)
    for name in layout.tracks:
        yield from _track_problems(layout, io_map, name)
    for name in layout.crossings:
        yield from _crossing_problems(layout, io_map, name)
    for platform in layout.platforms.values():
        for n, track in enumerate(platform.tracks):
            yield from unknown("track", track, layout.tracks, platform.span_of("tracks", n))
    for tag, value in layout.rest.items():
        yield from unknown("input", tag, io_map.inputs, layout.key_span("rest", tag))
        if tag in io_map.inputs:
            try:
                parse_value(io_map.inputs[tag].type, value.text)
            except ValueError as error:
                yield Diagnostic(value.span, str(error))
    for plan in layout.traffic.trains:
        yield from train_problems(layout, plan)


def train_problems(layout: Layout, plan: TrainPlan) -> Iterator[Diagnostic]:
    yield from unknown("track", plan.track, layout.tracks, plan.span_of("track"))
    yield from unknown("direction", plan.direction, layout.directions, plan.span_of("direction"))
    if plan.track not in layout.tracks or plan.direction not in layout.directions:
        return
    if plan.speed is None and plan.direction not in layout.tracks[plan.track].speed:
        message = f"track `{plan.track}` has no limit for `{plan.direction}`"
        yield Diagnostic(plan.span_of("direction"), message, "Give the train a `speed`.")
    sign = layout.sign(plan.direction)
    if plan.start is not None and not plan.moves:
        end = layout.extent(plan.track)[sign > 0]
        if sign * (plan.start - end) >= plan.length:
            hint = f"Going {plan.direction}, the track ends at {layout.show_position(end)}."
            yield Diagnostic(plan.span_of("from"), "this train has already left the track", hint)


def unknown(what: str, name: str, known: Collection[str], span: Span | None) -> Iterator[Diagnostic]:
    """An error, unless `name` is known."""
    if name not in known:
        listed = f"The choices are {', '.join(known)}." if 0 < len(known) <= 20 else "Check the name."
        hint = nearest(name, known, listed if known else "There are none here.")
        yield Diagnostic(span, f"there is no {what} `{name}`", hint)


def needs_tag(io_map: IoMap, section: str, tag: str, span: Span) -> Iterator[Diagnostic]:
    """An error, unless the map has this BOOL among its `inputs` or `outputs`."""
    points = io_map.inputs if section == "inputs" else io_map.outputs
    if tag not in points:
        hint = nearest(tag, points, f"Add it to the map's `{section}`.")
        yield Diagnostic(span, f"the I/O map has no {section[:-1]} `{tag}`", hint)
    elif points[tag].type != BOOL:
        yield Diagnostic(span, f"`{tag}` is a {points[tag].type}", "Make it a BOOL in the I/O map.")


def _track_problems(layout: Layout, io_map: IoMap, name: str) -> Iterator[Diagnostic]:
    track = layout.tracks[name]
    for direction in track.speed:
        yield from unknown("direction", direction, layout.directions, track.key_span("speed", direction))
    low, high = layout.extent(name)
    if low == high:
        hint = "Give it `circuits`, or an `extent: [from, to]`."
        yield Diagnostic(layout.key_span("tracks", name), f"track `{name}` has no length", hint)
    for tag in track.circuits:
        yield from needs_tag(io_map, "inputs", tag, track.key_span("circuits", tag))


def _crossing_problems(layout: Layout, io_map: IoMap, name: str) -> Iterator[Diagnostic]:
    crossing = layout.crossings[name]
    yield from needs_tag(io_map, "outputs", f"{name}_xr", layout.key_span("crossings", name))
    for n, track in enumerate(crossing.tracks):
        yield from unknown("track", track, layout.tracks, crossing.span_of("tracks", n))
    if "gates" in crossing.model_fields_set:
        yield from needs_tag(io_map, "outputs", f"{name}_gate_hold", crossing.key_span("gates"))
    for gate in crossing.extra_gates:
        yield from needs_tag(io_map, "outputs", f"{gate}_gate_hold", crossing.key_span("extra_gates", gate))
    for barrier in crossing.barriers:
        span = crossing.key_span("barriers", barrier)
        yield from needs_tag(io_map, "outputs", f"{barrier}_motor", span)
        for contact in BARRIER_INPUTS:
            yield from needs_tag(io_map, "inputs", f"{barrier}_{contact}", span)
    limits = layout.limits(name)
    if limits.max is not None and limits.max < limits.min:
        owner = crossing if "max" in crossing.warning.model_fields_set else layout
        hint = f"The least is {format_duration(limits.min)}."
        yield Diagnostic(owner.span_of("warning", "max"), "the most warning is less than the least", hint)
