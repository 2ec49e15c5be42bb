"""OPC UA devices as the scan process sees them.

asyncua can hold a loop, or the interpreter's lock, for tens of milliseconds. So the sessions run in a worker
process, and this side only keeps their reports and judges how old they are.
"""

from __future__ import annotations

import asyncio
import subprocess
from collections.abc import Sequence
from pathlib import Path

from wayside.host.children import Child, describe_exit
from wayside.lang.types import Raw
from wayside.protocols.driver import DriverGroup, Wiring
from wayside.protocols.ledger import Health, Ledger
from wayside.protocols.opcua.driver.credentials import load_credentials
from wayside.protocols.opcua.driver.messages import (
    Answered,
    Failed,
    Fitted,
    Heard,
    Job,
    Reading,
    SessionStopped,
    Stop,
    WorkerOrder,
    WorkerReport,
    Write,
)
from wayside.protocols.opcua.settings import OpcUaDevice

_MODULE = "wayside.protocols.opcua.driver.worker"
_RESTART_SECONDS = 0.2
# A worker that leaves this many bytes unread has hung, and is replaced.
_MOST_BACKLOG = 4 << 20


class Worker:
    """The one process that serves all of a site's OPC UA devices. It is started again if it dies."""

    def __init__(self) -> None:
        self._drivers: dict[str, OpcUaDriver] = {}
        self._child: Child | None = None
        self._task: asyncio.Task[None] | None = None

    def launch(self) -> None:
        self._task = self._task or asyncio.create_task(self._keep_running(), name="OPC UA worker")

    def join(self, name: str, driver: OpcUaDriver) -> None:
        if name not in self._drivers:
            self._drivers[name] = driver
            self.launch()
            for order in driver.standing_orders():
                self.send(order)

    async def leave(self, name: str) -> None:
        """The last driver to leave ends the process."""
        if self._drivers.pop(name, None) and not self._drivers and self._task is not None:
            self._task.cancel()
            await asyncio.wait([self._task])

    def send(self, order: WorkerOrder) -> None:
        """With no process the order is dropped: the next one is given each driver's standing orders."""
        if self._child is not None:
            self._child.channel.send(order)
            if self._child.channel.backlog > _MOST_BACKLOG:
                self._child.channel.close()

    async def _keep_running(self) -> None:
        while True:
            try:
                reason = f"the OPC UA client process ended with {describe_exit(await self._run_once())}"
            except OSError as error:
                reason = f"cannot start the OPC UA client process: {error.strerror}"
            for name, driver in self._drivers.items():
                driver.receive(Failed(name, reason, gone=True))
            await asyncio.sleep(_RESTART_SECONDS)

    async def _run_once(self) -> int:
        self._child = child = await Child.start(_MODULE, self._receive, subprocess.DEVNULL)
        try:
            for driver in self._drivers.values():
                for order in driver.standing_orders():
                    self.send(order)
            await child.channel.closed.wait()
        finally:
            self._child = None
            status = await child.end()
        return status

    def _receive(self, report: WorkerReport) -> None:
        if driver := self._drivers.get(report.name):
            driver.receive(report)


class OpcUaDriver:
    def __init__(self, job: Job, worker: Worker, ledger: Ledger) -> None:
        self.health = Health(job.name, job.device, ledger)
        self._job, self._worker, self._ledger = job, worker, ledger
        self._inputs = {point.name: point for point in job.inputs}
        self._readings: dict[str, Reading] = {}
        self._outputs: dict[str, Raw] = {}
        self._heard_at: int | None = None
        self._stopped: asyncio.Future[str] | None = None

    def start(self) -> None:
        self._worker.join(self._job.name, self)

    def check(self, now: int) -> None:
        if self._heard_at is not None and now - self._heard_at > self._job.device.stale_after:
            self._expire()
        self.health.judge(self._heard_at is not None, now)

    def write(self, values: dict[str, Raw], now: int, urgent: bool) -> None:
        if values:
            self._outputs.update(values)
            self._worker.send(Write(self._job.name, values, urgent))

    async def stop(self, seconds: float) -> str:
        name, has_outputs = self._job.name, bool(self._job.outputs)
        try:
            if not has_outputs and not self.health.ok:
                return ""
            self._stopped = asyncio.get_running_loop().create_future()
            self._worker.join(name, self)
            self._worker.send(Stop(name))
            async with asyncio.timeout(seconds):
                return await self._stopped
        except TimeoutError:
            return (self.health.error or "no reply in time") if has_outputs else ""
        finally:
            await self._worker.leave(name)

    def standing_orders(self) -> list[WorkerOrder]:
        name = self._job.name
        return [self._job, Stop(name) if self._stopped else Write(name, dict(self._outputs))]

    def receive(self, report: WorkerReport) -> None:
        match report:
            case Heard():
                self._hear(report)
            case Answered():
                self.health.requests += 1
                self.health.latency.add(report.latency)
            case Fitted():
                self._ledger.output(report.point, report.value, report.fits)
            case Failed():
                self.health.failed(report.reason)
                if report.gone:
                    self._expire()
            case SessionStopped() if self._stopped and not self._stopped.done():
                self._stopped.set_result(report.failure)

    def _hear(self, heard: Heard) -> None:
        self._readings.update(heard.readings)
        news = heard.readings if self._heard_at is not None else self._readings
        if heard.obeying:
            self._heard_at, self.health.error = heard.at, ""
        if self._heard_at is not None:
            for name, reading in news.items():
                if isinstance(reading, str):
                    self._ledger.bad_reading(self._inputs[name], reading)
                else:
                    self._ledger.reading(self._inputs[name], *reading)

    def _expire(self) -> None:
        self._heard_at = None
        self._ledger.expire(self._job.inputs)


class OpcUaDrivers(DriverGroup[OpcUaDevice]):
    def __init__(
        self, devices: Sequence[Wiring[OpcUaDevice]], ledger: Ledger, period: int, state: Path | None
    ) -> None:
        credentials = load_credentials({each.name: each.device for each in devices}, state)
        self._worker = Worker()
        jobs = (Job(it.name, it.device, it.inputs, it.outputs, credentials[it.name]) for it in devices)
        self.drivers = {job.name: OpcUaDriver(job, self._worker, ledger) for job in jobs}

    def warm_up(self) -> None:
        self._worker.launch()
