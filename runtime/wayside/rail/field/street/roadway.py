"""What the street's models know of their crossing, and how they judge a state that must not last."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

from wayside.rail.field.road_gates import RoadGates
from wayside.rail.field.train import Train
from wayside.sim.field import Field, Timer


class Roadway(Protocol):
    """A `Road`. It calls each of `observers` whenever the relay, a gate or `on_island` may have changed."""

    name: str
    gates: RoadGates
    on_island: list[Train]
    observers: list[Callable[[], None]]

    @property
    def is_open(self) -> bool: ...


class Grace:
    """Calls `expired` once, each time that a state has lasted for longer than `time`."""

    def __init__(self, field: Field, time: int, expired: Callable[[], None]) -> None:
        self._field, self._time, self._expired = field, time, expired
        self._timer: Timer | None = None
        #: Whether the state still holds, and its time has run out.
        self.over = False

    def follow(self, holds: bool) -> None:
        if holds and self._timer is None:
            self._timer = self._field.after(self._time + 1, self._expire)
        elif not holds and self._timer is not None:
            self._timer.cancel()
            self._timer, self.over = None, False

    def _expire(self) -> None:
        self.over = True
        self._expired()
