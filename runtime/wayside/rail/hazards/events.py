"""What can go wrong with an analogue approach, and on the road."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from wayside.rail.field.approaches import BROKEN_RAIL, FALSE_SHUNT
from wayside.rail.field.circuits import LOSS_OF_SHUNT
from wayside.rail.field.street.traffic_signal import CUT_WIRE, FAILED_SIGNAL
from wayside.rail.layout.model import RailLayout
from wayside.sim.hazards.events import Likelihood, Mishap, brief, fault
from wayside.text.durations import SECOND, format_duration

#: Where a false shunt is tried, as shares of the way from an approach's near end to its far end.
_SHUNTS = (0.5, 0.1, 0.9)
#: And how far ahead of a standing train, in metres.
_GAPS = (8, 16, 32)
#: The share of the effort for a loss of shunt, which is a predictor's commonest fault and its hardest.
_LOSS = 6
#: How long a vehicle stays between the gates, and by when it has gone or is shut in.
_STAY, _GONE = 10 * SECOND, 13 * SECOND


def approach_mishaps(layout: RailLayout) -> Iterator[Mishap]:
    """A `value` of True says that no train is seen."""
    for tag, approach in (it for track in layout.tracks.values() for it in track.approaches.items()):
        lost = replace(fault("no_shunt", tag, LOSS_OF_SHUNT), tags=(tag,), value=True)
        yield from (replace(brief(lost, LOSS_OF_SHUNT), weight=_LOSS), lost)
        yield replace(fault(BROKEN_RAIL, tag, BROKEN_RAIL), tags=(tag,))
        shunts = [_false_shunt(layout, tag, approach.position(share)) for share in _SHUNTS]
        yield from (*shunts, replace(brief(shunts[0], "brief_shunt"), weight=2))


def shunts_ahead(layout: RailLayout, track: str, sign: int, stop: float) -> Iterator[Mishap]:
    """False shunts so close before a standing train that they may pass for it, and then hide its start."""
    for tag, approach in layout.tracks[track].approaches.items():
        for place in (stop + sign * gap for gap in _GAPS):
            if approach.sign == sign and 0 < approach.share(place) < 1:
                yield _false_shunt(layout, tag, place)


def road_mishaps(layout: RailLayout) -> Iterator[Mishap]:
    for name, crossing in layout.crossings.items():
        if crossing.loops:
            start = {"vehicle": {name: format_duration(_STAY)}}
            yield Mishap("vehicle", name, Likelihood.COMMON, start, lingers=_GONE, weight=2)
        if crossing.traffic_signal:
            yield from (replace(fault(kind, name, kind), weight=2) for kind in (FAILED_SIGNAL, CUT_WIRE))


def _false_shunt(layout: RailLayout, tag: str, place: float) -> Mishap:
    shunt = fault(FALSE_SHUNT, tag, FALSE_SHUNT)
    start = {**shunt.start, "shunt_at": written_length(layout, place)}
    return replace(shunt, start=start, tags=(tag,), detail=f" at {layout.show_position(place)}")


def written_length(layout: RailLayout, length: float) -> str:
    return f"{round(length / layout.length_unit[1])}{layout.length_unit[0]}"
