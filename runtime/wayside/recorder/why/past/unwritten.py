"""Joins what a running site has yet to record to its recording, or makes do without a recording."""

from __future__ import annotations

from dataclasses import replace

from wayside.model.recent import LiveCopy
from wayside.model.records import Progress, Reason
from wayside.recorder.why.past.excerpts import Excerpt
from wayside.recorder.why.past.stretches import Archive


def joined(archive: Archive, live: LiveCopy, timed: bool) -> tuple[int, Excerpt] | None:
    """The place of the running segment, and all of it so far. None if the recording falls short."""
    opened = live.opened[1]
    for place in reversed(range(len(archive.segments))):
        if not (segment := archive.segments[place]).earliest <= opened <= segment.latest:
            continue
        excerpt = Excerpt.read(archive.recording, segment, timed)
        if (excerpt.checkpoint.scan, excerpt.checkpoint.utc) == live.opened:
            if excerpt.end.scan < live.forgotten:
                return None
            archive.running = segment.stored_as
            unwritten = [it for it in live.records if it.scan > excerpt.end.scan]
            return place, replace(excerpt, unwritten=unwritten, stopped=None).until(live.last)
    return None


def from_sample(live: LiveCopy) -> Excerpt:
    """The scans since the last sample. If none has run, the sample's own scan runs once more."""
    site, image, sample, last = live.site, live.image, live.sample, live.last
    values = list(sample.values)
    for name, command in site.io_map.commands.items():
        if command.momentary:
            values[image.slots[name]] = False  # The sample does not hold the end of a press.
    first = max(0, min(sample.scan, last.scan))
    stale = frozenset(image.variables[slot].name for slot in live.stale)
    checkpoint = replace(sample, scan=first, values=values).checkpoint(
        site, image, Reason.GAP, stale, live.fault
    )
    unwritten = [it for it in live.records if it.scan >= sample.scan]
    return Excerpt(checkpoint, (), unwritten, last).until(Progress(max(first, last.scan), last.utc))
