"""The I/O list: every tag with its address on the wire, to check against the drawings and data sheets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Sized
from typing import Any

from wayside.lang.dialects import Dialect, dialect_of
from wayside.lang.types import Raw, Scalar
from wayside.lang.values import format_value
from wayside.site.loader import Site
from wayside.site.map.io_map import Command, Point
from wayside.site.map.protocol import bus_cycles
from wayside.site.priority import Priority
from wayside.text.diagnostics import printable
from wayside.text.durations import format_duration
from wayside.text.tables import aligned, counted

_PLANT_RULES = "`run` leaves out the rules that name the plant"
_FIELD_RULES = "`run` leaves out the rules about the layout's field"
_Row = tuple[str, ...]


def io_tables(site: Site, served: dict[str, Point]) -> dict[str, tuple[_Row, list[_Row]]]:
    """The headings and the rows of each."""
    io_map = site.io_map
    devices: list[_Row] = [
        (
            name,
            device.protocol,
            device.url if device.unit_id is None else f"{device.url} unit {device.unit_id}",
            format_duration(device.stale_after),
            device.description,
        )
        for name, device in io_map.devices.items()
    ]
    buses: list[_Row] = [
        (
            it.address,
            it.setting,
            ", ".join(it.devices),
            str(it.requests),
            f"at least {format_duration(it.time)}",
        )
        for it in bus_cycles(io_map)
    ]
    point_headings = ("Type", "Device", "Wire address", "Ref", "Safe", "Details", "Description")
    return {
        "devices": (("Device", "Protocol", "Address", "Stale after", "Description"), devices),
        "buses": (("Bus", "Setting", "Devices", "Requests", "Cycle time"), buses),
        "inputs": (("Input", *point_headings), [_point_row(point) for point in io_map.inputs.values()]),
        "outputs": (("Output", *point_headings), [_point_row(point) for point in io_map.outputs.values()]),
        "commands": (
            ("Command", "Type", "Initial", "Details", "Description"),
            [_command_row(command) for command in io_map.commands.values()],
        ),
        "served": (("Served", *point_headings), [_point_row(point) for point in served.values()]),
    }


def site_text(site: Site, served: dict[str, Point], plant_rules: Sequence[str] = ()) -> str:
    tables = (
        *(_table(*table) for table in io_tables(site, served).values()),
        f"{_PLANT_RULES}: {', '.join(plant_rules)}." if plant_rules else "",
        f"{_FIELD_RULES}: {', '.join(rule.name for rule in site.field_rules)}." if site.field_rules else "",
        "\n".join(_dialect_lines(site)),
        _summary(site),
    )
    return "\n\n".join(filter(None, tables))


def site_json(site: Site, served: dict[str, Point], plant_rules: Sequence[str] = ()) -> dict[str, Any]:
    """Lengths of time are in seconds. `dialects` has one entry for each file of `logic`."""
    io_map = site.io_map
    return {
        "name": site.name,
        "checksum": site.checksum,
        "scan": site.period / 1e9,
        "logic": [source.name for source in site.logic],
        "dialects": [dialect_of(source).value for source in site.logic],
        "rules": [rule.name for rule in site.rules],
        "plant": [source.name for source in site.plant],
        "plant_rules": list(plant_rules),
        "field_rules": [rule.name for rule in site.field_rules],
        "devices": [
            {
                "name": name,
                "protocol": device.protocol,
                **device.address.as_json(),
                "unit": device.unit_id,
                "stale_after": device.stale_after / 1e9,
            }
            for name, device in io_map.devices.items()
        ],
        "buses": [
            {
                "address": it.address,
                "devices": list(it.devices),
                "requests": it.requests,
                "cycle": it.time / 1e9,
            }
            for it in bus_cycles(io_map)
        ],
        "inputs": [_point_json(point) for point in io_map.inputs.values()],
        "outputs": [_point_json(point) for point in io_map.outputs.values()],
        "commands": [
            {
                **_tag_json(command),
                "momentary": command.momentary,
                "retain": command.retain,
                **{
                    key: _json_value(command.type, getattr(command, key)) for key in ("initial", "min", "max")
                },
            }
            for command in io_map.commands.values()
        ],
        "serve": [_point_json(point) for point in served.values()],
    }


def _dialect_lines(site: Site) -> Iterator[str]:
    for dialect in (Dialect.OPENPLC, Dialect.CODESYS):
        if names := [printable(source.name) for source in site.logic if dialect_of(source) is dialect]:
            yield f"Dialect {dialect}: {', '.join(names)}."


def _summary(site: Site) -> str:
    io_map = site.io_map
    parts: dict[str, Sized] = {
        "input": io_map.inputs,
        "output": io_map.outputs,
        "command": io_map.commands,
        "rule": (*site.rules, *site.field_rules),
    }
    counts = "".join(f"{counted(len(of), word)}, " for word, of in parts.items() if of)
    return (
        f"{printable(site.name)}: OK. {counts}scan {format_duration(site.period)}, checksum {site.checksum}."
    )


def _table(headings: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> str:
    """Aligned columns, without those that are empty throughout."""
    columns = [
        [heading, *cells]
        for heading, cells in zip(headings, zip(*rows, strict=True), strict=False)
        if any(cells)
    ]
    return "\n".join(aligned(list(zip(*columns, strict=True))))


def _point_row(point: Point) -> tuple[str, ...]:
    return (
        point.name,
        point.type.name,
        point.device,
        str(point.address),
        point.address.ref,
        format_value(point.type, point.safe) if point.device else "",
        ", ".join(_point_details(point)),
        point.description,
    )


def _point_details(point: Point) -> Iterator[str]:
    yield from point.address.details()
    if point.scale != 1:
        yield f"scale {point.scale:.10g}"
    if point.offset:
        yield f"offset {point.offset:.10g}"
    if point.heartbeat:
        yield f"heartbeat {format_duration(point.heartbeat)}"
    if point.poll:
        yield f"poll {format_duration(point.poll)}"
    if point.no_value:
        yield f"no value {' or '.join(map(str, point.no_value))}"
    if not point.refresh:
        yield "no refresh"
    flags = "invert" * point.invert, "hold" * point.hold, "alarm" * point.alarm
    yield from filter(None, (*flags, point.priority and f"{point.priority} priority", point.unit, point.at))


def _command_row(command: Command) -> tuple[str, ...]:
    bounds = {"min": command.min, "max": command.max}
    details = (
        "momentary" * command.momentary,
        *(f"{key} {format_value(command.type, raw)}" for key, raw in bounds.items() if raw is not None),
        "retain" * command.retain,
        command.unit,
        command.at,
    )
    initial = format_value(command.type, command.initial)
    return command.name, command.type.name, initial, ", ".join(filter(None, details)), command.description


def _tag_json(tag: Point | Command) -> dict[str, Any]:
    return {
        "name": tag.name,
        "type": tag.type.name,
        "description": tag.description,
        "unit": tag.unit,
        "at": tag.at,
    }


def _point_json(point: Point) -> dict[str, Any]:
    entry = _tag_json(point) | {"scale": point.scale, "offset": point.offset, "invert": point.invert}
    if point.device:
        heartbeat = point.heartbeat / 1e9 if point.heartbeat else None
        safe = _json_value(point.type, point.safe)
        entry |= {"device": point.device, "safe": safe, "hold": point.hold, "heartbeat": heartbeat}
        entry |= {"alarm": point.alarm, "no_value": list(point.no_value), "refresh": point.refresh}
        entry["priority"] = (point.priority or Priority.MEDIUM).value if point.alarm else None
        entry["poll"] = point.poll / 1e9 if point.poll else None
    return entry | point.address.as_json()


def _json_value(type: Scalar, raw: Raw | None) -> Raw | None:
    """Numbers and BOOLs as themselves, and times and dates as ST literals."""
    if raw is None or isinstance(raw, bool | str):
        return raw
    text = format_value(type, raw)
    return text if "#" in text else float(text) if isinstance(raw, float) else raw
