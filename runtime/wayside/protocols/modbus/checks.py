"""The checks of the I/O map that depend on a Modbus device's settings."""

from __future__ import annotations

from collections.abc import Iterator

from wayside.protocols.modbus.address import BITS_IN_REGISTER, place, shared_registers
from wayside.protocols.modbus.settings import ConverterDevice, ModbusDevice, RtuDevice, SerialDevice
from wayside.site.map.devices import Device, timing_warnings
from wayside.site.map.io_map import IoMap, Point
from wayside.site.map.mistakes import EntryMistakes
from wayside.text.diagnostics import Diagnostic
from wayside.text.durations import format_duration


def check_point(point: Point, device: Device, mistakes: EntryMistakes) -> None:
    assert isinstance(device, ModbusDevice)
    where = place(point)
    if where.count > device.max_registers:
        most = f"`{point.device}` has `max_registers: {device.max_registers}`"
        hint = "Its parts could come from different moments. Raise `max_registers`, or map each register."
        mistakes.add(None, f"`{point.name}` takes {where.count} registers, but {most}", hint)
    for raw in point.no_value:
        if where.encoding is None:
            mistakes.add("no_value", f"a {where.table} is one bit, and has no `no_value`", "Remove it.")
            return
        if not where.encoding.meanings(raw):
            hint = "Give the number as it is on the wire, before `scale` and `offset`."
            mistakes.add("no_value", f"{raw} is not a value of the encoding {where.encoding}", hint)


def device_errors(io_map: IoMap) -> Iterator[Diagnostic]:
    first: dict[object, tuple[str, str]] = {}
    for name, device in io_map.devices.items():
        if not isinstance(device, ModbusDevice):
            continue
        for key, setting in _settings_of_line(device).items():
            other, theirs = first.setdefault((device.address.canonical, key), (name, setting))
            if setting != theirs:
                message = f"`{name}` and `{other}` share {device.address}, but have {setting} and {theirs}"
                hint = "Devices that share a bus must agree. A key that is left out has its default."
                span = (
                    device.span_of(key) if key in device.model_fields_set else io_map.spans["devices", name]
                )
                yield Diagnostic(span, message, hint)
                break


def _settings_of_line(device: ModbusDevice) -> dict[str, str]:
    stated: dict[str, object] = {"protocol": device.protocol}
    if isinstance(device, SerialDevice):
        stated |= {"baud": device.baud, "parity": device.parity, "stop_bits": device.stops}
    elif isinstance(device, ConverterDevice) and device.baud:
        stated["baud"] = device.baud
    return {key: f"`{key}: {value}`" for key, value in stated.items()}


def device_warnings(io_map: IoMap) -> Iterator[Diagnostic]:
    devices = {name: it for name, it in io_map.devices.items() if isinstance(it, ModbusDevice)}
    lines: dict[object, dict[str, ModbusDevice]] = {}
    for name, device in devices.items():
        outputs = [point for point in io_map.outputs.values() if point.device == name]
        if not (isinstance(device, RtuDevice) and device.speed):  # Otherwise its cycle says more.
            lines.setdefault(device.line, {})[name] = device
        yield from timing_warnings(name, device, bool(outputs))
        yield from _shared_bits(name, device, outputs)
        if device.writes == "single":
            yield from _torn_values(outputs)
        if device.unit == 0 and outputs:
            message = f"`{name}` has outputs on unit 0, which a gateway sends to every unit on its bus"
            hint = "Give the unit's own number. For a device that is not behind a gateway, use 255 or 1."
            yield Diagnostic(device.span_of("unit"), message, hint, "warning")
    for units in lines.values():
        if len(units) > 1:
            yield from _dead_neighbour(io_map, units)


def _dead_neighbour(io_map: IoMap, units: dict[str, ModbusDevice]) -> Iterator[Diagnostic]:
    def needed(name: str) -> int:
        slowest = max(other.timeout for n, other in units.items() if n != name)
        return (units[name].poll or 0) + slowest + units[name].timeout

    if at_risk := [name for name, unit in units.items() if unit.stale_after <= needed(name)]:
        names = ", ".join(f"`{name}`" for name in at_risk)
        where, first = "behind the same gateway", "Make each `timeout` longer than the gateway's own. Then"
        if isinstance(units[at_risk[0]], RtuDevice):
            where, first = "on the same bus", "Give the bus's `baud`, so that its cycle time is known. Or"
        message = f"{names} may go stale while another unit {where} is dead"
        hint = (
            f"{first} make `stale_after` longer than two "
            f"timeouts and any `poll`, which now come to {format_duration(max(map(needed, at_risk)))}."
        )
        yield Diagnostic(io_map.spans["devices", at_risk[0]], message, hint, "warning")


def _torn_values(outputs: list[Point]) -> Iterator[Diagnostic]:
    for point in outputs:
        if place(point).count > 1:
            message = f"`{point.name}` is written one register at a time, so the device sees half a value"
            yield Diagnostic(point.span, message, "Remove `writes: single` if the device allows.", "warning")


def _shared_bits(name: str, device: ModbusDevice, outputs: list[Point]) -> Iterator[Diagnostic]:
    for address, points in shared_registers(outputs).items():
        first, register = points[0], f"holding_register {address} of `{name}`"
        partial = len(points) < BITS_IN_REGISTER
        if partial and device.bit_writes == "overwrite":
            message = f"writing `{first.name}` clears the bits of {register} that are not mapped"
            hint = "Map all 16 bits, or use `bit_writes: mask` or `merge`."
            yield Diagnostic(first.span, message, hint, "warning")
        elif partial and "bit_writes" not in device.model_fields_set:
            message = f"writing `{first.name}` may change the bits of {register} that are not mapped"
            hint = "If the register reads back what was written, state `bit_writes: merge`. Or use `mask`."
            yield Diagnostic(first.span, message, hint, "warning")
        once = next((point for point in points if not point.refresh), None)
        if not once or device.bit_writes == "mask":
            continue
        if any(point.refresh for point in points):
            message = f"`{once.name}` has `refresh: false`, but other bits of {register} are refreshed"
            yield Diagnostic(once.span, message, "Give them all `refresh: false`.", "warning")
        elif len(points) > 1 and (not partial or device.bit_writes == "overwrite"):
            message = f"`{once.name}` is written again whenever another bit of {register} changes"
            yield Diagnostic(once.span, message, "Use `bit_writes: mask` if the device allows.", "warning")
