"""What a field device has, whatever its protocol."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, ClassVar

from wayside.site.addresses import Address
from wayside.site.yaml.fields import Duration, between
from wayside.site.yaml.reader import Model, Problem
from wayside.text.durations import HOUR, MILLISECOND, format_duration

Interval = Annotated[Duration, between(MILLISECOND, HOUR, format_duration)]

STALE_AFTER = "Inputs go to their safe values once the last good read is this old."


class Device(Model):
    """An entry under the map's `devices`. Each protocol subclasses it with its own keys."""

    #: A key that marks an entry as this kind of device when it states no `protocol`.
    implied_by: ClassVar[str] = ""

    if TYPE_CHECKING:  # A subclass declares these keys, with its own defaults. `protocol`'s is its name.
        protocol: str
        stale_after: int
        description: str

    @property
    @abstractmethod
    def address(self) -> Address:
        """The host and port that the driver connects to."""

    @property
    def unit_id(self) -> int | None:
        """Which of the devices at that address it is, if the protocol has such a number."""
        return None

    @property
    def url(self) -> str:
        """The address as the map gives it."""
        return str(self.address)

    @abstractmethod
    def stand_in(self, at: Address) -> Device:
        """The device as `wayside demo` simulates it at another address."""

    def public_files(self) -> Iterator[Path]:
        """The files that it names which are no secret, and so go with a copy of the site."""
        return iter(())


def require_fresh(poll: int | None, stale_after: int) -> None:
    if poll and poll >= stale_after:
        hint = f"Make `poll` shorter than `stale_after`, which is {format_duration(stale_after)}."
        raise Problem("the inputs would go stale between two reads", hint, "poll")
