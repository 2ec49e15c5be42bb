"""Bounds how many sockets the web server holds, and for how long one may do nothing useful."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from contextlib import suppress

#: Seconds in which a connection must start its next request or, if it is a live page, show that it reads.
PATIENCE = 15.0


class Connections:
    """At the limit, the connection that has been idle longest makes way, so idle ones lock nobody out."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._deadlines: dict[asyncio.Transport, asyncio.TimerHandle] = {}
        self._pages: set[asyncio.Transport] = set()

    def guarding(self, factory: Callable[[], asyncio.Protocol]) -> Callable[[], asyncio.Protocol]:
        return lambda: _Guarded(factory(), self)

    def admit(self, transport: asyncio.Transport) -> None:
        if len(self._deadlines) >= self._limit:
            self.drop(next((held for held in self._deadlines if held not in self._pages), transport))
        if not transport.is_closing():
            self._allow_time(transport)

    def renew(self, transport: asyncio.Transport | None, page: bool = False) -> None:
        """Restart a connection's time. A `page` never has to make way."""
        if transport is not None and transport in self._deadlines:
            self._deadlines.pop(transport).cancel()
            self._allow_time(transport)
            if page:
                self._pages.add(transport)

    def drop(self, transport: asyncio.Transport) -> None:
        self.forget(transport)
        with suppress(AttributeError):  # Python 3.11.2 raises it for a TLS connection that was closed twice.
            transport.abort()

    def drop_all(self) -> None:
        for transport in list(self._deadlines):
            self.drop(transport)

    def forget(self, transport: asyncio.Transport) -> None:
        self._pages.discard(transport)
        if deadline := self._deadlines.pop(transport, None):
            deadline.cancel()

    def _allow_time(self, transport: asyncio.Transport) -> None:
        self._deadlines[transport] = asyncio.get_running_loop().call_later(PATIENCE, self.drop, transport)


class _Guarded(asyncio.Protocol):
    """aiohttp's protocol, with word to `Connections` of when it begins and ends."""

    def __init__(self, inner: asyncio.Protocol, connections: Connections) -> None:
        self._inner, self._connections = inner, connections

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self._transport = transport
        self._inner.connection_made(transport)
        self._connections.admit(transport)

    def connection_lost(self, exc: Exception | None) -> None:
        self._connections.forget(self._transport)
        self._inner.connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        self._inner.data_received(data)

    def eof_received(self) -> bool | None:
        return self._inner.eof_received()

    def pause_writing(self) -> None:
        self._inner.pause_writing()

    def resume_writing(self) -> None:
        self._inner.resume_writing()
