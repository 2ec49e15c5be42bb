"""Reading a recording back as the records that made it. A service may be writing to it meanwhile."""

from __future__ import annotations

import json
import os
import sqlite3
import zlib
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Any

from wayside.lang.ir import Role, Variable
from wayside.lang.provided import LayoutConstant, Provided
from wayside.lang.types import Raw
from wayside.library import code_only, first_release_sources
from wayside.model.alarms import Alarm, AlarmKind
from wayside.model.records import (
    TAG_ROLES,
    Applied,
    Change,
    Checkpoint,
    FaultReport,
    Gap,
    MachineCall,
    Missed,
    Progress,
    Reason,
    Record,
    Scan,
    Stopped,
)
from wayside.recorder import schema
from wayside.recorder.actions import with_actions
from wayside.recorder.noise import COLUMNS, sift, with_noise
from wayside.recorder.schema import EventKind
from wayside.site import Site
from wayside.site.map.io_map import IoMap
from wayside.site.map.reader import read_io_map
from wayside.text.diagnostics import InputError, Source
from wayside.text.durations import MILLISECOND

FOR_EVER = 2**63 - 1
#: What a `Recording` raises for a damaged file. They leave `open_recording` as an InputError.
READING_ERRORS = (sqlite3.Error, zlib.error, UnicodeDecodeError, PermissionError)

_CALLS = {EventKind[call.name].value: call for call in MachineCall} | {EventKind.GIVEN.value: MachineCall.SET}
# What each column of a query may hold.
_EVENT = (int, int, int, int | str | None, object, str | None, int)
_SEGMENT = (int, str, str, int, int, int, int)
_HEAD = (int, int, int, int, int, bytes, int, int | None, int | None)


@dataclass(frozen=True, slots=True)
class Segment:
    """A checkpoint and what followed it. `earliest` and `latest` bound its UTC times.

    `stored_as` is the number of the logic that ran, for `Recording.site`.
    """

    number: int
    reason: Reason
    checksum: str
    period: int
    earliest: int
    latest: int
    stored_as: int


@dataclass(frozen=True, slots=True)
class LastEvent:
    """`cell` is its value as `schema.to_cell` gives it."""

    utc: int
    cell: object
    user: str


@contextmanager
def open_recording(state: Path) -> Iterator[Recording]:
    """Raises InputError if there is none, or if it turns out to be damaged or of a newer version."""
    path = state / schema.FILE_NAME
    nothing = InputError.at(
        None, f"nothing has been recorded in {state}", "Name the site's state folder with --state."
    )
    try:
        if not path.is_file():
            raise nothing
        # A copy on a read-only medium has no journal, and SQLite must be told not to make one.
        frozen = not os.access(state, os.W_OK) and not Path(f"{path}-wal").exists()
        address = f"{path.absolute().as_uri()}?mode=ro&immutable={frozen:d}"
        with closing(sqlite3.connect(address, uri=True, isolation_level=None)) as database:
            if not schema.stored_version(database, path):
                raise nothing
            recording = Recording(database, path)
            if not database.execute("SELECT 1 FROM segments LIMIT 1").fetchone():
                raise nothing
            yield recording
    except READING_ERRORS as error:
        hint = "Check that the file is whole, and that you may read it."
        raise InputError.at(None, f"cannot read {path}: {error}", hint) from None


def dropped() -> InputError:
    return InputError.at(None, "the recorder has just dropped that part of the recording", "Try again.")


def _listed(numbers: Iterable[int]) -> str:
    return ",".join(str(int(number)) for number in numbers)


@contextmanager
def _decoding() -> Iterator[None]:
    """SQLite has no checksums, so damage inside a row shows only as a row that makes no sense."""
    try:
        yield
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        raise sqlite3.DatabaseError("part of it is damaged") from error


def _typed(rows: Iterable[Any], columns: Sequence[Any]) -> list[Any]:
    """SQLite lets any column hold any type, and damage may change one."""
    rows = list(rows)
    for cells, allowed in zip(zip(*rows, strict=True), columns, strict=False):
        if not all(issubclass(found, allowed) for found in set(map(type, cells))):
            raise TypeError("a column holds the wrong type")
    return rows


class Recording:
    def __init__(self, database: sqlite3.Connection, path: Path) -> None:
        self._db, self._path = database, path
        self._tags: dict[int, tuple[Variable, ...]] = {}
        self._noisy: dict[int, dict[str, float]] = {}

    @_decoding()
    def segments(self, since: int = 0, until: int = FOR_EVER) -> list[Segment]:
        """Those with anything in that time, in the order of recording."""
        rows = self._db.execute(
            "SELECT segments.id, reason, checksum, period, earliest, latest, logic FROM segments"
            " JOIN logic ON logic.id = logic WHERE latest >= ? AND earliest <= ? ORDER BY segments.id",
            (since, until),
        )
        return [Segment(number, Reason(reason), *rest) for number, reason, *rest in _typed(rows, _SEGMENT)]

    @_decoding()
    def names(self) -> set[str]:
        """Every tag, and the subject of every alarm, which takes in each variable that was forced."""
        logics = self._db.execute("SELECT id FROM logic").fetchall()
        keys = self._db.execute(f"SELECT DISTINCT subject FROM events WHERE kind = {EventKind.ALARM.value}")
        subjects = {key.partition(":")[2] for (key,) in keys} - {""}
        return subjects | {tag.name for (logic,) in logics for tag in self._tags_of(logic)}

    def records(
        self,
        segments: Sequence[Segment],
        wanted: Callable[[str], bool] | None = None,
        noise: bool = True,
        actions: bool = False,
        effects: bool = True,
    ) -> Iterator[Record]:
        """Each segment is its Checkpoint, its events, and a Progress for its last scan.

        A checkpoint holds every tag, but other variables only where they differ from their initial values.
        One that does not follow on from the segment before has the reason GAP. With `wanted`, the events of
        other tags are left out. Without `noise`, a noisy input has only its moves. What operators did
        about alarms comes only with `actions`. Without `effects`, a scan may lack the changes that the logic
        made, and is left out if it had nothing else. That is enough to run the logic again.
        """
        expected = None
        for segment in segments:
            with _decoding():
                # One short transaction: it sees the segment whole, and does not hold up the recorder long.
                with self._db:
                    self._db.execute("BEGIN")
                    records = self._read(
                        segment, expected not in (None, segment.number), wanted, noise, actions, effects
                    )
                if records:
                    expected = segment.number + 1
                    yield from records

    @contextmanager
    def snapshot(self) -> Iterator[sqlite3.Connection]:
        """For queries of one's own, which all see one moment. Be quick: it may hold up the recorder."""
        with _decoding(), self._db:
            self._db.execute("BEGIN")
            yield self._db

    @_decoding()
    def tags(self, stored_as: int) -> tuple[Variable, ...]:
        """A stored logic's tags, by the numbers that its events give them."""
        return self._tags_of(stored_as)

    @_decoding()
    def alarms(self, limit: int) -> list[Alarm]:
        query = f"SELECT {COLUMNS} FROM events WHERE kind = {EventKind.ALARM.value} ORDER BY id DESC LIMIT ?"
        return [_alarm(row) for row in _typed(self._db.execute(query, (limit,)), _EVENT)]

    @_decoding()
    def alarms_raised(self, before: int, count: int) -> list[Alarm]:
        """The last `count` before that time, and any others of the oldest one's millisecond."""
        raised = f"FROM events WHERE kind = {EventKind.ALARM.value} AND value AND utc < :before"
        oldest = f"(SELECT utc - utc % {MILLISECOND} {raised} ORDER BY utc DESC LIMIT 1 OFFSET :count - 1)"
        query = f"SELECT {COLUMNS} {raised} AND utc >= coalesce({oldest}, 0)"
        rows = self._db.execute(query, {"before": before, "count": count})
        return [_alarm(row) for row in _typed(rows, _EVENT)]

    @_decoding()
    def alarms_as_it_began(self, segment: Segment) -> list[Alarm]:
        """Those that were raised earlier in a segment's run, and not cleared before it."""
        rows = self._db.execute(
            f"SELECT {COLUMNS} FROM events WHERE value AND id IN"
            f" (SELECT max(id) FROM events WHERE kind = {EventKind.ALARM.value}"
            " AND id >= (SELECT coalesce(max(first_event), 0) FROM segments"
            " WHERE id <= :id AND reason = :start)"
            " AND id < (SELECT first_event FROM segments WHERE id = :id) GROUP BY subject)",
            {"id": segment.number, "start": Reason.START.value},
        )
        return [_alarm(row) for row in _typed(rows, _EVENT)]

    @_decoding()
    def last_raised(self, key: str, segment: Segment, scan: int, utc: int) -> Alarm | None:
        """An alarm as last raised by that scan or time of that segment, and `active` if it was still on."""
        query = (
            f"SELECT {COLUMNS} FROM events WHERE kind = {EventKind.ALARM.value} AND lower(subject) = ?"
            " AND id < ? AND (id < ? OR scan <= ? OR utc <= ?) ORDER BY id DESC LIMIT 2"
        )
        first, end = self._events_of(segment)
        rows = _typed(self._db.execute(query, (key.lower(), end, first, scan, utc)), _EVENT)
        if not (raised := next((row for row in rows if row[4]), None)):
            return None
        # A stop records no end of its alarms.
        query = "SELECT max(first_event) FROM segments WHERE id <= ? AND reason = ?"
        started = self._db.execute(query, (segment.number, Reason.START.value)).fetchone()[0] or 0
        return replace(_alarm(raised), active=raised is rows[0] and raised[-1] >= started)

    def checkpoint(self, segment: Segment) -> Checkpoint:
        for record in self.records([segment], lambda _: False):
            if isinstance(record, Checkpoint):
                return record
        raise dropped()

    @_decoding()
    def tag_names(self, segment: Segment) -> set[str]:
        return {tag.name for tag in self._tags_of(segment.stored_as)}

    @_decoding()
    def saved_values(self, segment: Segment, names: Collection[str]) -> dict[str, object]:
        """These variables at its checkpoint, in a form that is only fit to compare. It is quick."""
        row = self._db.execute("SELECT state FROM states WHERE segment = ?", (segment.number,)).fetchone()
        if row is None:
            raise dropped()
        state = schema.unpack(row[0])
        tags = {name: state["tags"][number] for number, name in self._numbers(segment, names).items()}
        return {name: tags.get(name) or state["others"].get(name) for name in names}

    @_decoding()
    def has_events(self, segment: Segment, names: Collection[str]) -> bool:
        """Whether anything happened in it to these tags, or there was a force, a fault or a reset."""
        kinds = (EventKind.FORCE, EventKind.UNFORCE, EventKind.FAULT, EventKind.RESET_FAULT)
        wanted = f"subject IN ({_listed(self._numbers(segment, names))}) OR kind IN ({_listed(kinds)})"
        query = f"SELECT 1 FROM events WHERE id >= ? AND id < ? AND ({wanted}) LIMIT 1"
        return self._db.execute(query, self._events_of(segment)).fetchone() is not None

    @_decoding()
    def last_events(
        self, segment: Segment, names: Collection[str], kinds: Iterable[EventKind]
    ) -> dict[str, LastEvent]:
        """Each variable's last event of these kinds in it. Packed noise does not count."""
        if not names:
            return {}
        numbers = self._numbers(segment, names)
        query = (
            "SELECT subject, utc, value, note, max(id) FROM events WHERE id >= ? AND id < ?"
            f" AND (subject IN ({_listed(numbers)}) OR typeof(subject) = 'text')"
            f" AND kind IN ({_listed(kinds)}) GROUP BY subject"
        )
        rows = _typed(self._db.execute(query, self._events_of(segment)), (int | str, int, object, str | None))
        return {
            name: LastEvent(utc, cell, user or "")
            for subject, utc, cell, user, _ in rows
            if (name := numbers.get(subject) or schema.described(json.loads(subject)).name) in names
        }

    def rules(self, stored_as: int) -> Source | None:
        """The rules that a stored logic ran with. They are empty if it had none, and None if unknown."""
        with _decoding():
            stored = self._stored(stored_as)[2].get("rules")
            return None if stored is None else Source(*stored)

    def library(self, stored_as: int) -> tuple[Source, ...]:
        """The library blocks that a stored logic ran with, as `code_only` gives them."""
        with _decoding():
            files = self._stored(stored_as)[2].get("library")
            if files is None:
                return code_only(first_release_sources())
            return tuple(Source(name, text) for name, text in files)

    def noisy_inputs(self, stored_as: int) -> dict[str, float]:
        """Each one's step, by its name."""
        if stored_as not in self._noisy:
            with _decoding():
                steps = self._stored(stored_as)[2].get("noisy", {})
                self._noisy[stored_as] = {name: float(step) for name, step in steps.items()}
        return self._noisy[stored_as]

    def edition(self, stored_as: int) -> int:
        with _decoding():
            return int(self._stored(stored_as)[2].get("edition", 1))

    def site(self, stored_as: int) -> Site:
        """All that the logic was compiled from then. Raises InputError if it no longer loads."""
        checksum, period, sources = self._stored(stored_as)
        map_path, text = sources["io_map"] or ("", "")
        io_map = read_io_map(Source(map_path, text)) if text else IoMap()
        logic = tuple(Source(name, text, sources.get("dialect", "")) for name, text in sources["logic"])
        constants = (
            LayoutConstant(name, type, value, tuple(inputs))
            for name, type, value, inputs in sources.get("layout", ())
        )
        return Site(
            name=checksum,
            path=self._path,
            logic=logic,
            checksum=checksum,
            library=self.library(stored_as),
            period=period,
            watchdog=sources["watchdog"],
            io_map=io_map,
            map_path=Path(map_path) if map_path else None,
            edition=self.edition(stored_as),
            provided=Provided(tuple(constants)),
        )

    def _stored(self, number: int) -> tuple[str, int, Any]:
        query = "SELECT checksum, period, sources FROM logic WHERE id = ?"
        if (row := self._db.execute(query, (number,)).fetchone()) is None:
            raise dropped()
        return row[0], row[1], schema.unpack(row[2])

    def _numbers(self, segment: Segment, names: Collection[str]) -> dict[int, str]:
        return {n: tag.name for n, tag in enumerate(self._tags_of(segment.stored_as)) if tag.name in names}

    def _events_of(self, segment: Segment) -> tuple[int, int]:
        """The number of its first event, and one past that of its last."""
        query = "SELECT first_event FROM segments WHERE id >= ? ORDER BY id LIMIT 2"
        first, end, *_ = [*(row[0] for row in self._db.execute(query, (segment.number,))), FOR_EVER]
        return first, end

    def _tags_of(self, logic: int) -> tuple[Variable, ...]:
        if logic not in self._tags:
            row = self._db.execute("SELECT tags FROM logic WHERE id = ?", (logic,)).fetchone()
            self._tags[logic] = tuple(map(schema.described, schema.unpack(row[0]))) if row else ()
        return self._tags[logic]

    def _read(
        self,
        segment: Segment,
        adrift: bool,
        wanted: Callable[[str], bool] | None,
        noise: bool,
        actions: bool,
        effects: bool,
    ) -> Iterator[Record] | None:
        head = self._db.execute(
            "SELECT logic, scan, utc, last_scan, last_utc, state, first_event,"
            " (SELECT first_event FROM segments WHERE id > :id ORDER BY id LIMIT 1),"
            " (SELECT last_utc FROM segments WHERE id < :id ORDER BY id DESC LIMIT 1)"
            " FROM segments JOIN states ON segment = id WHERE id = :id",
            {"id": segment.number},
        ).fetchone()
        if head is None:
            return None
        logic, scan, utc, last_scan, last_utc, packed, first, end, heard = _typed([head], _HEAD)[0]
        tags, state = self._tags_of(logic), schema.unpack(packed)
        query = f"SELECT {COLUMNS} FROM events WHERE id >= ? AND id < ?"
        numbers = {number for number, tag in enumerate(tags) if not wanted or wanted(tag.name)}
        if wanted:
            query += f" AND (typeof(subject) != 'integer' OR subject IN ({','.join(map(str, numbers))}))"
        if not effects:
            query += f" AND kind != {EventKind.CHANGE.value}"
        rows = _typed(self._db.execute(f"{query} ORDER BY id", (first, end or FOR_EVER)), _EVENT)
        noisy = self.noisy_inputs(logic)
        if steps := {number: noisy[tags[number].name] for number in numbers if tags[number].name in noisy}:
            rows = with_noise(self._db, segment.number, steps, rows) if noise else sift(rows, steps)[0]
        if actions:
            rows = with_actions(self._db, segment.number, rows)

        forced = {json.dumps(description): raw for description, raw in state["forces"]}
        others = [*forced, *(row[3] for row in rows if row[2] in _CALLS and isinstance(row[3], str))]
        variables, slots = list(tags), {tag.name: slot for slot, tag in enumerate(tags)}
        subjects: dict[str, int] = {}
        for subject in others:
            variable = schema.described(json.loads(subject))
            subjects[subject] = slots.setdefault(variable.name, len(variables))
            if subjects[subject] == len(variables):
                variables.append(variable)
        values = {tag.name: held for tag, held in zip(tags, state["tags"], strict=True) if held}
        checkpoint = Checkpoint(
            reason=Reason.GAP if adrift and segment.reason is not Reason.START else segment.reason,
            scan=scan,
            utc=utc,
            checksum=segment.checksum,
            period=segment.period,
            variables=tuple(variables),
            time=state["time"],
            values={name: (type, raw) for name, (type, raw) in (values | state["others"]).items()},
            forces={variables[subjects[subject]].name: raw for subject, raw in forced.items()},
            stale=frozenset(state["stale"]),
            fault=state["fault"] and FaultReport(*state["fault"]),
            stored_as=logic,
            change=Change(*state["change"]) if state.get("change") else None,
        )
        gap = Gap(scan, utc, heard or utc) if segment.reason is Reason.GAP else None
        return _records(gap, checkpoint, rows, subjects, Progress(last_scan, last_utc))


def _records(
    gap: Gap | None, checkpoint: Checkpoint, rows: list[Any], subjects: dict[str, int], end: Progress
) -> Iterator[Record]:
    if gap:
        yield gap
    yield checkpoint
    for scan, group in groupby(rows, lambda row: row[0] if row[2] <= EventKind.FAULT else None):
        if scan is not None:
            yield _scan(list(group), checkpoint.variables, subjects)
            continue
        for row in group:
            if row[2] == EventKind.MISSED:
                yield Missed(row[0], row[1], row[4])
            elif row[2] == EventKind.ACTION:
                yield row[4]
            else:
                yield Stopped(row[0], row[1]) if row[2] == EventKind.STOPPED else _alarm(row)
    yield end


def _scan(rows: list[Any], variables: Sequence[Variable], subjects: dict[str, int]) -> Scan:
    applied, quality, fault = [], [], None
    changes: list[tuple[int, Raw]] = []
    for _, _, kind, subject, cell, note, _ in rows:
        if kind == EventKind.FAULT:
            fault = FaultReport(note or "", subject or "", cell)
        elif kind == EventKind.QUALITY:
            quality.append((subject, bool(cell)))
        elif kind == EventKind.RESET_FAULT:
            applied.append(Applied(MachineCall.RESET_FAULT, user=note or ""))
        else:
            slot = subjects.get(subject, subject)
            raw = kind != EventKind.UNFORCE and schema.from_cell(variables[slot].type, cell)
            if kind <= EventKind.GIVEN:
                changes.append((slot, raw))
            if kind != EventKind.CHANGE:
                applied.append(Applied(_CALLS[kind], slot, raw, note or ""))
    return Scan(rows[0][0], rows[0][1], tuple(applied), tuple(changes), tuple(quality), fault)


def _alarm(row: Sequence[Any]) -> Alarm:
    scan, utc, _, key, active, message, _ = row
    kind, _, subject = key.partition(":")
    return Alarm(scan, utc, AlarmKind(kind), subject, message or "", bool(active))


def tag_values(checkpoint: Checkpoint) -> dict[int, Raw]:
    """Each tag's value by its slot, as the logic and the field saw it: a force counts."""
    values = {}
    for slot, tag in enumerate(checkpoint.variables):
        if tag.role in TAG_ROLES and tag.name in checkpoint.values:
            # A fault makes an output safe even while it is forced.
            forced = tag.name in checkpoint.forces and not (checkpoint.fault and tag.role is Role.OUTPUT)
            saved = checkpoint.forces[tag.name] if forced else checkpoint.values[tag.name][1]
            values[slot] = schema.from_state(tag.type, saved)
    return values
