"""What a field device has, whatever its protocol."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, ClassVar

from wayside.site.addresses import Address, SerialPort
from wayside.site.yaml.fields import Duration, between
from wayside.site.yaml.reader import Model, Problem
from wayside.text.diagnostics import Diagnostic
from wayside.text.durations import HOUR, MILLISECOND, MINUTE, SECOND, format_duration

Interval = Annotated[Duration, between(MILLISECOND, HOUR, format_duration)]
Pause = Annotated[Duration, between(0, MINUTE, format_duration)]

#: How long a stop tries to write the safe values.
STOP_TIME = 3 * SECOND

STALE_AFTER = "Inputs go to their safe values once the last good read is this old."
CONNECT_PAUSE = "Quiet time after connecting, for a device that ignores requests at first."
REQUEST_PAUSE = "Quiet time between a reply and the next request."


class Device(Model):
    """An entry under the map's `devices`. Each protocol subclasses it with its own keys."""

    #: A key that marks an entry as this kind of device when it states no `protocol`.
    implied_by: ClassVar[str] = ""

    if TYPE_CHECKING:  # A subclass declares these keys, with its own defaults. `protocol`'s is its name.
        protocol: str
        timeout: int
        stale_after: int
        connect_pause: int
        request_pause: int
        description: str

    @property
    @abstractmethod
    def address(self) -> Address | SerialPort:
        """The host and port that the driver connects to, or the port that it opens."""

    @property
    def unit_id(self) -> int | None:
        """Which of the devices at that address it is, if the protocol has such a number."""
        return None

    @property
    def url(self) -> str:
        """The address as the map gives it."""
        return str(self.address)

    @abstractmethod
    def stand_in(self, at: Address | SerialPort) -> Device:
        """The device as `wayside demo` simulates it at another address of the same kind."""

    def public_files(self) -> Iterator[Path]:
        """The files that it names which are no secret, and so go with a copy of the site."""
        return iter(())


def require_fresh(poll: int | None, stale_after: int) -> None:
    if poll and poll >= stale_after:
        hint = f"Make `poll` shorter than `stale_after`, which is {format_duration(stale_after)}."
        raise Problem("the inputs would go stale between two reads", hint, "poll")


def timing_warnings(name: str, device: Device, has_outputs: bool) -> Iterator[Diagnostic]:
    stale = format_duration(device.stale_after)
    if device.request_pause >= device.stale_after:
        message = f"`{name}` would be lost during each `request_pause`, as its `stale_after` is {stale}"
        hint = "Make `stale_after` longer than a round of requests, with their pauses."
        yield Diagnostic(device.span_of("request_pause"), message, hint, "warning")
    if has_outputs and device.connect_pause + device.request_pause >= STOP_TIME:
        message = f"the pauses of `{name}` may use up the {format_duration(STOP_TIME)} that a stop has"
        hint = "Its outputs would then stay on until `wayside safe` runs. Give the device a watchdog."
        key = "connect_pause" if device.connect_pause > device.request_pause else "request_pause"
        yield Diagnostic(device.span_of(key), message, hint, "warning")
    if device.timeout > device.stale_after:
        waits = format_duration(device.timeout)
        message = f"`{name}` has a `timeout` of {waits}, which is longer than its `stale_after` of {stale}"
        hint = "One lost reply would lose the device. Make `timeout` under half of `stale_after`."
        key = "timeout" if "timeout" in device.model_fields_set else "stale_after"
        yield Diagnostic(device.span_of(key), message, hint, "warning")
