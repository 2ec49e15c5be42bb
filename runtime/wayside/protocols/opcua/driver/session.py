"""One OPC UA device over time: connecting again and again, and doing what its agenda says."""

from __future__ import annotations

import asyncio
import contextlib
import time
from collections.abc import Callable

from asyncua import ua

from wayside.protocols.core.agenda import REFRESH, STALLS, Agenda, Poll
from wayside.protocols.core.outputs import Batch, OutputSteps
from wayside.protocols.core.sieve import Sieve
from wayside.protocols.opcua.address import node_of
from wayside.protocols.opcua.driver.connection import ClientConnection
from wayside.protocols.opcua.driver.inputs import InputReader
from wayside.protocols.opcua.driver.link import UNREADABLE, Limit, LimitLowered, ServerLink, status_name
from wayside.protocols.opcua.driver.messages import (
    Advice,
    BadValue,
    Enquiry,
    Failed,
    Glimpsed,
    Heard,
    Job,
    MadeSafe,
    ProbeOrder,
    PulseLost,
    SessionStopped,
    Stop,
    Tap,
    Unconfirmed,
    WorkerReport,
    Write,
)
from wayside.protocols.opcua.driver.outputs import ABSENT, OutputWriter
from wayside.protocols.opcua.driver.probes import SessionProbes
from wayside.protocols.opcua.driver.tap import ServiceTap
from wayside.protocols.sockets import explain_connect
from wayside.protocols.wire_log import CLOSED, NO_CONNECTION, TIMEOUT
from wayside.text.durations import MILLISECOND, NEVER, SECOND

# Trying a wrong password five times a second would get the account locked.
_RETRY_LOGIN = 5 * SECOND
_LOGIN_REFUSED = ("BadUserAccessDenied", "BadIdentityTokenRejected", "BadIdentityTokenInvalid")
_SESSION_GONE = ("BadSession", "BadSecureChannel", "BadConnectionClosed", "BadShutdown", "BadServerHalted")
# After this many refused requests in a row, a new connection may help.
_MOST_FAULTS = 8


class ClientSession:
    def __init__(self, job: Job, report: Callable[[WorkerReport], None]) -> None:
        self._job, self._report, device = job, report, job.device
        self._link = ServerLink(job, ClientConnection(job, self._announced, self._end), report)
        self._tap = self._link.connection.tap = ServiceTap(job.name, report)
        self._reader = InputReader(job, self._link, self._advise)
        self._writer = OutputWriter(job, self._link, report, self._advise)
        safe = {point.name: point.safe for point in job.outputs}
        self._outputs = OutputSteps(
            job.outputs, safe, self._writer, device.timeout, device.stale_after, self._pulse
        )
        self._agenda = Agenda(self._outputs, device.stale_after, device.stale_after, refresh=None)
        self._state, self._names, self._inputs, self._back, self._tending = polls = [Poll() for _ in range(5)]
        self._agenda.polls, self._agenda.checks = polls, [self._back]
        self._by_uri = any(isinstance(node_of(p).namespace, str) for p in (*job.inputs, *job.outputs))
        self._check_every, self._check_at = min(REFRESH, device.stale_after // 4), 0
        self._to_read_back: list[str] = []
        self._readable: Sieve[str] = Sieve()
        self._advised: set[str] = set()
        self._ended = self._not_running = ""
        self._was_opened = self._state_known = self._lookup_failed = self._knows_limits = False
        self._faults, self._deadline = 0, NEVER
        self._wake = asyncio.Event()
        self._probes = SessionProbes(job, self._link, report, self._wake.set)

    def obey(self, order: Write | Stop | Tap | Enquiry | ProbeOrder) -> None:
        now = time.monotonic_ns()
        if isinstance(order, Tap):
            self._tap.on = order.on
            return
        if isinstance(order, Enquiry):
            self._report(Unconfirmed(self._job.name, self._outputs.unconfirmed()))
            return
        if isinstance(order, ProbeOrder):
            self._probes.accept(order)
        elif isinstance(order, Stop):
            self._deadline = order.deadline
            self._agenda.stop(now, order.deadline)
            self._link.hurry((order.deadline - now) // 3)
        elif order.urgent:
            self._writer.wanted(order.values)
            self._agenda.make_safe(now)
        else:
            self._outputs.add(self._writer.wanted(order.values), order.at)
            self._outputs.forget(order.again)
        self._wake.set()

    async def run(self) -> None:
        """Ends after a `Stop`, once the safe outputs are confirmed or its deadline has passed."""
        connection = self._link.connection
        try:
            while not self._done():
                # A server's bytes can make asyncua raise nearly anything. Whatever it is ends one connection.
                (error,) = await asyncio.gather(self._serve(), return_exceptions=True)
                if error is not None:
                    failure = self._failure(error)
                    may_be_well = isinstance(error, TimeoutError | ua.UaStatusCodeError)
                    if may_be_well and self._was_opened and not self._outputs.urgent:
                        await connection.leave()
                    connection.abort()
                    await self._recover(error, failure)
            await connection.close()
        finally:
            connection.abort()
        self._report(SessionStopped(self._job.name))

    def _done(self) -> bool:
        return self._agenda.stopping and (self._outputs.finished or time.monotonic_ns() >= self._deadline)

    async def _recover(self, error: BaseException, failure: Failed) -> None:
        now, was_stopping = time.monotonic_ns(), self._agenda.stopping
        self._report(failure)
        self._probes.session_is(down=failure.reason)
        if self._was_opened:
            self._outputs.distrust()
            self._agenda.failed(None, now, unanswered=False)
        else:
            self._agenda.unreachable(now)
        refused = not self._was_opened and _login_refused(error)
        until = min(self._deadline, now + _RETRY_LOGIN if refused else self._agenda.not_before)
        while time.monotonic_ns() < until and was_stopping == self._agenda.stopping:
            await self._sleep(until)

    async def _serve(self) -> None:
        link, self._was_opened = self._link, False
        await link.open()
        self._was_opened, self._ended, self._faults = True, "", 0
        self._agenda.heard(time.monotonic_ns())
        if not (self._knows_limits and self._outputs.urgent):
            await link.read_limits(Limit.READ)
            if self._job.outputs:
                await link.read_limits(Limit.WRITE)
            self._knows_limits = True
        if self._by_uri:
            await link.read_namespaces()
        self._reader.start_again()
        self._writer.start_again()
        self._not_running, self._check_at = "the server's state is not yet known", 0
        self._state_known = False
        self._probes.session_is(down="")
        while not self._done():
            await link.rest()
            if self._ended:
                raise ConnectionError(self._ended)
            now = time.monotonic_ns()
            wake_at = self._note_what_is_due(now)
            job = self._agenda.next(now)
            probe_at = NEVER if self._agenda.stopping else self._probes.due_at
            if now >= probe_at and (job is None or (isinstance(job, Poll) and self._outputs.is_idle())):
                await self._probes.send_one()
            elif job:
                await self._do(job, now)
            else:
                await self._sleep(min(wake_at, self._agenda.wake_at(now), self._deadline, probe_at))

    def _note_what_is_due(self, now: int) -> int:
        if now >= self._check_at:
            self._check_at = now + self._check_every
            self._state.due, self._names.due = True, self._by_uri
            self._to_read_back = self._to_read_back or [
                name for name in self._outputs.standing() if not self._readable.is_resting(name, now)
            ]
        wake_at, running = self._reader.tick(now), not self._not_running
        self._inputs.due = running and self._reader.wants_read
        self._tending.due = running and self._reader.wants_tending
        self._back.due = (running or not self._state_known) and bool(self._to_read_back)
        return min(wake_at, self._check_at)

    async def _sleep(self, until: int) -> None:
        self._wake.clear()
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(max(MILLISECOND, until - time.monotonic_ns()) / SECOND):
                await self._wake.wait()

    async def _do(self, job: Batch | Poll, now: int) -> None:
        agenda = self._agenda
        # What a node takes is learnt first. The choice is then made again, for a stop may have come.
        unfamiliar = self._writer.unfamiliar(job) if isinstance(job, Batch) else []
        if unfamiliar and isinstance(job, Batch) and self._outputs.urgent:
            self._writer.guess(unfamiliar, self._lookup_failed)
            unfamiliar = self._writer.unfamiliar(job)
            if known := [name for name in job.needed if name not in unfamiliar]:
                job, unfamiliar = job.only(known), []
        if not unfamiliar:
            agenda.sent(job, now)
        try:
            if unfamiliar:
                await self._learn(unfamiliar)
            elif isinstance(job, Batch):
                await self._write(job)
            else:
                await self._poll(job)
            self._faults = 0
            self._reader.sieve.worked()
            self._readable.worked()
        except LimitLowered:
            agenda.withdrawn(job)
        except ua.UaStatusCodeError as error:
            agenda.failed(job, time.monotonic_ns(), unanswered=False)
            self._faults += 1
            if self._faults >= _MOST_FAULTS or status_name(error).startswith(_SESSION_GONE):
                raise
            self._fail(f"the server refused a request: {status_name(error)}", "service_fault")
        except Exception:
            agenda.failed(job, time.monotonic_ns(), unanswered=not unfamiliar)
            raise

    async def _learn(self, names: list[str]) -> None:
        if self._by_uri and not self._outputs.obeying:
            await self._follow_namespaces()
        self._lookup_failed = True
        await self._writer.learn(names)
        self._lookup_failed = False

    async def _write(self, batch: Batch) -> None:
        arrays = await self._writer.arrays(batch)
        await self._link.rest()
        if self._outputs.is_overtaken(batch):
            return self._agenda.withdrawn(batch)
        refusals = await self._writer.write(batch, arrays)
        now = time.monotonic_ns()
        for name, reason in refusals.items():
            self._agenda.refused(batch.only([name]), now, absent=reason.endswith(ABSENT))
            self._fail(reason, "write_refused")
        if accepted := [name for name in batch.needed if name not in refusals]:
            self._agenda.succeeded(batch.only(accepted), now)
        if self._agenda.stalls_to_store:
            self._advise("stalls", STALLS)
        if self._agenda.stopping and self._outputs.settled:
            self._report(MadeSafe(self._job.name))
        return None

    async def _poll(self, poll: Poll) -> None:
        name = self._job.name
        if poll is self._inputs:
            at, readings = await self._reader.read()
            self._report(Heard(name, at, readings))
            if bad := next((it for it in readings.values() if isinstance(it, str)), None):
                self._report(BadValue(name, bad, self._tap.latest()))
        elif poll is self._tending:
            await self._reader.tend()
        elif poll is self._names:
            await self._follow_namespaces()
        elif poll is self._back:
            await self._read_back()
        else:
            await self._follow_state()
        self._agenda.succeeded(poll, time.monotonic_ns())

    async def _read_back(self) -> None:
        standing = self._outputs.standing()
        waiting = [name for name in self._to_read_back if name in standing]
        names = self._readable.take(waiting, self._link.most[Limit.READ]) if waiting else []
        taken = set(names)
        self._to_read_back = [name for name in waiting if name not in taken]
        try:
            self._outputs.forget(await self._writer.read_back(names) if names else ())
        except LimitLowered:
            raise
        except Exception as error:
            self._readable.failed(names, time.monotonic_ns(), self._link.cost_of(error))
            if self._readable.is_resting(names[0], time.monotonic_ns()):
                self._advise(names[0], UNREADABLE.format(names[0]))
            raise
        self._readable.worked(names)

    async def _follow_state(self) -> None:
        was_stopped = self._state_known and self._not_running
        self._not_running, self._state_known = await self._link.read_state(), True
        if self._not_running:
            self._fail(self._not_running, "not_running", gone=True)
        elif was_stopped:
            self._outputs.distrust(away=True)
            self._reader.start_again()
        else:
            self._report(Heard(self._job.name, self._link.asked_at))

    async def _follow_namespaces(self) -> None:
        if await self._link.read_namespaces():
            self._reader.start_again()
            self._outputs.distrust()

    def _announced(self, changes: dict[int, ua.DataValue]) -> None:
        now = time.monotonic_ns()
        missed = self._reader.announced(changes, now)
        # As with reads, a device that is not running or not obeying gives nothing.
        if self._outputs.obeying and not self._not_running:
            if missed:
                self._report(Glimpsed(self._job.name, missed))
            if vouched := self._reader.vouch(now):
                self._report(Heard(self._job.name, *vouched))
        self._wake.set()

    def _end(self, reason: str) -> None:
        self._ended = reason
        self._wake.set()

    def _fail(self, reason: str, kind: str, gone: bool = False) -> None:
        self._report(Failed(self._job.name, reason, kind, gone, self._tap.latest()))

    def _failure(self, error: BaseException) -> Failed:
        """For an error that ends the connection."""
        is_silence = isinstance(error, TimeoutError)
        if not self._was_opened:
            kind = "login_refused" if _login_refused(error) else NO_CONNECTION
        elif isinstance(error, ua.UaStatusCodeError):
            kind = "service_fault"
        else:
            kind = (
                TIMEOUT
                if is_silence
                else CLOSED
                if self._ended or isinstance(error, OSError)
                else "wrong_reply"
            )
        exchange = self._tap.latest(if_answered=kind != CLOSED)
        return Failed(self._job.name, self._explain(error), kind, not is_silence, exchange)

    def _pulse(self, tag: str, lost: bool) -> None:
        self._report(PulseLost(self._job.name, tag, lost))

    def _advise(self, habit: str, advice: str) -> None:
        if habit not in self._advised:
            self._advised.add(habit)
            self._report(Advice(self._job.name, habit, advice))

    def _explain(self, error: BaseException) -> str:
        if _login_refused(error) and not self._was_opened:
            return f"the login was refused: {type(error).__name__}"
        if isinstance(error, OSError) and error.errno and not self._was_opened:
            return explain_connect(error)
        reason = "no reply in time" if isinstance(error, TimeoutError) else str(error) or type(error).__name__
        if self._job.device.security != "none" and not self._was_opened:
            return f"no secure session ({reason}): check the policy, and that both certificates are trusted"
        return (self._was_opened and self._ended) or reason


def _login_refused(error: BaseException) -> bool:
    return type(error).__name__ in _LOGIN_REFUSED
