"""One train on one way, and the switches and spans around it, as conditions on each scan.

The way has *marks*: the ends of circuits, the signals and the points from which a train cannot stop at them,
the switches, and the place. The world chooses in which scan the head and the tail pass each mark, and the
conditions say which choices and inputs go together. They know of speed only as a least time between marks.

Every run without a missed scan that `assumptions` describes meets them. They also allow gaps between scans,
so that the solver can cross a long wait in one step, but no gap that would hide a circuit from the logic or
stretch a loss of shunt.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise

from wayside.lang.ir import Expr, Ref, Role
from wayside.proof.world.sketch import FALSE, TRUE, Sketch, all_of, any_of, implies, no, same, since
from wayside.rail.layout.interlocking import LiftSpan
from wayside.rail.layout.model import RailLayout
from wayside.rail.rules.assumptions import stopping_distance
from wayside.rail.rules.model import QUIET, TrainPremise
from wayside.rail.rules.ways import Way
from wayside.text.durations import SECOND

#: Metres by which a distance is taken as shorter or longer than it is, to allow for rounding.
_SLACK = 0.01


@dataclass(frozen=True)
class TrainModel:
    """`allowed` is TRUE after each scan that fits the model, and `there` while the train is at the place.

    Of what makes up `allowed`, most proofs need the `basics`, and few the `details`.
    `heads` and `tails` give, for each mark, the free variable that says that this end is past it.
    """

    allowed: Ref
    basics: Ref
    details: Ref
    there: Ref
    heads: dict[float, Ref]
    tails: dict[float, Ref]


def model_train(sketch: Sketch, layout: RailLayout, train: TrainPremise, way: Way, period: int) -> TrainModel:
    return _Modeller(sketch, layout, train, way, period).model()


class _Modeller:
    def __init__(
        self, sketch: Sketch, layout: RailLayout, train: TrainPremise, way: Way, period: int
    ) -> None:
        self.sketch, self.layout, self.train, self.way, self.period = sketch, layout, train, way, period
        reach = stopping_distance(way.limit, train.brake) + _SLACK
        self.too_late = {name: at - reach for name, at in way.signals}
        ends = sorted({end for _, _, end in way.circuits if end < way.far})
        marks = {way.entrance, way.near, way.horizon, *ends, *self.too_late.values()}
        marks |= {at for _, at, _ in (*way.circuits, *way.lies)} | {at for _, at in way.signals}
        self.marks = sorted(mark for mark in marks if way.entrance <= mark < math.inf)
        self.heads = {mark: sketch.free(f"head passes {mark:.0f}") for mark in self.marks}
        self.tails = {mark: sketch.free(f"tail passes {mark:.0f}") for mark in ends}
        self.was_past: dict[float, Ref] = {}
        self.past: dict[float, Ref] = {}
        for mark, choice in self.heads.items():
            self.was_past[mark], self.past[mark] = sketch.latch(f"head past {mark:.0f}", choice)
        self.left = {mark: sketch.latch(f"tail past {mark:.0f}", it)[1] for mark, it in self.tails.items()}
        self.started = sketch.previous("started", TRUE)
        #: The first lengths of time that are too long for a loss of shunt, and for a stop.
        self.loss = self._on_grid(train.loss_of_shunt) + period
        self.stop = self._on_grid(way.limit / train.brake * SECOND) + 2 * period

    def model(self) -> TrainModel:
        sketch, layout, way = self.sketch, self.layout, self.way
        answering = [sketch.point(it.name) for it in sketch.variables if it.role is Role.QUALITY]
        loss, *loss_in_detail = self._loss_of_shunt()
        basics = [*answering, *self._motion(), *self._circuits(), loss, *self._signals()]
        # Other equipment often offers a reason why a short run is safe, and so leads the search astray.
        facing = [
            it
            for it, _, _ in way.lies
            if it in layout.switches and layout.switches[it].opens == way.direction
        ]
        parts = {name: [*self._machine(name)] for name in (*layout.switches, *layout.derails)}
        parts |= {name: [*self._span(span)] for name, span in layout.spans.items()}
        for name, at, lie in way.lies:
            parts[name].append(implies(self._passes(at), sketch.point(f"{name}_is_{lie}")))
        equipment = [condition for name in (self.train.at, *facing) for condition in parts.pop(name, ())]
        details = [*loss_in_detail, *(condition for rest in parts.values() for condition in rest)]
        basic, detail = sketch.value("basics", all_of(*basics)), sketch.value("details", all_of(*details))
        allowed = sketch.value("allowed", all_of(basic, *equipment, detail))
        return TrainModel(allowed, basic, detail, self.past[self.way.near], self.heads, self.tails)

    def _on_grid(self, time: float) -> int:
        return math.ceil(time / self.period) * self.period

    def _passes(self, mark: float) -> Expr:
        return all_of(self.past[mark], no(self.was_past[mark]))

    def _motion(self) -> Iterator[Expr]:
        way, slowest = self.way, self.train.least_speed
        passed_at = {mark: self.sketch.moment(f"at {mark:.0f}", self._passes(mark)) for mark in self.marks}
        yield from (implies(self.past[second], self.past[first]) for first, second in pairwise(self.marks))
        # Each mark is timed from the joint before it, and the place also from each joint and signal.
        joints = sorted({way.entrance, *(start for _, start, _ in way.circuits)})
        if slowest:  # which limits the time in a gap between two circuits
            joints = sorted({*joints, *self.left})
        timed = [(max(it for it in joints if it < mark), mark) for mark in self.marks[1:]]
        timed += [(it, way.near) for it in (*joints, *(at for _, at in way.signals)) if it < way.near]
        for first, second in dict.fromkeys(timed):
            least = int((second - first - _SLACK) / way.limit * SECOND) // self.period * self.period
            if least > 0:
                yield implies(self._passes(second), self.was_past[first], since(passed_at[first], least))
            if slowest and second <= way.near:
                most = self._on_grid((second - first + _SLACK) / slowest * SECOND) + self.period
                between = all_of(self.was_past[first], no(self.was_past[second]))
                yield implies(between, no(since(passed_at[first], most)))
        for mark, left in self.left.items():
            yield implies(left, self.past[mark])
        for first, second in pairwise(self.left):
            yield implies(self.left[second], self.left[first])

    def _is_on(self, circuit: str) -> Expr:
        stretches = ((start, end) for tag, start, end in self.way.circuits if tag == circuit)
        return any_of(*(all_of(self.past[start], no(self.left.get(end, FALSE))) for start, end in stretches))

    def _circuits(self) -> Iterator[Expr]:
        sketch, way = self.sketch, self.way
        entered = self.past[way.entrance]
        for tag in way.own_circuits:
            may_be_on = any_of(self._is_on(tag), self.past[way.horizon] if tag in way.beyond else FALSE)
            yield implies(all_of(entered, no(may_be_on)), sketch.point(tag))
        busy = all_of(no(entered), no(all_of(*map(sketch.point, way.own_circuits))))
        was_busy, _ = sketch.latch("ever busy", busy)
        just_busy = sketch.previous("busy", busy)
        clear_from = sketch.moment("clear from", all_of(just_busy, no(busy)))
        quiet = all_of(no(just_busy), since(clear_from, QUIET // self.period * self.period))
        yield implies(all_of(self._passes(way.entrance), was_busy), quiet)

    def _loss_of_shunt(self) -> Iterator[Expr]:
        """First that a loss is short, and then that there is only one."""
        sketch, tags = self.sketch, dict.fromkeys(tag for tag, _, _ in self.way.circuits)
        lost = {tag: sketch.value(f"lost {tag}", all_of(self._is_on(tag), sketch.point(tag))) for tag in tags}
        losing = any_of(*lost.values())
        was_losing = sketch.previous("losing", losing)
        lost_at = sketch.moment("lost at", all_of(losing, no(was_losing)))
        _, spent = sketch.latch("loss over", all_of(was_losing, no(losing)))
        yield implies(was_losing, no(since(lost_at, self.loss))) if self.train.loss_of_shunt else no(losing)
        yield implies(losing, no(spent))
        yield from (no(all_of(one, other)) for one, other in combinations(lost.values(), 2))
        for tag, now in lost.items():
            yield implies(all_of(now, was_losing), sketch.previous(f"was lost {tag}", now))

    def _signals(self) -> Iterator[Expr]:
        sketch = self.sketch
        for name, at in self.way.signals:
            output = sketch.point(self.layout.signals[name].proceed)
            showing = sketch.value(f"{name} showing", output)
            # A train may be too close to stop even before it enters the track.
            _, seen = sketch.latch(f"{name} seen", all_of(showing, self.past.get(self.too_late[name], TRUE)))
            taken_at = sketch.moment(f"{name} taken at", all_of(showing, no(output)))
            yield implies(self._passes(at), seen, any_of(showing, no(since(taken_at, self.stop))))

    def _stays(self, tag: str, opened_by: Expr, closed_by: Expr) -> Iterator[Expr]:
        """A contact changes only in the scan after something has driven it that way."""
        contact = self.sketch.point(tag)
        was = self.sketch.previous(f"was {tag}", contact)
        yield implies(all_of(was, no(opened_by)), contact)
        yield implies(all_of(self.started, no(was), no(closed_by)), no(contact))

    def _machine(self, name: str) -> Iterator[Expr]:
        normal, reverse = (self.sketch.point(f"{name}_to_{lie}") for lie in ("normal", "reverse"))
        yield no(all_of(self.sketch.point(f"{name}_is_normal"), self.sketch.point(f"{name}_is_reverse")))
        yield from self._stays(f"{name}_is_normal", reverse, normal)
        yield from self._stays(f"{name}_is_reverse", normal, reverse)

    def _span(self, span: LiftSpan) -> Iterator[Expr]:
        point = self.sketch.point
        rising, falling = (point(span.release or drive or "") for drive in (span.raise_, span.lower))
        for tags in (span.seated, span.lifted, span.up):
            yield from (same(point(one), point(other)) for one, other in pairwise(tags))
        for seated in span.seated[:1]:
            yield from self._stays(seated, rising, falling)
            yield from (no(all_of(point(seated), point(tag))) for tag in (*span.lifted[:1], *span.up[:1]))
            yield implies(point(span.locked) if span.locked else FALSE, point(seated))
        for up in span.up[:1]:
            yield from self._stays(up, falling, rising)
        if span.locked:
            yield from self._stays(span.locked, rising, TRUE)
