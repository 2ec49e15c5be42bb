"""The demo's dispatcher, who keeps trains and boats coming and keeps them apart."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator

from wayside.rail.field.railway import Railway
from wayside.rail.layout.model import RailLayout
from wayside.rail.layout.trains import TrainPlan
from wayside.text.durations import SECOND

MOST_TRAINS = 12
BOAT_TIME = 60 * SECOND
_RETRY = 5 * SECOND


class Dispatcher:
    """`say` is told of each train and boat that is sent."""

    def __init__(self, railway: Railway, say: Callable[[str], None]) -> None:
        self._field, self._railway, self._say = railway.field, railway, say
        self._layout = railway.layout
        self.timetable = self._layout.traffic.trains or tuple(_every_way(self._layout))
        self._plans = itertools.cycle(self.timetable)
        #: While this is False, only what is asked for is sent.
        self.automatic = True

    def start(self) -> None:
        traffic = self._layout.traffic
        self._field.after(traffic.first, self._next_train)
        self._field.after(traffic.boat_every // 2, self._next_boats)
        for attend in self._field.attendants:
            attend()

    def send_train(self, plan: TrainPlan) -> str:
        """Raises ValueError if the train has no room."""
        layout, railway = self._layout, self._railway
        if len(railway.trains) >= MOST_TRAINS:
            raise ValueError(f"there are {MOST_TRAINS} trains on the line already")
        sign = layout.sign(plan.direction)
        head = railway.entrance(plan.track, sign) if plan.start is None else plan.start
        speed = layout.speed_of(plan)
        for other in railway.trains:
            if any(track == plan.track for track, _, _ in other.pieces()) and (
                other.sign != sign or sign * (other.tail - head) < speed**2 / (2 * plan.brake) + 50
            ):
                raise ValueError(f"{other.name} is in the way on {plan.track}")
        train = railway.send(f"train {railway.trains_sent + 1}", plan)
        size = f"{layout.show_speed(speed)}, {layout.show_position(plan.length)} long"
        self._say(message := f"{train.name} is sent {plan.direction} on {plan.track}, at {size}")
        return message

    def send_boat(self, span: str, duration: int = BOAT_TIME) -> str:
        self._railway.boats[span](duration)
        self._say(message := f"a boat is sent toward {span}")
        return message

    def _next_train(self) -> None:
        delay = self._layout.traffic.every
        if self.automatic and (plan := next(self._plans, None)):
            try:
                self.send_train(plan)
            except ValueError:
                delay = _RETRY
        self._field.after(delay, self._next_train)

    def _next_boats(self) -> None:
        for span in self._railway.boats if self.automatic else ():
            self.send_boat(span)
        self._field.after(self._layout.traffic.boat_every, self._next_boats)


def _every_way(layout: RailLayout) -> Iterator[TrainPlan]:
    """Each track in its faster direction, and then each in its slower."""
    ways = [
        [(name, way) for way in sorted(track.speed, key=track.speed.__getitem__, reverse=True)]
        for name, track in layout.tracks.items()
    ]
    for rank in range(2):
        for track, direction in (choices[rank] for choices in ways if rank < len(choices)):
            yield TrainPlan(track=track, direction=direction)
