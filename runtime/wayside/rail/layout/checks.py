"""Whether a layout agrees with itself and with the I/O map."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from wayside.lang.types import Kind, Scalar
from wayside.rail.layout.approach_checks import doubtful_approaches, doubtful_readings, too_short_for_across
from wayside.rail.layout.interlocking_checks import interlocking_problems
from wayside.rail.layout.model import RailLayout, rail_layout
from wayside.rail.layout.tags import needs_tag
from wayside.rail.layout.trains import TrainPlan
from wayside.rail.layout.unseen import unseen_equipment
from wayside.site.layout import LayoutChecks
from wayside.site.map.io_map import IoMap
from wayside.site.panel import variable_problems
from wayside.text.diagnostics import Diagnostic, Span, unknown
from wayside.text.durations import format_duration

#: The inputs that a barrier drives, after its name.
BARRIER_INPUTS = ("cam_down", "cam_warn", "cam_up", "lid_down")


class RailLayoutChecks(LayoutChecks):
    def against_map(self) -> Iterator[Diagnostic]:
        layout = rail_layout(self.layout)
        problems = list(_line_problems(layout, self.io_map))
        yield from problems or too_short_for_across(layout)
        yield from super().against_map()
        yield from interlocking_problems(layout, self.io_map)

    def warnings(self) -> Iterator[Diagnostic]:
        layout = rail_layout(self.layout)
        yield from unseen_equipment(layout, self.io_map)
        yield from doubtful_approaches(layout)
        yield from doubtful_readings(layout, self.io_map)

    def against_logic(self, types: Mapping[str, Scalar]) -> Iterator[Diagnostic]:
        yield from super().against_logic(types)
        for repeater in rail_layout(self.layout).panel.repeaters:
            yield from variable_problems(types, repeater.at_stop, repeater.span_of("at_stop"), Kind.BOOL)


def _line_problems(layout: RailLayout, io_map: IoMap) -> Iterator[Diagnostic]:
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
    for plan in layout.traffic.trains:
        yield from train_problems(layout, plan)


def train_problems(layout: RailLayout, plan: TrainPlan) -> Iterator[Diagnostic]:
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


def _track_problems(layout: RailLayout, io_map: IoMap, name: str) -> Iterator[Diagnostic]:
    track = layout.tracks[name]
    for direction in track.speed:
        yield from unknown("direction", direction, layout.directions, track.key_span("speed", direction))
    low, high = layout.extent(name)
    if low == high:
        hint = "Give it `circuits`, or an `extent: [from, to]`."
        yield Diagnostic(layout.key_span("tracks", name), f"track `{name}` has no length", hint)
    for tag in track.circuits:
        yield from needs_tag(io_map, "inputs", tag, track.key_span("circuits", tag))
    for tag in track.approaches:
        span = track.key_span("approaches", tag)
        yield from needs_tag(io_map, "inputs", tag, span, number=True)
        first = next(other for other, spec in layout.tracks.items() if tag in spec.approaches)
        if first != name:
            hint = "Give each approach an input of its own."
            yield Diagnostic(span, f"`{tag}` is already an approach of track `{first}`", hint)


def _crossing_problems(layout: RailLayout, io_map: IoMap, name: str) -> Iterator[Diagnostic]:
    crossing = layout.crossings[name]
    yield from needs_tag(io_map, "outputs", f"{name}_xr", layout.key_span("crossings", name))
    for n, track in enumerate(crossing.tracks):
        yield from unknown("track", track, layout.tracks, crossing.span_of("tracks", n))
    for n, lamp in enumerate(crossing.lamps):
        yield from needs_tag(io_map, "outputs", lamp, crossing.span_of("lamps", n))
    if "gates" in crossing.model_fields_set:
        yield from needs_tag(io_map, "outputs", f"{name}_gate_hold", crossing.key_span("gates"))
    for gate in crossing.extra_gates:
        yield from needs_tag(io_map, "outputs", f"{gate}_gate_hold", crossing.key_span("extra_gates", gate))
    for barrier in crossing.barriers:
        span = crossing.key_span("barriers", barrier)
        yield from needs_tag(io_map, "outputs", f"{barrier}_motor", span)
        for contact in BARRIER_INPUTS:
            yield from needs_tag(io_map, "inputs", f"{barrier}_{contact}", span)
    for n, loop in enumerate(crossing.loops):
        yield from needs_tag(io_map, "inputs", loop, crossing.span_of("loops", n))
        yield from _shared_loop_problems(layout, name, loop, crossing.span_of("loops", n))
    if crossing.traffic_signal:
        yield from _traffic_signal_problems(io_map, name, crossing.key_span("traffic_signal"))
    limits = layout.limits(name)
    if limits.max is not None and limits.max < limits.min:
        owner = crossing if "max" in crossing.warning.model_fields_set else layout
        hint = f"The least is {format_duration(limits.min)}."
        yield Diagnostic(owner.span_of("warning", "max"), "the most warning is less than the least", hint)


def _shared_loop_problems(layout: RailLayout, crossing: str, loop: str, span: Span) -> Iterator[Diagnostic]:
    owners = [f"a circuit of track `{name}`" for name, it in layout.tracks.items() if loop in it.circuits]
    for name, it in layout.crossings.items():
        contacts = [f"{gate}_gate_{end}" for gate in (name, *it.extra_gates) for end in ("up", "down")]
        contacts += [f"{barrier}_{word}" for barrier in it.barriers for word in BARRIER_INPUTS]
        owners += [f"a contact of crossing `{name}`"] * (loop in (*contacts, f"{name}_signal_healthy"))
    first = next(name for name, it in layout.crossings.items() if loop in it.loops)
    owners += [f"a loop of crossing `{first}`"] * (first != crossing)
    for owner in owners[:1]:
        yield Diagnostic(span, f"`{loop}` is already {owner}", "Give the loops an input of their own.")


def _traffic_signal_problems(io_map: IoMap, crossing: str, span: Span) -> Iterator[Diagnostic]:
    """It needs only its call wire. Its other tags must be of the right kind, if the map has them."""
    yield from needs_tag(io_map, "outputs", f"{crossing}_no_preempt", span)
    for section, word in (
        ("outputs", "supervise"),
        ("outputs", "gates_are_down"),
        ("inputs", "signal_healthy"),
    ):
        if (tag := f"{crossing}_{word}") in io_map.inputs or tag in io_map.outputs:
            yield from needs_tag(io_map, section, tag, span)
