"""Which events meet which exercises at a site with analogue approaches, where every scan must be run.

The exercises come in kinds, such as the fastest train, with one of a kind for each track and direction. An
event meets one of each kind: the likeliest to be hurt by it, and among equals the seed's choice.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Callable, Iterable

from wayside.rail.hazards.traffic import TrafficExercise
from wayside.rail.layout.model import RailLayout
from wayside.sim.hazards.events import Mishap

#: A gate's contact and a reading at the end of its range care little what the train does. They meet the
#: plainest exercises, and this share of the other kinds.
_MINOR = 0.25
_PLAINEST = ("fastest", "no train", "vehicle")
_EXTREMES = ("wrong_value", "stuck_low", "stuck_high")


class ExerciseSample:
    """`effort` multiplies how many exercises an event meets. `is_elsewhere` says that an event belongs to a
    track that an exercise does not use."""

    def __init__(
        self,
        layout: RailLayout,
        exercises: Iterable[TrafficExercise],
        is_elsewhere: Callable[[TrafficExercise, Mishap], bool],
        seed: int,
        effort: float,
    ) -> None:
        self._is_elsewhere, self._seed, self._effort = is_elsewhere, seed, max(1, effort)
        self._entries = {
            tag: (name, approach.sign)
            for name, track in layout.tracks.items()
            for tag, approach in track.approaches.items()
        }
        self._kinds = defaultdict[str, list[TrafficExercise]](list)
        for exercise in exercises:
            self._kinds[exercise.kind].append(exercise)
        self._chosen: dict[tuple[str, Mishap], list[str]] = {}

    def meets(self, exercise: TrafficExercise, mishap: Mishap) -> bool:
        if (key := (exercise.kind, mishap)) not in self._chosen:
            self._chosen[key] = self._choose(*key)
        return exercise.title in self._chosen[key]

    def _choose(self, kind: str, mishap: Mishap) -> list[str]:
        chance, alike = random.Random(f"{self._seed} {kind} {mishap.cause(None)}"), self._kinds[kind]
        is_minor = mishap.name in _EXTREMES or any("_gate_" in tag for tag in mishap.tags)
        if is_minor and kind not in _PLAINEST and chance.random() > _MINOR * self._effort:
            return []
        ordered = sorted(chance.sample(alike, len(alike)), key=lambda it: self._remoteness(it, mishap))
        # The fastest train also has an approach's faults behind it.
        most = self._effort * (2 if kind == "fastest" and mishap.target in self._entries else 1)
        return [it.title for n, it in enumerate(ordered) if n < most]

    def _remoteness(self, exercise: TrafficExercise, mishap: Mishap) -> int:
        """Least if the last train comes in by the faulty approach, which the first may have left by."""
        last = [(run.track, run.sign) for run in exercise.runs[-1:]]
        return 0 if self._entries.get(mishap.target) in last else 1 + self._is_elsewhere(exercise, mishap)
