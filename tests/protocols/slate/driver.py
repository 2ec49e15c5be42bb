import asyncio
import json
import time
from contextlib import closing, suppress

from wayside.protocols.conversion import from_field
from wayside.protocols.driver import DriverGroup, safe_values
from wayside.protocols.ledger import Health


class SlateDriver:
    def __init__(self, wiring, ledger):
        self.health = Health(wiring.name, wiring.device, ledger)
        self._wiring, self._ledger = wiring, ledger
        self._values, self._heard, self._task = {}, None, None

    def start(self):
        self._task = asyncio.create_task(self._poll())

    def check(self, now):
        if self._heard is not None and now - self._heard > self._wiring.device.stale_after:
            self._heard = None
            self._ledger.expire(self._wiring.inputs)
        self.health.judge(self._heard is not None, now)

    def write(self, values, now, urgent):
        self._values |= values

    async def stop(self, seconds):
        if self._task:
            self._task.cancel()
        self._values = safe_values(self._wiring.outputs)
        with suppress(TimeoutError):
            return await asyncio.wait_for(self._exchange(), seconds)
        return "no reply"

    async def _poll(self):
        while True:
            if problem := await self._exchange():
                self.health.failed(problem)
            await asyncio.sleep(0.02)

    async def _exchange(self):
        device = self._wiring.device
        cells = {p.address.name: self._values[p.name] for p in self._wiring.outputs if p.name in self._values}
        try:
            reader, writer = await asyncio.open_connection(device.host, device.port)
            with closing(writer):
                writer.write(json.dumps(cells).encode() + b"\n")
                cells = json.loads(await reader.readline())
        except (OSError, ValueError) as error:
            return str(error)
        self._heard = time.monotonic_ns()
        for point in self._wiring.inputs:
            self._ledger.reading(point, *from_field(point, cells[point.address.name]))
        return ""


class SlateDrivers(DriverGroup):
    def __init__(self, devices, ledger, period, state):
        self.drivers = {wiring.name: SlateDriver(wiring, ledger) for wiring in devices}
