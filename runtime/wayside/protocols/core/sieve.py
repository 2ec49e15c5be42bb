"""Finds the item that spoils every read which includes it, so that the others can go on."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Generic, TypeVar

from wayside.text.durations import NEVER

T = TypeVar("T", bound=Hashable)

# An item that fails alone rests for twice as long each time, up to this many times what a failure costs.
_LONGEST_REST = 64


@dataclass(slots=True)
class _Suspicion:
    most: int = NEVER
    failures: int = 0
    strikes: int = 0
    rests_until: int = 0


class Sieve(Generic[T]):
    """A failure counts against its items only if the request before it worked. Otherwise it is an outage."""

    def __init__(self) -> None:
        self._suspects: dict[T, _Suspicion] = {}
        self._worked = False

    def is_resting(self, item: T, now: int) -> bool:
        return item in self._suspects and now < self._suspects[item].rests_until

    def take(self, waiting: Collection[T], most: int) -> list[T]:
        """The items for the next request. Those that have failed least go first."""
        if not self._suspects:
            return list(islice(waiting, most))
        known = {item: self._suspects.get(item, _Suspicion()) for item in waiting}
        first = min(known.values(), key=lambda it: it.failures)
        alike = (item for item, it in known.items() if (it.failures, it.most) == (first.failures, first.most))
        return list(islice(alike, min(most, first.most)))

    def worked(self, items: Sequence[T] = ()) -> None:
        """Tell it of other requests too, with no items."""
        self._worked = True
        for item in items if self._suspects else ():
            self._suspects.pop(item, None)

    def failed(self, items: Sequence[T], now: int, cost: int) -> None:
        for item in items:
            it = self._suspects.setdefault(item, _Suspicion())
            it.failures += 1
            if self._worked:
                it.most = (len(items) + 3) // 4
            if self._worked and len(items) == 1:
                it.rests_until = now + cost * (min(1 << it.strikes, _LONGEST_REST) - 1)
                it.strikes = min(it.strikes + 1, _LONGEST_REST)
        self._worked = False
