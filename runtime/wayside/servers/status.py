"""How the running site is doing, as the scan process reports it several times a second."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

from wayside.lang.types import Raw
from wayside.recorder.events import Fault


class RunState(Enum):
    RUN = "RUN"
    STOP = "STOP"
    FAULT = "FAULT"


class Quality(Enum):
    GOOD = "good"
    STALE = "stale"  # an input that shows its safe value, or its last one if it is held
    FORCED = "forced"


@dataclass(frozen=True, slots=True)
class Timing:
    """A histogram of nanoseconds. `counts[n]` is the number above `bounds[n - 1]` and up to `bounds[n]`.

    `counts` has one more entry than `bounds`, for all that is longer.
    """

    bounds: tuple[int, ...] = ()
    counts: tuple[int, ...] = (0,)
    total: int = 0
    longest: int = 0

    @property
    def count(self) -> int:
        return sum(self.counts)

    def cumulative(self) -> list[tuple[int, int]]:
        """Each bound, with the number at or under it."""
        return [(bound, sum(self.counts[: n + 1])) for n, bound in enumerate(self.bounds)]

    def quantile(self, fraction: float) -> int:
        """A duration that at least `fraction` of the samples did not exceed."""
        wanted = fraction * self.count
        return min(next((b for b, under in self.cumulative() if under >= wanted), self.longest), self.longest)


@dataclass(frozen=True, slots=True)
class DeviceStatus:
    """`problem` says why a device is not `ok`."""

    name: str
    ok: bool
    problem: str = ""
    requests: int = 0
    errors: int = 0
    latency: Timing = Timing()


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
    fault: Fault | None = None
    scan_time: Timing = Timing()
    lateness: Timing = Timing()
    devices: Mapping[str, DeviceStatus] = field(default_factory=dict)
    forces: Mapping[str, Force] = field(default_factory=dict)
