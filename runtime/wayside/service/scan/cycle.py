"""All that happens in and around one scan of the service, with no socket and no timer."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress

from wayside.engine.changeover import Changeover, Settlement
from wayside.engine.image import Image
from wayside.engine.machine import Machine
from wayside.engine.state import Shelf
from wayside.lang.types import Raw
from wayside.model.alarms import QUIET, AlarmKind
from wayside.model.records import (
    TAG_ROLES,
    Applied,
    Change,
    FaultReport,
    MachineCall,
    Missed,
    Progress,
    Reason,
    Stopped,
)
from wayside.model.status import DeviceStatus, RunState, Status
from wayside.model.timing import Histogram
from wayside.model.wire import TraceBatch, TraceQuery
from wayside.protocols.readings import Changes, Condition, InputQuality
from wayside.service.messages import PackedLogic, Sample, Scanned, WholeState
from wayside.service.scan.alarms import AlarmBoard
from wayside.service.scan.outbox import Outbox
from wayside.service.scan.request_queue import RequestQueue
from wayside.site import Site
from wayside.text.durations import MILLISECOND, MINUTE, SECOND

REPORT_EVERY = 100 * MILLISECOND
CHECKPOINT_EVERY = 10 * MINUTE
CHECKPOINT_AFTER_CHANGES = 50_000
QUIET_AFTER_MISS = 30 * SECOND

_CONDITIONS = {
    "lost": AlarmKind.DEVICE_LOST,
    "clamped": AlarmKind.CLAMPED,
    "bad": AlarmKind.BAD_READING,
    "pulse": AlarmKind.PULSE_LOST,
    "readback": AlarmKind.NO_READBACK,
}


class LoadedLogic:
    """Logic that is ready to scan. Making one takes a while, and touches nothing that is running."""

    def __init__(self, site: Site, image: Image, logic: PackedLogic, outputs: Sequence[str]) -> None:
        self.site, self.image, self.logic = site, image, logic
        self.machine = Machine(image)
        self.tags = self.machine.watcher(
            {n: n for n, it in enumerate(image.variables) if it.role in TAG_ROLES}
        )
        self.retains = any(variable.retain for variable in image.variables)
        points = (*site.io_map.inputs.values(), *site.io_map.outputs.values())
        self.alarm_points = [point for point in points if point.alarm]
        self.read_alarms = self.machine.reader([image.slots[point.name] for point in self.alarm_points])
        self.read_outputs = self.machine.reader([image.slots[name] for name in outputs])

    def discard(self) -> None:
        """The collector seldom runs in this process."""
        self.machine.discard()


@dataclass(frozen=True, slots=True)
class Swap:
    """An online change that is ready. `done` is called once it has been made."""

    loaded: LoadedLogic
    changeover: Changeover
    change: Change
    done: Callable[[Settlement], object]


@dataclass(slots=True)
class Meters:
    """What the owner of the clock and the devices adds to `Status`."""

    realtime: bool = False
    scan_time: Histogram = field(default_factory=Histogram)
    lateness: Histogram = field(default_factory=Histogram)
    devices: Callable[[], Mapping[str, DeviceStatus]] = dict
    trace: Callable[[TraceQuery], TraceBatch] | None = None


class ScanCycle:
    """Call `begin`, then `scan` and `observe` for each scan, and at last `halt` and `end`.

    The outputs are ready after `scan`. All that can wait for them to be sent is in `observe`.
    """

    def __init__(self, loaded: LoadedLogic, outbox: Outbox) -> None:
        self.loaded, self.meters = loaded, Meters()
        self.shelf = Shelf(loaded.site.checksum)
        self.alarms = AlarmBoard(outbox.send)
        self.requests = RequestQueue(loaded.site.io_map, loaded.image, loaded.machine, self.alarms)
        self._outbox, self._period = outbox, loaded.site.period
        self._number, self._scans, self._missed = -1, 0, 0
        self._now = self._utc = self._started = 0
        self._stopped = False
        self._fault: FaultReport | None = None
        self._stale = set(loaded.site.io_map.inputs)
        self._broken: tuple[str, ...] = ()
        self._alarming: set[str] = set()
        self._field: list[tuple[int, Raw]] = []
        self._quality: list[tuple[int, bool]] = []
        self._conditions: Sequence[Condition] = ()
        self._next_report = self._next_progress = self._next_checkpoint = self._changes = 0
        self._checkpoint_wanted = False
        self._swap: Swap | None = None
        self._change: Change | None = None

    @property
    def state(self) -> RunState:
        return RunState.STOP if self._stopped else RunState.FAULT if self._fault else RunState.RUN

    @property
    def fault(self) -> FaultReport | None:
        return self._fault

    @property
    def summary(self) -> str:
        return (
            f"FAULT: {self._fault}"
            if self._fault
            else f"{self.state.value}, logic {self.loaded.site.checksum}"
        )

    def want_checkpoint(self) -> None:
        self._checkpoint_wanted = True

    def answer_trace(self, query: TraceQuery) -> None:
        """At once, between scans, so that it adds nothing to one."""
        if self.meters.trace and self._outbox.keeping_up:
            self._outbox.send(self.meters.trace(query))

    def swap_in(self, swap: Swap) -> None:
        """Make the change after a coming scan."""
        self._swap = swap

    def begin(self) -> None:
        self._started = self._utc = time.time_ns()
        self._checkpoint(Reason.START)

    def scan(self, number: int, changes: Changes | None) -> None:
        self._utc, self._now = time.time_ns(), number * self._period
        self.alarms.scan = number
        if number > self._number + 1:
            self._miss(self._number + 1, number - self._number - 1)
        self._number = number
        self._scans += 1
        if changes:
            self._take_field(changes)
        self.requests.expire(self._now)
        # A checkpoint cannot hold presses, so new ones wait until those under way have run out.
        if not self._checkpoint_due():
            self.requests.serve(self._now)
        self.loaded.machine.scan(self._now)

    def observe(self) -> None:
        was_faulted = self._fault is not None
        new_fault = self._note_fault()
        asked = bool(self.requests.calls or self.requests.answers)
        self._send_scan(new_fault)
        self._raise_alarms()
        if (reason := self._checkpoint_due()) and not self.loaded.machine.pressing:
            if self._swap:
                self._take_over(self._swap)
            self._checkpoint(reason)
        if asked or was_faulted != (self._fault is not None) or self._now >= self._next_report:
            self.report()
        for answer in self.requests.answers:
            self._outbox.send(answer)
        self.requests.answers.clear()

    def report(self) -> None:
        """Send the status and a sample of every variable."""
        self._next_report = self._now + REPORT_EVERY
        self.alarms.settle(self._now)
        if self._now >= self._next_progress:
            self._next_progress = self._now + SECOND
            self._outbox.send(Progress(self._number, self._utc))
        if self._outbox.keeping_up:
            self._outbox.send(self.sample(with_shelf=False))
            self._outbox.send(self._status())

    def halt(self) -> None:
        """Report STOP. Call it before the safe outputs are written, which can take seconds."""
        if not self._stopped:
            self._stopped = True
            self._outbox.send(self._status())

    def end(self) -> None:
        self.halt()
        self._outbox.send(Stopped(self._number, time.time_ns()))

    def sample(self, with_shelf: bool = True) -> Sample:
        machine, shelf = self.loaded.machine, self.shelf if with_shelf else None
        values, forces = machine.snapshot(forced=False), dict(machine.forces)
        return Sample(self._utc, self._now, values, forces, self.requests.held, shelf)

    def _miss(self, first: int, count: int) -> None:
        self._missed += count
        self._outbox.send(Missed(first, self._utc, count))
        message = f"scans are being missed: {count} from scan {first}"
        self.alarms.raise_(AlarmKind.MISSED_SCANS, "", message)
        message = f"no scan has been missed for {QUIET_AFTER_MISS // SECOND} s, {self._missed} in all"
        self.alarms.clear_at(self._now + QUIET_AFTER_MISS, AlarmKind.MISSED_SCANS, "", message)

    def _take_field(self, changes: Changes) -> None:
        slots, store = self.loaded.image.slots, self.loaded.machine.set
        self._field = [(slots[n], raw) for n, raw in changes.values.items()]
        for slot, raw in self._field:
            store(slot, raw)
        for name, quality in changes.quality.items():
            good = quality is InputQuality.GOOD
            if good == (name in self._stale):
                (self._stale.discard if good else self._stale.add)(name)
                self._quality.append((slots[name], good))
        self._conditions = changes.conditions

    def _note_fault(self) -> FaultReport | None:
        """The fault, if it arose in this scan. That includes one that came straight back after a reset."""
        found = self.loaded.machine.fault
        self._fault = FaultReport(found.message, found.file, found.line) if found else None
        return self._fault if found and not self.alarms.is_active(AlarmKind.LOGIC_FAULT) else None

    def _send_scan(self, fault: FaultReport | None) -> None:
        calls = self.requests.calls
        if calls and self.shelf.kept:
            self._overrule(calls)
        changes = [*self.loaded.tags.changes().items()]
        if changes or calls or fault or self._field or self._quality:
            self._changes += len(changes)
            scanned: Scanned = (self._number, self._utc, self._field, calls, changes, self._quality, fault)
            self._outbox.send(scanned)
            self._field, self._quality, self.requests.calls = [], [], []

    def _overrule(self, calls: Sequence[Applied]) -> None:
        """A rollback must not undo what an operator has chosen since."""
        shelf, names = self.shelf, {kept.name for kept in self.shelf.kept}
        for call in calls:
            if call.call is MachineCall.SET and (it := self.loaded.image.variables[call.slot]).name in names:
                shelf = shelf.overruled(it)
        if shelf != self.shelf:
            self.shelf, self._checkpoint_wanted = shelf, True

    def _raise_alarms(self) -> None:
        alarms = self.alarms
        for condition in self._conditions:
            _, subject, what = condition.key.split(".")
            kind = _CONDITIONS[what]
            if condition.active:
                alarms.raise_(kind, subject, condition.message)
            elif kind is AlarmKind.DEVICE_LOST:
                alarms.clear(kind, subject, condition.message)
            else:
                alarms.clear_at(self._now + QUIET, kind, subject, condition.message)
        self._conditions = ()
        if self._fault:
            alarms.raise_(AlarmKind.LOGIC_FAULT, "", f"logic fault at {self._fault}; the outputs are safe")
        else:
            self._judge_rules()
        self._judge_alarm_tags()

    def _judge_rules(self) -> None:
        if (broken := self.loaded.machine.broken_rules()) != self._broken:
            errors = self.loaded.machine.rule_errors()
            for name in broken:
                why = f": it cannot be evaluated: {errors[name]}" if name in errors else ""
                self.alarms.raise_(AlarmKind.RULE_BROKEN, name, f"rule {name} is broken{why}")
            for name in set(self._broken).difference(broken):
                message = f"rule {name} holds again"
                self.alarms.clear_at(self._now + QUIET, AlarmKind.RULE_BROKEN, name, message)
            self._broken = broken

    def _judge_alarm_tags(self) -> None:
        values: Sequence[Raw] = self.loaded.read_alarms()
        if self._fault:
            # Inputs are still read. An output only shows its safe value, so its alarm stays as it was.
            outputs = self.loaded.site.io_map.outputs
            judged = zip(self.loaded.alarm_points, values, strict=True)
            values = [p.name in self._alarming if p.name in outputs else value for p, value in judged]
        if self._alarming or any(values):
            alarming = {point.name: point for point in compress(self.loaded.alarm_points, values)}
            for name, point in alarming.items():
                if name not in self._alarming:
                    self.alarms.raise_(AlarmKind.TAG, name, f"{name}: {point.description or 'alarm'}")
            for name in self._alarming.difference(alarming):
                self.alarms.clear_at(self._now + QUIET, AlarmKind.TAG, name, f"{name} is no longer in alarm")
            self._alarming = set(alarming)

    def _checkpoint_due(self) -> Reason | None:
        if self._outbox.wants_whole:
            return Reason.GAP
        if self._swap:
            return Reason.RELOAD
        if (
            self._checkpoint_wanted
            or self._now >= self._next_checkpoint
            or self._changes >= CHECKPOINT_AFTER_CHANGES
        ):
            return Reason.PERIODIC
        return None

    def _take_over(self, swap: Swap) -> None:
        loaded = swap.loaded
        done = swap.changeover.reload(loaded.machine, self.loaded.machine, self.shelf, self.requests.held)
        self.loaded, self.shelf, self._swap, self._change = loaded, done.shelf, None, swap.change
        self.requests.move_to(loaded.site.io_map, loaded.image, loaded.machine)
        self._outbox.logic = loaded.logic
        swap.done(done)

    def _checkpoint(self, reason: Reason) -> None:
        self.loaded.tags.changes()  # The checkpoint has them.
        self._checkpoint_wanted, self._changes = False, 0
        self._next_checkpoint, self._next_report = self._now + CHECKPOINT_EVERY, self._now
        stale, alarms = frozenset(self._stale), self.alarms.active
        whole = WholeState(reason, self._number + 1, self.sample(), stale, self._fault, alarms, self._change)
        self._outbox.send(whole)
        if self._outbox.in_step:
            self._change = None

    def _status(self) -> Status:
        return Status(
            state=self.state,
            scan=self._number,
            scans=self._scans,
            missed=self._missed,
            started=self._started,
            realtime=self.meters.realtime,
            fault=self._fault,
            scan_time=self.meters.scan_time.timing(),
            lateness=self.meters.lateness.timing(),
            devices=self.meters.devices(),
            forces=self.requests.forces,
            chatter=self.alarms.chatter,
        )
