"""How long one round of a serial bus takes, and whether its devices can stay fresh."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from wayside.protocols.modbus.driver.plan import Run, plan_reads, plan_writes
from wayside.protocols.modbus.rtu import OVERHEAD
from wayside.protocols.modbus.settings import RtuDevice, SerialDevice
from wayside.site.map.io_map import IoMap
from wayside.site.map.protocol import BusCycle
from wayside.text.diagnostics import Diagnostic, Span, first_few
from wayside.text.durations import MILLISECOND, format_duration

# A function, an address, and a count or a value. A mask write has two values.
_SHORT, _MASKED = 5, 7
# What a usual unit and its adapter add to each request.
_ANSWER = 20 * MILLISECOND


def _buses(io_map: IoMap) -> list[dict[str, RtuDevice]]:
    found: dict[object, dict[str, RtuDevice]] = {}
    for name, device in io_map.devices.items():
        if isinstance(device, RtuDevice):
            found.setdefault(device.line, {})[name] = device
    return list(found.values())


def bus_cycles(io_map: IoMap) -> Iterator[BusCycle]:
    """Of each bus whose speed is known."""
    for units in _buses(io_map):
        if (speed := next(filter(None, (unit.speed for unit in units.values())), None)) is None:
            continue
        first = next(iter(units.values()))
        times = {
            name: [
                speed.time_of(size + 2 * OVERHEAD) + speed.silence + max(speed.silence, unit.request_pause)
                for size in _exchanges(io_map, name, unit)
            ]
            for name, unit in units.items()
        }
        every = [time for own in times.values() for time in own]
        setting = first.framing if isinstance(first, SerialDevice) else f"{speed.baud} baud"
        objections = tuple(_objections(io_map, units, times))
        yield BusCycle(str(first.address), setting, tuple(units), len(every), _whole(sum(every)), objections)


def _exchanges(io_map: IoMap, name: str, device: RtuDevice) -> list[int]:
    """The bytes of each request and its reply, to read every input once and write every output once."""
    inputs = (point for point in io_map.inputs.values() if point.device == name)
    outputs = (point for point in io_map.outputs.values() if point.device == name)
    sizes = [_read(run) for run in plan_reads(inputs, device)]
    for run in plan_writes(outputs, device):
        if run.partial and device.bit_writes == "mask":
            sizes.append(2 * _MASKED)
            continue
        if run.partial and device.bit_writes == "merge":
            sizes.append(_read(run))
        if device.writes == "single" or (run.count == 1 and device.writes == "auto"):
            sizes += [2 * _SHORT] * run.count
        else:
            sizes.append(2 * _SHORT + 1 + _data(run))
    return sizes or [2 * _SHORT]


def _read(run: Run) -> int:
    return _SHORT + 2 + _data(run)


def _data(run: Run) -> int:
    return (run.count + 7) // 8 if run.table.holds_bits else 2 * run.count


def _objections(
    io_map: IoMap, units: Mapping[str, RtuDevice], times: Mapping[str, list[int]]
) -> Iterator[Diagnostic]:
    cycle, bus = sum(map(sum, times.values())), next(iter(units.values())).address
    # A reading is as old as its request, and lasts until the next one has been answered.
    least = {name: _whole(cycle + max(times[name]) + (unit.poll or 0)) for name, unit in units.items()}
    timeout = max(unit.timeout for unit in units.values())
    answers = _ANSWER * (sum(map(len, times.values())) + 1)
    # A unit with little to do is left alone for a third of its `stale_after`.
    safe = {
        name: _whole(max(least[name] + answers + timeout, (timeout + max(times[name]) + _ANSWER) * 3 // 2))
        for name in units
    }
    takes = f"one round of the bus at {bus} takes at least {format_duration(_whole(cycle))}"

    def about(names: list[str]) -> str:
        return first_few([f"`{name}`" for name in names], 5)

    if late := [name for name, unit in units.items() if unit.stale_after <= least[name]]:
        enough = format_duration(max(safe[name] for name in late) + _whole(cycle))
        hint = (
            f"Raise `stale_after` to {enough} or more, which leaves time for the devices to answer. "
            "Or raise `baud`, or move devices to another bus."
        )
        message = f"{takes}, so {about(late)} cannot meet `stale_after`"
        yield Diagnostic(_stale_span(io_map, late[0]), message, hint)
    elif len(units) > 1 and (tight := [n for n, it in units.items() if it.stale_after <= safe[n]]):
        needed = format_duration(max(safe[name] for name in tight))
        message = f"{takes}, so {about(tight)} may go stale while another unit is dead"
        hint = (
            f"Make `stale_after` longer than {needed}, which allows {format_duration(_ANSWER)} for each "
            "answer. Or shorten the longest `timeout` on the bus."
        )
        yield Diagnostic(_stale_span(io_map, tight[0]), message, hint, "warning")


def _stale_span(io_map: IoMap, name: str) -> Span:
    device = io_map.devices[name]
    is_stated = "stale_after" in device.model_fields_set
    return device.span_of("stale_after") if is_stated else io_map.spans["devices", name]


def _whole(time: int) -> int:
    return -(-time // MILLISECOND) * MILLISECOND
