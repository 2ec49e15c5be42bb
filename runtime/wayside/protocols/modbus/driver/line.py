"""One TCP connection to a Modbus device or gateway, with one request on it at a time.

pymodbus frames the messages. Its client is not used: that waits out the whole timeout after a hang-up,
takes any reply numbered 0 for the awaited one, and lets the kernel deliver an abandoned write late.
"""

from __future__ import annotations

import asyncio
import contextlib
import os
import socket
import struct
import time
from typing import cast

from pymodbus.framer import FramerSocket
from pymodbus.pdu import DecodePDU

from wayside.protocols.modbus.driver.messages import DeviceRefused, HungUp, Unanswered
from wayside.text.durations import SECOND, format_duration

# Longer than this, and the kernel's own slow repeats would decide when a returning device is found.
_CONNECT_SECONDS = 1.0
_RESET_ON_CLOSE = struct.pack("ii", 1, 0)
# These address whatever is at the far end, which may answer under its own number.
_ANY_UNIT = (0, 255)


class Line:
    """Hold `turn` while using it. `opened_at` and `answered_at` are monotonic nanoseconds."""

    def __init__(self, host: str, port: int) -> None:
        self.turn = asyncio.Lock()
        self.opened_at = 0
        self.answered_at = 0
        self._host, self._port = host, port
        self._stream: _Stream | None = None

    @property
    def is_open(self) -> bool:
        return self._stream is not None and not self._stream.closed

    async def open(self, timeout: int) -> None:
        """Connect. Raises Unanswered."""
        loop = asyncio.get_running_loop()
        try:
            async with asyncio.timeout(max(_CONNECT_SECONDS, timeout / SECOND)):
                _, self._stream = await loop.create_connection(_Stream, self._host, self._port)
        except TimeoutError:
            raise HungUp("cannot connect: no answer") from None
        except (socket.gaierror, UnicodeError):
            raise HungUp("cannot connect: the host name is unknown") from None
        except OSError as error:
            reason = os.strerror(error.errno).lower() if error.errno else "connection refused"
            raise HungUp(f"cannot connect: {reason}") from None
        self.opened_at = time.monotonic_ns()

    async def ask(self, unit: int, request: bytes, timeout: int) -> bytes:
        """The reply to this request and to no other. Raises Unanswered or Refused."""
        if self._stream is None or self._stream.closed:
            raise HungUp("the device closed the connection")
        reply = await self._stream.send(unit, request, timeout)
        self.answered_at = time.monotonic_ns()
        return reply

    def close(self) -> None:
        if self._stream is not None:
            self._stream.transport.close()
            self._stream = None


class _Stream(asyncio.Protocol):
    transport: asyncio.Transport

    def __init__(self) -> None:
        self.closed = False
        self._loop = asyncio.get_running_loop()
        self._framer = FramerSocket(DecodePDU(is_server=False))
        self._received = b""
        self._number = 0
        self._unit = 0
        self._reply: asyncio.Future[bytes] | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._units: set[int] = set()
        self._silent: set[int] = set()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)

    def connection_lost(self, exc: Exception | None) -> None:
        self.closed = True
        self._fail(HungUp("the device closed the connection"))

    def send(self, unit: int, request: bytes, timeout: int) -> asyncio.Future[bytes]:
        self._settle()
        self._number = self._framer.next_transaction_id(self._number)
        self._unit = unit
        self._units.add(unit)
        self._reply = reply = self._loop.create_future()
        if self.transport.is_closing():
            self._fail(HungUp("the device closed the connection"))
        else:
            self._timer = self._loop.call_later(timeout / SECOND, self._look_once_more, timeout)
            self.transport.write(self._framer.encode(request, unit, self._number))
        return reply

    def data_received(self, data: bytes) -> None:
        data = self._received + data
        while len(data) >= self._framer.MIN_SIZE:
            if data[2:5] != b"\0\0\0" or data[5] < 2:
                self._abandon(Unanswered("the reply is not Modbus/TCP"))
                return
            length, unit, number, message = self._framer.decode(data)
            if not length:
                break
            data = data[length:]
            self._silent.clear()
            if number != self._number:
                continue
            if unit != self._unit and self._unit not in _ANY_UNIT:
                self._fail(DeviceRefused(f"unit {unit} replied in place of unit {self._unit}"))
            elif reply := self._settle():
                reply.set_result(message)
        self._received = data

    def _look_once_more(self, timeout: int) -> None:
        # If it was this process that stood still, the reply is waiting in the socket.
        self._timer = self._loop.call_later(0.001, self._time_out, timeout)

    def _time_out(self, timeout: int) -> None:
        self._silent.add(self._unit)
        what = "half a reply" if self._received else "no reply"
        failure = Unanswered(f"{what} within {format_duration(timeout)}")
        if self._received or self._silent >= self._units:
            self._abandon(failure)
        else:
            self._fail(failure)

    def _abandon(self, failure: Unanswered) -> None:
        """Reset the connection, so that what the kernel has not delivered is never delivered."""
        self.closed = True
        self._fail(failure)
        with contextlib.suppress(OSError):
            raw = self.transport.get_extra_info("socket")
            raw.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, _RESET_ON_CLOSE)
        self.transport.abort()

    def _fail(self, failure: Exception) -> None:
        if reply := self._settle():
            reply.set_exception(failure)

    def _settle(self) -> asyncio.Future[bytes] | None:
        """End the wait, and give the future if anyone still wants it."""
        reply, self._reply = self._reply, None
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None
        return None if reply is None or reply.done() else reply
