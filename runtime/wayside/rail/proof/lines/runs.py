"""Turns a way through the layout into the run of a steady train, if the track is a plain line."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise

from wayside.rail.layout.model import RailLayout
from wayside.rail.proof.lines.timetable import SteadyRun
from wayside.rail.rules.model import QUIET, TrainPremise
from wayside.rail.rules.ways import Way


def steady_run(layout: RailLayout, train: TrainPremise, way: Way) -> SteadyRun | None:
    """None unless the track has no switch, and circuits of its own that run past the road without a gap."""
    own = layout.tracks[way.track].circuits
    shared = any(tag in own for name, it in layout.tracks.items() if name != way.track for tag in it.circuits)
    joined = any(way.track in (it.track, it.branch) for it in layout.switches.values())
    if shared or joined or way.lies or len(own) < 2 or not (train.steady and train.at in layout.crossings):
        return None

    def ends(stretch: tuple[float, float]) -> tuple[Fraction, Fraction]:
        near, far = sorted(along(way, way.sign * position) for position in stretch)
        return near, far

    circuits = sorted(((tag, *ends(stretch)) for tag, stretch in own.items()), key=lambda it: it[1])
    entrance, way_out = ends(layout.extent(way.track))
    order = (entrance, circuits[0][1], along(way, way.near), along(way, way.far), circuits[-1][2], way_out)
    if any(a > b for a, b in pairwise(order)) or any(a[2] != b[1] for a, b in pairwise(circuits)):
        return None
    return SteadyRun(
        tuple(circuits), _exact(train.least_speed), _exact(way.limit), train.loss_of_shunt, QUIET
    )


def top_speed_on_like_tracks(layout: RailLayout, track: str) -> Fraction:
    """The highest limit, either way, on the tracks that have this one's joints."""
    joints = sorted(layout.tracks[track].circuits.values())
    like = (it for it in layout.tracks.values() if sorted(it.circuits.values()) == joints)
    return _exact(max(limit for it in like for limit in it.speed.values()))


def along(way: Way, place: float) -> Fraction:
    """From the way's entrance."""
    return _exact(place) - _exact(way.entrance)


def _exact(number: float) -> Fraction:
    """As it was written. That also keeps the solver's fractions short."""
    return Fraction(f"{number:.12g}")
