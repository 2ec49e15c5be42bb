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
from wayside.rail.recording.approach import Running, running
from wayside.recorder.recording import tag_values
from wayside.text.durations import SECOND

#: An island that is clear for no longer than this, with the warning still on, has only lost its shunt.
LOSS_OF_SHUNT = 5 * SECOND


@dataclass(frozen=True, slots=True)
class Arrival:
    """One train at one crossing.

    `gates_down` is how long they had been down, and None if they were not or there are none. With `at_least`
    the warning began before the recording did, so the true times are longer. `to_road` is the least time that
    it can have taken from the island's end to the road, and counts toward every limit.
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

    @property
    def short(self) -> bool:
        return self.warning + self.to_road < self.least_warning and not self.at_least

    @property
    def got_its_due(self) -> bool:
        """As in a simulation, a train that gathers speed is owed the floor, and one that restarts nothing."""
        return self.warning + self.to_road >= self.owed or self.at_least

    @property
    def gates_late(self) -> bool:
        if self.gates_down is None:
            return self.gated
        return self.gates_down + self.to_road < self.least_gates_down and not self.at_least


@dataclass(frozen=True, slots=True)
class _Side:
    """One approach: its circuits from the island outward, each with the metres to its outer end."""

    circuits: tuple[tuple[str, float], ...]
    to_road: int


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
        self.tags = {f"{crossing}_{end}" for crossing in layout.crossings for end in ("xr", "gate_down")}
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
        if self._state and checkpoint.reason in (Reason.PERIODIC, Reason.RELOAD):
            return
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
        relay, gate = (self._state.get(f"{island.crossing}_{end}") for end in ("xr", "gate_down"))
        assert relay
        limits = self.layout.limits(island.crossing)
        nearest = [self._state.get(side.circuits[0][0]) if side.circuits else None for side in island.sides]
        behind = [n for n, circuit in enumerate(nearest) if circuit and not circuit.value]
        sides = [island.sides[n] for n in behind] or island.sides
        reach = max(self.layout.tracks[island.track].speed.values(), default=0.0) * limits.min / SECOND
        how = running(self._joints(sides[0], now), reach) if len(sides) == 1 else Running.THROUGH
        return Arrival(
            utc=scan.utc,
            scan=scan.scan,
            crossing=island.crossing,
            track=island.track,
            direction=self.layout.directions[1 - behind[0]] if len(behind) == 1 else "",
            warning=0 if relay.value else now - relay.since,
            least_warning=limits.min,
            at_least=not relay.value and relay.since == self._began,
            gated=gate is not None,
            gates_down=now - gate.since if gate and gate.value else None,
            least_gates_down=limits.gates_down,
            to_road=min(side.to_road for side in sides),
            running=how,
            owed={Running.THROUGH: limits.min, Running.GATHERING: limits.floor, Running.RESTART: 0}[how],
        )

    def _joints(self, side: _Side, now: int) -> list[tuple[float, int]]:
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
        limit = line.speed.get(layout.direction(sign))
        return _Side(tuple((name, far) for far, name in before), int(metres / limit * SECOND) if limit else 0)

    return side(1), side(-1)


def passages(watch: TrainWatch, records: Iterable[Record]) -> Iterator[Arrival]:
    for record in records:
        yield from watch.take(record)
