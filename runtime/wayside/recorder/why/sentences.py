"""The words of an explanation."""

from __future__ import annotations

from collections.abc import Sequence

from wayside.lang.ir import Role
from wayside.lang.types import Kind, Raw
from wayside.lang.values import format_value
from wayside.recorder.selection import format_utc
from wayside.recorder.why.hindsight import Hindsight, Instant
from wayside.recorder.why.links import Link, LinkKind
from wayside.recorder.why.timeline import Timeline
from wayside.site.map.io_map import Command, Point
from wayside.text.diagnostics import first_few
from wayside.text.durations import DAY, MILLISECOND, MINUTE, SECOND

_MOST_CLAUSES = 3


class Narrator:
    """For the variable in `slot`, which is called `title`, at the last scan."""

    def __init__(self, hindsight: Hindsight, now: Instant, slot: int, title: str) -> None:
        self._hindsight, self._now, self._title = hindsight, now, title
        self._variable = now.timeline.image.variables[slot]
        self.claim = f"{title} is {quoted(now.timeline, slot, now.timeline.machine.get(slot))}"
        if now.timeline.is_flashing(slot):
            self.claim += " (it is flashing)"

    def summary(self, links: Sequence[Link], causes: Sequence[int], has_memory: bool) -> str:
        if links and links[0].is_given:
            return f"{self.says(links[0])}."
        now, variables = self._now, self._now.timeline.image.variables
        # That a button is not pressed is seldom what a person wants to hear first.
        idle = {variables[slot].name for slot in causes if now.timeline.is_unpressed(slot, now.tick)}
        # Nor is it that a device answers.
        if len(causes) > 1:
            idle |= {
                variables[it].name
                for it in causes
                if variables[it].role is Role.QUALITY and now.timeline.value(it, now.tick)
            }
        given = [it for it in links if it.is_reason and it.is_given and (it.is_past or it.name not in idle)]
        latest = {link.name: link for link in sorted(given, key=lambda it: (self._when(it), it.is_past))}
        told = [link for link in given if latest[link.name] is link]
        told.sort(key=lambda link: (any(it.is_running for it in link.ancestors()), link.is_stale))
        timers = [link for link in links if link.is_reason and (link.is_running or _has_tripped(link))]
        timers += [link for link in links if link.is_reason and link.turn and not link.turn.by_logic]
        chosen = [*told[: _MOST_CLAUSES - 1], *timers, *told[_MOST_CLAUSES - 1 :]][:_MOST_CLAUSES]
        reasons, named = [self._reason(link) for link in chosen], {link.name for link in chosen}
        names = dict.fromkeys([*(link.name for link in told), *(variables[slot].name for slot in causes)])
        others = {name: now.timeline.slot(name) for name in names if name not in named and name not in idle}
        if len(reasons) + len(others) <= _MOST_CLAUSES or not reasons:
            for name, slot in list(others.items())[:_MOST_CLAUSES]:
                if slot is not None and slot in causes:
                    reasons.append(self.given(now, slot))
                    del others[name]
        if not reasons:
            return self._without_inputs(links, has_memory)
        return self._because(reasons) + (f" It also rests on {first_few(list(others), 4)}." if others else "")

    def _without_inputs(self, links: Sequence[Link], has_memory: bool) -> str:
        """Nothing has happened but the start, or the event is beyond the search."""
        latch = next((link for link in links if link.kind is LinkKind.LATCH), None)
        buttons = [link for link in links if link.is_given]
        held = latch or (buttons[0].above if buttons else None)
        reasons = [self.says(held)] if held and held.name != self._variable.name else []
        if latch and not reasons and not buttons:
            return f"{self.says(latch)}."
        if reasons := [*reasons, *map(self.says, buttons)][:_MOST_CLAUSES]:
            return self._because(reasons)
        return f"{self.claim}, and no input can change that {'at once' if has_memory else 'now'}."

    def says(self, link: Link) -> str:
        at, ground = link.at, link.ground
        if link.kind is LinkKind.TIMER:
            timer, left, preset = (
                f"the timer {link.name}" if link.name else "a timer",
                ground.value.left,
                ground.value.preset,
            )
            if link.name.startswith("task "):
                return f"the task of {link.name.removeprefix('task ')} runs next in {_length(left)}"
            if link.is_running:
                return f"{timer} has {_length(left)} left" + (f" of {_length(preset)}" if preset else "")
            after = f", after {_length(preset)}" if preset else ""
            return f"{timer} ran out at {self.clock(at.when + left)}{after}"
        if link.is_given:
            return self.given(at, ground.slot)
        name = self._title if link.name == self._variable.name else link.name
        text = quoted(at.timeline, ground.slot, ground.value)
        if link.kind is LinkKind.LOGIC:
            return f"{name} is {text}"
        if link.turn is None:
            searched = self._hindsight.lost.get(link.name)
            since = "the start" if searched is None else f"before {self.clock(searched)}"
            return f"{name} has been {text} since {since}"
        if link.turn.by_fault:
            return f"{name} went {text} at {self.clock(link.turn.when)}, when the logic faulted"
        user = "" if link.turn.by_logic else link.turn.timeline.sender(link.name, link.turn.tick)
        return f"{name} was set to {text} at {self.clock(link.turn.when)}" + (f" by {user}" if user else "")

    def given(self, at: Instant, slot: int) -> str:
        """What an input, a command or a force is, or was in an earlier scan."""
        timeline, name, value = (
            at.timeline,
            at.timeline.image.variables[slot].name,
            at.timeline.value(slot, at.tick),
        )
        text, when = quoted(timeline, slot, value), self._hindsight.since(at, slot)[0]
        lasts = self._hindsight.lasts(at, slot, self._now)
        is_ = "is" if lasts else "was"
        moment = "" if when is None else f" {'since' if lasts else 'at'} {self.clock(when)}"
        turn, user = timeline.turn(slot, at.tick), timeline.sender(name, at.tick)
        by = " by the logic" if turn and turn.by_logic else f" by {user}" if user else ""
        if slot in at.trace.forces:
            return f"{name} {is_} forced to {text}" + (f" by {user}" if user else "")
        if not timeline.quality(name, at.tick)[0]:
            verb = is_ if not moment else "has been" if lasts else "went"
            return f"{name} {verb} stale{moment} (and so {text})"
        if isinstance(point := point_of(timeline, name), Command) and point.momentary:
            return (
                f"{name} was pressed at {self.clock(at.when)}{by}" if value else f"{name} {is_} not pressed"
            )
        # A measurement never keeps a value for long.
        is_moving = type(value) is not bool and not by and when is not None and at.when - when < SECOND
        if not moment or (is_moving and lasts) or not (lasts or turn):
            return f"{name} {is_} {text}"
        if lasts:
            return f"{name} has been {text}{moment}" + (f" (set{by})" if by else "")
        return (
            f"{name} was set to {text}{moment}{by}"
            if by
            else f"{name} went {'to ' * (type(value) is not bool)}{text}{moment}"
        )

    def halted(self, fault: str) -> str:
        how = "its safe value" if self._variable.role is Role.OUTPUT else "and is no longer worked out"
        return f"{self.claim}, {how}, because the logic has faulted at {fault}."

    def clock(self, when: int) -> str:
        if not self._now.timeline.stretch.in_utc:
            return f"{when / SECOND:.2f} s" if when >= 0 else "the start"
        stamp = format_utc(when, "seconds")
        return stamp[11:19] if when // DAY == self._now.when // DAY else f"{stamp[:10]} {stamp[11:19]}"

    def _when(self, given: Link) -> int:
        return self._hindsight.since(given.at, given.ground.slot)[0] or 0

    def _because(self, reasons: Sequence[str]) -> str:
        comma = "; " if any(", " in reason for reason in reasons[:-1]) else ", "
        return (
            f"{self.claim} because {comma.join([*reasons[:-1], 'and ' * (len(reasons) > 1) + reasons[-1]])}."
        )

    def _reason(self, link: Link) -> str:
        if _has_tripped(link) and link.above:
            return f"{self.says(link)}, which {self._did(link.above)}"
        if link.is_given and link.above and link.above.kind is LinkKind.LATCH:
            return f"{self.says(link)}, which {self._did(link.above)}"
        return self.says(link)

    def _did(self, latch: Link) -> str:
        name, value = "it" if latch.name == self._variable.name else latch.name, latch.ground.value
        if type(value) is bool:
            return f"{'set' if value else 'reset'} {name}"
        return f"set {name} to {quoted(latch.at.timeline, latch.ground.slot, value)}"


def _has_tripped(link: Link) -> bool:
    """Whether it is a timer that set a latch of the site's own."""
    latch = link.above
    if link.kind is not LinkKind.TIMER or latch is None or latch.kind is not LinkKind.LATCH:
        return False
    return bool(latch.place and not latch.place[3]) and not any(it.is_past for it in link.ancestors())


def point_of(timeline: Timeline, name: str) -> Point | Command | None:
    io_map = timeline.stretch.site.io_map
    return io_map.inputs.get(name) or io_map.outputs.get(name) or io_map.commands.get(name)


def quoted(timeline: Timeline, slot: int, raw: Raw) -> str:
    """The value as it stands in a sentence."""
    variable = timeline.image.variables[slot]
    text, point = format_value(variable.type, raw), point_of(timeline, variable.name)
    if variable.type.kind is Kind.STRING:
        return f"'{text}'"
    return f"{text} {point.unit}" if point and point.unit else text


def _length(duration: int) -> str:
    if duration >= 2 * MINUTE:
        minutes, seconds = divmod(-(-duration // SECOND), 60)
        parts = ((minutes // 60, "h"), (minutes % 60, "min"), (seconds, "s"))
        return " ".join(f"{count} {unit}" for count, unit in parts if count)
    return f"{-(-duration // MILLISECOND) / 1000:g} s"
