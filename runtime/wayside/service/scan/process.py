"""The main process of `wayside run`: the scan and its field drivers, from start to safe stop."""

from __future__ import annotations

import asyncio
import os
import signal
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import structlog
import uvloop

from wayside.host.children import fill_standard_streams
from wayside.host.clock import claim_realtime, ready_threads
from wayside.host.logs import logging_to_stderr
from wayside.host.signals import admit_signals, ignore_signals
from wayside.host.state_folder import is_locked, lock_state, state_folder
from wayside.model.alarms import AlarmKind
from wayside.model.requests import Reload
from wayside.protocols.field import FieldIO
from wayside.protocols.readings import Changes
from wayside.service.compiling import Compiled, Packed, compile_apart, unpack
from wayside.service.control.checkout_sign import refuse_during_checkout
from wayside.service.credentials import credentials_have_passed
from wayside.service.history import SiteHistory
from wayside.service.messages import DemoSetup, Hello
from wayside.service.safe import make_safe
from wayside.service.scan import memory, retaining, stop_mark
from wayside.service.scan.cycle import LoadedLogic, ScanCycle
from wayside.service.scan.inbox import Inbox
from wayside.service.scan.leftovers import Leftovers
from wayside.service.scan.loop import ScanLoop
from wayside.service.scan.outbox import Outbox
from wayside.service.scan.ports import open_ports
from wayside.service.scan.probes import Probes
from wayside.service.scan.reloading import Reloader
from wayside.service.scan.remembering import keep_stored, remember
from wayside.service.scan.supervisor import Supervisor
from wayside.service.scan.systemd import Systemd
from wayside.service.site_cache import SiteCache
from wayside.site.files import Files
from wayside.site.finding import find_site, find_site_that_ran
from wayside.site.map.protocol import protocol_loggers
from wayside.text.diagnostics import Diagnostic, InputError
from wayside.text.durations import format_duration

log = structlog.get_logger()

INTERNAL_ERROR = 70


def run(
    spec: str,
    state: Path | None,
    demo: DemoSetup | None = None,
    ready: Callable[[], object] = bool,
    fall_back: bool = False,
) -> int:
    """Run a site until SIGTERM or SIGINT, and return the exit status.

    `ready` is called once the site scans and every server answers.
    Raises InputError only before the first scan. No device has been written then, unless with `fall_back`.
    """
    fill_standard_streams()
    site_file = find_site_that_ran(spec, state) if fall_back else find_site(spec)
    refuse_during_checkout(site_file)
    folder = state_folder(site_file, state).absolute()
    lock = None
    try:
        lock = lock_state(folder)
        with logging_to_stderr(quiet=protocol_loggers()):
            return uvloop.run(_Service(site_file, folder, demo, fall_back).run(ready))
    except InputError as error:
        if fall_back and not (lock is None and is_locked(folder)) and stop_mark.is_owed(folder):
            raise InputError([*error.diagnostics, *_leave_safe(site_file, folder)]) from None
        raise
    finally:
        ignore_signals()
        if lock is not None:
            os.close(lock)


def _leave_safe(site_file: Path, folder: Path) -> list[Diagnostic]:
    """After a power cut the outputs may still be on, and now nothing can run. Gives what to say of that."""
    try:
        with logging_to_stderr(quiet=protocol_loggers()):
            problems = uvloop.run(make_safe(site_file, folder)).problems
            if not any(problems.values()):
                stop_mark.leave(folder)
                return [
                    Diagnostic(None, "nothing can run, so the outputs were made safe", severity="warning")
                ]
    except InputError as error:
        return [Diagnostic(None, f"the outputs were NOT made safe: {error.summary}")]
    return [Diagnostic(None, f"`{name}` was NOT made safe: {why}") for name, why in problems.items() if why]


async def _compiled(site_file: Path, stored: Files | None = None) -> Packed:
    cached = await asyncio.to_thread(lambda: SiteCache().find(site_file, stored))
    return cached or await compile_apart(site_file, stored)


def _log_lost_pulses(changes: Changes) -> None:
    """There is no scan left to raise their alarms."""
    for condition in changes.conditions:
        if condition.active and condition.key.endswith(".pulse"):
            log.warning(condition.message)


class _Service:
    _cycle: ScanCycle
    _field: FieldIO
    _inbox: Inbox
    _leftovers: Leftovers
    _reloader: Reloader
    _supervisor: Supervisor

    def __init__(self, site_file: Path, folder: Path, demo: DemoSetup | None, fall_back: bool) -> None:
        self._site_file, self._folder, self._demo = site_file, folder, demo
        # A demo's simulated devices say nothing of the real ones.
        self._history = SiteHistory(None if demo else folder)
        self._last_good = self._history.index.current if fall_back else ""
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
        self._supervisor = self._new_supervisor()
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
        passed_over = await self._choose()
        alarms = self._cycle.alarms
        # Last, so that a start that fails cannot have set a damaged file aside with no alarm to show for it.
        retaining.restore(self._folder, self._cycle)
        if passed_over:
            message = f"the last good site is running, not the files on disk: {passed_over}"
            alarms.raise_(AlarmKind.SITE, "fall_back", message)
        self._field.warm_up()
        await self._leftovers.begin(self._field, alarms)

    async def _choose(self) -> str:
        """Load the files on disk, or else the last good site. Gives why, if it is the second."""
        index, fingerprint = self._history.index, None
        try:
            packed = await _compiled(self._site_file)
            compiled = unpack(packed.bare)
            fingerprint = compiled.site.fingerprint
            reason = "" if fingerprint == index.current else index.rejected.get(fingerprint, "")
            if self._last_good and packed.blank:
                reason = reason or self._emptied(packed)
            if not (reason and self._last_good):
                if reason:
                    log.warning(f"the files on disk are loaded, although {reason}")
                await self._load(packed, compiled)
                return ""
            failure = None
        except InputError as error:
            if self._last_good in ("", fingerprint):
                raise
            log.error("the files on disk do not load", errors=str(error))
            reason, failure = error.summary, error
            if fingerprint:
                await self._supervisor.stop()
                self._supervisor = self._new_supervisor()
                await self._supervisor.launch()
        try:
            last_good = await _compiled(self._site_file, self._history.files(self._last_good))
            await self._load(last_good, unpack(last_good.bare))
        except InputError as error:
            first = failure.diagnostics if failure else [Diagnostic(None, f"the files are not run: {reason}")]
            second = Diagnostic(None, f"the last good site cannot run either: {error.summary}")
            raise InputError([*first, second]) from None
        return reason

    def _emptied(self, packed: Packed) -> str:
        """A power cut during a save can leave a file empty, and empty logic compiles."""
        with suppress(InputError):
            for role, before in self._history.files(self._last_good).items():
                if role in packed.blank and before.text.strip():
                    return f"{before.name} is now empty"
        return ""

    async def _load(self, packed: Packed, compiled: Compiled) -> None:
        """Returns once every port is open and the site is stored. No device has been contacted by then."""
        compiled.log_warnings()
        site, logic, demo = compiled.site, packed.full, self._demo
        self._leftovers = leftovers = Leftovers(self._history, site.io_map, self._folder)
        await leftovers.find(site.path, site.fingerprint)
        self._field = FieldIO(
            demo.io_map if demo else site.io_map, site.period, self._folder, leftovers.retired
        )
        if self._last_good in ("", site.fingerprint):  # Otherwise these drivers may never be used.
            self._field.warm_up()
        outputs, outbox = self._field.outputs, Outbox(logic)
        self._cycle = ScanCycle(LoadedLogic(site, compiled.image, logic, outputs), outbox)
        self._reloader = Reloader(self._site_file, self._cycle, outputs, self._systemd, self._history)
        self._inbox = Inbox(self._cycle, self._reloader, Probes(self._field, outbox.send))
        checked = credentials_have_passed(site.servers.values(), self._folder)
        with open_ports(site, self._folder) as ports:
            password = demo.password if demo else None
            hello = Hello(self._folder, logic, False, password, tuple(ports.values()), checked)
            self._supervisor.greet(hello, outbox, list(ports))
        memory.settle()
        await self._supervisor.start()
        await remember(self._history, site, packed.stored, leftovers, self._cycle.alarms)

    def _new_supervisor(self) -> Supervisor:
        return Supervisor(lambda message: self._inbox.receive(message))

    async def _scan_until(self, stopping: asyncio.Task[bool], ready: Callable[[], object]) -> int:
        cycle = self._cycle
        stop_mark.remove(self._folder)
        cycle.meters.realtime = claim_realtime()
        scan = ScanLoop(cycle, self._field, self._systemd)
        self._scanning = True
        self._backup = retaining.BackupSaver(self._folder, cycle, self._supervisor.keeping_up)
        try:
            scan.start()
            storing = asyncio.create_task(keep_stored(self._history, cycle.alarms))
            announcing = asyncio.create_task(self._announce(ready))
            stopping.add_done_callback(lambda _: (storing.cancel(), announcing.cancel()))
            # Not later, with the servers: systemd's watchdog begins here.
            self._systemd.ready(cycle.summary)
            if self._reload_at_start:
                self._hang_up()
            broken = asyncio.create_task(scan.broken.wait())
            await asyncio.wait([stopping, broken], return_when=asyncio.FIRST_COMPLETED)
        finally:
            scan.stop()
            cycle.halt()
            self._systemd.stopping()
            unconfirmed, _ = await asyncio.gather(self._field.stop(), self._leftovers.stop())
            if last := self._field.drain():
                _log_lost_pulses(last)
            for device, reason in unconfirmed.items():
                log.error("safe outputs were not confirmed", device=device, reason=reason)
            cycle.end()
            if not (unconfirmed or self._leftovers.pending or self._demo):
                await asyncio.to_thread(stop_mark.leave, self._folder)
        return INTERNAL_ERROR if scan.broken.is_set() else 0

    async def _announce(self, ready: Callable[[], object]) -> None:
        site = self._cycle.loaded.site
        log.info("scanning", site=site.name, checksum=site.checksum)
        await self._supervisor.serving.wait()
        site = self._cycle.loaded.site
        log.info(
            "running",
            site=site.name,
            checksum=site.checksum,
            scan=format_duration(site.period),
            realtime=self._cycle.meters.realtime,
            state=str(self._folder),
        )
        ready()

    def _hang_up(self) -> None:
        if self._scanning:
            self._reloader.reload(Reload("SIGHUP"))
        else:
            self._reload_at_start = True
