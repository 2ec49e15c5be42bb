"""Messages between two of wayside's own processes, over a socket that nobody else holds."""

from __future__ import annotations

import asyncio
import pickle
import socket
import struct
from collections.abc import Callable, Sequence
from typing import Any

_LENGTH = struct.Struct("<I")
_CHUNK = 256 * 1024
_MOST_SOCKETS = 253  # Linux passes no more at once.


def frame(message: object) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return _LENGTH.pack(len(data)) + data


def read_one(connection: socket.socket) -> Any:
    """Wait for one message on a blocking socket, and take nothing beyond it."""
    (length,) = _LENGTH.unpack(_read_exactly(connection, _LENGTH.size))
    return pickle.loads(_read_exactly(connection, length))


def read_with_sockets(connection: socket.socket) -> tuple[Any, list[socket.socket]]:
    """As `read_one`, for a message from `Channel.hand_over`."""
    first, descriptors, _, _ = socket.recv_fds(connection, 1, _MOST_SOCKETS)
    (length,) = _LENGTH.unpack(first + _read_exactly(connection, _LENGTH.size - len(first)))
    return pickle.loads(_read_exactly(connection, length)), [socket.socket(fileno=it) for it in descriptors]


def _read_exactly(connection: socket.socket, length: int) -> bytearray:
    data = bytearray()
    while len(data) < length:
        if not (more := connection.recv(length - len(data))):
            raise SystemExit(1)  # The parent has gone, and there is nobody to tell.
        data += more
    return data


class Channel:
    """Neither sending nor receiving ever waits. The sender bounds its memory by watching `backlog`."""

    def __init__(self, connection: socket.socket, receive: Callable[[Any], object]) -> None:
        self._socket, self._receive = connection, receive
        self._loop = asyncio.get_running_loop()
        self._incoming, self._outgoing = bytearray(), bytearray()
        self._descriptor = connection.fileno()
        #: Set once either end has closed.
        self.closed = asyncio.Event()
        connection.setblocking(False)
        self._loop.add_reader(self._descriptor, self._read)

    @property
    def backlog(self) -> int:
        """Bytes that the other end has not made room for."""
        return len(self._outgoing)

    def send(self, message: object) -> None:
        """Does nothing once closed. What is sent in one turn of the loop goes out together."""
        if not self.closed.is_set():
            if not self._outgoing:
                self._loop.call_soon(self._write)
            self._outgoing += frame(message)

    def hand_over(self, message: object, sockets: Sequence[socket.socket]) -> None:
        """Send the first message, with copies of some sockets. The caller may close its own at once."""
        self.send(message)
        if sockets and self._outgoing:
            try:
                socket.send_fds(self._socket, [self._outgoing[:1]], [it.fileno() for it in sockets])
            except OSError:
                self.close()
            else:
                del self._outgoing[:1]

    def close(self) -> None:
        if not self.closed.is_set():
            self._loop.remove_reader(self._descriptor)
            self._loop.remove_writer(self._descriptor)
            self._socket.close()
            self._outgoing.clear()
            self.closed.set()

    async def drain(self) -> None:
        while self._outgoing:
            await asyncio.sleep(0.005)

    def _write(self) -> None:
        if self.closed.is_set():
            return
        try:
            del self._outgoing[: self._socket.send(self._outgoing)]
        except BlockingIOError:
            pass
        except OSError:
            # Reading finds the end of the connection, after any last words from the other side.
            self._outgoing.clear()
        if self._outgoing:
            self._loop.add_writer(self._descriptor, self._write)
        else:
            self._loop.remove_writer(self._descriptor)

    def _read(self) -> None:
        try:
            data = self._socket.recv(_CHUNK)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if not data:
            self.close()
            return
        incoming = self._incoming
        incoming += data
        while len(incoming) >= _LENGTH.size:
            end = _LENGTH.size + _LENGTH.unpack_from(incoming)[0]
            if len(incoming) < end:
                break
            message = pickle.loads(incoming[_LENGTH.size : end])
            del incoming[:end]
            self._receive(message)
