"""Which grounds of a story are worth a line: the site's own variables, and the latches, timers and inputs."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum

from wayside.lang.ir import Role
from wayside.lang.types import Kind
from wayside.recorder.why.hindsight import Instant
from wayside.recorder.why.schematic import Location
from wayside.recorder.why.story import Story
from wayside.recorder.why.timeline import Turn
from wayside.recorder.why.tracing import Basis, Ground

#: The standard blocks whose own variables only say again what the block is for.
_PLAIN_BLOCKS = frozenset({"TON", "TOF", "TP", "R_TRIG", "F_TRIG"})


class LinkKind(Enum):
    LOGIC = "logic"
    INPUT = "input"
    FORCE = "force"
    LATCH = "latch"
    TIMER = "timer"


@dataclass(frozen=True, slots=True)
class Link:
    """It `is_reason` unless it only has to stay as it is. `turn` is when a latch was set."""

    story: Story
    ground: Ground
    kind: LinkKind
    depth: int
    is_reason: bool
    place: Location | None = None
    turn: Turn | None = None

    @property
    def at(self) -> Instant:
        return self.story.instants[self.ground]

    @property
    def name(self) -> str:
        return "" if self.kind is LinkKind.TIMER else self.at.timeline.image.variables[self.ground.slot].name

    @property
    def is_running(self) -> bool:
        return self.kind is LinkKind.TIMER and self.ground.value[0] is not None


def links_of(story: Story, causes: Collection[int]) -> list[Link]:
    """In the order of reading. A present input is left out unless it is among the `causes`."""
    links: list[Link] = []
    seen: set[object] = set()
    # With each ground go its depth, whether the site's own logic reads it, and the link above.
    pending: list[tuple[Ground, int, bool, Link | None]] = [(story.top, 0, True, None)]
    while pending:
        ground, depth, is_read, above = pending.pop()
        if ground in seen:
            continue
        seen.add(ground)
        link = _link(story, ground, depth, is_read, causes)
        if link and (identity := _identity(link)) not in seen and not (above and _repeats(link, above)):
            seen.add(identity)
            links.append(above := link)
            depth += 1
        if ground.basis in (Basis.STEP, Basis.KEPT):
            is_read = not story.instants[ground].timeline.schematic.places[ground.place][3]
        pending += [(part, depth, is_read, above) for part in reversed(story.reasons[ground])]
    return _without_loose_ends(links)


def timer_name(link: Link) -> str:
    """The standard timer's instance, or else the variable that holds when it began."""
    image, pending = link.at.timeline.image, [it for it in link.ground.parts if it.rate]
    for ground in pending:
        if (
            ground.slot >= 0
            and not ground.rate
            and (it := image.variables[ground.slot]).role is not Role.TEMP
        ):
            if it.role is Role.HIDDEN:
                return "of the rule" if it.name.startswith("probe") else "of the chart or task"
            return it.name.rpartition(".")[0] if _is_plain(link.at, it.name) else it.name
        pending += ground.parts
    return "since the start"


def _link(story: Story, ground: Ground, depth: int, is_read: bool, causes: Collection[int]) -> Link | None:
    at = story.instants[ground]
    image, places, is_reason = at.timeline.image, at.timeline.schematic.places, ground in story.chosen
    if ground.basis is Basis.TIMER:
        is_news = (ground.value[0] is None) != (at is story.present)
        return (
            Link(story, ground, LinkKind.TIMER, depth, is_reason, places[ground.place]) if is_news else None
        )
    if ground.slot < 0:
        return None
    variable = image.variables[ground.slot]
    if story.is_given(ground, at):
        kind = LinkKind.FORCE if ground.slot in at.trace.forces else LinkKind.INPUT
        return (
            Link(story, ground, kind, depth, is_reason)
            if at is not story.present or ground.slot in causes
            else None
        )
    is_named = variable.role not in (Role.TEMP, Role.HIDDEN) and ground.slot not in image.unlisted
    if ground is not story.top and (not is_named or variable.block_input or variable.constant):
        return None
    if ground.basis is not Basis.FOUND:
        is_shown = is_read and at is story.present
        return (
            Link(story, ground, LinkKind.LOGIC, depth, is_reason, places[ground.place]) if is_shown else None
        )
    if ground not in story.latches or not is_reason:
        return None
    is_set = variable.type.kind is Kind.BOOL and ground.value != variable.initial
    if ground is not story.top and (
        _is_plain(at, variable.name) or not (is_read or is_set or _is_shown(story, ground))
    ):
        return None
    setting = next((it for it in story.reasons[ground] if story.instants[it] is not at), None)
    place = (
        story.instants[setting].timeline.schematic.places[setting.place]
        if setting and setting.place >= 0
        else None
    )
    return Link(story, ground, LinkKind.LATCH, depth, is_reason, place, story.latches[ground])


def _is_shown(story: Story, memory: Ground) -> bool:
    return memory.slot == story.top.slot and story.instants[memory] is story.present


def _is_plain(at: Instant, name: str) -> bool:
    return at.timeline.block_types.get(name.rpartition(".")[0], "").upper() in _PLAIN_BLOCKS


def _identity(link: Link) -> object:
    """Two links of one identity would say the same."""
    if link.kind is LinkKind.TIMER:
        return timer_name(link), link.at.when
    if link.kind in (LinkKind.INPUT, LinkKind.FORCE):
        return link.name, link.story.hindsight.since(link.at, link.ground.slot)[0]
    return link.kind, link.name, link.ground.value, link.turn or link.place


def _repeats(link: Link, above: Link) -> bool:
    """A variable that is assigned in several steps, as in a loop, is one link."""
    return (
        link.kind is above.kind is LinkKind.LOGIC
        and link.name == above.name
        and (link.place == above.place or link.ground.basis is Basis.KEPT)
    )


def _without_loose_ends(links: list[Link]) -> list[Link]:
    """A variable with nothing under it led only to what has been said already."""
    kept: list[Link] = []
    for link in reversed(links):
        if link.kind is not LinkKind.LOGIC or link.depth == 0 or (kept and kept[-1].depth > link.depth):
            kept.append(link)
    return kept[::-1]
