"""What the drivers tell the scan about the field."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum

from wayside.lang.types import Raw
from wayside.model.timing import Timing


class InputQuality(Enum):
    GOOD = "good"
    #: There is no fresh reading, and the input has its safe value. Every input starts so.
    STALE = "stale"
    #: There is no good reading, and the input keeps its last one because the map says `hold`.
    HELD = "held"
    #: The device answers, but not with a usable value. The input has its safe value.
    BAD = "bad"


@dataclass(frozen=True, slots=True)
class Condition:
    """Something wrong that has begun (`active`) or ended. Each is worth one alarm and one log line."""

    key: str
    message: str
    active: bool


@dataclass(frozen=True, slots=True)
class Changes:
    """What is new since the scan before. `values` holds inputs and `<device>_ok` tags.

    `notices` are lines for the log, about a device's habits. Each comes once.
    """

    values: dict[str, Raw] = field(default_factory=dict)
    quality: dict[str, InputQuality] = field(default_factory=dict)
    conditions: list[Condition] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class DeviceHealth:
    """Counts are since the start. `error` is the latest failure, and is empty while all is well."""

    protocol: str
    address: str
    ok: bool
    error: str
    requests: int
    failures: int
    losses: int
    latency: Timing
    error_counts: dict[str, int]
