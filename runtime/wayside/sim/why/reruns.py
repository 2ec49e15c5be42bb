"""A scenario's past, as the explainer takes it: one stretch for each start of the controller.

Nothing is kept of the first run. To play a stretch, the scenario runs again from its beginning, in a
simulation that shows that one machine to the onlooker, and that stops after the stretch's last scan.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from wayside.engine.image import Image
from wayside.engine.watcher import SlotWatcher
from wayside.lang.types import Raw
from wayside.model.records import Reason
from wayside.recorder.why.stretch import Onlooker
from wayside.sim.field import seconds
from wayside.sim.runner import settling_time, start_run
from wayside.sim.scenario import Scenario
from wayside.sim.simulation import Simulation
from wayside.sim.suite import Suite
from wayside.site import Site
from wayside.text.diagnostics import InputError
from wayside.text.durations import SECOND

#: Who sets and presses things in a simulation.
USER = "the scenario"


@dataclass(frozen=True)
class _Boot:
    """One start of the controller. `changed` has when each tag last changed, up to that start."""

    warm: bool = False
    changed: Mapping[str, int] = field(default_factory=dict)
    last_scan: int | None = None


@dataclass(frozen=True)
class Rerun:
    """The `Stretch` of the last of `boots`."""

    suite: Suite
    scenario: Scenario
    boots: tuple[_Boot, ...]
    reason = Reason.START
    in_utc = False

    @property
    def site(self) -> Site:
        return self.suite.site

    @property
    def image(self) -> Image:
        return self.suite.image

    @property
    def last_scan(self) -> int:
        assert self.boots[-1].last_scan is not None
        return self.boots[-1].last_scan

    def play(self, onlooker: Onlooker) -> None:
        shown = partial(_Shown, onlooker, len(self.boots) - 1, self.last_scan)
        _run(self.suite, self.scenario, shown, self.last_scan)

    def earlier(self, names: Collection[str], inputs: Collection[str]) -> Rerun | None:
        """Nothing lives through a cold start."""
        boots = self.boots
        while boots[-1].warm:
            boots = boots[:-1]
            if boots[-1].last_scan is not None:
                return replace(self, boots=boots)
        return None

    def changed(self, tags: Collection[str]) -> Mapping[str, int]:
        return {tag: when for tag, when in self.boots[-1].changed.items() if tag in tags}


def stretch_at(suite: Suite, scenario: Scenario, time: int) -> Rerun:
    """The stretch that ends with the last scan at or before `time`. Raises InputError if there is none."""
    last = time - time % suite.site.period
    boots = [_Boot(last_scan=last if last > -settling_time(suite, scenario) - suite.site.period else None)]
    if boots[0].last_scan is not None and any(step.restart or step.skip for step in scenario.steps):
        boots = [_Boot()]
        _run(suite, scenario, partial(_Surveyed, boots, last), last)
    while boots and boots[-1].last_scan is None:
        boots.pop()
    if not boots:
        raise InputError.at(None, f"no scan had run by {seconds(time)}")
    return Rerun(suite, scenario, tuple(boots))


def _run(suite: Suite, scenario: Scenario, simulation: Callable[..., Simulation], last: int) -> None:
    with suppress(_FarEnough):
        sim, script = start_run(suite, scenario, simulation=simulation)
        script.play()
        script.run_out()
        sim.run_for(max(0, last + 1 - sim.now))


class _FarEnough(Exception):
    """The run has come as far as it is wanted."""


class _Ending(Simulation):
    """It does not pass over the scan at `last`, and it ends there."""

    def __init__(self, last: int, site: Site, image: Image, **options: Any) -> None:
        super().__init__(site, image, **options)
        self._last = last

    def _scan(self, undisturbed_until: int) -> None:
        if self.now <= self._last:
            self._before_scan()
            super()._scan(min(undisturbed_until, self._last))
            self._after_scan()
        if self.now >= self._last:
            raise _FarEnough

    def _before_scan(self) -> None: ...

    def _after_scan(self) -> None: ...


class _Surveyed(_Ending):
    """It fills in `boots`, which begins with the first start."""

    def __init__(self, boots: list[_Boot], last: int, site: Site, image: Image, **options: Any) -> None:
        super().__init__(last, site, image, **options)
        self._boots = boots
        self._changed: dict[str, int] = {}
        self._tags = self._watch_tags()
        self._values = dict(self._tags.changes())

    def restart(self, *, warm: bool = True, down_for: int = 0) -> None:
        super().restart(warm=warm, down_for=down_for)
        self._tags = self._watch_tags()
        self._note_changes()
        self._boots.append(_Boot(warm, dict(self._changed)))

    def _after_scan(self) -> None:
        self._note_changes()
        # The machine's time is that of the last scan that it passed over.
        self._boots[-1] = replace(self._boots[-1], last_scan=self._epoch + self.machine.time)

    def skip(self, duration: int) -> None:
        # A step may cut short the scans that the machine was ready to pass over.
        if (last := self._boots[-1].last_scan) is not None and last > self.now:
            self._boots[-1] = replace(self._boots[-1], last_scan=self.now - self.now % self._period)
        super().skip(duration)

    def _watch_tags(self) -> SlotWatcher[str]:
        io_map = self.site.io_map
        return self._watcher(self.machine, (*self._links.seen, *io_map.outputs, *io_map.commands))

    def _note_changes(self) -> None:
        for tag, value in self._tags.changes().items():
            if self._values[tag] != value:
                self._values[tag], self._changed[tag] = value, self.now


class _Shown(_Ending):
    """It shows the onlooker the machine that runs after so many `restarts`."""

    def __init__(
        self, onlooker: Onlooker, restarts: int, last: int, site: Site, image: Image, **options: Any
    ) -> None:
        super().__init__(last, site, image, **options)
        self._onlooker, self._restarts_to_go = onlooker, restarts
        self._begin()

    def restart(self, *, warm: bool = True, down_for: int = 0) -> None:
        if not self._restarts_to_go:
            raise _FarEnough
        super().restart(warm=warm, down_for=down_for)
        self._restarts_to_go -= 1
        self._begin()

    def set(self, tag: str, value: Raw) -> None:
        super().set(tag, value)
        if tag not in self.field.inputs and self.image.slot(tag) not in self._plant_slots:
            self._sent(tag)

    def press(self, tag: str, duration: int | None = SECOND // 2) -> None:
        super().press(tag, duration)
        if (command := self.site.io_map.commands.get(tag)) and command.momentary:
            self._sent(tag)

    def _begin(self) -> None:
        self._stale = frozenset(self._links.stale)
        if not self._restarts_to_go:
            self._onlooker.begin(self.machine, self._epoch, self._stale)

    def _sent(self, name: str) -> None:
        if not self._restarts_to_go:
            self._onlooker.sent(name, USER)

    def _before_scan(self) -> None:
        if self._restarts_to_go:
            return
        if self._stale != (stale := self._links.stale):
            for name in sorted(self._stale ^ stale):
                self._onlooker.judged(name, name not in stale)
            self._stale = frozenset(stale)
        self._onlooker.before_scan(self.now - self._epoch, self.now)

    def _after_scan(self) -> None:
        if not self._restarts_to_go:
            self._onlooker.after_scan()
