"""The cars that wait for a traffic signal, with the last of them on the tracks."""

from __future__ import annotations

from wayside.sim.field import Field

#: How the cars move off: the delay before the first starts, and the time that each then takes.
Pace = tuple[int, int]


class CarQueue:
    """It needs no timer: `cars` works out how many are left when it is asked."""

    def __init__(self, field: Field, full: int) -> None:
        self._field, self._full = field, full
        self._pace: Pace | None = None
        # How many there were when the pace last changed, and when that was.
        self._cars, self._since = full, field.now
        self._emptied: int | None = None

    @property
    def cars(self) -> int:
        if self._pace is None:
            return self._cars
        return sum(self._leaves_at(self._pace, n + 1) > self._field.now for n in range(self._cars))

    @property
    def empty_since(self) -> int | None:
        """When the last car left. None while there is one, or if there has never been one."""
        if self.cars:
            return None
        return self._leaves_at(self._pace, self._cars) if self._pace and self._cars else self._emptied

    def move(self, pace: Pace | None) -> None:
        """From now on the cars leave at this pace, or stand."""
        if pace != self._pace:
            self._cars, self._emptied = self.cars, self.empty_since
            self._pace, self._since = pace, self._field.now

    def fill(self) -> None:
        self._cars, self._pace = self._full, None

    def _leaves_at(self, pace: Pace, place: int) -> int:
        return self._since + pace[0] + place * pace[1]
