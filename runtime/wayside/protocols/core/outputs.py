"""What to write next to one device, so that it only ever shows one real scan or a step towards the next.

The device is taken to one scan's outputs at a time: the *target*. The outputs that do not yet show it are
written in three stages, and each stage is confirmed before the next begins:

1. those that go to their safe value;
2. numbers that move from one live value to another;
3. those that leave their safe value.

So the outputs that are away from safe are at every moment among those of a single scan. That stays true when
a target is given up half-way, for a later scan or for a stop, because the new step starts with stage 1 again.

A write that was not answered may or may not have been applied, so its outputs are *unknown* until they are
written again. It may even be applied after later writes. For a while it is therefore a *ghost*: if it would
turn on what is now meant to be off, stage 3 waits, and when its time is up the output is written once more.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Protocol

from wayside.lang.types import Kind
from wayside.protocols.core.backlog import Backlog, Values, can_pulse
from wayside.protocols.core.pulses import Pulses
from wayside.site.map.io_map import Point
from wayside.text.durations import MILLISECOND, NEVER, SECOND

_TO_SAFE, _MOVING, _LEAVING = range(3)
_RETRY_REFUSED = 100 * MILLISECOND
_LONGEST_GHOST = 2 * SECOND


class Packing(Protocol):
    """How a protocol puts outputs into requests."""

    #: Whether a device applies a request whole or not at all, so that one request may hold several stages.
    atomic: bool

    def part_of(self, name: str) -> Sequence[str]:
        """The outputs that are in one part with it, itself included."""

    def pack(self, needed: Sequence[str], barred: Set[str], most: int) -> tuple[list[str], int]:
        """The outputs of one request, and how many parts it has that could each be sent alone.

        It holds the first of `needed`, as many of the others as fit, and at most `most` parts. It may hold
        other outputs too, but one that is `barred` only if that is in one part with a needed one.
        """


@dataclass(slots=True)
class Batch:
    """One request. `needed` are the outputs that it is sent for."""

    values: Values
    needed: list[str]
    parts: int
    is_refresh: bool = False

    def only(self, names: list[str]) -> Batch:
        """Some of it, for a device that answers for each output by itself."""
        return Batch({name: self.values[name] for name in names}, names, len(names), self.is_refresh)


class OutputSteps:
    """Each batch that is `sent` is ended by one of `confirmed`, `refused` and `failed`, before the next.

    `on_pulse` is for `Pulses`. `timeout` and `stale_after` are the device's.
    """

    def __init__(
        self,
        points: Sequence[Point],
        safe: Mapping[str, object],
        packing: Packing,
        timeout: int,
        stale_after: int,
        on_pulse: Callable[[str, bool], None],
    ) -> None:
        self._safe, self._packing = safe, packing
        self._pulses = Pulses(frozenset(point.name for point in points if can_pulse(point)), on_pulse)
        self._beats = {p.name: safe[p.name] for p in points if p.heartbeat and p.type.kind is Kind.BOOL}
        #: The outputs with `refresh: false`.
        self.once = frozenset(point.name for point in points if not point.refresh)
        self._backlog = Backlog(safe, self._pulses.outputs, min(stale_after, max(2 * SECOND, 2 * timeout)))
        self._ghost_life = min(2 * timeout, _LONGEST_GHOST)

        self.target: Values = {}
        self._shown: Values = {}  # as last confirmed
        self._unknown = set(safe)
        self._live: set[str] = set()  # what wayside may have left away from its safe value
        self._todo: dict[str, None] = {}  # what does not show the target, in the order of trying
        self._to_refresh: dict[str, None] = {}
        self._in_flight: Batch | None = None
        self._is_change = self._begun = self._interrupted = False

        self._unproven: set[str] = set()
        self._refused: dict[str, bool] = {}  # True if the device has no such address
        self._retry_at: dict[str, int] = {}
        self._most: dict[str, int] = {}
        self._last_failed: Sequence[str] = ()
        self._suspects: set[str] = set()  # in the last write to fail before another succeeded
        self._failures = 0
        self._ghosts: Values = {}
        self._ghosts_until = self._deadline = NEVER

        self._away = self._held_safe = False

    @property
    def settled(self) -> bool:
        """Whether the device has confirmed the whole target."""
        return not self._todo

    @property
    def pending(self) -> bool:
        return bool(self._todo or self._backlog.waiting)

    def is_idle(self) -> bool:
        """Whether nothing is to be written, now or later, unless something new happens."""
        return not (self._todo or self._to_refresh or self._ghosts or self._backlog.waiting)

    def is_at_rest(self) -> bool:
        """Whether the device shows the newest scan, and any output may be written in any request."""
        notes = self._unknown or self._most or self._refused or self._retry_at or self._failures or self.once
        return self.is_idle() and self._pulses.are_all_shown and not (notes or self._held_safe or self._away)

    @property
    def obeying(self) -> bool:
        """False from a failed write, or a possible restart, until those outputs are confirmed."""
        return not self._unproven

    @property
    def urgent(self) -> bool:
        return self._held_safe and bool(self._todo)

    @property
    def finished(self) -> bool:
        """For a stop: settled, and no earlier write can still undo that."""
        return not (self._todo or self._haunted())

    @property
    def is_writing(self) -> bool:
        """Between two requests of one batch, too."""
        return self._in_flight is not None

    @property
    def refreshing(self) -> bool:
        return bool(self._to_refresh)

    def wake_at(self, now: int) -> int:
        """The next moment at which there may be more to send, though nothing else has happened."""
        times = [self._ghosts_until, *self._retry_at.values()]
        if self._backlog.waiting:
            times.append(self._backlog.patient_until)
        return min((time for time in times if time > now), default=NEVER)

    def unconfirmed(self) -> set[str]:
        """The outputs that are not known to show the newest scan, or that a ghost may yet change."""
        waiting = (entry.values for entry in self._backlog.waiting)
        return self._unknown.union(self._todo, self._haunted(), *waiting)

    def standing(self) -> Values:
        """The confirmed outputs that are meant to keep their values."""
        return {name: value for name, value in self._shown.items() if self._is_refreshable(name)}

    def add(self, values: Values, now: int) -> None:
        """The outputs that one scan changed. The first call has them all."""
        self._held_safe = False
        if not values:
            return
        for name in self._beats:
            if name in values and values[name] != self._safe[name]:
                self._beats[name] = values[name]
        if self._todo or self._in_flight or self._backlog.waiting:
            self._backlog.add(values, now)
            self._catch_up(now)
        elif news := self._backlog.note(values):
            self._aim_at(news)

    def leapt(self, values: Values) -> None:
        """In place of `add`, `change`, `sent` and `confirmed`, for one request from rest to rest."""
        self._backlog.note(values)
        self._is_change = self._begun = True
        for name, value in values.items():
            self.target[name] = self._shown[name] = value
            (self._live.discard if value == self._safe[name] else self._live.add)(name)

    def make_safe(self, now: int) -> bool:
        """Give up all that waits, and write the safe values. False if that is already so."""
        if is_new := not self._held_safe:
            self._held_safe = True
            # For good, because the fault may be reset before the rest of that batch has its turn.
            self._interrupted = bool(self._in_flight and self.is_overtaken(self._in_flight))
            self._backlog.add(dict(self._safe), now)
            self._skip_backlog()
            self._aim_at({name: self._safe[name] for name in self._beats})
            self._retry_at.clear()
            self._doubt(self._safe.keys() - self.once)
            first = self._live.union(self._in_flight.needed if self._in_flight else ())
            self._todo = dict.fromkeys(sorted(self._todo, key=lambda name: name not in first))
        return is_new

    def stop(self, now: int, deadline: int) -> None:
        self._held_safe = False
        self._unknown.update(self._safe)
        self._todo.update(dict.fromkeys(self._safe))
        self.make_safe(now)
        self._deadline = deadline - (deadline - now) // 4
        if self._ghosts:
            self._ghosts_until = min(self._ghosts_until, self._deadline)

    def distrust(self, away: bool = False, spare_once: bool = False) -> None:
        """The device may have restarted. If it is `away`, it gets only the newest scan when it returns."""
        if self._deadline == NEVER:
            self._interrupted = True
            names = self._safe.keys() if away and not spare_once else self._safe.keys() - self.once
            self._unproven.update(self._doubt(names))
            if away:
                self._away = True
                self._skip_backlog()

    def forget(self, names: Collection[str]) -> None:
        """These outputs were seen not to hold what was written."""
        self._doubt(names)

    def begin_refresh(self) -> None:
        names = filter(self._is_refreshable, self.target)
        self._to_refresh.update(dict.fromkeys(sorted(names, key=self._stage)))

    def change(self, now: int) -> Batch | None:
        """The next request towards the target, if one may go now."""
        if now >= self._ghosts_until:
            self._doubt(self._haunted())
            self._ghosts, self._ghosts_until = {}, NEVER
        if self._backlog.waiting:
            self._catch_up(now)
        if not self._todo:
            return None
        if len(self._todo) == 1 and not (self._ghosts or self._retry_at):
            return self._batch(list(self._todo))
        stages = self._stages()
        if self._ghosts and self._haunted():
            stages[_LEAVING] = []
        first = next((names for names in stages if names), [])
        ready = [name for name in first if self._retry_at.get(name, 0) <= now] if self._retry_at else first
        if not ready:
            return None
        if self._refused:
            ready.sort(key=self._refused.__contains__)
        # A change that fits one request needs no stages.
        if len(first) < len(self._todo) and self._packing.atomic and not (self._refused or self._ghosts):
            whole = self._batch(list(self._todo))
            fits = len(whole.needed) == len(self._todo) and (whole.parts == 1 or not self._most)
            if fits and not (self._begun and stages[_TO_SAFE]):
                return whole
        return self._batch(ready)

    def refresh(self, now: int) -> Batch | None:
        """The next request that writes unchanged outputs again."""
        ready = [name for name in self._to_refresh if self._retry_at.get(name, 0) <= now]
        return self._batch(ready, is_refresh=True) if ready else None

    def is_overtaken(self, batch: Batch) -> bool:
        """For a batch of several requests: whether a fault, a stop or a restart has made the rest wrong."""
        return self._interrupted or (
            self._held_safe and any(value != self._safe[name] for name, value in batch.values.items())
        )

    def sent(self, batch: Batch) -> None:
        self._in_flight, self._interrupted = batch, False

    def confirmed(self, batch: Batch) -> None:
        self._in_flight, self._away = None, False
        self._begun |= not batch.is_refresh
        if self._failures:
            self._failures = 0
            self._suspects.update(self._most.keys() & self._last_failed)
            kept = self._suspects.union(self._refused)
            self._most = {name: most for name, most in self._most.items() if name in kept}
        values = batch.values
        self._shown.update(values)
        # The others were written with the values that they already had.
        for name in list(filter(values.__contains__, self._todo)):
            self._unknown.discard(name)
            (self._live.discard if values[name] == self._safe[name] else self._live.add)(name)
            if values[name] == self.target[name]:
                del self._todo[name]
        if self._pulses.unshown or self._unproven or self._most:
            done = values.keys() - self._todo.keys()
            self._pulses.unshown -= done
            self._unproven -= done
            for name in done if self._most else ():
                self._forgive(name)
        for name in values if self._to_refresh else ():
            self._to_refresh.pop(name, None)
        self._pulses.confirmed(caught_up=not (self._todo or self._backlog.waiting))

    def refused(self, batch: Batch, now: int, absent: bool = False) -> None:
        """The device turned it down. `absent` means for an address that it does not have."""
        self._went_wrong(batch)
        self._away = False
        for name in batch.needed:
            self._most[name] = max(1, batch.parts // 2)
            if batch.parts == 1 and batch.values[name] == self.target[name]:
                self._refused[name] = absent
                self._retry_at[name] = now + _RETRY_REFUSED

    def failed(self, batch: Batch, now: int, unanswered: bool) -> None:
        """It may work later. If it was `unanswered`, it may have worked, or may yet."""
        self._went_wrong(batch)
        self._failures += 1
        self._last_failed = batch.needed
        if self._failures > 1 or self._held_safe or not self._suspects.isdisjoint(batch.needed):
            # Perhaps it is one of the outputs that the device chokes on. A stop has time for few timeouts.
            most = max(1, -(-batch.parts // 4) if self._held_safe else batch.parts // 2)
            self._most.update(dict.fromkeys(batch.needed, most))
        if unanswered:
            live = {name: value for name, value in batch.values.items() if value != self._safe[name]}
            self._live.update(live)
            if live:
                self._ghosts.update(live)
                self._ghosts_until = min(now + self._ghost_life, self._deadline)

    def withdrawn(self, batch: Batch) -> None:
        """It is to be chosen afresh: nothing of it was written, or its answer proves nothing."""
        self._end_unconfirmed(batch)

    def _went_wrong(self, batch: Batch) -> None:
        self._end_unconfirmed(batch)
        self._unproven.update(n for n in batch.needed if n in self._todo or n in self._to_refresh)

    def _end_unconfirmed(self, batch: Batch) -> None:
        self._in_flight = None
        self._doubt({name for name, value in batch.values.items() if value != self._shown.get(name)})
        self._pulses.unconfirmed()
        # To the back, where they keep no other from being tried.
        for waiting in (self._todo, self._to_refresh):
            waiting.update({name: waiting.pop(name) for name in batch.needed if name in waiting})

    def _catch_up(self, now: int) -> None:
        backlog = self._backlog
        if backlog.waiting and (self._away or backlog.overflowing(now)):
            self._skip_backlog()
        while backlog.waiting and self._in_flight is None and self._may_move_on(now):
            self._aim_at(backlog.take())

    def _may_move_on(self, now: int) -> bool:
        if not (self._todo and self._is_change):
            return True
        if not (self._refused or self._ghosts or self._failures):
            return False
        stages = self._stages()
        if all(name in self._refused for name in next(names for names in stages if names)):
            return True
        held = not (stages[_TO_SAFE] or stages[_MOVING]) and bool(self._haunted())
        return (held or self._failures > 1) and now >= self._backlog.patient_until

    def _skip_backlog(self) -> None:
        while self._backlog.waiting:
            self._aim_at(self._backlog.take())

    def _aim_at(self, values: Values) -> None:
        earlier, self._todo = self._todo, {}
        in_flight = self._in_flight.values if self._in_flight else {}
        for name, value in values.items():
            safe = self._safe[name]
            before = self.target.get(name, safe)
            if name in self._beats and value == before and name in self.target and not self._held_safe:
                # A device that is slower than the heartbeat must still see it change.
                value = self._beats[name] if value == safe else safe
            if name in self._pulses.outputs and (value == safe) != (before == safe):
                self._pulses.edge(name, name in in_flight and (in_flight[name] == safe) == (before == safe))
            self.target[name] = value
            self._refused.pop(name, None)
            self._retry_at.pop(name, None)
            earlier.pop(name, None)
            if name in self._unknown or self._shown[name] != value or in_flight.get(name, value) != value:
                self._todo[name] = None
                self._to_refresh.pop(name, None)
        # The rest of a step that was cut short comes first. What is only being written again comes last.
        if earlier:
            self._todo = earlier | self._todo if self._is_change else self._todo | earlier
        self._is_change, self._begun = True, False

    def _doubt(self, names: Collection[str]) -> list[str]:
        doubted = [name for name in self.target if name in names] if names else []
        if doubted and not self._todo:
            self._is_change = self._begun = False
        for name in doubted:
            self._unknown.add(name)
            self._todo[name] = None
            self._to_refresh.pop(name, None)
        return doubted

    def _forgive(self, name: str) -> None:
        self._suspects.discard(name)
        for notes in (self._most, self._refused, self._retry_at):
            notes.pop(name, None)

    def _haunted(self) -> set[str]:
        return {name for name, value in self._ghosts.items() if value != self.target[name]}

    def _is_refreshable(self, name: str) -> bool:
        return name not in self.once and name not in self._todo

    def _stage(self, name: str) -> int:
        safe = self._safe[name]
        if self._refused.get(name) and name not in self._live and not self._held_safe:
            return _LEAVING  # What does not exist cannot be on, and need hold nothing back.
        if self.target[name] == safe:
            return _TO_SAFE
        return _LEAVING if name in self._unknown or self._shown[name] == safe else _MOVING

    def _stages(self) -> list[list[str]]:
        stages: list[list[str]] = [[], [], []]
        for name in self._todo:
            stages[self._stage(name)].append(name)
        return stages

    def _batch(self, names: list[str], is_refresh: bool = False) -> Batch:
        target = self.target
        if len(names) == len(self._todo) and not (is_refresh or self._most or self._unknown):
            # All that is to be done is asked for, so whatever travels with it shows the target already.
            held, parts = self._packing.pack(names, self.once, NEVER)
            values = {name: target[name] for name in held}
            return Batch(values, list(filter(values.__contains__, names)), parts)
        most = self._most.get(names[0])
        if self._most:
            part_of = self._packing.part_of
            names = [name for name in names if most in map(self._most.get, part_of(name))]
        safe = self._safe
        held, parts = self._packing.pack(names, safe.keys() if most else self._not_spare(), most or NEVER)
        values = {name: target[name] for name in held}
        # An output that only travels with the others stays as it is, unless it is meant to be safe.
        for name in (self._todo.keys() & values.keys()).difference(names):
            if target[name] != safe[name]:
                values[name] = self._shown.get(name, safe[name])
        return Batch(values, [name for name in names if name in values], parts, is_refresh)

    def _not_spare(self) -> set[str]:
        """The outputs for which writing what they show would do something."""
        to_safe = [name for name in self._todo if self.target[name] == self._safe[name]]
        return self._unknown.union(self.once, self._most, to_safe)
