"""Which inputs have really changed. Nothing here touches a socket or a clock.

A change takes two good readings with no other quality between them. So the safe value of a stale input is no
change, and nor is whatever a device shows when it returns.

A measurement wanders, so it has changed only once it is well away from where it was last reported: by more
than several of its own usual steps, a small part of its value, and a count or two of its scale.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import median

from wayside.lang.types import Kind, Raw
from wayside.protocols.readings import Changes, InputQuality
from wayside.site.map.io_map import Point
from wayside.text.durations import SECOND

_MEASURED = (Kind.INT, Kind.REAL, Kind.TIME)
# Noise is at least so many steps in so long. Fewer may be someone's hand.
_FEWEST_STEPS, _NOISE_WINDOW = 5, 10 * SECOND
_NOISE_MARGIN, _PART_OF_VALUE, _COUNTS = 8, 0.02, 2.5


@dataclass(frozen=True, slots=True)
class InputMove:
    point: Point
    before: Raw
    after: Raw


@dataclass(slots=True)
class _Watched:
    point: Point
    value: Raw
    reported: Raw
    quality: InputQuality = InputQuality.STALE
    steps: deque[tuple[int, float]] = field(default_factory=lambda: deque(maxlen=32))


def is_measured(point: Point) -> bool:
    return point.type.kind in _MEASURED


class InputWatch:
    """A `deadband` takes the place of all that it would work out for a measurement."""

    def __init__(self, inputs: Mapping[str, Point], deadband: float | None = None) -> None:
        self._inputs = {name: _Watched(it, it.safe, it.safe) for name, it in inputs.items()}
        self._deadband = deadband

    def value(self, name: str) -> Raw:
        """As the logic would see it."""
        return self._inputs[name].value

    def quality(self, name: str) -> InputQuality:
        return self._inputs[name].quality

    def start_afresh(self) -> None:
        """Measure changes from the present values, so that a slow drift does not add up to one."""
        for it in self._inputs.values():
            it.reported = it.value

    def take(self, changes: Changes, now: int) -> list[InputMove]:
        moves = []
        for name, value in changes.values.items():
            if it := self._inputs.get(name):
                last, it.value = it.value, value
                is_steady = it.quality is InputQuality.GOOD and name not in changes.quality
                if is_steady and self._has_moved(it, last, now):
                    moves.append(InputMove(it.point, it.reported, value))
                    it.reported = value
        for name, quality in changes.quality.items():
            it = self._inputs[name]
            it.quality, it.reported = quality, it.value
        return moves

    def _has_moved(self, it: _Watched, last: Raw, now: int) -> bool:
        if not is_measured(it.point):
            return it.value != it.reported
        value, reported, scale = float(it.value), float(it.reported), abs(it.point.scale)
        steps = [size for at, size in it.steps if now - at <= _NOISE_WINDOW]
        it.steps.append((now, abs(value - float(last))))
        noise = _NOISE_MARGIN * median(steps) if len(steps) >= _FEWEST_STEPS else 0
        usual = max(noise, _PART_OF_VALUE * abs(reported), 0 if scale == 1 else _COUNTS * scale)
        return abs(value - reported) > (usual if self._deadband is None else self._deadband)
