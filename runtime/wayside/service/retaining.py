"""RETAIN in the service: restored before the first scan, and saved by the server process as values change."""

from __future__ import annotations

import asyncio
from pathlib import Path
from typing import TYPE_CHECKING

import structlog

from wayside.engine.image import Image
from wayside.engine.retain import FILE_NAME, Damaged, load_retained, save_retained, set_aside
from wayside.engine.state import State, restorable, state_of
from wayside.recorder.events import AlarmKind
from wayside.service.messages import Sample

if TYPE_CHECKING:  # Each process needs only one of the two.
    from wayside.servers.hub import Hub
    from wayside.service.core import ScanCore

log = structlog.get_logger()

#: The least time from one save to the next. With the sampling, a change is on disk well within a second.
_PAUSE = 0.4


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
    variables = core.loaded.image.variables
    fitting = {
        variables[slot].name: saved.values[variables[slot].name]
        for slot, _ in restorable(core.loaded.image, saved, 0)
        if variables[slot].retain
    }
    core.loaded.machine.restore(State(saved.time, fitting), 0)
    log.info("retained values restored", count=len(fitting))
    if dropped := sorted(saved.values.keys() - fitting.keys()):
        log.warning(
            "retained values no longer fit the logic", count=len(dropped), names=" ".join(dropped[:20])
        )


def retained(image: Image, sample: Sample) -> State:
    """What to save. A forced value is never part of it, because a force must not outlast a restart."""
    return state_of(image, sample.snapshot, sample.time, retained_only=True)


class Keeper:
    """Saves the latest retained values from a thread, whenever they differ from those on disk."""

    def __init__(self, folder: Path, hub: Hub) -> None:
        self._folder, self._hub = folder, hub
        self._latest: tuple[Image, Sample] | None = None
        self._news = asyncio.Event()

    def take(self, sample: Sample) -> None:
        self._latest = self._hub.image, sample
        self._news.set()

    async def run(self) -> None:
        on_disk = repr({})
        while await self._news.wait():
            self._news.clear()
            assert self._latest
            state = retained(*self._latest)
            # Compared as text, in which a NaN equals itself.
            if (text := repr(state.values)) != on_disk:
                try:
                    await asyncio.to_thread(save_retained, self._folder, state)
                except OSError as error:
                    message = f"retained values cannot be saved: {error.strerror}"
                    self._hub.raise_alarm(AlarmKind.RETAIN, "unsaved", message)
                else:
                    on_disk = text
                    self._hub.clear_alarm(AlarmKind.RETAIN, "unsaved")
            await asyncio.sleep(_PAUSE)
