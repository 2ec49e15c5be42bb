"""Modbus/TCP on a line: numbered frames, and when to give a connection up."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Sequence
from typing import cast

from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.frames import NotModbus, ReplyFrame, first_frame, lenient_frame
from wayside.protocols.modbus.driver.line import Line, Stream
from wayside.protocols.modbus.driver.messages import Exchange
from wayside.protocols.modbus.driver.mishaps import HALF_REPLY, STRAY_BYTES, WRONG_UNIT
from wayside.protocols.modbus.driver.unit import UnitClient
from wayside.protocols.modbus.header import DIRECT_UNITS, HEADER, framed
from wayside.protocols.modbus.settings import TcpDevice
from wayside.protocols.wire_log import TIMEOUT

_MOST_BYTES = 1024
_MUTE = (
    "accepts connections but answers nothing: check `unit`, and if it needs time after connecting, "
    "set `connect_pause`"
)


class TcpLine(Line):
    def __init__(self, units: Sequence[UnitClient], on_error: Callable[[Exception], None]) -> None:
        super().__init__(units, on_error)
        self._told_to_keep = any(cast(TcpDevice, unit.device).shared_connection for unit in units)
        self._learnt_to_keep = self._just_reset = False
        self._number = 0
        self._received = self._since_sent = b""

    def opened(self, stream: Stream) -> None:
        self._received = b""
        super().opened(stream)

    def received(self, data: bytes) -> None:
        self._end_routine()
        self._received += data
        self._since_sent = (self._since_sent + data)[-_MOST_BYTES:]
        self._guarded(self._read)
        self.routine.write()

    def _transmit(self, transport: asyncio.Transport, exchange: Exchange, now: int) -> None:
        self._number, self._since_sent = self._number % 0xFFFF + 1, self._received
        self._write(transport, framed(self._number, self._asker.device.unit, exchange.request.data), now)

    def _unread(self) -> bytes:
        return self._received

    def _allows_routine(self, now: int) -> bool:
        unit = self._asker
        if len(self._units) > 1 or unit.device.request_pause or self._habits.may_close:
            return False
        if not isinstance(unit, UnitClient) or self._errands.waiting:
            return False
        return self._running and not self._received and unit.is_untroubled(now)

    def _end_routine(self) -> None:
        if self.routine.active:
            self._deadline, self._overdue, self._since_sent = self.routine.deadline or 0, False, b""
            self._number, self._awaited = self.routine.end()

    def _read(self, now: int) -> None:
        try:
            while self._received and (frame := self._next_frame()):
                used, self._received = self._received.removesuffix(frame.rest), frame.rest
                # Only a lenient frame has anything before it or after it.
                start = used.find(frame.number.to_bytes(2) + b"\0\0")
                end = start + HEADER.size + len(frame.reply)
                self._wire.discarded(used[:start], now, "padding")
                self._take(frame, used[start:end], now)
                self._wire.discarded(used[end:], now, "padding")
        except NotModbus:
            self._wire.discarded(self._received, now, "not Modbus/TCP", "" if self._awaited else STRAY_BYTES)
            if awaited := self._end(now):
                self._asker.garbled(awaited, "the reply is not Modbus/TCP", now)
                self._suggest_lenient(awaited)
            self._reset()

    def _next_frame(self) -> ReplyFrame | None:
        if not self._asker.device.lenient:
            return first_frame(self._received)
        self._received = self._received[-_MOST_BYTES:]
        frame = lenient_frame(self._received, self._number)
        return frame._replace(rest=b"") if frame and not any(frame.rest) else frame

    def _take(self, frame: ReplyFrame, data: bytes, now: int) -> None:
        exchange, asker, reply = self._awaited, self._asker, frame.reply
        if exchange is None or frame.number != self._number:
            for doubts in self._errands.doubts.values():
                doubts.overheard(now)
            if any(it.device.unit == frame.unit for it in self._units.values()):
                self._note_late(data, frame.unit, now)
            else:
                self._wire.discarded(data, now, "no request has its transaction ID", STRAY_BYTES)
            return
        if frame.unit != asker.device.unit and asker.device.unit not in DIRECT_UNITS:
            if self._errands.is_owed(frame.unit, messages.shape_of(reply)):
                self._note_late(data, frame.unit, now)
                return
            self._wire.discarded(data, now, f"it is from unit {frame.unit}")
            reason = f"unit {frame.unit} replied in place of unit {asker.device.unit}"
            asker.garbled(exchange, reason, now, WRONG_UNIT)
        elif not self._judge(exchange, reply, data, now):
            return
        self._just_reset = False
        if asker.doubts.owed and messages.shape_of(reply) not in exchange.request.shapes:
            self._suggest_lenient(exchange)
        self._answered(now)
        if self._stream and self._allows_routine(now):
            self.routine.begin(self._stream.transport.write, self._number, now)

    def _time_out(self, awaited: Exchange, now: int) -> None:
        asker, what = self._asker, "half a reply" if self._received else "no reply"
        self._end(now)
        self._wire.discarded(self._received, now, "not a whole frame")
        kind = HALF_REPLY if self._received else TIMEOUT
        self._silent(awaited, f"{what} within {self._waited(now)}", kind, now, told=False)
        is_ours = isinstance(asker, UnitClient)
        if self._received:
            self._suggest_lenient(awaited)
        elif is_ours:
            self._habits.silent(asker.asked_at, asker.health, _MUTE)
        if self._all_silent():
            self._learnt_to_keep = False
            self._reset()
        elif self._received or (is_ours and not (self._told_to_keep or self._learnt_to_keep)):
            self._reset()
            self._just_reset = True
        self._tell(now)

    def _unreachable(self, reason: str, now: int) -> None:
        # A gateway that has just been left and will not have us back has room for few connections.
        self._learnt_to_keep |= self._just_reset
        super()._unreachable(reason, now)

    def _suggest_lenient(self, awaited: Exchange) -> None:
        frame = None if self._asker.device.lenient else lenient_frame(self._since_sent, self._number)
        if frame and messages.shape_of(frame.reply) == awaited.request.shapes[0]:
            advice = "puts a wrong length in its header, or pads its replies: set `lenient: true`"
            self._asker.health.advise("lenient", advice)

    def _reset(self) -> None:
        super()._reset()
        self._received = b""
