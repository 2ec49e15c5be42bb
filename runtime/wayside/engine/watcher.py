"""Finding which of some slots have changed."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import Generic, TypeVar

from wayside.lang.types import Raw

K = TypeVar("K")


class SlotWatcher(ABC, Generic[K]):
    """Each slot has a key of the caller's choice. A NaN that stays a NaN has not changed."""

    def __init__(self, slots: Mapping[K, int], get: Callable[[int], Raw]) -> None:
        self._watched, self._get = tuple(slots.items()), get
        self._is_new = True
        self._nans: frozenset[int] = frozenset()

    def changes(self) -> dict[K, Raw]:
        """The values that differ from those at the last call, in the keys' order. At first, all do."""
        differing = self._differing()
        if self._is_new:
            self._is_new, differing = False, range(len(self._watched))
        found = {}
        for n in differing:
            key, slot = self._watched[n]
            if (value := self._get(slot)) != value:
                if n in self._nans:
                    continue
                self._nans |= {n}
            elif self._nans:
                self._nans -= {n}
            found[key] = value
        return found

    def bookmark(self) -> Callable[[], None]:
        """Gives a function that makes it forget the calls from now on."""
        own, is_new, nans = self._bookmark(), self._is_new, self._nans

        def go_back() -> None:
            own()
            self._is_new, self._nans = is_new, nans

        return go_back

    @abstractmethod
    def _differing(self) -> Iterable[int]:
        """The positions whose values differ from those at the last call."""

    @abstractmethod
    def _bookmark(self) -> Callable[[], None]: ...
