"""The tracks: what lies along them, and the trains on them."""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable

from wayside.rail.field.train import Train, Zone
from wayside.rail.layout.model import RailLayout
from wayside.rail.layout.trains import TrainPlan
from wayside.sim.field import Field

#: How far outside its track's extent a train appears, in metres.
_LEAD_IN = 0.01


class Railway:
    def __init__(self, field: Field, layout: RailLayout) -> None:
        self.field = field
        self.layout = layout
        #: The trains that are on the tracks now.
        self.trains: list[Train] = []
        self.trains_sent = 0
        #: Chooses the noise on the analogue approaches.
        self.seed = 0
        #: Each gives the position at which a train's head must stop, or None. Call `replan` after a change.
        self.stops: list[Callable[[Train], float | None]] = []
        #: For each span, a function that sends a boat which takes the given time to pass.
        self.boats: dict[str, Callable[[int], None]] = {}
        #: The trains on each track circuit, whatever it reads. One on both legs of a switch is there twice.
        self.shunting: dict[str, list[Train]] = {}
        #: For each track circuit, when each of the last two trains left it, by the trains' names.
        self.vacated: dict[str, tuple[tuple[str, int], ...]] = {}
        #: Each is called by `changed`.
        self.observers: list[Callable[[], None]] = []
        self._zones: dict[str, list[Zone]] = {name: [] for name in layout.tracks}
        self._extents = {name: layout.extent(name) for name in layout.tracks}
        self._edges = {name: list(extent) for name, extent in self._extents.items()}

    def add_zone(self, zone: Zone) -> None:
        for track in zone.tracks:
            self._zones[track].append(zone)
            bisect.insort(self._edges[track], zone.low)
            bisect.insort(self._edges[track], zone.high)

    def send(self, name: str, plan: TrainPlan) -> Train:
        """Put a train on the track now."""
        sign = self.layout.sign(plan.direction)
        head = self.entrance(plan.track, sign) if plan.start is None else plan.start
        train = Train(self, name, plan, sign, head, self.layout.speed_of(plan))
        self.trains.append(train)
        self.trains_sent += 1
        self.replan()
        return train

    def shunt(self, tag: str, train: Train) -> None:
        """Note that the train has come onto a track circuit or an analogue approach."""
        self.shunting[tag].append(train)

    def vacate(self, tag: str, train: Train) -> None:
        self.shunting[tag].remove(train)
        others = [last for last in self.vacated.get(tag, ()) if last[0] != train.name]
        self.vacated[tag] = (*others[-1:], (train.name, self.field.now))

    def replan(self) -> None:
        """Have every driver look ahead again, in this same moment."""
        for train in self.trains:
            train.wake()
        self.changed()

    def changed(self) -> None:
        """Tell the judges: a signal, switch, span or circuit has changed, or the way that a train runs."""
        for observer in self.observers:
            observer()

    def entrance(self, track: str, sign: int) -> float:
        return self._extents[track][sign < 0] - sign * _LEAD_IN

    def is_beyond(self, track: str, position: float, sign: int) -> bool:
        """Whether `position` is past the end of the track, for a train that runs this way."""
        return sign * (position - self._extents[track][sign > 0]) >= 0

    def zones_under(self, track: str, low: float, high: float) -> list[Zone]:
        return [
            zone
            for zone in self._zones[track]
            if zone.low <= high
            and zone.high >= low
            and (zone.low == zone.high or (zone.low < high and zone.high > low))
        ]

    def to_next_edge(self, track: str, position: float, sign: int) -> float:
        """The distance to the next place where a zone or the track begins or ends."""
        edges = self._edges[track]
        index = bisect.bisect_left(edges, position) if sign > 0 else bisect.bisect_right(edges, position) - 1
        return abs(edges[index] - position) if 0 <= index < len(edges) else math.inf
