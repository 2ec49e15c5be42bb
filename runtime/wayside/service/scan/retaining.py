"""Retained values in the scan process: restored before the first scan, and saved if the server cannot."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from pathlib import Path

import structlog

from wayside.engine.changeover import Changeover, Settlement
from wayside.engine.retain import FILE_NAME, load_retained
from wayside.host.sealed import Damaged, set_aside
from wayside.model.alarms import AlarmKind
from wayside.service.retain_writer import RetainWriter
from wayside.service.scan.cycle import ScanCycle

log = structlog.get_logger()

_BACKUP_PAUSE = 0.2


def restore(folder: Path, cycle: ScanCycle) -> None:
    """Raises InputError only for a file from a newer wayside."""
    try:
        saved = load_retained(folder)
    except Damaged as damage:
        fate = set_aside(folder / FILE_NAME)
        message = f"{FILE_NAME} is damaged: {damage}. {fate}, and RETAIN variables have their initial values"
        cycle.alarms.raise_(AlarmKind.RETAIN, "damaged", message)
        return
    if saved is None:
        return
    loaded = cycle.loaded
    done = Changeover(loaded.site, loaded.image).restart(loaded.machine, saved)
    cycle.shelf = done.shelf
    log.info("retained values restored", count=len(saved.values) - len(done.shelved))
    log_settlement(done)


def log_settlement(done: Settlement) -> None:
    for event, names in (
        ("retained values no longer fit the logic, and are kept aside", done.shelved),
        ("retained values that were kept aside are back", done.returned),
        ("commands were changed to obey their settings", done.limited),
        ("charts no longer fit their active steps, and start again", done.restarted),
    ):
        if names:
            log.warning(event, count=len(names), names=" ".join(sorted(names)[:20]))


class BackupSaver:
    """In the scan process: saves from a thread whenever `saver_works()` is false, and once at the end."""

    def __init__(self, folder: Path, cycle: ScanCycle, saver_works: Callable[[], bool]) -> None:
        self._writer, self._cycle, self._saver_works = RetainWriter(folder, "spare"), cycle, saver_works
        self._problem = ""
        self._finishing = False
        self._task = asyncio.create_task(self._run())

    async def finish(self) -> None:
        """Call once the server process has gone, so that the last word is this one."""
        self._finishing = True
        await self._task
        await self._save()

    async def _run(self) -> None:
        while not self._finishing:
            if not self._saver_works():
                await self._save()
            await asyncio.sleep(_BACKUP_PAUSE)

    async def _save(self) -> None:
        if self._cycle.loaded.retains or self._cycle.shelf.kept:
            problem = await self._writer.save(self._cycle.loaded.image, self._cycle.sample())
            if problem and problem != self._problem:
                log.error(problem)
            self._problem = problem
