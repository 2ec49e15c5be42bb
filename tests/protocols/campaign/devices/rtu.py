"""Modbus RTU units on one pair, behind a serial adapter or a transparent converter.

Each unit works by itself, so one that is late talks over whoever has the pair by then.
"""

import errno
import os

from tests.protocols.campaign.devices.equipment import Request
from tests.protocols.campaign.devices.modbus import Link, ModbusStation, spoilt
from tests.protocols.campaign.devices.rs485 import Pair, is_frame, request_size, sealed
from tests.protocols.campaign.devices.tables import READS
from tests.protocols.campaign.plan import SPOILT_REQUESTS

# How long after a reply other bytes may still seem to belong to it, as the adapter hands them over.
_STUCK = 20


def _other_data(pdu):
    return pdu[:2] + bytes(byte ^ 0x55 for byte in pdu[2:]) if pdu[0] in READS else pdu


class SerialLink(Link):
    def data_received(self, data):
        data = self._received + data
        while (size := request_size(data)) and len(data) >= size:
            self._device.transmit(self, data[:size])
            data = data[size:]
        self._received = data

    def connection_made(self, transport):
        super().connection_made(transport)
        if self._admitted:
            self._device.after(self._device.random.choice((0.1, 3)), self._device.pass_on)


class SerialStation(ModbusStation):
    link_class = SerialLink

    def __init__(self, station, trace):
        super().__init__(station, trace)
        self._wire, self._pair = station.wire, Pair(self)
        self._pair.echoes = "echoes" in self.habits
        self._held, self._held_bursts = b"", {}

    def open(self):
        """As `connect`, for a serial port. One that is coming back may not have its permissions yet."""
        if not self.admits():
            code = self.random.choice((errno.ENOENT, errno.ENOENT, errno.EACCES, errno.EBUSY))
            raise OSError(code, os.strerror(code))
        return SerialLink(self)

    def cut(self):
        """The units know nothing of this, so a request that is out may still be answered."""
        self.hang_up()

    def suffer(self, fault):
        super().suffer(fault)
        if fault.kind in ("outage", "restart"):
            self._held, self._held_bursts = b"", {}
            if not self._wire.converter:
                self.note("unplugged")
            if self.has("another_adapter_returns"):
                self._pair.echoes = not self._pair.echoes
        elif fault.kind == "noise":
            self.note(fault.kind)
            self._pair.say("noise", self._strays(fault.variant, fault.unit), self.trace.now())
        elif fault.kind == "babble":
            self._babble(fault)

    def _babble(self, fault):
        """Only the master's receiver picks up a "hum", so the units still obey."""
        if fault in self.spells and self.trace.now() < self.trace.stop_ended:
            self.note(fault.kind)
            kind = ("noise", "hum")[fault.variant % 2]
            burst = self._pair.say(kind, self.random.randbytes(self.random.randint(4, 24)), self.trace.now())
            pause = self.random.random() * (0, self._wire.silence, 30)[fault.variant // 2]
            self.timers.append(self.after(burst.end - burst.start + pause, self._babble, fault))

    def _strays(self, variant, unit):
        """A zero after a frame leaves its CRC right, and the unit's number looks like a reply's start."""
        number = bytes([self.units[unit].number])
        return (b"\0", b"\xff", number, number + b"\x03", b"\0\0", self.random.randbytes(5))[variant]

    def transmit(self, link, frame):
        if not is_frame(frame):
            self.trace.crashes.append(f"the request {frame.hex(' ')} has a wrong CRC")
            return
        request = Request(self.exchange_for(frame[0], frame[1:-2]), link, frame[1:-2])
        self.hear(request)
        fault = self.fault_for(request, SPOILT_REQUESTS)
        if fault and fault.kind == "bad_request":
            frame = self._flipped(frame)
        burst = self._pair.send(frame, request.exchange)
        if fault:
            request.exchange.mishap += f" {fault.kind}"
        if fault and fault.kind == "spoilt_echo":
            # From one byte of it to all of them.
            size = 1 + (len(frame) - 1) * fault.variant // 5
            self._pair.say("hum", bytes(size), burst.start)
        if self._pair.echoes:
            self.note("echoes")
        self.after(burst.end + self._wire.silence - self.trace.now(), self._arrive, request, burst)

    def _arrive(self, request, burst):
        exchange = request.exchange
        if self.units[exchange.unit].dead:
            self.note("dead_unit")
            exchange.mishap += " dead"
        elif not self._pair.is_heard(burst):
            self.note("collision")
            exchange.mishap += " no frame"
        elif (
            self.is_too_soon(request)
            or self.spell(("restart",))
            or (exchange.unit in self.working and not self.has("buffers_requests"))
        ):
            exchange.mishap += " unheard"
        else:
            self.submit(request)

    def lane(self, request):
        return request.exchange.unit

    def deliver(self, request):
        exchange, wire, now = request.exchange, self._wire, self.trace.now()
        if self.is_very_late_again(exchange, now):
            return
        unit, fault, variant = self.units[exchange.unit], request.fault, request.variant
        awaited = self.newest[exchange.bus] is request and exchange.released > now
        pdu, number = spoilt(request.reply, fault), unit.number
        # Its CRC is true. No driver could tell it from another's reply, or with padding from a whole one.
        is_made_whole = fault == "short_reply" and pdu[0] not in READS and "pads_replies" in self.habits
        if is_made_whole or (pdu != request.reply and not awaited):
            return
        if fault == "wrong_unit":
            neighbours = [it.number for it in self.station.units if it is not unit and awaited]
            number = self.random.choice([*neighbours, number + 100])
            pdu = _other_data(pdu)
        true = sealed(bytes([unit.number]) + request.reply)
        frame = self._damaged(sealed(bytes([number]) + pdu), fault, variant, unit.name)
        # After a pause, stray bytes are a frame of their own.
        strays, pause = self._strays(variant, unit.name), self.random.choice((0, 0, 2 * wire.silence))
        if fault == "stray_before":
            now = self._pair.say("noise", strays, now).end + pause
        if self.has("zero_before_reply"):
            now = self._pair.say("padding", b"\0", now, exchange).end
        burst = self._pair.say("reply", frame, now, exchange)
        burst.spoilt, now = true not in frame, burst.end
        if self.has("pads_replies"):
            now = self._pair.say("padding", b"\0", now, exchange).end
        if fault == "stray_after":
            self._pair.say("noise", strays, now + pause)
        self.replied_at[exchange.bus] = now

    def _damaged(self, frame, fault, variant, unit):
        place = self.random.randrange(1, len(frame) - 1)
        if fault == "bad_crc":
            return self._flipped(frame) if variant > 3 else frame[:-3] + bytes([frame[-3] ^ 1]) + frame[-2:]
        if fault == "half_a_frame":
            return frame[: place + variant % 2]
        if fault == "stray_within":
            return frame[:place] + self._strays(variant, unit) + frame[place:]
        return self.random.randbytes(len(frame)) if fault == "garbage" else frame

    def _flipped(self, frame):
        return (int.from_bytes(frame) ^ 1 << self.random.randrange(8 * len(frame))).to_bytes(len(frame))

    def hand_over(self, data, bursts):
        self._held += data
        self._held_bursts |= bursts
        self.pass_on()

    def pass_on(self):
        data, bursts = self._held, self._held_bursts
        link = next((it for it in reversed(self.links) if not it.transport.is_closing()), None)
        if not data or (link is None and self.has("keeps_bytes")):
            return
        self._held, self._held_bursts = b"", {}
        for burst, end in bursts.items():
            if link:
                # In the turn of the loop in which the master reads them, and no sooner.
                self.loop.call_soon(self._record, burst, end, link)
            else:
                burst.spoilt = True
        if link:
            link.transport.write(data)

    def _record(self, burst, end, link):
        """Its bytes up to that time on the pair are reaching the master now."""
        now, exchange, newest = self.trace.now(), burst.exchange, self.newest.get(self.station.name)
        self.trace.handovers[self.station.name].append((now, end, burst))
        if newest is None:
            return
        awaited = newest.exchange
        is_foreign = exchange is not awaited or burst.spoilt or link is not newest.link
        if is_foreign and now < awaited.answered + _STUCK and " disturbed" not in awaited.mishap:
            awaited.mishap += " disturbed"
        if burst.kind == "reply" and burst.passed == len(burst.data):
            if exchange.unit == awaited.unit:
                self.release(awaited)
            if not burst.spoilt:
                exchange.replied = now
                if exchange is awaited:
                    exchange.answered = now
