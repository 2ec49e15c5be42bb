"""Simulated Modbus units, on TCP or a serial bus. Unlike pymodbus's, they can go silent, and cost little."""

from __future__ import annotations

import asyncio
import struct
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import cast

from pymodbus.framer import FramerSocket
from pymodbus.pdu import DecodePDU

from wayside.lang.types import Raw
from wayside.protocols.modbus.address import Table, place
from wayside.protocols.modbus.codec import RegisterCodec
from wayside.protocols.modbus.driver.plan import MAX_WRITE_COILS, MAX_WRITE_REGISTERS
from wayside.protocols.modbus.rtu import LONGEST_FRAME, OVERHEAD, is_sound, rtu_frame
from wayside.protocols.modbus.settings import ModbusDevice, RtuDevice
from wayside.protocols.terminal import PseudoPort
from wayside.site.addresses import Address, SerialPort
from wayside.site.map.io_map import Point

_ADDRESSES = 65536
_ILLEGAL_FUNCTION, _ILLEGAL_ADDRESS, _ILLEGAL_VALUE, _NO_SUCH_UNIT = 1, 2, 3, 11
# For each function, its table and the most addresses that it may name. Those with None name one.
_FUNCTIONS = {
    1: (Table.COIL, 2000),
    2: (Table.DISCRETE_INPUT, 2000),
    3: (Table.HOLDING_REGISTER, 125),
    4: (Table.INPUT_REGISTER, 125),
    5: (Table.COIL, None),
    6: (Table.HOLDING_REGISTER, None),
    15: (Table.COIL, MAX_WRITE_COILS),
    16: (Table.HOLDING_REGISTER, MAX_WRITE_REGISTERS),
    22: (Table.HOLDING_REGISTER, None),
}
# The length of an RTU request, by function. A write of several adds the count in its seventh byte.
_RTU_LENGTHS = {**dict.fromkeys((1, 2, 3, 4, 5, 6), 8), 15: 9, 16: 9, 22: 10}
# Seconds of silence that end a broken frame. Bytes come through a pseudo-terminal or a socket at no set pace.
_RTU_PATIENCE = 0.05


class ModbusUnit:
    """The four tables of one unit. Bit n of a table of bits is address n."""

    def __init__(self) -> None:
        self.bits = {table: 0 for table in Table if table.holds_bits}
        self.registers = {table: bytearray(2 * _ADDRESSES) for table in Table if not table.holds_bits}

    def store_bits(self, table: Table, start: int, count: int, bits: int) -> None:
        mask = (1 << count) - 1
        self.bits[table] = self.bits[table] & ~(mask << start) | (bits & mask) << start

    def answer(self, request: bytes) -> bytes:
        function = request[0]
        if function not in _FUNCTIONS:
            return _exception(request, _ILLEGAL_FUNCTION)
        table, most = _FUNCTIONS[function]
        start, second = struct.unpack_from(">HH", request.ljust(5, b"\0"), 1)
        count = second if most else 1
        size = (count + 7) // 8 if table in self.bits else 2 * count
        length = {15: 6 + size, 16: 6 + size, 22: 7}.get(function, 5)
        if len(request) != length or not 1 <= count <= (most or 1) or (function == 5 and second & 0xFF):
            return _exception(request, _ILLEGAL_VALUE)
        if start + count > _ADDRESSES:
            return _exception(request, _ILLEGAL_ADDRESS)
        span = slice(2 * start, 2 * start + size)
        match function:
            case 1 | 2:
                bits: int = self.bits[table] >> start & (1 << count) - 1
                return bytes([function, size]) + bits.to_bytes(size, "little")
            case 3 | 4:
                return bytes([function, size]) + bytes(self.registers[table][span])
            case 5:
                self.store_bits(table, start, 1, bool(second))
            case 15:
                self.store_bits(table, start, count, int.from_bytes(request[6:], "little"))
            case 6 | 16:
                self.registers[table][span] = request[-size:]
            case _:
                kept = int.from_bytes(self.registers[table][span]) & second
                self.registers[table][span] = (kept | int.from_bytes(request[5:]) & ~second).to_bytes(2)
                return request
        return request[:5]


class ModbusRack:
    """The units at one address."""

    def __init__(self, devices: Mapping[str, ModbusDevice], points: list[Point]) -> None:
        self._numbers = {name: device.unit for name, device in devices.items()}
        self._units = {number: ModbusUnit() for number in self._numbers.values()}
        self._codecs = {p.name: RegisterCodec(p) for p in points if not place(p).table.holds_bits}
        self._silent: set[int] = set()
        self._is_rtu = any(isinstance(device, RtuDevice) for device in devices.values())
        self._server: asyncio.Server | PseudoPort | None = None
        self._clients: set[asyncio.Transport] = set()
        for point in points:
            self.set(point, point.safe)

    async def start(self, address: Address | SerialPort) -> None:
        if isinstance(address, SerialPort):
            self._server = PseudoPort(Path(address.path), _BusListener(self.answer).replies)
            return
        client = _ConverterClient if self._is_rtu else _RackClient
        self._server = await asyncio.get_running_loop().create_server(
            lambda: client(self.answer, self._clients), address.host, address.port
        )

    async def stop(self) -> None:
        if self._server is not None:
            self._server.close()
            self._server = None
        for client in list(self._clients):
            client.close()

    def set(self, point: Point, value: Raw) -> None:
        unit, at = self._units[self._numbers[point.device]], place(point)
        if codec := self._codecs.get(point.name):
            codec.store(value, unit.registers[at.table], 2 * at.address)
        else:
            unit.store_bits(at.table, at.address, 1, bool(value) != point.invert)

    def get(self, point: Point) -> Raw | None:
        unit, at = self._units[self._numbers[point.device]], place(point)
        if codec := self._codecs.get(point.name):
            return codec.decode(unit.registers[at.table], 2 * at.address)[0]
        return bool(unit.bits[at.table] >> at.address & 1) != point.invert

    def silence(self, device: str, silent: bool) -> None:
        (self._silent.add if silent else self._silent.discard)(self._numbers[device])

    def answer(self, unit: int, request: bytes) -> bytes | None:
        if unit in self._silent:
            return None
        if unit in self._units:
            return self._units[unit].answer(request)
        # A gateway speaks for a unit that is not there. On a bus, nothing does.
        return None if self._is_rtu else _exception(request, _NO_SUCH_UNIT)


class _BusListener:
    """Finds the RTU requests in what comes over a bus."""

    def __init__(self, answer: Callable[[int, bytes], bytes | None]) -> None:
        self._answer, self._received, self._heard_at = answer, b"", 0.0

    def replies(self, data: bytes) -> bytes:
        now, replies = time.monotonic(), b""
        if now - self._heard_at > _RTU_PATIENCE:
            self._received = b""
        self._received, self._heard_at = self._received + data, now
        while length := self._next_length():
            frame, self._received = self._received[:length], self._received[length:]
            if not is_sound(frame):
                self._received = b""
            elif reply := self._answer(frame[0], frame[1:-2]):
                replies += rtu_frame(frame[0], reply)
        return replies

    def _next_length(self) -> int:
        """0 while the first frame is not whole."""
        data = self._received
        if len(data) <= OVERHEAD:
            return 0
        if data[1] not in _RTU_LENGTHS:
            return len(data) if len(data) > LONGEST_FRAME or is_sound(data) else 0
        length = _RTU_LENGTHS[data[1]] + (sum(data[6:7]) if data[1] in (15, 16) else 0)
        return length if len(data) >= length else 0


class _RackClient(asyncio.Protocol):
    def __init__(self, answer: Callable[[int, bytes], bytes | None], clients: set[asyncio.Transport]) -> None:
        self._answer, self._clients = answer, clients
        self._framer = FramerSocket(DecodePDU(is_server=True))
        self._received = b""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._clients.add(self._transport)

    def connection_lost(self, exc: Exception | None) -> None:
        self._clients.discard(self._transport)

    def data_received(self, data: bytes) -> None:
        self._received += data
        while (frame := self._framer.decode(self._received))[0]:
            length, unit, number, request = frame
            self._received = self._received[length:]
            if not request:
                self._transport.close()
            elif (reply := self._answer(unit, request)) and not self._transport.is_closing():
                self._transport.write(self._framer.encode(reply, unit, number))


class _ConverterClient(_RackClient):
    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        super().connection_made(transport)
        self._bus = _BusListener(self._answer)

    def data_received(self, data: bytes) -> None:
        self._transport.write(self._bus.replies(data))


def _exception(request: bytes, code: int) -> bytes:
    return bytes([request[0] | 0x80, code])
