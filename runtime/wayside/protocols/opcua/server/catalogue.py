"""What the server shows: each variable of the logic, the `runtime.` diagnostics, and their folders."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

from wayside.lang.ir import Role
from wayside.lang.types import BOOL, DT, STRING, TIME, UDINT, ULINT, Raw, Scalar
from wayside.model.hub import Hub
from wayside.model.status import DeviceStatus

#: No ST name has a slash in it, so a folder can never take a variable's node id.
ROOT = "/"
RUNTIME = "/runtime"
FOLDERS = ("/inputs", "/outputs", "/commands", "/devices", "/globals", "/programs", RUNTIME)
METHODS = ("runtime.force", "runtime.unforce", "runtime.reset_fault", "runtime.reload")

_FOLDER_OF = {
    Role.INPUT: "/inputs",
    Role.OUTPUT: "/outputs",
    Role.COMMAND: "/commands",
    Role.QUALITY: "/devices",
    Role.GLOBAL: "/globals",
}


@dataclass(frozen=True, slots=True)
class RuntimeNode:
    type: Scalar
    description: str
    read: Callable[[Hub], Raw]


_RUNTIME = {
    "state": RuntimeNode(STRING, "RUN, STOP or FAULT", lambda hub: hub.status.state.value),
    "scans": RuntimeNode(ULINT, "Scans that have run", lambda hub: hub.status.scans),
    "missed": RuntimeNode(ULINT, "Scans that were skipped", lambda hub: hub.status.missed),
    "fault": RuntimeNode(STRING, "File, line and cause of a fault", lambda hub: str(hub.status.fault or "")),
    "site": RuntimeNode(STRING, "The site's name", lambda hub: hub.site.name),
    "checksum": RuntimeNode(STRING, "Of the running logic and I/O map", lambda hub: hub.site.checksum),
    "period": RuntimeNode(TIME, "The scan period", lambda hub: hub.site.period),
    "started": RuntimeNode(DT, "When the scan started", lambda hub: hub.status.started),
    "realtime": RuntimeNode(BOOL, "The scan has real-time priority", lambda hub: hub.status.realtime),
    "scan_time_p99": RuntimeNode(TIME, "Since the start", lambda hub: hub.status.scan_time.quantile(0.99)),
    "scan_time_max": RuntimeNode(TIME, "Since the start", lambda hub: hub.status.scan_time.longest),
    "lateness_p99": RuntimeNode(TIME, "Since the start", lambda hub: hub.status.lateness.quantile(0.99)),
    "lateness_max": RuntimeNode(TIME, "Since the start", lambda hub: hub.status.lateness.longest),
    "forces": RuntimeNode(UDINT, "Forces in place", lambda hub: len(hub.status.forces)),
    "alarms": RuntimeNode(UDINT, "Active alarms", lambda hub: len(hub.alarms)),
}
_DEVICE = {
    "ok": (BOOL, "The device answers"),
    "problem": (STRING, "Why it does not"),
    "requests": (ULINT, "Requests since the start"),
    "errors": (ULINT, "Requests that failed"),
}


def _of_device(device: str, field: str, hub: Hub) -> Raw:
    value: Raw = getattr(hub.status.devices.get(device) or DeviceStatus(device, False), field)
    return value


def _holder(name: str) -> str:
    """The path of the block, structure or array that holds `name`, or "" if nothing does."""
    return name[: max(name.rfind("."), name.rfind("["), 0)]


def label(name: str) -> str:
    """The last part of a path. An element keeps its array's name, as in `history[2]`."""
    return name.removeprefix("/").rpartition(".")[2]


class Catalogue:
    """The names of one version of the logic. The tree is built only when a client first needs it."""

    def __init__(self, hub: Hub) -> None:
        self._image = hub.image
        self.diagnostics = {f"runtime.{name}": diagnostic for name, diagnostic in _RUNTIME.items()}
        for device in hub.site.io_map.devices:
            for field, (type, description) in _DEVICE.items():
                diagnostic = RuntimeNode(type, description, partial(_of_device, device, field))
                self.diagnostics[f"runtime.devices.{device}.{field}"] = diagnostic

    def slot(self, name: str) -> int | None:
        """A diagnostic or a method hides a variable of the same name."""
        return None if name in self.diagnostics or name in METHODS else self._image.slots.get(name)

    @cached_property
    def parents(self) -> dict[str, str]:
        parents = dict.fromkeys(FOLDERS, ROOT)
        for name, folder in self._leaves():
            while name not in parents:
                holder = _holder(name)
                if not holder or (folder, holder) == (RUNTIME, "runtime"):
                    parents[name] = folder
                else:
                    parents[name] = holder
                    name = holder
        return parents

    @cached_property
    def children(self) -> dict[str, list[str]]:
        children: dict[str, list[str]] = {}
        for name, parent in self.parents.items():
            children.setdefault(parent, []).append(name)
        return children

    def _leaves(self) -> Iterator[tuple[str, str]]:
        for name in (*self.diagnostics, *METHODS):
            yield name, RUNTIME
        for slot, variable in enumerate(self._image.variables):
            if self.slot(variable.name) == slot and slot not in self._image.unlisted:
                yield variable.name, _FOLDER_OF.get(variable.role, "/programs")
