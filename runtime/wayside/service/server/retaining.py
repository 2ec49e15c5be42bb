"""Retained values in the server process: saved as they change."""

from __future__ import annotations

import asyncio
from pathlib import Path

from wayside.engine.image import Image
from wayside.model.alarms import AlarmKind
from wayside.model.hub import Hub
from wayside.service.messages import Sample
from wayside.service.retain_writer import RetainWriter

#: The least time from one save to the next. With the sampling, a change is on disk well within a second.
_PAUSE = 0.4


class RetainSaver:
    """In the server process: saves the latest retained values whenever they differ from those on disk."""

    def __init__(self, folder: Path, hub: Hub) -> None:
        self._writer, self._hub = RetainWriter(folder, "new"), hub
        self._latest: tuple[Image, Sample] | None = None
        self._news = asyncio.Event()

    def take(self, sample: Sample) -> None:
        self._latest = self._hub.image, sample
        self._news.set()

    async def run(self) -> None:
        # Samples may have waited while this process started, and the scan process has saved later ones.
        await asyncio.sleep(_PAUSE)
        while await self._news.wait():
            self._news.clear()
            assert self._latest
            if problem := await self._writer.save(*self._latest):
                self._hub.raise_alarm(AlarmKind.RETAIN, "unsaved", problem)
            else:
                self._hub.clear_alarm(AlarmKind.RETAIN, "unsaved")
            await asyncio.sleep(_PAUSE)
