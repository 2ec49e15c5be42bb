"""Finds the inputs that keep a value up in the long run, by changing them on the real machine.

While a timer or a latch holds a value, no input matters in this scan. But a track relay that would let the
gates rise a minute after it picked up is plainly their cause. So each trial changes some inputs, and runs a
few scans at ever longer intervals, as a controller that misses scans would. That takes about a millisecond.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

from wayside.recorder.why.timeline import Timeline
from wayside.text.durations import SECOND

#: Two scans run at each of these seconds from now.
_STOPS = (0, 0, 1, 6, 12, 70, 140, 1000, 2000)
#: To put the Python back end's memory back takes as long as the site is large.
_MOST_TRIALS, _PYTHON_VARIABLES = 160, 150_000


class Trials:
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
        del self._times[self._steady_scans(()) :]

    def alone(self, inputs: Sequence[int]) -> list[int]:
        """Those of these BOOLs that would end the value by changing alone."""
        return [slot for slot in inputs if self._ends([slot])]

    def together(self, inputs: Sequence[int]) -> list[int]:
        """The fewest of these BOOLs that must go back to how they were before, to end the value."""
        timeline = self._timeline
        now, variables = timeline.machine.get, timeline.image.variables
        turn = timeline.turn(self._slot, 2 * len(timeline.scans))
        ticks = [turn.tick - 2, 0] if turn else [0]
        for tick in ticks:
            changed = [slot for slot in inputs if timeline.value(slot, tick) != now(slot)]
            dropped = [slot for slot in changed if now(slot) == variables[slot].initial]
            for group in (dropped, changed):
                if self._ends(group):
                    for slot in list(group):
                        group = rest if self._ends(rest := [it for it in group if it != slot]) else group
                    return group
        return []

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
