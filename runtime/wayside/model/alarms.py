"""Alarms: what kinds there are, and the record of one being raised or cleared."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum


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
        return f"{self.kind.value}:{self.subject}" if self.subject else self.kind.value
