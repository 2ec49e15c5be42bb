"""The live values, status and alarms that the servers show, and their one way of acting on the scan."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Generic, Protocol, TypeVar

import structlog

from wayside.engine.image import Image
from wayside.engine.state import State, restorable
from wayside.host.accounts import User, UserRole
from wayside.host.logins import Logins
from wayside.lang.ir import Role, Variable
from wayside.lang.types import Raw
from wayside.model.alarm_desk import AlarmDesk
from wayside.model.alarm_list import AlarmList, AlarmRow
from wayside.model.alarm_start import AlarmStart
from wayside.model.alarms import Alarm, AlarmKind, alarm_key
from wayside.model.demo import Demo
from wayside.model.priorities import has_left, priority_of
from wayside.model.recent import LiveCopy, Recent
from wayside.model.records import FIELD_ROLES, TAG_ROLES, Checkpoint, Reason, Record, Scan, Stopped
from wayside.model.requests import (
    DEFAULT_FORCE,
    LONGEST_FORCE,
    HoldCommand,
    ProbeDevice,
    Refused,
    Reload,
    Request,
    ResetFault,
    SetCommand,
    SetCommands,
    SetForce,
    Unforce,
    Why,
    checked_value,
)
from wayside.model.status import Quality, RunState, Status
from wayside.model.wire import TraceBatch, TraceQuery
from wayside.site import Site
from wayside.site.priority import Priority
from wayside.text.durations import SECOND, format_duration

T = TypeVar("T")
log = structlog.get_logger()

#: The scan reports several times a second, so this much silence means that it has stalled.
SILENCE_LIMIT = 2 * SECOND

#: The variables that get their values from outside the logic, and so do not depend on its running.
_GIVEN_ROLES = FIELD_ROLES | {Role.COMMAND}


class ScanLink(Protocol):
    """The way to the scan."""

    async def ask(self, request: Request) -> str:
        """Return once the request has taken effect and the hub shows it. Raises Refused."""

    def request_checkpoint(self) -> None: ...

    def request_trace(self, query: TraceQuery) -> None: ...

    def compile(self, site: Site) -> Image:
        """In a process of its own. It waits for seconds, so call it in a thread. Raises InputError."""


class Topic(Generic[T]):
    """Listeners are called in order on the event loop, so they must be quick."""

    def __init__(self) -> None:
        self._listeners: list[Callable[[T], object]] = []

    def subscribe(self, listener: Callable[[T], object]) -> Callable[[], None]:
        """Returns the function that ends the subscription."""
        self._listeners.append(listener)
        return lambda: self._listeners.remove(listener)

    def emit(self, item: T) -> None:
        for listener in tuple(self._listeners):
            try:
                listener(item)
            except Exception:
                # One server's mistake must not cost the others, or the recorder, this item.
                log.exception("a listener failed")


class Hub:
    """Use it on its event loop only. A reload replaces `site`, `image` and `values`, and moves the slots.

    - `changes` gives the slots whose value or quality changed: inputs, outputs, commands and `<device>_ok`
      scan by scan, and all other variables as they are sampled.
    - `statuses` gives each `Status`, and `alarm_changes` each alarm as it is raised, reworded or cleared.
    - `alarm_rows` gives each row of `alarm_list` as it changes. `alarms` has only those that are active,
      and takes no notice of acknowledging or shelving.
    - `halts` gives `halted` whenever that changes.
    - `reloads` gives the new image, once `values` fits it.
    - `records` gives the whole stream, alarms of this process included, for the recorder.
    - `traces` gives the answers to `request_trace`. One may be lost.

    `halted` is True while the logic does not run. The first record that tells of a fault or a stop sets it,
    because a status comes later and may be dropped. Only a status of RUN clears it, because that follows a
    sample of every variable. So no value from a halted scan is ever shown as good.
    """

    def __init__(
        self, site: Site, image: Image, link: ScanLink, logins: Logins, demo: Demo | None = None
    ) -> None:
        self.site, self.image, self.logins, self.demo = site, image, logins, demo
        self.status = Status()
        self.halted, self._stopped = True, False
        self.alarms: dict[str, Alarm] = {}
        #: The site's files that are not on disk as they run.
        self.files_changed: list[str] = []
        self.changes: Topic[Sequence[int]] = Topic()
        self.statuses: Topic[Status] = Topic()
        self.alarm_changes: Topic[Alarm] = Topic()
        self.alarm_rows: Topic[AlarmRow] = Topic()
        #: To read. Operators change it through `alarm_desk`.
        self.alarm_list = AlarmList(self.alarm_rows.emit)
        self._alarm_start = AlarmStart(self.alarm_list, self._alarm_truth)
        self.halts: Topic[bool] = Topic()
        self.reloads: Topic[Image] = Topic()
        self.records: Topic[Record] = Topic()
        self.alarm_desk = AlarmDesk(self.alarm_list, self.records.emit, lambda: self.status.scan)
        self.recent = Recent()
        self.records.subscribe(self.recent.take)
        self.traces: Topic[TraceBatch] = Topic()
        self.compile = link.compile
        self._link = link
        self._heard: int | None = None
        self._reported = asyncio.Event()
        self._coming: tuple[Site, Image] | None = None
        self._lay_out()

    # Reading

    def quality(self, slot: int) -> Quality:
        if self.halted and slot in self._computed:
            return Quality.HALTED
        if self.image.variables[slot].name in self.status.forces:
            return Quality.FORCED
        if slot in self._stale:
            return Quality.STALE
        return Quality.HALTED if self._stopped and slot in self._read else Quality.GOOD

    def value(self, slot: int) -> tuple[Raw, Quality, int]:
        """The raw value, its quality, and the UTC time in nanoseconds at which either last changed."""
        return self.values[slot], self.quality(slot), self._changed_at[slot]

    def slot(self, name: str) -> int:
        """Raises Refused, with the nearest name."""
        try:
            return self.image.slot(name)
        except KeyError as error:
            raise Refused(Why.UNKNOWN, error.args[0]) from None

    def live_copy(self) -> LiveCopy:
        recent = self.recent
        return LiveCopy(
            site=self.site,
            image=self.image,
            opened=recent.opened,
            forgotten=recent.forgotten,
            records=tuple(recent.records),
            last=recent.latest_scan(),
            sample=recent.sample,
            changed_at=self._changed_at.copy(),
            stale=frozenset(self._stale),
            fault=self.status.fault,
            alarms={key.lower(): alarm for key, alarm in self.alarms.items()},
        )

    @property
    def live(self) -> bool:
        """Whether the scan process has reported lately. If not, nothing here may be shown as current."""
        return self._heard is not None and time.monotonic_ns() - self._heard < SILENCE_LIMIT

    async def first_report(self) -> None:
        """Servers listen a moment before the first scan. A client that is that quick waits here, briefly."""
        if self._heard is None:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._reported.wait(), SILENCE_LIMIT / SECOND)

    # Acting. Each returns a sentence for the user or raises Refused, and is logged either way. A `value` is
    # text as a person types it, a raw value or a Python value.

    async def command(self, name: str, value: object, user: User) -> str:
        """TRUE presses a momentary command, and FALSE does nothing to one."""
        return await self.commands({name: value}, user)

    async def commands(self, values: Mapping[str, object], user: User) -> str:
        """The logic sees all of them in the same scan. If one is refused, none is applied."""

        def build() -> Request:
            each = tuple(self._command(name, value, user) for name, value in values.items())
            return each[0] if len(each) == 1 else SetCommands(user.name, each)

        return await self._submit("command", " ".join(values), user, UserRole.OPERATOR, build)

    async def hold(self, name: str, user: User, lease: int) -> str:
        """Keep a BOOL command TRUE for `lease` nanoseconds from now, whatever becomes of this process."""

        def build() -> Request:
            return HoldCommand(user.name, self._variable(name).name, lease)

        return await self._submit("command", name, user, UserRole.OPERATOR, build)

    async def force(self, name: str, value: object, user: User, duration: int = DEFAULT_FORCE) -> str:
        def build() -> Request:
            variable = self._variable(name)
            if variable.constant:
                raise Refused(Why.READ_ONLY, f"`{variable.name}` is a constant")
            if (point := self.site.io_map.outputs.get(variable.name)) and point.heartbeat:
                raise Refused(Why.READ_ONLY, f"`{variable.name}` is a heartbeat, which only the scan drives")
            if not 0 < duration <= LONGEST_FORCE:
                raise Refused(
                    Why.RANGE, f"a force lasts more than 0s and at most {format_duration(LONGEST_FORCE)}"
                )
            raw = checked_value(variable.name, variable.type, value)
            return SetForce(user.name, variable.name, variable.type, raw, duration)

        return await self._submit("force", name, user, UserRole.ENGINEER, build)

    async def unforce(self, name: str | None, user: User) -> str:
        """With no name, releases every force."""

        def build() -> Request:
            return Unforce(user.name, None if name is None else self._variable(name).name)

        return await self._submit("release", name or "", user, UserRole.ENGINEER, build)

    async def reset_fault(self, user: User) -> str:
        return await self._submit("fault reset", "", user, UserRole.ENGINEER, lambda: ResetFault(user.name))

    async def reload(self, user: User, how: Reload | None = None) -> str:
        """`how` makes it a rollback, a dry run or a checked reload."""
        request = replace(how, user=user.name) if how else Reload(user.name)
        action = "rollback" if request.back else "reload"
        return await self._submit(action, "", user, UserRole.ENGINEER, lambda: request)

    async def probe(self, device: str, query: str, user: User) -> str:
        """Gives the driver's answer. It is for engineers: a read can clear a register, or show a secret."""

        def build() -> Request:
            if device not in self.site.io_map.devices:
                raise Refused(Why.UNKNOWN, f"the running site has no device `{device[:200]}`")
            return ProbeDevice(user.name, device, query)

        return await self._submit("probe", device, user, UserRole.ENGINEER, build)

    def request_checkpoint(self) -> None:
        self._link.request_checkpoint()

    def request_trace(self, query: TraceQuery) -> None:
        self._link.request_trace(query)

    def raise_alarm(self, kind: AlarmKind, subject: str, message: str) -> None:
        """For a condition found in this process. Raising it again in the same words does nothing."""
        alarm = Alarm(self.status.scan, time.time_ns(), kind, subject, message)
        if alarm.key not in self.alarms or self.alarms[alarm.key].message != message:
            log.warning(message, alarm=alarm.key)
            self.publish(alarm)

    def clear_alarm(self, kind: AlarmKind, subject: str = "") -> None:
        for old in [a for a in self.alarms.values() if (a.kind, a.subject) == (kind, subject)]:
            log.info("alarm cleared", cleared=old.key)
            self.publish(Alarm(self.status.scan, time.time_ns(), kind, subject, old.message, active=False))

    # Feeding: for the service, and for tests.

    def publish(self, record: Record) -> None:
        match record:
            case Scan():
                self._take_scan(record)
            case Checkpoint():
                self._take_checkpoint(record)
            case Stopped():
                self._announce(self._halt(True) + self._stop(True), record.utc)
            case Alarm():
                if record.active:
                    self.alarms[record.key] = record
                else:
                    self.alarms.pop(record.key, None)
                priority = priority_of(self.site, record.kind, record.subject)
                self._alarm_start.take(record, priority, record.scan * self.site.period)
                self.alarm_changes.emit(record)
        self.records.emit(record)

    def publish_status(self, status: Status) -> None:
        moved = self.status.forces.keys() ^ status.forces.keys()
        self.status, self._heard = status, time.monotonic_ns()
        self._reported.set()
        changed = [self.image.slots[n] for n in moved if n in self.image.slots]
        changed += self._halt(status.state is not RunState.RUN) + self._stop(status.state is RunState.STOP)
        self._announce(changed, time.time_ns())
        self._note_field(status.scan)
        for name, chatter in status.chatter.items():
            self.alarm_list.chattered(name, chatter)
        self._alarm_start.settle(status.scan * self.site.period, time.time_ns())
        self.alarm_desk.expire_shelves()
        self.statuses.emit(status)

    def publish_sample(self, snapshot: Sequence[Raw], utc: int) -> None:
        """Take the variables that are not tags from the value of every slot."""
        values = self.values
        self._announce(self._store((n, snapshot[n]) for n in self._sampled if snapshot[n] != values[n]), utc)

    def publish_logic(self, site: Site, image: Image) -> None:
        """The logic that the next checkpoint belongs to."""
        self._coming = site, image

    def restore_alarms(self, rows: Iterable[AlarmRow], serial: int) -> None:
        """The list as an earlier process left it. Call it before the first record."""
        self.alarm_list.restore(rows, serial)
        self._prioritise()
        self._alarm_start.carry()

    def trace_alarm(self, name: str, causes: Set[int]) -> None:
        """Give the slots that bear on a restored alarm, in the logic that the site started with."""
        self._alarm_start.causes[name] = causes

    def resume_alarm(self, alarm: Alarm) -> None:
        """Tell of an alarm that is active after a gap, in which it may have cleared and come again."""
        if (row := self.alarm_list.get(alarm.key)) and row.active and row.heard != alarm.utc:
            self._alarm_start.take(replace(alarm, active=False), row.priority, alarm.scan * self.site.period)

    def _prioritise(self) -> None:
        def priority(kind: AlarmKind, subject: str) -> Priority | None:
            return None if has_left(self.site, kind, subject) else priority_of(self.site, kind, subject)

        self.alarm_list.prioritise(priority)

    def _note_field(self, scan: int) -> None:
        if self._alarm_start.is_waiting and all(
            self._is_ok(device) or alarm_key(AlarmKind.DEVICE_LOST, device) in self.alarms
            for device in self.site.io_map.devices
        ):
            self._alarm_start.field_is_known(scan * self.site.period)

    def _is_ok(self, device: str) -> bool:
        return device in self.site.io_map.devices and bool(self.values[self.image.slots[f"{device}_ok"]])

    def _alarm_truth(self, kind: AlarmKind, subject: str) -> bool | None:
        if kind is AlarmKind.TAG and (point := self.site.io_map.inputs.get(subject)):
            slot = self.image.slots[subject]
            return None if slot in self._stale else point.alarm and bool(self.values[slot])
        if kind is AlarmKind.DEVICE_LOST:
            return False if self._is_ok(subject) else None
        return subject in self.status.forces if kind is AlarmKind.FORCE else None

    def _lay_out(self) -> None:
        variables = self.image.variables
        self.values: list[Raw] = [variable.initial for variable in variables]
        self._changed_at = [time.time_ns()] * len(variables)
        self._stale = {n for n, variable in enumerate(variables) if variable.role is Role.INPUT}
        named = set(self.image.slots.values())
        self._sampled = sorted(n for n in named if variables[n].role not in TAG_ROLES)
        self._read = {n for n in named if variables[n].role in FIELD_ROLES}
        self._computed = {
            n for n in named if not (variables[n].role in _GIVEN_ROLES or variables[n].constant)
        }

    def _stop(self, stopped: bool) -> list[int]:
        """In STOP no device is read any more, and a stop can outlast `stale_after`."""
        changed, self._stopped = stopped != self._stopped, stopped
        return sorted(self._read) if changed else []

    def _halt(self, halted: bool) -> list[int]:
        """Gives the slots whose quality that changes."""
        if halted == self.halted:
            return []
        self.halted = halted
        self.halts.emit(halted)
        return sorted(self._computed)

    def _take_scan(self, scan: Scan) -> None:
        changed = self._store(scan.changes)
        for slot, good in scan.quality:
            (self._stale.discard if good else self._stale.add)(slot)
            changed.append(slot)
        if scan.fault:
            changed += self._halt(True)
            self._alarm_start.lose_track()
        read = (slot for slot in changed if slot in self._read)
        moved = chain(read, (call.slot for call in scan.applied))
        self._alarm_start.note_moves(moved, scan.scan * self.site.period)
        self._announce(changed, scan.utc)
        self._note_field(scan.scan)

    def _take_checkpoint(self, checkpoint: Checkpoint) -> None:
        if checkpoint.reason is Reason.PERIODIC:
            return
        if checkpoint.reason is not Reason.START:
            self._alarm_start.lose_track()
        coming, self._coming = self._coming, None
        if coming:
            self.site, self.image = coming
            self._lay_out()
        slots = self.image.slots
        shown = dict(restorable(self.image, State(checkpoint.time, checkpoint.values), checkpoint.time))
        shown |= {slots[name]: raw for name, raw in checkpoint.forces.items()}
        if checkpoint.fault:
            shown |= self.image.safe
        changed = self._store(
            (slot, raw) for slot, raw in shown.items() if self.image.variables[slot].name in slots
        )
        stale = {slots[name] for name in checkpoint.stale}
        changed += stale ^ self._stale
        self._stale = stale
        if checkpoint.fault:
            changed += self._halt(True)
        self._alarm_start.begin(checkpoint.scan * checkpoint.period, checkpoint.reason is Reason.START)
        self._note_field(checkpoint.scan)
        if coming:
            self._prioritise()
            self.reloads.emit(self.image)
        self._announce(changed, checkpoint.utc)

    def _store(self, updates: Iterable[tuple[int, Raw]]) -> list[int]:
        changed = []
        for slot, raw in updates:
            old = self.values[slot]
            if raw != old and (raw == raw or old == old):  # A NaN that stays a NaN has not changed.
                self.values[slot] = raw
                changed.append(slot)
        return changed

    def _announce(self, slots: list[int], utc: int) -> None:
        if slots:
            for slot in slots:
                self._changed_at[slot] = utc
            self.changes.emit(list(dict.fromkeys(slots)))

    def _variable(self, name: str) -> Variable:
        return self.image.variables[self.slot(name)]

    def _command(self, name: str, value: object, user: User) -> SetCommand:
        variable = self._variable(name)
        if variable.role is not Role.COMMAND:
            raise Refused(Why.READ_ONLY, f"`{variable.name}` is not one of the I/O map's commands")
        limits = self.site.io_map.commands[variable.name]
        raw = checked_value(variable.name, variable.type, value, limits.min, limits.max)
        return SetCommand(user.name, variable.name, variable.type, raw)

    async def _submit(
        self, action: str, tag: str, user: User, needs: UserRole, build: Callable[[], Request]
    ) -> str:
        try:
            if user.role < needs:
                raise Refused(Why.DENIED, f"a {action} needs the role of {needs.name.lower()}")
            return await self._link.ask(build())
        except Refused as refusal:
            # The scan process logs what it applies, and why it turns down new logic.
            if refusal.why is not Why.LOGIC:
                log.warning(f"{action} refused", tag=tag[:200], user=user.name, reason=refusal.message[:400])
            raise
