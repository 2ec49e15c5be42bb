"""The trains that playback offers: those of `wayside log --trains`, from the newest back."""

from __future__ import annotations

from collections.abc import Iterator

from wayside.rail.layout.model import RailLayout
from wayside.rail.recording.arrivals import TrainWatch, passages
from wayside.rail.recording.log import LOOK_BACK, train_figures, train_flags
from wayside.recorder.recording import Recording
from wayside.text.durations import HOUR, MILLISECOND, SECOND
from wayside.web.drawing import Happening

#: Playback shows a train from this long before its warning began.
LEAD_IN = 2 * SECOND

_BATCH = 3 * HOUR


def trains_before(
    layout: RailLayout, recording: Recording, before: int
) -> Iterator[tuple[list[Happening], int]]:
    segments, figures = recording.segments(), train_figures(layout)
    while segments := [segment for segment in segments if segment.earliest < before]:
        newest = min(before, max(segment.latest for segment in segments))
        since, watch = (newest - _BATCH) // MILLISECOND * MILLISECOND, TrainWatch(layout)
        searched = [segment for segment in segments if segment.latest >= since - LOOK_BACK]
        batch = []
        for train in passages(watch, recording.records(searched, watch.tags.__contains__, noise=False)):
            if since <= train.utc < before:
                place = ", ".join(filter(None, (train.crossing, train.track, train.direction)))
                times = ", ".join(f"{name} {it}" for name, of in figures.items() if (it := of(train)) != "-")
                # A warning that began before the recording did has no moment before it.
                start = train.utc - train.warning + (SECOND if train.at_least else -LEAD_IN)
                batch.append(
                    Happening(train.utc, min(start, train.utc), f"{place}: {times}", train_flags(train))
                )
        yield batch, (before := since)
