"""Puts a story into words and JSON. docs/guides/why.md describes the document."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from wayside.lang.ir import Role
from wayside.lang.types import Kind, Raw
from wayside.lang.values import format_value, json_value
from wayside.recorder.selection import format_utc
from wayside.recorder.why.hindsight import Hindsight, Instant
from wayside.recorder.why.links import Link, LinkKind, links_of, timer_name
from wayside.recorder.why.story import Story
from wayside.recorder.why.timeline import GIVEN_ROLES, Timeline
from wayside.recorder.why.tracing import ScanTrace
from wayside.text.durations import DAY, MILLISECOND, SECOND, format_duration

Json = dict[str, Any]

_MOST_CLAUSES = 3
_MOST_LINKS = 80
_LONGEST_CODE = 120


class Writer:
    """For one variable, after the last scan. `title` stands for its `name` in sentences."""

    def __init__(self, hindsight: Hindsight, slot: int, name: str, title: str) -> None:
        self._hindsight, self._slot, self._name, self._title = hindsight, slot, name, title or name
        self._timeline = timeline = hindsight.latest
        outset = timeline.scans[-1]
        self._now = Instant(timeline, len(timeline.scans) - 1, ScanTrace([], outset.forces, outset.time))
        self._value = timeline.machine.get(slot)
        self._is = f"{self._title} is {_quoted(timeline, slot, self._value)}"

    def halted(self, fault: str) -> Json:
        is_output = self._timeline.image.variables[self._slot].role is Role.OUTPUT
        how = ", its safe value," if is_output else ", and no longer worked out,"
        return self._document(f"{self._is}{how} because the logic has faulted at {fault}.") | {
            "quality": "halted"
        }

    def untraced(self, inputs: Sequence[int], why: str) -> Json:
        note = f"The causes are all the inputs that the logic for it reads, since {why}."
        return self._document(f"{self._is}.", [self._cause(slot) for slot in inputs], notes=[note])

    def told(self, story: Story, slots: Sequence[int]) -> Json:
        links = links_of(story, slots)
        causes = {self._timeline.image.variables[slot].name: self._cause(slot) for slot in slots}
        clauses: dict[str, None] = {}
        for link in links:
            if link.kind is LinkKind.INPUT or link.kind is LinkKind.FORCE:
                self._note_event(link, causes)
            if link.is_reason and (clause := self._clause(link)):
                clauses[clause] = None
        clauses |= dict.fromkeys(self._given(self._now, slot) for slot in slots)
        timers = {timer_name(link): link.ground.value for link in links if link.is_running}
        notes = [f"{len(links) - _MOST_LINKS} more links are left out."] if len(links) > _MOST_LINKS else []
        return self._document(
            self._summary(list(clauses), links),
            list(causes.values()),
            [self._link(link) for link in links[:_MOST_LINKS]],
            [
                {"name": name, "left_s": left / SECOND, "preset_s": preset and preset / SECOND}
                for name, (left, preset) in timers.items()
            ],
            notes,
        )

    def _document(
        self,
        summary: str,
        causes: Sequence[Json] = (),
        chain: Sequence[Json] = (),
        timers: Sequence[Json] = (),
        notes: Sequence[str] = (),
    ) -> Json:
        return {
            **self._reading(self._slot, self._value),
            "name": self._name,
            "time": self._stamp(self._now.when),
            "summary": summary,
            "causes": list(causes),
            "timers": list(timers),
            "chain": list(chain),
            "notes": list(notes),
        }

    def _summary(self, clauses: list[str], links: Sequence[Link]) -> str:
        if len(links) == 1 and links[0].kind is not LinkKind.LOGIC:
            return f"{self._says(links[0])}."
        if len(clauses) > _MOST_CLAUSES:
            clauses[_MOST_CLAUSES - 1 :] = [f"of {len(clauses) - _MOST_CLAUSES + 1} other causes"]
        if not clauses:
            held = next((link for link in links if link.kind is LinkKind.LATCH), None)
            return (
                f"{self._is} because {self._says(held)}." if held else f"{self._is}, whatever the inputs are."
            )
        return f"{self._is} because {', '.join(clauses[:-1])}{' and ' * (len(clauses) > 1)}{clauses[-1]}."

    def _clause(self, link: Link) -> str:
        is_end = link.kind in (LinkKind.INPUT, LinkKind.FORCE) or link.is_running
        return self._says(link) if is_end else ""

    # Causes

    def _reading(self, slot: int, raw: Raw) -> Json:
        timeline = self._timeline
        variable = timeline.image.variables[slot]
        good = timeline.quality(variable.name, self._now.tick)[0]
        return {
            "name": variable.name,
            **_valued(timeline, slot, raw),
            "description": _description(timeline, variable.name),
            "quality": "forced" if slot in self._now.trace.forces else "good" if good else "stale",
        }

    def _cause(self, slot: int) -> Json:
        now, timeline = self._now, self._timeline
        is_followed = slot in timeline.cone
        value = timeline.value(slot, now.tick) if is_followed else timeline.machine.get(slot)
        return {
            **self._reading(slot, value),
            "since": self._stamp(self._hindsight.since(now, slot)[0]) if is_followed else None,
            "user": timeline.sender(timeline.image.variables[slot].name, now.tick),
            "event": None,
        }

    def _note_event(self, link: Link, causes: dict[str, Json]) -> None:
        slot = self._timeline.slot(link.name)
        if slot is None or link.at.trace is link.story.present.trace:
            return
        if link.name not in causes:
            causes[link.name] = self._cause(slot)
        causes[link.name]["event"] = causes[link.name]["event"] or {
            **_valued(link.at.timeline, link.ground.slot, link.ground.value),
            "time": self._stamp(self._hindsight.since(link.at, link.ground.slot)[0]),
            "user": link.at.timeline.sender(link.name, link.at.tick),
        }

    # Sentences

    def _link(self, link: Link) -> Json:
        timeline = link.at.timeline
        file, line, within, _ = link.place or _declared(timeline, link.name)
        source = next((it for it in timeline.stretch.site.logic if it.name == file), None)
        code = source.lines[line - 1].strip() if source and not within and line <= len(source.lines) else ""
        is_past = link.at is not link.story.present
        return {
            "depth": link.depth,
            "kind": link.kind.value,
            "name": timer_name(link) if link.kind is LinkKind.TIMER else link.name,
            "says": self._says(link),
            "description": _description(timeline, link.name),
            "file": file,
            "line": line,
            "within": within,
            "code": code if len(code) <= _LONGEST_CODE else f"{code[: _LONGEST_CODE - 3]}...",
            "time": self._stamp(link.turn.when if link.turn else link.at.when if is_past else None),
        }

    def _says(self, link: Link) -> str:
        at, ground = link.at, link.ground
        if link.kind is LinkKind.TIMER:
            left, preset = ground.value
            if left is None:
                length = f" its {_length(preset)}" if preset else ""
                return f"the timer {timer_name(link)} ran{length or ' out'} by {self._clock(at.when)}"
            return f"the timer {timer_name(link)} has {_length(left)} left" + (
                f" of {_length(preset)}" * bool(preset) if preset else ""
            )
        if link.kind in (LinkKind.INPUT, LinkKind.FORCE):
            return self._given(at, ground.slot)
        name = self._title if link.name == self._timeline.image.variables[self._slot].name else link.name
        text = _quoted(at.timeline, ground.slot, ground.value)
        if link.kind is LinkKind.LOGIC:
            return f"{name} is {text}"
        if link.turn is None:
            if (searched := self._hindsight.lost.get(link.name)) is not None:
                return f"{name} has been {text} since before {self._clock(searched)}"
            return f"{name} has been {text} since the start"
        user = "" if link.turn.by_logic else link.turn.timeline.sender(link.name, link.turn.tick)
        return f"{name} was set to {text} at {self._clock(link.turn.when)}" + (f" by {user}" if user else "")

    def _given(self, at: Instant, slot: int) -> str:
        """What an input, a command or a force is, or was in an earlier scan."""
        timeline, variable = at.timeline, at.timeline.image.variables[slot]
        name, text = variable.name, _quoted(timeline, slot, timeline.value(slot, at.tick))
        when = self._hindsight.since(at, slot)[0]
        own = self._timeline.slot(name)
        lasts = at.when == self._now.when or (
            own is not None and when is not None and self._hindsight.since(self._now, own)[0] == when
        )
        moment = "" if when is None else f" {'since' if lasts else 'at'} {self._clock(when)}"
        user = timeline.sender(name, at.tick)
        by = f" by {user}" if user else ""
        if slot in at.trace.forces:
            return f"{name} {'is' if lasts else 'was'} forced to {text}{by}"
        if not timeline.quality(name, at.tick)[0]:
            verb = ("has been" if moment else "is") if lasts else "went" if moment else "was"
            return f"{name} {verb} stale{moment}, which counts as {text}"
        command = timeline.stretch.site.io_map.commands.get(name)
        turn = timeline.turn(slot, at.tick)
        if command and command.momentary:
            if timeline.value(slot, at.tick):
                return f"{name} was pressed at {self._clock(at.when)}{by}"
            return f"{name} {'is' if lasts else 'was'} not pressed"
        if turn and turn.by_logic and variable.role in GIVEN_ROLES:
            by = " by the logic"
        if not moment:
            return f"{name} {'is' if lasts else 'was'} {text}"
        if lasts:
            return f"{name} has been {text}{moment}" + (f", set{by}" if by else "")
        return f"{name} was set to {text}{moment}{by}" if by else f"{name} went {text}{moment}"

    def _clock(self, when: int) -> str:
        if not self._timeline.stretch.in_utc:
            return f"{when / SECOND:.2f} s" if when >= 0 else "the start"
        stamp = format_utc(when, "seconds")
        return stamp[11:19] if when // DAY == self._now.when // DAY else f"{stamp[:10]} {stamp[11:19]}"

    def _stamp(self, when: int | None) -> str | float | None:
        if when is None:
            return None
        return format_utc(when) if self._timeline.stretch.in_utc else when / SECOND


def _valued(timeline: Timeline, slot: int, raw: Raw) -> Json:
    type = timeline.image.variables[slot].type
    text = format_value(type, raw)
    return {"value": json_value(type, raw, text), "text": text}


def _quoted(timeline: Timeline, slot: int, raw: Raw) -> str:
    """The value as it stands in a sentence."""
    variable, io_map = timeline.image.variables[slot], timeline.stretch.site.io_map
    text = format_value(variable.type, raw)
    if variable.type.kind is Kind.STRING:
        return f"'{text}'"
    point = (
        io_map.inputs.get(variable.name)
        or io_map.outputs.get(variable.name)
        or io_map.commands.get(variable.name)
    )
    return f"{text} {point.unit}" if point and point.unit else text


def _description(timeline: Timeline, name: str) -> str:
    io_map = timeline.stretch.site.io_map
    point = io_map.inputs.get(name) or io_map.outputs.get(name) or io_map.commands.get(name)
    if point is None and name.removesuffix("_ok") in io_map.devices:
        return f"whether the device {name.removesuffix('_ok')} answers"
    return point.description if point else ""


def _declared(timeline: Timeline, name: str) -> tuple[str, int, str, str]:
    """An input's place in the I/O map."""
    io_map = timeline.stretch.site.io_map
    point = io_map.inputs.get(name) or io_map.commands.get(name)
    return (point.span.source.name, point.span.line, "", "") if point else ("", 0, "", "")


def _length(duration: int) -> str:
    return format_duration(-(-duration // MILLISECOND) * MILLISECOND)
