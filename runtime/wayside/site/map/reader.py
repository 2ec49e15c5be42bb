"""Reading an I/O map, with the checks that concern more than one entry."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace

from wayside.lang.st.lexer import KEYWORDS
from wayside.lang.types import BOOL, Scalar
from wayside.site.map.entries import PointKeys, ValueKeys
from wayside.site.map.file_model import MapSections, map_model
from wayside.site.map.io_map import IoMap, Point
from wayside.site.map.points import address_key, resolve_command, resolve_point, resolve_served
from wayside.site.map.protocol import bus_cycles, protocol_of, protocols
from wayside.site.yaml.reader import validate
from wayside.site.yaml.tree import Node, parse_yaml, stop_at_flood
from wayside.text.diagnostics import Diagnostic, InputError, Source, Span, nearest

SECTIONS = ("devices", "inputs", "outputs", "commands", "serve")


def read_io_map(source: Source) -> IoMap:
    """Raises InputError with every mistake in the file."""
    errors: list[Diagnostic] = []
    return build_io_map(parse_yaml(source, errors), errors)


def build_io_map(root: Node, errors: list[Diagnostic]) -> IoMap:
    """The map that a tree describes. `errors` are those found so far, and are raised with the rest."""
    file, io_map = _assemble(root, errors)
    if errors:
        raise InputError(errors)
    return replace(io_map, warnings=tuple(_warnings(file, io_map)))


def sound_part(source: Source) -> IoMap:
    """The tags of a faulty map whose names, types and places are certain. Fit only to check logic."""
    try:
        io_map = _assemble(parse_yaml(source, []), [])[1]
    except InputError:
        return IoMap()
    names = Counter(
        f"{name}_ok" if section == "devices" else name for section, name in io_map.spans if section != "serve"
    )
    sections = (io_map.inputs, io_map.outputs, io_map.commands)
    places = Counter(tag.at for tags in sections for tag in tags.values() if tag.at)
    for tags in sections:
        for name in [name for name, tag in tags.items() if names[name] > 1 or places[tag.at or ""] > 1]:
            del tags[name]
    return io_map


def _assemble(root: Node, errors: list[Diagnostic]) -> tuple[MapSections, IoMap]:
    file = validate(root, map_model(), errors, keep_going=True)
    spans = {(section, name): span for section in SECTIONS for name, span in file.written(section).items()}
    io_map = IoMap(dict(file.devices), serve=dict(file.serve), spans=spans)
    devices = file.written("devices")
    # Points are not blamed for a `devices` section that is itself misspelt.
    check_devices = bool(devices) or not errors
    sections: tuple[tuple[str, Iterable[tuple[str, PointKeys]], dict[str, Point]], ...] = (
        ("inputs", file.inputs.items(), io_map.inputs),
        ("outputs", file.outputs.items(), io_map.outputs),
    )
    for section, entries, points in sections:
        for name, entry in entries:
            stop_at_flood(errors)
            if check_devices and entry.device not in devices:
                hint = nearest(entry.device, devices, "Add it under `devices`.")
                errors.append(Diagnostic(entry.span_of("device"), f"unknown device `{entry.device}`", hint))
            device = file.devices.get(entry.device)
            if point := resolve_point(name, spans[section, name], entry, device, errors):
                points[name] = point
    for name, command in file.commands.items():
        io_map.commands[name] = resolve_command(name, spans["commands", name], command, errors)
    errors += _shared_names(io_map)
    errors += _shared_devices(io_map)
    errors += (error for protocol in protocols() for error in protocol.device_errors(io_map))
    errors += _shared_locations(io_map)
    errors += _overlaps(
        io_map,
        io_map.outputs.values(),
        lambda name: _address_span(file.outputs[name], spans["outputs", name]),
    )
    _serve(io_map, _own_types(io_map), errors)
    return file, io_map


def served_points(io_map: IoMap, type_of: Callable[[str], Scalar]) -> dict[str, Point]:
    """The points of the map's `serve` section. Raises InputError.

    `type_of` gives the type of a variable of the compiled logic, or raises KeyError with a message.
    """
    errors: list[Diagnostic] = []
    types = {}
    for name in io_map.serve:
        try:
            types[name] = type_of(name)
        except KeyError as error:
            errors.append(
                Diagnostic(io_map.spans["serve", name], f"cannot serve `{name}`", str(error.args[0]))
            )
    points = _serve(io_map, types, errors)
    if errors:
        raise InputError(errors)
    return points


def _serve(io_map: IoMap, types: dict[str, Scalar], errors: list[Diagnostic]) -> dict[str, Point]:
    points = {}
    for name, entry in io_map.serve.items():
        span = io_map.spans["serve", name]
        if name in types and (point := resolve_served(name, span, entry, types[name], errors)):
            points[name] = point
    errors += _overlaps(
        io_map, points.values(), lambda name: _address_span(io_map.serve[name], points[name].span)
    )
    return points


def _own_types(io_map: IoMap) -> dict[str, Scalar]:
    return {
        **{f"{device}_ok": BOOL for device in io_map.devices},
        **{name: point.type for name, point in (io_map.inputs | io_map.outputs).items()},
        **{name: command.type for name, command in io_map.commands.items()},
    }


def _address_span(entry: ValueKeys, name_span: Span) -> Span:
    """The entry's address, or its name if the address was merged in from an anchor above."""
    span = entry.span_of(address_key(entry))
    return span if span.line >= name_span.line else name_span


def _shared_names(io_map: IoMap) -> Iterator[Diagnostic]:
    owners = {f"{device}_ok": f"the quality of device `{device}`" for device in io_map.devices}
    for (section, name), span in sorted(io_map.spans.items(), key=lambda item: item[1].line):
        if section in ("inputs", "outputs", "commands"):
            if name in owners:
                yield Diagnostic(span, f"`{name}` is already {owners[name]}", "Give each tag its own name.")
            owners.setdefault(name, f"among the {section}, on line {span.line}")


def _shared_devices(io_map: IoMap) -> Iterator[Diagnostic]:
    first: dict[Hashable, str] = {}
    for name, device in io_map.devices.items():
        if device.unit_id is not None:
            other = first.setdefault((device.address.canonical, device.unit_id), name)
            if other != name:
                message = (
                    f"`{name}` and `{other}` are the same device, unit {device.unit_id} at {device.address}"
                )
                hint = "Check its address and `unit`, or use one name, so that clashing outputs are found."
                yield Diagnostic(io_map.spans["devices", name], message, hint)


def _shared_locations(io_map: IoMap) -> Iterator[Diagnostic]:
    first: dict[str, str] = {}
    for tags in (io_map.inputs, io_map.outputs, io_map.commands):
        for name, tag in tags.items():
            if tag.at and (other := first.setdefault(tag.at, name)) != name:
                yield Diagnostic(
                    tag.span, f"`{name}` and `{other}` are both at {tag.at}", "Move one of them."
                )


def _overlaps(io_map: IoMap, points: Iterable[Point], span_of: Callable[[str], Span]) -> Iterator[Diagnostic]:
    """Points that share any bit of any address."""
    taken: dict[Hashable, list[tuple[int, Point]]] = {}
    for point in points:
        device = io_map.devices.get(point.device)
        # A device with no unit number may well have two names, with two logins.
        owner = device.address.canonical if device and device.unit_id is None else point.device
        places, mask = point.address.cells()
        cells = [(owner, place) for place in places]
        other = next((p for cell in cells for bits, p in taken.get(cell, ()) if bits & mask), None)
        if other is None:
            for cell in cells:
                taken.setdefault(cell, []).append((mask, point))
            continue
        mine, theirs = point.address, other.address
        message = (
            f"`{point.name}` and `{other.name}` are both on {mine}"
            if str(mine) == str(theirs)
            else f"`{point.name}` on {mine} overlaps `{other.name}` on {theirs}"
        )
        hint = f"`{other.name}` is on line {other.span.line}. Give each an address of its own."
        yield Diagnostic(span_of(point.name), message, hint)


def _warnings(file: MapSections, io_map: IoMap) -> Iterator[Diagnostic]:
    """What is allowed, but is more often a slip than meant."""
    for (section, name), span in io_map.spans.items():
        if section != "devices" and name.upper() in KEYWORDS:
            message = f"`{name}` is a keyword of Structured Text, so the logic cannot name it"
            yield Diagnostic(span, message, "Rename it.", "warning")
    entries: dict[str, PointKeys] = {**file.inputs, **file.outputs}
    for name, point in (io_map.inputs | io_map.outputs).items():
        protocol = protocol_of(io_map.devices[point.device])
        yield from protocol.warnings(point, entries[name], name in io_map.inputs)
    for protocol in protocols():
        yield from protocol.device_warnings(io_map)
    for cycle in bus_cycles(io_map):
        yield from (replace(objection, severity="warning") for objection in cycle.objections)
