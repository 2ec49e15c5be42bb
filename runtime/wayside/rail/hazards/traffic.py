"""Ordinary traffic for any layout: trains that run through, stop, follow and meet, and boats."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from wayside.rail.field.plant import RailPlant
from wayside.rail.hazards.events import shunts_ahead, written_length
from wayside.rail.layout.model import RailLayout, Repeater
from wayside.rail.layout.reach import predicted_crossings
from wayside.sim.hazards.events import Likelihood, Mishap, Written, settings
from wayside.sim.hazards.exercises import Exercise
from wayside.sim.simulation import Simulation
from wayside.site.map.io_map import IoMap
from wayside.site.yaml.fields import FOOT, MPH
from wayside.text.durations import HOUR, MINUTE, SECOND, format_duration

#: C10 holds from this speed up. A local that stops to switch runs no faster than the other.
_SLOWEST, _LOCAL = 10 * MPH, 20 * MPH
#: The lengths of the fastest, the middle and the slowest train, for each direction.
_LENGTHS = {1: (600 * FOOT, 60 * FOOT, 2000 * FOOT), -1: (60 * FOOT, 2500 * FOOT, 300 * FOOT)}
_SHORT, _ORDINARY = 250 * FOOT, 600 * FOOT
_STOP_TIME = 200 * SECOND
#: A local stops where its next joint is still this many seconds from the road, so that it can be warned for.
_JOINT_TO_ROAD = 27
#: C8: a stick may last this long behind a train at this speed, longer in proportion, and never over that.
_STICK_TIME, _STICK_SPEED, _LONGEST_STICK = 4 * MINUTE, 60 * MPH, 15 * MINUTE
#: Two trains that have not gone by this time after the second came are holding each other up.
_GRIDLOCK = 40 * MINUTE
#: Longer than a time release, with the towerman's moves before and after it.
_HELD_FOR_GOOD = 170 * SECOND
#: The share of the effort for an exercise with more than one train.
_PAIR = 0.4
#: On an analogue approach a local is faster, and stands for less time. It stops where a start at 1 mph/s
#: takes this much longer than the floor to reach the road.
_BRISK, _SPARE_SECONDS, _BRIEF_STOP = 40 * MPH, 9, 90 * SECOND
#: A train there gathers speed from this, at this rate. It opens up, or brakes, so many seconds from the road.
_GATHERS_FROM, _GATHERING, _CHANGES_AT = 15 * MPH, 0.5 * MPH, 42
#: How many kinds of noise a scenario can choose from.
_NOISES = 1_000_000
#: The gap behind a train that hides the next.
_CLOSE_BEHIND = 30 * SECOND
#: A vehicle comes between the gates this long after the warning starts, and outstays their fall by this long.
_VEHICLE_COMES, _VEHICLE_STAYS = 6 * SECOND, 8 * SECOND


@dataclass(frozen=True)
class Journey:
    """A train of an exercise, in SI units. It waits at each of its `stops`, and goes on.

    With a `change`, it starts at that place to make for that speed.
    """

    track: str
    sign: int
    speed: float
    length: float
    at: int
    stops: tuple[float, ...] = ()
    wait: int = _STOP_TIME
    change: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class TrafficExercise(Exercise):
    """One that is `thorough` has each button pressed at every moment. Those of one `kind` differ only in
    their tracks and directions."""

    kind: str = ""
    runs: tuple[Journey, ...] = ()
    thorough: bool = True


class Timetable:
    """`start` begins a simulation, for what can only be learnt by watching the site at work."""

    def __init__(
        self, layout: RailLayout, io_map: IoMap, seed: int, start: Callable[[Exercise], Simulation]
    ) -> None:
        self._layout, self._map, self._seed, self._start = layout, io_map, seed, start
        self._is_signalled = bool(layout.spans or any(signal.block for signal in layout.signals.values()))
        # A towerman must first come on duty and prove the bridge.
        self._first = MINUTE if layout.towerman else 10 * SECOND
        self._durations: dict[str, int] = {}
        self._ways = [way for way in self._all_ways() if not self._begins_at_switch(*way)]

    def all(self) -> list[TrafficExercise]:
        """One of each kind comes early, so that a search that is cut short has still seen them all."""
        ways, layout = self._ways, self._layout
        kinds = {
            "fastest": [self._through(way, 0) for way in ways],
            "stopping": [it for way in ways if (it := self._stopping(way))],
            "between": [self._through(way, 1) for way in ways],
            "slowest": [self._through(way, 2) for way in ways],
            "boats": [it for name in layout.spans for it in self._boats(name)],
            "no train": [self.exercise("", ())],
            "held": [it for repeater in layout.panel.repeaters for it in self._held_at(repeater)],
            "slowing": [it for way in ways for it in self._changing(way, gathers=False)],
            "gathering": [it for way in ways for it in self._changing(way, gathers=True)],
            "vehicle": [it for name in layout.crossings for it in self._vehicle(name)],
        }
        for kind, pair in (
            ("opposing", self._opposing),
            ("following", self._following),
            ("meeting", self._meeting),
            ("hidden", self._hidden),
        ):
            pairs = (it for way in ways for it in pair(way) if it.duration)
            kinds[kind] = [replace(it, weight=_PAIR, thorough=False) for it in pairs]
        turns = ((n, replace(it, kind=kind)) for kind, some in kinds.items() for n, it in enumerate(some))
        return [it for _, it in sorted(turns, key=lambda turn: turn[0])]

    def exercise(self, note: str, runs: tuple[Journey, ...], *steps: tuple[int, Written]) -> TrafficExercise:
        layout = self._layout
        names = ["train"] if len(runs) == 1 else ["first", "second"]
        keys: dict[str, Any] = {"attended": True} if layout.towerman else {}
        keys |= {"seed": self._seed % _NOISES} if layout.has_approaches else {}
        keys |= (
            {"trains": {name: self._written(run) for name, run in zip(names, runs, strict=False)}}
            if runs
            else {}
        )
        title = ", then ".join(map(self._described, runs)) or "no train"
        size = sum(100 + len(run.stops) + bool(run.change) for run in runs) + 50 * len(steps)
        after = 2 * MINUTE if layout.towerman else 15 * MINUTE if layout.signals else MINUTE
        made = TrafficExercise(f"{title}{note}", keys, steps, after=after, size=size, runs=runs)
        if (key := repr((runs, steps))) not in self._durations:
            self._durations[key] = self._duration(made)
        return replace(made, duration=self._durations[key])

    def stands_at(self, run: Journey, stop: float) -> int:
        """About when the train, which no signal holds, comes to that one of its stops."""
        time, place = run.at / SECOND, self._layout.extent(run.track)[run.sign < 0]
        brake, gather = 1.5 * MPH, MPH
        for number, there in enumerate(run.stops[: run.stops.index(stop) + 1]):
            slowness = 1 / brake + (1 / gather if number else 0)
            top = min(run.speed, (2 * abs(there - place) / slowness) ** 0.5)
            time += abs(there - place) / top + top * slowness / 2 + (run.wait / SECOND if number else 0)
            place = there
        return round(time * 100) * SECOND // 100

    def _all_ways(self) -> Iterator[tuple[str, int]]:
        ways = [
            (name, way, limit) for name, it in self._layout.tracks.items() for way, limit in it.speed.items()
        ]
        return ((name, self._layout.sign(way)) for name, way, _ in sorted(ways, key=lambda way: -way[2]))

    def _begins_at_switch(self, track: str, sign: int) -> bool:
        """No train appears there: it comes over the switch from another track."""
        layout = self._layout
        return any(it.branch == track and layout.sign(it.opens) == sign for it in layout.switches.values())

    def _limit(self, track: str, sign: int) -> float:
        return self._layout.tracks[track].speed[self._layout.direction(sign)]

    def _round(self, speed: float) -> float:
        unit = self._layout.speed_unit[1]
        return max(1, round(speed / unit)) * unit

    def _through(self, way: tuple[str, int], which: int) -> TrafficExercise:
        limit = self._limit(*way)
        slowest = _SLOWEST if limit > 1.4 * _SLOWEST else self._round(limit / 2)
        between = slowest + (limit - slowest) * random.Random(f"{self._seed} {way}").uniform(0.3, 0.7)
        speed = (limit, self._round(between), slowest)[which]
        made = self.exercise("", (Journey(*way, speed, _LENGTHS[way[1]][which], self._first),))
        return replace(made, thorough=which != 1)

    def _stopping(self, way: tuple[str, int]) -> TrafficExercise | None:
        layout, (track, sign) = self._layout, way
        predicted = predicted_crossings(self._layout, *way)
        speed = min(_BRISK if predicted else _LOCAL, self._limit(*way))
        entrance = layout.extent(track)[sign < 0]
        joints = sorted({sign * end for ends in layout.tracks[track].circuits.values() for end in ends})
        stops = {
            sign * it.at[sign > 0] - 3 for it in layout.platforms.values() if track in (it.tracks or [track])
        }
        for name, crossing in layout.crossings.items():
            if name in predicted:
                time = layout.limits(name).floor / SECOND + _SPARE_SECONDS
                stops.add(sign * crossing.road[sign < 0] - MPH * time**2 / 2)
            elif track in layout.tracks_at(name):
                latest = sign * crossing.road[sign < 0] - _JOINT_TO_ROAD * speed
                before = [joint for joint in joints if joint <= latest]
                stops.add(before[-1] - 15 if len(before) > 1 else latest)
        places = tuple(sign * round(stop) for stop in sorted(stops) if stop - sign * entrance > speed**2)
        run = Journey(*way, speed, _SHORT, self._first, places, _BRIEF_STOP if predicted else _STOP_TIME)
        shunts = tuple(
            replace(it, best_at=(self.stands_at(run, place) + run.wait * 3 // 4) // SECOND * SECOND)
            for place in places
            for it in shunts_ahead(layout, track, sign, place)
        )
        return replace(self.exercise("", (run,)), own_mishaps=shunts) if places else None

    def _changing(self, way: tuple[str, int], gathers: bool) -> Iterator[TrafficExercise]:
        """It changes its speed as a predictor is making up its mind."""
        limit, (track, sign) = self._limit(*way), way
        speed, final = (_GATHERS_FROM, limit) if gathers else (limit, self._round(limit / 3))
        for name in predicted_crossings(self._layout, *way)[:1] if limit > _GATHERS_FROM else ():
            place = sign * self._layout.crossings[name].road[sign < 0] - _CHANGES_AT * speed
            place = sign * round(max(place, sign * self._layout.extent(track)[sign < 0] + 10))
            run = Journey(*way, speed, _SHORT, self._first, change=(place, final))
            yield replace(self.exercise("", (run,)), thorough=False)

    def _hidden(self, way: tuple[str, int]) -> Iterator[TrafficExercise]:
        """A second train is on the analogue approach before the first has left it."""
        if predicted_crossings(self._layout, *way):
            first = Journey(*way, self._limit(*way), _ORDINARY, self._first)
            at = first.at + _CLOSE_BEHIND + round(first.length / first.speed) * SECOND
            yield self.exercise(", close behind", (first, replace(first, at=at)))

    def _vehicle(self, name: str) -> Iterator[TrafficExercise]:
        """It slips under the falling gates, and is slow to leave."""
        layout = self._layout
        ways = [way for way in self._ways if way[0] in layout.tracks_at(name)]
        for way in ways[:1] if layout.crossings[name].loops else ():
            runs = (Journey(*way, self._limit(*way), _ORDINARY, self._first),)
            alone = self.exercise("", runs)
            sim = self._start(alone)
            if sim.run_for(alone.duration, lambda: not sim.field.outputs[f"{name}_xr"]):  # noqa: B023
                stays = format_duration(layout.gates_at(name).fall + _VEHICLE_STAYS)
                step = sim.now // SECOND * SECOND + _VEHICLE_COMES, {"vehicle": {name: stays}}
                yield replace(self.exercise(f", and a vehicle at {name}", runs, step), thorough=False)

    def _following(self, way: tuple[str, int]) -> Iterator[TrafficExercise]:
        first = Journey(*way, self._limit(*way), _ORDINARY, self._first)
        yield self.exercise(
            "", (first, replace(first, speed=self._round(0.8 * first.speed), at=first.at + MINUTE))
        )
        if self._is_signalled and (last := self._last_circuit(first)) is not None:
            yield self.exercise("", (replace(first, stops=(last,)), replace(first, at=first.at + 2 * MINUTE)))

    def _opposing(self, way: tuple[str, int]) -> Iterator[TrafficExercise]:
        track, sign = way
        first = Journey(*way, self._limit(*way), _ORDINARY, self._first)
        if (track, -sign) in self._ways:
            gap = min(_LONGEST_STICK, round(_STICK_TIME * _STICK_SPEED / first.speed / SECOND) * SECOND)
            at = self.exercise("", (first,)).duration + (gap if self._layout.crossings else 0)
            yield self.exercise("", (first, Journey(track, -sign, self._limit(track, -sign), _ORDINARY, at)))

    def _meeting(self, way: tuple[str, int]) -> Iterator[TrafficExercise]:
        """On another track, a train comes the other way just after the first has passed the middle road."""
        others = [it for it in self._ways if it[0] != way[0] and it[1] != way[1]]
        if not others:
            return
        other = others[self._ways.index(way) // 2 % len(others)]
        runs = [Journey(*it, self._limit(*it), _ORDINARY, 0) for it in (way, other)]
        roads = sorted(crossing.road[0] for crossing in self._layout.crossings.values()) or [0.0]
        times = [
            abs(roads[len(roads) // 2] - self._layout.extent(it.track)[it.sign < 0]) / it.speed for it in runs
        ]
        lag = round(times[0] + 30 - times[1]) * SECOND
        timed = (
            replace(runs[0], at=self._first + max(0, -lag)),
            replace(runs[1], at=self._first + max(0, lag)),
        )
        yield self.exercise("", tuple(sorted(timed, key=lambda run: run.at)))

    def _held_at(self, signal: Repeater) -> Iterator[TrafficExercise]:
        """A train draws up to a signal that is worked from elsewhere, which may be cleared at any moment."""
        way = signal.track, self._layout.sign(signal.facing)
        if signal.at_stop not in self._map.inputs or way not in self._ways:
            return
        run = Journey(*way, self._limit(*way), _ORDINARY, self._first, (round(signal.at - way[1] * 15),))
        if way[1] * (run.stops[0] - self._layout.extent(way[0])[way[1] < 0]) < run.speed**2:
            return
        stands, clear = self.stands_at(run, run.stops[0]), {"set": {signal.at_stop: False}}
        cleared = (stands + _STOP_TIME) // SECOND * SECOND
        made = self.exercise(
            f", held by {signal.label}", (run,), (0, {"set": {signal.at_stop: True}}), (cleared, clear)
        )
        go = {**clear, "drive": {"train": [{"speed": self._speed(run.speed)}]}}
        early = Mishap(
            "cleared", signal.at_stop, Likelihood.COMMON, go, every_moment=True, latest=stands + MINUTE
        )
        yield replace(made, weight=_PAIR, thorough=False, own_mishaps=(early,))

    def _boats(self, name: str) -> Iterator[TrafficExercise]:
        def boat(time: int, passing: int) -> tuple[int, Written]:
            return time, {"boat": {name: format_duration(passing)}}

        setting, note = self._green_for_boats(name, boat(self._first, MINUTE))
        yield self.exercise(f", and a boat{note}", (), *setting, boat(self._first, MINUTE))
        for way in self._ways[:2]:
            runs = (Journey(*way, self._limit(*way), _ORDINARY, self._first),)
            sim = self._start(self.exercise("", runs))
            height = self._height(sim, name)
            if height() < 1:
                yield self.exercise(
                    f", and a boat{note}", runs, *setting, boat(self._first + 20 * SECOND, MINUTE)
                )
            elif sim.run_for(HOUR, lambda: height() < 1):  # noqa: B023
                due, travel = sim.now // SECOND * SECOND, self._layout.spans[name].travel
                # A span that is on its way down is first seen so at a mark, and then it has this far to go.
                due -= round((1 - height()) * travel) // SECOND * SECOND
                early = boat(max(0, due - 10 * SECOND), 2 * MINUTE)
                yield self.exercise(f", and a boat as the span is due down{note}", runs, *setting, early)
                late = boat(due + travel // 4 // SECOND * SECOND, MINUTE)
                yield self.exercise(f", and a boat as the span comes down{note}", runs, *setting, late)

    def _green_for_boats(self, name: str, boat: tuple[int, Written]) -> tuple[list[tuple[int, Written]], str]:
        """The step that an operator must take for boats to get a green, if any, and words for it."""
        greens = self._layout.spans[name].greens
        choices = [
            {},
            *(
                {it.name: value}
                for it in self._map.commands.values()
                if not it.momentary
                for value in settings(it)
            ),
        ]
        for choice in choices if greens else ():
            sim = self._start(replace(self.exercise("", ()), steps=()))
            for tag, value in choice.items():
                sim.set(tag, value)
            sim.run_for(boat[0])
            _plant(sim).railway.boats[name](MINUTE)
            if sim.run_for(5 * MINUTE, lambda: any(sim.field.outputs[tag] for tag in greens)):  # noqa: B023
                return [(0, {"set": choice})] * bool(choice), "".join(
                    f", with {k} at {v}" for k, v in choice.items()
                )
        return [], ""

    def _height(self, sim: Simulation, span: str) -> Callable[[], float]:
        def height() -> float:
            view = sim.field.views["spans"][span]()
            assert isinstance(view, Mapping)
            return float(view["height"])

        return height

    def _last_circuit(self, run: Journey) -> float | None:
        """The middle of the last circuit that the train passes, wherever the switches take it."""
        sim, found = self._start(self.exercise("", (run,))), [None]
        trains = _plant(sim).railway.trains

        def note() -> bool:
            for train in trains:
                for low, high in self._layout.tracks[train.track].circuits.values():
                    if low < train.head < high:
                        found[0] = round((low + high) / 2)  # type: ignore[call-overload]
            return sim.now > run.at and not trains

        sim.run_for(HOUR, note)
        return found[0]

    def _duration(self, exercise: TrafficExercise) -> int:
        """Until the last train has gone, and the site is at rest again. 0 if two hold each other up."""
        end = max([self._first, *(time + 3 * MINUTE for time, step in exercise.steps if "boat" in step)])
        for run in exercise.runs:
            low, high = self._layout.extent(run.track)
            stopped = len(run.stops) * (run.wait + round(run.speed / MPH) * SECOND)
            slowest = min(run.speed, run.change[1]) if run.change else run.speed
            end = max(end, run.at + round((high - low + run.length) / slowest) * SECOND + stopped)
        if self._is_signalled and exercise.runs:
            sim = self._start(replace(exercise, duration=end))
            trains = _plant(sim).railway.trains
            sim.run_for(max(run.at for run in exercise.runs) + SECOND)
            sim.run_for(_GRIDLOCK, lambda: not trains or is_deadlocked(sim))
            if trains and len(exercise.runs) > 1:
                return 0
            end = max(end, sim.now // SECOND * SECOND)
        spans = (span.travel for span in self._layout.spans.values())
        return end + 20 * SECOND + max(spans, default=0)

    def _speed(self, speed: float) -> str:
        return f"{speed / self._layout.speed_unit[1]:.9g}{self._layout.speed_unit[0]}"

    def _length(self, length: float) -> str:
        return written_length(self._layout, length)

    def _written(self, run: Journey) -> Written:
        moves = [{"stop": self._length(stop), "wait": format_duration(run.wait)} for stop in run.stops]
        if run.change:
            place, speed = run.change
            rate = {"rate": f"{self._speed(_GATHERING)}/s"} if speed > run.speed else {}
            moves.append({"at": self._length(place), "speed": self._speed(speed), **rate})
        return {
            "track": run.track,
            "direction": self._layout.direction(run.sign),
            "speed": self._speed(run.speed),
            "length": self._length(run.length),
            "at": format_duration(run.at),
            **({"moves": moves} if moves else {}),
        }

    def _described(self, run: Journey) -> str:
        layout = self._layout
        text = f"a {layout.show_position(run.length)} train on {run.track}, {layout.direction(run.sign)}"
        text += f" at {layout.show_speed(run.speed)}"
        if run.change:
            place, speed = run.change
            what = "gathers speed" if speed > run.speed else f"slows to {layout.show_speed(speed)}"
            return f"{text}, that {what} from {layout.show_position(place)}"
        if len(run.stops) == 1:
            return f"{text}, that stops at {layout.show_position(run.stops[0])}"
        return f"{text}, that stops {len(run.stops)} times" if run.stops else text


def is_deadlocked(sim: Simulation) -> bool:
    """Whether a towerman has held every train for good. He would go on trying, which takes many scans."""
    railway, long_ago = _plant(sim).railway, sim.now - _HELD_FOR_GOOD
    held = (not it.waiting and (it.standing_since or sim.now) < long_ago for it in railway.trains)
    return bool(railway.layout.towerman and railway.trains) and all(held)


def _plant(sim: Simulation) -> RailPlant:
    assert isinstance(sim.plant, RailPlant)
    return sim.plant
