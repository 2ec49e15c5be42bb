"""Each crossing as a road user sees it: what every train gets there, held to the layout's limits."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from wayside.rail.field.circuits import LOSS_OF_SHUNT
from wayside.rail.field.gates import Gate, RisingBarrier
from wayside.rail.field.railway import Railway
from wayside.rail.field.train import Train, Zone
from wayside.sim.field import Field, seconds

PassageKind = Literal["through", "restart", "appeared"]

#: A road that never reopens would otherwise keep every passage of a long demo.
_MOST_UNFINISHED = 100


@dataclass(eq=False)
class Passage:
    """One train over one crossing. What is not known by the end of the run stays None.

    `gates_down` is negative if they came down after the train, and `least` is the warning that it was owed.
    """

    train: str
    crossing: str
    track: str
    direction: str
    arrived: int
    speed: float
    kind: PassageKind
    warning: int
    least: int
    starts_at: float | None
    gated: bool
    gates_down: int | None = None
    cleared: int | None = None
    release: int | None = None
    closed: int | None = None


class Road:
    def __init__(self, field: Field, railway: Railway, name: str, report: Callable[[Passage], None]) -> None:
        self.name = name
        self._field, self._railway, self._report = field, railway, report
        layout = railway.layout
        spec, self._limits = layout.crossings[name], layout.limits(name)
        self._closers: list[Gate | RisingBarrier] = []
        if f"{name}_gate_hold" in field.outputs:
            self._closers.append(Gate(field, name, layout.gates_at(name), self._look))
        self._closers += [RisingBarrier(field, *barrier, self._look) for barrier in spec.barriers.items()]
        for extra in spec.extra_gates:
            Gate(field, extra, layout.gates_at(name, extra), lambda: None)
        self._warning_since: int | None = None
        self._down_since: int | None = None
        self._closed_since: int | None = None
        self._closed_total = 0
        self._heads: dict[Train, float] = {}
        self._trains_sent = 0
        self._on_road: list[Train] = []
        self._unfinished: list[tuple[Train, Passage]] = []
        railway.add_zone(Zone(layout.tracks_at(name), *spec.road, self._arrive, self._on_road.remove))
        for track in layout.tracks_at(name):
            circuits = layout.tracks[track].circuits
            ends = [*spec.road, *(end for tag in layout.island(name, track) for end in circuits[tag])]
            railway.add_zone(Zone((track,), min(ends), max(ends), left=self._clear))
        field.watch([f"{name}_xr"], self._look)
        self._look()

    @property
    def is_open(self) -> bool:
        return self._closed_since is None

    @property
    def time_closed(self) -> int:
        """How long the road has been closed since time 0."""
        since = self._closed_since
        return self._closed_total + (0 if since is None else max(0, self._field.now - max(0, since)))

    def _look(self) -> None:
        now, warning = self._field.now, not self._field.outputs[f"{self.name}_xr"]
        if warning and self._warning_since is None:
            self._warning_since, self._trains_sent = now, self._railway.trains_sent
            self._heads = {train: train.head for train in self._railway.trains}
        elif not warning and self._warning_since is not None:
            self._end_warning()
        if not (self._closers and all(closer.closed for closer in self._closers)):
            self._down_since = None
        elif self._down_since is None:
            self._down_since = now
            for train, passage in self._unfinished:
                if passage.gates_down is None and train in self._on_road:
                    passage.gates_down = passage.arrived - now
        if warning or not all(closer.open for closer in self._closers):
            self._closed_since = now if self._closed_since is None else self._closed_since
        elif self._closed_since is not None:
            for _, passage in self._unfinished:
                passage.closed = now - self._closed_since
            self._unfinished = [entry for entry in self._unfinished if entry[1].cleared is None]
            self._closed_total, self._closed_since = self.time_closed, None

    def _end_warning(self) -> None:
        self._warning_since = None
        for train in self._on_road:
            self._field.fail(
                "open_under_train", f"the warning at {self.name} ended with {train.name} on the road"
            )
        for _, passage in self._unfinished:
            if passage.cleared is not None and passage.release is None:
                passage.release = self._field.now - passage.cleared

    def _arrive(self, train: Train) -> None:
        now, limits, warned = self._field.now, self._limits, self._warning_since
        kind = self._kind(train)
        degraded = bool(self._field.fault_kinds_seen - {LOSS_OF_SHUNT})
        least = limits.floor if train.sped_up or degraded else limits.min
        passage = Passage(
            train=train.name,
            crossing=self.name,
            track=train.track,
            direction=self._railway.layout.direction(train.sign),
            arrived=now,
            speed=train.speed,
            kind=kind,
            warning=0 if warned is None else now - warned,
            least=least if kind == "through" else 0,
            starts_at=None if warned is None else self._heads.get(train),
            gated=bool(self._closers),
            gates_down=None if self._down_since is None else now - self._down_since,
        )
        self._on_road.append(train)
        self._unfinished.append((train, passage))
        del self._unfinished[:-_MOST_UNFINISHED]
        self._report(passage)
        if kind == "through":
            self._judge(train, passage)

    def _judge(self, train: Train, passage: Passage) -> None:
        limits, speed = self._limits, self._railway.layout.show_speed(train.speed)
        who = f"{train.name} ({passage.track}, {passage.direction}, {speed})"
        got = f"{who} got {seconds(passage.warning)} of warning at {self.name}"
        if passage.warning < passage.least:
            self._field.fail("short_warning", f"{got}; the least is {seconds(passage.least)}")
        held_to_most = self._is_plain(train) and train.speed >= limits.max_from - 1e-6
        if limits.max is not None and passage.warning > limits.max and held_to_most:
            self._field.fail("long_warning", f"{got}; the most is {seconds(limits.max)}")
        margin = passage.gates_down
        if passage.gated and (margin is None or margin < limits.gates_down):
            what = "the gates were {}down" if isinstance(self._closers[0], Gate) else "the barriers were {}up"
            state = what.format("not ") if margin is None else f"{what.format('')} for {seconds(margin)}"
            message = f"{state} when {who} reached {self.name}; the least is {seconds(limits.gates_down)}"
            self._field.fail("late_gates", message)

    def _kind(self, train: Train) -> PassageKind:
        layout, plan = self._railway.layout, train.plan
        reach = max(layout.tracks[train.track].speed.values(), default=train.speed) * self._limits.min / 1e9
        if train.stood_at is not None and abs(train.stood_at - train.head) < reach:
            return "restart"
        low, high = layout.extent(plan.track)
        if plan.start is not None and low < plan.start < high and abs(plan.start - train.head) < reach:
            return "appeared"
        return "through"

    def _is_plain(self, train: Train) -> bool:
        """Whether nothing but this one steady train can have caused the present warning."""
        alone = list(self._heads) == [train] and self._trains_sent == self._railway.trains_sent
        return alone and train.steady and not self._field.touched

    def _clear(self, train: Train) -> None:
        for owner, passage in self._unfinished:
            if owner is train and passage.cleared is None:
                passage.cleared = self._field.now
                if self._warning_since is None:
                    passage.release = 0
                elif passage.kind == "through":
                    self._await_release(train, passage)
        if self.is_open:
            self._unfinished = [entry for entry in self._unfinished if entry[1].cleared is None]

    def _await_release(self, train: Train, passage: Passage) -> None:
        def check() -> None:
            if passage.release is None and self._is_plain(train):
                limit = seconds(self._limits.release)
                who = f"{train.name} ({passage.track}, {passage.direction})"
                message = f"{self.name} still warns {limit} after {who} left its island"
                self._field.fail("late_release", message)

        self._field.after(self._limits.release + 1, check)
