"""The hub's state as the plain data that `status`, `get`, `watch` and `alarms` print."""

from __future__ import annotations

import fnmatch
import os
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from wayside.host.accounts import User, UserRole
from wayside.lang.values import format_value, json_value
from wayside.model.alarm_list import AlarmRow
from wayside.model.hub import Hub
from wayside.model.records import TAG_ROLES
from wayside.model.requests import Refused, Why
from wayside.model.timing import Timing
from wayside.text.durations import SECOND

Json = dict[str, Any]


def select(hub: Hub, patterns: Sequence[str]) -> list[int]:
    """The slots that names mean: a variable, all of an instance or array, or a pattern with `*` and `?`.

    No names mean the tags of the I/O map. Raises Refused for a name that means nothing.
    """
    if not patterns:
        return [slot for slot, variable in enumerate(hub.image.variables) if variable.role in TAG_ROLES]
    chosen = []
    for pattern in (typed.strip().lower() for typed in patterns):
        slots = hub.image.listed(pattern)
        if pattern in slots:
            found = [slots[pattern]]
        elif "*" in pattern or "?" in pattern:
            # Brackets are array indexes here, and not sets of characters.
            matches = re.compile(fnmatch.translate(pattern.replace("[", "[[]"))).match
            if not (found := [slot for name, slot in slots.items() if matches(name)]):
                raise Refused(Why.UNKNOWN, f"no variable matches `{pattern}`")
        else:
            found = [slot for name, slot in slots.items() if name.startswith((f"{pattern}.", f"{pattern}["))]
        chosen += found or [hub.slot(pattern)]
    return list(dict.fromkeys(chosen))


def reading(hub: Hub, slot: int) -> Json:
    variable = hub.image.variables[slot]
    raw, quality, changed = hub.value(slot)
    text = format_value(variable.type, raw)
    return {
        "name": variable.name,
        "type": variable.type.name,
        "value": json_value(variable.type, raw, text),
        "text": text,
        "quality": quality.value,
        "time": utc(changed),
    }


def status(hub: Hub, folder: Path) -> Json:
    """Durations are seconds."""
    site, now = hub.site, hub.status
    fault = now.fault
    return {
        "site": site.name,
        "state": now.state.value,
        "checksum": site.checksum,
        "files_changed": hub.files_changed,
        "fault": fault and {"message": fault.message, "file": fault.file, "line": fault.line},
        "started": utc(now.started),
        "uptime": now.scan * site.period / SECOND,
        "period": site.period / SECOND,
        "scans": now.scans,
        "missed": now.missed,
        "realtime": now.realtime,
        "engine": hub.image.engine,
        "why_python": hub.image.why_python,
        "worst_scan": now.scan_time.longest / SECOND,
        "scan_time": _timing(now.scan_time),
        "lateness": _timing(now.lateness),
        "devices": {
            name: {
                "ok": device.ok,
                "problem": device.problem,
                "requests": device.requests,
                "errors": device.errors,
                "error_counts": device.error_counts,
                "replies": device.latency.count,
                "latency": _timing(device.latency),
            }
            for name, device in now.devices.items()
        },
        "forces": [
            {**reading(hub, hub.image.slots[name]), "user": force.user, "until": utc(force.until)}
            for name, force in now.forces.items()
            if name in hub.image.slots
        ],
        "alarms": [
            {
                "kind": alarm.kind.value,
                "subject": alarm.subject,
                "message": alarm.message,
                "since": utc(alarm.utc),
            }
            for alarm in hub.alarms.values()
        ],
        "servers": {name: str(settings.listen) for name, settings in site.servers.items()},
        "state_folder": str(folder),
        "pid": os.getppid(),
        "server_pid": os.getpid(),
    }


def listed_alarm(row: AlarmRow) -> Json:
    ack, shelf = row.acknowledged, row.shelved
    return {
        "name": row.name,
        "kind": row.kind.value,
        "subject": row.subject,
        "message": row.message,
        "priority": row.priority.value,
        "active": row.active,
        "acknowledged": ack is not None,
        "shelved": shelf is not None,
        "count": row.count,
        "first": utc(row.first),
        "last": utc(row.last),
        "cleared_at": None if row.cleared is None else utc(row.cleared),
        "acknowledged_by": ack and ack.user,
        "acknowledged_at": ack and utc(ack.utc),
        "comment": ack and ack.comment,
        "shelved_by": shelf and shelf.user,
        "shelved_at": shelf and utc(shelf.utc),
        "shelved_until": shelf and utc(row.shelved_until),
        "shelved_reason": shelf and shelf.comment,
    }


def running_map(hub: Hub, user: User) -> Json:
    """What a probe needs first: the I/O map that runs, which need not be the one on disk."""
    if user.role < UserRole.ENGINEER:
        raise Refused(Why.DENIED, "a probe needs the role of engineer")
    source = hub.site.files.get("io_map")
    return {"map": source and {"name": source.name, "text": source.text}, "simulated": hub.demo is not None}


def _timing(timing: Timing) -> Json:
    mean = timing.total // max(timing.count, 1)
    return {"mean": mean / SECOND, "p99": timing.quantile(0.99) / SECOND, "max": timing.longest / SECOND}


def utc(nanoseconds: int, precision: str = "milliseconds") -> str:
    moment = datetime.fromtimestamp(nanoseconds // 1000 / 1_000_000, UTC)
    return moment.isoformat(timespec=precision).replace("+00:00", "Z")
