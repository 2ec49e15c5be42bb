"""All of a site's devices, as the scan loop sees them."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from operator import ne
from pathlib import Path
from pkgutil import resolve_name

from wayside.lang.types import Raw
from wayside.model.wire import TraceBatch, TraceQuery
from wayside.protocols.core.agenda import REFRESH
from wayside.protocols.driver import Driver, DriverGroup, Wiring
from wayside.protocols.heartbeat import Heartbeat
from wayside.protocols.ledger import Ledger
from wayside.protocols.readings import Changes, DeviceHealth
from wayside.site.map.devices import STOP_TIME, Device
from wayside.site.map.io_map import IoMap, Point
from wayside.site.map.protocol import protocol_of, protocols
from wayside.text.durations import SECOND

STOP_SECONDS = STOP_TIME / SECOND


class FieldIO:
    """Nothing here waits but `stop`. Times are those of `time.monotonic_ns()`.

    Inputs start at their safe values and stale, and every `<device>_ok` starts FALSE. Raises InputError if a
    password or certificate cannot be read. A certificate of our own is kept in `state_folder`. The `retired`
    outputs are not the logic's, and are held at their safe values.
    """

    def __init__(
        self, io_map: IoMap, period: int, state_folder: Path | None = None, retired: Sequence[Point] = ()
    ) -> None:
        self._ledger = Ledger(io_map.inputs.values())
        self._period, self._running = period, True
        self._tick = min([REFRESH // 4, *(device.stale_after // 6 for device in io_map.devices.values())])
        self._ticker: asyncio.TimerHandle | None = None
        inputs, outputs = _by_device(io_map, io_map.inputs), _by_device(io_map, io_map.outputs)
        idle = _by_device(io_map, {point.name: point for point in retired})
        wiring = [Wiring(n, it, inputs[n], outputs[n] + idle[n]) for n, it in io_map.devices.items()]
        self._groups = list(_groups(wiring, self._ledger, period, state_folder))
        drivers = {name: driver for group in self._groups for name, driver in group.drivers.items()}
        self._drivers = {name: drivers[name] for name in io_map.devices}

        points = [point for device in io_map.devices for point in outputs[device]]
        #: The order in which `put` takes the values.
        self.outputs = tuple(point.name for point in points)
        self._safe = tuple(point.safe for point in points)
        self._heartbeats = {index: Heartbeat(p) for index, p in enumerate(points) if p.heartbeat}
        self._last: Sequence[Raw | None] = (None,) * len(points)
        self._indexes = tuple(range(len(points)))
        self._owners = [drivers[point.device] for point in points]
        self._writers = list(dict.fromkeys(self._owners))
        self._retired = {drivers[n]: {it.name: it.safe for it in own} for n, own in idle.items() if own}

    def warm_up(self) -> None:
        """Begin what is slow about `start`, in the running loop. No device is contacted."""
        for group in self._groups:
            group.warm_up()

    def start(self) -> None:
        """Begin to read, in the running loop. Nothing is written before the first `put`."""
        for group in self._groups:
            group.start()

    def take(self, now: int) -> Changes | None:
        """Call before each scan. None when nothing has changed. Raises whatever has broken a driver."""
        for group in self._groups:
            group.check(now)
        return self.drain()

    def drain(self) -> Changes | None:
        """What is new, with no check of the drivers. After `stop`, it has the pulses that were cut off."""
        return self._ledger.drain()

    def put(self, values: Sequence[Raw], next_scan: int, running: bool = True) -> None:
        """Call after each scan. Unless the logic is `running`, safe values go out and heartbeats stop."""
        now, self._running = time.monotonic_ns(), running
        values = tuple(self._with_heartbeats(values, now)) if running else self._safe
        changed: dict[Driver, dict[str, Raw]] = {}
        if values is not self._last and values != self._last:
            for index in compress(self._indexes, map(ne, values, self._last)):
                changed.setdefault(self._owners[index], {})[self.outputs[index]] = values[index]
            while self._retired:
                driver, retired = self._retired.popitem()
                changed.get(driver, {}).update(retired)
        self._last = values
        for driver in self._writers:
            driver.write(changed.get(driver) or {}, now, not running)
        for group in self._groups:
            group.aim_at(next_scan)
        if self._ticker is None and self._period > self._tick:
            self._between_scans()

    def rewrite(self, points: Iterable[Point]) -> None:
        for point in points:
            self._drivers[point.device].rewrite([point.name])

    async def probe(self, device: str, query: str) -> str:
        """Waits for the driver's answer, so call it from a task of its own. Raises Refused."""
        group = next(group for group in self._groups if device in group.drivers)
        return await group.probe(device, query)

    def unconfirmed(self) -> dict[str, set[str]]:
        """By device, the outputs that are not known to show the last `put`. Heartbeats are left out.

        Ask again and again: a confirmation may show only at the call after it arrived.
        """
        beats = {self.outputs[index] for index in self._heartbeats}
        found = {name: driver.unconfirmed() - beats for name, driver in self._drivers.items()}
        return {name: outputs for name, outputs in found.items() if outputs}

    def health(self) -> dict[str, DeviceHealth]:
        return {name: driver.health.report() for name, driver in self._drivers.items()}

    def trace(self, query: TraceQuery) -> TraceBatch:
        return self._drivers[query.device].health.wire.fetch(query)

    async def stop(self, seconds: float = STOP_SECONDS) -> dict[str, str]:
        """Write every safe output and close. Gives the devices that did not confirm that, each with why.

        It does not need `start`.
        """
        for group in self._groups:
            group.stop_polling()
        if self._ticker is not None:
            self._ticker.cancel()
        reasons = await asyncio.gather(*(driver.stop(seconds) for driver in self._drivers.values()))
        return {name: reason for name, reason in zip(self._drivers, reasons, strict=True) if reason}

    def _between_scans(self) -> None:
        """Outputs are refreshed on time even under a slow scan."""
        now = time.monotonic_ns()
        for driver in self._writers:
            driver.write({}, now, urgent=not self._running)
        self._ticker = asyncio.get_running_loop().call_later(self._tick / SECOND, self._between_scans)

    def _with_heartbeats(self, values: Sequence[Raw], now: int) -> Sequence[Raw]:
        if not self._heartbeats:
            return values
        values = list(values)
        for index, heartbeat in self._heartbeats.items():
            values[index] = heartbeat.value(now)
        return values


def _by_device(io_map: IoMap, points: dict[str, Point]) -> dict[str, list[Point]]:
    grouped: dict[str, list[Point]] = {name: [] for name in io_map.devices}
    for point in points.values():
        grouped[point.device].append(point)
    return grouped


def _groups(
    wiring: Sequence[Wiring[Device]], ledger: Ledger, period: int, state_folder: Path | None
) -> Iterator[DriverGroup[Device]]:
    for protocol in protocols():
        if own := [each for each in wiring if protocol_of(each.device) is protocol]:
            yield resolve_name(protocol.drivers)(own, ledger, period, state_folder)
