"""The alarms of the scan process. Each makes one log line and one record as it comes and as it goes."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace

import structlog

from wayside.model.alarms import Alarm, AlarmKind, Chatter

log = structlog.get_logger()

_Key = tuple[AlarmKind, str]


class AlarmBoard:
    """Times are logic times. `scan` labels the records, and its owner keeps it current."""

    def __init__(self, emit: Callable[[Alarm], object]) -> None:
        self.scan = 0
        self._emit = emit
        self._active: dict[_Key, Alarm] = {}
        self._clearing: dict[_Key, tuple[int, str]] = {}
        self._chatter: dict[str, Chatter] = {}

    @property
    def active(self) -> tuple[Alarm, ...]:
        return tuple(self._active.values())

    @property
    def chatter(self) -> dict[str, Chatter]:
        return dict(self._chatter)

    def is_active(self, kind: AlarmKind, subject: str = "") -> bool:
        return (kind, subject) in self._active

    def raise_(self, kind: AlarmKind, subject: str, message: str, reword: bool = False) -> None:
        """An alarm that is already active stays as it is, unless `reword`."""
        had_gone = self._clearing.pop((kind, subject), None)
        if reword or (kind, subject) not in self._active:
            alarm = self._active[kind, subject] = Alarm(self.scan, time.time_ns(), kind, subject, message)
            (log.error if kind is AlarmKind.LOGIC_FAULT else log.warning)(message, alarm=alarm.key)
            self._chatter.pop(alarm.key, None)
            self._emit(alarm)
        elif had_gone:
            alarm = self._active[kind, subject]
            repeats = self._chatter[alarm.key].repeats if alarm.key in self._chatter else 0
            self._chatter[alarm.key] = Chatter(alarm.utc, repeats + 1, time.time_ns())

    def clear(self, kind: AlarmKind, subject: str, message: str) -> None:
        self._clearing.pop((kind, subject), None)
        if alarm := self._active.pop((kind, subject), None):
            log.info(message, cleared=alarm.key)
            self._chatter.pop(alarm.key, None)
            self._emit(replace(alarm, scan=self.scan, utc=time.time_ns(), message=message, active=False))

    def clear_at(self, when: int, kind: AlarmKind, subject: str, message: str) -> None:
        """Clear it then, unless it is raised again first. A condition that chatters so makes one alarm."""
        self._clearing[kind, subject] = when, message

    def settle(self, now: int) -> None:
        for key, (when, message) in list(self._clearing.items()):
            if now >= when:
                self.clear(*key, message)
