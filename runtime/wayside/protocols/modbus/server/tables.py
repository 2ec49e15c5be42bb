"""The map's `serve` section as four Modbus tables over the live values."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from dataclasses import dataclass

from pymodbus.constants import ExcCodes

from wayside.host.accounts import User
from wayside.lang.types import Raw
from wayside.model.alarms import AlarmKind
from wayside.model.hub import Hub
from wayside.model.requests import Refused, Why, checked_value
from wayside.model.status import Quality
from wayside.protocols.modbus.address import Table, place
from wayside.protocols.modbus.codec import RegisterCodec
from wayside.site.map.io_map import Point
from wayside.site.map.reader import served_points

_EXCEPTIONS = {
    Why.TYPE: ExcCodes.ILLEGAL_VALUE,
    Why.RANGE: ExcCodes.ILLEGAL_VALUE,
    Why.STATE: ExcCodes.DEVICE_FAILURE,
}


class ModbusRejection(Exception):
    """A request that is answered with a Modbus exception."""

    def __init__(self, code: ExcCodes, reason: str) -> None:
        super().__init__(reason)
        self.code = code


@dataclass(frozen=True, slots=True)
class _Served:
    point: Point
    slot: int
    first: int
    count: int
    codec: RegisterCodec | None


class Tables:
    """Values are encoded only when a client asks for them. Both methods raise ModbusRejection."""

    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self._at: dict[tuple[Table, int], list[_Served]] = {}
        self._clamped: set[str] = set()
        self.lay_out()

    def lay_out(self) -> None:
        """Find each served variable's slot in the logic that is running now."""
        image = self._hub.image
        self._at = {}
        points = served_points(self._hub.site.io_map, lambda name: image.variables[image.slot(name)].type)
        for name, point in points.items():
            where = place(point)
            codec = None if where.table.holds_bits else RegisterCodec(point)
            served = _Served(point, image.slot(name), where.address, where.count, codec)
            for address in range(where.address, where.address + where.count):
                self._at.setdefault((where.table, address), []).append(served)

    def read(self, table: Table, address: int, count: int) -> list[bool] | list[int]:
        """An address with nothing on it reads as 0, as long as the request also covers one that is served."""
        found = self._covering(table, address, count)
        if not self._hub.live:
            raise ModbusRejection(ExcCodes.DEVICE_FAILURE, "the scan is not reporting")
        if self._hub.halted and any(self._hub.quality(served.slot) is Quality.HALTED for served in found):
            # Modbus has no other way to say that a value is not current.
            raise ModbusRejection(ExcCodes.DEVICE_FAILURE, "the logic is not running")
        values = self._hub.values
        if table.holds_bits:
            bits = [False] * count
            for served in found:
                bits[served.first - address] = bool(values[served.slot]) != served.point.invert
            return bits
        # A request may begin or end in the middle of a value.
        first = min(address, found[0].first)
        data = bytearray(2 * (max(address + count, found[-1].first + found[-1].count) - first))
        for served in found:
            assert served.codec
            fits = served.codec.store(values[served.slot], data, 2 * (served.first - first))
            self._note_fit(served.point, fits)
        return list(struct.unpack_from(f">{count}H", data, 2 * (address - first)))

    async def write(self, table: Table, address: int, values: Sequence[int], user: User) -> None:
        """The logic sees all the values in the same scan, or none of them."""
        end = address + len(values)
        found = self._covering(table, address, len(values))
        if any((table, at) not in self._at for at in range(address, end)):
            raise ModbusRejection(ExcCodes.ILLEGAL_ADDRESS, "it covers an address with nothing on it")
        if found[0].first < address or found[-1].first + found[-1].count > end:
            raise ModbusRejection(ExcCodes.ILLEGAL_ADDRESS, "it covers only a part of a value")
        try:
            commands = {s.point.name: self._decoded(s, values[s.first - address :]) for s in found}
            await self._hub.commands(commands, user)
        except Refused as refusal:
            raise _rejected(refusal) from None

    def _covering(self, table: Table, address: int, count: int) -> list[_Served]:
        addresses = range(address, address + count)
        found = {served.point.name: served for at in addresses for served in self._at.get((table, at), ())}
        if not found or address + count > 0x10000:
            raise ModbusRejection(ExcCodes.ILLEGAL_ADDRESS, "nothing is served there")
        return list(found.values())

    def _decoded(self, served: _Served, values: Sequence[int]) -> Raw:
        point = served.point
        command = self._hub.site.io_map.commands.get(point.name)
        if command is None:
            raise Refused(Why.READ_ONLY, f"`{point.name}` is not a command")
        if served.codec is None:
            return bool(values[0]) != point.invert
        raw, fits = served.codec.decode(struct.pack(f">{served.count}H", *values[: served.count]))
        if raw is None or not fits:
            raise Refused(Why.RANGE, f"{point.name}: that is not a value of type {point.type}")
        return checked_value(point.name, point.type, raw, command.min, command.max)

    def _note_fit(self, point: Point, fits: bool) -> None:
        if fits and point.name in self._clamped:
            self._clamped.remove(point.name)
            self._hub.clear_alarm(AlarmKind.CLAMPED, f"serve.{point.name}")
        elif not fits and point.name not in self._clamped:
            self._clamped.add(point.name)
            message = f"{point.name} does not fit {point.address} of the Modbus server, and is clamped"
            self._hub.raise_alarm(AlarmKind.CLAMPED, f"serve.{point.name}", message)


def _rejected(refusal: Refused) -> ModbusRejection:
    return ModbusRejection(_EXCEPTIONS.get(refusal.why, ExcCodes.ILLEGAL_ADDRESS), refusal.message)
