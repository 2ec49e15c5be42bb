"""Modbus RTU on a line: the silence between frames, and what ends the wait for a reply.

A frame has no number, so only `Doubts` and `Strays` keep a late reply from being believed. The wait ends
early only for a frame from the unit that was asked, sound or damaged. After anything else the proper reply
may still come, and a new request would collide with it.
"""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Sequence
from typing import cast

from wayside.protocols.core.agenda import Poll
from wayside.protocols.core.outputs import Batch
from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.line import Asker, Line, Stream
from wayside.protocols.modbus.driver.messages import Exchange, ModbusRequest
from wayside.protocols.modbus.driver.mishaps import (
    BAD_CRC,
    DOUBTFUL_REPLY,
    HALF_REPLY,
    NO_PORT,
    STRAY_BYTES,
    WRONG_UNIT,
)
from wayside.protocols.modbus.driver.rtu import port
from wayside.protocols.modbus.driver.rtu.echo import EchoSense, echo_passes
from wayside.protocols.modbus.driver.rtu.finder import FrameFinder, PieceKind
from wayside.protocols.modbus.driver.rtu.strays import Strays
from wayside.protocols.modbus.driver.unit import UnitClient
from wayside.protocols.modbus.rtu import LONGEST_FRAME, OVERHEAD, USUAL_SPEED, is_sound, rtu_frame
from wayside.protocols.modbus.settings import RtuDevice, SerialDevice
from wayside.protocols.wire_log import TIMEOUT
from wayside.text.durations import MILLISECOND

# An adapter or a converter may leave a gap of about this length within one frame.
_LUMPS = 25 * MILLISECOND
# How much longer than usual a unit may take over the reply that follows a stray.
_SLOWER = 10 * MILLISECOND
# The bytes that may follow a `lenient` unit's reply, and reach us only with the next lump.
_PADDING = 2
_MUTE = "answers nothing: check `unit`, the speed and the parity, and that the wires A and B are not swapped"
_STUCK = "has stray bytes stuck to its replies: check the bus's bias and termination, or set `lenient: true`"


class RtuLine(Line):
    """As it stands, this is the line to a converter."""

    is_direct = True

    def __init__(self, units: Sequence[UnitClient], on_error: Callable[[Exception], None]) -> None:
        super().__init__(units, on_error)
        devices = [cast(RtuDevice, unit.device) for unit in units]
        self._speed = next(filter(None, (device.speed for device in devices)), USUAL_SPEED)
        self._lull = self._speed.silence + _LUMPS
        self._echo = EchoSense()
        self._babbles, self._taken_until = False, 0
        self._heard_at = self._busy_since = self._silent_at = self._overheard_until = 0
        # These are of the latest request.
        self._finder = FrameFinder(b"\0", may_echo=False, lenient=False)
        self._sent = self._sent_before = self._unclaimed = b""
        self._shapes: Sequence[bytes] = ()
        self._trial: Exchange | None = None
        self._strays, self._held, self._held_at = Strays(), b"", 0
        self._passes = self._echoed = False
        self._trouble, self._asked_before = "", 0

    def opened(self, stream: Stream) -> None:
        super().opened(stream)
        # A frame may be under way, and a converter may hand on what it kept for the last client.
        self._busy_since, self._silent_at = self._quiet_until, self._quiet_until + self._lull

    def closed(self, stream: Stream) -> None:
        if stream is self._stream:
            self._guarded(self._release)
        if stream is self._stream and self._awaited:
            # The unit knows nothing of this, and its reply would collide with the next request.
            self._taken_until = self._deadline
        if stream is self._stream and not self._habits.close_expected:
            self._echo = EchoSense()
        super().closed(stream)

    def received(self, data: bytes) -> None:
        self._guarded(lambda now: self._read(data, now))
        self.pump()

    def _unreachable(self, reason: str, now: int) -> None:
        self._echo = EchoSense()  # What comes back may be another adapter, or one with other settings.
        super()._unreachable(reason, now)

    def _clear_at(self, now: int) -> int:
        """A bus that never falls silent is spoken over in the end, or no safe value could be tried."""
        patience = 0 if self._babbles else self._speed.time_of(LONGEST_FRAME) + self._lull
        return max(self._taken_until, min(self._silent_at, max(self._busy_since, self._ended_at) + patience))

    def _before(self, asker: Asker, exchange: Exchange, now: int) -> Exchange:
        self._asked_before = exchange.job.asked_at if isinstance(exchange.job, Poll) else 0
        is_urgent = not isinstance(asker, UnitClient) or asker.outputs.urgent
        trial = self._echo.trial_before(asker.device.unit, exchange.request, asker.doubts.owed, is_urgent)
        if not trial and not is_urgent and isinstance(exchange.job, Batch) and exchange.job.is_refresh:
            trial = self._echo.repeat_before(asker.device.unit, exchange.request, now)
        self._trial = Exchange(trial, None) if trial else None
        return self._trial or exchange

    def _transmit(self, transport: asyncio.Transport, exchange: Exchange, now: int) -> None:
        device, request, speed = self._asker.device, exchange.request, self._speed
        self._sent_before, self._sent = self._sent, rtu_frame(device.unit, request.data)
        self._passes, self._echoed, self._trouble = echo_passes(device.unit, request), False, ""
        may_echo = not self._passes or self._echo.echoes is not False
        self._finder, self._unclaimed = FrameFinder(self._sent, may_echo, device.lenient), b""
        self._shapes, self._held = request.shapes, b""
        self._strays.may_come(device.unit, self._asker.doubts.owed, now)
        self._babbles = now < self._silent_at
        self._silent_at = now + speed.time_of(len(self._sent)) + speed.silence
        self._deadline += self._silent_at - now + speed.time_of(request.reply_size + OVERHEAD)
        self._overheard_until = 0
        self._write(transport, self._sent, now)

    def _unread(self) -> bytes:
        return self._finder.rest

    def _pump(self, now: int) -> None:
        if self._held:
            if now < (until := self._held_at + self._time_to_follow()):
                return self.wake_at(until, now)
            self._release(now)
        if (awaited := self._awaited) and (damaged := self._damaged_reply(awaited.request)):
            if now < (until := self._heard_at + max(self._lull, self._time_to_follow())):
                self.wake_at(until, now)
            else:
                self._damaged(awaited, damaged, now)
        return super()._pump(now)

    def _time_to_follow(self) -> int:
        """For the proper reply, after a stray. A round of such waits must leave the readings fresh."""
        units, asker = self._units.values(), self._asker
        took = asker.took if isinstance(asker, UnitClient) else 0
        reads = 1 + sum(len(unit.reads.blocks) for unit in units)
        spare = min(unit.device.stale_after for unit in units) // (4 * reads)
        return min(max(took, self._held_at - asker.asked_at) + _SLOWER, spare)

    def _release(self, now: int) -> None:
        frame, self._held = self._held, b""
        if frame and self._awaited:
            self._accept(self._awaited, frame, self._held_at, now)

    def _damaged_reply(self, request: ModbusRequest) -> bytes:
        """Not what may be a damaged echo: the unit may have heard the request all the same."""
        damaged, echoes = self._finder.damaged_reply(request), self._echo.echoes
        may_be_echo = echoes or (echoes is None and damaged[:OVERHEAD] == self._sent[:OVERHEAD])
        return b"" if may_be_echo and not self._echoed else damaged

    def _read(self, data: bytes, now: int) -> None:
        self._babbles &= now - self._heard_at < self._lull
        after_gap, self._heard_at = now - self._heard_at >= self._speed.silence, now
        if now >= self._silent_at:
            self._busy_since = now
        if self._held and self._held[0] in data:
            self._asker.doubts.unanswered(self._shapes)
            self._release(now)
        if self._awaited is None:
            self._overhear(data, now)
            return
        self._silent_at = max(self._silent_at, now + self._speed.silence)
        pieces = self._finder.feed(data, after_gap)
        for index, (kind, piece) in enumerate(pieces, 1):
            if self._awaited is None:
                self._overhear(piece, now)
            elif kind is PieceKind.ECHO:
                self._wire.discarded(piece, now, "the adapter's echo of the request")
                self._echoed = True
                if not self._passes:
                    self._echo.learn(True)
            elif kind is PieceKind.NOISE:
                self._wire.discarded(piece, now, "stray bytes", STRAY_BYTES)
                self._passed_over(piece, "only stray bytes came")
            else:
                is_last = all(it.kind is not PieceKind.FRAME for it in pieces[index:])
                self._take(self._awaited, piece, is_last, now)
        if self._awaited is None:
            self._note_overheard(self._finder.rest, now)

    def _take(self, exchange: Exchange, frame: bytes, is_last: bool, now: int) -> None:
        asker, unit, reply = self._asker, frame[0], frame[1:-2]
        if unit != asker.device.unit:
            if self._errands.is_owed(unit, messages.shape_of(reply)):
                self._errands.doubts[unit].overheard(now)
                self._note_late(frame, unit, now)
                self._passed_over(frame, f"only a late reply from unit {unit} came")
            else:
                self._wire.discarded(frame, now, f"it is from unit {unit}", WRONG_UNIT)
                self._passed_over(frame, f"unit {unit} replied in place of unit {asker.device.unit}")
            return
        if not is_last:
            # Of two replies, neither is certain.
            asker.doubts.unanswered([messages.shape_of(reply)])
            self._wire.discarded(frame, now, "another reply came with it", DOUBTFUL_REPLY)
            self._passed_over(frame, "two replies came together")
            return
        is_believable = messages.shape_of(reply) in set(exchange.request.shapes) - asker.doubts.owed
        if is_believable and self._strays.is_suspect(self._sent, frame, now):
            self._held, self._held_at = frame, now
        else:
            self._accept(exchange, frame, now, now)

    def _accept(self, exchange: Exchange, frame: bytes, came_at: int, now: int) -> None:
        asker, reply = self._asker, frame[1:-2]
        is_proper = messages.shape_of(reply) in exchange.request.shapes
        in_doubt = bool(asker.doubts.owed)
        if not self._judge(exchange, reply, frame, came_at):
            self._passed_over(frame, "only a late reply to an earlier request came")
            return
        is_sure = is_proper and not (in_doubt and asker.doubts.owed)
        if is_sure:
            self._strays.believed(self._sent, frame)
        if is_sure and self._echoed:
            self._echo.learn(True)
        elif is_sure and not self._passes and self._heard_nothing_else():
            self._echo.plain_reply(asker.device.unit, exchange.request, now)
        elif exchange is self._trial and self._heard_nothing_else():
            self._echo.trial_had_no_echo(was_answered=True)
        # The request has left, whatever its length made us think. After a doubt, another reply may follow.
        is_over = is_sure and self._is_glitch(self._finder.rest)
        self._silent_at, self._babbles = now + (self._speed.silence if is_over else self._lull), False
        if asker.device.lenient:
            self._silent_at += self._speed.time_of(_PADDING)
        self._unclaimed = b""
        self._answered(now)

    def _heard_nothing_else(self) -> bool:
        """But for a glitch. Anything longer may have been a damaged echo."""
        return not self._echoed and len(self._unclaimed + self._finder.rest) <= OVERHEAD

    def _is_glitch(self, data: bytes) -> bool:
        """Whether it is too little for the start of a frame, even from a unit that owes a reply."""
        doubts = self._errands.doubts
        return len(data) < OVERHEAD and not any(byte in doubts and doubts[byte].owed for byte in data)

    def _passed_over(self, data: bytes, reason: str) -> None:
        self._trouble = reason
        self._look_for_copy(self._sent_before, data)

    def _overhear(self, data: bytes, now: int) -> None:
        """Bytes while no reply is awaited."""
        self._note_overheard(data, now)
        self._look_for_copy(self._sent, data)
        if self._sent and self._sent[:2] in self._unclaimed:
            # A second reply: the unit repeats itself, or we are out of step with it.
            self._asker.doubts.unanswered(self._shapes)
        is_glitch = self._is_glitch(data)
        self._silent_at = max(self._silent_at, now + (self._speed.silence if is_glitch else self._lull))
        if not is_glitch:
            for doubts in self._errands.doubts.values():
                doubts.overheard(now)

    def _note_overheard(self, data: bytes, now: int) -> None:
        """One frame may come in several lumps, and counts once."""
        if not data:
            return
        if now < self._overheard_until:
            self._wire.discarded(data, now, "more bytes while no reply is awaited")
        elif (doubts := self._errands.doubts.get(data[0])) and doubts.owed:
            self._note_late(data, data[0], now)
        else:
            self._wire.discarded(data, now, "stray bytes while no reply is awaited", STRAY_BYTES)
        self._overheard_until = now + self._lull

    def _look_for_copy(self, request: bytes, data: bytes) -> None:
        """One that comes after its request has ended is a sign of an echo."""
        self._unclaimed = (self._unclaimed + data)[-2 * LONGEST_FRAME :]
        if request and self._echo.echoes is False and request in self._unclaimed:
            self._echo.doubt()
            self._finder.expect_echo()

    def _damaged(self, exchange: Exchange, frame: bytes, now: int) -> None:
        asker = self._asker
        owed = set(asker.doubts.owed)
        if is_sound(frame):
            asker.health.advise("lenient", _STUCK)
        reason, kind = self._discard_rest(exchange.request, now)
        asker.garbled(exchange, reason, now, kind)
        if not owed and exchange.request.data[0] <= messages.LAST_READ:
            # No other has followed, so that was its reply.
            self._strays.may_come(asker.device.unit, asker.doubts.owed, now)
            asker.doubts.owed.clear()
            if isinstance(read := exchange.job, Poll) and read.failures == 1:
                # It keeps its turn. Otherwise noise that comes once in a round could always hit it.
                read.asked_at = self._asked_before
        self._answered(now)

    def _time_out(self, awaited: Exchange, now: int) -> None:
        asker, is_silent = self._asker, not (self._finder.rest or self._trouble)
        is_silent &= not (self._passes and self._echoed)  # That copy may have been its reply.
        self._end(now)
        self._silent(awaited, *self._discard_rest(awaited.request, now), now, told=True)
        if self._passes and self._echoed:
            self._echo.lone_copy()
        elif awaited is self._trial and self._heard_nothing_else():
            self._echo.trial_had_no_echo()
        if self._finder.rest:
            self._silent_at = max(self._silent_at, self._heard_at + self._lull)
        elif is_silent and isinstance(asker, UnitClient):
            self._habits.silent(asker.asked_at, asker.health, _MUTE)
        self._give_up_request()
        self._tell(now)

    def _discard_rest(self, request: ModbusRequest, now: int) -> tuple[str, str]:
        """Gives why the request has failed, and what that counts as."""
        reason, kind = self._describe_rest(request, now)
        why, error = ("stray bytes", STRAY_BYTES) if kind == TIMEOUT else ("not a sound frame", "")
        self._wire.discarded(self._finder.rest, self._heard_at, why, error)
        return reason, kind

    def _describe_rest(self, request: ModbusRequest, now: int) -> tuple[str, str]:
        rest, waited = self._finder.rest, self._waited(now)
        if damaged := self._finder.damaged_reply(request):
            if is_sound(damaged):
                return "the reply has stray bytes stuck to it", STRAY_BYTES
            return "the reply has a bad CRC", BAD_CRC
        if rest[:1] == self._sent[:1] and len(rest) < request.reply_size + OVERHEAD:
            return f"half a reply within {waited}", HALF_REPLY
        if len(rest) > OVERHEAD:
            return "the reply has a bad CRC, or is noise; check the speed and the parity", BAD_CRC
        trouble = "only stray bytes came" if rest else self._trouble
        return f"no reply within {waited}" + (f"; {trouble}" if trouble else ""), TIMEOUT

    def _give_up_request(self) -> None:
        if self._all_silent():
            self._reset()


class SerialLine(RtuLine):
    """The port stays open while its units are silent, because to open it resets some of them."""

    open_failure = NO_PORT

    async def _open(self) -> None:
        await port.open_port(cast(SerialDevice, self._asker.device), Stream(self))

    def _explain(self, error: OSError | UnicodeError) -> str:
        if isinstance(error, TimeoutError):
            return f"serial port {self._asker.device.address} does not open: its adapter may be broken"
        return str(error)

    def _hung_up(self, now: int) -> None:
        reason = f"serial port {self._asker.device.address} is missing: its adapter was unplugged"
        self._stream, self._quiet_until = None, 0
        if awaited := self._end(now):
            self._wire.discarded(self._unread(), now, "cut short")
            self._asker.cut(awaited, reason, now, NO_PORT)
        self._note_connection("the port is lost")
        self._unreachable(reason, now)

    def _give_up_request(self) -> None:
        if self._stream and isinstance(self._stream.transport, port.PortTransport):
            self._stream.transport.give_up_request()
