"""Which outputs to make safe when several maps matter: the one that ran, older ones, the one on disk."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from wayside.lang.front_ends import is_logic_file
from wayside.lang.values import format_value
from wayside.protocols.safe import secret_problem, write_safe_outputs
from wayside.service.history import SiteHistory
from wayside.site.loader import load_site, map_source
from wayside.site.map.devices import Device
from wayside.site.map.io_map import IoMap, Point
from wayside.site.map.reader import read_io_map
from wayside.text.diagnostics import Diagnostic, InputError

_Cell = tuple[Hashable, Hashable]


class Claims:
    """The bits of the field that some points take up, whatever their maps call the devices."""

    def __init__(self, io_map: IoMap) -> None:
        """It begins with that map's outputs."""
        self._taken: dict[_Cell, list[tuple[int, Point]]] = {}
        for point in io_map.outputs.values():
            self.add(io_map, point)

    def add(self, io_map: IoMap, point: Point) -> None:
        for cell, mask in _cells(io_map, point):
            self._taken.setdefault(cell, []).append((mask, point))

    def rival(self, io_map: IoMap, point: Point) -> Point | None:
        """The first that shares a bit with it."""
        cells = _cells(io_map, point)
        return next(
            (it for cell, mask in cells for bits, it in self._taken.get(cell, ()) if bits & mask), None
        )

    def covers(self, io_map: IoMap, point: Point) -> bool:
        cells = _cells(io_map, point)
        return all(any(not mask & ~bits for bits, _ in self._taken.get(cell, ())) for cell, mask in cells)

    def neighbour(self, io_map: IoMap, point: Point) -> Point | None:
        """The first in the same register, so that writing the one may write the other."""
        return next((it for cell, _ in _cells(io_map, point) for _, it in self._taken.get(cell, ())), None)


def with_outputs(io_map: IoMap, names: Iterable[str]) -> IoMap:
    return IoMap(io_map.devices, outputs={name: io_map.outputs[name] for name in names})


class MergedMap:
    """The outputs of several maps, with each real device named once. The first to claim a bit wins."""

    def __init__(self, state_folder: Path) -> None:
        self.io_map, self._claims, self._state_folder = IoMap(), Claims(IoMap()), state_folder
        self._names: dict[Hashable, str] = {}

    def add(self, io_map: IoMap, label: str) -> list[tuple[Point, Point]]:
        """Gives the outputs that lost, each with the point that won. `label` tells namesakes apart."""
        lost = []
        for name, point in io_map.outputs.items():
            if rival := self._claims.rival(io_map, point):
                lost.append((point, rival))
                continue
            self._claims.add(io_map, point)
            name = _unused(name, label, self.io_map.outputs)
            self.io_map.outputs[name] = replace(point, name=name, device=self._device(io_map, point, label))
        for point, _ in lost:
            if _identity(io_map, point) in self._names:
                self._device(io_map, point, label)
        return lost

    def spare_inputs(self, io_map: IoMap) -> None:
        """No later map writes what this one reads."""
        for point in io_map.inputs.values():
            self._claims.add(io_map, point)

    def device_of(self, io_map: IoMap, point: Point) -> str | None:
        return self._names.get(_identity(io_map, point))

    def _device(self, io_map: IoMap, point: Point, label: str) -> str:
        devices, device, identity = (
            self.io_map.devices,
            io_map.devices[point.device],
            _identity(io_map, point),
        )
        if (name := self._names.get(identity)) is None:
            name = self._names[identity] = _unused(point.device, label, devices)
            devices[name] = device
        elif devices[name] != device and secret_problem(name, devices[name], self._state_folder):
            devices[name] = device  # The password may have moved with the edit.
        return name


@dataclass
class SafeOutcome:
    """By device: where it is, and "" if it confirmed its outputs or else what went wrong."""

    devices: dict[str, Device] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


async def make_safe(site_file: Path, state_folder: Path) -> SafeOutcome:
    """Raises InputError only if neither a map that ran nor the one on disk can be read."""
    merged, warnings = MergedMap(state_folder), list[str]()
    ran = _add_what_ran(merged, site_file, state_folder, warnings)
    known = set(merged.io_map.devices)
    try:
        on_disk = map_on_disk(site_file)
    except InputError as error:
        if ran is None:
            raise InputError([*error.diagnostics, *(Diagnostic(None, it) for it in warnings)]) from None
        warnings.append(f"the map on disk does not load, so only the one that ran is used: {error.summary}")
    else:
        warnings += _disagreements(merged.add(on_disk, "on disk"), ran or IoMap())
    whole = merged.io_map
    problems = await write_safe_outputs(whole, state_folder)
    if any(not problem for name, problem in problems.items() if name not in known):
        # A device that is new on disk may be one that ran, under another of its addresses.
        again = [name for name, it in whole.outputs.items() if it.device in known and not problems[it.device]]
        problems |= await write_safe_outputs(with_outputs(whole, again), state_folder)
    return SafeOutcome(whole.devices, problems, warnings)


def _add_what_ran(
    merged: MergedMap, site_file: Path, state_folder: Path, warnings: list[str]
) -> IoMap | None:
    ran = None
    try:
        history = SiteHistory(state_folder)
        if history.damage:
            raise InputError.at(None, history.damage)
        if history.index.current:
            merged.add(ran := history.io_map(history.index.current, site_file), "as it ran")
        for fingerprint, names in history.index.left_over.items():
            merged.add(with_outputs(history.io_map(fingerprint, site_file), names), "earlier")
            ran = ran or IoMap()  # A checkout may have driven an output of a site that never ran.
    except InputError as error:
        warnings.append(f"the outputs of a map that ran are not known: {error.summary}")
    merged.spare_inputs(ran or IoMap())
    return ran


def map_on_disk(site_file: Path) -> IoMap:
    """Whatever is wrong with the site's other files."""
    if is_logic_file(site_file):
        return load_site(site_file).io_map
    try:
        return read_io_map(map_source(site_file))
    except InputError:
        return load_site(site_file).io_map  # A sound site need not have a map.


def _disagreements(lost: Sequence[tuple[Point, Point]], ran: IoMap) -> Iterator[str]:
    def meaning(point: Point) -> object:
        return point.address, point.type, point.safe, point.invert, point.scale, point.offset

    def describe(point: Point) -> str:
        if ran.inputs.get(point.name) is point:
            return f"the input `{point.name}`"
        return f"`{point.name}`, safe at {format_value(point.type, point.safe)}{' inverted' * point.invert}"

    for point, rival in lost:
        if ran.inputs.get(rival.name) is rival or meaning(point) != meaning(rival):
            yield (
                f"the maps disagree about {point.address} of `{point.device}`: "
                f"on disk it is {describe(point)}. The map that ran wins, with {describe(rival)}"
            )


def _cells(io_map: IoMap, point: Point) -> list[tuple[_Cell, int]]:
    device, (places, mask) = io_map.devices[point.device], point.address.cells()
    return [(((device.address.canonical, device.unit_id), place), mask) for place in places]


def _identity(io_map: IoMap, point: Point) -> Hashable:
    """A device with no unit number may well have two names, with two logins."""
    device = io_map.devices[point.device]
    return device.address.canonical, point.device if device.unit_id is None else device.unit_id


def _unused(name: str, label: str, taken: Iterable[str]) -> str:
    while name in taken:
        name = f"{name} ({label})"
    return name
