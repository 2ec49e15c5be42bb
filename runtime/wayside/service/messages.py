"""What the scan process and the server process say to each other, besides records and `Status`.

The scan sends plain tuples and lists by slot, which cost it little. The server process adds the names.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from wayside.engine.state import Shelf
from wayside.lang.types import Raw
from wayside.model.alarms import Alarm
from wayside.model.records import Applied, Change, FaultReport, Reason
from wayside.model.requests import Refused, Request
from wayside.site import IoMap
from wayside.text.durations import MILLISECOND

# From `wayside demo` to the scan process


@dataclass(frozen=True, slots=True)
class DemoSetup:
    """`io_map` points at the simulated devices, and `password` is the operator's for this run."""

    io_map: IoMap
    password: str


# To the server process


@dataclass(frozen=True, slots=True)
class PackedLogic:
    """A packed `Compiled`. As a message, it is the one that the next `WholeState` belongs to."""

    packed: bytes


@dataclass(frozen=True, slots=True)
class Hello:
    """The first message. `restarted` says that the scan is already running.

    At the start it comes with listening sockets, and `ports` says whose each is. If `checked`, the servers'
    credentials are known to be sound, and the scan does not wait to hear that.
    """

    state: Path
    logic: PackedLogic
    restarted: bool
    demo_password: str | None
    ports: tuple[str, ...] = ()
    checked: bool = False


BySlot = Sequence[tuple[int, Raw]]
#: Becomes a `Scan` record: the scan's number and UTC time, the values from the field, the calls that were
#: made after those, the tags that changed, the qualities that changed, and a new fault. It is the only
#: message that is a plain tuple, which is much quicker to pickle than an object.
Scanned = tuple[int, int, BySlot, Sequence[Applied], BySlot, Sequence[tuple[int, bool]], FaultReport | None]


@dataclass(frozen=True, slots=True)
class Sample:
    """Every slot's value at logic time `time`. Where there is a force, `snapshot` has the value under it.

    `held` names the buttons that are held. The `shelf` seldom changes, so it crosses to the
    server process only in a `WholeState`.
    """

    utc: int
    time: int
    snapshot: list[Raw]
    forces: Mapping[int, Raw]
    held: tuple[str, ...]
    shelf: Shelf | None


@dataclass(frozen=True, slots=True)
class WholeState:
    """Becomes a `Checkpoint` record. `alarms` are all that are active in the scan process."""

    reason: Reason
    scan: int
    sample: Sample
    stale: frozenset[str]
    fault: FaultReport | None
    alarms: tuple[Alarm, ...]
    change: Change | None = None


@dataclass(frozen=True, slots=True)
class Answer:
    number: int
    outcome: str | Refused


@dataclass(frozen=True, slots=True)
class Finish:
    """Save what is left, and exit."""


# To the scan process. A start that fails sends its InputError.


@dataclass(frozen=True, slots=True)
class CanStart:
    """No server has a reason to refuse to start."""


@dataclass(frozen=True, slots=True)
class Ready:
    """Every server answers its clients."""


@dataclass(frozen=True, slots=True)
class Alive:
    """Sent all the time, `EVERY` nanoseconds apart."""

    EVERY: ClassVar[int] = 200 * MILLISECOND


@dataclass(frozen=True, slots=True)
class Ask:
    """After `deadline`, on the monotonic clock, the asker has given up and it must not be applied."""

    number: int
    request: Request
    deadline: int


@dataclass(frozen=True, slots=True)
class WantCheckpoint:
    pass
