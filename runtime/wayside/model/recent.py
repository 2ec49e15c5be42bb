"""The last few seconds of a running site, which the recording may not have yet."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from wayside.engine.image import Image
from wayside.engine.state import state_of
from wayside.lang.types import Raw
from wayside.model.alarms import Alarm
from wayside.model.records import Checkpoint, FaultReport, Missed, Progress, Reason, Record, Scan
from wayside.site import Site
from wayside.text.durations import SECOND

#: An idle recorder is 5 s behind, and a slow disk adds to that.
KEPT_FOR = 15 * SECOND
_MOST_EVENTS = 20_000


@dataclass(frozen=True, slots=True)
class AllValues:
    """Every slot, under any `forces`, at logic time `time`. `scan` is the number of the next scan."""

    scan: int
    utc: int
    time: int
    values: Sequence[Raw]
    forces: Mapping[int, Raw]

    def checkpoint(
        self, site: Site, image: Image, reason: Reason, stale: frozenset[str], fault: FaultReport | None
    ) -> Checkpoint:
        state = state_of(image, self.values, self.time)
        return Checkpoint(
            reason=reason,
            scan=self.scan,
            utc=self.utc,
            checksum=site.checksum,
            period=site.period,
            variables=image.variables,
            time=state.time,
            values=state.values,
            forces={image.variables[slot].name: raw for slot, raw in self.forces.items()},
            stale=stale,
            fault=fault,
        )


@dataclass(frozen=True, slots=True)
class LiveCopy:
    """What the hub knew at one moment, for a thread to work on.

    `opened` is the scan number and the UTC time of the last checkpoint. `records` are all since then that
    came after scan `forgotten`, and `last` is the latest scan. `changed_at` has a UTC time for each slot,
    since when no change of it has been seen. `alarms` are the active ones, by their names in lower case.
    """

    site: Site
    image: Image
    opened: tuple[int, int]
    forgotten: int
    records: Sequence[Scan | Missed]
    last: Progress
    sample: AllValues
    changed_at: Sequence[int]
    stale: frozenset[int]
    fault: FaultReport | None
    alarms: Mapping[str, Alarm]


class Recent:
    """Give it every record and every sample. See `LiveCopy` for what it holds."""

    def __init__(self) -> None:
        self.opened, self.forgotten = (0, 0), -1
        self.records: deque[Scan | Missed] = deque()
        self.sample = AllValues(0, 0, 0, (), {})
        self._events = self._scans_kept = 0

    def take(self, record: Record) -> None:
        if isinstance(record, Scan | Missed):
            self.records.append(record)
            self._events += _weight(record)
            while self._events > _MOST_EVENTS:
                self._forget_one()
        elif isinstance(record, Checkpoint):
            self.opened, self.forgotten = (record.scan, record.utc), -1
            self.records.clear()
            self._events, self._scans_kept = 0, KEPT_FOR // record.period

    def take_sample(self, sample: AllValues) -> None:
        self.sample = sample
        while self.records and self.records[0].scan < sample.scan - self._scans_kept - 1:
            self._forget_one()

    def latest_scan(self) -> Progress:
        known = next((it for it in reversed(self.records) if isinstance(it, Scan)), None)
        if known and known.scan >= self.sample.scan:
            return Progress(known.scan, known.utc)
        return Progress(self.sample.scan - 1, self.sample.utc)

    def _forget_one(self) -> None:
        oldest = self.records.popleft()
        self.forgotten = oldest.scan
        self._events -= _weight(oldest)


def _weight(record: Scan | Missed) -> int:
    return 1 + len(record.applied) + len(record.changes) if isinstance(record, Scan) else 1
