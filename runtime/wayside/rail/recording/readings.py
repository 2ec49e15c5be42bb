"""Where an analogue approach's recorded readings put a train as it came up to a crossing."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence

from wayside.rail.layout.model import CLEAR_READING, AnalogueApproach, RailLayout
from wayside.rail.recording.approach import Joint, Running, gathered, stood_until
from wayside.text.durations import SECOND

#: An island or an approach that is clear for no longer than this has only lost its shunt.
LOSS_OF_SHUNT = 5 * SECOND

_MOST_MOVES = 500
#: A reading may reach the logic this much later than the island's contact does.
_LAG = SECOND
#: Noise and lag are a small part of a leg of this many steps, which also takes this long.
_LONG_LEG, _LONG_TIME = 5, 3 * SECOND


def steps(layout: RailLayout) -> dict[str, float]:
    return {tag: _step(spec) for track in layout.tracks.values() for tag, spec in track.approaches.items()}


def _step(spec: AnalogueApproach) -> float:
    """A change in the reading that noise alone cannot make."""
    return max(1.0, 4 * spec.noise)


class Trace:
    """One approach's latest moves, as its recording tells them from noise."""

    def __init__(self, spec: AnalogueApproach, limit: float) -> None:
        self.spec = spec
        self._clear_from = CLEAR_READING - _step(spec) - spec.noise
        self._step = abs(spec.far - spec.near) * _step(spec) / CLEAR_READING
        # Speeding is believed, up to a point.
        self._fastest = 1.5 * limit + 5
        self._moves: deque[tuple[int, float | None]] = deque(maxlen=_MOST_MOVES)

    def note(self, time: int, reading: float) -> None:
        seen = reading < self._clear_from
        self._moves.append((time, self.spec.position(max(reading, 0) / CLEAR_READING) if seen else None))

    def forget(self) -> None:
        self._moves.clear()

    def passed(self, joint: float, now: int) -> list[Joint] | None:
        """The way of a train that is now at `joint`, the farthest first. None if none came this way."""
        spec, way = self.spec, list[Joint]()
        if not self._moves or (last := self._moves[-1][1]) is None:
            return None
        unseen = max(0.0, spec.sign * (joint - spec.near))
        if abs(spec.sign * (joint - last) - unseen) > self._slack(0):
            return None
        for time, position in reversed(self._moves):
            if position is None:
                if way[-1][1] - time > LOSS_OF_SHUNT + _LAG:
                    break
                continue
            metres = spec.sign * (joint - position)
            if way and metres < way[-1][0] - self._step / 2:
                break  # That was another train, or this one going the other way.
            if way and metres - way[-1][0] > self._slack(way[-1][1] - time):
                break  # No train came there so fast.
            way.append((metres, time))
        # The first place may have been a false shunt's, and at `near` the reading stops falling.
        least, most = unseen + self._step / 4, way[-1][0] - self._step / 2
        return [*(point for point in reversed(way) if least < point[0] < most), (0.0, now)]

    def speed(self, way: Sequence[Joint]) -> float | None:
        """In m/s, over the last long leg of the readings."""
        ends = list(self._legs(way[:-1], _LONG_LEG, _LONG_TIME))[:2]
        if len(ends) < 2:
            return None
        (near, then), (far, first) = ends
        return (far - near) * SECOND / (then - first)

    def running(self, way: Sequence[Joint], reach: float) -> tuple[Running, int | None]:
        """How the train ran, and after a stop, the time by which it was moving again."""
        if (moved := stood_until(list(self._legs(way, 0.9, 1))[::-1], reach)) is not None:
            return Running.RESTART, moved
        faster = gathered(list(self._legs(way[:-1], 2 * _LONG_LEG, 2 * _LONG_TIME))[::-1])
        return Running.GATHERING if faster else Running.THROUGH, None

    def _slack(self, time: int) -> float:
        """The most that the reading can move in this time."""
        return 2 * self._step + self._fastest * (time + self.spec.every + _LAG) / SECOND

    def _legs(self, way: Sequence[Joint], steps: float, least: int) -> Iterator[Joint]:
        """Back from the last point, those that are so many steps and so long apart."""
        last = None
        for point in reversed(way):
            if last is None or (point[0] - last[0] >= steps * self._step and last[1] - point[1] >= least):
                yield (last := point)
