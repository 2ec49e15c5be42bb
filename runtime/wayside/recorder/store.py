"""Writing records to SQLite, and keeping the file within its limit. Everything here may wait for the disk."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, field, replace
from pathlib import Path

from wayside.lang.ir import Variable
from wayside.library import code_only
from wayside.model.alarms import Alarm, AlarmAction
from wayside.model.records import TAG_ROLES, Checkpoint, MachineCall, Missed, Progress, Reason, Scan, Stopped
from wayside.recorder import schema
from wayside.recorder.actions import store_action
from wayside.recorder.noise import pack_noise
from wayside.recorder.schema import EventKind, to_cell, to_note
from wayside.recorder.watching import noisy_inputs
from wayside.site import Site

#: About what an event takes on disk.
EVENT_BYTES = 32

# SQLite's shared-memory file, and the pages that even the smallest transaction writes.
_OVERHEAD = 48 << 10
_LONGEST_JOURNAL = 4 << 20

_Event = tuple[int, int, int, object, object, str | None]


@dataclass(frozen=True, slots=True)
class Opening:
    """A checkpoint, with the site whose logic was running."""

    checkpoint: Checkpoint
    site: Site


Item = Opening | Scan | Missed | Progress | Stopped | Alarm | AlarmAction


@dataclass(slots=True)
class _Segment:
    number: int
    logic: int
    variables: Sequence[Variable]
    tags: dict[int, int] = field(repr=False)
    steps: dict[int, float]
    last_scan: int
    last_utc: int
    earliest: int
    latest: int


def room_for_events(max_size: int) -> int:
    """The size of the database itself, once SQLite's journal and one more transaction have their share."""
    return (max_size - _OVERHEAD) * 2 // 3 if max_size < 64 << 20 else max_size - (16 << 20)


class Store:
    """Methods raise sqlite3.Error or OSError, and then have changed nothing, so they may be tried again."""

    def __init__(self, path: Path, max_size: int) -> None:
        self._path, self._room = path, room_for_events(max_size)
        self._journal_limit = min(_LONGEST_JOURNAL, self._room // 8)
        self._segment: _Segment | None = None
        self._db = db = sqlite3.connect(path, isolation_level=None, timeout=0.2)
        try:
            fresh = schema.stored_version(db, path) == 0
            if fresh:
                db.execute(f"PRAGMA page_size = {512 if max_size < 2 << 20 else 4096}")
                db.execute("PRAGMA auto_vacuum = INCREMENTAL")
            for pragma in ("journal_mode = WAL", "synchronous = FULL", "secure_delete = OFF"):
                db.execute(f"PRAGMA {pragma}")
            if fresh:
                db.executescript(schema.TABLES)
        except BaseException:
            db.close()
            raise

    @property
    def is_gone(self) -> bool:
        """Whether someone has moved or deleted the file, as one does to make room on a full disk."""
        return not self._path.exists()

    def close(self) -> None:
        self._db.close()

    def append(self, items: Sequence[Item]) -> None:
        """Write all of them or none. The first that a store is ever given must be an Opening."""
        before = self._segment and replace(self._segment)
        try:
            with self._db:
                self._db.execute("BEGIN IMMEDIATE")
                for item in items:
                    self._add(item)
                self._save_extent()
        except BaseException:
            self._segment = before
            raise

    def trim(self) -> None:
        """Drop the oldest segments until the file fits. The newest always stays."""
        db = self._db
        page = self._number("PRAGMA page_size")
        while (self._number("PRAGMA page_count") - self._number("PRAGMA freelist_count")) * page > self._room:
            second = db.execute("SELECT id, first_event FROM segments ORDER BY id LIMIT 1, 1").fetchone()
            if second is None:
                break
            with db:
                db.execute("BEGIN IMMEDIATE")
                db.execute("DELETE FROM events WHERE id < ?", second[1:])
                # SQLite numbers the events from 1 again once there are none.
                if not self._number("SELECT max(id) FROM events"):
                    db.execute("UPDATE segments SET first_event = 1")
                db.execute("DELETE FROM states WHERE segment < ?", second[:1])
                db.execute("DELETE FROM segments WHERE id < ?", second[:1])
                db.execute(
                    "DELETE FROM logic WHERE id < (SELECT logic FROM segments WHERE id = ?)", second[:1]
                )
            self._empty_journal()
        if (excess := self._number("PRAGMA page_count") - self._room // page) > 0:
            db.executescript(f"PRAGMA incremental_vacuum({min(excess, self._journal_limit // page)})")
        self._empty_journal()

    def _empty_journal(self) -> None:
        if Path(f"{self._path}-wal").stat().st_size > self._journal_limit:
            self._db.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def _number(self, query: str) -> int:
        return int(self._db.execute(query).fetchone()[0] or 0)

    def _add(self, item: Item) -> None:
        if isinstance(item, Opening):
            self._open(item.checkpoint, item.site)
            return
        segment = self._segment
        assert segment is not None
        segment.earliest, segment.latest = min(segment.earliest, item.utc), max(segment.latest, item.utc)
        if isinstance(item, AlarmAction):
            store_action(self._db, segment.number, item)
        elif isinstance(item, Scan | Progress | Stopped):
            segment.last_scan, segment.last_utc = item.scan, item.utc
        self._db.executemany("INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?)", _events(item, segment))

    def _open(self, checkpoint: Checkpoint, site: Site) -> None:
        scan, utc, old = checkpoint.scan, checkpoint.utc, self._segment
        if old and checkpoint.reason in (Reason.PERIODIC, Reason.RELOAD):
            old.last_scan, old.last_utc, old.latest = scan - 1, utc, max(old.latest, utc)
        self._save_extent()
        if old and old.steps:
            pack_noise(self._db, old.number, old.steps)
        variables = checkpoint.variables
        if old and old.variables is variables and checkpoint.reason is Reason.PERIODIC:
            logic, tags, steps = old.logic, old.tags, old.steps
        else:
            slots = [slot for slot, variable in enumerate(variables) if variable.role in TAG_ROLES]
            tags = {slot: number for number, slot in enumerate(slots)}
            noisy = noisy_inputs(site.layout)
            steps = {tags[slot]: noisy[name] for slot in slots if (name := variables[slot].name) in noisy}
            logic = self._logic(checkpoint, [variables[slot] for slot in slots], site, noisy)
        first = self._number("SELECT max(id) FROM events") + 1
        number = self._db.execute(
            "INSERT INTO segments VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (logic, checkpoint.reason.value, first, scan, utc, scan - 1, utc, utc, utc),
        ).lastrowid
        assert number
        self._db.execute("INSERT INTO states VALUES (?, ?)", (number, schema.pack(_state(checkpoint))))
        self._segment = _Segment(number, logic, variables, tags, steps, scan - 1, utc, utc, utc)

    def _logic(
        self, checkpoint: Checkpoint, tags: list[Variable], site: Site, noisy: dict[str, float]
    ) -> int:
        in_map = next(iter(site.io_map.spans.values()), None)
        sources: dict[str, object] = {
            "logic": [(source.name, source.text) for source in site.logic],
            "library": [(source.name, source.text) for source in code_only(site.library)],
            "io_map": site.map_path and (str(site.map_path), in_map.source.text if in_map else ""),
            "watchdog": site.watchdog,
            "edition": site.edition,
            "layout": [(it.name, it.type, it.value, it.inputs) for it in site.provided.constants],
        }
        rules = site.files.get("rules")
        sources["rules"] = (rules.name, rules.text) if rules else ("", "")
        if dialect := next((source.dialect for source in site.logic), ""):
            sources["dialect"] = dialect
        if noisy:
            sources["noisy"] = noisy
        described = [schema.describe(tag) for tag in tags]
        row = (checkpoint.checksum, checkpoint.period, schema.pack(described), schema.pack(sources))
        last = self._db.execute("SELECT * FROM logic ORDER BY id DESC LIMIT 1").fetchone()
        if last and last[1:] == row:
            return int(last[0])
        return int(self._db.execute("INSERT INTO logic VALUES (NULL, ?, ?, ?, ?)", row).lastrowid or 0)

    def _save_extent(self) -> None:
        if segment := self._segment:
            self._db.execute(
                "UPDATE segments SET last_scan = ?, last_utc = ?, earliest = ?, latest = ? WHERE id = ?",
                (segment.last_scan, segment.last_utc, segment.earliest, segment.latest, segment.number),
            )


def _state(checkpoint: Checkpoint) -> dict[str, object]:
    """A variable that has its initial value is left out, so that edited logic replays with its own."""
    tags, others = [], {}
    for variable in checkpoint.variables:
        held = checkpoint.values.get(variable.name)
        if variable.role in TAG_ROLES:
            tags.append(held)
        elif held and schema.from_state(variable.type, held[1]) != variable.initial:
            others[variable.name] = held
    return {
        "time": checkpoint.time,
        "tags": tags,
        "others": others,
        "forces": [
            (schema.describe(variable), checkpoint.forces[variable.name])
            for variable in checkpoint.variables
            if variable.name in checkpoint.forces
        ],
        "stale": sorted(checkpoint.stale),
        "fault": checkpoint.fault and astuple(checkpoint.fault),
        "change": checkpoint.change and astuple(checkpoint.change),
    }


def _events(item: Item, segment: _Segment) -> Iterator[_Event]:
    match item:
        case Scan():
            yield from _scan_events(item, segment)
        case Missed():
            yield item.scan, item.utc, EventKind.MISSED, None, item.count, None
        case Stopped():
            yield item.scan, item.utc, EventKind.STOPPED, None, None, None
        case Alarm():
            yield item.scan, item.utc, EventKind.ALARM, item.key, item.active, to_note(item.message)


def _scan_events(record: Scan, segment: _Segment) -> Iterator[_Event]:
    scan, utc, tags = record.scan, record.utc, segment.tags
    changes = dict(record.changes)
    for applied in record.applied:
        kind, slot = EventKind[applied.call.name], applied.slot
        if applied.call is MachineCall.SET and changes.get(slot) == applied.value:
            kind = EventKind.GIVEN
            del changes[slot]
        subject: object = tags.get(slot)
        if subject is None and slot >= 0:
            subject = json.dumps(schema.describe(segment.variables[slot]))
        yield scan, utc, kind, subject, to_cell(applied.value), to_note(applied.user)
    for slot, good in record.quality:
        yield scan, utc, EventKind.QUALITY, tags[slot], good, None
    for slot, raw in changes.items():
        yield scan, utc, EventKind.CHANGE, tags[slot], to_cell(raw), None
    if fault := record.fault:
        yield scan, utc, EventKind.FAULT, to_note(fault.file), fault.line, to_note(fault.message)
