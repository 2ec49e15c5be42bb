"""A railway's exercises, its own events, and which of them can affect which train."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from operator import not_

from wayside.lang.types import Raw
from wayside.rail.field.circuits import LOSS_OF_SHUNT
from wayside.rail.field.gates import JAM
from wayside.rail.field.plant import RailPlant
from wayside.rail.hazards.events import approach_mishaps, road_mishaps
from wayside.rail.hazards.sampling import ExerciseSample
from wayside.rail.hazards.traffic import Timetable, TrafficExercise, is_deadlocked
from wayside.rail.layout.checks import BARRIER_INPUTS
from wayside.rail.layout.model import RailLayout, rail_layout
from wayside.sim.hazards.events import NOTHING, SITE_WIDE, Likelihood, Mishap, brief, fault
from wayside.sim.hazards.exercises import Exercise, Exercises
from wayside.sim.plant import Plant
from wayside.sim.simulation import Simulation
from wayside.text.diagnostics import Diagnostic
from wayside.text.durations import MILLISECOND

#: A site with more circuits than this has too many to try each against the trains of every other track.
_FEW_CIRCUITS = 40
#: There, only this share of the faults is tried with each train that stops, and of all events with each pair.
_SAMPLED = 0.2
#: At a small site, the share of the effort for a press that is not tried at every moment anyway.
_PRESS = 3
#: The share of the effort for an event that belongs to a track with no train on it.
_ELSEWHERE = 0.15
#: Two such scans still fit in the time that the simulator allows for one output to follow another.
_LONGEST_SCAN = 50 * MILLISECOND


class RailExercises(Exercises):
    # Simulated drivers do not stop for a train that comes the other way, so a collision says nothing of the
    # logic. The aspect that let it happen is judged instead.
    harmless = Exercises.harmless | {
        "long_warning",
        "long_call",
        "late_release",
        "closed_at_rest",
        "collision",
    }
    gravest_first = (
        *("open_under_train", "open_span", "span_on_boat", "derailment", "switch_under_train"),
        *("short_warning", "short_restart", "span_against_train", "unsafe_proceed", "occupied_block"),
        *("green_to_boats", "queue_on_tracks", "trapped", "gate_rises", "shut_in", "late_gates"),
        *("short_green", "short_call", "late_call", "late_flashers", "early_exit", "logic_fault"),
    )

    def all(self) -> list[Exercise]:
        return [*self._timetable.all(), *(super().all() if self.suite.site.plant else ())]

    def mishaps(self, plant: Plant) -> list[Mishap]:
        found = []
        for mishap in super().mishaps(plant):
            if mishap.name == "wrong_true" and mishap.target in self._circuits:
                lost = fault(LOSS_OF_SHUNT, mishap.target, LOSS_OF_SHUNT)
                mishap = replace(mishap, name=lost.name, start=lost.start, end=lost.end)
            elif mishap.name == "stuck_true" and mishap.target in self._circuits:
                # To lose a train for good is the worst that a circuit can do, and it matters where.
                mishap = replace(mishap, every_moment=len(self._circuits) <= _FEW_CIRCUITS)
            found.append(mishap)
        for name, track in self._layout.tracks.items():
            if len(tags := [*track.stretches]) > 1:
                whole = brief(fault(LOSS_OF_SHUNT, name, LOSS_OF_SHUNT, tags), LOSS_OF_SHUNT)
                found.append(replace(whole, tags=tuple(tags), value=True, detail=" on every circuit"))
        moving = (
            name for kind, name in plant.field.faults if kind == JAM and name not in self._layout.signals
        )
        for name in moving:
            weight = SITE_WIDE if name in self._layout.spans else 1
            found.append(replace(fault("stalled", name, JAM), tags=self._contacts(name), weight=weight))
        return [*found, *approach_mishaps(self._layout), *road_mishaps(self._layout)]

    def blind_spots(self) -> Iterator[Diagnostic]:
        site = self.suite.site
        yield from (warning for warning in site.warnings if warning not in site.io_map.warnings)
        yield from () if self._layout.tracks else super().blind_spots()

    def bearing(self, exercise: Exercise, mishap: Mishap) -> float:
        if self._layout.has_approaches and isinstance(exercise, TrafficExercise):
            is_owed = mishap is NOTHING or mishap in exercise.own_mishaps
            is_owed |= mishap.every_moment and exercise.thorough and not self._is_elsewhere(exercise, mishap)
            return float(is_owed or self._sample.meets(exercise, mishap))
        is_small = len(self._circuits) <= _FEW_CIRCUITS
        if self._is_elsewhere(exercise, mishap):
            return _ELSEWHERE * (is_small or exercise.title in self._samples)
        if is_small and mishap.every_moment and not self.is_plain(exercise, mishap):
            return _PRESS
        if is_small or not (mishap.tags and isinstance(exercise, TrafficExercise)):
            return 1
        is_pair, stops = exercise.weight < 1, any(run.stops for run in exercise.runs)
        if is_pair or (stops and mishap.likelihood is not Likelihood.COMMON):
            return random.Random(f"{self.seed} {exercise.title} {mishap.cause(None)}").random() < _SAMPLED
        return 1

    def is_plain(self, exercise: Exercise, mishap: Mishap) -> bool:
        if not isinstance(exercise, TrafficExercise) or mishap in exercise.own_mishaps:
            return True
        return mishap.target in self._circuits or (
            exercise.thorough and not self._is_elsewhere(exercise, mishap)
        )

    def is_local(self, mishap: Mishap) -> bool:
        return bool(mishap.tags) and len(self._circuits) > _FEW_CIRCUITS

    def stand_ins(self, sim: Simulation) -> dict[str, Callable[[], Raw]]:
        """An analogue approach stands for a track circuit, which is TRUE with no train."""
        assert isinstance(sim.plant, RailPlant)
        return {tag: partial(not_, sim.plant.railway.shunting[tag]) for tag in sim.plant.approaches}

    def deciding(self) -> list[str]:
        return [f"{name}_{word}" for name in self._layout.crossings for word in ("xr", "no_preempt")]

    def longest_scan(self) -> int:
        renewals = (it.every for track in self._layout.tracks.values() for it in track.approaches.values())
        return min(min(renewals, default=0) // 2, _LONGEST_SCAN)

    def is_spent(self, exercise: Exercise, sim: Simulation) -> bool:
        """Once every train is past its last island, where the trains meet nothing but roads."""
        assert isinstance(sim.plant, RailPlant)
        layout, railway = self._layout, sim.plant.railway
        if layout.spans or layout.signals or layout.switches or self.suite.site.plant:
            return False
        is_all_sent = isinstance(exercise, TrafficExercise) and 0 < len(exercise.runs) == railway.trains_sent
        return is_all_sent and all(
            train.sign * (train.tail - end) > 0
            for train in railway.trains
            for name in layout.crossings
            for end in layout.island_ends(name, train.track)
        )

    def is_deadlocked(self, sim: Simulation) -> bool:
        return is_deadlocked(sim)

    def is_over(self, sim: Simulation) -> bool:
        assert isinstance(sim.plant, RailPlant)
        is_busy = sim.plant.railway.trains or self._layout.spans or self.suite.site.plant
        return not is_busy or self.is_deadlocked(sim)

    def simpler(self, exercise: Exercise, failed_at: int) -> Iterator[tuple[Exercise, int]]:
        if not isinstance(exercise, TrafficExercise) or exercise.own_mishaps:
            return
        runs, steps, make = exercise.runs, exercise.steps, self._timetable.exercise
        note = exercise.title.removeprefix(make("", runs).title)
        if any("boat" in step for _, step in steps):
            yield make("", runs), 0
        for n in range(len(runs)):
            yield make(note, runs[:n] + runs[n + 1 :], *steps), 0
        if len(runs) == 1 and len(runs[0].stops) > 1:
            times = {stop: self._timetable.stands_at(runs[0], stop) for stop in runs[0].stops}
            last = max(times, key=lambda stop: (times[stop] <= failed_at, -abs(times[stop] - failed_at)))
            run = replace(runs[0], stops=(last,))
            yield make(note, (run,)), times[last] - self._timetable.stands_at(run, last)
            yield make(note, (replace(run, stops=runs[0].stops[: runs[0].stops.index(last) + 1]),)), 0

    @cached_property
    def _layout(self) -> RailLayout:
        return rail_layout(self.suite.site.layout)

    @cached_property
    def _timetable(self) -> Timetable:
        return Timetable(self._layout, self.suite.site.io_map, self.seed, lambda it: self.start(it)[0])

    @cached_property
    def _sample(self) -> ExerciseSample:
        return ExerciseSample(self._layout, self._timetable.all(), self._is_elsewhere, self.seed, self.effort)

    @cached_property
    def _circuits(self) -> set[str]:
        return {tag for track in self._layout.tracks.values() for tag in track.circuits}

    @cached_property
    def _own_logic(self) -> dict[str, set[int]]:
        """For each track, the variables that its inputs affect and no other track's do."""
        reached = {name: self.wiring.affected(*it.stretches) for name, it in self._layout.tracks.items()}
        others = {
            name: set().union(*(it for other, it in reached.items() if other != name)) for name in reached
        }
        return {name: reached[name] - others[name] for name in reached}

    @cached_property
    def _samples(self) -> set[str]:
        """The titles of the exercises with no train, and with the fastest on each track."""
        firsts: dict[tuple[str, ...], str] = {}
        for exercise in self._timetable.all():
            if len(exercise.runs) < 2:
                firsts.setdefault(tuple(run.track for run in exercise.runs), exercise.title)
        return set(firsts.values())

    def _contacts(self, mechanism: str) -> tuple[str, ...]:
        """The inputs that tell where a gate, a barrier, a switch or a span is."""
        if span := self._layout.spans.get(mechanism):
            return *span.seated, *span.lifted, *span.up
        names = ("gate_up", "gate_down", *BARRIER_INPUTS, "is_normal", "is_reverse")
        return tuple(tag for name in names if (tag := f"{mechanism}_{name}") in self.suite.site.io_map.inputs)

    def _is_elsewhere(self, exercise: Exercise, mishap: Mishap) -> bool:
        """Whether the event belongs to other tracks' logic, which meets this one's only at the end."""
        if not (isinstance(exercise, TrafficExercise) and mishap.tags) or self._layout.switches:
            return False
        tracks = self._tracks_of(mishap.tags)
        return bool(tracks) and tracks.isdisjoint(run.track for run in exercise.runs)

    def _tracks_of(self, tags: tuple[str, ...]) -> set[str]:
        if tags not in self._known_tracks:
            affected = self.wiring.affected(*tags)
            self._known_tracks[tags] = {
                it for it, own in self._own_logic.items() if not own.isdisjoint(affected)
            }
        return self._known_tracks[tags]

    @cached_property
    def _known_tracks(self) -> dict[tuple[str, ...], set[str]]:
        return {}
