"""Which requests serve a device's points: as few as the protocol and the device allow."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from wayside.protocols.modbus.address import Table, place
from wayside.protocols.modbus.settings import ModbusDevice
from wayside.site.map.io_map import Point

MAX_WRITE_REGISTERS = 123
MAX_WRITE_COILS = 1968
BITS_IN_REGISTER = 16


@dataclass(frozen=True, slots=True)
class Run:
    """Consecutive addresses, and the points that lie wholly within them.

    `partial` marks registers to be written that have bits which are not mapped.
    """

    table: Table
    start: int
    count: int
    points: tuple[Point, ...]
    partial: bool = False

    def __str__(self) -> str:
        last = f"-{self.start + self.count - 1}" if self.count > 1 else ""
        return f"{self.table} {self.start}{last}"


def plan_reads(points: Iterable[Point], device: ModbusDevice, *, gaps: bool = True) -> list[Run]:
    """No point is split between two reads. Without `gaps`, no unmapped address is read."""
    gap = device.read_gap * gaps

    def limits(table: Table) -> tuple[int, int]:
        return (device.max_bits, gap * BITS_IN_REGISTER) if table.holds_bits else (device.max_registers, gap)

    return _merge(points, limits)


def plan_writes(points: Iterable[Point], device: ModbusDevice) -> list[Run]:
    """No unmapped address is written, and registers with unmapped bits are kept apart from the rest."""
    points = list(points)
    bits: dict[int, set[int]] = {}
    for point in points:
        if (bit := place(point).bit) is not None:
            bits.setdefault(place(point).address, set()).add(bit)

    def is_partial(point: Point) -> bool:
        return place(point).bit is not None and len(bits[place(point).address]) < BITS_IN_REGISTER

    def limits(table: Table) -> tuple[int, int]:
        if device.writes == "single":
            return 1, 0
        if table.holds_bits:
            return min(device.max_bits, MAX_WRITE_COILS), 0
        return min(device.max_registers, MAX_WRITE_REGISTERS), 0

    whole = _merge((point for point in points if not is_partial(point)), limits)
    partial = _merge(
        filter(is_partial, points), (lambda _: (1, 0)) if device.bit_writes == "mask" else limits
    )
    return whole + [Run(run.table, run.start, run.count, run.points, partial=True) for run in partial]


def _merge(points: Iterable[Point], limits: Callable[[Table], tuple[int, int]]) -> list[Run]:
    """`limits` gives the most addresses in a run, and the widest gap within one."""
    groups: list[list[Point]] = []
    table, start, end = None, 0, 0
    for point in sorted(points, key=lambda p: (place(p).table, place(p).address, -place(p).count)):
        at = place(point)
        most, gap = limits(at.table)
        if at.table is table and at.address <= end + gap and at.address + at.count - start <= most:
            groups[-1].append(point)
            end = max(end, at.address + at.count)
        else:
            groups.append([point])
            table, start, end = at.table, at.address, at.address + at.count
    return [_run(group) for group in groups]


def _run(points: list[Point]) -> Run:
    first = place(points[0])
    end = max(place(point).address + place(point).count for point in points)
    return Run(first.table, first.address, end - first.address, tuple(points))
