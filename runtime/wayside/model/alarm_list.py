"""The alarms that an operator sees, after ISA-18.2. There is no clock and no disk here.

    normal --raised--> active, unacknowledged --acknowledged--> active, acknowledged --cleared--> normal
                         |            ^
                      cleared    raised again: the count goes up
                         v            |
                       cleared, unacknowledged --acknowledged--> normal

A normal alarm has no row. A shelf lies across all of these states: the row goes on changing, and stays
listed, but does not call for attention. When the shelf ends, an active alarm needs a new acknowledgement.
ISA-18.2 forgets one that cleared on the shelf. Here it still waits for its acknowledgement.

Each call for attention takes the next `serial`. An operator who has seen the rows up to some serial can
acknowledge just those, however long the request takes to arrive.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from wayside.model.alarms import Alarm, AlarmKind, Chatter, alarm_key
from wayside.model.requests import Refused, Why
from wayside.site.priority import Priority
from wayside.text.diagnostics import nearest, printable
from wayside.text.durations import DAY, HOUR, SECOND, format_duration

DEFAULT_SHELF, LONGEST_SHELF = HOUR, DAY
#: The site bounds the number of active alarms, but not of those that its earlier versions left behind.
MOST_CLEARED = 1000


@dataclass(frozen=True, slots=True)
class SignOff:
    """Who did something, at what UTC time, and what they had to say."""

    user: str
    utc: int
    comment: str = ""


@dataclass(frozen=True, slots=True)
class AlarmRow:
    """Times are UTC. `first` and `last` are when its `count` occurrences began, and `cleared` when it ended.

    `heard` is the time on the latest record that raised or reworded it, and `repeats` is how much chatter
    since then is in the count. `shelved_until` goes with `shelved`.
    """

    kind: AlarmKind
    subject: str
    message: str
    priority: Priority
    serial: int
    count: int
    first: int
    last: int
    heard: int
    cleared: int | None = None
    acknowledged: SignOff | None = None
    shelved: SignOff | None = None
    shelved_until: int = 0
    repeats: int = 0

    @property
    def name(self) -> str:
        return alarm_key(self.kind, self.subject)

    @property
    def active(self) -> bool:
        return self.cleared is None

    @property
    def listed(self) -> bool:
        return self.active or not self.acknowledged or self.shelved is not None


def _urgency(row: AlarmRow) -> tuple[int, ...]:
    state = bool(row.shelved), bool(row.acknowledged), -row.priority.rank, not row.active
    # A logic fault is the likely cause of whatever came with it.
    return *state, row.kind is not AlarmKind.LOGIC_FAULT, -row.serial


class AlarmList:
    """`changed` is given each row as it changes. The last that it gets of a row is not `listed`."""

    def __init__(self, changed: Callable[[AlarmRow], object], most_cleared: int = MOST_CLEARED) -> None:
        self.serial = 0
        self._changed, self._most_cleared = changed, most_cleared
        self._rows: dict[str, AlarmRow] = {}
        self._shelved: set[str] = set()
        self._cleared: set[str] = set()
        self._sorted: tuple[AlarmRow, ...] | None = ()

    @property
    def rows(self) -> tuple[AlarmRow, ...]:
        """The most urgent first."""
        if self._sorted is None:
            self._sorted = tuple(sorted(self._rows.values(), key=_urgency))
        return self._sorted

    def get(self, name: str) -> AlarmRow | None:
        return self._rows.get(name)

    def find(self, typed: str) -> AlarmRow:
        """By its name, or by its subject or kind if only one has that, in any letter case. Raises Refused."""
        word, rows = typed.strip().lower(), self.rows
        found = (
            [row for row in rows if row.name.lower() == word]
            or [row for row in rows if word and row.subject.lower() == word]
            or [row for row in rows if row.kind.value == word]
        )
        if len(found) == 1:
            return found[0]
        shown = printable(typed[:200])
        if found:
            names = ", ".join(sorted(row.name for row in found)[:8])
            raise Refused(Why.UNKNOWN, f"`{shown}` could mean several alarms, such as {names}")
        known = [name for row in rows for name in (row.name, row.subject) if name]
        hint = nearest(word, known, "`wayside alarms` lists them." if rows else "The list is empty.")
        raise Refused(Why.UNKNOWN, f"no alarm `{shown}` is listed. {hint}")

    # What the site does

    def raised(self, alarm: Alarm, priority: Priority) -> None:
        """To raise an active alarm only rewords it."""
        old, utc = self._rows.get(alarm.key), alarm.utc
        if old and old.active:
            repeats = old.repeats if old.heard == utc else 0
            self._put(replace(old, message=alarm.message, heard=utc, repeats=repeats))
            return
        self.serial += 1
        row = AlarmRow(alarm.kind, alarm.subject, alarm.message, priority, self.serial, 1, utc, utc, utc)
        if old:
            row = replace(
                row,
                count=old.count + 1,
                first=old.first,
                shelved=old.shelved,
                shelved_until=old.shelved_until,
            )
        self._put(row)

    def chattered(self, name: str, chatter: Chatter) -> None:
        """It is counted, but has not cleared, so it makes no new call for attention."""
        row = self._rows.get(name)
        if row and row.heard == chatter.raised and (more := chatter.repeats - row.repeats) > 0:
            self._put(replace(row, count=row.count + more, last=chatter.last, repeats=chatter.repeats))

    def cleared(self, name: str, utc: int) -> None:
        if (row := self._rows.get(name)) and row.active:
            self._put(replace(row, cleared=utc))
            if len(self._cleared) > self._most_cleared:
                self._make_room()

    def withdraw(self, name: str, before: AlarmRow | None, utc: int) -> None:
        """Take back an occurrence that proved false. `before` is the row as it was without it."""
        row = self._rows[name]
        if row.acknowledged or row.shelved != (before and before.shelved):
            self.cleared(name, utc)  # Someone has acted on it, so it stands.
        elif before:
            self._put(replace(before, priority=row.priority, shelved_until=row.shelved_until))
        else:
            self._drop(replace(row, cleared=utc))

    def put_back(self, row: AlarmRow) -> None:
        """Take back a clearing that proved false."""
        self._put(row)

    def restore(self, rows: Iterable[AlarmRow], serial: int) -> None:
        """Fill an empty list."""
        self.serial = serial
        for row in rows:
            self._put(row)

    def prioritise(self, priority_of: Callable[[AlarmKind, str], Priority | None]) -> None:
        """A row that is given None keeps its priority."""
        for row in self.rows:
            self._put(replace(row, priority=priority_of(row.kind, row.subject) or row.priority))

    # What operators do

    def acknowledge(self, name: str | None, by: SignOff, seen: int | None = None) -> list[AlarmRow]:
        """One, or all. Gives those that needed it. Any with a serial above `seen` is left as it is."""
        due = [row for row in (self.rows if name is None else [self.find(name)]) if not row.acknowledged]
        done = [replace(row, acknowledged=by) for row in due if seen is None or row.serial <= seen]
        if name is not None and due and not done:
            raise Refused(Why.STATE, f"{due[0].name} has come again since you saw it. Look, then try again")
        for row in done:
            self._put(row)
        return done

    def shelve(self, name: str, by: SignOff, duration: int) -> AlarmRow:
        """This replaces any shelf that it has."""
        if not SECOND <= duration <= LONGEST_SHELF:
            most = f"{LONGEST_SHELF // HOUR}h"
            raise Refused(Why.RANGE, f"an alarm is shelved for 1s to {most}, not {format_duration(duration)}")
        self._put(row := replace(self.find(name), shelved=by, shelved_until=by.utc + duration))
        return row

    def unshelve(self, name: str) -> AlarmRow:
        row = self.find(name)
        if not row.shelved:
            raise Refused(Why.STATE, f"{row.name} is not shelved")
        return self._end_shelf(row)

    # What time does

    def expire(self, utc: int) -> list[AlarmRow]:
        """End the shelves whose time is up, and give their rows."""
        shelved = [self._rows[name] for name in sorted(self._shelved)]
        return [self._end_shelf(row) for row in shelved if row.shelved_until <= utc]

    def set_back(self, step: int) -> None:
        """The clock has been set back by this much. Each shelf keeps the time that it had left."""
        for row in [self._rows[name] for name in sorted(self._shelved)]:
            self._put(replace(row, shelved_until=max(0, row.shelved_until - step)))

    def _end_shelf(self, row: AlarmRow) -> AlarmRow:
        row = replace(row, shelved=None, shelved_until=0)
        if row.active:
            self.serial += 1
            row = replace(row, serial=self.serial, acknowledged=None)
        self._put(row)
        return row

    def _make_room(self) -> None:
        """A twentieth go at once, so that a flood of alarms does not sort the list for each of them."""
        cleared = [self._rows[name] for name in self._cleared]
        cleared.sort(key=lambda row: (bool(row.shelved), row.priority.rank, row.serial))
        for row in cleared[: len(cleared) - self._most_cleared + self._most_cleared // 20]:
            self._drop(row)

    def _drop(self, row: AlarmRow) -> None:
        self._put(replace(row, acknowledged=SignOff("", row.cleared or 0), shelved=None, shelved_until=0))

    def _put(self, row: AlarmRow) -> None:
        name = row.name
        if self._rows.get(name) == row:
            return
        if row.listed:
            self._rows[name] = row
        else:
            self._rows.pop(name, None)
        (self._shelved.add if row.shelved else self._shelved.discard)(name)
        (self._cleared.add if row.listed and not row.active else self._cleared.discard)(name)
        self._sorted = None
        self._changed(row)
