"""Explains a variable at the last scan of a stretch.

Two sets make up its causes. The `Story` gives the inputs that a person would call its reason, past events
among them. A `Supposition` then adds as few others as it takes for this promise: with the causes held and the
same past, no change of the other inputs alters the value.
"""

from __future__ import annotations

from collections.abc import Collection
from functools import reduce
from typing import Any

from wayside.engine.image import Image
from wayside.recorder.why.document import Answers
from wayside.recorder.why.formulas import FALSE
from wayside.recorder.why.hindsight import Hindsight, Instant
from wayside.recorder.why.story import Story
from wayside.recorder.why.stretch import Stretch
from wayside.recorder.why.supposing import Supposition, TooLong
from wayside.recorder.why.timeline import GIVEN_ROLES, Timeline
from wayside.recorder.why.tracing import Basis, Untraceable
from wayside.text.diagnostics import InputError

#: Logic that reads a variable before it assigns it answers a scan late. So where that costs little, the value
#: must also stand through a few more scans.
_MORE_SCANS, _LITTLE_WORK = 4, 10_000


def explain(stretch: Stretch, name: str, title: str = "") -> dict[str, Any]:
    """`name` is a variable's, a rule's or a probe's. `title` is for sentences. Raises InputError."""
    slot, called = _subject(stretch.image, name)
    timeline = Timeline(stretch, [stretch.image.variables[slot].name])
    if not timeline.scans:
        raise InputError.at(None, "no scan had run by then", "Choose a later time.")
    hindsight, machine = Hindsight(timeline), timeline.machine
    answers = Answers(hindsight, slot, called, title)
    if machine.fault and stretch.image.variables[slot].role not in GIVEN_ROLES:
        return answers.halted(str(machine.fault))
    if (output := stretch.site.io_map.outputs.get(called)) and output.heartbeat:
        return answers.heartbeat()
    try:
        present = _last_scan(timeline, slot)
    except Untraceable as error:
        return answers.untraced(_given(timeline, timeline.cone), str(error))
    story = Story(hindsight, present, slot)
    return answers.told(story, _causes(story, slot))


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
                return Instant(timeline, scan, trace)
        except Untraceable:
            pass
    return Instant(timeline, scan, timeline.trace(scan))


def _given(timeline: Timeline, slots: Collection[int]) -> list[int]:
    forces, variables = timeline.scans[-1].forces, timeline.image.variables
    return sorted(slot for slot in slots if variables[slot].role in GIVEN_ROLES or slot in forces)


def _causes(story: Story, slot: int) -> list[int]:
    """The present inputs that the story tells of, or that must be held. The story is led to them all."""
    present, timeline = story.present, story.present.timeline
    given = {it: at for it in story.grounds() if story.is_given(it, at := story.instants[it])}
    told = [it.slot for it, at in given.items() if at is present]
    inputs = _given(timeline, timeline.cone)
    try:
        supposition, otherwise = _otherwise(present, [slot, *([] if story.has_root else _way(story))], inputs)
    except TooLong:
        story.add(needed := _given(timeline, story.upstream()))
        return needed
    formulas, leaves = supposition.formulas, supposition.leaves
    # Where no memory counts, an input that makes no difference now never will, whatever the story says.
    held = [it for it in told if story.has_memory and not timeline.is_unpressed(it, present.tick)]
    order = sorted(inputs, key=lambda it: (it in told, story.hindsight.since(present, it)[1]))
    shields = formulas.shields(otherwise, *([leaves[it] for it in slots] for slots in (order, held, told)))
    needed = [it for it in inputs if leaves[it] in shields]
    if needed and story.has_memory:
        # The story cannot see through arithmetic, and may have picked an input that works the other way.
        same = {
            it.slot
            for it, at in given.items()
            if at.timeline is timeline and it.value == timeline.value(it.slot, present.tick)
        }
        tried = {leaves[it]: it for it in same & leaves.keys() if it not in needed}
        against = {tried[leaf] for leaf in formulas.needed(otherwise, list(tried))} if tried else set()
        story.drop([it for it, at in given.items() if at.timeline is timeline and it.slot in against])
        held = [it for it in held if it not in against]
    story.add(needed)
    return list(dict.fromkeys([*(it for it in told if it in held or it in needed), *needed]))


def _way(story: Story) -> list[int]:
    """The site's own BOOLs on the story's way. If nothing has happened, what keeps them so is the answer."""
    present = story.present
    steps = (it for it in story.grounds() if it.basis is Basis.STEP and story.instants[it] is present)
    return [
        it.slot
        for it in steps
        if it.value is present.trace.values[it.slot] is bool(it.value)
        and it.slot in present.timeline.cone
        and not present.timeline.schematic.places[it.place][3]
    ]


def _otherwise(present: Instant, slots: list[int], inputs: list[int]) -> tuple[Supposition, int]:
    """The formula for the inputs with which one of these would have another value."""
    timeline, trace = present.timeline, present.trace
    supposition = Supposition(timeline.values(present.tick), trace.forces, inputs)
    formulas, otherwise = supposition.formulas, FALSE
    for more in range(_MORE_SCANS + 1):
        changed = supposition.scan(timeline.body, trace.time, all_due=more > 0)
        differs = reduce(formulas.either, [supposition.differs(it, trace.values[it]) for it in slots])
        if more and formulas.now[differs]:
            break
        otherwise = formulas.either(otherwise, differs)
        if supposition.work > _LITTLE_WORK or not (changed or timeline.image.tasks):
            break
    return supposition, otherwise
