"""OPC UA devices as the scan process sees them.

asyncua can hold a loop, or the interpreter's lock, for tens of milliseconds. So the sessions run in a worker
process, and this side only keeps their reports and judges how old they are.
"""

from __future__ import annotations

import asyncio
import contextlib
import itertools
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path

from wayside.host.children import Child, describe_exit
from wayside.lang.types import Raw
from wayside.model.requests import Refused, Why
from wayside.protocols.core.backlog import can_pulse
from wayside.protocols.core.freshness import Freshness
from wayside.protocols.driver import DriverGroup, Wiring
from wayside.protocols.ledger import Health, Ledger
from wayside.protocols.opcua.driver.credentials import load_credentials
from wayside.protocols.opcua.driver.messages import (
    Advice,
    Answered,
    BadValue,
    Enquiry,
    Failed,
    Fitted,
    Glimpsed,
    Heard,
    Job,
    MadeSafe,
    ProbeAnswer,
    ProbeOrder,
    PulseLost,
    SessionStopped,
    Stop,
    Tap,
    Tapped,
    Unconfirmed,
    WorkerOrder,
    WorkerReport,
    Write,
)
from wayside.protocols.opcua.settings import OpcUaDevice
from wayside.text.durations import SECOND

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
            for order in driver.standing_orders() if self._child else ():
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
            for driver in self._drivers.values():
                driver.worker_ended(reason)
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
        self._freshness = Freshness(job.device.stale_after, job.device.stale_after, ledger, self.health)
        self._inputs = {point.name: (point, self._freshness.lease([point])) for point in job.inputs}
        self._pulsing = {point.name: point.safe for point in job.outputs if can_pulse(point)}
        self._outputs: dict[str, Raw] = {}
        self._urgent = self._made_safe = False
        self._heard_at = 0
        # While there is no worker, only the newest outputs are kept for the next. These are the edges that
        # have come meanwhile, and the pulses that no worker will report as caught up.
        self._unsent: set[str] | None = set()
        self._dropped: set[str] = set()
        self._lost_pulses: set[str] = set()
        self._unconfirmed = {point.name for point in job.outputs}
        # While an enquiry is unanswered: the outputs that have changed since, of which it says nothing.
        self._since_enquiry: set[str] | None = None
        self._stop: Stop | None = None
        self._stopped = asyncio.Event()
        self._wire = self.health.wire
        self._wire.switched = lambda on: worker.send(Tap(job.name, on))
        self._probes: dict[int, asyncio.Future[str | Refused]] = {}
        self._numbers = itertools.count()

    def start(self) -> None:
        self._worker.join(self._job.name, self)

    def check(self, now: int) -> None:
        self._freshness.check(now)

    def write(self, values: dict[str, Raw], now: int, urgent: bool) -> None:
        if values or urgent != self._urgent:
            if self._unsent is not None:
                self._note_edges(values, self._unsent)
            self._outputs.update(values)
            self._unconfirmed.update(values)
            if self._since_enquiry is not None:
                self._since_enquiry.update(values)
            self._urgent = urgent
            self._worker.send(Write(self._job.name, values, now, urgent))

    def rewrite(self, names: list[str]) -> None:
        self._worker.send(Write(self._job.name, {}, time.monotonic_ns(), self._urgent, tuple(names)))

    def unconfirmed(self) -> set[str]:
        if self._since_enquiry is None:
            self._since_enquiry = set()
            self._worker.send(Enquiry(self._job.name))
        return set(self._unconfirmed)

    async def stop(self, seconds: float) -> str:
        name, has_outputs = self._job.name, bool(self._job.outputs)
        try:
            if has_outputs or self.health.ok:
                self._worker.join(name, self)
                self._stop = Stop(name, time.monotonic_ns() + int(seconds * SECOND))
                self._worker.send(self._stop)
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(seconds):
                        await self._stopped.wait()
        finally:
            await self._worker.leave(name)
        return "" if self._made_safe or not has_outputs else self.health.error or "no reply in time"

    async def probe(self, query: str) -> str:
        """The query and its answer are only passed on here, however long they are."""
        if self._unsent is not None:
            raise Refused(Why.STATE, "the OPC UA client process is not running yet")
        number = next(self._numbers)
        self._probes[number] = asyncio.get_running_loop().create_future()
        try:
            self._worker.send(ProbeOrder(self._job.name, number, query))
            answer = await self._probes[number]
        finally:
            del self._probes[number]
        if isinstance(answer, Refused):
            raise answer
        return answer

    def standing_orders(self) -> list[WorkerOrder]:
        """For a worker that knows nothing of this device yet."""
        self._unsent = self._since_enquiry = None
        write = Write(self._job.name, dict(self._outputs), time.monotonic_ns(), self._urgent)
        return [self._job, Tap(self._job.name, self._wire.on), self._stop or write]

    def worker_ended(self, reason: str) -> None:
        self._unsent = set()
        self._unconfirmed.update(self._outputs)
        self._dropped |= self._lost_pulses
        self.receive(Failed(self._job.name, reason, "client_process", gone=True))
        for number in self._probes:
            self.receive(ProbeAnswer(self._job.name, number, Refused(Why.STATE, reason)))

    def receive(self, report: WorkerReport) -> None:
        match report:
            case Heard():
                self._hear(report)
            case Glimpsed():
                for name, reading in report.readings.items():
                    point, lease = self._inputs[name]
                    if lease.until is not None and not isinstance(reading, str):
                        self._ledger.reading(point, *reading)
            case Answered():
                self.health.requests += 1
                self.health.latency.add(report.latency)
                if not self._wire.on:
                    self._wire.count += 2
            case Tapped():
                self._wire.add(report.event)
            case BadValue():
                self._wire.failed("bad_value", report.reason, report.exchange)
            case Fitted():
                self._ledger.output(report.point, report.value, report.fits)
            case Failed():
                self.health.failed(report.reason, report.kind, report.exchange)
                if report.gone:
                    self._freshness.end_all()
            case PulseLost():
                self._pulse(report.tag, report.lost)
            case Advice():
                self.health.advise(report.habit, report.text)
            case Unconfirmed():
                self._unconfirmed = report.outputs.union(self._since_enquiry or ())
                self._since_enquiry = None
            case MadeSafe():
                self._made_safe = True
            case SessionStopped():
                self._stopped.set()
            case ProbeAnswer():
                if (waiting := self._probes.get(report.number)) and not waiting.done():
                    waiting.set_result(report.answer)

    def _hear(self, heard: Heard) -> None:
        self._heard_at = max(self._heard_at, heard.at)
        self._freshness.renew(self._freshness.alive, self._heard_at)
        if heard.readings or not self._inputs:
            self.health.error = ""
        for name, reading in heard.readings.items():
            point, lease = self._inputs[name]
            self._freshness.renew(lease, heard.at)
            if isinstance(reading, str):
                self._ledger.bad_reading(point, reading)
            else:
                self._ledger.reading(point, *reading)
        while self._dropped:
            self._pulse(self._dropped.pop(), lost=False)

    def _note_edges(self, values: dict[str, Raw], unsent: set[str]) -> None:
        for name in values.keys() & self._pulsing.keys():
            safe = self._pulsing[name]
            if (values[name] == safe) != (self._outputs.get(name, safe) == safe):
                if name in unsent:
                    self._dropped.add(name)
                    self._pulse(name, lost=True)
                unsent.add(name)

    def _pulse(self, tag: str, lost: bool) -> None:
        (self._lost_pulses.add if lost else self._lost_pulses.discard)(tag)
        self._ledger.pulse(tag, lost)


class OpcUaDrivers(DriverGroup[OpcUaDevice]):
    def __init__(
        self, devices: Sequence[Wiring[OpcUaDevice]], ledger: Ledger, period: int, state: Path | None
    ) -> None:
        credentials = load_credentials({each.name: each.device for each in devices}, state)
        self._worker = Worker()
        jobs = (Job(it.name, it.device, it.inputs, it.outputs, credentials[it.name]) for it in devices)
        self.drivers = self._own = {job.name: OpcUaDriver(job, self._worker, ledger) for job in jobs}

    def warm_up(self) -> None:
        self._worker.launch()

    async def probe(self, name: str, query: str) -> str:
        return await self._own[name].probe(query)
