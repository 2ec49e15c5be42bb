"""The past that an explanation draws on. A recording and a simulation each give it in this form.

`when` labels a moment in nanoseconds: UTC in a recording, and the scenario's time in a simulation.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Protocol

from wayside.engine.image import Image
from wayside.engine.machine import Machine
from wayside.model.records import Reason
from wayside.site import Site


class Onlooker(Protocol):
    def begin(self, machine: Machine, when: int, stale: Collection[str]) -> None:
        """The machine as the stretch finds it, before anything is given to it."""

    def sent(self, name: str, user: str) -> None:
        """Someone has set, pressed or forced this, for the coming scan or before the stretch began.

        `user` is empty when a force ends.
        """

    def judged(self, name: str, good: bool) -> None:
        """This input has become good, or stale, for the coming scan."""

    def before_scan(self, time: int, when: int) -> None:
        """The machine has been given everything for the scan at that logic time."""

    def after_scan(self) -> None: ...


class Stretch(Protocol):
    """Scans in a row, of one machine. The last scan of the one that is explained is the moment asked about.

    `image` has its `schematic`. `reason` says how the stretch follows from the one before.
    """

    @property
    def site(self) -> Site: ...

    @property
    def image(self) -> Image: ...

    @property
    def reason(self) -> Reason: ...

    @property
    def in_utc(self) -> bool: ...

    def play(self, onlooker: Onlooker) -> None:
        """Run it from its beginning. Scans that `Machine.run` passes over are not shown, but the last is."""

    def earlier(self, names: Collection[str], inputs: Collection[str]) -> Stretch | None:
        """The latest earlier stretch in which one of these variables may have changed.

        `inputs` are the inputs and commands that they depend on. A change between two stretches, as at a
        start, belongs to the later one. None if there is none, or the search has gone on long enough.
        """

    def changed(self, tags: Collection[str]) -> Mapping[str, int]:
        """When these inputs, outputs and commands last changed or went stale before it, if known."""
