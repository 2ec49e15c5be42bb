"""One entry of an I/O map to its point or command. Each function adds what is wrong to `errors`."""

from __future__ import annotations

from dataclasses import replace

from wayside.lang.types import BOOL, Kind, Scalar
from wayside.site.map.devices import Device
from wayside.site.map.entries import CommandEntry, InputKeys, OutputKeys, PointKeys, ValueKeys
from wayside.site.map.io_map import Command, Point, PointAddress
from wayside.site.map.mistakes import EntryMistakes
from wayside.site.map.protocol import FieldProtocol, protocol_of, protocols, serving_protocol
from wayside.text.diagnostics import Diagnostic, Span

_NUMERIC = (Kind.INT, Kind.BITS, Kind.REAL, Kind.TIME)


def resolve_point(
    name: str,
    span: Span,
    entry: PointKeys,
    device: Device | None,
    errors: list[Diagnostic],
) -> Point | None:
    """None if it has no address. With no `device` (unknown or faulty), it is checked as far as it can be."""
    mistakes, type = EntryMistakes(name, span, entry, errors), entry.type or BOOL
    protocol = protocol_of(device) if device else _implied_protocol(entry)
    address = _address(protocol, type, mistakes)
    _check_conversion(entry, type, mistakes)
    safe = mistakes.value("safe", type)
    heartbeat = entry.heartbeat if isinstance(entry, OutputKeys) else None
    if heartbeat and type.kind not in (Kind.BOOL, Kind.INT, Kind.BITS):
        mistakes.add("heartbeat", f"a heartbeat cannot be a {type}", "Make it a BOOL or an integer.")
    if entry.alarm and type.kind is not Kind.BOOL:
        hint = "Compare it in the logic, and mark the BOOL that results."
        mistakes.add("alarm", f"an alarm is a BOOL, and `{name}` is of type {type}", hint)
    elif entry.alarm and heartbeat:
        mistakes.add("alarm", "a heartbeat cannot be an alarm", "Remove one of the two keys.")
    elif entry.priority and not entry.alarm:
        mistakes.add(
            "priority", f"`{name}` has a priority, but is no alarm", "Add `alarm: true`, or remove it."
        )
    _check_located(entry.at, "Q" if isinstance(entry, OutputKeys) else "I", type, mistakes)
    if address is None:
        return None
    point = Point(
        name,
        entry.device,
        type,
        type.default if safe is None else safe,
        address,
        entry.scale,
        entry.offset,
        entry.invert,
        isinstance(entry, InputKeys) and entry.hold,
        heartbeat,
        entry.at,
        entry.description,
        entry.unit,
        span,
        entry.alarm,
        refresh=not isinstance(entry, OutputKeys) or entry.refresh,
        priority=entry.priority,
    )
    if isinstance(entry, InputKeys) and (entry.no_value or entry.poll):
        point = replace(point, no_value=sum(entry.no_value, ()), poll=entry.poll)
        if point.no_value and type.kind not in (Kind.BOOL, *_NUMERIC):
            mistakes.add("no_value", f"`{name}` is a {type}, which has no `no_value`", "Remove it.")
    if isinstance(entry, OutputKeys):
        protocol.check_output(point, mistakes)
    if device is not None:
        protocol.check_point(point, device, mistakes)
    return point


def resolve_served(
    name: str, span: Span, entry: ValueKeys, type: Scalar, errors: list[Diagnostic]
) -> Point | None:
    mistakes = EntryMistakes(name, span, entry, errors)
    if entry.type and entry.type.name != type.name:
        mistakes.add(
            "type", f"`{name}` is of type {type}, not {entry.type}", "Remove `type`, or use `encoding`."
        )
    address = serving_protocol().address(type, mistakes)
    _check_conversion(entry, type, mistakes)
    if address is None:
        return None
    conversion = entry.scale, entry.offset, entry.invert
    return Point(name, "", type, type.default, address, *conversion, description=entry.description, span=span)


def resolve_command(name: str, span: Span, entry: CommandEntry, errors: list[Diagnostic]) -> Command:
    mistakes, type = EntryMistakes(name, span, entry, errors), entry.type or BOOL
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


def address_key(entry: ValueKeys) -> str:
    """The key that gives the address of an entry that has one."""
    return next(key for each in protocols() for key in each.address_keys if key in entry.model_fields_set)


def _implied_protocol(entry: PointKeys) -> FieldProtocol:
    addressed = (each for each in reversed(protocols()) if entry.model_fields_set & {*each.address_keys})
    return next(addressed, protocols()[0])


def _address(protocol: FieldProtocol, type: Scalar, mistakes: EntryMistakes) -> PointAddress | None:
    for other in protocols():
        for key in mistakes.given(*other.point_keys.model_fields) if other is not protocol else ():
            message = f"`{key}` is for {other.title}, and `{mistakes.name}` is on {protocol.a_title} device"
            mistakes.add(key, message, protocol.address_hint)
    # An address of the wrong protocol is one mistake, and not a missing address as well.
    addressed = any(mistakes.given(*protocol.address_keys))
    return protocol.address(type, mistakes) if mistakes.clean or addressed else None


def _check_conversion(entry: ValueKeys, type: Scalar, mistakes: EntryMistakes) -> None:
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


def _check_located(at: str | None, areas: str, type: Scalar, mistakes: EntryMistakes) -> None:
    if at is None:
        return
    if at[1] not in areas:
        hint = "Inputs are at %I, outputs at %Q, and commands at %I or %M."
        mistakes.add("at", f"`{mistakes.name}` cannot be at {at}", hint)
    elif (at[2] == "X") != (type is BOOL):
        hint = "A BOOL is at an X address, and a number at B, W, D or L."
        mistakes.add("at", f"`{mistakes.name}` is of type {type}, which does not go at {at}", hint)
