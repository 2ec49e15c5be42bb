"""How the running site is doing, as the scan process reports it several times a second."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

from wayside.lang.types import Raw
from wayside.model.alarms import Chatter
from wayside.model.records import FaultReport
from wayside.model.timing import Timing


class RunState(Enum):
    RUN = "RUN"
    STOP = "STOP"
    FAULT = "FAULT"


class Quality(Enum):
    GOOD = "good"
    STALE = "stale"  # an input that shows its safe value, or its last one if it is held
    FORCED = "forced"
    HALTED = "halted"  # the logic computes it and is in FAULT or STOP, or it is read from a device in STOP


@dataclass(frozen=True)  # No slots, for the same reason as `Timing`.
class DeviceStatus:
    """`problem` says why a device is not `ok`.

    `errors` counts failed requests and connections. `error_counts` has those by kind, and also the errors
    that fail nothing, such as stray bytes.
    """

    name: str
    ok: bool
    problem: str = ""
    requests: int = 0
    errors: int = 0
    latency: Timing = field(default_factory=Timing)
    error_counts: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Force:
    """`until` is the UTC time of its expiry, in nanoseconds."""

    name: str
    value: Raw
    user: str
    until: int


@dataclass(frozen=True, slots=True)
class Status:
    """`scan` is the grid number of the last scan, `scans` counts those that ran, and `started` is UTC."""

    state: RunState = RunState.STOP
    scan: int = 0
    scans: int = 0
    missed: int = 0
    started: int = 0
    realtime: bool = False
    fault: FaultReport | None = None
    scan_time: Timing = field(default_factory=Timing)
    lateness: Timing = field(default_factory=Timing)
    devices: Mapping[str, DeviceStatus] = field(default_factory=dict)
    forces: Mapping[str, Force] = field(default_factory=dict)
    chatter: Mapping[str, Chatter] = field(default_factory=dict)
