"""What the scan process and the OPC UA worker say to each other. None of it needs asyncua."""

from __future__ import annotations

from dataclasses import dataclass, field

from wayside.lang.types import Raw
from wayside.protocols.opcua.driver.credentials import Credentials
from wayside.protocols.opcua.settings import OpcUaDevice
from wayside.site.map.io_map import Point

#: An input's value and whether that fits its type, or else why there is no value.
Reading = tuple[Raw, bool] | str


@dataclass(frozen=True, slots=True)
class Job:
    """Keep a session with this device."""

    name: str
    device: OpcUaDevice
    inputs: list[Point]
    outputs: list[Point]
    credentials: Credentials


@dataclass(frozen=True, slots=True)
class Write:
    name: str
    values: dict[str, Raw]
    urgent: bool = False


@dataclass(frozen=True, slots=True)
class Stop:
    """Write the safe outputs and close the session. It is answered by `SessionStopped`."""

    name: str


@dataclass(frozen=True, slots=True)
class Heard:
    """At monotonic time `at`, these readings and all earlier ones of the session were current.

    A session's first has every input. `obeying` is False while the server refuses a write.
    """

    name: str
    at: int
    obeying: bool
    readings: dict[str, Reading] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Answered:
    name: str
    latency: int


@dataclass(frozen=True, slots=True)
class Fitted:
    """An output's value has begun or ceased to fit its node's data type."""

    name: str
    point: Point
    value: Raw
    fits: bool


@dataclass(frozen=True, slots=True)
class Failed:
    """`gone` means that the subscription is known to be dead, and not only slow."""

    name: str
    reason: str
    gone: bool = False


@dataclass(frozen=True, slots=True)
class SessionStopped:
    name: str
    failure: str


WorkerOrder = Job | Write | Stop
WorkerReport = Heard | Answered | Fitted | Failed | SessionStopped
