"""One train: where it is, what it stands on, and how it keeps clear of signals and other trains."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Protocol

from wayside.rail.field.motion import NEAR, Phase, approach, stopping_within
from wayside.rail.field.train_driver import TrainDriver
from wayside.rail.layout.model import RailLayout
from wayside.rail.layout.trains import Move, TrainPlan
from wayside.sim.field import Field, Timer
from wayside.text.durations import SECOND

#: An event falls this far beyond its edge, so that rounding cannot leave the train short of it.
_PAST = 1e-6
#: The room kept behind another train, in metres, and how often a driver looks at it, in seconds.
_HEADWAY = 15.0
_GLANCE = 1.0
#: A train that is far off gets a look this seldom.
_LONGEST_GLANCE = 10.0
#: An emergency stop, as a multiple of the ordinary rate of braking.
_EMERGENCY = 2.5


def _ignore(train: Train) -> None:
    pass


@dataclass(frozen=True, eq=False, slots=True)
class Zone:
    """A stretch of one or more tracks, or a point if `low == high`.

    `entered` is called as the first part of a train comes in, and `left` as the last goes out or vanishes.
    """

    tracks: tuple[str, ...]
    low: float
    high: float
    entered: Callable[[Train], None] = _ignore
    left: Callable[[Train], None] = _ignore


class Surroundings(Protocol):
    """What a train knows of the `Railway` that it runs on."""

    field: Field
    layout: RailLayout
    trains: list[Train]
    stops: list[Callable[[Train], float | None]]

    def replan(self) -> None: ...
    def changed(self) -> None: ...
    def is_beyond(self, track: str, position: float, sign: int) -> bool: ...
    def zones_under(self, track: str, low: float, high: float) -> list[Zone]: ...
    def to_next_edge(self, track: str, position: float, sign: int) -> float: ...


class Train:
    """`sign` is 1 toward higher positions and -1 toward lower. Positions are metres, and speeds m/s."""

    def __init__(
        self, railway: Surroundings, name: str, plan: TrainPlan, sign: int, head: float, speed: float
    ) -> None:
        self.name = name
        self.plan = plan
        self.sign = sign
        self.gone = False
        self.halted = False
        #: Whether it has ever changed its speed, and whether it has ever gathered speed.
        self.steady = True
        self.sped_up = False
        #: When it appeared, the least and the most speed at its events, and whether it has ever reversed.
        self.appeared = railway.field.now
        self.slowest = self.fastest = speed
        self.reversed = False
        #: Where its head was when it last stood, and since when it has been standing, if it is.
        self.stood_at: float | None = None
        self.standing_since: int | None = None
        #: When, since it last stood, it first entered a track circuit or moved in an analogue approach.
        self.detected_at: int | None = None
        self._railway = railway
        self._field = railway.field
        self._driver = TrainDriver(self, railway.field, plan.moves, speed)
        self._origin, self._since, self._phase = head, railway.field.now, Phase(speed)
        # The tracks under it from low to high, and the positions at which one gives way to the next.
        self._tracks = [plan.track]
        self._joints: list[float] = []
        self._zones: dict[Zone, None] = {}
        self._turned = False
        self._marks: list[tuple[float, bool]] = []
        self._timer = Timer(None)

    @property
    def head(self) -> float:
        elapsed = self._field.now - self._since  # None has, nearly every time that it is asked.
        return self._origin + self.sign * (self._phase.distance_after(elapsed / SECOND) if elapsed else 0.0)

    @property
    def tail(self) -> float:
        return self.head - self.sign * self.plan.length

    @property
    def speed(self) -> float:
        return self._phase.speed_after((self._field.now - self._since) / SECOND)

    @property
    def track(self) -> str:
        """The track under its head."""
        return self._tracks[-1 if self.sign > 0 else 0]

    @property
    def parked(self) -> bool:
        """Whether it stands with nothing left to do. One that is only held back is not parked."""
        driver = self._driver
        return self.halted or (self.standing_since is not None and driver.finished and driver.target == 0)

    @property
    def stranded(self) -> bool:
        """Whether it stands by its own driver's wish, before a move that it must be running to make."""
        idle = self.standing_since is not None and self._driver.target == 0
        return idle and not (self.parked or self.waiting)

    @property
    def waiting(self) -> bool:
        """Whether its driver is sitting out a `wait`."""
        return self._driver.waiting and not self.halted

    def pieces(self) -> list[tuple[str, float, float]]:
        """Each track that it stands on, from where to where. A train that only touches an edge is outside."""
        low, high = sorted((self.head, self.tail))
        bounds = [low + NEAR, *self._joints, high - NEAR]
        return [(track, bounds[n], bounds[n + 1]) for n, track in enumerate(self._tracks)]

    def turn(self, track: str, position: float) -> None:
        """Take `track` from `position` on. Call it as the head enters a zone there."""
        if track != self.track:
            self._tracks.insert(len(self._tracks) if self.sign > 0 else 0, track)
            self._joints.insert(len(self._joints) if self.sign > 0 else 0, position)
            self._turned = True
            self._railway.replan()

    def halt(self) -> None:
        """Stop dead, for good."""
        self._rebase(0.0)
        self.halted = True
        self.wake()

    def drive(self, moves: Iterable[Move]) -> None:
        """Give the driver these moves in place of those that are left."""
        self._driver.replace(moves)
        self.wake()

    def reverse(self) -> None:
        self._rebase(0.0)
        self._origin, self.sign = self.tail, -self.sign
        self.stood_at, self.reversed = self._origin, True
        self._railway.changed()

    def remove(self) -> None:
        if not self.gone:
            self.gone = True
            self._timer.cancel()
            self._railway.trains.remove(self)
            self._stand_on({})
            self._railway.replan()

    def mark(self, position: float, tail: bool) -> None:
        """Make an event of the moment when the head, or the tail, next comes to `position`."""
        self._marks = [(position, tail)]
        self.wake()

    def wake(self) -> None:
        if not self.gone:
            self._timer.cancel()
            self._timer = self._field.after(0, self._update)

    def _rebase(self, speed: float) -> None:
        self._origin, self._since, self._phase = self.head, self._field.now, Phase(speed)

    def _update(self) -> None:
        timer = self._timer
        speed = self.speed
        if not self.halted:
            self.slowest, self.fastest = min(self.slowest, speed), max(self.fastest, speed)
        self._rebase(speed if speed > 1e-6 else 0.0)
        self._occupy()
        if not self.halted:
            self._driver.work()
        if self._driver.finished and self._railway.is_beyond(
            self.track, self.tail + self.sign * NEAR, self.sign
        ):
            self.remove()
        if self.gone:
            return
        room, glance = self._look_ahead()
        moving = self.speed > 0
        self._phase = phase = Phase(0.0) if self.halted else self._choose_phase(room)
        self.steady &= phase.acceleration == 0
        self.sped_up |= phase.acceleration > 0
        if phase.speed == 0:
            self.stood_at, self.detected_at = self._origin, None
        if phase.speed or phase.acceleration:
            self.standing_since = None
        elif self.standing_since is None:
            self.standing_since = self._field.now
        delay = min(phase.duration, glance, phase.time_to(self._to_next_event() + _PAST))
        if phase.speed == 0 and moving:
            delay = 0.0  # It has stopped dead from a crawl, and its driver has yet to notice.
        # A model may have woken the train meanwhile, and then it looks again at once.
        if delay < 1e9 and self._timer is timer:
            self._timer = self._field.after(math.ceil(delay * SECOND), self._update)

    def _occupy(self) -> None:
        self._turned = True
        while self._turned and not self.gone:
            self._turned = False
            low, high = sorted((self.head, self.tail))
            while self._joints and self._joints[0] < low + NEAR:
                del self._joints[0], self._tracks[0]
            while self._joints and self._joints[-1] > high - NEAR:
                del self._joints[-1], self._tracks[-1]
            self._stand_on({zone: None for p in self.pieces() for zone in self._railway.zones_under(*p)})

    def _stand_on(self, zones: dict[Zone, None]) -> None:
        before, self._zones = self._zones, zones
        for zone in zones:
            if zone not in before:
                zone.entered(self)
        for zone in before:
            if zone not in zones:
                zone.left(self)

    def _look_ahead(self) -> tuple[float, float]:
        """How far it may run, and how soon it must look again."""
        head, sign = self.head, self.sign
        room = glance = math.inf
        for other in self._railway.trains:
            if other is self or self.track not in other._tracks:
                continue
            glance = min(glance, self._time_unconcerned(other))
            for track, low, high in other.pieces():
                near, far = (low - head, high - head) if sign > 0 else (head - high, head - low)
                if track != self.track or far < 0:
                    continue
                if near <= 0:
                    self._collide(other)
                elif other.sign == sign or other.speed == 0:
                    room = min(room, near - _HEADWAY + other.speed**2 / (2 * other.plan.brake))
                else:
                    glance = min(glance, (near + NEAR) / (self.speed + other.speed))
        if not self.plan.obeys:
            return math.inf, glance
        for stop in self._railway.stops:
            if (position := stop(self)) is not None:
                room = min(room, sign * (position - head))
        return room, glance

    def _time_unconcerned(self, other: Train) -> float:
        """Whole glances, for as long as the two stay too far apart to matter to each other."""
        gap = min(
            abs(mine - theirs) for mine in (self.head, self.tail) for theirs in (other.head, other.tail)
        )
        mine, theirs = (max(train.speed, train._driver.target) for train in (self, other))
        spare = gap - 2 * _HEADWAY - mine**2 / self.plan.brake
        return max(_GLANCE, min(_LONGEST_GLANCE, spare / (mine + theirs + 1) // _GLANCE * _GLANCE))

    def _collide(self, other: Train) -> None:
        if not (self.halted and other.halted):
            place = self._railway.layout.show_position(self.head)
            self._field.fail("collision", f"{self.name} ran into {other.name} on {self.track} at {place}")
            self.halt()
            other.halt()

    def _choose_phase(self, room: float) -> Phase:
        driver, plan, speed = self._driver, self.plan, self.speed
        phase = approach(
            speed, driver.target, driver.rate or (plan.accel if driver.target > speed else plan.brake)
        )
        if driver.stop is not None:
            phase = stopping_within(phase, self.sign * (driver.stop - self.head), plan.brake, math.inf)
        if room < math.inf:
            phase = stopping_within(phase, room, plan.brake, plan.brake * _EMERGENCY)
        return phase

    def _to_next_event(self) -> float:
        sign, head, tail = self.sign, self.head, self.tail
        distances = [
            self._railway.to_next_edge(self.track, head - sign * NEAR, sign),
            self._railway.to_next_edge(self._tracks[0 if sign > 0 else -1], tail + sign * NEAR, sign),
            *(sign * (joint - tail) - NEAR for joint in self._joints),
            *(sign * (position - (tail if at_tail else head)) for position, at_tail in self._marks),
        ]
        if self._driver.mark is not None:
            distances.append(sign * (self._driver.mark - head))
        return min(distance for distance in distances if distance >= 0)
