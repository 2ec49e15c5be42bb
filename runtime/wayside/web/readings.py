"""What the hub knows, as the JSON that the page reads. Times are UTC milliseconds, and durations seconds."""

from __future__ import annotations

import time
from typing import Any

from wayside.lang.types import Raw, Scalar
from wayside.lang.values import format_value
from wayside.model.alarms import AlarmKind
from wayside.model.hub import Hub
from wayside.model.timing import Timing
from wayside.site.map.devices import Device
from wayside.text.durations import MILLISECOND, SECOND

Json = dict[str, Any]

#: The stamp of every frame of playback. No live frame has it, and a command that carries it is refused.
PAST_STAMP = -1
YEAR_2200_MS = 7_258_118_400_000


def shown(type: Scalar, raw: Raw) -> bool | str:
    """Numbers go as text, because JavaScript cannot hold a LINT and JSON cannot hold a NaN."""
    return raw if isinstance(raw, bool) else format_value(type, raw)


def quality(hub: Hub, slot: int) -> str:
    """The hub's quality, or `unsent` for an output of a lost device: the field may be showing anything."""
    output = hub.site.io_map.outputs.get(hub.image.variables[slot].name)
    device = hub.status.devices.get(output.device) if output else None
    return "unsent" if device and not device.ok else hub.quality(slot).value


def stamp() -> int:
    """Milliseconds on a clock that never steps. It dates a frame, and the commands sent on sight of it."""
    return time.monotonic_ns() // MILLISECOND


def status_json(hub: Hub) -> Json:
    status, site = hub.status, hub.site
    return {
        "time": time.time_ns() // MILLISECOND,
        "reporting": hub.live,
        "state": status.state.value,
        "fault": str(status.fault) if status.fault else None,
        "checksum": site.checksum,
        "files_changed": hub.files_changed,
        "period": site.period / SECOND,
        "scans": status.scans,
        "missed": status.missed,
        "realtime": status.realtime,
        "engine": hub.image.engine,
        "why_python": hub.image.why_python,
        "worst_scan": status.scan_time.longest / SECOND,
        "scan_time": _timing(status.scan_time),
        "lateness": _timing(status.lateness),
        "devices": [
            {
                "name": name,
                "address": _address(site.io_map.devices[name]),
                "ok": device.ok,
                "problem": device.problem,
                "errors": device.errors,
                "error_counts": device.error_counts,
                "latency": _timing(device.latency),
            }
            for name, device in status.devices.items()
        ],
    }


def alarms_json(hub: Hub) -> list[Json]:
    """A logic fault first, then the newest first."""
    ordered = sorted(hub.alarms.values(), key=lambda a: (a.kind is not AlarmKind.LOGIC_FAULT, -a.utc))
    return [
        {"name": alarm.key, "message": alarm.message, "since": alarm.utc // MILLISECOND} for alarm in ordered
    ]


def forces_json(hub: Hub) -> list[Json]:
    variables, slots = hub.image.variables, hub.image.slots
    return [
        {
            "name": name,
            "value": format_value(variables[slots[name]].type, force.value),
            "user": force.user,
            "until": force.until // MILLISECOND,
        }
        for name, force in hub.status.forces.items()
        if name in slots
    ]


def _timing(timing: Timing) -> Json:
    return {
        "bounds": [bound / SECOND for bound in timing.bounds],
        "counts": timing.counts,
        "sum": timing.total / SECOND,
        "longest": timing.longest / SECOND,
    }


def _address(device: Device) -> str:
    return device.url if device.unit_id is None else f"{device.url}, unit {device.unit_id}"
