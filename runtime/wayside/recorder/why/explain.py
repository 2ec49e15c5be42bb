"""Explains a variable at the last scan of a stretch."""

from __future__ import annotations

from dataclasses import replace
from pathlib import PurePath
from typing import Any

from wayside.engine.image import Image
from wayside.recorder.why.causes import causes_of, given_among
from wayside.recorder.why.document import Answers
from wayside.recorder.why.hindsight import Hindsight, Instant
from wayside.recorder.why.story import Story
from wayside.recorder.why.stretch import Stretch
from wayside.recorder.why.timeline import GIVEN_ROLES, Timeline
from wayside.recorder.why.tracing import Untraceable
from wayside.text.diagnostics import InputError


def explain(stretch: Stretch, name: str, title: str = "") -> dict[str, Any]:
    """`name` is a variable's, a rule's or a probe's. `title` is for sentences. Raises InputError."""
    slot, called = _subject(stretch.image, name)
    timeline = Timeline(stretch, [stretch.image.variables[slot].name])
    if not timeline.scans:
        raise InputError.at(None, "no scan had run by then", "Choose a later time.")
    hindsight, machine = Hindsight(timeline), timeline.machine
    answers = Answers(hindsight, slot, called, title)
    if machine.fault and stretch.image.variables[slot].role not in GIVEN_ROLES:
        return answers.halted(str(replace(machine.fault, file=PurePath(machine.fault.file).name)))
    if (output := stretch.site.io_map.outputs.get(called)) and output.heartbeat:
        return answers.heartbeat()
    try:
        present = _last_scan(timeline, slot)
    except Untraceable as error:
        return answers.untraced(given_among(timeline, timeline.cone), str(error))
    story = Story(hindsight, present, slot)
    return answers.told(story, causes_of(story))


def _subject(image: Image, name: str) -> tuple[int, str]:
    rules = {rule.name.lower(): rule for rule in image.monitors}
    try:
        slot = image.probes[name] if name in image.probes else image.slot(name)
    except KeyError as error:
        if rule := rules.get(name.lower()):
            return rule.claim, f"the claim of rule {rule.name}"
        raise InputError.at(None, error.args[0]) from None
    return slot, name if name in image.probes else image.variables[slot].name


def _last_scan(timeline: Timeline, slot: int) -> Instant:
    """A slow task rests in most scans, so it is traced as if it ran, unless that would change the value."""
    scan, real = len(timeline.scans) - 1, timeline.machine.get(slot)
    if timeline.image.tasks:
        try:
            trace = timeline.trace(scan, all_due=True)
            if trace.values[slot] == real:
                return Instant(timeline, scan, trace, is_present=True)
        except Untraceable:
            pass
    return Instant(timeline, scan, timeline.trace(scan), is_present=True)
