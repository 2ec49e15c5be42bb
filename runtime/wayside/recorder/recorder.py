"""The recorder: takes records without ever waiting, and has a thread of its own put them on disk."""

from __future__ import annotations

import sqlite3
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from wayside.model.alarms import Alarm, AlarmKind
from wayside.model.records import Checkpoint, Gap, Progress, Reason, Record, Scan
from wayside.recorder.noise import Moves, is_only_noise
from wayside.recorder.schema import FILE_NAME
from wayside.recorder.store import EVENT_BYTES, Item, Opening, Store, room_for_events
from wayside.recorder.watching import noisy_inputs
from wayside.site import Site
from wayside.text.diagnostics import InputError

#: Events that may wait in memory for the disk. Past that they are lost, and the recording has a gap.
MOST_WAITING = 100_000
SLOW_SECONDS = 2.0

_WRITE_EVERY = 0.2
_RETRY_EVERY = 1.0
# With nothing but noise happening, a write says little. Fewer of them spare a flash card.
_IDLE_WRITE_EVERY = 5.0
_CLOSE_SECONDS = 3.0
_CHECKPOINT_WEIGHT = 1000
_MOST_AT_ONCE = 20_000
_MOST_NOISE = 1000
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


@dataclass(frozen=True, slots=True)
class _Waiting:
    item: Item
    weight: int
    since: float


class Recorder:
    """Call `record` and `close` from one thread. The callables are only ever called from within `record`."""

    def __init__(
        self,
        state: Path,
        site: Callable[[], Site],
        raise_alarm: Callable[[AlarmKind, str, str], None],
        clear_alarm: Callable[[AlarmKind, str], None],
        request_checkpoint: Callable[[], None],
    ) -> None:
        self._path, self._site, self._max_size = state / FILE_NAME, site, site().recorder.max_size
        self._raise, self._clear, self._request = raise_alarm, clear_alarm, request_checkpoint
        # The oldest segment goes as a whole, so each must be a small part of the store.
        self._segment_events = room_for_events(self._max_size) // 8 // EVENT_BYTES
        self._in_segment = 0
        self._asked_at = self._progress_at = float("-inf")
        self._losing = False
        self._opened_at = (0, 0)
        self._moves = Moves[int]({})
        #: Scans of mere noise, with their weights. They go to the disk with the next other record.
        self._noise: list[tuple[Item, int]] = []
        self._alarms: dict[str, Alarm] = {}
        self._shown = {"": "", "damaged": ""}
        # Each of the rest has one writer: `_taken` this thread, and the others the disk's.
        self._queue: deque[_Waiting] = deque()
        self._taken = self._written = 0
        self._problem = self._damage = ""
        self._adrift = False
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._work, name="recorder", daemon=True)
        self._thread.start()

    @property
    def waiting(self) -> int:
        """About how many events the disk has yet to take."""
        return self._taken - self._written

    def receipt(self) -> Callable[[], bool]:
        """Gives a test of whether all that was taken so far is on disk, or the disk has refused it."""
        taken = self._taken
        return lambda: self._written >= taken or bool(self._problem)

    def record(self, record: Record) -> None:
        now = time.monotonic()
        if isinstance(record, Alarm):
            self._alarms[record.key] = record
            if not record.active:
                del self._alarms[record.key]
        if self.waiting >= MOST_WAITING:
            self._losing = True
        elif isinstance(record, Checkpoint):
            self._open(record, now)
        elif not self._losing and not isinstance(record, Gap):
            self._take(record, now)
        if not isinstance(record, Alarm):
            self._look_after(now)

    def close(self) -> None:
        """Write what is waiting, unless the disk takes more than a few seconds over it."""
        self._pass_noise(time.monotonic())
        self._closing.set()
        self._thread.join(_CLOSE_SECONDS)

    def _open(self, checkpoint: Checkpoint, now: float) -> None:
        lost, self._losing = self._losing, False
        self._in_segment, self._asked_at = 0, float("-inf")
        self._opened_at = checkpoint.scan, checkpoint.utc
        if lost:
            checkpoint = replace(checkpoint, reason=Reason.GAP)
        site = self._site()
        noisy = noisy_inputs(site.layout)
        self._moves = Moves({n: noisy[v.name] for n, v in enumerate(checkpoint.variables) if v.name in noisy})
        self._put(Opening(checkpoint, site), _CHECKPOINT_WEIGHT, now)
        if lost:
            for alarm in self._alarms.values():
                self._take(alarm, now)

    def _take(self, record: Item, now: float) -> None:
        weight = 1
        if isinstance(record, Scan):
            weight = max(1, len(record.applied), len(record.changes)) + len(record.quality)
        elif isinstance(record, Alarm) and record.scan < self._opened_at[0]:
            # It was raised before a gap or during it, and is repeated where the recording resumes.
            record = replace(record, scan=self._opened_at[0], utc=max(record.utc, self._opened_at[1]))
        elif isinstance(record, Progress):
            if not self._queue and now - self._progress_at < _IDLE_WRITE_EVERY:
                return
            self._progress_at = now
        self._in_segment += 0 if isinstance(record, Progress) else weight
        idle = self._moves.steps and isinstance(record, Scan) and is_only_noise(record, self._moves)
        if idle and len(self._noise) < _MOST_NOISE:
            self._noise.append((record, weight))
        else:
            self._put(record, weight, now)

    def _put(self, item: Item, weight: int, now: float) -> None:
        self._pass_noise(now)
        self._taken += weight
        self._queue.append(_Waiting(item, weight, now))

    def _pass_noise(self, now: float) -> None:
        noise, self._noise = self._noise, []
        for item, weight in noise:
            self._put(item, weight, now)

    def _look_after(self, now: float) -> None:
        problem = self._problem
        with suppress(IndexError):
            if not problem and now - self._queue[0].since > SLOW_SECONDS:
                problem = "the disk is slow, and events are waiting to be recorded"
        recovered = self.waiting < MOST_WAITING // 2 and not problem
        if self._losing:
            problem = f"events are being lost: {problem or 'the disk did not keep up'}"
        wanted = recovered if self._losing or self._adrift else self._in_segment >= self._segment_events
        if wanted and now - self._asked_at > _RETRY_EVERY:
            self._asked_at = now
            self._request()
        for subject, message in (("", problem), ("damaged", self._damage)):
            if message != self._shown[subject]:
                self._shown[subject] = message
                if message:
                    self._raise(AlarmKind.RECORDER, subject, message)
                else:
                    self._clear(AlarmKind.RECORDER, subject)

    # The disk's thread

    def _work(self) -> None:
        store: Store | None = None
        opened = last = False
        while not last:
            last = self._closing.is_set()
            try:
                if store and store.is_gone:
                    store.close()
                    store, opened = None, False
                store = store or Store(self._path, self._max_size)
                while self._queue:
                    opened = self._write_some(store, opened)
                    store.trim()
                self._problem = ""
            except (sqlite3.Error, OSError, InputError) as error:
                self._problem = f"cannot record to {self._path}: {_reason(error)}"
                if getattr(error, "sqlite_errorcode", 0) & 0xFF in _DAMAGE:
                    self._set_aside(store)
                    store, opened = None, False
                    continue
            self._closing.wait(_RETRY_EVERY if self._problem else _WRITE_EVERY)
        if store:
            store.close()

    def _write_some(self, store: Store, opened: bool) -> bool:
        """Whether the store now has a segment to add to. Without one, events mean nothing and are dropped."""
        items: list[Item] = []
        count = weight = 0
        while count < len(self._queue) and weight < min(self._segment_events, _MOST_AT_ONCE):
            item = self._queue[count].item
            if isinstance(item, Opening) and not opened:
                opened = True
                if self._adrift:
                    item = Opening(replace(item.checkpoint, reason=Reason.GAP), item.site)
            if opened:
                items.append(item)
            weight += self._queue[count].weight
            count += 1
        store.append(items)
        self._adrift = not opened
        for _ in range(count):
            self._queue.popleft()
        self._written += weight
        return opened

    def _set_aside(self, store: Store | None) -> None:
        kept = self._path.with_suffix(".damaged")
        try:
            if store:
                store.close()
            for ending in ("-shm", "-wal", ""):
                with suppress(FileNotFoundError):
                    Path(f"{self._path}{ending}").replace(f"{kept}{ending}")
        except (sqlite3.Error, OSError):
            self._closing.wait(_RETRY_EVERY)
        else:
            self._problem, self._damage = (
                "",
                f"the recording was damaged: it is kept as {kept}, and a new one begun",
            )


def _reason(error: Exception) -> str:
    if isinstance(error, InputError):
        return error.diagnostics[0].message
    return getattr(error, "strerror", None) or str(error)
