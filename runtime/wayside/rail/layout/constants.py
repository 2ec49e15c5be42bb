"""What a railway's layout provides to the logic. It is in feet and mph, as the library's blocks are.

As in the library, "west" is toward lower positions, and circuits and crossings are numbered from there.
"""

from __future__ import annotations

import math
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from wayside.lang.provided import LayoutConstant
from wayside.rail.layout.model import RailLayout, rail_layout
from wayside.site.layout import Layout, LayoutConstants
from wayside.site.yaml.fields import FOOT, MPH
from wayside.text.diagnostics import Diagnostic, InputError, Span
from wayside.text.durations import format_duration

#: What the library's TRACK_LINE holds.
_MOST_CIRCUITS = 62
#: Two positions that are closer than this, in metres, are one. They may be written in different units.
_SAME_PLACE = 0.01
_NAME = re.compile(r"[a-z_]\w*(\.[a-z_]\w*)*", re.ASCII)

#: The parts of a constant's name, its type, and what works out its value. That may raise InputError.
_Offer = tuple[tuple[str, ...], str, Callable[[], str | Sequence[str]]]


class RailConstants(LayoutConstants):
    def __init__(self, layout: Layout) -> None:
        self._layout: RailLayout = rail_layout(layout)
        self._circuits = {
            name: sorted(track.circuits, key=track.circuits.__getitem__)
            for name, track in self._layout.tracks.items()
        }
        self._crossings = sorted(self._layout.crossings, key=lambda it: self._layout.crossings[it].road)

    def all(self) -> Sequence[LayoutConstant]:
        found: dict[str, LayoutConstant] = {}
        for (parts, type, work_out), span in self._offers():
            # A label such as `1` or `up main` is no name in ST.
            if any("." in part for part in parts) or not _NAME.fullmatch(name := ".".join(parts)):
                continue
            constant = LayoutConstant(name, type)
            try:
                value = work_out()
                is_text = isinstance(value, str)
                constant = (
                    replace(constant, value=str(value)) if is_text else replace(constant, inputs=(*value,))
                )
            except InputError as error:
                constant = replace(constant, mistake=error.diagnostics[0])
            if found.setdefault(name, constant) != constant:
                twice = Diagnostic(span, f"`LAYOUT.{name}` could mean two things", "Rename one of them.")
                found[name] = LayoutConstant(name, type, mistake=twice)
        return list(found.values())

    def _offers(self) -> Iterator[tuple[_Offer, Span]]:
        layout = self._layout
        for name in layout.tracks:
            yield from ((offer, layout.key_span("tracks", name)) for offer in self._of_track(name))
        for name in self._crossings:
            yield from ((offer, layout.key_span("crossings", name)) for offer in self._of_crossing(name))
        for name in layout.signals:
            offer = (name, "circuit"), "INT", partial(self._circuit_before, name)
            yield offer, layout.key_span("signals", name)
        for name, track in layout.tracks.items():
            for number, tag in enumerate(self._circuits[name], 1):
                (low, high), span = track.circuits[tag], track.key_span("circuits", tag)
                yield ((tag, "number"), "INT", partial(str, number)), span
                yield ((tag, "length"), "REAL", partial(_real, (high - low) / FOOT)), span

    def _of_track(self, name: str) -> Iterator[_Offer]:
        speed = self._layout.tracks[name].speed
        for direction in filter(speed.__contains__, self._layout.directions):
            yield (name, "mph", direction), "REAL", partial(_real, speed[direction] / MPH)
        if speed:
            yield (name, "top_mph"), "REAL", partial(_real, max(speed.values()) / MPH)
        if not self._circuits[name]:
            return
        yield (name, "plan"), "LINE_PLAN", partial(self._plan, name)
        yield (name, "relays"), "LINE_RELAYS", partial(self._relays, name)
        if numbers := [n for n, it in enumerate(self._crossings, 1) if name in self._layout.tracks_at(it)]:
            type = f"ARRAY[{numbers[0]}..{numbers[-1]}] OF CROSSING_PLACE"
            yield (
                (name, "places"),
                type,
                partial(self._places, name, self._crossings[numbers[0] - 1 : numbers[-1]]),
            )

    def _of_crossing(self, name: str) -> Iterator[_Offer]:
        layout = self._layout
        crossing, limits = layout.crossings[name], layout.limits(name)
        yield (name, "number"), "INT", partial(str, self._crossings.index(name) + 1)
        yield (name, "width"), "REAL", partial(_real, (crossing.road[1] - crossing.road[0]) / FOOT)
        times = {"min_warning": limits.min, "floor_warning": limits.floor, "max_warning": limits.max}
        if signal := crossing.traffic_signal:
            times |= zip(("min_call", "max_call"), signal.call or (), strict=False)
            times["flashers_within"] = signal.flashers_within
            times["queue_time"] = signal.transfer + signal.clearing
        for word, time in times.items():
            if time is not None:
                yield (name, word), "TIME", partial(_time, time)
        for track in layout.tracks_at(name):
            if self._circuits[track]:
                yield (name, track), "CROSSING_PLACE", partial(self._place, name, track)
            for tag in layout.tracks[track].approaches:
                yield (name, tag), "APPROACH_PLAN", partial(self._approach, name, track, tag)

    def _relays(self, name: str) -> Sequence[str]:
        tags = self._circuits[name]
        if len(tags) > _MOST_CIRCUITS:
            span = self._layout.tracks[name].key_span("circuits", tags[_MOST_CIRCUITS])
            message = f"track `{name}` has {len(tags)} circuits, and a line holds {_MOST_CIRCUITS}"
            raise InputError.at(span, message, "Join some circuits, or divide the site.")
        return tags

    def _plan(self, name: str) -> str:
        track, tags = self._layout.tracks[name], self._relays(name)
        for before, tag in pairwise(tags):
            end, start = track.circuits[before][1], track.circuits[tag][0]
            if abs(end - start) > _SAME_PLACE:
                message = (
                    f"`{tag}` does not begin where `{before}` ends, at {self._layout.show_position(end)}"
                )
                raise InputError.at(
                    track.span_of("circuits", tag, 0), message, "Move both sides of the joint."
                )
        ends = [track.circuits[tags[0]][0], *(track.circuits[tag][1] for tag in tags)]
        joints = [round(end / FOOT) for end in ends]
        for tag, (low, high) in zip(tags, pairwise(joints), strict=True):
            if low >= high:
                raise InputError.at(
                    track.key_span("circuits", tag), f"`{tag}` is under a foot long", "Lengthen it."
                )
        numbering, revision = _stamp(tags), _stamp((tags, joints))
        return f"(count := {len(tags)}, joints := {joints}, numbering := {numbering}, revision := {revision})"

    def _places(self, track: str, crossings: Sequence[str]) -> str:
        for name in crossings:
            if track not in self._layout.tracks_at(name):
                message = f"`{name}` lies between crossings of track `{track}`, but does not cross it"
                hint = f"Name each place by itself, like `LAYOUT.{crossings[0]}.{track}`."
                raise InputError.at(self._layout.key_span("crossings", name), message, hint)
        return f"[{', '.join(self._place(name, track) for name in crossings)}]"

    def _place(self, name: str, track: str) -> str:
        crossing, circuits = self._layout.crossings[name], self._layout.tracks[track].circuits
        low, high = crossing.road
        over = [
            number
            for number, tag in enumerate(self._circuits[track], 1)
            if circuits[tag][0] < high - _SAME_PLACE and circuits[tag][1] > low + _SAME_PLACE
        ]
        if len(over) != 1:
            message = f"{len(over)} circuits of track `{track}` lie over this road"
            raise InputError.at(crossing.span_of("road"), message, "One circuit, the island, must cover it.")
        # Rounded outward, so that no train is taken to be further from the road than it is.
        west, east = math.floor(round(low / FOOT, 3)), math.ceil(round(high / FOOT, 3))
        return f"(island := {over[0]}, west_edge := {west}, east_edge := {east})"

    def _approach(self, crossing: str, name: str, tag: str) -> str:
        track = self._layout.tracks[name]
        approach = track.approaches[tag]
        edge = self._layout.crossings[crossing].road[approach.sign < 0]
        far, near = (approach.sign * (edge - end) for end in (approach.far, approach.near))
        if near < -_SAME_PLACE:
            hint = "Its `near` end must lie between `far` and the road."
            raise InputError.at(approach.span_of("near"), f"`{tag}` does not lead up to `{crossing}`", hint)
        if (direction := self._layout.direction(approach.sign)) not in track.speed:
            message = f"track `{name}` has no limit for `{direction}`"
            raise InputError.at(track.key_span("speed"), message, f"Add one, since `{tag}` sees such trains.")
        far_end, near_end, mph = map(_real, (far / FOOT, max(near, 0.0) / FOOT, track.speed[direction] / MPH))
        return f"(far_end := {far_end}, near_end := {near_end}, mph := {mph})"

    def _circuit_before(self, name: str) -> str:
        """The last circuit that lies wholly before the signal, so that a train beyond it is never in that."""
        signal = self._layout.signals[name]
        sign, circuits = self._layout.sign(signal.facing), self._layout.tracks[signal.track].circuits
        before = [
            number
            for number, tag in enumerate(self._circuits[signal.track], 1)
            if sign * (circuits[tag][sign > 0] - signal.at) <= _SAME_PLACE
        ]
        if not before:
            raise InputError.at(
                signal.span_of("at"), f"no circuit lies before `{name}`", "Put it at a joint."
            )
        return str(before[-1 if sign > 0 else 0])


def _real(number: float) -> str:
    """Without what the change of units leaves in the last digits."""
    return repr(round(number, 4) + 0.0)


def _time(nanoseconds: int) -> str:
    return f"T#{format_duration(nanoseconds)}"


def _stamp(value: object) -> int:
    """A positive DINT that differs if `value` does."""
    return zlib.crc32(repr(value).encode()) % (2**31 - 1) + 1
