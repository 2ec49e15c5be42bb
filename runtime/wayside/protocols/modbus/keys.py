"""The keys by which an entry of the I/O map gives a Modbus address, and the checks on them."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from wayside.lang.types import Kind, Scalar
from wayside.lang.values import format_value, parse_integer
from wayside.protocols.modbus.address import REF_TABLES, Encoding, ModbusAddress, Order, Table, place
from wayside.site.map.entries import ValueKeys
from wayside.site.map.io_map import Point
from wayside.site.map.mistakes import EntryMistakes
from wayside.site.yaml.fields import AnyCase, Integer, Parsed, String, between
from wayside.site.yaml.reader import Model, describe
from wayside.text.diagnostics import Diagnostic
from wayside.text.durations import MILLISECOND

TABLES = tuple(table.value for table in Table)
ADDRESS_KEYS = (*TABLES, "ref")
ADDRESS_HINT = f"Give one of {', '.join(f'`{key}`' for key in ADDRESS_KEYS)}."

_SENDABLE = (Kind.BOOL, Kind.INT, Kind.BITS, Kind.REAL, Kind.TIME, Kind.ENUM)


def _four_letters(order: Any) -> Any:
    others = {
        "AB": "ABCD",
        "BA": "BADC",
        "ABCDEFGH": "ABCD",
        "GHEFCDAB": "CDAB",
        "BADCFEHG": "BADC",
        "HGFEDCBA": "DCBA",
    }
    return others.get(order.upper().replace(" ", ""), order) if isinstance(order, str) else order


def parse_wire_address(text: str) -> int:
    # Data sheets also write hexadecimal as 1A0h.
    return parse_integer(re.sub("^([0-9a-f]+)h$", r"0x\1", text, flags=re.IGNORECASE))


WireAddress = Annotated[
    int, Parsed(parse_wire_address, "an address", ("integer", "string")), between(0, 65535)
]


class ModbusKeys(Model):
    coil: WireAddress | None = Field(None, description="A coil's address on the wire, from 0.")
    discrete_input: WireAddress | None = Field(None, description="A discrete input's address, from 0.")
    input_register: WireAddress | None = Field(None, description="An input register's address, from 0.")
    holding_register: WireAddress | None = Field(None, description="A holding register's address, from 0.")
    ref: String | None = Field(None, description="A data sheet's number: 40021 is holding register 20.")
    bit: Annotated[Integer, between(0, 15)] | None = Field(
        None, description="A bit of the register; 0 is lowest."
    )
    encoding: Annotated[Encoding, AnyCase] | None = Field(None, description="The number's form on the wire.")
    order: Annotated[Order, AnyCase, BeforeValidator(_four_letters)] = Field(
        Order.ABCD, description="The order of its bytes on the wire. A is the most significant."
    )


class ServeEntry(ValueKeys, ModbusKeys):
    """A place in the Modbus tables, and how a value is written there."""


def read_address(type: Scalar, mistakes: EntryMistakes) -> ModbusAddress | None:
    entry = mistakes.entry
    assert isinstance(entry, ModbusKeys)
    places = list(mistakes.given(*ADDRESS_KEYS))
    if len(places) != 1:
        count = f"both `{places[0]}` and `{places[1]}`" if places else "no address"
        mistakes.add(places[1] if places else None, f"`{mistakes.name}` has {count}", ADDRESS_HINT)
        return None
    key = places[0]
    found = _ref(entry.ref, mistakes) if entry.ref is not None else (Table(key), getattr(entry, key))
    if found is None:
        return None
    table, address = found
    if table.holds_bits:
        if type.kind is not Kind.BOOL:
            message = f"`{mistakes.name}` is of type {type}, but a {table} holds one bit"
            mistakes.add(key, message, "Use a register, or make it a BOOL.")
        for other in mistakes.given("bit", "encoding", "order"):
            mistakes.add(
                other, f"a {table} is one bit, and has no `{other}`", "Remove it, or use a register."
            )
        return ModbusAddress(table, address)
    if type.kind not in _SENDABLE:
        mistakes.add("type", f"a {type} cannot be sent over Modbus", "Use a BOOL, a number or a TIME.")
        return None
    if type.kind is not Kind.BOOL and entry.bit is not None:
        mistakes.add("bit", f"one bit is a BOOL, not {type}", "Remove `bit`, or make it a BOOL.")
    elif type.kind is Kind.BOOL and entry.encoding not in (None, Encoding.UINT16, Encoding.INT16):
        hint = "Give it a numeric `type`." if entry.bit is None else "Name the register that holds the bit."
        mistakes.add("encoding", f"`{mistakes.name}` is a BOOL, which cannot be a {entry.encoding}", hint)
    encoding = Encoding.UINT16 if type.kind is Kind.BOOL else entry.encoding or natural_encoding(type)
    if address + encoding.registers > 65536:
        message = f"a {encoding} at {address} runs past the last register, 65535"
        mistakes.add(key, message, f"It takes {encoding.registers} registers.")
    return ModbusAddress(table, address, encoding, entry.order, entry.bit)


def natural_encoding(type: Scalar) -> Encoding:
    if type.kind is Kind.REAL:
        return Encoding(f"float{type.bits}")
    if type.kind is Kind.TIME:
        return Encoding.INT32
    if type.kind is Kind.ENUM:
        return Encoding.INT16
    return Encoding(f"{'int' if type.low < 0 else 'uint'}{max(16, type.bits)}")


def _ref(text: str, mistakes: EntryMistakes) -> tuple[Table, int] | None:
    digits = re.sub("^([134])[xX]", r"\1", text.strip())
    if re.fullmatch("[0134][0-9]{4,5}", digits) and 1 <= int(digits[1:]) <= 65536:
        return REF_TABLES[digits[0]], int(digits[1:]) - 1
    hint = "It has five or six digits, and counts from 00001, 10001, 30001 or 40001."
    if re.fullmatch("[0-9]{1,4}", digits) and int(digits):
        hint += f" For that coil write {digits:0>5}, with the zeros."
    elif digits.lower().startswith("0x"):
        hint = "That could be a coil or a hexadecimal address. Write a coil like 00021, or use a table's key."
    mistakes.add("ref", f"{describe(text)} is not a Modbus reference", hint)
    return None


def check_output(point: Point, mistakes: EntryMistakes) -> None:
    if not place(point).table.writable:
        message = f"an output cannot be written to {point.address}: that table is read-only"
        mistakes.add(next(mistakes.given(*ADDRESS_KEYS)), message, "Use a `coil` or a `holding_register`.")
    elif mistakes.clean:
        _check_safe_fits(point, mistakes)


def _check_safe_fits(point: Point, mistakes: EntryMistakes) -> None:
    assert not isinstance(point.safe, str)
    if (encoding := place(point).encoding) is None:
        return
    wire = point.safe / MILLISECOND if point.type.kind is Kind.TIME else point.safe
    if (point.scale, point.offset) != (1, 0):
        wire = (wire - point.offset) / point.scale
    try:
        struct.pack(">" + encoding.code, wire if encoding.startswith("float") else round(wire))
    except (struct.error, OverflowError):
        safe = format_value(point.type, point.safe)
        message = f"the safe value {safe} is {wire:g} on the wire, which does not fit {encoding}"
        mistakes.add(next(mistakes.given("safe"), None), message, "Give a `safe` value that can be written.")


def likely_slips(point: Point, entry: ValueKeys, is_input: bool) -> Iterator[Diagnostic]:
    assert isinstance(entry, ModbusKeys)
    name, where = point.name, place(point)
    if where.table.holds_bits:
        return
    if entry.type is None and where.bit is None:
        message = f"`{name}` takes a whole register but has no `type`, so it is a BOOL"
        yield Diagnostic(point.span, message, "Give it a `type`, or a `bit`.", "warning")
    if point.type.kind is Kind.REAL and entry.encoding is None and point.scale != 1:
        message = f"`{name}` is scaled but has no `encoding`, so it is a {where.encoding} on {where}"
        yield Diagnostic(point.span, message, "State its `encoding`, such as int16.", "warning")
    elif point.type.kind is Kind.INT and is_input and point.scale % 1:
        message = f"`{name}` is scaled by {point.scale:g}, and as {point.type} it loses its fraction"
        yield Diagnostic(point.span, message, "Make it a REAL to keep it.", "warning")
    wire_address = getattr(entry, where.table) or 0
    if 0 < wire_address - int(where.table.ref_digit) * 10000 < 1000:
        message = f"{wire_address} is taken as the address on the wire, but looks like a data sheet's number"
        hint = f"If it is one, write `ref: {wire_address}`."
        yield Diagnostic(entry.span_of(where.table), message, hint, "warning")
