"""The ordered stream of records that a running site emits. It holds all that an exact replay needs.

Scans are numbered on the grid: scan n runs at logic time n x period, and every run starts again at 0. From
one `Checkpoint` to the last record before the next, every scan ran unless a `Missed` names it. A scan in
which nothing was applied and no tag changed has no record. `utc` is nanoseconds since 1970, and is only a
label: it may step back.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

from wayside.lang.ir import Role, Variable
from wayside.lang.types import Raw
from wayside.model.alarms import Alarm, AlarmAction

#: The variables that are read from devices.
FIELD_ROLES = frozenset({Role.INPUT, Role.QUALITY})
#: The variables whose every change is in the stream.
TAG_ROLES = FIELD_ROLES | {Role.OUTPUT, Role.COMMAND}


class MachineCall(Enum):
    """A method of `Machine` that the service called between two scans."""

    SET = "set"
    PRESS = "press"
    FORCE = "force"
    UNFORCE = "unforce"
    RESET_FAULT = "reset_fault"


@dataclass(frozen=True, slots=True)
class Applied:
    """One call. `user` is empty for what came from the field or from the service itself."""

    call: MachineCall
    slot: int = -1
    value: Raw = False
    user: str = ""


@dataclass(frozen=True, slots=True)
class FaultReport:
    message: str
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.message}"


@dataclass(frozen=True, slots=True)
class Scan:
    """The calls made before a scan, in order, and the tags that differ after it.

    `quality` gives the inputs that became good (True) or stale. `fault` is set only in the scan that faulted.
    """

    scan: int
    utc: int
    applied: tuple[Applied, ...] = ()
    changes: tuple[tuple[int, Raw], ...] = ()
    quality: tuple[tuple[int, bool], ...] = ()
    fault: FaultReport | None = None


class Reason(Enum):
    START = "start"  # before scan 0, with retained values restored
    RELOAD = "reload"  # the new logic has taken over the old one's variables
    PERIODIC = "periodic"
    GAP = "gap"  # the records before this one were lost


@dataclass(frozen=True, slots=True)
class Change:
    """Who asked for a reload, and whether it went back to earlier logic."""

    user: str
    is_rollback: bool = False


@dataclass(frozen=True, slots=True)
class Checkpoint:
    """The whole machine between two scans, with no press waiting. `scan` is the number of the next scan.

    `time` and `values` are those of the machine's `State`, and so lie under any `forces`. The slots in later
    records index `variables`. `stale` names the inputs whose quality is not good. `stored_as` is set
    only on one that was read from a recording, and is what `Recording.site` takes. `change` is set
    on the first one after a reload.
    """

    reason: Reason
    scan: int
    utc: int
    checksum: str
    period: int
    variables: tuple[Variable, ...] = field(repr=False)
    time: int
    values: Mapping[str, tuple[str, Raw]] = field(repr=False)
    forces: Mapping[str, Raw] = field(default_factory=dict)
    stale: frozenset[str] = frozenset()
    fault: FaultReport | None = None
    stored_as: int = field(default=0, compare=False)
    change: Change | None = None


@dataclass(frozen=True, slots=True)
class Missed:
    """`count` scans, from `scan` on, did not run."""

    scan: int
    utc: int
    count: int


@dataclass(frozen=True, slots=True)
class Progress:
    """`scan` has run. Sent about once a second."""

    scan: int
    utc: int


@dataclass(frozen=True, slots=True)
class Stopped:
    """`scan` was the last of this run, and the outputs then went safe."""

    scan: int
    utc: int


@dataclass(frozen=True, slots=True)
class Gap:
    """Records from `since` to `utc` were lost. A checkpoint for `scan` comes next."""

    scan: int
    utc: int
    since: int


Record = Scan | Checkpoint | Missed | Progress | Stopped | Gap | Alarm | AlarmAction
