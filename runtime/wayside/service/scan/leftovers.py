"""Outputs that an edit moved or removed. No logic drives them any more, so a start makes them safe."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

import structlog

from wayside.model.alarms import AlarmKind
from wayside.protocols.field import STOP_SECONDS, FieldIO
from wayside.protocols.safe import write_safe_outputs
from wayside.service.history import SiteHistory
from wayside.service.safe import Claims, MergedMap, with_outputs
from wayside.service.scan.alarms import AlarmBoard
from wayside.site import IoMap
from wayside.site.map.io_map import Point
from wayside.text.diagnostics import InputError, first_few

log = structlog.get_logger()

_ALARM = AlarmKind.SITE, "left_over"
_LOOK_EVERY, _LONGEST_PAUSE = 0.25, 30.0


class Leftovers:
    """Call `find`, store `pending` with the new site, and then `begin` before the first scan."""

    _field: FieldIO
    _alarms: AlarmBoard

    def __init__(self, history: SiteHistory, io_map: IoMap, folder: Path) -> None:
        self._history, self._io_map, self._folder = history, io_map, folder
        self._driven = Claims(io_map)
        self._maps: dict[str, IoMap] = {}
        self._task: asyncio.Task[None] | None = None
        #: False if the outputs that ran last are known not to be those of the new map.
        self.same_outputs = True
        #: Why an earlier map cannot be read.
        self.damage = ""

    @property
    def pending(self) -> Mapping[str, list[str]]:
        return {fingerprint: list(old.outputs) for fingerprint, old in self._maps.items() if old.outputs}

    @property
    def retired(self) -> list[Point]:
        """The spare bits of registers that the logic writes. Only their own driver can write them later."""
        found, taken = [], Claims(self._io_map)
        for old in self._maps.values():
            for point in old.outputs.values():
                if (device := self._host(old, point)) and not taken.rival(old, point):
                    taken.add(old, point)
                    name = f"{point.name} (left the map, {point.address})"
                    found.append(replace(point, name=name, device=device, heartbeat=None))
        return found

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
                self.damage = f"outputs that left the map cannot be made safe: {error.summary}"
                continue
            if names is None and _places(old) != _places(self._io_map):
                self.same_outputs = False
            left = (name for name in names or old.outputs if not self._driven.covers(old, old.outputs[name]))
            self._maps[older] = with_outputs(old, left)

    async def begin(self, field: FieldIO, alarms: AlarmBoard) -> None:
        """One bounded try now. If that fails, more follow beside the scan, under an alarm."""
        self._field, self._alarms = field, alarms
        if self.damage:
            alarms.raise_(AlarmKind.SITE, "damaged", self.damage)
        if problem := await self.write_once():
            alarms.raise_(*_ALARM, f"outputs that left the map are not known to be safe: {problem}")
            self._task = asyncio.create_task(self._keep_trying())

    async def write_once(self) -> str:
        """Before anything else writes. Gives those that are not known to be safe, each with why."""
        return await self._write(beside_scan=False) if self.pending else ""

    async def stop(self) -> None:
        if self._task:
            self._task.cancel()
            await asyncio.gather(self._task, return_exceptions=True)

    async def _keep_trying(self) -> None:
        pause, waited = 1.0, 0.0
        while self.pending and self._alarms.is_active(*_ALARM):
            await asyncio.sleep(_LOOK_EVERY)
            await self._forget(self._is_held_safe)
            if (waited := waited + _LOOK_EVERY) >= pause:
                pause, waited = min(2 * pause, _LONGEST_PAUSE), 0.0
                await self._write(beside_scan=True)
        self._alarms.clear(*_ALARM, "the outputs that left the map are safe")
        await self._forget(lambda _old, _name: True)  # If any is still there, a reset has acknowledged it.

    async def _write(self, beside_scan: bool) -> str:
        """A register that the logic shares is written only before the first scan, and whole."""
        merged, tried = MergedMap(self._folder), dict[int, IoMap]()
        for old in self._maps.values():
            names = [n for n, it in old.outputs.items() if not (beside_scan and self._host(old, it))]
            merged.add(tried.setdefault(id(old), with_outputs(old, names)), "earlier")
        if not merged.io_map.outputs:
            return ""
        described = {name: f"{it.address} of {it.device}" for name, it in merged.io_map.outputs.items()}
        left, new = Claims(merged.io_map), self._io_map
        merged.add(with_outputs(new, [n for n, it in new.outputs.items() if left.neighbour(new, it)]), "now")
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
        if beside_scan:
            self._restore_namesakes(is_safe)
        await self._forget(is_safe)
        return first_few(failed, 3)

    def _host(self, old: IoMap, point: Point) -> str | None:
        """The device of the new map, if any, that writes a register of this output."""
        neighbour = self._driven.neighbour(old, point)
        return neighbour.device if neighbour else None

    def _is_held_safe(self, old: IoMap, name: str) -> bool:
        point = old.outputs[name]
        if not (device := self._host(old, point)) or self._driven.rival(old, point):
            return False
        health = self._field.health()[device]
        return health.ok and not health.error

    def _restore_namesakes(self, was_written: Callable[[IoMap, str], bool]) -> None:
        """A device that is new in the map may be the one just written, under another of its addresses."""
        new = self._io_map
        for old in self._maps.values():
            known = {device.address.canonical for device in old.devices.values()}
            places = {
                at for n, it in old.outputs.items() if was_written(old, n) for at in it.address.cells()[0]
            }
            self._field.rewrite(
                point
                for point in new.outputs.values()
                if new.devices[point.device].address.canonical not in known
                and not places.isdisjoint(point.address.cells()[0])
            )

    async def _forget(self, is_done: Callable[[IoMap, str], bool]) -> None:
        self._maps = {
            fingerprint: with_outputs(old, [name for name in old.outputs if not is_done(old, name)])
            for fingerprint, old in self._maps.items()
        }
        if self.pending != self._history.index.left_over:
            await self._history.update(lambda index: replace(index, left_over=self.pending))


def _places(io_map: IoMap) -> object:
    """All that decides what a safe write is."""
    devices = {name: (device.address, device.unit_id) for name, device in io_map.devices.items()}
    outputs = io_map.outputs.values()
    return {
        (devices[it.device], it.address, it.type, it.safe, it.invert, it.scale, it.offset) for it in outputs
    }
