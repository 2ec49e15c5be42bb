"""What a checkout is to test: the site's map, and the points that were chosen from it."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path

from wayside.host.state_folder import installed_sites
from wayside.lang.front_ends import is_logic_file
from wayside.lang.types import Raw
from wayside.lang.values import format_value
from wayside.site.finding import find_site
from wayside.site.loader import map_source
from wayside.site.map.io_map import IoMap, Point
from wayside.site.map.reader import read_io_map
from wayside.text.diagnostics import InputError, Source, nearest
from wayside.text.durations import SECOND


@dataclass(frozen=True, slots=True)
class PointChoice:
    """With no `patterns` or `devices`, all are chosen. The devices in `without` are not contacted."""

    patterns: Sequence[str] = ()
    devices: Sequence[str] = ()
    without: Sequence[str] = ()
    inputs: bool = False
    outputs: bool = False


@dataclass(frozen=True)
class CheckoutPlan:
    """`points` begin with the inputs. A number must move by more than `deadband`, if there is one."""

    site_file: Path
    source: Source
    io_map: IoMap
    points: tuple[Point, ...]
    without: tuple[str, ...] = ()
    drive_for: int = 5 * SECOND
    deadband: float | None = None

    @property
    def name(self) -> str:
        return Path(os.path.realpath(self.site_file)).parent.name

    @property
    def contacted(self) -> IoMap:
        """The map, less the devices that the checkout does without."""
        whole = self.io_map
        devices = {name: it for name, it in whole.devices.items() if name not in self.without}
        inputs, outputs = (
            {name: it for name, it in points.items() if it.device in devices}
            for points in (whole.inputs, whole.outputs)
        )
        return replace(whole, devices=devices, inputs=inputs, outputs=outputs)


def read_plan(spec: str, choice: PointChoice) -> CheckoutPlan:
    """Of the site's files, only the map need be sound. Raises InputError."""
    site_file = find_site(spec)
    source = None if is_logic_file(site_file) else map_source(site_file)
    # Given a map alone, there is no telling whether a site is running on it.
    if source is None or os.path.realpath(source.name) == os.path.realpath(site_file):
        hint = "Name the site's folder, or its site.yaml."
        raise InputError.at(None, f"{site_file} is not a site with an I/O map", hint)
    io_map = read_io_map(source)
    without = _devices(choice.without, io_map)
    return CheckoutPlan(site_file, source, io_map, _chosen(io_map, choice, without), without)


def rival_sites(plan: CheckoutPlan) -> list[Path]:
    """The site itself, and any installed one that writes to the same devices, as a copy of it does."""
    rivals, written = [plan.site_file], _written(plan.contacted)
    for site_file in installed_sites():
        with suppress(InputError):
            if not written.isdisjoint(_written(read_io_map(map_source(site_file)))):
                rivals.append(site_file)
    return rivals


def place_of(point: Point) -> str:
    return f"{point.device} {point.address}"


def introduced(point: Point) -> str:
    return f"{point.name} ({', '.join(filter(None, [point.description, place_of(point)]))})"


def value_text(point: Point, value: Raw) -> str:
    return f"{format_value(point.type, value)} {point.unit}".rstrip() or "''"


def _written(io_map: IoMap) -> set[object]:
    devices = (io_map.devices[point.device] for point in io_map.outputs.values())
    return {(device.address.canonical, device.unit_id) for device in devices}


def _devices(names: Sequence[str], io_map: IoMap) -> tuple[str, ...]:
    for name in names:
        if name.lower() not in io_map.devices:
            hint = nearest(name, io_map.devices, f"The map has: {', '.join(io_map.devices)}.")
            raise InputError.at(None, f"there is no device `{name}`", hint)
    return tuple(dict.fromkeys(name.lower() for name in names))


def _chosen(io_map: IoMap, choice: PointChoice, without: Sequence[str]) -> tuple[Point, ...]:
    every, devices = io_map.inputs | io_map.outputs, _devices(choice.devices, io_map)
    named = set() if choice.patterns else set(every)
    for pattern in choice.patterns:
        if not (found := [name for name in every if fnmatchcase(name, pattern.lower())]):
            raise InputError.at(None, f"no input or output is called `{pattern}`", nearest(pattern, every))
        named.update(found)
    kinds = every if choice.inputs == choice.outputs else io_map.inputs if choice.inputs else io_map.outputs
    points = tuple(
        it
        for it in kinds.values()
        if it.name in named and it.device in (devices or io_map.devices) and it.device not in without
    )
    if not (tested := tuple(it for it in points if not it.heartbeat)):
        hint = "A heartbeat is not tested: it keeps going throughout." if points else ""
        raise InputError.at(None, "that leaves no input or output to test", hint)
    return tested
