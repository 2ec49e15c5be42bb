"""Feeds the alarm list, and keeps a start of the site from misleading it. Times are logic times.

A start knows nothing of the field, which misleads in three ways:

- An alarm that was active at the stop is found again only after a while. Until then its row is *carried*: it
  stays active, so that finding it is no new occurrence. It clears once it would have been found.
- Timers begin again, so an alarm behind a long one is found only after its row has cleared. That row has
  *lapsed*. It is put back if it comes by time alone: nothing that bears on it has changed since the start.
- Inputs have their safe values until they are first read, which may raise the alarms of tags and rules. Such
  an alarm is listed, but is *doubted*: if it goes as soon as the devices have answered, it is withdrawn.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Set

from wayside.model.alarm_list import AlarmList, AlarmRow
from wayside.model.alarms import QUIET, Alarm, AlarmKind
from wayside.site.priority import Priority
from wayside.text.durations import MINUTE, SECOND

#: After every device has answered or been lost, the logic has this long to find an old alarm again...
TIME_TO_FIND = 5 * SECOND
#: ...and this long to drop a false one, whose alarm then takes its usual time to clear.
TIME_TO_DROP = SECOND // 2
#: After this long an alarm is new, even if only time has passed: it may be a regular reminder.
LONGEST_LAPSE = 15 * MINUTE
_LONGEST_WAIT = MINUTE


class AlarmStart:
    """`truth` says whether an alarm's condition holds, where one reading decides that, or gives None."""

    def __init__(self, alarms: AlarmList, truth: Callable[[AlarmKind, str], bool | None]) -> None:
        self._alarms, self._truth = alarms, truth
        self._carried: set[str] = set()
        self._doubted: dict[str, AlarmRow | None] = {}
        #: Each row as it was before it cleared, and as that left it.
        self._lapsed: dict[str, tuple[AlarmRow, AlarmRow | None]] = {}
        #: The slots that bear on each carried alarm, where that is known.
        self.causes: dict[str, Set[int]] = {}
        #: Those that have been changed from outside since the field became known. None if any may have been.
        self._moved: set[int] | None = set()
        self._is_fresh = False
        self._began: int | None = None
        self._known_at: int | None = None

    @property
    def is_waiting(self) -> bool:
        """For the field to become known."""
        return self._known_at is None

    def carry(self) -> None:
        """The list has been restored."""
        self._carried = {row.name for row in self._alarms.rows if row.active}

    def begin(self, now: int, is_fresh: bool) -> None:
        """It is not fresh if the scan was running already."""
        if self._began is None:
            self._began, self._is_fresh = now, is_fresh

    def field_is_known(self, now: int) -> None:
        self._known_at = now

    def note_moves(self, slots: Iterable[int], now: int) -> None:
        """The field or a user has changed these."""
        if self._moved is not None and self._known_at is not None and now > self._known_at + TIME_TO_DROP:
            self._moved.update(slots)

    def lose_track(self) -> None:
        """From now on, no lapsed row is put back."""
        self._moved = None

    def take(self, alarm: Alarm, priority: Priority, now: int) -> None:
        name, old = alarm.key, self._alarms.get(alarm.key)
        self._carried.discard(name)
        if alarm.active:
            of_logic = alarm.kind in (AlarmKind.TAG, AlarmKind.RULE_BROKEN)
            if of_logic and self._is_fresh and self.is_waiting and not (old and old.active):
                self._doubted[name] = old
            if name in self._lapsed:
                before, left = self._lapsed.pop(name)
                if old == left and self._is_undisturbed(name):
                    self._alarms.put_back(before)
            self._alarms.raised(alarm, priority)
            return
        in_time = self._known_at is not None and now <= self._known_at + TIME_TO_DROP + QUIET
        if name in self._doubted and in_time:
            self._alarms.withdraw(name, self._doubted[name], alarm.utc)
        else:
            self._alarms.cleared(name, alarm.utc)
        self._doubted.pop(name, None)

    def settle(self, now: int, utc: int) -> None:
        """Call it now and then, once all the alarms up to `now` have been taken."""
        if self._known_at is None and self._began is not None and now >= self._began + _LONGEST_WAIT:
            self._known_at = now
        overdue = self._known_at is not None and now >= self._known_at + TIME_TO_FIND
        if self._known_at is not None and now >= self._known_at + LONGEST_LAPSE:
            self.lose_track()
        for name in sorted({*self._carried, *self._doubted}):
            row = self._alarms.get(name)
            assert row
            truth = self._truth(row.kind, row.subject)
            if overdue or truth:
                self._doubted.pop(name, None)
            if name in self._carried and (overdue or truth is False):
                self._carried.remove(name)
                self._alarms.cleared(name, utc)
                self._lapsed[name] = row, self._alarms.get(name)

    def _is_undisturbed(self, name: str) -> bool:
        return self._moved is not None and name in self.causes and self._moved.isdisjoint(self.causes[name])
