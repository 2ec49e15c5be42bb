"""An explanation as JSON. docs/guides/why.md describes it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

from wayside.lang.types import Raw
from wayside.lang.values import format_value, json_value
from wayside.model.records import Reason
from wayside.recorder.selection import format_utc
from wayside.recorder.why.hindsight import Hindsight, Instant
from wayside.recorder.why.links import Link, links_of
from wayside.recorder.why.schematic import Location
from wayside.recorder.why.sentences import Narrator, point_of
from wayside.recorder.why.story import Story
from wayside.recorder.why.timeline import Timeline
from wayside.recorder.why.tracing import ScanTrace
from wayside.text.durations import SECOND

Json = dict[str, Any]

_MOST_LINKS = 80
_LONGEST_CODE = 200
_LAST_LINE = re.compile(r";|\b(THEN|DO|OF)\b", re.IGNORECASE)


class Answers:
    """The answers that there can be about one variable. `title` stands for its `name` in sentences."""

    def __init__(self, hindsight: Hindsight, slot: int, name: str, title: str) -> None:
        self._hindsight, self._slot, self._name = hindsight, slot, name
        self._timeline = timeline = hindsight.latest
        outset = timeline.scans[-1]
        self._now = Instant(timeline, len(timeline.scans) - 1, ScanTrace([], outset.forces, outset.time))
        self._words = Narrator(hindsight, self._now, slot, title or name)

    def halted(self, fault: str) -> Json:
        return self._document(self._words.halted(fault)) | {"quality": "halted"}

    def heartbeat(self) -> Json:
        return self._document(f"{self._name} is a heartbeat: wayside itself drives it while the logic runs.")

    def untraced(self, inputs: Sequence[int], why: str) -> Json:
        document = self._document(f"{self._words.claim}.")
        document["notes"].append(f"The causes are all the inputs that its logic reads, because {why}.")
        return document | {"causes": [self._cause(slot) for slot in inputs]}

    def told(self, story: Story, slots: Sequence[int]) -> Json:
        links = links_of(story, slots)
        document = self._document(self._words.summary(links, slots, story.has_memory))
        timeline = self._timeline
        is_retained = any(link.turn and link.turn.timeline is not timeline for link in links)
        is_restart = timeline.stretch.reason is Reason.START and timeline.began > 0
        if (
            is_restart
            and story.has_memory
            and (is_retained or not (story.has_root or (slots and timeline.stretch.in_utc)))
        ):
            kept = ", and kept its retained values" * is_retained
            document["notes"].append(f"The controller started at {self._words.clock(timeline.began)}{kept}.")
        if len(links) > _MOST_LINKS:
            document["notes"].append(f"The chain is cut short: it has {len(links)} links.")
        timers = [(link.name, link.ground.value) for link in links if link.is_running]
        return document | {
            "causes": self._causes(links, slots),
            "timers": [
                {"name": name, "left_s": it.left / SECOND, "preset_s": it.preset and it.preset / SECOND}
                for name, it in timers
            ],
            "chain": [self._link(link) for link in links[:_MOST_LINKS]],
        }

    def _document(self, summary: str) -> Json:
        return {
            **self._reading(self._slot, self._timeline.machine.get(self._slot)),
            "name": self._name,
            "time": self._stamp(self._now.when),
            "summary": summary,
            "causes": [],
            "timers": [],
            "chain": [],
            "notes": list(self._notes()),
        }

    def _notes(self) -> Iterator[str]:
        timeline = self._timeline
        output = timeline.stretch.site.io_map.outputs.get(self._name)
        ok = timeline.slot(f"{output.device}_ok") if output else None
        if output and ok is not None and not timeline.machine.get(ok):
            yield f"The device {output.device} does not answer, so the real output may have another value."

    def _reading(self, slot: int, raw: Raw) -> Json:
        timeline, name = self._timeline, self._timeline.image.variables[slot].name
        good = timeline.quality(name, self._now.tick)[0]
        return {
            "name": name,
            **_valued(timeline, slot, raw),
            "description": _description(timeline, name),
            "quality": "forced" if slot in self._now.trace.forces else "good" if good else "stale",
        }

    def _causes(self, links: Sequence[Link], slots: Sequence[int]) -> list[Json]:
        """The reasons come first."""
        given = [
            (link, slot)
            for link in links
            if link.is_given and (slot := self._timeline.slot(link.name)) is not None
        ]
        causes = {
            slot: self._cause(slot) for slot in (*(slot for link, slot in given if link.is_reason), *slots)
        }
        for link, slot in reversed(given):
            if link.is_past and not self._hindsight.lasts(link.at, link.ground.slot, self._now):
                timeline, at, then = link.at.timeline, link.at, link.ground
                causes[slot]["event"] = {
                    **_valued(timeline, then.slot, then.value),
                    "time": self._stamp(self._hindsight.since(at, then.slot)[0]),
                    "user": timeline.sender(link.name, at.tick),
                }
        return list(causes.values())

    def _cause(self, slot: int) -> Json:
        """An input of earlier logic may no longer be among those that are followed."""
        now, timeline, is_followed = self._now, self._timeline, slot in self._timeline.cone
        return {
            **self._reading(
                slot, timeline.value(slot, now.tick) if is_followed else timeline.machine.get(slot)
            ),
            "since": self._stamp(self._hindsight.since(now, slot)[0]) if is_followed else None,
            "user": timeline.sender(timeline.image.variables[slot].name, now.tick),
            "event": None,
        }

    def _link(self, link: Link) -> Json:
        timeline = link.turn.timeline if link.turn else link.at.timeline
        file, line, within, _ = link.place or _declared(timeline, link)
        source = next((it for it in timeline.stretch.site.logic if it.name == file), None)
        code = _statement(source.lines[line - 1 : line + 9]) if source and not within else ""
        return {
            "depth": sum(1 for _ in link.ancestors()),
            "kind": link.kind.value,
            "name": link.name,
            "says": self._words.says(link),
            "description": _description(timeline, link.name),
            "file": file,
            "line": line,
            "within": within,
            "code": code if len(code) <= _LONGEST_CODE else f"{code[: _LONGEST_CODE - 3]}...",
            "time": self._stamp(link.turn.when if link.turn else link.at.when if link.is_past else None),
        }

    def _stamp(self, when: int | None) -> str | float | None:
        if when is None:
            return None
        return format_utc(when) if self._timeline.stretch.in_utc else when / SECOND


def _statement(lines: Sequence[str]) -> str:
    """These lines as one, as far as the first statement or condition goes."""
    last = next((number for number, line in enumerate(lines) if _LAST_LINE.search(line)), 0)
    return " ".join(" ".join(lines[: last + 1]).split())


def _valued(timeline: Timeline, slot: int, raw: Raw) -> Json:
    type = timeline.image.variables[slot].type
    text = format_value(type, raw)
    return {"value": json_value(type, raw, text), "text": text}


def _description(timeline: Timeline, name: str) -> str:
    if point := point_of(timeline, name):
        return point.description
    device = name.removesuffix("_ok")
    return (
        f"TRUE while the device {device} answers"
        if device != name and device in timeline.stretch.site.io_map.devices
        else ""
    )


def _declared(timeline: Timeline, link: Link) -> Location:
    """An input's place in the I/O map."""
    point = point_of(timeline, link.name) if link.is_given else None
    return (point.span.source.name, point.span.line, "", "") if point else ("", 0, "", "")
