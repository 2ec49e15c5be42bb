"""Which requests serve a device's points: as few as the protocol and the device allow."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Set
from dataclasses import dataclass

from wayside.protocols.modbus.address import BITS_IN_REGISTER, Table, place, shared_registers
from wayside.protocols.modbus.settings import ModbusDevice
from wayside.site.map.io_map import Point

MAX_WRITE_REGISTERS = 123
MAX_WRITE_COILS = 1968


@dataclass(frozen=True, slots=True)
class Run:
    """Consecutive addresses, and the points that lie wholly within them.

    `partial` marks registers to be written that have bits which a write may have to leave alone.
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
    """No point is split, and a read's points have one `poll`. Without `gaps`, no unmapped address is read."""
    gap = device.read_gap * gaps

    def limits(table: Table) -> tuple[int, int]:
        return (device.max_bits, gap * BITS_IN_REGISTER) if table.holds_bits else (device.max_registers, gap)

    paces: dict[int | None, list[Point]] = {}
    for point in points:
        paces.setdefault(point.poll, []).append(point)
    runs = []
    for pace, alike in paces.items():
        slower = (p for other, group in paces.items() if (other or 0) > (pace or 0) for p in group)
        runs += _merge(alike, limits, {(place(p).table, place(p).address) for p in slower})
    return runs


def halves(run: Run) -> list[Run]:
    """Two shorter runs with the same points, or none if it cannot be divided."""
    starts = sorted({place(point).address for point in run.points})
    if len(starts) < 2:
        return []
    middle = starts[len(starts) // 2]
    return [_run([p for p in run.points if (place(p).address < middle) == low]) for low in (True, False)]


def plan_writes(points: Iterable[Point], device: ModbusDevice) -> list[Run]:
    """No unmapped address is written, and registers with unmapped bits are kept apart from the rest."""
    points = list(points)
    bits = shared_registers(points)

    def is_partial(point: Point) -> bool:
        if place(point).bit is None:
            return False
        mapped = bits[place(point).address]
        spares_some = device.bit_writes == "mask" and not all(other.refresh for other in mapped)
        return len(mapped) < BITS_IN_REGISTER or spares_some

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


def _merge(
    points: Iterable[Point],
    limits: Callable[[Table], tuple[int, int]],
    avoid: Set[tuple[Table, int]] = frozenset(),
) -> list[Run]:
    """`limits` gives the most addresses in a run, and the widest gap. No gap holds an address to `avoid`."""
    groups: list[list[Point]] = []
    table, start, end = None, 0, 0
    for point in sorted(points, key=lambda p: (place(p).table, place(p).address, -place(p).count)):
        at = place(point)
        most, gap = limits(at.table)
        near = at.table is table and at.address <= end + gap and at.address + at.count - start <= most
        if near and avoid.isdisjoint((table, address) for address in range(end, at.address)):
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
