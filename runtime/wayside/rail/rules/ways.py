"""The ways by which a train can come from the end of a track to a place.

A distance here is *along* the way: a position times the train's sign, so it grows as the train runs.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from wayside.rail.layout.interlocking import Lie
from wayside.rail.layout.model import RailLayout


@dataclass(frozen=True)
class Spot:
    """A crossing, span, switch or derail: the tracks through it, and its two edges."""

    tracks: tuple[str, ...]
    low: float
    high: float


@dataclass(frozen=True)
class Way:
    """A train enters track `entry` at `entrance`, and comes to the place on `track`, from `near` to `far`.

    `limit` is the highest speed limit on the way there. `signals` govern the train before the place, and
    `lies` say how each switch and derail before it must lie. `circuits` are those that begin before the
    `horizon`, which is the first joint or facing switch past the place. One that the train cannot clear
    while it is at the place has no end. Once past the horizon, it may shunt any of those `beyond`.
    `approaches` are the analogue ones on its tracks, with their ends. A proof leaves their readings free.
    """

    entry: str
    track: str
    direction: str
    sign: int
    limit: float
    entrance: float
    near: float
    far: float
    signals: tuple[tuple[str, float], ...]
    lies: tuple[tuple[str, float, Lie], ...]
    circuits: tuple[tuple[str, float, float], ...]
    approaches: tuple[tuple[str, float, float], ...] = ()
    horizon: float = math.inf
    beyond: tuple[str, ...] = ()

    @property
    def own_circuits(self) -> tuple[str, ...]:
        """Those that no other train may be on."""
        return tuple(dict.fromkeys([*(tag for tag, _, _ in self.circuits), *self.beyond]))

    @property
    def own_inputs(self) -> tuple[str, ...]:
        """Those circuits, and the analogue approaches."""
        return *self.own_circuits, *(tag for tag, _, _ in self.approaches)


@dataclass(frozen=True)
class _Leg:
    """A stretch of one track, and the switch that ends it with its lie, if any."""

    track: str
    start: float
    end: float
    switch: tuple[str, Lie] | None = None
    facing: bool = False


def spots(layout: RailLayout) -> dict[str, Spot]:
    """Every place that a rule may name."""
    found = {name: Spot((it.track,), it.at, it.at) for name, it in layout.derails.items()}
    found |= {name: Spot((it.track, it.branch), it.at, it.at) for name, it in layout.switches.items()}
    found |= {name: Spot(it.tracks or tuple(layout.tracks), *it.extent) for name, it in layout.spans.items()}
    return found | {name: Spot(layout.tracks_at(name), *it.road) for name, it in layout.crossings.items()}


def ways_to(layout: RailLayout, spot: Spot) -> list[Way]:
    """Trains enter a track at each end that no switch joins, if it has a speed limit for their direction."""
    beyond: dict[Way, tuple[str, ...]] = {}
    for name, track in layout.tracks.items():
        for direction in track.speed:
            if any(it.branch == name and it.opens == direction for it in layout.switches.values()):
                continue
            for legs in _routes(layout, layout.sign(direction), name, -math.inf):
                if way := _way(layout, spot, direction, legs):
                    shared = replace(way, beyond=())
                    beyond[shared] = tuple(dict.fromkeys([*beyond.get(shared, ()), *way.beyond]))
    return [replace(way, beyond=tags) for way, tags in beyond.items()]


def _routes(layout: RailLayout, sign: int, track: str, start: float) -> Iterator[tuple[_Leg, ...]]:
    for name, switch in sorted(layout.switches.items(), key=lambda item: sign * item[1].at):
        at, facing = sign * switch.at, sign == layout.sign(switch.opens)
        if at <= start or track not in ((switch.track,) if facing else (switch.track, switch.branch)):
            continue
        straight: Lie = "normal" if switch.branch_when == "reverse" else "reverse"
        for leg in (switch.track, switch.branch) if facing else (track,):
            lie = switch.branch_when if leg == switch.branch else straight
            for rest in _routes(layout, sign, leg if facing else switch.track, at):
                yield (_Leg(track, start, at, (name, lie), facing), *rest)
        return
    yield (_Leg(track, start, math.inf),)


def _way(layout: RailLayout, spot: Spot, direction: str, legs: tuple[_Leg, ...]) -> Way | None:
    sign = layout.sign(direction)

    def along(*positions: float) -> list[float]:
        return sorted(sign * position for position in positions)

    (near, far), entrance = along(spot.low, spot.high), along(*layout.extent(legs[0].track))[0]
    before = [leg for leg in legs if leg.start < near]
    track = before[-1].track
    if track not in spot.tracks or far < entrance or near > along(*layout.extent(track))[1]:
        return None

    def is_passed(track: str, at: float) -> bool:
        return at >= entrance and any(leg.track == track and leg.start < at < leg.end for leg in before)

    signals = [
        (name, sign * it.at)
        for name, it in layout.signals.items()
        if it.facing == direction and sign * it.at <= near and is_passed(it.track, sign * it.at)
    ]
    lies = [(leg.switch[0], leg.end, leg.switch[1]) for leg in before[:-1] if leg.switch]
    lies += [
        (name, sign * it.at, "reverse")
        for name, it in layout.derails.items()
        if sign * it.at < near and is_passed(it.track, sign * it.at)
    ]
    stretches = [
        (tag, max(along(*stretch)[0], leg.start, entrance), min(along(*stretch)[1], leg.end))
        for leg in legs
        for tag, stretch in layout.tracks[leg.track].circuits.items()
    ]
    circuits: list[tuple[str, float, float]] = []
    for tag, start, end in (stretch for stretch in stretches if stretch[1] < stretch[2]):
        if joined := next((it for it in circuits if (it[0], it[2]) == (tag, start)), None):
            circuits[circuits.index(joined)] = (tag, joined[1], end)
        else:
            circuits.append((tag, start, end))
    forks = [leg.end for leg in legs if leg.facing and leg.end >= far]
    horizon = min([*forks, *(start for _, start, _ in circuits if start > far)], default=math.inf)
    followed = [
        (tag, start, end if end < far else math.inf) for tag, start, end in circuits if start < horizon
    ]
    approaches = {
        tag: along(*it.stretch) for leg in before for tag, it in layout.tracks[leg.track].approaches.items()
    }
    return Way(
        entry=legs[0].track,
        track=track,
        direction=direction,
        sign=sign,
        limit=max(layout.tracks[leg.track].speed.get(direction, 0.0) for leg in before),
        entrance=entrance,
        near=max(near, entrance),
        far=far,
        signals=tuple(sorted(signals, key=lambda it: it[1])),
        lies=tuple(sorted(lies, key=lambda it: it[1])),
        circuits=tuple(sorted(followed, key=lambda it: it[1])),
        approaches=tuple((tag, start, end) for tag, (start, end) in approaches.items()),
        horizon=horizon,
        beyond=tuple(tag for tag, start, _ in circuits if start >= horizon),
    )
