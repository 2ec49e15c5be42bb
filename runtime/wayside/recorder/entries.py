"""A recording as the lines of a log: one entry for each thing that happened."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from wayside.lang.ir import Role, Variable
from wayside.lang.types import Raw, Scalar
from wayside.model.alarms import Alarm, AlarmAction, AlarmVerb
from wayside.model.records import Checkpoint, Gap, MachineCall, Missed, Reason, Record, Scan, Stopped
from wayside.recorder.recording import FOR_EVER, Recording, tag_values
from wayside.recorder.selection import format_utc

TAG_KINDS = {Role.INPUT: "input", Role.OUTPUT: "output", Role.COMMAND: "command", Role.QUALITY: "device"}
#: Not a change, but what a tag was when the stretch that was asked for began.
INITIAL = "initial"
_ACTION_KINDS = tuple(verb.value for verb in AlarmVerb)
KINDS = (
    *TAG_KINDS.values(),
    *("quality", "press", "force", "release", "alarm", "fault", "reset", "missed"),
    *("start", "reload", "rollback", "stop", "gap"),
    *_ACTION_KINDS,
)

_CALLS = {
    MachineCall.PRESS: "press",
    MachineCall.FORCE: "force",
    MachineCall.UNFORCE: "release",
    MachineCall.RESET_FAULT: "reset",
}
_UNSEEN = {Reason.START: "at the start", Reason.RELOAD: "with the reload", Reason.GAP: "during the gap"}


@dataclass(frozen=True, slots=True)
class Entry:
    """`value` is raw if there is a `type`. An alarm's `tag` is its key, and a gap's `value` when it began."""

    utc: int
    scan: int
    checksum: str
    kind: str
    tag: str = ""
    value: Raw | None = None
    type: Scalar | None = None
    user: str = ""
    note: str = ""

    @property
    def is_value(self) -> bool:
        """Whether it gives a tag's value, as opposed to something done to it."""
        return self.kind == INITIAL or self.kind in TAG_KINDS.values()


def read_entries(
    recording: Recording,
    since: int = 0,
    until: int = FOR_EVER,
    wanted: Callable[[str], bool] | None = None,
    noise: bool = True,
) -> Iterator[Entry]:
    """The INITIAL value of each tag, and then what happened. `wanted` keeps some tags, gaps and stops."""
    before: dict[str, Entry] | None = {}
    records = recording.records(recording.segments(since, until), wanted, noise, actions=True)
    for entry in entries_of(records):
        subject = entry.tag.partition(":")[2] if entry.kind in ("alarm", *_ACTION_KINDS) else entry.tag
        if wanted and entry.kind not in ("gap", "stop") and not (subject and wanted(subject)):
            continue
        if entry.utc < since:
            if before is not None and entry.is_value:
                before[entry.tag] = replace(entry, utc=since, kind=INITIAL, user="", note="")
        elif entry.utc <= until:
            yield from (before or {}).values()
            before = None
            yield entry
    yield from (before or {}).values()


def entries_of(records: Iterable[Record]) -> Iterator[Entry]:
    """Every entry of some whole segments."""
    return _entries(_causes_first(records))


def _causes_first(records: Iterable[Record]) -> Iterator[Record]:
    """An alarm is recorded as it is raised, which may be before the record of the scan that raised it."""
    early: list[Alarm] = []
    for record in records:
        if isinstance(record, Scan):
            yield from (alarm for alarm in early if alarm.scan != record.scan)
            yield record
            yield from (alarm for alarm in early if alarm.scan == record.scan)
        elif isinstance(record, Alarm):
            early.append(record)
            continue
        else:
            yield from (*early, record)
        early.clear()
    yield from early


def _entries(records: Iterable[Record]) -> Iterator[Entry]:
    variables: tuple[Variable, ...] = ()
    known: dict[str, Raw] = {}
    checksum, gap, running, heard = "", None, False, 0
    for record in records:
        at = (record.utc, record.scan)
        match record:
            case Scan():
                for slot, raw in record.changes:
                    known[variables[slot].name] = raw
                yield from _scan_entries(record, checksum, variables)
            case Checkpoint():
                variables, checksum = record.variables, record.checksum
                if running and record.reason is Reason.START:
                    note = f"the run before was cut short, and its record ends at {format_utc(heard)}"
                    yield Entry(*at, checksum, "gap", value=heard, note=note)
                if gap:
                    note = f"nothing was recorded from {format_utc(gap.since)} until now"
                    yield Entry(*at, checksum, "gap", value=gap.since, note=note)
                elif record.reason in (Reason.START, Reason.RELOAD) and not record.change:
                    yield Entry(*at, checksum, record.reason.value)
                if change := record.change:
                    yield Entry(
                        *at, checksum, "rollback" if change.is_rollback else "reload", user=change.user
                    )
                gap, running = None, True
                yield from _checkpoint_entries(record, known)
            case Alarm():
                value = "raised" if record.active else "cleared"
                yield Entry(*at, checksum, "alarm", record.key, value, note=record.message)
            case AlarmAction():
                until = f"until {format_utc(record.until)}" if record.until else None
                note = record.comment if record.user else "it expired"
                yield Entry(*at, checksum, record.verb.value, record.key, until, user=record.user, note=note)
            case Missed():
                yield Entry(*at, checksum, "missed", value=record.count)
            case Stopped():
                running = False
                yield Entry(*at, checksum, "stop", note="the outputs then went safe")
            case Gap():
                gap = record
        heard = record.utc


def _checkpoint_entries(checkpoint: Checkpoint, known: dict[str, Raw]) -> Iterator[Entry]:
    at = (checkpoint.utc, checkpoint.scan, checkpoint.checksum)
    for slot, raw in tag_values(checkpoint).items():
        tag = checkpoint.variables[slot]
        if tag.name not in known or (checkpoint.reason in _UNSEEN and repr(known[tag.name]) == repr(raw)):
            yield Entry(*at, INITIAL, tag.name, raw, tag.type)
        elif checkpoint.reason in _UNSEEN:
            yield Entry(*at, TAG_KINDS[tag.role], tag.name, raw, tag.type, note=_UNSEEN[checkpoint.reason])
        known[tag.name] = raw


def _scan_entries(scan: Scan, checksum: str, variables: tuple[Variable, ...]) -> Iterator[Entry]:
    at, changes = (scan.utc, scan.scan, checksum), dict(scan.changes)
    for applied in scan.applied:
        if applied.call is MachineCall.RESET_FAULT:
            yield Entry(*at, "reset", user=applied.user)
            continue
        tag = variables[applied.slot]
        if applied.call is MachineCall.FORCE:
            yield Entry(*at, "force", tag.name, applied.value, tag.type, applied.user)
        elif applied.call is not MachineCall.SET:
            note = "" if applied.user else "it expired"
            yield Entry(*at, _CALLS[applied.call], tag.name, user=applied.user, note=note)
        elif applied.user:
            yield Entry(*at, "command", tag.name, applied.value, tag.type, applied.user)
            if changes.get(applied.slot) == applied.value:
                del changes[applied.slot]
    for slot, good in scan.quality:
        yield Entry(*at, "quality", variables[slot].name, "good" if good else "stale")
    for slot, raw in changes.items():
        yield Entry(*at, TAG_KINDS[variables[slot].role], variables[slot].name, raw, variables[slot].type)
    if scan.fault:
        yield Entry(*at, "fault", note=str(scan.fault))
