"""Outputs that an edit moved or removed. No logic drives them any more, so a start makes them safe."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

import structlog

from wayside.model.alarms import AlarmKind
from wayside.protocols.field import STOP_SECONDS
from wayside.protocols.safe import write_safe_outputs
from wayside.service.history import SiteHistory
from wayside.service.safe import Claims, MergedMap, with_outputs
from wayside.service.scan.alarms import AlarmBoard
from wayside.site import IoMap
from wayside.text.diagnostics import InputError

log = structlog.get_logger()

_ALARM = AlarmKind.SITE, "left_over"
_LOOK_EVERY, _LONGEST_PAUSE = 0.25, 30.0


class Leftovers:
    """Call `find`, store `pending` with the new site, and then `begin` before the first scan."""

    def __init__(self, history: SiteHistory, io_map: IoMap, folder: Path, alarms: AlarmBoard) -> None:
        self._history, self._io_map, self._folder, self._alarms = history, io_map, folder, alarms
        self._driven = Claims(io_map)
        self._maps: dict[str, IoMap] = {}
        self._task: asyncio.Task[None] | None = None
        #: Whether the outputs that ran last are known to be those of the new map.
        self.same_outputs = True

    @property
    def pending(self) -> Mapping[str, list[str]]:
        return {fingerprint: list(old.outputs) for fingerprint, old in self._maps.items() if old.outputs}

    async def find(self, site_file: Path, fingerprint: str) -> None:
        index = self._history.index
        wanted: dict[str, list[str] | None] = {index.current: None} if index.current else {}
        wanted |= {older: names for older, names in index.left_over.items() if older not in wanted}
        for older, names in wanted.items():
            if older == fingerprint:
                continue
            try:
                old = await asyncio.to_thread(self._history.io_map, older, site_file)
            except InputError as error:
                message = f"outputs that left the map cannot be made safe: {error.summary}"
                self._alarms.raise_(AlarmKind.SITE, "damaged", message)
                self.same_outputs = False
                continue
            if names is None and (old.outputs, _places(old)) != (self._io_map.outputs, _places(self._io_map)):
                self.same_outputs = False
            left = (name for name in names or old.outputs if not self._driven.covers(old, old.outputs[name]))
            self._maps[older] = with_outputs(old, left)

    async def begin(self) -> None:
        """One bounded try now. If that fails, more follow beside the scan, under an alarm."""
        if self.pending and (problem := await self._write(beside_scan=False)):
            self._alarms.raise_(*_ALARM, f"outputs that left the map are not known to be safe: {problem}")
            self._task = asyncio.create_task(self._keep_trying())

    async def stop(self) -> None:
        if self._task:
            self._task.cancel()
            await asyncio.gather(self._task, return_exceptions=True)

    async def _keep_trying(self) -> None:
        pause, waited = 1.0, 0.0
        while self.pending and self._alarms.is_active(*_ALARM):
            await asyncio.sleep(_LOOK_EVERY)
            if (waited := waited + _LOOK_EVERY) >= pause:
                pause, waited = min(2 * pause, _LONGEST_PAUSE), 0.0
                await self._write(beside_scan=True)
        self._alarms.clear(*_ALARM, "the outputs that left the map are safe")
        await self._forget(lambda _old, _name: True)  # If any is still there, a reset has acknowledged it.

    async def _write(self, beside_scan: bool) -> str:
        """A register that the logic shares is written only before the first scan, and whole."""
        merged, tried = MergedMap(self._folder), dict[int, IoMap]()
        for old in self._maps.values():
            names = [
                n for n, it in old.outputs.items() if not (beside_scan and self._driven.adjoins(old, it))
            ]
            merged.add(tried.setdefault(id(old), with_outputs(old, names)), "earlier")
        if not merged.io_map.outputs:
            return ""
        described = {name: f"{it.address} of {it.device}" for name, it in merged.io_map.outputs.items()}
        left, new = Claims(merged.io_map), self._io_map
        merged.add(with_outputs(new, [n for n, it in new.outputs.items() if left.adjoins(new, it)]), "now")
        problems = await write_safe_outputs(merged.io_map, self._folder, STOP_SECONDS)

        def is_safe(old: IoMap, name: str) -> bool:
            device = merged.device_of(old, old.outputs[name])
            return name in tried[id(old)].outputs and not problems.get(device or "")

        failed = []
        for name, place in described.items():
            if problem := problems[merged.io_map.outputs[name].device]:
                failed.append(f"`{name}` at {place} ({problem})")
            else:
                log.info("an output that left the map was made safe", output=name, at=place)
        await self._forget(is_safe)
        return ", ".join(failed[:3]) + f" and {len(failed) - 3} more" * (len(failed) > 3)

    async def _forget(self, is_done: Callable[[IoMap, str], bool]) -> None:
        self._maps = {
            fingerprint: with_outputs(old, [name for name in old.outputs if not is_done(old, name)])
            for fingerprint, old in self._maps.items()
        }
        if self.pending != self._history.index.left_over:
            await self._history.update(lambda index: replace(index, left_over=self.pending))


def _places(io_map: IoMap) -> object:
    return {name: (device.address, device.unit_id) for name, device in io_map.devices.items()}
