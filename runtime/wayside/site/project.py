"""The files of a site for a project that another editor made: site.yaml, an I/O map and a first scenario."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count

from wayside.lang import ir
from wayside.lang.compiler import compile_program, task_intervals
from wayside.lang.dialects import dialect_of
from wayside.lang.types import BOOL, Kind, Scalar
from wayside.lang.values import format_value
from wayside.library.variants import library_for
from wayside.site.loader import Site
from wayside.site.located import LocatedVariable, LocatedVariables
from wayside.site.logic import map_globals
from wayside.site.map.io_map import IoMap
from wayside.site.map.reader import read_io_map
from wayside.site.yaml.tree import yaml_scalar
from wayside.text.diagnostics import Diagnostic, InputError, Source, first_few
from wayside.text.durations import MILLISECOND, format_duration

MAP_NAME = "io_map.yaml"

_SETTINGS = """\
# Try, from this folder:
#   wayside check .    compile it, and list its I/O
#   wayside sim .      run scenarios/ in virtual time
#   wayside demo .     run it against simulated devices, and watch it in a browser
#   wayside run .      run it against the real ones, once io_map.yaml names them
format: 1
name: {name}
# Each task's interval must be a multiple of `scan`. Rules are checked even between a task's runs.
scan: {scan}
logic: [{logic}]
dialect: {dialect}    # whose rules the logic follows, where PLCs differ
io_map: io_map.yaml

# Only the servers that you list here run.
web: {{listen: "127.0.0.1:8080"}}
# opcua: {{listen: "127.0.0.1:4840"}}
"""
_SCENARIO = """\
format: 1
description: With every input at its safe value, the logic runs for ten seconds and does not fault.
duration: 10s
# Go on with what the logic must do, in the names of io_map.yaml. For example:
# steps:
#   - {set: {start: true}, expect: motor, within: 1s}
"""
_PLACEHOLDERS = """\
# CHECK THIS FILE BEFORE YOU RUN A MACHINE. The project does not say how it is wired. These are placeholders:
# - The devices. Give each its real `host` and `port`.
# - The addresses on them. They are those of OpenPLC's own Modbus server, where it has one: %IX1.2 is
#   discrete input 10. Keep each `at`, which ties the point to its variable.
# - The safe values, which are all off. The logic sees an input's while its device is lost. An output takes
#   its own when wayside stops or the logic faults.
"""
_NO_POINTS = "The project has no variable at %I or %Q, so it reads and writes no device."
_COMMANDS = "# Operators can set these. Remove an entry, and its variable is plain memory.\n"
_SECTIONS = {"I": "inputs", "Q": "outputs", "M": "commands"}
_TABLES = {
    ("I", True): "discrete_input",
    ("I", False): "input_register",
    ("Q", True): "coil",
    ("Q", False): "holding_register",
}
_NOT_FOR_MODBUS = (Kind.STRING, Kind.DATE, Kind.TOD, Kind.DT)
_LAST_ADDRESS = 65535
#: Outputs go safe, and commands arrive, only once a scan.
_SLOWEST_SCAN = 200 * MILLISECOND


def project_files(project: Site, name: str, notes: list[str]) -> dict[str, str]:
    """All but the logic's own file. Raises InputError. What its engineer must know is added to `notes`."""
    (source,) = project.logic
    located = LocatedVariables(source, _compiled(project, None))
    if unfit := [it for it in located.found if it.area != "M" and not it.variable]:
        raise InputError(map(_unfit, unfit))
    io_map = "".join(_map_lines(located))
    _compiled(project, read_io_map(Source(MAP_NAME, io_map)))
    notes += _notes(located.found)
    settings = _SETTINGS.format(
        name=yaml_scalar(name),
        scan=format_duration(_scan(project)),
        logic=yaml_scalar(project.path.name),
        dialect=dialect_of(source),
    )
    return {"site.yaml": settings, MAP_NAME: io_map, "scenarios/start.yaml": _SCENARIO}


def _scan(project: Site) -> int:
    """The tasks' own beat, as in OpenPLC. With a faster scan, a rule could break before the logic has run."""
    beat = math.gcd(*(length or project.period for length, _ in task_intervals(project.logic)))
    return beat if 0 < beat <= _SLOWEST_SCAN else project.period


def _compiled(project: Site, io_map: IoMap | None) -> ir.Program:
    library, points = library_for(project.logic, project.library), map_globals(io_map) if io_map else None
    return compile_program(project.logic, period=project.period, library=library, points=points)[0]


def _unfit(it: LocatedVariable) -> Diagnostic:
    hint = "A point is of an elementary type, such as BOOL or INT, and is not CONSTANT. Locate one of those."
    return Diagnostic(it.span, f"`{it.name}` at {it.address} cannot be a point of an I/O map", hint)


def _notes(found: Sequence[LocatedVariable]) -> Iterator[str]:
    if any(it.area != "M" for it in found):
        yield f"The devices, addresses and safe values in {MAP_NAME} are placeholders. Check each of them."
    else:
        yield _NO_POINTS
    if memory := [it.name for it in found if it.area == "M" and it.variable]:
        yield f"Operators can set {first_few(memory, 5)}. Remove from `commands` any that they must not."
    if renamed := [f"{it.declared[0]} is {it.name}" for it in found if _is_renamed(it)]:
        yield f"Some names have another meaning too. So in the map, {first_few(renamed, 5)}."
    if preset := [it.name for it in found if it.area == "I" and _initial(it)]:
        yield f"An input starts at its safe value, not at the one that is declared: {first_few(preset, 5)}."


def _is_renamed(it: LocatedVariable) -> bool:
    return bool(it.declared) and all(name.rpartition(".")[2] != it.name for name in it.declared)


def _initial(it: LocatedVariable) -> str:
    """The value that it is declared with, unless that is its type's own."""
    variable = it.variable
    if not variable or variable.initial == variable.type.default:
        return ""
    return format_value(variable.type, variable.initial)


def _map_lines(located: LocatedVariables) -> Iterator[str]:
    points = {it: it.variable.type for it in located.found if it.variable and it.area != "M"}
    rack, server = located.device_name("rack"), located.device_name("server")
    on_rack = _modbus_places({it: type for it, type in points.items() if type.kind not in _NOT_FOR_MODBUS})
    yield _PLACEHOLDERS if points else f"# {_NO_POINTS}\n"
    yield "format: 1\n" + "\ndevices:\n" * bool(points)
    if on_rack:
        yield f"  {rack}: {{protocol: modbus-tcp, host: 127.0.0.1, port: 15020, unit: 1}}\n"
    if len(on_rack) < len(points):
        yield "  # Modbus cannot carry text or dates.\n"
        yield f'  {server}: {{protocol: opcua, endpoint: "opc.tcp://127.0.0.1:14840", security: none}}\n'
    for area, section in _SECTIONS.items():
        if entries := [it for it in located.found if it.area == area and it.variable]:
            yield f"\n{_COMMANDS * (area == 'M')}{section}:\n"
        for it in entries:
            elsewhere = f'device: {server}, node: "ns=2;s={it.name}"' if it in points else ""
            yield _entry(it, f"device: {rack}, {on_rack[it]}" if it in on_rack else elsewhere)
    if plain := [it for it in located.found if not it.variable]:
        yield "\n# These are plain memory. A command must be of an elementary type, and not a constant.\n"
        yield from (f"#   {', '.join(it.declared)} at {it.address}\n" for it in plain)


def _entry(it: LocatedVariable, wiring: str) -> str:
    assert it.variable
    type, initial = it.variable.type, _initial(it)
    keys = [f'at: "{it.at}"' if it.at else "", f"type: {type}", wiring]
    remarks = [f"in the logic: {', '.join(it.declared)}"] if _is_renamed(it) or it.declared[1:] else []
    if not it.at:
        remarks.append(f"at {it.address}, and tied to its variable by this name")
    if it.area == "M":
        keys += [f"initial: {yaml_scalar(initial, type.kind is Kind.STRING)}" if initial else ""]
        keys += ["retain: true" * it.variable.retain]
    else:
        keys.append(f"safe: {yaml_scalar(format_value(type, type.default), type.kind is Kind.STRING)}")
        remarks += [f"declared with the initial value {yaml_scalar(initial, False)}"] if initial else []
    keys.append(f"description: {yaml_scalar(it.description)}" if it.description else "")
    remark = f"  # {'; '.join(remarks)}" if remarks else ""
    return f"  {yaml_scalar(it.name)}: {{{', '.join(filter(None, keys))}}}{remark}\n"


def _modbus_places(points: dict[LocatedVariable, Scalar]) -> dict[LocatedVariable, str]:
    """Those for which OpenPLC has no address take the lowest that are free."""
    places, taken = {}, defaultdict[str, set[int]](set)
    usual = {it: _openplc_address(it.address, type) for it, type in points.items()}
    for it in sorted(points, key=lambda it: usual[it] is None):
        table, size = _TABLES[it.area, points[it] is BOOL], _registers(points[it])
        if (first := usual[it]) is None:
            first = next(n for n in count() if taken[table].isdisjoint(range(n, n + size)))
        taken[table].update(range(first, first + size))
        places[it] = f"{table}: {first}"
    return places


def _openplc_address(address: str, type: Scalar) -> int | None:
    if type is BOOL and (bit := re.fullmatch(r"%.X(\d+)\.([0-7])", address)):
        number = 8 * int(bit[1]) + int(bit[2])
    elif type is not BOOL and _registers(type) == 1 and (word := re.fullmatch(r"%.W(\d+)", address)):
        number = int(word[1])
    else:
        return None
    return number if number <= _LAST_ADDRESS else None


def _registers(type: Scalar) -> int:
    """In the type's own encoding. A time goes as 32 bits of milliseconds."""
    return 2 if type.kind is Kind.TIME else max(1, type.bits // 16)
