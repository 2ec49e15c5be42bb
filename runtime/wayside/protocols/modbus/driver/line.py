"""One TCP connection to a Modbus device or gateway, with one request on it at a time.

pymodbus's client is not used: that waits out the whole timeout after a hang-up, takes any reply numbered 0
for the awaited one, and lets the kernel deliver an abandoned write late.
"""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Sequence
from typing import cast

from wayside.protocols.core.bus import Bus
from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.frames import NotModbus, ReplyFrame, first_frame, lenient_frame
from wayside.protocols.modbus.driver.habits import ConnectionHabits
from wayside.protocols.modbus.driver.messages import Exchange
from wayside.protocols.modbus.driver.routine import ModbusRoutine
from wayside.protocols.modbus.driver.unit import UnitClient
from wayside.protocols.modbus.header import DIRECT_UNITS, framed
from wayside.protocols.modbus.settings import TcpDevice
from wayside.protocols.sockets import explain_connect, reset
from wayside.text.durations import MILLISECOND, NEVER, SECOND, format_duration

# Longer than this, and the kernel's own slow repeats would decide when a returning device is found.
_CONNECT = SECOND
_TIME_TO_CLOSE = 200 * MILLISECOND
# A device that closes by habit may take a moment to listen again. That is no restart.
_TIME_TO_LISTEN, _KNOCK = 100 * MILLISECOND, 5 * MILLISECOND
_MOST_BYTES = 1024


class Line:
    """Tell its `routine` whenever a unit may have more to send. `after` is told when a unit's request ends.

    `on_error` is given a mistake of ours in a callback, which the event loop would otherwise swallow.
    """

    def __init__(self, units: Sequence[UnitClient], on_error: Callable[[Exception], None]) -> None:
        self._on_error = on_error
        self.after: dict[UnitClient, Callable[[int], None]] = {}
        self.bus = Bus([unit.agenda for unit in units])
        self._units = {unit.agenda: unit for unit in units}
        self._habits = ConnectionHabits()
        self.routine = ModbusRoutine(self, units[0], self._habits)
        self._told_to_keep = any(cast(TcpDevice, unit.device).shared_connection for unit in units)
        self._learnt_to_keep = self._just_reset = self._running = False
        self._stream: _Stream | None = None
        self._connecting: asyncio.Task[None] | None = None
        self._timer: asyncio.TimerHandle | None = None
        self.timer_at = NEVER
        # The request in flight. The rest are of the latest request, whether or not it has ended.
        self._awaited: Exchange | None = None
        self._unit = units[0]
        self._number = self._deadline = 0
        self._overdue = False
        self._received = self._since_sent = b""
        self._quiet_until = self._ended_at = self._listens_by = 0

    def start(self) -> None:
        self._running = True
        self.pump()

    def stop(self, unit: UnitClient, now: int, deadline: int) -> None:
        """From now on this unit is sent only its safe values."""
        self._end_routine()
        self.bus.stop(unit.agenda, now, deadline)
        self._deadline = min(self._deadline, now + (deadline - now) // 3)
        # After the other units have been told.
        asyncio.get_running_loop().call_soon(self.start)

    def close(self) -> None:
        self._end_routine()
        self._running = False
        for pending in (self._connecting, self._timer):
            if pending:
                pending.cancel()
        self._timer, self.timer_at = None, NEVER
        if self._stream and not self._awaited:
            self._stream.transport.close()
            self._stream = None
        self._reset()

    def pump(self) -> None:
        self._guarded(self._pump)

    def broke(self, error: Exception) -> None:
        self._end_routine()
        self._on_error(error)

    def _guarded(self, work: Callable[[int], None]) -> None:
        try:
            self._end_routine()
            work(time.monotonic_ns())
        except Exception as error:  # noqa: BLE001
            self.broke(error)

    def _allows_routine(self, now: int) -> bool:
        if len(self._units) > 1 or self._unit.device.request_pause or self._habits.may_close:
            return False
        return self._running and not self._received and self._unit.is_untroubled(now)

    def _end_routine(self) -> None:
        if self.routine.active:
            self._deadline, self._overdue, self._since_sent = self.routine.deadline or 0, False, b""
            self._number, self._awaited = self.routine.end()

    def _pump(self, now: int) -> None:
        if awaited := self._awaited:
            if now >= self._deadline and not self._overdue:
                # If it was this process that stood still, the reply is waiting in the socket.
                self._deadline, self._overdue = now + MILLISECOND, True
            if now < self._deadline:
                return self.wake_at(self._deadline, now)
            self._time_out(awaited, now)
        if self._connecting or not self._running:
            return None
        if now < self._quiet_until:
            return self.wake_at(self._quiet_until, now)
        for agenda in self.bus.order(now):
            unit = self._units[agenda]
            if exchange := unit.offer(now):
                return self._send(unit, exchange, now)
        return self.wake_at(self.bus.wake_at(now), now)

    def _send(self, unit: UnitClient, exchange: Exchange, now: int) -> None:
        device = unit.device
        if self._stream is None:
            self._connecting = asyncio.create_task(self._connect(), name=f"connecting to {device.address}")
            return None
        pause = max(self._unit.device.request_pause, device.request_pause)
        if now < (ready := self._ended_at + pause):
            return self.wake_at(ready, now)
        self._number = self._number % 0xFFFF + 1
        self._unit, self._awaited, self._since_sent = unit, exchange, self._received
        self._deadline, self._overdue = now + self.bus.timeout(unit.agenda, device.timeout, now), False
        unit.sent(exchange, now)
        self.bus.sent(unit.agenda, now)
        self._stream.transport.write(framed(self._number, device.unit, exchange.request.data))
        return self.wake_at(self._deadline, now)

    def wake_at(self, when: int, now: int) -> None:
        # A timer that is set too early is left to run, which is cheaper than a new one for each request.
        if when < self.timer_at:
            if self._timer:
                self._timer.cancel()
            delay = max(when - now, MILLISECOND) / SECOND
            self._timer, self.timer_at = asyncio.get_running_loop().call_later(delay, self._wake), when

    def _wake(self) -> None:
        self._timer, self.timer_at = None, NEVER
        now, deadline = time.monotonic_ns(), self.routine.deadline
        if deadline and now < deadline:
            self.wake_at(deadline, now)
        elif deadline or not self.routine.active:
            self.pump()

    async def _connect(self) -> None:
        first, loop = cast(TcpDevice, self._unit.device), asyncio.get_running_loop()
        timeout = max(_CONNECT, *(unit.device.timeout for unit in self._units.values()))
        try:
            async with asyncio.timeout(timeout / SECOND):
                await loop.create_connection(lambda: _Stream(self), first.host, first.port)
        except (OSError, UnicodeError) as error:
            self._turned_away(explain_connect(error), time.monotonic_ns())
        finally:
            self._connecting = None
        self.pump()

    def opened(self, stream: _Stream) -> None:
        self._stream, self._received = stream, b""
        self._habits.opened()
        self._quiet_until = time.monotonic_ns() + max(it.device.connect_pause for it in self._units.values())

    def received(self, data: bytes) -> None:
        self._end_routine()
        self._received += data
        self._since_sent = (self._since_sent + data)[-_MOST_BYTES:]
        self._guarded(self._read)
        self.routine.write()

    def closed(self, stream: _Stream) -> None:
        if stream is self._stream:
            self._guarded(self._hung_up)
            self.pump()

    def _read(self, now: int) -> None:
        try:
            while self._received and (frame := self._next_frame()):
                self._received = frame.rest
                self._take(frame, now)
        except NotModbus:
            if awaited := self._end(now):
                self._unit.garbled(awaited, "the reply is not Modbus/TCP", now)
                self._suggest_lenient(awaited)
            self._reset()

    def _next_frame(self) -> ReplyFrame | None:
        if not self._unit.device.lenient:
            return first_frame(self._received)
        self._received = self._received[-_MOST_BYTES:]
        frame = lenient_frame(self._received, self._number)
        return frame._replace(rest=b"") if frame and not any(frame.rest) else frame

    def _take(self, frame: ReplyFrame, now: int) -> None:
        exchange = self._awaited
        if exchange is None or frame.number != self._number:
            for unit in self._units.values():
                unit.doubts.overheard(now)
            return
        unit, reply = self._unit, frame.reply
        if frame.unit != unit.device.unit and unit.device.unit not in DIRECT_UNITS:
            shape = messages.shape_of(reply)
            if any(it.device.unit == frame.unit and shape in it.doubts.owed for it in self._units.values()):
                return
            unit.garbled(exchange, f"unit {frame.unit} replied in place of unit {unit.device.unit}", now)
        elif (code := messages.exception_of(reply)) in messages.FROM_GATEWAY:
            unit.silent(exchange, messages.describe_exception(exchange.request, code), now)
            self.bus.unanswered(unit.agenda, now, told=True)
        elif unit.replied(exchange, reply, code, now):
            self.bus.heard(unit.agenda, now, busy=code in messages.TRY_LATER)
        else:
            return
        self._end(now)
        self._just_reset = False
        self._habits.answered_after(unit.asked_at - self._habits.replied_at)
        self._habits.replied(now)
        if self._habits.close_expected:
            self._await_close(now)
        if unit.doubts.owed and messages.shape_of(reply) not in exchange.request.shapes:
            self._suggest_lenient(exchange)
        self.after[unit](now)
        if self._stream and self._allows_routine(now):
            self.routine.begin(self._stream.transport.write, self._number, now)

    def _await_close(self, now: int) -> None:
        if self._habits.lingers and self._stream:
            self._stream.transport.close()
            self._stream, self._listens_by = None, now + _CONNECT
        else:
            self._quiet_until = now + _TIME_TO_CLOSE

    def _time_out(self, awaited: Exchange, now: int) -> None:
        unit, waited = self._unit, min(self._unit.device.timeout, now - self._unit.asked_at)
        self._end(now)
        what = "half a reply" if self._received else "no reply"
        unit.silent(awaited, f"{what} within {format_duration(waited - waited % MILLISECOND)}", now)
        self.bus.unanswered(unit.agenda, now)
        if self._received:
            self._suggest_lenient(awaited)
        else:
            self._habits.silent(unit.asked_at, unit.health)
        if all(agenda.silences for agenda in self._units):
            self._learnt_to_keep = False
            self._reset()
        elif self._received or not (self._told_to_keep or self._learnt_to_keep):
            self._reset()
            self._just_reset = True
        self.after[unit](now)

    def _hung_up(self, now: int) -> None:
        expected, reason = self._habits.close_expected, "the device closed the connection"
        self._stream, self._quiet_until = None, 0
        self._habits.hung_up(asked=self._awaited is not None)
        if awaited := self._end(now):
            self._unit.cut(awaited, reason, now)
        if not self._habits.replies:
            self._turned_away(reason, now)
        elif expected:
            self._listens_by = now + _TIME_TO_LISTEN
        else:
            for unit in self._units.values():
                unit.outputs.distrust()

    def _turned_away(self, reason: str, now: int) -> None:
        if now < self._listens_by:
            self._quiet_until = now + _KNOCK
            return
        # A gateway that has just been left and will not have us back has room for few connections.
        self._learnt_to_keep |= self._just_reset
        for unit in self._units.values():
            unit.unreachable(reason, now)

    def _suggest_lenient(self, awaited: Exchange) -> None:
        frame = None if self._unit.device.lenient else lenient_frame(self._since_sent, self._number)
        if frame and messages.shape_of(frame.reply) == awaited.request.shapes[0]:
            advice = "puts a wrong length in its header, or pads its replies: set `lenient: true`"
            self._unit.health.advise("lenient", advice)

    def _end(self, now: int) -> Exchange | None:
        awaited, self._awaited, self._ended_at = self._awaited, None, now
        return awaited

    def _reset(self) -> None:
        if self._stream:
            reset(self._stream.transport)
        self._stream, self._received = None, b""


class _Stream(asyncio.Protocol):
    transport: asyncio.Transport

    def __init__(self, line: Line) -> None:
        self._line = line
        # A transport that has been closed gives no more data, so this needs no check of whose it is.
        self.data_received = line.routine.received  # type: ignore[method-assign]

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        self._line.opened(self)

    def connection_lost(self, exc: Exception | None) -> None:
        self._line.closed(self)
