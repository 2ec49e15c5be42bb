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
from wayside.host.channel import Channel, read_with_sockets
from wayside.host.children import join_parent
from wayside.host.logins import Logins
from wayside.host.logs import logging_to_stderr
from wayside.model.hub import Hub
from wayside.model.listening import Listeners
from wayside.recorder.recorder import Recorder
from wayside.recorder.watching import record_watcher
from wayside.service.compiling import unpack
from wayside.service.control.sockets import CONTROL
from wayside.service.credentials import check_credentials
from wayside.service.messages import Alive, CanStart, Finish, Hello, Ready
from wayside.service.server import control_socket
from wayside.service.server.alarm_keeper import AlarmKeeper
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


_Start = Callable[[Hub, Path, Listeners], Awaitable[_Server]]


class _ServerProcess:
    def __init__(self, parent: socket.socket, hello: Hello, sockets: Listeners) -> None:
        self._hello = hello
        self._ports = list(zip(hello.ports, sockets, strict=True))
        self._finished = asyncio.Event()
        self._channel = Channel(parent, self._take)
        self._servers: list[_Server] = []
        logins = Logins(Accounts(hello.state))
        self._demo = None
        if hello.demo_password:
            logins.one_time(DEMO_USER, password=hello.demo_password)
            self._demo = DemoLink(hello.state)
        self._receiver = Receiver(unpack(hello.logic), self._channel.send, logins, self._demo)
        self._keeper = AlarmKeeper(hello.state, self._receiver.hub)

    async def run(self) -> None:
        hub, state = self._receiver.hub, self._hello.state
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, self._finished.set)
        saver = RetainSaver(state, hub)
        self._receiver.samples.subscribe(saver.take)
        async with AsyncExitStack() as stack:
            try:
                recorder = await stack.enter_async_context(_recording(hub, state))
                hub.alarm_desk.keep = lambda: self._keeper.keep(recorder.receipt())
                stack.push_async_callback(self._keeper.keep)
                stack.push_async_callback(self._stop_servers)
                async with asyncio.TaskGroup() as group:
                    jobs = [saver.run(), self._keeper.run(), self._beat(), self._start_servers()]
                    jobs.append(self._keeper.trace())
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
        """Raises InputError only while the scan waits for `CanStart`."""
        hello, servers = self._hello, self._receiver.hub.site.servers
        await self._start_server(CONTROL, control_socket.start)
        if not (hello.checked or hello.restarted):
            await asyncio.to_thread(check_credentials, servers.values(), hello.state)
        self._channel.send(CanStart())
        failed = {}
        for key in sorted(servers, key=lambda key: servers[key].slow_to_start):
            start = await asyncio.to_thread(_imported, servers[key].start)
            if error := await self._start_server(key, start):
                log.error("a server cannot start, and will keep trying", errors=str(error))
                failed[key] = start
        gc.freeze()
        self._channel.send(Ready())
        if hello.restarted:
            log.info("the server process is back")
        while failed:
            await asyncio.sleep(_RETRY_SECONDS)
            failed = {key: start for key, start in failed.items() if await self._start_server(key, start)}

    async def _start_server(self, key: str, start: _Start) -> InputError | None:
        """Gives why it cannot start. The scan and the other servers must then go on without it."""
        listeners = [listener for owner, listener in self._ports if owner == key]
        try:
            self._servers.append(await start(self._receiver.hub, self._hello.state, listeners))
        except InputError as error:
            return error
        return None

    async def _stop_servers(self) -> None:
        if self._servers:
            await asyncio.wait([asyncio.create_task(s.stop()) for s in self._servers], timeout=_STOP_SECONDS)


@asynccontextmanager
async def _recording(hub: Hub, state: Path) -> AsyncIterator[Recorder]:
    recorder = Recorder(state, lambda: hub.site, hub.raise_alarm, hub.clear_alarm, hub.request_checkpoint)
    leave = hub.records.subscribe(recorder.record)
    hub.records.subscribe(record_watcher(hub))
    try:
        yield recorder
    finally:
        leave()
        await asyncio.to_thread(recorder.close)


def _imported(name: str) -> _Start:
    """What a library makes as it loads stays for good, so looking for garbage in it only takes time."""
    gc.disable()
    try:
        start: _Start = resolve_name(name)
        gc.freeze()
        return start
    finally:
        gc.enable()


async def _serve(parent: socket.socket, hello: Hello, sockets: Listeners) -> None:
    await _ServerProcess(parent, hello, sockets).run()


def main() -> None:
    parent = join_parent()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with logging_to_stderr(quiet=protocol_loggers()):
        uvloop.run(_serve(parent, *read_with_sockets(parent)))


if __name__ == "__main__":
    main()
