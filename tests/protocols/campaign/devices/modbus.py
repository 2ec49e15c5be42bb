"""A Modbus/TCP device or gateway. It is an asyncio protocol, so it serves real and virtual connections."""

import asyncio
import errno
import struct
from math import inf

from tests.protocols.campaign.devices.equipment import Equipment, Request
from tests.protocols.campaign.devices.tables import READS, WRITES, Tables, decode, span
from tests.protocols.campaign.plan import FRAME_FAULTS
from tests.protocols.campaign.trace import Exchange

_DEAF_AFTER_CONNECT = 90
_CLOSES_TO_LEARN = 3
_SLOW_TO_LISTEN = 12


class Link(asyncio.Protocol):
    hears_at_once = True

    def __init__(self, device, admitted=True):
        self.opened = device.trace.now()
        self._device, self._admitted, self._received = device, admitted, b""

    def connection_made(self, transport):
        self.transport = transport
        if self._admitted:
            self._device.links.append(self)
        else:
            transport.abort()

    def data_received(self, data):
        data = self._received + data
        while len(data) > 7 and len(data) >= (end := 6 + int.from_bytes(data[4:6])):
            self._device.receive(self, int.from_bytes(data[:2]), data[6], data[7:end])
            data = data[end:]
        self._received = data


def spoilt(pdu, fault):
    is_data = pdu[0] in READS
    if fault == "short_reply":
        return bytes([pdu[0], pdu[1] - 1]) + pdu[2:-1] if is_data else pdu[:-1]
    if fault == "long_reply":
        return bytes([pdu[0], pdu[1] + 2, 0, 0]) + pdu[2:] if is_data else pdu[:1] + b"\xff\xff" + pdu[1:]
    if fault == "wrong_function":
        return bytes([pdu[0] ^ 0x40]) + pdu[1:]
    return pdu[:-1] + bytes([pdu[-1] ^ 0x10]) if fault == "wrong_echo" else pdu


class ModbusStation(Equipment):
    link_class = Link

    def __init__(self, station, trace):
        super().__init__(station, trace)
        self.links = []
        self._numbered = {unit.number: unit for unit in self.units.values()}
        self._tables = {unit.name: Tables(unit) for unit in self.units.values()}
        self._converts = "deaf_converter" in self.habits or "queueing_converter" in self.habits
        self._converts |= bool(station.wire)
        self._very_late, self._closes, self._closed_at = set(), 0, -inf
        for unit in station.units:
            self.power_on(unit, "start")

    def connect(self):
        """For a virtual loop, which can also refuse a connection or leave it waiting."""
        too_soon = self.trace.now() < self._closed_at + _SLOW_TO_LISTEN and self.has("slow_to_listen")
        if (admitted := self.admits()) is False or too_soon:
            raise ConnectionRefusedError(errno.ECONNREFUSED, "refused")
        return admitted and self.link_class(self)

    def accept(self):
        return self.link_class(self, bool(self.admits()))

    def admits(self):
        self.links = [link for link in self.links if not link.transport.is_closing()]
        admitted = super().admits()
        return admitted and not (self.has("one_connection") and self.links)

    def hang_up(self):
        while self.links:
            self.links.pop().transport.abort()

    def power_on(self, unit, cause):
        values = {point.name: decode(point, [0] * point.words) for point in unit.outputs}
        if cause == "start" and self.trace.plan.leftovers:
            values = {p.name: not p.safe if p.type == "BOOL" else -99 for p in unit.outputs}
        for point in unit.outputs:
            self._tables[unit.name].store(point, values[point.name])
        self.trace.effect(unit.name, values, cause=cause)

    def exchange_for(self, unit_number, pdu, label=""):
        unit, function, now = self._numbered[unit_number], pdu[0], self.trace.now()
        bus = self.station.name + (f" bus{unit_number % 2}" if self.has("separate_buses") else "")
        exchange = Exchange(unit.name, bus, "probe", now, label + pdu.hex(" "))
        for ask in self.trace.asks:
            probe = ask.probe
            if (ask.ended, probe.number, probe.request) == (
                inf,
                unit_number,
                pdu,
            ) and probe.device in self.units:
                exchange.ask = ask
        if function in WRITES:
            exchange.kind, exchange.writes = "write", self._tables[unit.name].proposed(pdu)[1]
        elif function in READS:
            points, _ = self._tables[unit.name].within(READS[function], span(pdu))
            merges = points and all(point.is_output and point.bit is not None for point in points)
            exchange.kind = "preread" if merges else "read"
        return exchange

    def is_too_soon(self, request):
        return (
            self.has("deaf_after_connect")
            and request.exchange.sent < request.link.opened + _DEAF_AFTER_CONNECT
        )

    def receive(self, link, number, unit_number, pdu):
        exchange = self.exchange_for(unit_number, pdu, f"#{number} ")
        self.hear(request := Request(exchange, link, pdu, number))
        if self.is_too_soon(request) or (exchange.bus in self.working and self.has("deaf_converter")):
            exchange.mishap += " unheard"
        else:
            self.submit(request)

    def worth_executing(self, request):
        return not self._converts or self.trace.now() - request.exchange.sent < 1.4 * self.station.timeout

    def frees_bus_when_late(self, request):
        return not self._converts and request.variant % 2

    def times(self, request, before, after):
        if not self.units[request.exchange.unit].dead:
            return before, after
        self.note("dead_unit")
        return 0, self.station.timeout * (1.3 if self.has("slow_gateway") else 0.7)

    def execute(self, request):
        pdu, exchange = request.body, request.exchange
        unit, function = self.units[exchange.unit], pdu[0]
        if unit.dead:
            exchange.mishap += " dead"
            return None if self.has("silent_gateway") else bytes([function | 0x80, 11])
        if self.spell(("busy",), unit.name):
            outcome = 6
        elif (
            request.fault in (*FRAME_FAULTS[2:], "bad_crc")
            and exchange.kind == "write"
            and request.variant % 2
        ):
            outcome = pdu[:7] if function == 22 else pdu[:5]  # The spoilt reply is to a write that failed.
        elif function in READS:
            outcome = self._read(self._tables[unit.name], pdu, exchange)
        elif function in WRITES:
            outcome = self._write(self._tables[unit.name], pdu, request)
        elif self.has("ignores_diagnostics"):
            outcome = None
        elif function not in (8, 17) or self.has("no_diagnostics"):
            return bytes([function | 0x80, 1])
        else:
            return pdu if function == 8 else bytes([17, 2 + unit.number, 0x2A, 0xFF]) + b"v" * unit.number
        if isinstance(outcome, bytes):
            return outcome
        exchange.mishap += f" exception {outcome}" if outcome else " ignored"
        return outcome and bytes([function | 0x80, outcome])

    def _read(self, tables, pdu, exchange):
        """The reply, an exception code, or None for silence."""
        table, addresses, name = READS[pdu[0]], span(pdu), exchange.unit
        points, has_gaps = tables.within(table, addresses)
        if has_gaps and self.has("silent_on_gaps"):
            return None
        if (has_gaps and self.has("refuses_gaps")) or self._lacks(points):
            return 2
        registers = pdu[0] > 2
        given = addresses[:1] if registers and self.has("one_register") else addresses
        cells, exchange.gave = tables.read(
            table, given, self.trace.now(), lambda point: self.spell(("no_value",), name, [point.name])
        )
        if not registers:
            data = sum(cell << n for n, cell in enumerate(cells)).to_bytes((len(cells) + 7) // 8, "little")
            return bytes([pdu[0], len(data)]) + data
        for address in {point.address for point in points if point.is_output and point.bit is not None}:
            if address in given and self.has("reads_back_inputs"):
                cells[address - given.start] ^= 0xFFFF
        data = struct.pack(f">{len(cells)}H", *cells).ljust(2 * len(addresses), b"\0")
        return bytes([pdu[0], len(data)]) + data

    def _write(self, tables, pdu, request):
        function, table, exchange = pdu[0], WRITES[pdu[0]], request.exchange
        if self.has("single_writes") and function in (15, 16):
            return 1
        if self.has("multiple_writes") and function in (5, 6):
            return 1
        cells, values = tables.proposed(pdu)
        if self._lacks(tables.within(table, span(pdu))[0]):
            return 2
        if fault := self.spell(("refused_point",), exchange.unit, values):
            return 3 + fault.variant % 2
        for address in tables.write(table, cells):
            self.trace.strays.append((self.trace.now(), exchange.unit, address, table))
        self.trace.effect(exchange.unit, values, exchange)
        if table != "coil" and not exchange.mishap and self.newest[exchange.bus] is request:
            # The other bits have another master, so a merge with an old reading shows.
            for address in cells:
                tables.flip(table, address, tables.unmapped_bits(table, address) & 0x5555)
        return pdu[:7] if function == 22 else pdu[:5]

    def _lacks(self, points):
        if missing := any(point.missing for point in points):
            self.note("missing_address")
        return missing

    def deliver(self, request):
        exchange, now = request.exchange, self.trace.now()
        newest = self.newest[exchange.bus]
        carrier = newest if self._converts else request
        if carrier.link.transport.is_closing() or (self._converts and self.is_very_late_again(exchange, now)):
            return
        if carrier is not request:
            self.note("queueing_converter" if "queueing_converter" in self.habits else "deaf_converter")
            self.note("reply_under_newer_id")
        # Spoilt and under a newer id, it might pass for a true reply, which no driver could tell.
        fault = request.fault if carrier is request else ""
        frame = self._frame(carrier.number, self.units[exchange.unit].number, request.reply, fault)
        self.replied_at[exchange.bus] = now
        if carrier is newest or (fault in FRAME_FAULTS and carrier.link is newest.link):
            self.release(newest.exchange)
        if fault not in FRAME_FAULTS[1:]:
            exchange.replied = now
            exchange.answered = now if carrier is request else inf
        transport = carrier.link.transport
        if fault == "split_reply":
            transport.write(frame[: 3 + request.variant])
            frame = frame[3 + request.variant :]
        transport.write(frame)
        if self.has("closes_after_reply"):
            self.release(newest.exchange)
            transport.close()
            self._closes, self._closed_at = self._closes + 1, now
            if self._closes <= _CLOSES_TO_LEARN:
                self.record("cut, for all that a driver can tell yet", 0)

    def is_very_late_again(self, exchange, now):
        """The manual's limit: two replies in a row are not both more than twice `timeout` late."""
        very_late, again = now - exchange.sent > 2 * self.station.timeout, exchange.unit in self._very_late
        (self._very_late.add if very_late else self._very_late.discard)(exchange.unit)
        return very_late and again

    def _frame(self, number, unit, pdu, fault):
        is_data, pdu = pdu[0] in READS, spoilt(pdu, fault)
        if fault == "wrong_unit":
            unit += 100
        if is_data and self.has("pads_replies"):
            pdu += b"\0"
        length = 6 if is_data and self.has("wrong_header_length") else len(pdu) + 1
        frame = struct.pack(">HHHB", number, 0, length, unit) + pdu
        return frame[:8] if fault == "half_a_frame" else b"\xfe" * 11 if fault == "garbage" else frame
