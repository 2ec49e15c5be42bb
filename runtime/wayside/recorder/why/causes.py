"""The inputs and commands that decide a value.

The `Story` gives those that a person would call its reason, a `Forecast` those that would end it later. A
`Supposition` then adds as few others as it takes for this promise: with the causes held and the same past, no
change of the other inputs alters the value.
"""

from __future__ import annotations

from collections.abc import Collection

from wayside.recorder.why.formulas import FALSE
from wayside.recorder.why.hindsight import Instant
from wayside.recorder.why.later import Forecast
from wayside.recorder.why.story import Story
from wayside.recorder.why.supposing import Supposition, TooLong
from wayside.recorder.why.timeline import GIVEN_ROLES, Timeline

#: Logic that reads a variable before it assigns it answers a scan late. So where that costs little, the value
#: must also stand through a few more scans.
_MORE_SCANS, _LITTLE_WORK = 4, 10_000
_FEW = 40


def given_among(timeline: Timeline, slots: Collection[int]) -> list[int]:
    forces, variables = timeline.scans[-1].forces, timeline.image.variables
    return sorted(slot for slot in slots if variables[slot].role in GIVEN_ROLES or slot in forces)


def causes_of(story: Story) -> list[int]:
    """The present inputs that the story tells of, or that must be held. The story is led to them all."""
    present, timeline = story.present, story.present.timeline
    inputs = given_among(timeline, timeline.cone)
    lasting = _lasting(story, inputs) if story.has_memory else []
    given = {it: at for it in story.grounds() if (at := story.instants[it]).is_given(it)}
    told = [it.slot for it, at in given.items() if at is present]
    try:
        supposition, otherwise = _otherwise(present, story.top.slot, inputs)
    except TooLong:
        needed = given_among(timeline, timeline.cone if present.trace.all_due else story.upstream())
        story.add(map(story.upstream().get, needed))
        return needed
    formulas, leaves, read = supposition.formulas, supposition.leaves, story.upstream()
    # Where no memory counts, an input that makes no difference now never will, whatever the story says.
    held = [
        *lasting,
        *(it for it in told if story.has_memory and not timeline.is_unpressed(it, present.tick)),
    ]
    order = sorted(
        inputs,
        key=lambda it: (it in read, it in told, _is_idle(present, it), story.hindsight.since(present, it)[1]),
    )
    shields = formulas.shields(otherwise, *([leaves[it] for it in slots] for slots in (order, held, told)))
    needed = [it for it in inputs if leaves[it] in shields or it in lasting]
    if story.has_memory and (shields or formulas.crucial(otherwise, [leaves[it] for it in lasting])):
        # The story cannot see through arithmetic, and may have picked an input that works the other way.
        own = [it for it, at in given.items() if at.timeline is timeline]
        same = {it.slot for it in own if it.value == timeline.value(it.slot, present.tick)}
        tried = {leaves[it]: it for it in same & leaves.keys() if it not in needed}
        against = {tried[leaf] for leaf in formulas.needed(otherwise, list(tried))} if tried else set()
        story.drop([it for it in own if it.slot in against])
        held = [it for it in held if it not in against]
    story.add(map(story.upstream().get, needed))
    return list(dict.fromkeys([*(it for it in told if it in held or it in needed), *needed]))


def _is_idle(present: Instant, slot: int) -> bool:
    return present.timeline.value(slot, present.tick) == present.timeline.image.variables[slot].initial


def _lasting(story: Story, inputs: list[int]) -> list[int]:
    """The inputs whose change would end the value sooner or later. They outrank the story's guesses."""
    timeline = story.present.timeline
    now, variables = timeline.machine.get, timeline.image.variables
    switches = [it for it in inputs if type(now(it)) is bool and it not in timeline.scans[-1].forces]
    trials = Forecast(timeline, story.top.slot)
    reasons = trials.together(switches)
    others = sorted(
        (it for it in switches if it not in reasons), key=lambda it: now(it) != variables[it].initial
    )
    # Where a value rests on an input that has dropped, the many that have not are seldom worth a trial.
    if reasons and len(others) > _FEW:
        others = [it for it in others if now(it) == variables[it].initial]
    lasting = [*reasons, *trials.alone(others)]
    # A timer behind a library block's numbers is not in the story. It is taken to be the last to run out.
    timers = story.timers()
    left = trials.time_left() if timers and story.chosen.isdisjoint(timers) else None
    ending = sorted((it for it in timers if left and it.value.left <= left), key=lambda it: -it.value.left)[
        :1
    ]
    if ending or any(not timeline.is_unpressed(it, story.present.tick) for it in lasting):
        names = {variables[it].name for it in lasting}
        story.drop([it for it, name in story.guesses() if name not in names])
    upstream = story.upstream()
    for timer in ending:
        story.add_timer(timer)
    story.add(map(upstream.get, reasons), are_reasons=True)
    return lasting


def _otherwise(present: Instant, slot: int, inputs: list[int]) -> tuple[Supposition, int]:
    """The formula for the inputs with which the variable would have another value."""
    timeline, trace = present.timeline, present.trace
    supposition = Supposition(timeline.values(present.tick), trace.forces, inputs)
    formulas, otherwise = supposition.formulas, FALSE
    for more in range(_MORE_SCANS + 1):
        changed = supposition.scan(timeline.body, trace.time, all_due=more > 0)
        differs = supposition.differs(slot, trace.values[slot])
        if more and formulas.now[differs]:
            break
        otherwise = formulas.either(otherwise, differs)
        if supposition.work > _LITTLE_WORK or not (changed or timeline.image.tasks):
            break
    return supposition, otherwise
