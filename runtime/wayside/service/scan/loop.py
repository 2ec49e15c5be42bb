"""Turns the scan on its grid of deadlines, between the field's inputs and its outputs."""

from __future__ import annotations

import asyncio
from time import monotonic_ns

import structlog

from wayside.host.clock import DeadlineTimer, Grid
from wayside.model.status import DeviceStatus
from wayside.protocols.field import FieldIO
from wayside.service.scan.cycle import REPORT_EVERY, ScanCycle
from wayside.service.scan.systemd import Systemd
from wayside.text.durations import SECOND

log = structlog.get_logger()


class ScanLoop:
    """`broken` is set if a mistake in wayside itself has stopped the scan."""

    def __init__(self, cycle: ScanCycle, field: FieldIO, systemd: Systemd) -> None:
        self._cycle, self._field, self._systemd = cycle, field, systemd
        self._period = cycle.loaded.site.period
        self._grid = Grid(monotonic_ns(), self._period)
        self._timer = DeadlineTimer(self._wake)
        self._running = True
        self._overran = False
        self._devices: dict[str, DeviceStatus] = {}
        self._devices_until = 0
        self.broken = asyncio.Event()
        cycle.meters.devices, cycle.meters.trace = self._device_statuses, field.trace

    def start(self) -> None:
        """Returns after the first scan."""
        self._cycle.begin()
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
                self._cycle.report()
            self._systemd.feed_watchdog(now)
            # Between the scans of a slow site, clients and systemd must still hear that all is well.
            slow = self._grid.deadline - now > 3 * REPORT_EVERY
            self._timer.set(now + 2 * REPORT_EVERY if slow else self._grid.deadline)
        except Exception:
            # The event loop would swallow it, and leave the outputs as they stand with nothing scanning.
            log.exception("the scan has stopped on an internal error")
            self.broken.set()

    def _scan(self, now: int) -> None:
        cycle = self._cycle
        number, lateness = self._grid.take(now)
        changes = self._field.take(now)
        cycle.scan(number, changes)
        self._leave_room(now)
        loaded = cycle.loaded
        self._field.put(loaded.read_outputs(), self._grid.deadline, running=loaded.machine.fault is None)
        cycle.meters.scan_time.add(monotonic_ns() - now)
        cycle.meters.lateness.add(lateness)
        if changes:
            if changes.quality:
                self._devices_until = 0
            for notice in changes.notices:
                log.warning(notice)
        cycle.observe()
        if (cycle.fault is None) != self._running:
            self._running = not self._running
            self._systemd.status(cycle.summary)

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
                name: DeviceStatus(
                    name, it.ok, it.error, it.requests, it.failures, it.latency, it.error_counts
                )
                for name, it in self._field.health().items()
            }
        return self._devices
