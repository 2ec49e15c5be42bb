"""Each crossing as a road user sees it: what every train gets there, held to the layout's limits."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from wayside.rail.field.circuits import LOSS_OF_SHUNT
from wayside.rail.field.lamps import Flashers
from wayside.rail.field.railway import Railway
from wayside.rail.field.road_gates import RoadGates
from wayside.rail.field.street.calls import CallJudge
from wayside.rail.field.street.traffic_signal import PreemptedSignal
from wayside.rail.field.street.vehicles import Vehicles
from wayside.rail.field.train import Train, Zone
from wayside.sim.field import NEVER, Field, Inquiry, Timer, seconds
from wayside.text.durations import MILLISECOND, SECOND

PassageKind = Literal["through", "restart", "appeared"]

WARNING_DUE, WARNING_BEGAN = "when the warning should have been on", "when the warning began"

#: A road that never reopens would otherwise keep every passage of a long demo.
_MOST_UNFINISHED = 100
#: Lamps that light this soon after the relay drops, as in the next scan, count as lighting with it.
_LAMP_LAG = 100 * MILLISECOND
#: How long the logic may wait before it believes a track circuit, to ride out a loss of shunt.
_DOUBT = 5500 * MILLISECOND


@dataclass(eq=False)
class Passage:
    """One train over one crossing. What is not known by the end of the run stays None.

    `gates_down` is negative if they came down after the train, and `least` is the warning that it was owed.
    `call`, `green` and `queue_clear` are how long before it a traffic signal had its call, gave its
    track-clearing green, and had no more cars on the tracks.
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
    call: int | None = None
    green: int | None = None
    queue_clear: int | None = None


class Road:
    """It warns while its relay is down and its lamps flash. If it has no lamps, the relay alone is judged."""

    def __init__(self, field: Field, railway: Railway, name: str, report: Callable[[Passage], None]) -> None:
        self.name = name
        self._field, self._railway, self._report = field, railway, report
        layout = railway.layout
        spec, self._limits = layout.crossings[name], layout.limits(name)
        self.gates = RoadGates(field, layout, name, self._look)
        lamps = layout.lamps_at(name, field.outputs)
        self._relay, self._lamp_tags = f"{name}_xr", lamps
        self._relay_rose = field.now
        self._lamps = Flashers(field, lamps, self._mind_lamps) if lamps else None
        self._lamp_check = Timer(None)
        self._warning_since: int | None = None
        self._closed_since: int | None = None
        self._closed_total = 0
        self._heads: dict[Train, float] = {}
        self._trains_sent = 0
        self._on_road: list[Train] = []
        self.on_island: list[Train] = []
        self._unfinished: list[tuple[Train, Passage]] = []
        #: Each is called whenever the relay, a gate or `on_island` may have changed.
        self.observers: list[Callable[[], None]] = []
        self.vehicles = Vehicles(field, self, spec.loops)
        self.signal = PreemptedSignal(field, self, spec.traffic_signal) if spec.traffic_signal else None
        self._calls = CallJudge(railway, self, spec.traffic_signal) if spec.traffic_signal else None
        railway.add_zone(Zone(layout.tracks_at(name), *spec.road, self._arrive, self._on_road.remove))
        for track in layout.tracks_at(name):
            railway.add_zone(
                Zone((track,), *layout.island_ends(name, track), self._enter_island, self._clear)
            )
        field.watch([self._relay], self._look)
        self._look()

    @property
    def is_open(self) -> bool:
        return self._closed_since is None

    @property
    def time_closed(self) -> int:
        """How long the road has been closed since time 0."""
        since = self._closed_since
        return self._closed_total + (0 if since is None else max(0, self._field.now - max(0, since)))

    def ask_why_closed(self) -> tuple[Inquiry, ...]:
        """About the relay if it is down, and otherwise about what keeps the road from opening."""
        return (
            self._field.ask(self._relay) if self._warning_since is not None else self.gates.ask_why_closed()
        )

    def _ask_why_late(self, owed: int) -> tuple[Inquiry, ...]:
        """About the first moment at which a warning that was `owed` for so long by now was missing."""
        due = self._field.now - owed
        if self._lamps and self._warning_since is not None and self._warning_since <= due:
            lit = self._lamps.since
            return self._field.ask(
                self._lamp_tags[0], at=NEVER if lit is None else lit - 1, occasion=WARNING_DUE
            )
        return self._field.ask(self._relay, at=max(due, self._relay_rose), occasion=WARNING_DUE)

    def _look(self) -> None:
        now, warning = self._field.now, not self._field.outputs[self._relay]
        if warning and self._warning_since is None:
            self._warning_since, self._trains_sent = now, self._railway.trains_sent
            self._heads = {train: train.head for train in self._railway.trains}
        elif not warning and self._warning_since is not None:
            self._end_warning()
        if self._on_road and self.gates.down_since is not None:
            for train, passage in self._unfinished:
                if passage.gates_down is None and train in self._on_road:
                    passage.gates_down = passage.arrived - now
        if warning or not self.gates.open:
            self._closed_since = now if self._closed_since is None else self._closed_since
        elif self._closed_since is not None:
            for _, passage in self._unfinished:
                passage.closed = now - self._closed_since
            self._unfinished = [entry for entry in self._unfinished if entry[1].cleared is None]
            self._closed_total, self._closed_since = self.time_closed, None
        self._tell_observers()

    def _tell_observers(self) -> None:
        for observer in self.observers:
            observer()

    def _end_warning(self) -> None:
        self._warning_since, self._relay_rose = None, self._field.now
        for train in self._on_road:
            message = f"the warning at {self.name} ended with {train.name} on the road"
            self._field.fail("open_under_train", message, subject=self.name, why=self._field.ask(self._relay))
        for _, passage in self._unfinished:
            if passage.cleared is not None and passage.release is None:
                passage.release = self._field.now - passage.cleared

    def _mind_lamps(self) -> None:
        """While a train is on the road, keep a timer for the moment when the lamps would have stopped."""
        lamps = self._lamps
        idle = self._on_road and self._lamp_check.action is None
        if idle and lamps and lamps.since is not None and lamps.stops_at != NEVER:
            self._lamp_check = self._field.after(lamps.stops_at - self._field.now, self._check_lamps)

    def _check_lamps(self) -> None:
        self._lamp_check.cancel()
        if self._lamps and self._lamps.since is None and self._warning_since is not None:
            for train in self._on_road:
                message = f"the lamps at {self.name} went {self._lamps.state} with {train.name} on the road"
                why = self._field.ask(self._lamp_tags[0])
                self._field.fail("open_under_train", message, subject=self.name, why=why)
        self._mind_lamps()

    def _seen_since(self) -> int | None:
        """When the warning that a road user now sees began."""
        dropped = self._warning_since
        if dropped is None or self._lamps is None:
            return dropped
        lit = self._lamps.since
        return dropped if lit is not None and lit <= dropped + _LAMP_LAG else lit

    def _arrive(self, train: Train) -> None:
        now, limits, warned = self._field.now, self._limits, self._seen_since()
        kind, down_since = self._kind(train), self.gates.down_since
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
            starts_at=None if warned is None or warned != self._warning_since else self._heads.get(train),
            gated=bool(self.gates.closers),
            gates_down=None if down_since is None else now - down_since,
        )
        if signal := self.signal:
            times = signal.called_since, signal.green_since, signal.queue.empty_since
            passage.call, passage.green, passage.queue_clear = (
                None if it is None else now - it for it in times
            )
        self._on_road.append(train)
        self._unfinished.append((train, passage))
        del self._unfinished[:-_MOST_UNFINISHED]
        self._report(passage)
        self._mind_lamps()
        speed = self._railway.layout.show_speed(train.speed)
        who = f"{train.name} ({passage.track}, {passage.direction}, {speed})"
        self._judge_warning(train, passage, who)
        self.gates.judge_arrival(who, kind == "through")
        if self.signal and kind != "appeared":
            self.signal.judge_arrival(who)
        if self._calls and kind == "through" and self._is_held_to_most(train):
            self._calls.judge_arrival(train, who)

    def _judge_warning(self, train: Train, passage: Passage, who: str) -> None:
        field, limits, warning = self._field, self._limits, passage.warning
        got = f"{who} got {seconds(warning)} of warning at {self.name}"
        if self._lamps and self._warning_since is not None and warning < field.now - self._warning_since:
            got += f", whose lamps were {self._lamps.state if self._lamps.since is None else 'late'}"
        if passage.kind == "through":
            if (missing := (passage.least - warning) / SECOND) > 0:
                message = f"{got}; the least is {seconds(passage.least)}"
                why = self._ask_why_late(passage.least)
                field.fail("short_warning", message, subject=self.name, severity=missing, why=why)
            held_to_most = self._is_held_to_most(train)
            if limits.max is not None and (excess := (warning - limits.max) / SECOND) > 0 and held_to_most:
                message = f"{got}; the most is {seconds(limits.max)}"
                why = field.ask(self._relay, at=field.now - warning, occasion=WARNING_BEGAN)
                field.fail("long_warning", message, subject=self.name, severity=excess, why=why)
        elif passage.kind == "restart" and train.detected_at is not None:
            notice, missing = field.now - train.detected_at, (limits.floor - warning) / SECOND
            if missing > 0 and notice >= limits.floor + _DOUBT:
                message = f"{got}, although the logic could see it move {seconds(notice)} before"
                why = self._ask_why_late(limits.floor)
                field.caution("short_restart", message, subject=self.name, severity=missing, why=why)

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

    def _is_held_to_most(self, train: Train) -> bool:
        """A train that a scenario puts down inside an analogue approach looks like a false shunt."""
        start, approaches = train.plan.start, self._railway.layout.tracks[train.plan.track].approaches
        sudden = start is not None and any(0 <= it.share(start) < 1 for it in approaches.values())
        return self._is_plain(train) and train.speed >= self._limits.max_from - 1e-6 and not sudden

    def _enter_island(self, train: Train) -> None:
        self.on_island.append(train)
        self._tell_observers()

    def _clear(self, train: Train) -> None:
        self.on_island.remove(train)
        self._tell_observers()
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
                self._field.fail("late_release", message, subject=self.name, why=self._field.ask(self._relay))

        self._field.after(self._limits.release + 1, check)
