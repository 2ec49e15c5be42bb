"""The short way through a request, for a unit that has its line to itself and with which nothing is wrong.

Nearly every request is of that kind. There is then no turn to decide, no pause to keep and no doubt to weigh.
The proper reply is known in advance but for its data, and changes only values and times. So the line lends
its connection to a *routine*, which does just what the long way would do with proper replies, and no more.

A *leap* is a change that takes the outputs from rest to rest in one request, so it needs no stages. The
outputs hear of it when it is confirmed. If anything else must touch them first, they *catch up*: they get the
change the long way, and choose the very request that is already in flight.

At anything else the routine ends, before that is looked at: other bytes, a reply that is overdue, a close or
a stop. It gives back the request in flight, and the times that only matter after a failure. The line begins
it again after a reply that leaves no trace of trouble.

A request goes into the `WireLog` only with its reply, or when the routine ends, so that a log which is off
costs one test for each exchange.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Protocol

from wayside.protocols.core.backlog import Values
from wayside.protocols.modbus.driver.habits import ConnectionHabits
from wayside.protocols.modbus.driver.messages import Exchange
from wayside.protocols.modbus.driver.reads import ReadBlock
from wayside.protocols.modbus.driver.unit import UnitClient
from wayside.protocols.modbus.header import HEADER

_header, _REPLY = HEADER.pack, HEADER.size
# In the reply to a read, the function and a length come first.
_DATA = _REPLY + 2


class LongWay(Protocol):
    """The line. `pump` and `received` end the routine."""

    timer_at: int

    def pump(self) -> None: ...

    def received(self, data: bytes) -> None: ...

    def wake_at(self, when: int, now: int) -> None: ...

    def broke(self, error: Exception) -> None: ...


class ModbusRoutine:
    """`read`, `write` and `received` pass on to the line while it is not `active`.

    `polled` is told of each reply that leaves no read due.
    """

    _send: Callable[[bytes], object]
    polled: Callable[[int], None]

    def __init__(self, line: LongWay, unit: UnitClient, habits: ConnectionHabits) -> None:
        self.active = False
        self._line, self._unit, self._habits = line, unit, habits
        self._agenda, self._health, self._alive = unit.agenda, unit.health, unit.freshness.alive
        self._unit_id, self._timeout = unit.device.unit, unit.device.timeout
        self._wire = unit.health.wire
        self._has_writes = self._at_rest = False
        self._leap: Values = {}
        # The request in flight and its frame, how its proper reply begins, and the size of that reply.
        self._awaited: Exchange | None = None
        self._frame, self._head, self._size = b"", b"", 0
        self._number = self._sent_at = self._replied_at = self._took = self._requests_before = 0

    @property
    def deadline(self) -> int | None:
        """For the reply that is awaited, if there is one."""
        return self._sent_at + self._timeout if self._awaited else None

    def begin(self, send: Callable[[bytes], object], number: int, now: int) -> None:
        """Just after the reply to the request with that `number`. Follow it with `write`."""
        self.active, self._send, self._number = True, send, number
        self._sent_at, self._took, self._replied_at = self._unit.asked_at, self._unit.took, now
        self._requests_before = self._health.requests

    def end(self) -> tuple[int, Exchange | None]:
        """Gives the number of the last request, and that request if its reply has not come."""
        self.catch_up()
        awaited, self._awaited, self.active = self._awaited, None, False
        if awaited:
            self._wire.request(self._frame, self._sent_at)
        elif not self._wire.on:
            self._wire.forget_request()
        self._unit.asked_at, self._unit.took = self._sent_at, self._took
        self._agenda.went_well_until(self._replied_at)
        replies = self._health.requests - self._requests_before - (awaited is not None)
        self._habits.replied(self._replied_at, replies)
        return self._number, awaited

    def read(self) -> None:
        """A read may be due."""
        if not self.active:
            self._line.pump()
        elif self._awaited is None:
            try:
                self._go_on(time.monotonic_ns())
            except Exception as error:  # noqa: BLE001
                self._line.broke(error)

    def write(self) -> None:
        """A write may be due, or a read."""
        self._look_at_outputs()
        self.read()

    def leap(self, values: Values) -> bool:
        """Send a scan's change, if it is a leap. Otherwise the caller gives it to the outputs."""
        if self._awaited or not self._at_rest:
            return False
        if request := self._unit.writes.whole_row(values, self._unit.outputs.target):
            self._leap = values
            self._health.requests += 1
            try:
                self._transmit(Exchange(request, None), time.monotonic_ns())
            except Exception as error:  # noqa: BLE001
                self._line.broke(error)
        return request is not None

    def catch_up(self) -> None:
        """Call before the outputs are told anything."""
        if self._leap and (exchange := self._awaited):
            outputs, values, self._leap = self._unit.outputs, self._leap, {}
            outputs.add(values, self._sent_at)
            exchange.job = outputs.change(self._sent_at)
            assert exchange.job is not None
            self._agenda.sent(exchange.job, self._sent_at)
            self._unit.asked_at, self._has_writes, self._at_rest = self._sent_at, True, False

    def received(self, data: bytes) -> None:
        exchange = self._awaited
        if exchange is None or len(data) != self._size or not data.startswith(self._head):
            self._line.received(data)
            return
        now, sent_at, job = time.monotonic_ns(), self._sent_at, exchange.job
        try:
            if sent_at - self._replied_at < self._habits.shortest_gap:
                self._habits.answered_after(sent_at - self._replied_at)
            self._awaited, self._replied_at, self._took = None, now, now - sent_at
            self._health.latency.add(now - sent_at)
            if (wire := self._wire).on:
                wire.request(self._frame, sent_at)
                wire.reply(data, now)
            else:
                wire.count += 2
            if type(job) is ReadBlock:
                lease, alive = job.lease, self._alive
                if lease.until and alive.until:
                    lease.until, alive.until = sent_at + lease.life, sent_at + alive.life
                    if not data.endswith(job.data):
                        self._unit.reads.enter(job, data[_DATA:])
                else:
                    self._unit.reads.answered(job, data[_DATA:])
                    self._unit.freshness.renew(alive, sent_at)
            elif job is None:
                self._agenda.leapt(self._leap)
                self._leap = {}
                self._unit.freshness.renew(self._alive, sent_at)
            else:
                self._unit.went_well(exchange, job, data[_REPLY:], now)
                self._look_at_outputs()
            if self._has_writes:
                if self._unit.is_polled():
                    self.polled(now)
                self._go_on(now)
            elif not self._go_on(now):
                self.polled(now)
        except Exception as error:  # noqa: BLE001
            self._line.broke(error)

    def _look_at_outputs(self) -> None:
        self._has_writes = self._unit.has_writes()
        self._at_rest = not self._has_writes and self._unit.outputs.is_at_rest()

    def _go_on(self, now: int) -> bool:
        """Send the next request. False if there is none."""
        if not self._has_writes:
            block: ReadBlock | None = self._agenda.send_poll(now)  # type: ignore[assignment]
            if block is None:
                return False
            self._health.requests += 1
            self._transmit(block.exchange, now)
            return True
        if exchange := self._unit.offer(now):
            self._unit.sent(exchange, now)
            self._transmit(exchange, now)
            return True
        self._look_at_outputs()
        if self._has_writes:
            self._line.pump()  # They wait for a time, which is the line's to keep.
        return False

    def _transmit(self, exchange: Exchange, now: int) -> None:
        request, unit_id = exchange.request, self._unit_id
        self._number = number = self._number % 0xFFFF + 1
        self._head = _header(number, 0, request.reply_size + 1, unit_id) + request.shapes[0]
        self._awaited, self._size, self._sent_at = exchange, _REPLY + request.reply_size, now
        self._frame = frame = _header(number, 0, len(request.data) + 1, unit_id) + request.data
        self._send(frame)
        if now + self._timeout < self._line.timer_at:
            self._line.wake_at(now + self._timeout, now)
