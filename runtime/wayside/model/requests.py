"""What a user may ask of the scan, the checks on it, and how it is refused."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import Enum

from wayside.lang.types import Kind, Raw, Scalar
from wayside.lang.values import format_value, from_python, parse_value
from wayside.text.durations import DAY, HOUR

DEFAULT_FORCE = HOUR
LONGEST_FORCE = 7 * DAY


class Why(Enum):
    DENIED = "denied"  # the user's role is too low
    UNKNOWN = "unknown"  # there is no such variable
    READ_ONLY = "read_only"  # it is not a command, or is a constant
    TYPE = "type"
    RANGE = "range"
    STATE = "state"  # not now: the logic has faulted, too much is waiting, or the scan does not answer
    LOGIC = "logic"  # a reload that does not compile, faults or needs a restart


class Refused(Exception):
    """A request that changed nothing. `message` is fit to show to the user."""

    def __init__(self, why: Why, message: str) -> None:
        super().__init__(why, message)
        self.why, self.message = why, message

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, slots=True)
class SetCommand:
    user: str
    name: str
    type: Scalar
    value: Raw


@dataclass(frozen=True, slots=True)
class SetCommands:
    """The logic sees all of them in the same scan, or else none is applied."""

    user: str
    commands: tuple[SetCommand, ...]


@dataclass(frozen=True, slots=True)
class HoldCommand:
    """The scan itself lets go once `lease` has passed with no renewal. A lease of 0 lets go at once."""

    user: str
    name: str
    lease: int


@dataclass(frozen=True, slots=True)
class SetForce:
    user: str
    name: str
    type: Scalar
    value: Raw
    duration: int


@dataclass(frozen=True, slots=True)
class Unforce:
    """With no `name`, releases every force."""

    user: str
    name: str | None


@dataclass(frozen=True, slots=True)
class ResetFault:
    user: str


@dataclass(frozen=True, slots=True)
class Reload:
    """Of the files on disk or, with `back`, of those that ran before. A `dry_run` changes nothing.

    `checked` is the fingerprint of the files that were simulated and proved, and `objection` what that found.
    """

    user: str
    back: bool = False
    dry_run: bool = False
    checked: str = ""
    objection: str = ""


@dataclass(frozen=True, slots=True)
class ProbeDevice:
    """One extra read of a device. Only its protocol knows what the `query` and its answer mean."""

    user: str
    device: str
    query: str


class Preview(str):
    """The answer to a dry run: a sentence, with the `facts` behind it as JSON."""

    facts: dict[str, object]


class Unsaved(str):
    """The answer to a request that took effect, but that the disk did not take."""


Request = SetCommand | SetCommands | HoldCommand | SetForce | Unforce | ResetFault | Reload | ProbeDevice

_HELD_AS_NANOSECONDS = (Kind.TIME, Kind.DATE, Kind.TOD, Kind.DT)


def checked_value(
    name: str, type: Scalar, value: object, low: Raw | None = None, high: Raw | None = None
) -> Raw:
    """The raw form of text that a person typed, of a raw value, or of a Python value. Raises Refused."""
    try:
        if isinstance(value, str):
            raw = parse_value(type, value)
        elif type.kind in _HELD_AS_NANOSECONDS and isinstance(value, int) and not isinstance(value, bool):
            raw = value
            low, high = type.low if low is None else low, type.high if high is None else high
        else:
            raw = from_python(type, value)
    except TypeError as error:
        raise Refused(Why.TYPE, f"{name}: {error}") from None
    except ValueError as error:
        raise Refused(Why.RANGE, f"{name}: {error}") from None
    if isinstance(raw, str):
        return raw
    if not math.isfinite(raw):
        raise Refused(Why.RANGE, f"{name}: {raw} is not a finite number")
    # A limit of 0.1 on a REAL means the REAL nearest to 0.1.
    if isinstance(low, int | float) and raw < (least := _as_stored(type, low)):
        raise Refused(Why.RANGE, f"{name} must be at least {format_value(type, least)}")
    if isinstance(high, int | float) and raw > (most := _as_stored(type, high)):
        raise Refused(Why.RANGE, f"{name} must be at most {format_value(type, most)}")
    return raw


def _as_stored(type: Scalar, limit: float) -> float:
    return float(from_python(type, limit)) if type.kind is Kind.REAL else limit
