"""Writing a map's safe outputs once, with no logic and no scan."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from wayside.protocols.field import FieldIO
from wayside.site.map.devices import Device
from wayside.site.map.io_map import IoMap
from wayside.text.diagnostics import InputError
from wayside.text.durations import SECOND

#: Time for a small computer to start a driver's helper process, and for a few timeouts.
SAFE_SECONDS = 15.0


def secret_problem(name: str, device: Device, state_folder: Path) -> str:
    """Why the device's password or certificate cannot be read, if that is so."""
    try:
        FieldIO(IoMap({name: device}), SECOND, state_folder)
    except InputError as error:
        return error.diagnostics[0].message
    return ""


async def write_safe_outputs(
    io_map: IoMap, state_folder: Path, seconds: float = SAFE_SECONDS
) -> dict[str, str]:
    """For each device that has outputs, "" if it confirmed them all, or else what went wrong.

    Nothing that is wrong with one device, its password included, keeps another from being written.
    """
    names = dict.fromkeys(point.device for point in io_map.outputs.values())
    outcomes = {name: secret_problem(name, io_map.devices[name], state_folder) for name in names}
    devices = {name: io_map.devices[name] for name, problem in outcomes.items() if not problem}
    outputs = {name: point for name, point in io_map.outputs.items() if point.device in devices}
    field = FieldIO(replace(io_map, devices=devices, inputs={}, outputs=outputs), SECOND, state_folder)
    return outcomes | await field.stop(seconds)
