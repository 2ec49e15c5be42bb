"""One connection or serial port, with one request on it at a time. A subclass knows the frames.

pymodbus's client is not used: that waits out the whole timeout after a hang-up, takes any reply numbered 0
for the awaited one, and lets the kernel deliver an abandoned write late.
"""

from __future__ import annotations

import asyncio
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import cast

from wayside.protocols.core.bus import Bus
from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.errands import Errand, Errands
from wayside.protocols.modbus.driver.habits import ConnectionHabits
from wayside.protocols.modbus.driver.messages import Exchange, ModbusRequest
from wayside.protocols.modbus.driver.mishaps import LATE_REPLY, exception_kind
from wayside.protocols.modbus.driver.routine import ModbusRoutine
from wayside.protocols.modbus.driver.unit import UnitClient
from wayside.protocols.sockets import explain_connect, reset
from wayside.protocols.wire_log import CLOSED, NO_CONNECTION, WireLog
from wayside.site.addresses import Address
from wayside.text.durations import MILLISECOND, NEVER, SECOND, format_duration

# Longer than this, and the kernel's own slow repeats would decide when a returning device is found.
_CONNECT = SECOND
_TIME_TO_CLOSE = 200 * MILLISECOND
# A device that closes by habit may take a moment to listen again. That is no restart.
_TIME_TO_LISTEN, _KNOCK = 100 * MILLISECOND, 5 * MILLISECOND
_CLOSED_BY_US = "wayside closed the connection"

#: Whose request it is.
Asker = UnitClient | Errand


class Line(ABC):
    """Tell its `routine` whenever a unit may have more to send. `after` is told when a unit's request ends.

    `on_error` is given a mistake of ours in a callback, which the event loop would otherwise swallow.
    """

    #: No gateway stands between it and the units.
    is_direct = False
    #: What a failure to open it is counted as.
    open_failure = NO_CONNECTION

    def __init__(self, units: Sequence[UnitClient], on_error: Callable[[Exception], None]) -> None:
        self._on_error = on_error
        self.after: dict[UnitClient, Callable[[int], None]] = {}
        timeout = max(unit.device.timeout for unit in units)
        self.bus = Bus([unit.agenda for unit in units], self.is_direct, timeout)
        self._units = {unit.agenda: unit for unit in units}
        self._errands = Errands(units, self.is_direct)
        self._habits = ConnectionHabits()
        self.routine = ModbusRoutine(self, units[0], self._habits)
        self._running = False
        self._stream: Stream | None = None
        self._connecting: asyncio.Task[None] | None = None
        self._timer: asyncio.TimerHandle | None = None
        self.timer_at = NEVER
        # The request in flight. The rest are of the latest request, whether or not it has ended.
        self._awaited: Exchange | None = None
        self._asker: Asker = units[0]
        self._deadline, self._overdue = 0, False
        self._quiet_until = self._ended_at = self._listens_by = 0

    def start(self) -> None:
        self._running = True
        self.pump()

    async def ask(self, request: ModbusRequest, via: UnitClient, unit: int, timeout: int) -> bytes:
        """One request beside those of the site, with the settings of `via`. Raises Unanswered."""
        self._end_routine()
        errand = self._errands.add(request, via, unit, timeout, time.monotonic_ns())
        self.pump()
        return await errand.reply

    def stop(self, unit: UnitClient, now: int, deadline: int) -> None:
        """From now on this unit is sent only its safe values."""
        self._end_routine()
        self._errands.close()
        self.bus.stop(unit.agenda, now, deadline)
        self._deadline = min(self._deadline, now + (deadline - now) // 3)
        # After the other units have been told.
        asyncio.get_running_loop().call_soon(self.start)

    def close(self) -> None:
        self._end_routine()
        self._errands.close()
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

    def wake_at(self, when: int, now: int) -> None:
        # A timer that is set too early is left to run, which is cheaper than a new one for each request.
        if when < self.timer_at:
            if self._timer:
                self._timer.cancel()
            delay = max(when - now, MILLISECOND) / SECOND
            self._timer, self.timer_at = asyncio.get_running_loop().call_later(delay, self._wake), when

    def opened(self, stream: Stream) -> None:
        self._stream = stream
        self._note_connection(f"connected to {self._asker.device.address}")
        self._habits.opened()
        self._quiet_until = time.monotonic_ns() + max(it.device.connect_pause for it in self._units.values())

    @abstractmethod
    def received(self, data: bytes) -> None: ...

    def closed(self, stream: Stream) -> None:
        if stream is self._stream:
            self._guarded(self._hung_up)
            self.pump()

    @abstractmethod
    def _transmit(self, transport: asyncio.Transport, exchange: Exchange, now: int) -> None:
        """Put the request of `_asker` on the wire. It may move the `_deadline`."""

    @abstractmethod
    def _time_out(self, awaited: Exchange, now: int) -> None: ...

    @abstractmethod
    def _unread(self) -> bytes:
        """What has come since the request in flight, and is not yet part of any frame."""

    def _end_routine(self) -> None:  # noqa: B027
        """For a line that lends its connection to the routine."""

    def _clear_at(self, now: int) -> int:
        """When the wire can take the request that is waiting."""
        return now

    def _before(self, asker: Asker, exchange: Exchange, now: int) -> Exchange:
        """The exchange itself, or one that the line needs first."""
        return exchange

    @property
    def _wire(self) -> WireLog:
        return self._asker.health.wire

    def _write(self, transport: asyncio.Transport, frame: bytes, now: int) -> None:
        transport.write(frame)
        self._wire.request(frame, now, "for a probe" if isinstance(self._asker, Errand) else "")

    def _note_late(self, data: bytes, unit: int, now: int) -> None:
        """It counts against the unit that sent it, and also shows in the trace of the one that was asked."""
        why = f"a late reply from unit {unit}"
        own = next((it.health.wire for it in self._units.values() if it.device.unit == unit), None)
        if own:
            own.discarded(data, now, why, LATE_REPLY)
        if own is not self._wire:
            self._wire.discarded(data, now, why)

    def _note_connection(self, what: str) -> None:
        for unit in self._units.values():
            unit.health.wire.connection(what)

    def _guarded(self, work: Callable[[int], None]) -> None:
        try:
            self._end_routine()
            work(time.monotonic_ns())
        except Exception as error:  # noqa: BLE001
            self.broke(error)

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
        if self._errands.waiting and (errand := self._errands.next(self.bus, now)):
            return self._send(errand, errand.exchange, now)
        for agenda in self.bus.order(now):
            unit = self._units[agenda]
            if exchange := unit.offer(now):
                return self._send(unit, exchange, now)
        return self.wake_at(min(self.bus.wake_at(now), self._errands.wake_at(now)), now)

    def _send(self, asker: Asker, exchange: Exchange, now: int) -> None:
        device = asker.device
        if self._stream is None:
            self._connecting = asyncio.create_task(self._connect(), name=f"connecting to {device.address}")
            return None
        pause = max(self._asker.device.request_pause, device.request_pause)
        if now < (ready := self._ended_at + pause) or now < (ready := self._clear_at(now)):
            return self.wake_at(ready, now)
        exchange = self._before(asker, exchange, now)
        self._asker, self._awaited, self._overdue = asker, exchange, False
        asker.sent(exchange, now)
        if isinstance(asker, Errand):
            self._deadline = now + asker.timeout
        else:
            self._deadline = now + self.bus.timeout(asker.agenda, device.timeout, now)
            self.bus.sent(asker.agenda, now)
        self._transmit(self._stream.transport, exchange, now)
        return self.wake_at(self._deadline, now)

    def _wake(self) -> None:
        self._timer, self.timer_at = None, NEVER
        now, deadline = time.monotonic_ns(), self.routine.deadline
        if deadline and now < deadline:
            self.wake_at(deadline, now)
        elif deadline or not self.routine.active:
            self.pump()

    async def _connect(self) -> None:
        timeout = max(_CONNECT, *(unit.device.timeout for unit in self._units.values()))
        try:
            async with asyncio.timeout(timeout / SECOND):
                await self._open()
        except (OSError, UnicodeError) as error:
            self._turned_away(self._explain(error), time.monotonic_ns())
        finally:
            self._connecting = None
        self.pump()

    async def _open(self) -> None:
        at = cast(Address, self._asker.device.address)
        await asyncio.get_running_loop().create_connection(lambda: Stream(self), at.host, at.port)

    def _explain(self, error: OSError | UnicodeError) -> str:
        return explain_connect(error)

    def _judge(self, exchange: Exchange, reply: bytes, frame: bytes, now: int) -> bool:
        """A message from the unit that was asked. False if it is a late one, and another is awaited."""
        asker = self._asker
        self._wire.reply(frame, now)
        if (code := messages.exception_of(reply)) in messages.FROM_GATEWAY:
            reason = messages.describe_exception(exchange.request, code)
            self._silent(exchange, reason, exception_kind(code), now, told=True)
        elif not asker.replied(exchange, reply, code, now):
            return False
        elif isinstance(asker, UnitClient):
            self.bus.heard(asker.agenda, now, busy=code in messages.TRY_LATER)
        return True

    def _answered(self, now: int) -> None:
        """The request has ended with a reply, good or not."""
        self._end(now)
        self._habits.answered_after(self._asker.asked_at - self._habits.replied_at)
        self._habits.replied(now)
        if self._habits.close_expected:
            self._await_close(now)
        self._tell(now)

    def _silent(self, exchange: Exchange, reason: str, kind: str, now: int, told: bool) -> None:
        asker = self._asker
        asker.silent(exchange, reason, now, kind)
        if isinstance(asker, UnitClient):
            self.bus.unanswered(asker.agenda, now, told)

    def _waited(self, now: int) -> str:
        asker = self._asker
        timeout = asker.timeout if isinstance(asker, Errand) else asker.device.timeout
        waited = min(timeout, now - asker.asked_at)
        return format_duration(waited - waited % MILLISECOND)

    def _tell(self, now: int) -> None:
        if isinstance(self._asker, UnitClient):
            self.after[self._asker](now)

    def _all_silent(self) -> bool:
        return all(agenda.silences for agenda in self._units)

    def _await_close(self, now: int) -> None:
        if self._habits.lingers and self._stream:
            self._stream.transport.close()
            self._stream, self._listens_by = None, now + _CONNECT
            self._note_connection(_CLOSED_BY_US)
        else:
            self._quiet_until = now + _TIME_TO_CLOSE

    def _hung_up(self, now: int) -> None:
        expected, reason = self._habits.close_expected, "the device closed the connection"
        self._stream, self._quiet_until = None, 0
        self._habits.hung_up(asked=self._awaited is not None)
        if awaited := self._end(now):
            self._wire.discarded(self._unread(), now, "cut short")
            self._asker.cut(awaited, reason, now)
        elif self._habits.replies and not expected:
            self._wire.forget_request()
            self._wire.failed(CLOSED, f"{reason} while it was idle")
        self._note_connection(reason)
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
        else:
            self._unreachable(reason, now)

    def _unreachable(self, reason: str, now: int) -> None:
        self._errands.fail(reason)
        for unit in self._units.values():
            unit.unreachable(reason, now, self.open_failure)

    def _end(self, now: int) -> Exchange | None:
        awaited, self._awaited, self._ended_at = self._awaited, None, now
        return awaited

    def _reset(self) -> None:
        if self._stream:
            reset(self._stream.transport)
            self._note_connection(_CLOSED_BY_US)
        self._stream = None


class Stream(asyncio.Protocol):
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
