"""The warning that each train got at each crossing, worked out from tags alone.

One detector serves both `wayside log --trains` and the short-warning alarm, so that they always agree. A
train *arrives* when it occupies the circuit over the road, a little before it reaches the road itself.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from wayside.lang.types import Raw
from wayside.model.records import Checkpoint, MachineCall, Reason, Record, Scan
from wayside.rail.layout.model import RailLayout
from wayside.rail.recording.approach import Joint, Running, running
from wayside.rail.recording.readings import LOSS_OF_SHUNT, Trace, steps
from wayside.recorder.noise import Moves
from wayside.recorder.recording import tag_values
from wayside.text.durations import SECOND

#: A measured speed may be this much too low.
_SPEED_ERROR = 1.03
#: How long the logic may wait before it believes that a train moves, to ride out a loss of shunt.
_DOUBT = LOSS_OF_SHUNT + SECOND // 2


@dataclass(frozen=True, slots=True)
class Arrival:
    """One train at one crossing.

    `gates_down` is how long the crossing's own gates, or else all its other entrance gates, had been down.
    It is None if one was not, or there are none. `exits_down` is the same for the exit gates. `call` is how
    long the traffic signal had been called, if there is one.

    With `at_least` the warning began before the recording did, so the true times are longer. `speed` is in
    m/s, and known only from an analogue approach. `to_road` is the least time that the train can have taken
    from the island's end to the road, and counts toward every limit.
    """

    utc: int
    scan: int
    crossing: str
    track: str
    direction: str
    warning: int
    least_warning: int
    at_least: bool
    gated: bool
    gates_down: int | None
    least_gates_down: int
    to_road: int
    running: Running
    owed: int
    speed: float | None
    exit_gated: bool
    exits_down: int | None
    call: int | None
    least_call: int

    @property
    def short(self) -> bool:
        return self.warning + self.to_road < self.least_warning and not self.at_least

    @property
    def got_its_due(self) -> bool:
        """A train that gathers speed is owed the floor. One that restarts may be owed less."""
        return self.warning + self.to_road >= self.owed or self.at_least

    @property
    def gates_late(self) -> bool:
        if self.gates_down is None:
            return self.gated
        return self.gates_down + self.to_road < self.least_gates_down and not self.at_least

    @property
    def call_late(self) -> bool:
        return self.call is not None and self.call + self.to_road < self.least_call and not self.at_least


@dataclass(frozen=True, slots=True)
class _Side:
    """One approach: its circuits from the island outward, each with the metres to its outer end.

    `analogue` is the analogue approach that sees a train last, if no circuit does. `joint` is the island's
    end, `to_road` the metres from there, and `limit` the speed limit, or 0 if no train runs this way.
    """

    circuits: tuple[tuple[str, float], ...]
    analogue: str | None
    joint: float
    to_road: float
    limit: float

    def time_to_road(self, speed: float | None) -> int:
        speed = speed * _SPEED_ERROR if speed else self.limit
        return int(self.to_road / speed * SECOND) if speed else 0


@dataclass(slots=True)
class _Island:
    crossing: str
    track: str
    circuits: tuple[str, ...]
    sides: tuple[_Side, _Side]
    occupied: bool = True
    by_train: bool = False
    left_at: int | None = None


@dataclass(slots=True)
class _Tag:
    value: Raw = False
    since: int = 0
    fell: int | None = None
    doubts: set[str] = field(default_factory=set)


class TrainWatch:
    """Give it every record in order. A circuit that is stale or forced is never taken for a train."""

    def __init__(self, layout: RailLayout) -> None:
        self.layout = layout
        self._islands = [
            _Island(crossing, track, circuits, _sides(layout, crossing, track))
            for crossing in layout.crossings
            for track in layout.tracks_at(crossing)
            if (circuits := layout.island(crossing, track))
        ]
        self._by_circuit: dict[str, list[_Island]] = {}
        self._steps = steps(layout)
        self._moves = Moves(self._steps)
        self._traces = {
            tag: Trace(spec, max(track.speed.values(), default=0.0))
            for track in layout.tracks.values()
            for tag, spec in track.approaches.items()
        }
        self.tags = set(self._traces)
        for name, crossing in layout.crossings.items():
            self.tags.update(f"{gate}_gate_down" for gate in (name, *crossing.extra_gates))
            self.tags.update((f"{name}_xr", f"{name}_no_preempt"))
        for island in self._islands:
            self.tags.update(island.circuits, (name for side in island.sides for name, _ in side.circuits))
            for circuit in island.circuits:
                self._by_circuit.setdefault(circuit, []).append(island)
        self._state: dict[str, _Tag] = {}
        self._names: dict[int, str] = {}
        self._period = self._began = 0

    def take(self, record: Record) -> list[Arrival]:
        if isinstance(record, Checkpoint):
            self._begin(record)
        elif isinstance(record, Scan):
            return self._scan(record)
        return []

    def _begin(self, checkpoint: Checkpoint) -> None:
        values = tag_values(checkpoint)
        self._names = {n: name for n in values if (name := checkpoint.variables[n].name) in self.tags}
        self._moves = Moves(self._steps)
        if self._state and checkpoint.reason in (Reason.PERIODIC, Reason.RELOAD):
            return
        for trace in self._traces.values():
            trace.forget()
        self._period, self._began = checkpoint.period, checkpoint.scan * checkpoint.period
        self._state = {name: _Tag(values[slot], self._began) for slot, name in self._names.items()}
        for doubt, names in (("stale", checkpoint.stale), ("forced", checkpoint.forces)):
            for name in self._state.keys() & names:
                self._state[name].doubts.add(doubt)
        for island in self._islands:
            island.occupied, island.by_train, island.left_at = bool(self._shunted(island)), False, None

    def _scan(self, scan: Scan) -> list[Arrival]:
        now, names, state = scan.scan * self._period, self._names, self._state
        doubts = [(slot, "stale", not good) for slot, good in scan.quality]
        doubts += [
            (applied.slot, "forced", applied.call is MachineCall.FORCE)
            for applied in scan.applied
            if applied.call in (MachineCall.FORCE, MachineCall.UNFORCE)
        ]
        # A circuit that is found occupied as its link or its force ends was not seen to become so.
        doubted = {names[slot] for slot, _, _ in doubts if slot in names}
        for slot, doubt, holds in doubts:
            if tag := state.get(names.get(slot, "")):
                (tag.doubts.add if holds else tag.doubts.discard)(doubt)
        touched: list[_Island] = []
        for slot, raw in scan.changes:
            if tag := state.get(names.get(slot, "")):
                tag.value, tag.since = raw, now
                if not raw:
                    tag.fell = None if tag.doubts or names[slot] in doubted else now
                touched += self._by_circuit.get(names[slot], ())
                trace = self._traces.get(names[slot])
                if trace and not self._moves.is_noise(names[slot], raw) and not tag.doubts:
                    trace.note(now, float(raw))
        for name in doubted & self._traces.keys():
            self._traces[name].forget()
        return [self._passage(island, scan, now) for island in touched if self._arrives(island, now, doubted)]

    def _shunted(self, island: _Island) -> list[str]:
        return [name for name in island.circuits if name in self._state and not self._state[name].value]

    def _arrives(self, island: _Island, now: int, doubted: set[str]) -> bool:
        shunted, was_occupied = self._shunted(island), island.occupied
        island.occupied = bool(shunted)
        if was_occupied and not shunted:
            island.left_at = now if island.by_train else None
        relay = self._state.get(f"{island.crossing}_xr")
        if was_occupied or not shunted or relay is None:
            return False
        island.by_train = any(name not in doubted and not self._state[name].doubts for name in shunted)
        left_at = island.left_at
        same = (
            left_at is not None
            and now - left_at <= LOSS_OF_SHUNT
            and not relay.value
            and relay.since <= left_at
        )
        return island.by_train and not same

    def _passage(self, island: _Island, scan: Scan, now: int) -> Arrival:
        name, layout = island.crossing, self.layout
        relay, crossing, limits = self._state[f"{name}_xr"], layout.crossings[name], layout.limits(name)
        ways = {n: way for n, side in enumerate(island.sides) if (way := self._way(side, now))}
        sides = [island.sides[n] for n in ways] or island.sides
        reach = max(layout.tracks[island.track].speed.values(), default=0.0) * limits.min / SECOND
        how, moved, speed = Running.THROUGH, None, None
        if len(ways) == 1:
            (way,) = ways.values()
            if trace := self._traces.get(sides[0].analogue or ""):
                (how, moved), speed = trace.running(way, reach), trace.speed(way)
            else:
                how = running(way, reach)
        owed = limits.min if how is Running.THROUGH else limits.floor
        if how is Running.RESTART:
            owed = 0 if moved is None else min(owed, max(0, now - moved - _DOUBT) // SECOND * SECOND)
        steady = speed if how is Running.THROUGH else None
        exits = crossing.exit_gates
        entrances = [gate for gate in crossing.extra_gates if gate not in exits]
        gated, gates_down = self._down([name] if f"{name}_gate_down" in self._state else entrances, now)
        exit_gated, exits_down = self._down(exits, now)
        signal = crossing.traffic_signal
        call = self._state.get(f"{name}_no_preempt") if signal else None
        held_to_call = how is Running.THROUGH and (speed is None or speed * _SPEED_ERROR >= limits.max_from)
        return Arrival(
            utc=scan.utc,
            scan=scan.scan,
            crossing=name,
            track=island.track,
            direction=layout.directions[1 - next(iter(ways))] if len(ways) == 1 else "",
            warning=0 if relay.value else now - relay.since,
            least_warning=limits.min,
            at_least=not relay.value and relay.since == self._began,
            gated=gated,
            gates_down=gates_down,
            least_gates_down=limits.gates_down,
            to_road=min(side.time_to_road(steady) for side in sides),
            running=how,
            owed=owed,
            speed=speed,
            exit_gated=exit_gated,
            exits_down=exits_down,
            call=None if call is None else 0 if call.value else now - call.since,
            least_call=signal.call[0] if signal and signal.call and held_to_call else 0,
        )

    def _down(self, gates: list[str], now: int) -> tuple[bool, int | None]:
        """Whether any of the gates has a contact, and for how long all of those have shown down."""
        contacts = [tag for gate in gates if (tag := self._state.get(f"{gate}_gate_down"))]
        down = contacts and all(tag.value for tag in contacts)
        return bool(contacts), now - max(tag.since for tag in contacts) if down else None

    def _way(self, side: _Side, now: int) -> list[Joint] | None:
        """The way of a train that has come from this side, or None if none is there."""
        if side.analogue:
            return self._traces[side.analogue].passed(side.joint, now)
        nearest = self._state.get(side.circuits[0][0]) if side.circuits else None
        return self._joints(side, now) if nearest and not nearest.value else None

    def _joints(self, side: _Side, now: int) -> list[Joint]:
        """Back from the island, while each circuit was still occupied when the next one became so."""
        joints = [(0.0, now)]
        for name, metres in side.circuits:
            tag, then = self._state.get(name), joints[-1][1]
            if tag is None or tag.fell is None or tag.fell >= then or (tag.value and tag.since < then):
                break
            joints.append((metres, tag.fell))
        return joints[::-1]


def _sides(layout: RailLayout, crossing: str, track: str) -> tuple[_Side, _Side]:
    """The approach on the lower side of the island, and that on the higher."""
    island, line = layout.island(crossing, track), layout.tracks[track]

    def side(sign: int) -> _Side:
        # Positions are turned, so that they rise the way that the train runs.
        outer = {name: min(sign * end for end in ends) for name, ends in line.circuits.items()}
        joint = min(outer[name] for name in island)
        before = sorted((joint - at, name) for name, at in outer.items() if at < joint)
        metres = max(0.0, min(sign * edge for edge in layout.crossings[crossing].road) - joint)
        # How near to the island each input sees a train that comes this way.
        sees = {
            tag: min(joint, sign * spec.near)
            for tag, spec in line.approaches.items()
            if spec.sign == sign and sign * spec.far < joint
        }
        sees |= {name: min(joint, max(sign * end for end in line.circuits[name])) for _, name in before}
        last = max(sees, key=sees.__getitem__, default=None)
        circuits = tuple((name, far) for far, name in before)
        limit = line.speed.get(layout.direction(sign), 0.0)
        return _Side(circuits, last if last in line.approaches else None, sign * joint, metres, limit)

    return side(1), side(-1)


def passages(watch: TrainWatch, records: Iterable[Record]) -> Iterator[Arrival]:
    for record in records:
        yield from watch.take(record)
