"""Turns the scan on its grid of deadlines, between the field's inputs and its outputs."""

from __future__ import annotations

import asyncio
from time import monotonic_ns

import structlog

from wayside.host.clock import Grid, Timer
from wayside.model.status import DeviceStatus, RunState
from wayside.protocols.field import FieldIO
from wayside.service.scan.cycle import REPORT_EVERY, ScanCore
from wayside.service.scan.systemd import Systemd
from wayside.text.durations import SECOND

log = structlog.get_logger()


class ScanLoop:
    """`broken` is set if a mistake in wayside itself has stopped the scan."""

    def __init__(self, core: ScanCore, field: FieldIO, systemd: Systemd) -> None:
        self._core, self._field, self._systemd = core, field, systemd
        self._period = core.loaded.site.period
        self._grid = Grid(monotonic_ns(), self._period)
        self._timer = Timer(self._wake)
        self._state = RunState.RUN
        self._overran = False
        self._devices: dict[str, DeviceStatus] = {}
        self._devices_until = 0
        self.broken = asyncio.Event()
        core.meters.devices = self._device_statuses

    def start(self) -> None:
        """Returns after the first scan."""
        self._core.begin()
        self._field.start()
        self._wake()

    def stop(self) -> None:
        self._timer.close()

    def _wake(self) -> None:
        try:
            now = monotonic_ns()
            if now >= self._grid.deadline:
                self._scan(now)
            else:
                self._core.report()
            self._systemd.feed_watchdog(now)
            # Between the scans of a slow site, clients and systemd must still hear that all is well.
            slow = self._grid.deadline - now > 3 * REPORT_EVERY
            self._timer.set(now + 2 * REPORT_EVERY if slow else self._grid.deadline)
        except Exception:
            # The event loop would swallow it, and leave the outputs as they stand with nothing scanning.
            log.exception("the scan has stopped on an internal error")
            self.broken.set()

    def _scan(self, now: int) -> None:
        core = self._core
        number, lateness = self._grid.take(now)
        changes = self._field.take(now)
        core.scan(number, changes)
        self._leave_room(now)
        loaded = core.loaded
        self._field.put(loaded.read_outputs(), self._grid.deadline, running=loaded.machine.fault is None)
        core.meters.scan_time.add(monotonic_ns() - now)
        core.meters.lateness.add(lateness)
        if changes and changes.quality:
            self._devices_until = 0
        core.observe()
        if core.state is not self._state:
            self._state = core.state
            self._systemd.status(core.summary)

    def _leave_room(self, started: int) -> None:
        """Logic that keeps outlasting its period would run back to back, and starve the drivers."""
        now = monotonic_ns()
        overran = now - started > self._period
        if overran and self._overran:
            self._grid.skip_to(now + self._period // 2)
        self._overran = overran

    def _device_statuses(self) -> dict[str, DeviceStatus]:
        if (now := monotonic_ns()) >= self._devices_until:
            self._devices_until = now + SECOND // 2
            self._devices = {
                name: DeviceStatus(name, it.ok, it.error, it.requests, it.failures, it.latency)
                for name, it in self._field.health().items()
            }
        return self._devices
