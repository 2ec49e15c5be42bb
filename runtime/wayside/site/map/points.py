"""One entry of an I/O map to its point or command. Each function adds what is wrong to `errors`."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterator

from wayside.lang.types import BOOL, Kind, Raw, Scalar
from wayside.lang.values import format_value, parse_value
from wayside.site.map.devices import ModbusDevice, OpcUaDevice
from wayside.site.map.entries import CommandEntry, InputEntry, OutputEntry, PointEntry, ServeEntry
from wayside.site.map.io_map import Command, Encoding, ModbusAddress, NodeAddress, Point, Table
from wayside.site.yaml.reader import Model, describe
from wayside.text.diagnostics import Diagnostic, Span
from wayside.text.durations import MILLISECOND

_MODBUS_PLACES = (*(table.value for table in Table), "ref")
_REF_TABLES = {table.ref_digit: table for table in Table}
_NUMERIC = (Kind.INT, Kind.BITS, Kind.REAL, Kind.TIME)
_NODE = re.compile(
    r"(?:ns\s*=\s*(?P<index>[0-9]{1,5})\s*;\s*|nsu\s*=\s*(?P<uri>[^;]+?)\s*;\s*)?"
    r"(?:(i)\s*=\s*([0-9]{1,10})|(s)=(.+)|(g)=([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})|(b)=([a-z0-9+/]+=*))",
    re.IGNORECASE,
)


class _Mistakes:
    """What is wrong with one entry."""

    def __init__(self, name: str, span: Span, entry: Model, errors: list[Diagnostic]) -> None:
        self.name, self.span, self.entry = name, span, entry
        self.errors, self.clean = errors, True

    def add(self, key: str | None, message: str, hint: str) -> None:
        self.clean = False
        self.errors.append(Diagnostic(self.entry.span_of(key) if key else self.span, message, hint))

    def given(self, *keys: str) -> Iterator[str]:
        return (key for key in keys if key in self.entry.model_fields_set)

    def value(self, key: str, type: Scalar) -> Raw | None:
        if (text := getattr(self.entry, key)) is None:
            return None
        try:
            return parse_value(type, text)
        except ValueError as error:
            unstated = " Give it a `type`." * ("type" not in self.entry.model_fields_set)
            self.add(key, str(error), f"`{self.name}` is of type {type}.{unstated}")
            return None


def resolve_point(
    name: str,
    span: Span,
    entry: PointEntry,
    device: ModbusDevice | OpcUaDevice | None,
    errors: list[Diagnostic],
) -> Point | None:
    """None if it has no address. With no `device` (unknown or faulty), it is checked as far as it can be."""
    mistakes, type = _Mistakes(name, span, entry, errors), entry.type or BOOL
    modbus = node = None
    if isinstance(device, OpcUaDevice) or (device is None and entry.node):
        node = _node(entry, mistakes)
    elif entry.node is not None:
        mistakes.add("node", f"`{entry.device}` is a Modbus device, and has no nodes", _address_hint())
    else:
        modbus = _modbus(entry, type, mistakes)
    _check_conversion(entry, type, mistakes)
    safe = mistakes.value("safe", type)
    heartbeat = entry.heartbeat if isinstance(entry, OutputEntry) else None
    if heartbeat and type.kind not in (Kind.BOOL, Kind.INT, Kind.BITS):
        mistakes.add("heartbeat", f"a heartbeat cannot be a {type}", "Make it a BOOL or an integer.")
    if entry.alarm and type.kind is not Kind.BOOL:
        hint = "Compare it in the logic, and mark the BOOL that results."
        mistakes.add("alarm", f"an alarm is a BOOL, and `{name}` is of type {type}", hint)
    elif entry.alarm and heartbeat:
        mistakes.add("alarm", "a heartbeat cannot be an alarm", "Remove one of the two keys.")
    _check_located(entry.at, "Q" if isinstance(entry, OutputEntry) else "I", type, mistakes)
    point = Point(
        name,
        entry.device,
        type,
        type.default if safe is None else safe,
        modbus,
        node,
        entry.scale,
        entry.offset,
        entry.invert,
        isinstance(entry, InputEntry) and entry.hold,
        heartbeat,
        entry.at,
        entry.description,
        entry.unit,
        span,
        entry.alarm,
    )
    if isinstance(entry, OutputEntry) and modbus:
        if not modbus.table.writable:
            message = f"an output cannot be written to {modbus}: that table is read-only"
            mistakes.add(place_key(entry), message, "Use a `coil` or a `holding_register`.")
        elif mistakes.clean:
            _check_safe_fits(point, mistakes)
    return point if modbus or node else None


def resolve_served(
    name: str, span: Span, entry: ServeEntry, type: Scalar, errors: list[Diagnostic]
) -> Point | None:
    mistakes = _Mistakes(name, span, entry, errors)
    if entry.type and entry.type.name != type.name:
        mistakes.add(
            "type", f"`{name}` is of type {type}, not {entry.type}", "Remove `type`, or use `encoding`."
        )
    modbus = _modbus(entry, type, mistakes)
    _check_conversion(entry, type, mistakes)
    if modbus is None:
        return None
    conversion = entry.scale, entry.offset, entry.invert
    return Point(
        name, "", type, type.default, modbus, None, *conversion, description=entry.description, span=span
    )


def resolve_command(name: str, span: Span, entry: CommandEntry, errors: list[Diagnostic]) -> Command:
    mistakes, type = _Mistakes(name, span, entry, errors), entry.type or BOOL
    initial = mistakes.value("initial", type)
    low = high = None
    if type.kind in (Kind.BOOL, Kind.STRING):
        for key in mistakes.given("min", "max"):
            mistakes.add(key, f"a {type} has no `{key}`", "Give the command a numeric `type`.")
    else:
        low, high = mistakes.value("min", type), mistakes.value("max", type)
    assert not isinstance(low, str) and not isinstance(high, str)
    start = type.default if initial is None else initial
    if low is not None and high is not None and low > high:
        mistakes.add("max", "`max` is less than `min`", "Swap them.")
    elif not isinstance(start, str):
        start = start if low is None else max(start, low)
        start = start if high is None else min(start, high)
        if initial is not None and start != initial:
            mistakes.add(
                "initial", "`initial` is outside the command's range", "Keep it from `min` to `max`."
            )
    if entry.momentary and type is not BOOL:
        mistakes.add("momentary", f"a momentary command is a BOOL, not {type}", "Remove one of the two.")
    elif entry.momentary and (initial or entry.retain):
        key = "retain" if entry.retain else "initial"
        mistakes.add(key, "a momentary command always starts FALSE", f"Remove `{key}`.")
    _check_located(entry.at, "IM", type, mistakes)
    return Command(
        name,
        type,
        start,
        entry.momentary,
        low,
        high,
        entry.retain,
        entry.at,
        entry.description,
        entry.unit,
        span,
    )


def place_key(entry: ServeEntry) -> str:
    """The key that gives the entry's address."""
    return next((key for key in _MODBUS_PLACES if getattr(entry, key) is not None), "node")


def _address_hint() -> str:
    return f"Give one of {', '.join(f'`{key}`' for key in _MODBUS_PLACES)}."


def _modbus(entry: ServeEntry, type: Scalar, mistakes: _Mistakes) -> ModbusAddress | None:
    places = list(mistakes.given(*_MODBUS_PLACES))
    if len(places) != 1:
        count = f"both `{places[0]}` and `{places[1]}`" if places else "no address"
        mistakes.add(places[1] if places else None, f"`{mistakes.name}` has {count}", _address_hint())
        return None
    key = places[0]
    place = _ref(entry.ref, mistakes) if entry.ref is not None else (Table(key), getattr(entry, key))
    if place is None:
        return None
    table, address = place
    if table.holds_bits:
        if type.kind is not Kind.BOOL:
            message = f"`{mistakes.name}` is of type {type}, but a {table} holds one bit"
            mistakes.add(key, message, "Use a register, or make it a BOOL.")
        for other in mistakes.given("bit", "encoding", "order"):
            mistakes.add(
                other, f"a {table} is one bit, and has no `{other}`", "Remove it, or use a register."
            )
        return ModbusAddress(table, address)
    if type.kind not in (*_NUMERIC, Kind.BOOL, Kind.ENUM):
        mistakes.add("type", f"a {type} cannot be sent over Modbus", "Use a BOOL, a number or a TIME.")
        return None
    if type.kind is not Kind.BOOL and entry.bit is not None:
        mistakes.add("bit", f"one bit is a BOOL, not {type}", "Remove `bit`, or make it a BOOL.")
    elif type.kind is Kind.BOOL and entry.encoding not in (None, Encoding.UINT16, Encoding.INT16):
        hint = "Give it a numeric `type`." if entry.bit is None else "Name the register that holds the bit."
        mistakes.add("encoding", f"`{mistakes.name}` is a BOOL, which cannot be a {entry.encoding}", hint)
    encoding = Encoding.UINT16 if type.kind is Kind.BOOL else entry.encoding or _natural_encoding(type)
    if address + encoding.registers > 65536:
        message = f"a {encoding} at {address} runs past the last register, 65535"
        mistakes.add(key, message, f"It takes {encoding.registers} registers.")
    return ModbusAddress(table, address, encoding, entry.order, entry.bit)


def _natural_encoding(type: Scalar) -> Encoding:
    if type.kind is Kind.REAL:
        return Encoding(f"float{type.bits}")
    if type.kind is Kind.TIME:
        return Encoding.INT32
    if type.kind is Kind.ENUM:
        return Encoding.INT16
    return Encoding(f"{'int' if type.low < 0 else 'uint'}{max(16, type.bits)}")


def _ref(text: str, mistakes: _Mistakes) -> tuple[Table, int] | None:
    digits = re.sub("^([134])[xX]", r"\1", text.strip())
    if re.fullmatch("[0134][0-9]{4,5}", digits) and 1 <= int(digits[1:]) <= 65536:
        return _REF_TABLES[digits[0]], int(digits[1:]) - 1
    hint = "It has five or six digits, and counts from 00001, 10001, 30001 or 40001."
    if re.fullmatch("[0-9]{1,4}", digits) and int(digits):
        hint += f" For that coil write {digits:0>5}, with the zeros."
    elif digits.lower().startswith("0x"):
        hint = "That could be a coil or a hexadecimal address. Write a coil like 00021, or use a table's key."
    mistakes.add("ref", f"{describe(text)} is not a Modbus reference", hint)
    return None


def _node(entry: PointEntry, mistakes: _Mistakes) -> NodeAddress | None:
    hint = "Name a node like `node: ns=2;s=Stop` or `node: nsu=urn:maker;i=7`."
    modbus_keys = list(mistakes.given(*_MODBUS_PLACES, "bit", "encoding", "order"))
    for key in modbus_keys:
        mistakes.add(key, f"`{key}` is for Modbus, and `{mistakes.name}` is on an OPC UA device", hint)
    if entry.node is None:
        if not modbus_keys:
            mistakes.add(None, f"`{mistakes.name}` has no `node`", hint)
        return None
    if found := _NODE.fullmatch(entry.node.strip()):
        kind, value = (part for part in found.groups()[2:] if part is not None)
        kind, index = kind.lower(), int(found["index"] or 0)
        if (
            index < 2**16
            and not (kind == "i" and int(value) >= 2**32)
            and not (kind == "b" and len(value) % 4)
        ):
            return NodeAddress(found["uri"] or index, f"{kind}={int(value) if kind == 'i' else value}")
    mistakes.add("node", f"{describe(entry.node)} is not an OPC UA node id", hint)
    return None


def _check_conversion(entry: ServeEntry, type: Scalar, mistakes: _Mistakes) -> None:
    if entry.invert and type.kind is not Kind.BOOL:
        mistakes.add(
            "invert", f"only a BOOL can be inverted, not {type}", "Use `scale: -1` to change a sign."
        )
    if type.kind not in _NUMERIC:
        for key in mistakes.given("scale", "offset"):
            mistakes.add(
                key, f"`{mistakes.name}` is a {type}, which has no `{key}`", "Give it a numeric `type`."
            )
    elif entry.scale == 0:
        mistakes.add("scale", "a scale of 0 would make every value the same", "The default is 1.")


def _check_safe_fits(point: Point, mistakes: _Mistakes) -> None:
    assert point.modbus and not isinstance(point.safe, str)
    if (encoding := point.modbus.encoding) is None:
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


def _check_located(at: str | None, areas: str, type: Scalar, mistakes: _Mistakes) -> None:
    if at is None:
        return
    if at[1] not in areas:
        hint = "Inputs are at %I, outputs at %Q, and commands at %I or %M."
        mistakes.add("at", f"`{mistakes.name}` cannot be at {at}", hint)
    elif (at[2] == "X") != (type is BOOL):
        hint = "A BOOL is at an X address, and a number at B, W, D or L."
        mistakes.add("at", f"`{mistakes.name}` is of type {type}, which does not go at {at}", hint)
