"""Writing a map's safe outputs once, with no logic and no scan."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from wayside.protocols.field import FieldIO
from wayside.site.loader import load_site, map_source
from wayside.site.map.io_map import IoMap
from wayside.site.map.reader import read_io_map
from wayside.text.diagnostics import InputError
from wayside.text.durations import SECOND

# Time for a small computer to start a driver's helper process, and for a few timeouts.
_SECONDS = 15.0


def load_map_regardless(site: str) -> IoMap:
    """A site's I/O map, whatever is wrong with its other files. Raises InputError if the map is at fault."""
    try:
        return load_site(site).io_map
    except InputError:
        return read_io_map(map_source(site))


async def write_safe_outputs(io_map: IoMap, state_folder: Path) -> dict[str, str]:
    """For each device that has outputs, "" if it confirmed them all, or else what went wrong.

    Nothing that is wrong with one device, its password included, keeps another from being written.
    """
    outcomes = dict.fromkeys((point.device for point in io_map.outputs.values()), "")
    for name in outcomes:
        try:
            FieldIO(IoMap({name: io_map.devices[name]}), SECOND, state_folder)  # It reads the secrets.
        except InputError as error:
            outcomes[name] = error.diagnostics[0].message
    devices = {name: io_map.devices[name] for name, problem in outcomes.items() if not problem}
    outputs = {name: point for name, point in io_map.outputs.items() if point.device in devices}
    field = FieldIO(replace(io_map, devices=devices, inputs={}, outputs=outputs), SECOND, state_folder)
    return outcomes | await field.stop(_SECONDS)
