"""RETAIN in the service: restored before the first scan, and saved as values change."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import structlog

from wayside.engine.image import Image
from wayside.engine.retain import FILE_NAME, Damaged, Stamp, load_retained, save_retained, set_aside, stamp
from wayside.engine.state import State, restorable, state_of
from wayside.lang.types import Raw
from wayside.model.alarms import AlarmKind
from wayside.service.messages import Sample
from wayside.site.io_map import Command

if TYPE_CHECKING:  # Each process needs only one of the two.
    from wayside.model.hub import Hub
    from wayside.service.core import ScanCore

log = structlog.get_logger()

#: The least time from one save to the next. With the sampling, a change is on disk well within a second.
_PAUSE = 0.4
_STAND_IN_PAUSE = 0.2


def restore(folder: Path, core: ScanCore) -> None:
    """Raises InputError only for a file from a newer wayside."""
    try:
        saved = load_retained(folder)
    except Damaged as damage:
        try:
            fate = f"It is now {set_aside(folder).name}"
        except OSError as error:
            fate = f"It could not be set aside ({error.strerror})"
        message = f"{FILE_NAME} is damaged: {damage}. {fate}, and RETAIN variables have their initial values"
        core.alarms.raise_(AlarmKind.RETAIN, "damaged", message)
        return
    if saved is None:
        return
    variables, commands = core.loaded.image.variables, core.loaded.site.io_map.commands
    fitting = {
        variables[slot].name: saved.values[variables[slot].name]
        for slot, raw in restorable(core.loaded.image, saved, 0)
        if variables[slot].retain and _within_limits(commands.get(variables[slot].name), raw)
    }
    core.loaded.machine.restore(State(saved.time, fitting), 0)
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


def retained(image: Image, sample: Sample) -> State:
    """What to save. A forced value is never part of it, because a force must not outlast a restart."""
    return state_of(image, sample.snapshot, sample.time, retained_only=True)


class _Writer:
    """Each process has one. It looks at the file as well as the values, since the other may have written."""

    def __init__(self, folder: Path, draft_suffix: str) -> None:
        self._folder, self._draft_suffix = folder, draft_suffix
        self._saved: tuple[str, Stamp] | None = None

    async def save(self, image: Image, sample: Sample) -> str:
        """Gives what went wrong, or "" once the file has these values."""
        try:
            await asyncio.to_thread(self._save, image, sample)
        except OSError as error:
            return f"retained values cannot be saved: {error.strerror}"
        return ""

    def _save(self, image: Image, sample: Sample) -> None:
        state = retained(image, sample)
        text = repr(state.values)  # Compared as text, in which a NaN equals itself.
        if (state.values or self._saved) and self._saved != (text, stamp(self._folder / FILE_NAME)):
            self._saved = text, save_retained(self._folder, state, self._draft_suffix)


class Keeper:
    """In the server process: saves the latest retained values whenever they differ from those on disk."""

    def __init__(self, folder: Path, hub: Hub) -> None:
        self._writer, self._hub = _Writer(folder, "new"), hub
        self._latest: tuple[Image, Sample] | None = None
        self._news = asyncio.Event()

    def take(self, sample: Sample) -> None:
        self._latest = self._hub.image, sample
        self._news.set()

    async def run(self) -> None:
        while await self._news.wait():
            self._news.clear()
            assert self._latest
            if problem := await self._writer.save(*self._latest):
                self._hub.raise_alarm(AlarmKind.RETAIN, "unsaved", problem)
            else:
                self._hub.clear_alarm(AlarmKind.RETAIN, "unsaved")
            await asyncio.sleep(_PAUSE)


class StandIn:
    """In the scan process: saves from a thread whenever `keeper_works()` is false, and once at the end."""

    def __init__(self, folder: Path, core: ScanCore, keeper_works: Callable[[], bool]) -> None:
        self._writer, self._core, self._keeper_works = _Writer(folder, "spare"), core, keeper_works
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
            if not self._keeper_works():
                await self._save()
            await asyncio.sleep(_STAND_IN_PAUSE)

    async def _save(self) -> None:
        if self._core.loaded.retains:
            problem = await self._writer.save(self._core.loaded.image, self._core.sample())
            if problem and problem != self._problem:
                log.error(problem)
            self._problem = problem
