"""The whole site as it was at one moment of a recording.

The recording holds only the tags, so the logic that ran then is run again from the checkpoint before. A
*cursor* is such a run, left where it stopped: a later moment of its segment costs only the scans between.

A moment is a millisecond, and takes in all that happened during it, as `wayside replay --at` does.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, replace

from wayside.lang.ir import Role, Variable
from wayside.lang.types import Raw
from wayside.model.alarms import Alarm
from wayside.model.records import (
    FIELD_ROLES,
    Checkpoint,
    FaultReport,
    MachineCall,
    Missed,
    Progress,
    Reason,
    Record,
    Scan,
    Stopped,
)
from wayside.model.status import Quality, RunState
from wayside.recorder.logics import Logics, RanLogic
from wayside.recorder.player import Player
from wayside.recorder.recording import Recording, Segment
from wayside.recorder.selection import RECORDER_LAG, format_utc, holding, scan_among
from wayside.text.diagnostics import InputError
from wayside.text.durations import MILLISECOND

MOST_CURSORS = 4

_GIVEN_ROLES = FIELD_ROLES | {Role.COMMAND}


@dataclass(frozen=True, slots=True)
class SiteThen:
    """`values` is by slot. `forces` gives who forced each variable, where the recording says."""

    scan: int
    state: RunState
    fault: FaultReport | None
    values: Sequence[Raw]
    stale: frozenset[str]
    forces: Mapping[str, str]
    alarms: Sequence[Alarm]

    def quality(self, variable: Variable) -> Quality:
        """As `Hub.quality` gave it then."""
        if self.state is not RunState.RUN and not (variable.role in _GIVEN_ROLES or variable.constant):
            return Quality.HALTED
        if variable.name in self.forces:
            return Quality.FORCED
        return Quality.STALE if variable.name in self.stale else Quality.GOOD


@dataclass(frozen=True, slots=True)
class Glimpse:
    """One moment of a recording that runs from `first` to `last`.

    With no `site`, `unknown` says why, and `resumes` is when more is recorded. `logic` is what ran then, or
    nearest to then, and is None if that no longer loads.
    """

    utc: int
    first: int
    last: int
    logic: RanLogic | None
    site: SiteThen | None = None
    unknown: str = ""
    resumes: int | None = None


@dataclass(frozen=True, slots=True)
class _Reel:
    """A segment's records, and the alarms that were active as it began."""

    segment: Segment
    records: Sequence[Record]
    earlier_alarms: Sequence[Alarm]

    def alarms(self, utc: int) -> list[Alarm]:
        events = (record for record in self.records if isinstance(record, Alarm) and record.utc <= utc)
        latest = {alarm.key: alarm for alarm in (*self.earlier_alarms, *events)}
        return [alarm for alarm in latest.values() if alarm.active]


class _Cursor:
    def __init__(self, reel: _Reel, logic: RanLogic) -> None:
        self.reel, self.logic = reel, logic
        #: The last scan that has run.
        self.scan = -1
        self._player = Player(lambda _: (logic.image, True), lambda _: (logic.image, True))
        self._taken = 0
        self._variables: Sequence[Variable] = ()
        self._stale: set[str] = set()
        self._forcers: dict[str, str] = {}

    def move_to(self, scan: int, utc: int) -> SiteThen:
        # The closing Progress is left, because a segment that is still being written grows in its place.
        for record in self.reel.records[self._taken : -1]:
            if record.scan > scan and isinstance(record, Scan | Missed | Progress):
                break
            self._take(record)
        self._player.run_to(scan + 1)
        self.scan, machine = scan, self._player.machine
        assert machine
        forced = (machine.image.variables[slot].name for slot in machine.forces)
        return SiteThen(
            scan=scan,
            state=RunState.STOP if scan < 0 else RunState.FAULT if machine.fault else RunState.RUN,
            fault=FaultReport(*astuple(machine.fault)) if machine.fault else None,
            values=machine.snapshot(),
            stale=frozenset(self._stale),
            forces={name: self._forcers.get(name, "") for name in forced},
            alarms=self.reel.alarms(utc),
        )

    def _take(self, record: Record) -> None:
        self._player.take(record)
        self._taken += 1
        if isinstance(record, Checkpoint):
            self._variables, self._stale = record.variables, set(record.stale)
        elif isinstance(record, Scan):
            for slot, good in record.quality:
                (self._stale.discard if good else self._stale.add)(self._variables[slot].name)
            for applied in record.applied:
                if applied.call is MachineCall.FORCE:
                    self._forcers[self._variables[applied.slot].name] = applied.user


class Cursors:
    """Keeps the last few that were used. Use it from one thread at a time."""

    def __init__(self, logics: Logics) -> None:
        self._logics = logics
        self._kept: list[_Cursor] = []

    def glimpse(self, recording: Recording, utc: int) -> Glimpse:
        """At the millisecond that holds `utc`. Raises InputError if the recording cannot be read.

        A moment that the recorder may have yet to reach gives the newest one that it has.
        """
        segments = recording.segments()
        first, last = min(s.earliest for s in segments), max(s.latest for s in segments)
        utc = last if 0 < utc - last < RECORDER_LAG else utc
        start = utc - utc % MILLISECOND
        end = start + MILLISECOND - 1
        place = holding(segments, end)
        if place is None:
            touched = (n for n, it in enumerate(segments) if it.earliest <= end and start <= it.latest)
            place = max(touched, default=None)
        before = max((s for s in segments if s.latest < start), key=lambda s: s.latest, default=None)
        after = min((s for s in segments if s.earliest > end), key=lambda s: s.earliest, default=None)
        segment = segments[place] if place is not None else before or segments[0]
        blank = Glimpse(start, first, last, None, resumes=after.earliest if after else None)
        try:
            blank = replace(blank, logic=(logic := self._logics.ran(recording, segment)))
        except InputError as error:
            return replace(blank, unknown=f"The {error.diagnostics[0].message}.")
        if not (reel := self._reel(recording, segment)):
            return replace(blank, unknown="The recorder has just dropped that part of the recording.")
        stop = next((r.utc for r in reel.records if isinstance(r, Stopped) and r.utc <= end), None)
        if place is None or stop is not None:
            return replace(blank, unknown=_why_unknown(stop, before, after))
        known = scan_among(reel.records, segment.period, end)
        assert known
        return replace(blank, site=self._move(reel, logic, known[0], end), resumes=None)

    def forget(self) -> None:
        self._kept.clear()

    def _reel(self, recording: Recording, segment: Segment) -> _Reel | None:
        for cursor in self._kept:
            if cursor.reel.segment == segment:
                return cursor.reel
        if not (records := list(recording.records([segment]))):
            return None
        grown = [c for c in self._kept if replace(c.reel.segment, latest=segment.latest) == segment]
        alarms = grown[0].reel.earlier_alarms if grown else recording.alarms_as_it_began(segment)
        reel = _Reel(segment, records, alarms)
        for cursor in grown:
            cursor.reel = reel
        return reel

    def _move(self, reel: _Reel, logic: RanLogic, scan: int, utc: int) -> SiteThen:
        behind = [c for c in self._kept if c.reel is reel and c.logic.image is logic.image and c.scan <= scan]
        cursor = max(behind, key=lambda it: it.scan) if behind else _Cursor(reel, logic)
        # One that fails half way must not be used again.
        self._kept = [other for other in self._kept if other is not cursor][1 - MOST_CURSORS :]
        found = cursor.move_to(scan, utc)
        self._kept.append(cursor)
        return found


def _why_unknown(stop: int | None, before: Segment | None, after: Segment | None) -> str:
    def written(utc: int) -> str:
        return format_utc(utc, "seconds").replace("T", " ").removesuffix("Z")

    if stop is not None:
        until = f" until {written(after.earliest)}" if after else ""
        return f"The site was stopped from {written(stop)}{until}."
    if before and after:
        why = "The site was not running, or not recording," if after.reason is Reason.START else "A gap runs"
        return f"{why} from {written(before.latest)} until {written(after.earliest)}."
    if after:
        return f"The recording begins at {written(after.earliest)}."
    assert before
    return f"The recording ends at {written(before.latest)}."
