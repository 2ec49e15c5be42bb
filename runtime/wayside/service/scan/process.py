"""The main process of `wayside run`: the scan and its field drivers, from start to safe stop."""

from __future__ import annotations

import asyncio
import os
import signal
from collections.abc import Callable
from pathlib import Path

import structlog
import uvloop

from wayside.host.children import fill_standard_streams
from wayside.host.clock import claim_realtime, ready_threads
from wayside.host.logs import logging_to_stderr
from wayside.host.signals import admit_signals, ignore_signals
from wayside.host.state_folder import lock_state, state_folder
from wayside.protocols.field import FieldIO
from wayside.protocols.readings import Changes
from wayside.service.compiling import compile_apart, unpack
from wayside.service.messages import DemoSetup, Hello
from wayside.service.scan import memory, retaining, stop_mark
from wayside.service.scan.cycle import LoadedLogic, ScanCycle
from wayside.service.scan.inbox import Inbox
from wayside.service.scan.loop import ScanLoop
from wayside.service.scan.outbox import Outbox
from wayside.service.scan.reloading import Reloader
from wayside.service.scan.supervisor import Supervisor
from wayside.service.scan.systemd import Systemd
from wayside.site.loader import find_site
from wayside.site.map.protocol import protocol_loggers
from wayside.text.durations import format_duration

log = structlog.get_logger()

INTERNAL_ERROR = 70


def run(
    spec: str, state: Path | None, demo: DemoSetup | None = None, ready: Callable[[], object] = bool
) -> int:
    """Run a site until SIGTERM or SIGINT, and return the exit status. `ready` is called after the first scan.

    Raises InputError only before anything has been written to a device.
    """
    fill_standard_streams()
    site_file = find_site(spec)
    folder = state_folder(site_file, state).absolute()
    lock = lock_state(folder)
    try:
        with logging_to_stderr(quiet=protocol_loggers()):
            return uvloop.run(_Service(site_file, folder, demo).run(ready))
    finally:
        ignore_signals()
        os.close(lock)


def _log_lost_pulses(changes: Changes) -> None:
    """There is no scan left to raise their alarms."""
    for condition in changes.conditions:
        if condition.active and condition.key.endswith(".pulse"):
            log.warning(condition.message)


class _Service:
    _cycle: ScanCycle
    _field: FieldIO
    _inbox: Inbox
    _reloader: Reloader
    _supervisor: Supervisor

    def __init__(self, site_file: Path, folder: Path, demo: DemoSetup | None) -> None:
        self._site_file, self._folder, self._demo = site_file, folder, demo
        self._systemd = Systemd()
        self._backup: retaining.BackupSaver | None = None
        self._scanning = self._reload_at_start = False

    async def run(self, ready: Callable[[], object]) -> int:
        loop, stop = asyncio.get_running_loop(), asyncio.Event()
        for number in (signal.SIGTERM, signal.SIGINT):
            loop.add_signal_handler(number, stop.set)
        loop.add_signal_handler(signal.SIGHUP, self._hang_up)
        admit_signals()
        ready_threads()
        self._supervisor = Supervisor(lambda message: self._inbox.receive(message))
        starting, stopping = asyncio.create_task(self._start()), asyncio.create_task(stop.wait())
        try:
            await asyncio.wait([starting, stopping], return_when=asyncio.FIRST_COMPLETED)
            if stop.is_set():
                starting.cancel()
                await asyncio.gather(starting, return_exceptions=True)
                return 0
            starting.result()
            return await self._scan_until(stopping, ready)
        finally:
            await self._supervisor.stop()
            if self._backup:
                await self._backup.finish()
                log.info("stopped")

    async def _start(self) -> None:
        await self._supervisor.launch()
        packed = await compile_apart(self._site_file)
        compiled, logic = unpack(packed.bare), packed.full
        compiled.log_warnings()
        site, demo = compiled.site, self._demo
        self._field = FieldIO(demo.io_map if demo else site.io_map, site.period, self._folder)
        self._field.warm_up()
        self._outbox = Outbox(logic)
        self._cycle = ScanCycle(LoadedLogic(site, compiled.image, logic, self._field.outputs), self._outbox)
        self._reloader = Reloader(self._site_file, self._cycle, self._field.outputs, self._systemd)
        self._inbox = Inbox(self._cycle, self._reloader)
        memory.settle()
        hello = Hello(self._folder, logic, restarted=False, demo_password=demo.password if demo else None)
        await self._supervisor.start(hello, self._outbox)
        # Last, so that a start that fails cannot have set a damaged file aside with no alarm to show for it.
        retaining.restore(self._folder, self._cycle)

    async def _scan_until(self, stopping: asyncio.Task[bool], ready: Callable[[], object]) -> int:
        cycle, site = self._cycle, self._cycle.loaded.site
        stop_mark.remove(self._folder)
        cycle.meters.realtime = claim_realtime()
        scan = ScanLoop(cycle, self._field, self._systemd)
        self._scanning = True
        self._backup = retaining.BackupSaver(self._folder, cycle, self._supervisor.keeping_up)
        try:
            scan.start()
            log.info(
                "running",
                site=site.name,
                checksum=site.checksum,
                scan=format_duration(site.period),
                realtime=cycle.meters.realtime,
                state=str(self._folder),
            )
            self._systemd.ready(cycle.summary)
            ready()
            if self._reload_at_start:
                self._hang_up()
            broken = asyncio.create_task(scan.broken.wait())
            await asyncio.wait([stopping, broken], return_when=asyncio.FIRST_COMPLETED)
        finally:
            scan.stop()
            cycle.halt()
            self._systemd.stopping()
            unconfirmed = await self._field.stop()
            if last := self._field.drain():
                _log_lost_pulses(last)
            for device, reason in unconfirmed.items():
                log.error("safe outputs were not confirmed", device=device, reason=reason)
            cycle.end()
            # A demo's simulated devices say nothing of the real ones.
            if not unconfirmed and not self._demo:
                await asyncio.to_thread(stop_mark.leave, self._folder)
        return INTERNAL_ERROR if scan.broken.is_set() else 0

    def _hang_up(self) -> None:
        if self._scanning:
            self._reloader.reload("SIGHUP")
        else:
            self._reload_at_start = True
