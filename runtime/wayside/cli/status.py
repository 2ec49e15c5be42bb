"""wayside status"""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from wayside.cli._running import UserOption, client, force_rows, print_columns
from wayside.cli._shared import JsonOption, SiteArgument, StateOption
from wayside.text.durations import SECOND, format_duration


def command(
    site: SiteArgument, state: StateOption = None, user: UserOption = None, as_json: JsonOption = False
) -> None:
    """Show a running site: state, checksum, engine, worst scan and timing, devices, forces and alarms."""
    status = client(site, state, user).ask("status")
    if as_json:
        print(json.dumps(status, indent=2))
        return
    fault, changed = status["fault"], status.get("files_changed")
    files = f"DIFFER from what runs: {', '.join(changed)}" if changed else "as they run"
    if changed is None:
        files = "not compared: restart the service, which is an older wayside"
    priority = "real-time" if status["realtime"] else "ordinary"
    # An older service names no engine, and has only the one.
    engine, why, worst = status.get("engine", "python"), status.get("why_python"), status["scan_time"]["max"]
    print_columns(
        [
            ["Site", status["site"]],
            ["State", "FAULT at {file}:{line}: {message}".format(**fault) if fault else status["state"]],
            ["Checksum", status["checksum"]],
            ["Files", files],
            ["Up", f"{format_duration(int(status['uptime']) * SECOND)}, since {status['started']}"],
            ["Scans", f"{status['scans']:,} run, {status['missed']:,} missed"],
            ["Period", f"{format_duration(round(status['period'] * SECOND))}, at {priority} priority"],
            ["Engine", f"{engine}, because {why}" if why else engine],
            ["Worst scan", f"{worst * 1000:.3f} ms, {100 * worst / status['period']:.1f} % of the period"],
            ["Scan time", _timing(status["scan_time"])],
            ["Lateness", _timing(status["lateness"])],
            ["Servers", ", ".join(f"{name} {at}" for name, at in status["servers"].items()) or "none"],
            ["Processes", f"scan {status['pid']}, servers {status['server_pid']}"],
            ["State folder", status["state_folder"]],
        ]
    )
    sections = {
        "Devices": [_device(name, device) for name, device in status["devices"].items()],
        "Reply times": _reply_times(status["devices"]),
        "Errors since the start": _errors(status["devices"]),
        "Forces": force_rows(status["forces"]),
        "Alarms": [[alarm["since"], alarm["message"]] for alarm in status["alarms"]],
    }
    for title, rows in sections.items():
        print(f"\n{title}" if rows else f"\n{title}: none")
        print_columns(rows, "  ")


def _timing(timing: Mapping[str, float]) -> str:
    return "mean {mean:.2f} ms, 99 % within {p99:.2f} ms, longest {max:.2f} ms".format(
        **{key: seconds * 1000 for key, seconds in timing.items()}
    )


def _device(name: str, device: Mapping[str, Any]) -> list[str]:
    detail = device["problem"] or f"mean reply {device['latency']['mean'] * 1000:.2f} ms"
    counts = f"{device['requests']:,} requests, {device['errors']:,} failed"
    return [name, "ok" if device["ok"] else "LOST", counts, detail]


def _reply_times(devices: Mapping[str, Any]) -> list[list[str]]:
    return [[name, _timing(it["latency"])] for name, it in devices.items() if it["latency"]["max"]]


def _errors(devices: Mapping[str, Any]) -> list[list[str]]:
    rows = []
    for name, device in devices.items():
        # An older service counts no kinds.
        counts = device.get("error_counts", {"of any kind": device["errors"]})
        if kinds := [f"{kind.replace('_', ' ')}: {count:,}" for kind, count in counts.items() if count]:
            rows.append([name, ", ".join(kinds)])
    return rows
