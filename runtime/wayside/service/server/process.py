"""The second process: the servers, the recorder and the writes to disk. The scan does not depend on it."""

from __future__ import annotations

import asyncio
import gc
import signal
import socket
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from pkgutil import resolve_name
from typing import Protocol

import structlog
import uvloop

from wayside.host.accounts import Accounts
from wayside.host.channel import Channel, read_one
from wayside.host.children import join_parent
from wayside.host.logins import Logins
from wayside.host.logs import logging_to_stderr
from wayside.model.hub import Hub
from wayside.recorder.recorder import Recorder
from wayside.recorder.watching import record_watcher
from wayside.service.compiling import unpack
from wayside.service.messages import Alive, Finish, Hello, Ready
from wayside.service.server import control_socket
from wayside.service.server.demo_link import DEMO_USER, DemoLink
from wayside.service.server.receiver import Receiver
from wayside.service.server.retaining import RetainSaver
from wayside.site.map.protocol import protocol_loggers
from wayside.text.diagnostics import InputError
from wayside.text.durations import SECOND

log = structlog.get_logger()

_RETRY_SECONDS = 2.0
_STOP_SECONDS = 1.0


class _Server(Protocol):
    async def stop(self) -> None: ...


_Start = Callable[[Hub, Path], Awaitable[_Server]]


class _ServerProcess:
    def __init__(self, parent: socket.socket, hello: Hello) -> None:
        self._hello = hello
        self._finished = asyncio.Event()
        self._channel = Channel(parent, self._take)
        self._servers: list[_Server] = []
        logins = Logins(Accounts(hello.state))
        self._demo = None
        if hello.demo_password:
            logins.one_time(DEMO_USER, password=hello.demo_password)
            self._demo = DemoLink(hello.state)
        self._receiver = Receiver(unpack(hello.logic), self._channel.send, logins, self._demo)

    async def run(self) -> None:
        hub, state = self._receiver.hub, self._hello.state
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, self._finished.set)
        saver = RetainSaver(state, hub)
        self._receiver.samples.subscribe(saver.take)
        async with AsyncExitStack() as stack:
            try:
                await stack.enter_async_context(_recording(hub, state))
                stack.push_async_callback(self._stop_servers)
                async with asyncio.TaskGroup() as group:
                    jobs = [saver.run(), self._beat(), self._start_servers()]
                    if self._demo:
                        jobs.append(self._demo.run(hub))
                    tasks = [group.create_task(job) for job in jobs]
                    await self._finished.wait()
                    for task in tasks:
                        task.cancel()
            except* InputError as refused:
                self._channel.send(refused.exceptions[0])
                await self._channel.drain()

    def _take(self, message: object) -> None:
        if isinstance(message, Finish):
            self._finished.set()
        else:
            self._receiver.take(message)

    async def _beat(self) -> None:
        while not self._channel.closed.is_set():
            if not self._channel.backlog:
                self._channel.send(Alive())
            await asyncio.sleep(Alive.EVERY / SECOND)
        self._finished.set()

    async def _start_servers(self) -> None:
        hub = self._receiver.hub
        starts: list[_Start] = [
            await asyncio.to_thread(resolve_name, server.start) for server in hub.site.servers.values()
        ]
        starts.append(control_socket.start)
        failed = [start for start in starts if not await self._start_server(start, complain=True)]
        gc.freeze()
        self._channel.send(Ready())
        if self._hello.restarted:
            log.info("the server process is back")
        while failed:
            await asyncio.sleep(_RETRY_SECONDS)
            failed = [start for start in failed if not await self._start_server(start, complain=False)]

    async def _start_server(self, start: _Start, complain: bool) -> bool:
        """At the first start, a failure is bad input. Later, the rest must go on without this server."""
        try:
            self._servers.append(await start(self._receiver.hub, self._hello.state))
        except InputError as error:
            if not self._hello.restarted:
                raise
            if complain:
                log.error("a server cannot start, and will keep trying", errors=str(error))
            return False
        return True

    async def _stop_servers(self) -> None:
        if self._servers:
            await asyncio.wait([asyncio.create_task(s.stop()) for s in self._servers], timeout=_STOP_SECONDS)


@asynccontextmanager
async def _recording(hub: Hub, state: Path) -> AsyncIterator[None]:
    recorder = Recorder(state, lambda: hub.site, hub.raise_alarm, hub.clear_alarm, hub.request_checkpoint)
    leave = hub.records.subscribe(recorder.record)
    hub.records.subscribe(record_watcher(hub))
    try:
        yield
    finally:
        leave()
        await asyncio.to_thread(recorder.close)


async def _serve(parent: socket.socket, hello: Hello) -> None:
    await _ServerProcess(parent, hello).run()


def main() -> None:
    parent = join_parent()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with logging_to_stderr(quiet=protocol_loggers()):
        uvloop.run(_serve(parent, read_one(parent)))


if __name__ == "__main__":
    main()
