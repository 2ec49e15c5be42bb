"""Which grounds of a story are worth a line: the site's own variables, and the latches, timers and inputs."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from enum import Enum

from wayside.lang.ir import Role
from wayside.recorder.why.hindsight import Instant
from wayside.recorder.why.schematic import Location
from wayside.recorder.why.story import Story
from wayside.recorder.why.timeline import Turning
from wayside.recorder.why.tracing import Basis, Ground, start_of

#: The standard blocks whose own variables only say again what the block is for.
_PLAIN_BLOCKS = frozenset({"TON", "TOF", "TP", "R_TRIG", "F_TRIG"})
_STEP_START = re.compile(r"(.*)step (\w+) since$")


class LinkKind(Enum):
    LOGIC = "logic"
    INPUT = "input"
    FORCE = "force"
    LATCH = "latch"
    TIMER = "timer"


@dataclass(frozen=True, slots=True, eq=False)
class Link:
    """A ground `at` its scan. It `is_reason` unless it only has to stay as it is. A latch has a `turn`."""

    kind: LinkKind
    name: str
    ground: Ground
    at: Instant
    is_reason: bool
    place: Location | None = None
    turn: Turning | None = None
    above: Link | None = None

    @property
    def is_past(self) -> bool:
        return not self.at.is_present

    @property
    def is_given(self) -> bool:
        return self.kind in (LinkKind.INPUT, LinkKind.FORCE)

    @property
    def is_running(self) -> bool:
        return self.kind is LinkKind.TIMER and self.ground.value.is_running

    @property
    def is_stale(self) -> bool:
        return not self.at.timeline.quality(self.name, self.at.tick)[0]

    def ancestors(self) -> Iterator[Link]:
        link = self.above
        while link:
            yield link
            link = link.above


def links_of(story: Story, causes: Collection[int]) -> list[Link]:
    """In the order of reading. A present input is left out unless it is among the `causes`."""
    links: list[Link] = []
    seen: set[object] = set()
    # With each ground go whether the site's own logic reads it, and the link above.
    pending: list[tuple[Ground, bool, Link | None]] = [(story.top, True, None)]
    while pending:
        ground, is_read, above = pending.pop()
        if ground in seen:
            continue
        seen.add(ground)
        link = _link(story, ground, is_read)
        if link and link.is_given and not link.is_past and ground.slot not in causes:
            continue
        if link and (identity := _identity(story, link)) not in seen and not _repeats(link, above):
            seen.add(identity)
            links.append(above := replace(link, above=above))
        if ground.basis in (Basis.STEP, Basis.KEPT):
            is_read = not story.instants[ground].in_library(ground)
        pending += [(part, is_read, above) for part in reversed(story.reasons[ground])]
    return _without_loose_ends(links)


def _link(story: Story, ground: Ground, is_read: bool) -> Link | None:
    at = story.instants[ground]
    image, places = at.timeline.image, at.timeline.schematic.places
    about = ground, at, ground in story.chosen
    if ground.basis is Basis.TIMER:
        name = _timer_name(ground, at)
        is_news = at.is_present if ground.value.is_running else ground in story.chosen and " " not in name
        return Link(LinkKind.TIMER, name, *about, places[ground.place]) if is_news else None
    if ground.slot < 0:
        return None
    variable = image.variables[ground.slot]
    if at.is_given(ground):
        return Link(
            LinkKind.FORCE if ground.slot in at.trace.forces else LinkKind.INPUT, variable.name, *about
        )
    is_asked = ground.slot == story.top.slot and at.is_present
    is_named = variable.role not in (Role.TEMP, Role.HIDDEN) and ground.slot not in image.unlisted
    if not is_asked and (not is_named or variable.block_input or ground.slot in image.moments):
        return None
    if ground.basis is not Basis.FOUND:
        is_passed_on = ground.is_copy and not is_asked and variable.role is not Role.OUTPUT
        is_shown = is_read and at.is_present and not is_passed_on
        return Link(LinkKind.LOGIC, variable.name, *about, _assigned_at(story, ground)) if is_shown else None
    if ground not in story.latches or ground not in story.chosen:
        return None
    is_set = variable.name.endswith(".cv") or (
        type(ground.value) is bool and ground.value != variable.initial
    )
    if ground is not story.top and (_is_plain(at, variable.name) or not (is_asked or is_read or is_set)):
        return None
    return Link(LinkKind.LATCH, variable.name, *about, _assigned_at(story, ground), story.latches[ground])


def _assigned_at(story: Story, ground: Ground) -> Location | None:
    """The assignment that last ran, if that is known, or else an arm that did not."""
    first, at = ground.kept_at()[0], story.instants[ground]
    if first.basis is Basis.FOUND:
        for earlier in story.reasons.get(first, ()):
            if earlier.place >= 0 and story.instants[earlier] is not at:
                return _assigned_at(story, earlier)
    place = first.place if first.basis is Basis.STEP else ground.place
    return at.timeline.schematic.places[place] if place >= 0 else None


def _timer_name(timer: Ground, at: Instant) -> str:
    """The standard timer's instance, or else the variable that holds its start or its elapsed time."""
    image = at.timeline.image
    slots = [start_of(timer, image.moments), *(part.slot for part in timer.parts if part.rate)]
    variables = (image.variables[slot] for slot in slots if slot >= 0)
    names = (_STEP_START.sub(r"\1\2.t", it.name) for it in variables if it.role is not Role.TEMP)
    name = next(
        (it for it in names if " " not in it.removeprefix("task ")), ""
    )  # Only hidden names have a space.
    return name.rpartition(".")[0] if _is_plain(at, name) else name


def _is_plain(at: Instant, name: str) -> bool:
    return at.timeline.block_types.get(name.rpartition(".")[0], "").upper() in _PLAIN_BLOCKS


def _identity(story: Story, link: Link) -> object:
    """Two links of one identity would say the same."""
    if link.kind is LinkKind.TIMER:
        return link.name or link.place, link.at.when
    if link.is_given:
        return link.name, link.ground.value, story.hindsight.since(link.at, link.ground.slot)[0]
    return link.kind, link.name, link.ground.value, link.turn or link.place


def _repeats(link: Link, above: Link | None) -> bool:
    """A variable that is assigned in several steps, as in a loop, is one link."""
    if above is None or not link.kind is above.kind is LinkKind.LOGIC or link.name != above.name:
        return False
    return link.place == above.place or link.ground.basis is Basis.KEPT


def _without_loose_ends(links: list[Link]) -> list[Link]:
    """A link with nothing under it led only to what is said elsewhere. But a latch says when it was set."""
    first_set: dict[object, Link] = {}
    for link in links:
        if link.kind is LinkKind.LATCH:
            first_set.setdefault(link.turn, link)
    kept = set()
    for link in links:
        if link.kind is not LinkKind.LOGIC and (
            link.kind is not LinkKind.LATCH or first_set[link.turn] is link
        ):
            kept |= {link, *link.ancestors()}
    return [link for link in links if link in kept or not link.above]
