"""Alarms: what kinds there are, and the records of one being raised, cleared, acknowledged or shelved."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from wayside.text.durations import SECOND

#: How long a condition must stay away before its alarm clears.
QUIET = 2 * SECOND


class AlarmKind(Enum):
    DEVICE_LOST = "device_lost"
    BAD_READING = "bad_reading"
    CLAMPED = "clamped"
    PULSE_LOST = "pulse_lost"
    NO_READBACK = "no_readback"
    RULE_BROKEN = "rule_broken"
    SHORT_WARNING = "short_warning"
    TAG = "tag"
    FORCE = "force"
    MISSED_SCANS = "missed_scans"
    LOGIC_FAULT = "logic_fault"
    RETAIN = "retain"
    RECORDER = "recorder"
    SITE = "site"


@dataclass(frozen=True, slots=True)
class Alarm:
    """An alarm that was raised, or cleared if not `active`. `subject` is its device, rule or tag, if any."""

    scan: int
    utc: int
    kind: AlarmKind
    subject: str
    message: str
    active: bool = True

    @property
    def key(self) -> str:
        """At most one alarm with a key is active at a time."""
        return alarm_key(self.kind, self.subject)


@dataclass(frozen=True, slots=True)
class Chatter:
    """How often a condition has come back before its alarm could clear. That makes no record.

    `raised` is the time on the alarm's record, and `last` when the condition last came back.
    """

    raised: int
    repeats: int
    last: int


def alarm_key(kind: AlarmKind, subject: str) -> str:
    return f"{kind.value}:{subject}" if subject else kind.value


class AlarmVerb(Enum):
    ACK = "ack"
    SHELVE = "shelve"
    UNSHELVE = "unshelve"


@dataclass(frozen=True, slots=True)
class AlarmAction:
    """What someone did about an alarm. `until` is a shelf's UTC end, and one that ran out has no `user`."""

    scan: int
    utc: int
    verb: AlarmVerb
    key: str
    user: str = ""
    comment: str = ""
    until: int = 0
