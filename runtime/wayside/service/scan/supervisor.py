"""Starts the server process, and starts it again whenever it dies or hangs. The scan takes no notice."""

from __future__ import annotations

import asyncio
import socket
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import structlog

from wayside.host.children import Child, describe_exit
from wayside.service.messages import Alive, CanStart, Finish, Hello, Ready
from wayside.service.scan.outbox import Outbox
from wayside.text.diagnostics import InputError
from wayside.text.durations import SECOND

log = structlog.get_logger()

_SILENCE_WHEN_STARTING = 300.0
_SILENCE_WHEN_READY = 30.0
_LONGEST_PAUSE = 10.0
_TIME_TO_FINISH = 4.0
#: For one that is still loading, with the first scans waiting to be recorded.
_TIME_TO_START_AND_FINISH = 20.0


class Supervisor:
    """Call `launch`, `greet` and `start`. After the first the process imports, and the site can be compiled.

    `serving` is set once every server answers. The scan need not wait for that, since the channel holds what
    it sends, and clients wait at the ports.
    """

    _hello: Hello
    _outbox: Outbox

    def __init__(self, receive: Callable[[object], object]) -> None:
        self._receive = receive
        self._child: Child | None = None
        self._outcome: asyncio.Future[InputError | None] = asyncio.get_running_loop().create_future()
        self._heard, self._has_spoken = time.monotonic_ns(), False
        self._ready = False
        self.serving = asyncio.Event()
        self._watching: asyncio.Task[None] | None = None

    def keeping_up(self) -> bool:
        """Whether the server process is at work on what the scan sends now."""
        lately = time.monotonic_ns() - self._heard < 2.5 * Alive.EVERY
        return self._outbox.keeping_up and self._has_spoken and lately

    async def launch(self) -> None:
        try:
            await self._spawn()
        except OSError as error:
            raise InputError.at(None, f"cannot start the server process: {error.strerror}") from None

    def greet(self, hello: Hello, outbox: Outbox, ports: Sequence[socket.socket] = ()) -> None:
        """The caller closes its `ports` afterwards."""
        assert self._child
        self._hello, self._outbox = hello, outbox
        self._child.channel.hand_over(hello, ports)
        outbox.attach(self._child.channel, hello.logic)

    async def start(self) -> None:
        """Returns once it is known that every server can start. Raises InputError if one cannot."""
        assert self._child
        if not self._hello.checked:
            await self._until_checked(self._child)
        self._watching = asyncio.create_task(self._keep_running(self._child))

    async def _until_checked(self, child: Child) -> None:
        gone = asyncio.ensure_future(self._until_gone(child))
        try:
            either: list[asyncio.Future[Any]] = [self._outcome, gone]
            await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
        finally:
            gone.cancel()
        if not self._outcome.done():
            raise InputError.at(None, f"the server process ended with {describe_exit(await child.end(1))}")
        if problem := self._outcome.result():
            raise problem

    async def stop(self) -> None:
        if self._watching:
            self._watching.cancel()
        if self._child and (self._outcome.done() or self._watching):
            self._child.channel.send(Finish())
            await self._child.end(_TIME_TO_FINISH if self._has_spoken else _TIME_TO_START_AND_FINISH)
        elif self._child:
            await self._child.end()

    async def _spawn(self) -> Child:
        self._child = await Child.start("wayside.service.server.process", self._take)
        return self._child

    def _take(self, message: object) -> None:
        self._heard, self._has_spoken = time.monotonic_ns(), True
        if isinstance(message, CanStart | InputError):
            self._outcome.set_result(message if isinstance(message, InputError) else None)
        elif isinstance(message, Ready):
            self._ready = True
            self.serving.set()
        elif not isinstance(message, Alive):
            self._receive(message)

    async def _until_gone(self, child: Child) -> None:
        # Silence is counted in rounds of this loop, so time in which we ourselves stood still is not held
        # against it.
        silent = 0
        while not child.channel.closed.is_set():
            heard = self._heard
            with suppress(TimeoutError):
                await asyncio.wait_for(child.channel.closed.wait(), 1)
            silent = silent + 1 if self._heard == heard else 0
            if silent >= (_SILENCE_WHEN_READY if self._ready else _SILENCE_WHEN_STARTING):
                log.error("the server process has hung", seconds=silent)
                return

    async def _keep_running(self, child: Child | None) -> None:
        pause = 0.0
        while True:
            started = time.monotonic()
            if child:
                await self._until_gone(child)
                # The recorder may hold up to a second of records that it had not yet written.
                self._outbox.detach(time.time_ns() - (time.monotonic_ns() - self._heard) - SECOND)
                ending = describe_exit(await child.end(0.1))
                log.error("the server process has died, and the scan goes on", ending=ending)
            if time.monotonic() - started > _LONGEST_PAUSE:
                pause = 0.0
            await asyncio.sleep(pause)
            pause = min(_LONGEST_PAUSE, 2 * pause or 0.5)
            self._outcome, self._ready = asyncio.get_running_loop().create_future(), False
            try:
                child = await self._spawn()
                again = replace(self._hello, logic=self._outbox.logic, restarted=True, ports=())
                self.greet(again, self._outbox)
            except OSError as error:
                child = None
                log.error("cannot start the server process", reason=error.strerror)
