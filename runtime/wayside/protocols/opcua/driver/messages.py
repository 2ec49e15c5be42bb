"""What the scan process and the OPC UA worker say to each other. None of it needs asyncua."""

from __future__ import annotations

from dataclasses import dataclass, field

from wayside.lang.types import Raw
from wayside.model.requests import Refused
from wayside.model.wire import RawEvent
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
    """What the scan at monotonic time `at` changed. `urgent` values are the safe ones of a fault."""

    name: str
    values: dict[str, Raw]
    at: int
    urgent: bool = False
    again: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Stop:
    """Write the safe outputs, by the monotonic time `deadline`, and close the session."""

    name: str
    deadline: int


@dataclass(frozen=True, slots=True)
class Tap:
    """Begin or cease to report every service call."""

    name: str
    on: bool


@dataclass(frozen=True, slots=True)
class Enquiry:
    """Answer at once with `Unconfirmed`."""

    name: str


@dataclass(frozen=True, slots=True)
class Unconfirmed:
    """The outputs that are not known to show every `Write` that came before the `Enquiry`."""

    name: str
    outputs: set[str]


@dataclass(frozen=True, slots=True)
class ProbeOrder:
    """A client's text, which the worker refuses unless it is one of `queries`."""

    name: str
    number: int
    query: str


@dataclass(frozen=True, slots=True)
class ProbeAnswer:
    name: str
    number: int
    answer: str | Refused


@dataclass(frozen=True, slots=True)
class Glimpsed:
    """Values that the subscription announced. They keep no input good for longer."""

    name: str
    readings: dict[str, Reading]


@dataclass(frozen=True, slots=True)
class Heard:
    """The device was working, and gave these readings, at monotonic time `at` or later."""

    name: str
    at: int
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
    """`gone` means that the device is known to have stopped, and is not only slow.

    `kind` is what it is counted as, and `exchange` the call that failed, if one did.
    """

    name: str
    reason: str
    kind: str
    gone: bool = False
    exchange: tuple[RawEvent, ...] = ()


@dataclass(frozen=True, slots=True)
class BadValue:
    """A read that worked gave no usable value for some input."""

    name: str
    reason: str
    exchange: tuple[RawEvent, ...]


@dataclass(frozen=True, slots=True)
class Tapped:
    name: str
    event: RawEvent


@dataclass(frozen=True, slots=True)
class PulseLost:
    """`lost` is False once the device has caught up."""

    name: str
    tag: str
    lost: bool


@dataclass(frozen=True, slots=True)
class Advice:
    name: str
    habit: str
    text: str


@dataclass(frozen=True, slots=True)
class MadeSafe:
    """After a `Stop`, the device has confirmed every safe value."""

    name: str


@dataclass(frozen=True, slots=True)
class SessionStopped:
    name: str


WorkerOrder = Job | Write | Stop | Tap | Enquiry | ProbeOrder
WorkerReport = (
    Heard
    | Glimpsed
    | Answered
    | Fitted
    | Failed
    | BadValue
    | Tapped
    | PulseLost
    | Advice
    | Unconfirmed
    | MadeSafe
    | SessionStopped
    | ProbeAnswer
)
