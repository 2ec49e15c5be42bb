"""The inputs and commands that decide a value.

The `Story` gives those that a person would call its reason. A `Supposition` then adds as few others as it
takes for this promise: with the causes held and the same past, no change of the other inputs alters the
value.
"""

from __future__ import annotations

from collections.abc import Collection
from functools import reduce

from wayside.recorder.why.formulas import FALSE
from wayside.recorder.why.hindsight import Instant
from wayside.recorder.why.story import Story
from wayside.recorder.why.supposing import Supposition, TooLong
from wayside.recorder.why.timeline import GIVEN_ROLES, Timeline
from wayside.recorder.why.tracing import Basis

#: Logic that reads a variable before it assigns it answers a scan late. So where that costs little, the value
#: must also stand through a few more scans.
_MORE_SCANS, _LITTLE_WORK = 4, 10_000


def given_among(timeline: Timeline, slots: Collection[int]) -> list[int]:
    forces, variables = timeline.scans[-1].forces, timeline.image.variables
    return sorted(slot for slot in slots if variables[slot].role in GIVEN_ROLES or slot in forces)


def causes_of(story: Story) -> list[int]:
    """The present inputs that the story tells of, or that must be held. The story is led to them all."""
    present, timeline = story.present, story.present.timeline
    given = {it: at for it in story.grounds() if (at := story.instants[it]).is_given(it)}
    told = [it.slot for it, at in given.items() if at is present]
    inputs = given_among(timeline, timeline.cone)
    try:
        supposition, otherwise = _otherwise(
            present, [story.top.slot, *([] if story.has_root else _way(story))], inputs
        )
    except TooLong:
        needed = given_among(timeline, timeline.cone if present.trace.all_due else story.upstream())
        story.add(needed)
        return needed
    formulas, leaves = supposition.formulas, supposition.leaves
    # Where no memory counts, an input that makes no difference now never will, whatever the story says.
    held = [it for it in told if story.has_memory and not timeline.is_unpressed(it, present.tick)]
    read = story.upstream()
    order = sorted(inputs, key=lambda it: (it in read, it in told, story.hindsight.since(present, it)[1]))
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
