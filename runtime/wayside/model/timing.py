"""Histograms of how long things took."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass

from wayside.text.durations import MICROSECOND

#: From 10 us to 5 s, in steps of 1, 2 and 5.
BOUNDS = tuple(step * 10**power * MICROSECOND for power in range(1, 7) for step in (1, 2, 5))


# With slots it would take many times as long to pickle, and every status holds one for each device.
@dataclass(frozen=True)
class Timing:
    """A histogram of nanoseconds. `counts[n]` is the number above `bounds[n - 1]` and up to `bounds[n]`.

    `counts` has one more entry than `bounds`, for all that is longer.
    """

    bounds: tuple[int, ...] = BOUNDS
    counts: tuple[int, ...] = (0,) * (len(BOUNDS) + 1)
    total: int = 0
    longest: int = 0

    @property
    def count(self) -> int:
        return sum(self.counts)

    def cumulative(self) -> list[tuple[int, int]]:
        """Each bound, with the number at or under it."""
        return [(bound, sum(self.counts[: n + 1])) for n, bound in enumerate(self.bounds)]

    def quantile(self, fraction: float) -> int:
        """A duration that at least `fraction` of the samples did not exceed."""
        wanted = fraction * self.count
        return min(next((b for b, under in self.cumulative() if under >= wanted), self.longest), self.longest)


class Histogram:
    """Cheap enough to add to in every scan, and of a fixed size."""

    def __init__(self) -> None:
        self._counts = [0] * (len(BOUNDS) + 1)
        self._total = self._longest = 0

    def add(self, duration: int) -> None:
        self._counts[bisect_left(BOUNDS, duration)] += 1
        self._total += duration
        if duration > self._longest:
            self._longest = duration

    def timing(self) -> Timing:
        return Timing(BOUNDS, tuple(self._counts), self._total, self._longest)
