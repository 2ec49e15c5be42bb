"""One Modbus device: when to write, when to read, and what a failure means."""

from __future__ import annotations

import asyncio
import contextlib
import time

from wayside.lang.types import Raw
from wayside.protocols.driver import REFRESH, UnsentOutputs, Wiring, safe_values
from wayside.protocols.ledger import Health, Ledger
from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.blocks import ReadBlock, WriteBlock
from wayside.protocols.modbus.driver.gateway import Gateway
from wayside.protocols.modbus.driver.messages import DeviceRefused, HungUp, Unanswered
from wayside.protocols.modbus.driver.pacing import Pace
from wayside.protocols.modbus.driver.plan import plan_reads, plan_writes
from wayside.protocols.modbus.settings import ModbusDevice
from wayside.text.durations import MILLISECOND, SECOND

# The waits after each failure in a row. Asking for a dead unit ties up a gateway's bus, so that is done less.
_RETRY = tuple(ms * MILLISECOND for ms in (0, 20, 50, 100, 200))
_RETRY_BEHIND_GATEWAY = tuple(ms * MILLISECOND for ms in (30, 100, 300, 800))
# The exceptions with which devices turn down a read that takes in an address they do not have.
_NO_SUCH_ADDRESS = (2, 3, 4)
_LAST_ATTEMPTS = 4


class ModbusDriver:
    """Works in turns: all changed outputs, then the reads if a poll is due.

    No reading is taken while a write is unconfirmed, so a device that will not obey goes stale as a silent
    one does.
    """

    def __init__(self, wiring: Wiring[ModbusDevice], gateway: Gateway, ledger: Ledger, period: int) -> None:
        name, device, inputs, outputs = wiring.name, wiring.device, wiring.inputs, wiring.outputs
        self.health = Health(name, device, ledger)
        self.pace = Pace(device, period, self._poll)
        self._name, self._device, self._gateway, self._ledger = name, device, gateway, ledger
        self._line = gateway.line(name)
        self._reads = [ReadBlock(run) for run in plan_reads(inputs, device)]
        self._writes = [WriteBlock(run, device) for run in plan_writes(outputs, device)]
        self._outputs = {p.name: (p, block) for block in self._writes for p in block.run.points}
        self._safe = safe_values(outputs)
        self._outbox = UnsentOutputs()
        # An ordered set: a block that fails goes to the back, and cannot keep the others from being written.
        self._unwritten: dict[WriteBlock, None] = {}
        self._writing = False
        self._refresh = REFRESH if inputs else min(REFRESH, device.stale_after // 3)
        self._refresh_at = 0
        self._confirmed_at: int | None = None
        self._connected_at = 0
        self._poll_due = True
        self._retry = _RETRY_BEHIND_GATEWAY if gateway.has_several_units else _RETRY
        self._failures = 0
        self._wake = asyncio.Event()
        self._task: asyncio.Task[None] | None = None

    def start(self) -> None:
        self._task = asyncio.create_task(self._run(), name=f"device {self._name}")

    def check(self, now: int) -> None:
        if self._task is not None and self._task.done():
            # A mistake of ours. Unnoticed, it would leave the device's outputs as they stand for good.
            self._task.result()
        oldest = now - self._device.stale_after
        ok = self._confirmed_at is not None and self._confirmed_at >= oldest
        for block in self._reads:
            if block.data is None:
                ok = False
            elif block.read_at < oldest:
                block.data, ok = None, False
                self._ledger.expire(block.run.points)
        if not (ok and self.health.ok):
            self.health.judge(ok, now)

    def write(self, values: dict[str, Raw], now: int, urgent: bool) -> None:
        self._writing = True
        if values:
            self._outbox.add(values)
            if urgent:
                self._outbox.skip_pulses()
        if now >= self._refresh_at:
            self._refresh_at = now + self._refresh
            self._rewrite_all()
        if self._outbox or self._unwritten:
            self._wake.set()

    async def stop(self, seconds: float) -> str:
        if self._task is not None:
            self._task.cancel()
            await asyncio.wait([self._task])
            self._task = None
        self._outbox.add(self._safe)
        self._outbox.skip_pulses()
        self._writing = True
        self._rewrite_all()
        self.health.error = ""
        try:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(seconds):
                    await self._write_last()
        finally:
            self._gateway.leave(self._name)
        return (self.health.error or "no reply in time") if self._unwritten else ""

    def _poll(self) -> None:
        # With outputs alone, it is their refresh that shows the device to be there.
        if self._reads or not self._writes:
            self._poll_due = True
            self._wake.set()

    def _rewrite_all(self) -> None:
        if self._writing:
            self._unwritten.update(dict.fromkeys(self._writes))

    async def _run(self) -> None:
        while True:
            self._wake.clear()
            try:
                await self._take_turn()
            except Unanswered as failure:
                await self._back_off(failure)
            else:
                self._failures = 0
                await self._wake.wait()

    async def _back_off(self, failure: Unanswered) -> None:
        self.health.failed(str(failure))
        failed_at = time.monotonic_ns()
        await asyncio.sleep(self._retry[min(self._failures, len(self._retry) - 1)] / SECOND)
        self._failures += 1
        if isinstance(failure, HungUp):
            self._line = self._gateway.line(self._name, turned_away_at=failed_at)
        self._poll_due = True
        self._outbox.skip_pulses()
        # The device may have restarted. Alarms about outputs are kept up to date while it is away.
        self._rewrite_all()
        self._load_outputs()

    async def _write_last(self) -> None:
        self._poll_due = False
        for attempt in range(_LAST_ATTEMPTS):
            if not self._unwritten:
                return
            await asyncio.sleep(_RETRY[attempt] / SECOND)
            try:
                await self._take_turn()
            except Unanswered as failure:
                self.health.failed(str(failure))
                if isinstance(failure, HungUp):
                    self._line = self._gateway.any_open_line(self._name)

    async def _take_turn(self) -> None:
        """Raises Unanswered."""
        line = self._line
        async with line.turn:
            if not line.is_open:
                await line.open(self._device.timeout)
            if line.opened_at != self._connected_at:
                self._connected_at = line.opened_at
                self._outbox.skip_pulses()
                self._rewrite_all()
            worked = False
            if self._outbox or self._unwritten:
                if not await self._write_changed():
                    return
                worked = not self._reads
            if self._poll_due and (self._reads or not self._writes):
                self._poll_due = False
                worked = await self._read_all()
            if worked:
                self._confirmed_at = time.monotonic_ns()
                self.health.error = ""

    def _load_outputs(self) -> None:
        for name, value in self._outbox.take().items():
            point, block = self._outputs[name]
            self._ledger.output(point, value, block.set(point, value))
            self._unwritten[block] = None

    async def _write_changed(self) -> bool:
        self._load_outputs()
        confirmed = True
        for block in list(self._unwritten):
            self._unwritten[block] = self._unwritten.pop(block)
            try:
                present = b""
                if block.lookup:
                    present = messages.read_data(block.run, block.lookup, await self._ask(block.lookup))
                for request in block.requests(present):
                    messages.check_echo(block.run, request, await self._ask(request))
            except DeviceRefused as failure:
                self.health.failed(str(failure))
                confirmed = False
            else:
                del self._unwritten[block]
        return confirmed

    async def _read_all(self) -> bool:
        complete = True
        for block in self._reads:
            try:
                data = messages.read_data(block.run, block.request, await self._ask(block.request))
            except DeviceRefused as failure:
                complete = False
                self._read_refused(block, failure)
                continue
            block.read_at = self._line.answered_at
            if data != block.data:
                for point, value, fits in block.update(data):
                    if value is None:
                        self._ledger.bad_reading(point, "the device gives NaN or infinity")
                    else:
                        self._ledger.reading(point, value, fits)
        self.pace.finished(self._line.answered_at)
        return complete

    def _read_refused(self, block: ReadBlock, failure: DeviceRefused) -> None:
        self.health.failed(str(failure))
        if failure.code in _NO_SUCH_ADDRESS and block.has_gaps:
            parts = [ReadBlock(run) for run in plan_reads(block.run.points, self._device, gaps=False)]
            for part in parts:
                # What was read before stays good for as long as it would have.
                part.data, part.read_at = (None if block.data is None else b""), block.read_at
            self._reads = [other for other in self._reads if other is not block] + parts
            self._poll()

    async def _ask(self, request: bytes) -> bytes:
        self.health.requests += 1
        asked_at = time.monotonic_ns()
        reply = await self._line.ask(self._device.unit, request, self._device.timeout)
        self.health.latency.add(self._line.answered_at - asked_at)
        return reply
