"""Ordinary working, to which the search adds its events. The railway has its own."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import compress
from operator import ne
from typing import Any

import yaml

from wayside.lang.types import Raw
from wayside.sim.field import Failure
from wayside.sim.hazards.events import Mishap, Written, mishaps
from wayside.sim.hazards.reach import Dependencies
from wayside.sim.plant import Plant
from wayside.sim.runner import start_run
from wayside.sim.scenario import Scenario, Step
from wayside.sim.script import Script
from wayside.sim.simulation import Simulation
from wayside.sim.suite import Suite
from wayside.site.layout import for_layout
from wayside.site.yaml.reader import read_yaml
from wayside.text.diagnostics import Diagnostic, Source
from wayside.text.durations import DAY, HOUR, MINUTE, SECOND, format_duration

#: How long a plant is watched to learn its cycle.
_MOST_SCANS = 100_000
#: A variable with more values than this counts or measures something, and marks no phase.
_MOST_VALUES = 32
#: A trial goes on after its exercise for at least about this many scans.
_SCANS_AFTER = 2000


@dataclass(frozen=True, eq=False)
class Exercise:
    """A scenario with no fault in it: its `keys`, and its `steps` with their times.

    It lasts `duration`, or longer if its plant is still busy, and a trial goes on for `after` more. `weight`
    is its share of the effort. `size` tells which of two examples is simpler.
    """

    title: str
    keys: Written = field(default_factory=dict)
    steps: tuple[tuple[int, Written], ...] = ()
    duration: int = MINUTE
    after: int = 0
    weight: float = 1
    size: int = 0
    own_mishaps: tuple[Mishap, ...] = ()

    def with_steps(self, steps: Iterable[tuple[int, Written]]) -> Exercise:
        return replace(self, steps=tuple(sorted((*self.steps, *steps), key=lambda step: step[0])))

    def text(self, description: str = "") -> str:
        """As a scenario file."""
        lines = ["format: 1", *([_flow({"description": description})[1:-1]] if description else [])]
        lines += ["strict: true", f"duration: {format_duration(self.duration)}"]
        for key, value in self.keys.items():
            if isinstance(value, dict):
                lines += [f"{key}:", *(f"  {_flow({name: item})[1:-1]}" for name, item in value.items())]
            else:
                lines.append(_flow({key: value})[1:-1])
        lines += ["steps:"] if self.steps else []
        lines += [f"  - {_flow({'at': format_duration(time), **step})}" for time, step in self.steps]
        return "\n".join(lines) + "\n"


def _flow(value: Any) -> str:
    return yaml.safe_dump(
        value, default_flow_style=True, width=math.inf, sort_keys=False, allow_unicode=True
    )[:-1]


class Exercises:
    """A site's ordinary working, and what can go wrong in it. Here that is its plant, left to itself."""

    #: The failures that say nothing of safety.
    harmless: frozenset[str] = frozenset({"expectation", "scenario"})
    #: The kinds of failure, gravest first. Any other is a rule.
    gravest_first: tuple[str, ...] = ("logic_fault",)

    def __init__(
        self, suite: Suite, wiring: Dependencies, seed: int, lamps_flash: bool = True, effort: float = 1
    ) -> None:
        self.suite, self.wiring, self.seed, self._lamps_flash = suite, wiring, seed, lamps_flash
        self.effort = effort
        self._steps: dict[str, Step] = {}

    def scenario(self, exercise: Exercise) -> Scenario:
        model = for_layout(Scenario, self.suite.site.layout)
        return read_yaml(Source("hazard", exercise.text()), model)

    def step(self, step: Written) -> Step:
        if (key := repr(step)) not in self._steps:
            self._steps[key] = self.scenario(Exercise("", steps=((0, step),))).steps[0]
        return self._steps[key]

    def start(self, exercise: Exercise) -> tuple[Simulation, Script]:
        """At time 0."""
        return start_run(self.suite, self.scenario(exercise), lamps_flash=self._lamps_flash)

    def play(self, exercise: Exercise) -> list[Failure]:
        """Run it as `wayside sim` does, for its duration, and give the failures that are hazards."""
        sim, script = self.start(exercise)
        script.play()
        sim.run_for(max(0, exercise.duration - sim.now))
        return self.hazards(sim.field.failures)

    def hazards(self, failures: Iterable[Failure]) -> list[Failure]:
        # A span would drag its whole file from one process to another.
        return [replace(failure, span=None) for failure in failures if failure.kind not in self.harmless]

    def all(self) -> list[Exercise]:
        """Long enough for the logic to go twice through all that it does by itself."""
        sim, _ = self.start(Exercise(""))
        read = sim.machine.reader(self.wiring.discrete)
        last, firsts = read(), defaultdict[int, dict[Raw, int]](dict)

        def note() -> bool:
            nonlocal last
            if (values := read()) != last:
                for n in compress(range(len(values)), map(ne, values, last)):
                    if len(firsts[n]) <= _MOST_VALUES:
                        firsts[n].setdefault(values[n], sim.now)
                last = values
            return sim.scans >= _MOST_SCANS or (sim.scans >= _MOST_SCANS // 20 and sim.now > 2 * HOUR)

        sim.run_for(DAY, note)
        newest = max((max(seen.values()) for seen in firsts.values() if len(seen) <= _MOST_VALUES), default=0)
        duration = -(-max(MINUTE, min(2 * newest, sim.now)) // SECOND) * SECOND
        after = max(2 * duration, min(HOUR, sim.now * _SCANS_AFTER // sim.scans // SECOND * SECOND))
        return [Exercise("the field, left to itself", duration=duration, after=after)]

    def mishaps(self, plant: Plant) -> list[Mishap]:
        return list(mishaps(self.suite.site.io_map, plant))

    def blind_spots(self) -> Iterator[Diagnostic]:
        """Warnings of what the site lacks, without which finding nothing means little."""
        site = self.suite.site
        if not site.plant:
            hint = "Model the field in `plant:`, or describe its tracks in layout.yaml."
            yield Diagnostic(
                None, "nothing moves in this site's field, so it is tried only at rest", hint, "warning"
            )
        if not site.rules:
            hint = "Say what must never happen in rules.yaml."
            yield Diagnostic(
                None, "this site has no rules, so only a logic fault counts as a hazard", hint, "warning"
            )

    def bearing(self, exercise: Exercise, mishap: Mishap) -> float:
        """The event's share of the effort in this exercise, or 0 if it cannot affect it."""
        return 1

    def is_plain(self, exercise: Exercise, mishap: Mishap) -> bool:
        """Whether an event that is for `every_moment` must have them all in this exercise."""
        return True

    def is_local(self, mishap: Mishap) -> bool:
        """Whether it upsets only what is near it, so that a trial can end once the exercise has moved on."""
        return False

    def stand_ins(self, sim: Simulation) -> dict[str, Callable[[], Raw]]:
        """For each noisy input, the plain fact that it measures. An event's `value` is in those terms."""
        return {}

    def deciding(self) -> list[str]:
        """The outputs by which the logic acts on what the noisy inputs measure."""
        return []

    def longest_scan(self) -> int:
        """The period with which the logic would still see every noisy reading, or 0 if there are none."""
        return 0

    def is_spent(self, exercise: Exercise, sim: Simulation) -> bool:
        """Whether all that an event could hurt has gone by. It is asked only where inputs are noisy."""
        return False

    def is_deadlocked(self, sim: Simulation) -> bool:
        """Whether the event has brought the exercise to a stand, so that the rest of it would add nothing."""
        return False

    def is_over(self, sim: Simulation) -> bool:
        """Whether nothing is left that a trial could wait for."""
        return False

    def simpler(self, exercise: Exercise, failed_at: int) -> Iterator[tuple[Exercise, int]]:
        """Smaller exercises that may fail likewise, each with how much sooner things happen in it."""
        return iter(())
