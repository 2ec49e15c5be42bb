"""Tells the hub which files on disk are not those that run."""

from __future__ import annotations

import asyncio
from contextlib import suppress
from pathlib import Path

from wayside.model.hub import Hub
from wayside.site import Site
from wayside.site.files import differing

_EVERY = 1.0
#: A status does not wait longer than this for a disk.
_PATIENCE = 2.0


class FileWatch:
    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self._seen: object = None
        self._looking: asyncio.Task[None] | None = None

    async def run(self) -> None:
        while True:
            await self.look()
            await asyncio.sleep(_EVERY)

    async def look(self) -> None:
        """Bring `hub.files_changed` up to date. A disk that hangs holds up one thread, and no more."""
        with suppress(TimeoutError):
            async with asyncio.timeout(_PATIENCE):
                if self._looking:
                    await asyncio.shield(self._looking)  # It may have begun before an edit.
                if not self._looking or self._looking.done():
                    self._looking = asyncio.create_task(self._compare(self._hub.site))
                await asyncio.shield(self._looking)

    async def _compare(self, site: Site) -> None:
        def changed() -> list[str] | None:
            paths = (site.folder, *(Path(source.name) for source in site.files.values()))
            seen, self._seen = self._seen, (site.fingerprint, [_stamp(path) for path in paths])
            return None if seen == self._seen else differing(site.files, site.folder)

        if (names := await asyncio.to_thread(changed)) is not None:
            self._hub.files_changed = names


def _stamp(path: Path) -> object:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_ctime_ns
