"""One OPC UA device over time: connecting again and again, keeping outputs written, and proving it alive."""

from __future__ import annotations

import asyncio
import contextlib
import os
import socket
import time
from collections.abc import Callable

from asyncua import ua

from wayside.lang.types import Raw
from wayside.protocols.driver import REFRESH, UnsentOutputs, safe_values
from wayside.protocols.opcua.driver.connection import ClientConnection
from wayside.protocols.opcua.driver.messages import (
    Failed,
    Fitted,
    Heard,
    Job,
    Reading,
    SessionStopped,
    WorkerReport,
)
from wayside.protocols.opcua.driver.variants import is_good, to_variant
from wayside.text.durations import SECOND

_RETRY_SECONDS = 0.2
# Trying a wrong password five times a second would get the account locked.
_RETRY_LOGIN_SECONDS = 5.0
_LOGIN_REFUSED = ("BadUserAccessDenied", "BadIdentityTokenRejected", "BadIdentityTokenInvalid")
_LAST_ATTEMPTS = 2


class ClientSession:
    def __init__(self, job: Job, report: Callable[[WorkerReport], None]) -> None:
        self._job, self._report = job, report
        self._points = {point.name: point for point in job.outputs}
        self._outbox = UnsentOutputs()
        self._wanted: dict[str, Raw] = {}
        self._written: dict[str, ua.Variant] = {}
        self._clamped: set[str] = set()
        self._refusal = ""
        self._stopping = asyncio.Event()
        self._wake = asyncio.Event()

    def write(self, values: dict[str, Raw], urgent: bool) -> None:
        self._outbox.add(values)
        if urgent:
            self._outbox.skip_pulses()
        self._wake.set()

    def stop(self) -> None:
        self.write(safe_values(self._job.outputs), urgent=True)
        self._stopping.set()

    async def run(self) -> None:
        """Ends after `stop`, once the safe outputs are written or cannot be."""
        attempts = _LAST_ATTEMPTS
        while attempts:
            attempts -= self._stopping.is_set()
            connection = ClientConnection(self._job, self._report, self._heard, self._wake.set)
            # A server's bytes can make asyncua raise nearly anything. Whatever it is ends this session only.
            (error,) = await asyncio.gather(self._serve(connection), return_exceptions=True)
            failure = self._refusal if error is None else self._explain(error, connection)
            if error is not None:
                self._report(Failed(self._job.name, failure, gone=not isinstance(error, TimeoutError)))
            connection.ended = "closed"
            await connection.close()
            if error is None:
                break
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(_RETRY_LOGIN_SECONDS if _login_refused(error) else _RETRY_SECONDS):
                    await self._stopping.wait()
        self._report(SessionStopped(self._job.name, failure if self._job.outputs else ""))

    async def _serve(self, connection: ClientConnection) -> None:
        await connection.open()
        await connection.require_running()
        self._written.clear()
        self._outbox.skip_pulses()
        await self._write_changed(connection)
        if self._job.inputs and not self._stopping.is_set():
            await connection.subscribe()
        interval, check_at = min(REFRESH, self._job.device.stale_after // 4), 0
        while not self._stopping.is_set():
            self._wake.clear()
            if connection.ended:
                raise ConnectionError(connection.ended)
            if (now := time.monotonic_ns()) >= check_at:
                check_at = now + interval
                await self._check(connection)
            await self._write_changed(connection)
            if not self._outbox:
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout((check_at - time.monotonic_ns()) / SECOND):
                        await self._wake.wait()
        await self._write_changed(connection)

    async def _check(self, connection: ClientConnection) -> None:
        device, keep_alive = self._job.device, connection.keep_alive
        await connection.require_running()
        if keep_alive and time.monotonic_ns() - connection.published_at > keep_alive + device.timeout:
            raise TimeoutError
        # The subscription's own keep-alives are the better proof, where the server sends them often enough.
        if keep_alive is None or keep_alive > device.stale_after * 3 // 4:
            self._heard({})
        await connection.find_nodes()
        await connection.monitor_missing()
        # To write a node may be to give a command, so only one that has lost its value is written again.
        points = [self._points[name] for name in self._written]
        for point, data in zip(points, await connection.read(points), strict=True):
            if not is_good(data.StatusCode) or data.Value.Value != self._written[point.name].Value:
                del self._written[point.name]

    async def _write_changed(self, connection: ClientConnection) -> None:
        for name, value in self._outbox.take().items():
            self._wanted[name] = value
            self._written.pop(name, None)
        points = [self._points[name] for name in self._wanted if name not in self._written]
        variants, refusal = {}, ""
        for point, kind in zip(points, await connection.variant_types(points), strict=True):
            value = self._wanted[point.name]
            try:
                variants[point.name], fits = to_variant(point, value, kind)
            except ValueError as error:
                refusal = str(error)
                continue
            if fits == (point.name in self._clamped):
                self._clamped ^= {point.name}
                self._report(Fitted(self._job.name, point, value, fits))
        refused = await connection.write(variants)
        for name, variant in variants.items():
            if name in refused:
                refusal = f"writing {self._points[name].address}: {refused[name]}"
            else:
                self._written[name] = variant
        self._refusal = refusal
        if refusal:
            self._report(Failed(self._job.name, refusal))

    def _heard(self, readings: dict[str, Reading]) -> None:
        self._report(Heard(self._job.name, time.monotonic_ns(), not self._refusal, readings))

    def _explain(self, error: BaseException, connection: ClientConnection) -> str:
        if _login_refused(error):
            return f"the login was refused: {type(error).__name__}"
        if isinstance(error, socket.gaierror):
            return "cannot connect: the host name is unknown"
        if isinstance(error, OSError) and error.errno:
            return f"cannot connect: {os.strerror(error.errno).lower()}"
        reason = "no reply in time" if isinstance(error, TimeoutError) else str(error) or type(error).__name__
        if self._job.device.security != "none" and not connection.was_opened:
            return f"no secure session ({reason}): check the policy, and that both certificates are trusted"
        return connection.ended or reason


def _login_refused(error: BaseException) -> bool:
    return type(error).__name__ in _LOGIN_REFUSED
