"""A train's driver, who works through its moves."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Protocol

from wayside.rail.field.motion import NEAR
from wayside.rail.layout.trains import Move
from wayside.sim.field import Field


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
        self.replace(moves)

    def replace(self, moves: Iterable[Move]) -> None:
        self.stop: float | None = None
        self.mark: float | None = None
        self.waiting = False
        self.finished = False
        self._work = (pause for move in tuple(moves) for pause in self._make(move))

    def work(self) -> None:
        """Do all that can be done now."""
        self.finished = next(self._work, True)

    def _make(self, move: Move) -> Iterator[bool]:
        train = self._train
        if move.at is not None:
            yield from self._run_to(move.at)
        if move.stop is not None:
            yield from self._stop_at(move.stop)
        if move.wait is not None:
            end = self._field.now + move.wait
            self._field.after(move.wait, train.wake)
            while self._field.now < end:
                self.waiting = True
                yield False
            self.waiting = False
        if move.reverse:
            yield from self._stand()
            train.reverse()
        if move.speed is not None:
            yield from self._change_speed(move, move.speed)
        elif move.reverse or (move.stop is not None and move.wait is not None):
            self.target = self._running_speed
        if move.vanish:
            train.remove()

    def _ahead(self, position: float) -> float:
        return self._train.sign * (position - self._train.head)

    def _run_to(self, position: float) -> Iterator[bool]:
        self.mark = position
        while self._ahead(position) > NEAR:
            yield False
        self.mark = None

    def _stop_at(self, position: float) -> Iterator[bool]:
        if self._ahead(position) < -NEAR:
            self._field.fail("scenario", f"{self._train.name} is told to stop at a place that is behind it")
        else:
            self.stop = position
            self.target = self.target or self._running_speed
            while self._ahead(position) > NEAR:
                yield False
        yield from self._stand()
        self.stop = None

    def _stand(self) -> Iterator[bool]:
        self.target, self.rate = 0.0, None
        while self._train.speed > 0:
            yield False

    def _change_speed(self, move: Move, speed: float) -> Iterator[bool]:
        self.target, self.rate = speed, move.rate
        self._running_speed = speed or self._running_speed
        if move.by is not None:
            if (room := self._ahead(move.by)) <= NEAR:
                self._field.fail(
                    "scenario", f"{self._train.name} is told to reach a speed by a place behind it"
                )
                return
            self.rate = abs(speed**2 - self._train.speed**2) / (2 * room) or None
            yield from self._run_to(move.by)
        while speed == 0 and self._train.speed > 0:
            yield False
