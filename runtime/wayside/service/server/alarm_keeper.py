"""Keeps the alarm list in `alarms.json`, so that it outlasts this process."""

from __future__ import annotations

import asyncio
import json
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from pydantic import TypeAdapter

from wayside.engine.image import Image
from wayside.host.files import write_atomically
from wayside.host.sealed import Damaged, as_bytes, reading, sealed, set_aside, unsealed
from wayside.model.alarm_list import AlarmRow
from wayside.model.alarms import AlarmKind
from wayside.model.hub import Hub
from wayside.recorder.why.schematic import unpacked
from wayside.text.diagnostics import InputError

FILE_NAME = "alarms.json"
FORMAT = 1

_UNSAVED, _DAMAGED = (AlarmKind.RETAIN, "alarms_unsaved"), (AlarmKind.RETAIN, "alarms_damaged")
_OF_LOGIC = AlarmKind.TAG, AlarmKind.RULE_BROKEN
# A change is saved at once, up to a burst of them. After that, chatter gets one write in `_SLOW_PAUSE`.
_PAUSE, _SLOW_PAUSE, _BURST = 0.1, 5.0, 30
#: An operator does not wait longer than this for the disk.
_PATIENCE = 3.0


@dataclass(frozen=True, slots=True)
class _SavedAlarms:
    utc: int
    serial: int
    rows: Sequence[AlarmRow]


def _causes(image: Image, row: AlarmRow) -> set[int]:
    """The slots that bear on a tag's or a rule's alarm. There are none if the site no longer has it."""
    if row.kind is AlarmKind.TAG:
        slots = [image.slots.get(row.subject)]
    else:
        slots = [slot for it in image.monitors if it.name == row.subject for slot in (it.premise, it.claim)]
    known = {slot for slot in slots if slot is not None}
    return known | unpacked(image.schematic).slice(known, over_scans=True)[1]


class AlarmKeeper:
    """Make it before the hub's first record."""

    def __init__(self, folder: Path, hub: Hub) -> None:
        self._path, self._hub = folder / FILE_NAME, hub
        self._damage = ""
        #: Why the file that is there must not be overwritten.
        self._in_the_way = ""
        self._unsaved = asyncio.Event()
        # One thread, so that the writes stay in order even if nobody waits for them.
        self._disk = ThreadPoolExecutor(1, "alarms")
        self._writing: asyncio.Future[str] | None = None
        self._load()
        self._carried = [row for row in hub.alarm_list.rows if row.active and row.kind in _OF_LOGIC]
        hub.alarm_rows.subscribe(lambda _row: self._unsaved.set())

    async def run(self) -> None:
        hub = self._hub
        # An alarm from before the first checkpoint would not be recorded.
        while not hub.live:
            await asyncio.sleep(_PAUSE)
        if self._damage:
            outcome = await asyncio.to_thread(set_aside, self._path)
            hub.raise_alarm(*_DAMAGED, f"{self._damage}. {outcome}, and earlier alarms are only in the log")
            hub.clear_alarm(*_DAMAGED)
        # The time of this start goes on record, or a clock that went back at each one could keep a shelf up.
        if self._in_the_way or any(row.shelved for row in hub.alarm_list.rows):
            self._unsaved.set()
        due = 0.0
        while await self._unsaved.wait():
            await self._save()
            now = time.monotonic()
            due = max(due, now - _BURST * _SLOW_PAUSE) + _SLOW_PAUSE
            await asyncio.sleep(max(_PAUSE, due - now))

    async def trace(self) -> None:
        """Find what bears on the alarms that were active at the stop, in case a long timer delays them."""
        image = self._hub.image
        for row in self._carried if image.schematic else ():
            self._hub.trace_alarm(row.name, await asyncio.to_thread(_causes, image, row))

    async def keep(self, is_recorded: Callable[[], bool] = lambda: True) -> str:
        """Save now, and wait until `is_recorded` too. Gives why the list is not on disk, or else ""."""
        problem = "the disk is too slow to save the list of alarms"
        with suppress(TimeoutError):
            async with asyncio.timeout(_PATIENCE):
                problem = await self._save()
                while not is_recorded():
                    await asyncio.sleep(0.01)
        return problem

    async def _save(self) -> str:
        while self._writing and not self._writing.done():
            await asyncio.shield(self._writing)
        if self._unsaved.is_set():
            self._unsaved.clear()
            alarms = self._hub.alarm_list
            saved = _SavedAlarms(time.time_ns(), alarms.serial, alarms.rows)
            self._writing = asyncio.get_running_loop().run_in_executor(self._disk, self._write, saved)
            self._writing.add_done_callback(lambda written: self._report(written.result()))
        return await asyncio.shield(self._writing) if self._writing else ""

    def _report(self, problem: str) -> None:
        if problem:
            self._hub.raise_alarm(*_UNSAVED, problem)
            self._unsaved.set()
        else:
            self._hub.clear_alarm(*_UNSAVED)

    def _write(self, saved: _SavedAlarms) -> str:
        try:
            if self._in_the_way and self._path.exists():
                return f"the list of alarms cannot be saved: {self._in_the_way}"
            self._in_the_way = ""
            rows = [asdict(row) | {"kind": row.kind.value} for row in saved.rows]
            body = {"utc": saved.utc, "serial": saved.serial, "rows": rows}
            write_atomically(self._path, as_bytes(sealed(body, FORMAT)), draft_suffix="new")
        except OSError as error:
            return f"the list of alarms cannot be saved: {error.strerror}"
        return ""

    def _load(self) -> None:
        try:
            with reading():
                body = unsealed(json.loads(self._path.read_bytes()), FORMAT, self._path, "begin a new list")
                saved = TypeAdapter(_SavedAlarms).validate_python(body)
        except FileNotFoundError:
            return
        except Damaged as damage:
            self._in_the_way = self._damage = f"{FILE_NAME} is damaged: {damage}"
        except InputError:
            self._in_the_way = f"{self._path} is from a newer wayside. Upgrade, or move the file away"
        else:
            # If the clock has gone back, nothing says how long a shelf has lasted, so it ends.
            set_back = time.time_ns() < saved.utc
            rows = [replace(row, shelved_until=0) if set_back else row for row in saved.rows]
            self._hub.restore_alarms(rows, saved.serial)
