"""Retained values in the scan process: restored before the first scan, and saved if the server cannot."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from pathlib import Path

import structlog

from wayside.engine.retain import FILE_NAME, Damaged, load_retained, set_aside
from wayside.engine.state import State, restorable
from wayside.lang.types import Raw
from wayside.model.alarms import AlarmKind
from wayside.service.retain_writer import RetainWriter
from wayside.service.scan.cycle import ScanCycle
from wayside.site.map.io_map import Command

log = structlog.get_logger()

_BACKUP_PAUSE = 0.2


def restore(folder: Path, cycle: ScanCycle) -> None:
    """Raises InputError only for a file from a newer wayside."""
    try:
        saved = load_retained(folder)
    except Damaged as damage:
        try:
            fate = f"It is now {set_aside(folder).name}"
        except OSError as error:
            fate = f"It could not be set aside ({error.strerror})"
        message = f"{FILE_NAME} is damaged: {damage}. {fate}, and RETAIN variables have their initial values"
        cycle.alarms.raise_(AlarmKind.RETAIN, "damaged", message)
        return
    if saved is None:
        return
    variables, commands = cycle.loaded.image.variables, cycle.loaded.site.io_map.commands
    fitting = {
        variables[slot].name: saved.values[variables[slot].name]
        for slot, raw in restorable(cycle.loaded.image, saved, 0)
        if variables[slot].retain and _within_limits(commands.get(variables[slot].name), raw)
    }
    cycle.loaded.machine.restore(State(saved.time, fitting), 0)
    log.info("retained values restored", count=len(fitting))
    if dropped := sorted(saved.values.keys() - fitting.keys()):
        log.warning(
            "retained values no longer fit the logic", count=len(dropped), names=" ".join(dropped[:20])
        )


def _within_limits(command: Command | None, raw: Raw) -> bool:
    """A command's limits may have been tightened since its value was saved."""
    if command is None or isinstance(raw, str):
        return True
    return (command.min is None or raw >= command.min) and (command.max is None or raw <= command.max)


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
        if self._cycle.loaded.retains:
            problem = await self._writer.save(self._cycle.loaded.image, self._cycle.sample())
            if problem and problem != self._problem:
                log.error(problem)
            self._problem = problem
