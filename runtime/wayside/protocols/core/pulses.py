"""Which of a device's pulses were lost.

An output's *edge* is unshown until the device confirms it. If the opposite edge comes first, the device never
saw that pulse, unless the first edge is in the write in flight. The pulse is then *at stake* on that write.
"""

from __future__ import annotations

from collections.abc import Callable


class Pulses:
    """`tell` gets an output's name with True when a pulse of it is lost, and False once all is well again."""

    def __init__(self, outputs: frozenset[str], tell: Callable[[str, bool], None]) -> None:
        #: Those that can pulse.
        self.outputs = outputs
        #: The owner takes out the outputs that the device has confirmed.
        self.unshown: set[str] = set()
        self._at_stake: set[str] = set()
        self._lost: set[str] = set()
        self._tell = tell

    @property
    def are_all_shown(self) -> bool:
        return not (self.unshown or self._at_stake or self._lost)

    def edge(self, name: str, being_written: bool) -> None:
        """`being_written` says that the write in flight holds the edge before this one."""
        if name in self._at_stake:
            self._at_stake.remove(name)
            self._lose(name)
        if name not in self.unshown:
            self.unshown.add(name)
        else:
            self.unshown.remove(name)
            (self._at_stake.add if being_written else self._lose)(name)

    def confirmed(self, caught_up: bool) -> None:
        """The write in flight was confirmed. The device has `caught_up` if it shows the newest scan."""
        while self._at_stake:
            self.unshown.add(self._at_stake.pop())
        if self._lost and caught_up:
            for name in sorted(self._lost):
                self._tell(name, False)
            self._lost.clear()

    def unconfirmed(self) -> None:
        while self._at_stake:
            self._lose(self._at_stake.pop())

    def _lose(self, name: str) -> None:
        if name not in self._lost:
            self._lost.add(name)
            self._tell(name, True)
