"""Finds the inputs that keep a value up in the long run, by changing them on the real machine.

While a timer or a latch holds a value, no input matters in this scan. But a track relay that would let the
gates rise a minute after it picked up is plainly their cause. So each trial changes some inputs, and runs a
few scans at ever longer intervals, as a controller that misses scans would. That takes about a millisecond.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from wayside.recorder.why.timeline import Timeline
from wayside.text.durations import SECOND

#: Two scans run at each of these seconds from now.
_STOPS = (0, 0, 1, 6, 12, 70, 140, 1000, 2000)
#: To put the Python back end's memory back takes as long as the site is large.
_MOST_TRIALS, _PYTHON_VARIABLES = 160, 150_000
_MOST_SCANS = 2000


class Forecast:
    """A trial stops short of where the value would change by itself. It leaves the machine as it was."""

    def __init__(self, timeline: Timeline, slot: int) -> None:
        machine, period = timeline.machine, timeline.stretch.site.period
        self._timeline, self._slot, self._value = timeline, slot, machine.get(slot)
        self._go_back = machine.bookmark()
        share = (
            _MOST_TRIALS if timeline.image.engine == "native" else _PYTHON_VARIABLES // len(timeline.first)
        )
        self._left = min(share, _MOST_TRIALS)
        stops = [stop * SECOND // period * period for stop in _STOPS for _ in range(2)]
        self._times = [machine.time + stop + number * period for number, stop in enumerate(stops, 1)]
        steady = self._steady_scans(())
        self._ends_by_itself = steady < len(self._times)
        del self._times[steady:]

    def alone(self, inputs: Sequence[int]) -> list[int]:
        """Those of these BOOLs that would end the value by changing alone."""
        return [slot for slot in inputs if self._ends([slot])]

    def together(self, inputs: Sequence[int]) -> list[int]:
        """The fewest of these BOOLs that end the value by going back to how they were, or to the usual."""
        for group in self._suspects(inputs):
            if self._ends(group):
                for slot in list(group):
                    group = rest if self._ends(rest := [it for it in group if it != slot]) else group
                return group
        return []

    def time_left(self) -> int | None:
        """How long the value lasts with the inputs as they are, if it ends within the trials' reach."""
        machine, period = self._timeline.machine, self._timeline.stretch.site.period
        now, until = machine.time, machine.time + 2 * _STOPS[-1] * SECOND
        time = now + period
        try:
            for _ in range(_MOST_SCANS if self._ends_by_itself else 0):
                last, time = time, machine.run(time, period, until)
                if machine.get(self._slot) != self._value:
                    return None if machine.fault else last - now
            return None
        finally:
            self._go_back()

    def _suspects(self, inputs: Sequence[int]) -> Iterator[list[int]]:
        timeline = self._timeline
        now, variables = timeline.machine.get, timeline.image.variables
        turn = timeline.turn(self._slot, 2 * len(timeline.scans))
        for tick in (turn.tick - 2, 0) if turn else (0,):
            changed = [slot for slot in inputs if timeline.value(slot, tick) != now(slot)]
            yield [slot for slot in changed if now(slot) == variables[slot].initial]
            yield changed
        # With no change to go by, suspect the few that are at their safe value among many named alike.
        kinds = {slot: variables[slot].name.rpartition("_")[2] for slot in inputs}
        counts = Counter((kind, now(slot)) for slot, kind in kinds.items())
        dropped = (slot for slot in inputs if now(slot) == variables[slot].initial)
        yield [it for it in dropped if 2 * counts[kinds[it], now(it)] < counts[kinds[it], not now(it)]]

    def _ends(self, inputs: Collection[int]) -> bool:
        if not inputs or self._left <= 0:
            return False
        self._left -= 1
        return self._steady_scans(inputs) < len(self._times)

    def _steady_scans(self, inputs: Collection[int]) -> int:
        machine = self._timeline.machine
        try:
            for slot in inputs:
                machine.set(slot, not machine.get(slot))
            for number, time in enumerate(self._times):
                machine.scan(time)
                if machine.fault:
                    self._left = 0  # An endless loop would make each trial wait for the watchdog.
                    break
                if machine.get(self._slot) != self._value:
                    return number
            return len(self._times)
        finally:
            self._go_back()
