"""A train's driver, who works through its moves."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Protocol

from wayside.rail.field.motion import NEAR
from wayside.rail.layout.trains import Move
from wayside.sim.field import Field

#: One part of a move. It is tried until it says that it is done.
Order = Callable[[], bool]


class Cab(Protocol):
    """What a driver sees of the train, and can do with it."""

    name: str
    sign: int

    @property
    def head(self) -> float: ...
    @property
    def speed(self) -> float: ...
    def wake(self) -> None: ...
    def reverse(self) -> None: ...
    def remove(self) -> None: ...


class TrainDriver:
    """Says what the train should do now: make for `target` at `rate`, stop at `stop`, and call at `mark`."""

    def __init__(self, train: Cab, field: Field, moves: Iterable[Move], speed: float) -> None:
        self._train = train
        self._field = field
        self.target = speed
        self.rate: float | None = None
        self._running_speed = speed
        self._waits_until = 0
        self.replace(moves)

    def replace(self, moves: Iterable[Move]) -> None:
        self.stop: float | None = None
        self.mark: float | None = None
        self.waiting = False
        self.finished = False
        self._orders = [order for move in moves for order in self._orders_for(move)]

    def work(self) -> None:
        """Do all that can be done now."""
        while self._orders and self._orders[0]():
            del self._orders[0]
        self.finished = not self._orders

    def _orders_for(self, move: Move) -> Iterator[Order]:
        if move.at is not None:
            yield partial(self._run_to, move.at)
        if move.stop is not None:
            yield from (partial(self._aim_at, move.stop), self._draw_up, self._stand)
        if move.wait is not None:
            yield from (partial(self._start_waiting, move.wait), self._wait)
        if move.reverse:
            yield self._stand
        yield partial(self._set_off, move)
        if move.by is not None:
            yield partial(self._run_to, move.by)
        if move.speed == 0:
            yield lambda: self._train.speed <= 0
        if move.vanish:
            yield self._vanish

    def _ahead(self, position: float) -> float:
        return self._train.sign * (position - self._train.head)

    def _run_to(self, position: float) -> bool:
        self.mark = position if self._ahead(position) > NEAR else None
        return self.mark is None

    def _aim_at(self, position: float) -> bool:
        if self._ahead(position) < -NEAR:
            self._field.fail("scenario", f"{self._train.name} is told to stop at a place that is behind it")
        else:
            self.stop = position
            self.target = self.target or self._running_speed
        return True

    def _draw_up(self) -> bool:
        return self.stop is None or self._ahead(self.stop) <= NEAR

    def _stand(self) -> bool:
        self.target, self.rate = 0.0, None
        if self._train.speed > 0:
            return False
        self.stop = None
        return True

    def _start_waiting(self, wait: int) -> bool:
        self._waits_until = self._field.now + wait
        self._field.after(wait, self._train.wake)
        return True

    def _wait(self) -> bool:
        self.waiting = self._field.now < self._waits_until
        return not self.waiting

    def _set_off(self, move: Move) -> bool:
        if move.reverse:
            self._train.reverse()
        if move.speed is not None:
            self._change_speed(move, move.speed)
        elif move.reverse or (move.stop is not None and move.wait is not None):
            self.target = self._running_speed
        return True

    def _change_speed(self, move: Move, speed: float) -> None:
        self.target, self.rate = speed, move.rate
        self._running_speed = speed or self._running_speed
        if move.by is None:
            return
        if (room := self._ahead(move.by)) <= NEAR:
            self._field.fail("scenario", f"{self._train.name} is told to reach a speed by a place behind it")
        else:
            self.rate = abs(speed**2 - self._train.speed**2) / (2 * room) or None

    def _vanish(self) -> bool:
        self._train.remove()
        return True
