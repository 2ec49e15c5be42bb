"""A unit's tables as text and as JSON."""

from __future__ import annotations

import math
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from wayside.lang.values import format_value
from wayside.protocols.modbus.address import Encoding, ModbusAddress, Order, Table, place
from wayside.protocols.modbus.codec import RegisterCodec
from wayside.protocols.modbus.probe.meanings import Meaning, meaning, orders_of
from wayside.protocols.modbus.probe.places import AddressRun, both_ways, ref
from wayside.protocols.probing import BOLD, DIM, PlaceState, Screen, Styled
from wayside.site.map.io_map import Point
from wayside.text.diagnostics import first_few

_E = Encoding
_SHOWN = (_E.UINT16, _E.INT16, _E.FLOAT16, _E.FLOAT32, _E.INT32, _E.UINT32, _E.FLOAT64, _E.INT64, _E.UINT64)
#: Tables need this many columns for every digit of a 64-bit integer, and for float16 beside the rest.
_WIDE_ENOUGH = 112

Row = list[str | Styled]


class TableDisplay:
    """`values` is a `TableReader`'s. Only the given `encoding` and `order` are shown, if there are any."""

    def __init__(
        self,
        values: Mapping[tuple[Table, int], int | str],
        points: Sequence[Point],
        encoding: Encoding | None,
        order: Order | None,
    ) -> None:
        self._values, self._order = values, order
        self._encodings = [encoding] if encoding else _SHOWN
        self._points: dict[tuple[Table, int], list[Point]] = {}
        for point in points:
            for n in range(place(point).count):
                self._points.setdefault((place(point).table, place(point).address + n), []).append(point)

    def meanings(self, stretch: AddressRun, address: int) -> Iterator[Meaning]:
        """Of the values that start there, and whose registers were all read."""
        for encoding in self._encodings if not stretch.table.holds_bits else ():
            fits = address + encoding.registers <= stretch.start + stretch.count
            if fits and (data := self._data(stretch.table, address, encoding.registers)):
                for order in self._orders(encoding):
                    yield meaning(stretch.table, address, encoding, order, data)

    def lines(self, stretch: AddressRun, screen: Screen, chosen: Container[ModbusAddress]) -> Iterator[str]:
        """The `chosen` meanings are marked."""
        read = [it for it in stretch.addresses if (stretch.table, it) in self._values]
        if not read:
            return
        yield from ("", both_ways(stretch.table, read[0], read[-1]))
        meanings = {address: list(self.meanings(stretch, address)) for address in read}
        # On a narrow screen float16 gets a table of its own, like the wider encodings.
        beside = [it for it in self._encodings if it.registers == 1][
            : 3 if screen.width >= _WIDE_ENOUGH else 2
        ]
        yield from self._raw_table(stretch.table, meanings, beside, screen, chosen)
        if not any(any(it.data) for each in meanings.values() for it in each):
            return
        starts = read[: stretch.asked] if 0 < stretch.asked < stretch.count else read
        starts = sorted({*starts, *(n for n in read if any(it.at in chosen for it in meanings[n]))})
        for encoding in (it for it in self._encodings if it not in beside):
            rows: list[Row] = [
                [_span(address, address + encoding.registers - 1), ref(stretch.table, address), *cells]
                for address in starts
                if (
                    cells := [
                        _cell(it, screen, chosen) for it in meanings[address] if it.encoding is encoding
                    ]
                )
            ]
            if rows:
                yield ""
                yield from screen.table(
                    [encoding, "ref", *(f">{it} " for it in self._orders(encoding))], rows
                )

    def tag_lines(self, points: Sequence[Point], screen: Screen) -> list[str]:
        rows: list[Row] = []
        for point in points:
            at = place(point)
            if (at.table, at.address) in self._values:
                data = b"" if at.table.holds_bits else self._data(at.table, at.address, at.count)
                raw = data.hex(" ", 2).upper() if data else self._bit(at.table, at.address)
                rows.append([point.name, str(at), at.ref, raw, " ".join(at.details()), self.reading(point)])
        return (
            ["", *screen.table(["tag", "address", "ref", "raw", "encoding", "value"], rows)] if rows else []
        )

    def reading(self, point: Point) -> str:
        """What the map makes of it."""
        at = place(point)
        words = [self._values.get((at.table, at.address + n), "not read") for n in range(at.count)]
        if why := next((word for word in words if isinstance(word, str)), ""):
            return f"error: {why}"
        if at.table.holds_bits:
            return format_value(point.type, bool(words[0]) != point.invert)
        raw, fits = RegisterCodec(point).decode(self._data(at.table, at.address, at.count))
        if raw is None:
            return "no value"
        return " ".join(filter(None, [format_value(point.type, raw), point.unit, "(clamped)" * (not fits)]))

    def is_implausible(self, point: Point) -> bool:
        at = place(point)
        if not (at.encoding and (data := self._data(at.table, at.address, at.count))):
            return False
        return (
            point.scale == 1 and not meaning(at.table, at.address, at.encoding, at.order, data).is_plausible
        )

    def facts(self, stretch: AddressRun, address: int) -> dict[str, Any]:
        table = stretch.table
        value = self._values[table, address]
        is_read = isinstance(value, int)
        facts: dict[str, Any] = {
            "table": table,
            "address": address,
            "ref": ref(table, address),
            "value": value if is_read else None,
            "error": None if is_read else value,
            "tags": [point.name for point in self._points.get((table, address), ())],
        }
        if is_read and not table.holds_bits:
            facts |= {"hex": f"{value:04X}", "as": {}}
            for it in self.meanings(stretch, address):
                number = float(it.value) if it.is_float else it.number
                facts["as"].setdefault(it.encoding, {})[it.at.order] = (
                    number if math.isfinite(number) else None
                )
        return facts

    def state(self, stretch: AddressRun, address: int, followed: Sequence[Meaning]) -> PlaceState:
        """With the value of each tag there, and of the `followed` meanings that include it."""
        table = stretch.table
        value = self._values[table, address]
        if isinstance(value, str):
            return PlaceState(f"error: {value}", self.facts(stretch, address))
        remarks = [f"{it.name} = {self.reading(it)}" for it in self._points.get((table, address), ())]
        for it in followed:
            is_here = it.at.table is table and 0 <= address - it.at.address < it.at.count
            if is_here and (data := self._data(table, it.at.address, it.at.count)):
                now = meaning(table, it.at.address, it.encoding, it.at.order, data).scaled(it.power)
                remarks.append(f"{' '.join(it.at.details())} = {now.value}")
        text = str(value) if table.holds_bits else f"0x{value:04X} ({value})"
        return PlaceState(text, self.facts(stretch, address), ", ".join(remarks))

    def _raw_table(
        self,
        table: Table,
        meanings: dict[int, list[Meaning]],
        encodings: Sequence[Encoding],
        screen: Screen,
        chosen: Container[ModbusAddress],
    ) -> Iterator[str]:
        kinds = [(it, order) for it in encodings for order in self._orders(it)]
        headings = ["address", "ref", "value"]
        if not table.holds_bits:
            headings[2:] = [
                "hex",
                *(f">{'BADC' if order.swaps_bytes and not self._order else it} " for it, order in kinds),
            ]
        rows: list[Row] = []
        errors: dict[int, str] = {}
        for value, alike in groupby(meanings, lambda address: self._values[table, address]):
            addresses = list(alike)
            if isinstance(value, str):
                tags = first_few(list(dict.fromkeys(n for it in addresses for n in self._tags(table, it))), 3)
                errors[len(rows)] = f"error: {value}  {tags}"
                rows.append(
                    [
                        _span(addresses[0], addresses[-1]),
                        ref(table, addresses[0]),
                        *[""] * (len(headings) - 1),
                    ]
                )
                continue
            for address in addresses:
                cells = [_cell(it, screen, chosen) for it in meanings[address] if it.encoding in encodings]
                raw = str(value) if table.holds_bits else f"{value:04X}"
                rows.append(
                    [str(address), ref(table, address), raw, *cells, first_few(self._tags(table, address), 3)]
                )
        heading, *lines = screen.table([*headings, "tag"], rows)
        yield heading
        for n, line in enumerate(lines):
            yield f"{line}  {screen.table([''], [[errors[n]]])[1]}" if n in errors else line

    def _tags(self, table: Table, address: int) -> list[str]:
        points = self._points.get((table, address), ())
        return [it.name + ("" if place(it).bit is None else f" (bit {place(it).bit})") for it in points]

    def _orders(self, encoding: Encoding) -> Sequence[Order]:
        if self._order and encoding.registers == 1:
            return [Order.BADC if self._order.swaps_bytes else Order.ABCD]
        return [self._order] if self._order else orders_of(encoding)

    def _bit(self, table: Table, address: int) -> str:
        value = self._values[table, address]
        return str(value) if table.holds_bits and isinstance(value, int) else ""

    def _data(self, table: Table, address: int, count: int) -> bytes:
        """Empty unless all were read."""
        words = [self._values.get((table, address + n)) for n in range(count)]
        read = [word.to_bytes(2) for word in words if isinstance(word, int)]
        return b"".join(read) if len(read) == count else b""


def _span(first: int, last: int) -> str:
    return f"{first}-{last}" if last > first else str(first)


def _cell(it: Meaning, screen: Screen, chosen: Container[ModbusAddress]) -> Styled:
    """Brackets do the work of dimming in a file or a pipe."""
    if not it.is_plausible:
        return Styled(f"({it.number:.2g})", DIM)
    if it.is_float:
        text = f"{it.number:.{(4, 7, 0, 11)[it.at.count - 1]}g}"
    else:
        text = (
            f"{it.number:.3e}" if abs(it.number) >= 1e10 and screen.width < _WIDE_ENOUGH else str(it.number)
        )
    return Styled(f"{text}*", BOLD) if it.at in chosen else Styled(f"{text} ")
