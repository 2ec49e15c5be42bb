"""Modbus frames in words, with the tags that they carry, for `wayside trace`."""

from __future__ import annotations

import struct
from dataclasses import dataclass

from wayside.model.wire import DISCARDED, REPLY, REQUEST, WireEvent
from wayside.protocols.decoding import Carried, Decoded
from wayside.protocols.driver import Wiring
from wayside.protocols.modbus.address import Table, place
from wayside.protocols.modbus.codec import RegisterCodec
from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.messages import ERROR, LAST_READ, MASK_WRITE
from wayside.protocols.modbus.header import HEADER
from wayside.protocols.modbus.settings import ModbusDevice
from wayside.site.map.io_map import Point

_FUNCTIONS = {
    1: ("read coils", Table.COIL),
    2: ("read discrete inputs", Table.DISCRETE_INPUT),
    3: ("read holding registers", Table.HOLDING_REGISTER),
    4: ("read input registers", Table.INPUT_REGISTER),
    5: ("write single coil", Table.COIL),
    6: ("write single register", Table.HOLDING_REGISTER),
    8: ("echo test", None),
    15: ("write multiple coils", Table.COIL),
    16: ("write multiple registers", Table.HOLDING_REGISTER),
    17: ("report server ID", None),
    22: ("mask write register", Table.HOLDING_REGISTER),
    43: ("read device identification", None),
}
_ADDRESSES = struct.Struct(">xHH")


@dataclass(frozen=True, slots=True)
class _Asked:
    """A request. `data` is what it writes, laid out as a read would give it, and `mask` the bits it sets."""

    unit: int
    function: int
    table: Table | None = None
    start: int = 0
    count: int = 0
    data: bytes | None = None
    mask: int = 0xFFFF

    def __str__(self) -> str:
        name = _FUNCTIONS.get(self.function, ("", None))[0]
        last = f"-{self.start + self.count - 1}" if self.count > 1 else ""
        where = f" {self.start}{last}" if self.table else ""
        return f"unit {self.unit}, function {self.function}" + (f", {name}{where}" if name else "")

    @property
    def size(self) -> int:
        """The bytes that its addresses take."""
        return (self.count + 7) // 8 if self.table and self.table.holds_bits else 2 * self.count


class ModbusDecoder:
    def __init__(self, wiring: Wiring[ModbusDevice]) -> None:
        self._wiring = wiring
        self._has_header = wiring.device.protocol == "modbus-tcp"
        points = (*wiring.inputs, *wiring.outputs)
        self._codecs = {it.name: RegisterCodec(it) for it in points if not place(it).table.holds_bits}
        self._covered: dict[tuple[int, int, int], list[Point]] = {}

    def decode(self, event: WireEvent) -> Decoded:
        unit, request = self._unframed(event.request)
        if not request:
            return Decoded()
        asked = _parsed(unit, request)
        fields: dict[str, object] = {"unit": unit, "function": asked.function}
        if asked.table:
            fields |= {"table": asked.table.value, "address": asked.start, "count": asked.count}
        summary, data = str(asked), None
        if event.step == REQUEST:
            data = asked.data
        elif event.step == REPLY:
            reply = self._unframed(event.data)[1]
            if reply and (code := messages.exception_of(reply)) is not None:
                summary += f": {messages.name_exception(code)}"
                fields["exception"] = code
            elif asked.function <= LAST_READ and reply[:2] == bytes([asked.function, asked.size & 0xFF]):
                data = reply[2:]
        elif event.step == DISCARDED:
            # These bytes are not that request's reply, so its addresses would mislead.
            summary, fields = "", {}
        if data is None or len(data) < asked.size:
            return Decoded(summary, [Carried(point) for point in self._points(asked)], fields=fields)
        fields["values"] = values = _values(asked, data)
        shown = " ".join(map(str, values)) if asked.function != MASK_WRITE else ""
        tags = [self._carried(point, asked, data) for point in self._points(asked)]
        return Decoded(summary, tags, [f"raw: {shown}"] if shown else [], fields)

    def _unframed(self, frame: bytes) -> tuple[int, bytes]:
        """The unit and the message."""
        start = HEADER.size if self._has_header else 1
        if len(frame) <= start:
            return 0, b""
        return frame[start - 1], frame[start:] if self._has_header else frame[start:-2]

    def _points(self, asked: _Asked) -> list[Point]:
        if asked.unit != self._wiring.device.unit:
            return []
        if (key := (asked.function, asked.start, asked.count)) not in self._covered:
            # Outputs are read only by themselves, to learn their register's other bits or as a test.
            inputs = _within(self._wiring.inputs, asked) if asked.function <= LAST_READ else []
            self._covered[key] = inputs or _within(self._wiring.outputs, asked)
        if asked.function == MASK_WRITE:
            return [point for point in self._covered[key] if self._codecs[point.name].mask & asked.mask]
        return self._covered[key]

    def _carried(self, point: Point, asked: _Asked, data: bytes) -> Carried:
        index = place(point).address - asked.start
        if index < 0 or index + place(point).count > asked.count:
            return Carried(point, problem="only a part of it")
        if not (codec := self._codecs.get(point.name)):
            return Carried(point, (data[index // 8] >> index % 8 & 1) != point.invert)
        number = codec.number(data, 2 * index)
        value, _ = codec.value(number)
        return Carried(point, value, f"{number:g}, which means no value" if value is None else "")


def _parsed(unit: int, request: bytes) -> _Asked:
    function = request[0] & ~ERROR
    table = _FUNCTIONS.get(function, ("", None))[1]
    if table is None or len(request) < _ADDRESSES.size:
        return _Asked(unit, function)
    start, second = _ADDRESSES.unpack_from(request)
    match function:
        case messages.WRITE_COIL:
            return _Asked(unit, function, table, start, 1, bytes([bool(second)]))
        case messages.WRITE_REGISTER:
            return _Asked(unit, function, table, start, 1, request[3:5])
        case messages.MASK_WRITE:
            return _Asked(unit, function, table, start, 1, request[5:7], ~second & 0xFFFF)
    return _Asked(unit, function, table, start, second, request[6:] if function > LAST_READ else None)


def _within(points: list[Point], asked: _Asked) -> list[Point]:
    found = [
        point
        for point in points
        if (at := place(point)).table is asked.table and -at.count < at.address - asked.start < asked.count
    ]
    return sorted(found, key=lambda point: (place(point).address, place(point).bit or 0))


def _values(asked: _Asked, data: bytes) -> list[int]:
    if asked.table and asked.table.holds_bits:
        return [data[index // 8] >> index % 8 & 1 for index in range(asked.count)]
    return list(struct.unpack_from(f">{asked.count}H", data))
