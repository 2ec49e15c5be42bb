"""Turns the inputs and outputs of an engineer's list into keys of the map."""

from __future__ import annotations

from wayside.site.map.devices import Device
from wayside.site.map.lists import keys, words
from wayside.site.map.lists.listing import ListChoices, ListRow, Remarks, list_readers
from wayside.site.map.lists.values import ValueReader
from wayside.site.map.protocol import protocol_of, protocols
from wayside.text.diagnostics import first_few

#: By name, in lower case. None stands for one whose own row has a mistake.
KnownDevices = dict[str, Device | None]


def read_points(
    points: list[tuple[ListRow, str]], devices: KnownDevices, choices: ListChoices, remarks: Remarks
) -> None:
    """`points` come with the captions that they are under."""
    by_protocol: dict[str, list[ListRow]] = {}
    for row, caption in points:
        if row.sound:
            _find_device(row, caption, devices, remarks)
            ValueReader(row, remarks).read_type()
            device = devices.get(row.cells.get("device", "").lower())
            by_protocol.setdefault((protocol_of(device) if device else protocols()[0]).title, []).append(row)
    for title, rows in by_protocol.items():
        if reader := list_readers().get(title):
            reader.read(rows, choices, remarks)
    for row, _ in points:
        if row.sound and not row.section:
            hint = (
                "Add an `I/O Type` column with DI, DO, AI or AO. If all are inputs, add --fill section=input."
            )
            remarks.refuse(row, row.name, "could be an input or an output", hint)
        if row.sound:
            ValueReader(row, remarks).read_rest()
    for title, rows in by_protocol.items():
        for row in rows:
            if row.sound and (reader := list_readers().get(title)):
                reader.finish(row, remarks)
    for row, _ in points:
        if not row.table.own:
            row.cells = {key: cell for key, cell in row.cells.items() if key in keys.point_keys()}


def _find_device(row: ListRow, caption: str, devices: KnownDevices, remarks: Remarks) -> None:
    unit, host = row.cells.pop("unit_id", None), None if row.table.own else row.cells.pop("host", None)
    fitting = [
        name
        for name, device in devices.items()
        if device is None
        or (
            (not unit or str(device.unit_id) == (unit.removesuffix(".0").lstrip("0") or "0"))
            and (not host or host.lower() in (getattr(device, "host", host).lower(), str(device.address)))
        )
    ]
    given = row.cells.get("device")
    named = (
        _called(given, devices)
        if given
        else _called(caption, devices) or _called(row.table.grid.title, devices)
    )
    if named and named not in fitting and (cell := unit or host):
        cause = f"is not where device `{named}` is, by the row's unit number or host"
        remarks.refuse(row, cell, cause, "Correct the list or the device.")
    elif named:
        row.put("device", named, given or row.name)
    elif given:
        hint = "Add a `device` row for it, or take it from a map with --devices."
        if devices:
            hint += f' If it is one of {first_few(list(devices), 8)}, add --word "{given[:60]}=NAME".'
            hint += f' If the column is of field devices, add --column "{row.heading("device")}=none".'
        remarks.refuse(row, given, "is an unknown device", hint)
    elif len(fitting) == 1:
        row.put("device", fitting[0], row.name)
        if not unit and not host:
            hint = "If it is on another, add a `Device` column."
            remarks.warn(row.name, f"names no device, and is put on the only one, `{fitting[0]}`", hint)
    elif devices and not fitting and (cell := unit or host):
        remarks.refuse(row, cell, "is the unit number or host of no device", "Add the device to the map.")
    else:
        hint = "Add a `Device` column, or --fill device=NAME."
        remarks.refuse(
            row,
            row.name,
            "names no device",
            hint + " Take the devices from a map with --devices." * (not devices),
        )


def _called(text: str, devices: KnownDevices) -> str | None:
    """The device that `Rack 1` stands for."""
    if text.lower() in devices:
        return text.lower()
    alike = [name for name in devices if words.squeezed(name) == words.squeezed(text)] if text else []
    return alike[0] if len(alike) == 1 else None
