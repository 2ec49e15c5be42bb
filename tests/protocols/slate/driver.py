"""The client: each exchange with a device writes all its outputs and reads all its inputs."""

import asyncio
import json
import time
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from wayside.lang.types import Raw
from wayside.protocols.conversion import from_field, to_field
from wayside.protocols.driver import DriverGroup, Wiring
from wayside.protocols.ledger import Health, Ledger
from wayside.site.map.io_map import Point
from wayside.text.durations import SECOND

from . import LIMITS, SlateDevice, cell_of

_PAUSE_SECONDS = 0.02


class SlateDriver:
    def __init__(self, wiring: Wiring[SlateDevice], ledger: Ledger) -> None:
        self.health = Health(wiring.name, wiring.device, ledger)
        self._wiring, self._ledger = wiring, ledger
        self._values: dict[str, Raw] = {}
        self._confirmed: dict[str, Raw] = {}
        self._heard: int | None = None
        self._task: asyncio.Task[None] | None = None

    def start(self) -> None:
        self._task = asyncio.create_task(self._poll())

    def check(self, now: int) -> None:
        if self._task and self._task.done():
            self._task.result()  # A mistake in the driver stops the site, which makes the outputs safe.
        if self._heard is not None and now - self._heard > self._wiring.device.stale_after:
            self._heard = None
            self._ledger.expire(self._wiring.inputs)
        self.health.judge(self._heard is not None, now)

    def write(self, values: dict[str, Raw], now: int, urgent: bool) -> None:
        self._values |= values

    def rewrite(self, names: list[str]) -> None:
        """Every exchange writes them all."""

    def unconfirmed(self) -> set[str]:
        confirmed = {name for name, value in self._confirmed.items() if value == self._values[name]}
        return {point.name for point in self._wiring.outputs} - confirmed

    async def stop(self, seconds: float) -> str:
        if self._task:
            self._task.cancel()
        self._values = {point.name: point.safe for point in self._wiring.outputs}
        return await self._exchange(seconds)

    async def _poll(self) -> None:
        while True:
            sent = dict(self._values)
            if problem := await self._exchange(self._wiring.device.stale_after / SECOND):
                self.health.failed(problem)
            else:
                self.health.error = ""
            self._confirmed = {} if problem else sent
            await asyncio.sleep(_PAUSE_SECONDS)

    async def _exchange(self, seconds: float) -> str:
        """Gives the reason if it failed, or ""."""
        device, asked = self._wiring.device, time.monotonic_ns()
        cells = {cell_of(p): self._number(p) for p in self._wiring.outputs if p.name in self._values}
        self.health.requests += 1
        try:
            async with asyncio.timeout(seconds):
                reader, writer = await asyncio.open_connection(device.host, device.port)
                with closing(writer):
                    writer.write(json.dumps(cells).encode() + b"\n")
                    reply = json.loads(await reader.readline(), parse_int=float)
        except (OSError, ValueError) as error:
            return str(error) or "no reply in time"
        if not isinstance(reply, dict):
            return "the reply has no cells"
        self._heard = asked
        self.health.latency.add(time.monotonic_ns() - asked)
        for point in self._wiring.inputs:
            self._read(point, reply.get(cell_of(point)))
        return "" if cells.items() <= reply.items() else "the outputs were not confirmed"

    def _number(self, point: Point) -> float:
        value = self._values[point.name]
        number, fits = to_field(point, value, LIMITS)
        self._ledger.output(point, value, fits)
        return float(number)

    def _read(self, point: Point, number: object) -> None:
        value, fits = from_field(point, number) if isinstance(number, float) else (None, True)
        if value is None:
            self._ledger.bad_reading(point, f"{point.address} has no usable number")
        else:
            self._ledger.reading(point, value, fits)


class SlateDrivers(DriverGroup[SlateDevice]):
    def __init__(
        self, devices: Sequence[Wiring[SlateDevice]], ledger: Ledger, period: int, state: Path | None
    ) -> None:
        self.drivers = {wiring.name: SlateDriver(wiring, ledger) for wiring in devices}
