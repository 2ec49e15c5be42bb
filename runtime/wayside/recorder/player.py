"""Runs records through logic, scan for scan, and notes where its outputs are not the recorded ones."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from wayside.engine.image import Image
from wayside.engine.machine import LogicFault, Machine
from wayside.engine.state import State
from wayside.lang.ir import Role, Variable
from wayside.lang.types import Raw, Scalar
from wayside.lang.values import format_value, parse_value
from wayside.model.records import Applied, Checkpoint, MachineCall, Missed, Progress, Reason, Record, Scan
from wayside.recorder.recording import tag_values
from wayside.recorder.schema import from_state
from wayside.text.diagnostics import InputError

#: The logic to run from a checkpoint on, and whether it is the logic that ran then.
Chooser = Callable[[Checkpoint], tuple[Image, bool]]


@dataclass(slots=True)
class Difference:
    """An output that differs from one scan on. `duration` is None if it never agrees again in that run.

    `ran` is the checksum of the logic that made the recorded value.
    """

    scan: int
    utc: int
    ran: str
    tag: str
    type: Scalar
    recorded: Raw
    replayed_type: Scalar
    replayed: Raw | None
    duration: int | None = None


class Player:
    """Give it the records in order. It keeps the first `keep` differences, and counts them all by output.

    A scan runs only when a later record comes, or with `run_to`, since only then is it known how many of the
    scans after it may be passed over. Where the chosen logic is not what ran, `original` gives what did, so
    that the edit's effect on the state can be told apart from the rest.
    """

    def __init__(self, choose: Chooser, original: Chooser, keep: int = 0) -> None:
        self._choose, self._original, self._keep = choose, original, keep
        self.machine: Machine | None = None
        self.differences: list[Difference] = []
        self.counts: dict[str, int] = {}
        self.notes: dict[str, None] = {}
        self.scans = 0
        self._exact = False
        self._ran = ""
        self._stretch: list[Record] = []
        self._next = self._period = 0
        self._label = (0, 0)
        self._variables: tuple[Variable, ...] = ()
        self._outputs: dict[int, int] = {}
        self._compared: list[tuple[Variable, Scalar]] = []
        self._expected: list[Raw] = []
        self._read: Callable[[], tuple[Raw, ...]] = tuple
        self._open: dict[str, Difference] = {}

    def take(self, record: Record) -> None:
        match record:
            case Scan():
                self.run_to(record.scan)
                self._label = record.scan, record.utc
                self._prepare(record)
            case Missed():
                self.run_to(record.scan)
                self._next = record.scan + record.count
            case Progress():
                self.run_to(record.scan + 1)
            case Checkpoint():
                self._checkpoint(record)
                self._stretch.clear()
        if not self._exact:
            self._stretch.append(record)

    def run_to(self, scan: int) -> None:
        """Run the scans before that one, with nothing changing outside."""
        machine, period = self.machine, self._period
        while machine and self._next < scan:
            following = machine.run(self._next * period, period, scan * period) // period
            self._compare()
            self.scans += following - self._next
            self._next = following

    def _prepare(self, record: Scan) -> None:
        machine = self.machine
        assert machine
        for applied in record.applied:
            self._apply(machine, applied)
        for slot, raw in record.changes:
            if slot in self._outputs:
                self._expected[self._outputs[slot]] = raw

    def _apply(self, machine: Machine, applied: Applied) -> None:
        if applied.call is MachineCall.RESET_FAULT:
            machine.reset_fault()
            return
        variable = self._variables[applied.slot]
        slot = machine.image.slots.get(variable.name)
        if slot is None:
            self.notes[f"`{variable.name}` is in the recording, but not in the logic"] = None
        elif applied.call is MachineCall.UNFORCE:
            machine.unforce(slot)
        elif (raw := _converted(applied.value, variable.type, machine.image.variables[slot].type)) is None:
            self.notes[f"`{variable.name}` has recorded values that its present type cannot hold"] = None
        elif applied.call is MachineCall.PRESS:
            machine.press(slot)
        else:
            (machine.force if applied.call is MachineCall.FORCE else machine.set)(slot, raw)

    def _checkpoint(self, checkpoint: Checkpoint) -> None:
        follows_on = self.machine is not None and checkpoint.reason in (Reason.PERIODIC, Reason.RELOAD)
        if follows_on:
            self.run_to(checkpoint.scan)
        else:
            self._open.clear()
        old, was_exact = self.machine, self._exact
        image, self._exact = self._choose(checkpoint)
        # Where the replayed logic was in fact loaded, it goes on from the state that it really took over.
        took_over = self._exact and (not was_exact or checkpoint.reason is Reason.RELOAD)
        if not (old and follows_on) or took_over:
            machine = _restored(image, checkpoint)
            if not self._exact and checkpoint.reason is not Reason.START:
                self._keep_first_scan_edits(machine, checkpoint)
            elif not self._exact and old and not was_exact:
                self._keep_retained_edits(machine, old)
        elif old.image is image:
            machine = old
        else:
            machine = Machine(image)
            machine.adopt(old)
        self.machine, self._variables, self._ran = machine, checkpoint.variables, checkpoint.checksum
        self._next, self._period = checkpoint.scan, checkpoint.period
        self._label = checkpoint.scan, checkpoint.utc
        for slot in [slot for slot in machine.forces if image.variables[slot].name not in checkpoint.forces]:
            machine.unforce(slot)
        for slot, variable in enumerate(checkpoint.variables):
            if variable.name in checkpoint.forces:
                self._apply(machine, Applied(MachineCall.FORCE, slot, checkpoint.forces[variable.name]))
        if checkpoint.reason is Reason.RELOAD and not self._exact:
            # The reload may have changed commands, to obey their new settings.
            commands = (v.name for v in checkpoint.variables if v.role is Role.COMMAND)
            values = {name: checkpoint.values[name] for name in commands if name in checkpoint.values}
            machine.restore(State(machine.time, values), machine.time)
        self._watch_outputs(machine, checkpoint)

    def _keep_first_scan_edits(self, machine: Machine, checkpoint: Checkpoint) -> None:
        """In the middle of a run: what is still as the first scan set it is as the edited logic sets it."""
        try:
            ran, edited = Machine(self._original(checkpoint)[0]), Machine(machine.image)
        except InputError:
            return
        recorded = {**ran.state().values, **checkpoint.values}
        ran.scan(0)
        edited.scan(0)
        before, after = ran.state().values, edited.state().values
        values = {
            name: held for name, held in after.items() if held != before.get(name) == recorded.get(name)
        }
        machine.restore(State(0, {name: values[name] for name in values.keys() & before}), checkpoint.time)

    def _keep_retained_edits(self, machine: Machine, old: Machine) -> None:
        """At a restart: a retained value is the recorded one, unless the edit had made it another."""
        own = old.state(retained_only=True)
        if not own.values:
            return
        ran = Player(self._original, self._original)
        with suppress(InputError):
            for record in self._stretch:
                ran.take(record)
        recorded = ran.machine.state(retained_only=True).values if ran.machine else {}
        values = {name: held for name, held in own.values.items() if held != recorded.get(name)}
        machine.restore(State(own.time, values), 0)

    def _watch_outputs(self, machine: Machine, checkpoint: Checkpoint) -> None:
        image, recorded = machine.image, tag_values(checkpoint)
        self._outputs, self._compared, self._expected = {}, [], []
        for slot, raw in recorded.items():
            tag = checkpoint.variables[slot]
            if tag.role is not Role.OUTPUT:
                continue
            if image.slots.get(tag.name) in image.safe:
                self._outputs[slot] = len(self._expected)
                self._compared.append((tag, image.variables[image.slots[tag.name]].type))
                self._expected.append(raw)
            elif tag.name not in self.counts:
                at = checkpoint.scan, checkpoint.utc, self._ran
                self._note(Difference(*at, tag.name, tag.type, raw, tag.type, None))
        self._read = machine.reader([image.slots[tag.name] for tag, _ in self._compared])
        if not self._exact:
            names = {checkpoint.variables[slot].name for slot in recorded}
            for tag in image.variables:
                if tag.role in (Role.INPUT, Role.QUALITY, Role.OUTPUT) and tag.name not in names:
                    effect = "is not compared" if tag.role is Role.OUTPUT else "keeps its safe value"
                    self.notes[f"`{tag.name}` was not always recorded, and then {effect}"] = None

    def _compare(self) -> None:
        outputs = self._read()
        if not self._open and list(outputs) == self._expected:
            return
        scan = self._next
        for (tag, type), recorded, replayed in zip(self._compared, self._expected, outputs, strict=True):
            if recorded == replayed or (recorded != recorded and replayed != replayed):
                if ended := self._open.pop(tag.name, None):
                    ended.duration = (scan - ended.scan) * self._period
            elif tag.name not in self._open:
                utc = self._label[1] + (scan - self._label[0]) * self._period
                found = Difference(scan, utc, self._ran, tag.name, tag.type, recorded, type, replayed)
                self._open[tag.name] = found
                self._note(found)
                if self.machine and self.machine.fault:
                    self.notes[f"the replayed logic faults at {self.machine.fault}"] = None

    def _note(self, difference: Difference) -> None:
        self.counts[difference.tag] = self.counts.get(difference.tag, 0) + 1
        if len(self.differences) < self._keep:
            self.differences.append(difference)


def _restored(image: Image, checkpoint: Checkpoint) -> Machine:
    values = dict(checkpoint.values)
    if checkpoint.reason is Reason.START:
        # What the replayed logic does not retain starts as that logic would start it.
        values = {v.name: values[v.name] for v in image.variables if v.retain and v.name in values}
        for tag in checkpoint.variables:
            if tag.name in values and from_state(tag.type, values[tag.name][1]) == tag.initial:
                del values[tag.name]
    machine = Machine(image)
    machine.restore(State(checkpoint.time, values), checkpoint.time)
    if fault := checkpoint.fault:
        machine.fault = LogicFault(fault.message, fault.file, fault.line)
    return machine


def _converted(raw: Raw, recorded: Scalar, present: Scalar) -> Raw | None:
    if recorded is present or recorded == present:
        return raw
    try:
        return parse_value(present, format_value(recorded, raw))
    except ValueError:
        return None
