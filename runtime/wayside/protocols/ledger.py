"""Where drivers enter what they learn, and where safe values, `hold` and alarms follow from it.

Nothing here touches a socket, and nothing is decided by a clock.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from wayside.lang.types import Raw
from wayside.lang.values import format_value
from wayside.model.timing import Histogram
from wayside.model.wire import RawEvent
from wayside.protocols.readings import Changes, Condition, DeviceHealth, InputQuality
from wayside.protocols.wire_log import OTHER, WireLog
from wayside.site.map.devices import Device
from wayside.site.map.io_map import Point
from wayside.text.diagnostics import printable
from wayside.text.durations import format_duration

_FIRST_ROUND = 5
_GOOD = InputQuality.GOOD


class Ledger:
    """The state of every input, and what has changed since it was last drained."""

    def __init__(self, inputs: Iterable[Point]) -> None:
        self._values = {point.name: point.safe for point in inputs}
        self._quality = dict.fromkeys(self._values, InputQuality.STALE)
        self._changes = Changes()
        self._alarms: set[tuple[str, str]] = set()
        self._noticed: set[str] = set()

    def reading(self, point: Point, value: Raw, fits: bool) -> None:
        name = point.name
        if self._values[name] != value:
            self._values[name] = self._changes.values[name] = value
        if self._quality[name] is not _GOOD:
            self._quality[name] = self._changes.quality[name] = _GOOD
            self._end(name, "bad")
        if not fits:
            shown = format_value(point.type, value)
            self._begin(name, "clamped", f"input {name} does not fit {point.type}, and is clamped to {shown}")
        elif self._alarms:
            self._end(name, "clamped")

    def bad_reading(self, point: Point, reason: str) -> None:
        self._fall_back(point, InputQuality.BAD)
        self._begin(point.name, "bad", f"input {point.name} is bad: {printable(reason)}")

    def expire(self, points: Iterable[Point]) -> None:
        for point in points:
            self._fall_back(point, InputQuality.STALE)

    def output(self, point: Point, value: Raw, fits: bool) -> None:
        """Note whether an output's new value could be sent as it is."""
        if not fits:
            outcome = "its safe value is sent" if value != value else "it is clamped"
            shown = format_value(point.type, value)
            message = f"output {point.name} is {shown}, which does not fit its encoding: {outcome}"
            self._begin(point.name, "clamped", message)
        elif self._alarms:
            self._end(point.name, "clamped")

    def pulse(self, tag: str, lost: bool) -> None:
        if lost:
            self._begin(
                tag, "pulse", f"a pulse of output {tag} was not confirmed by its device, and is dropped"
            )
        else:
            self._end(tag, "pulse", f"output {tag} is up to date again")

    def readback(self, point: Point, missing: bool) -> None:
        """Note whether a register that is read, changed and written back shows this output."""
        if missing:
            message = (
                f"output {point.name} does not read back from {point.address}, so its other bits may have "
                "been changed: map them all, or use `bit_writes: mask` or `overwrite`"
            )
            self._begin(point.name, "readback", message)
        else:
            self._end(point.name, "readback", f"output {point.name} reads back again")

    def notice(self, subject: str, message: str) -> None:
        """A line for the log, unless there has been one on that subject."""
        if subject not in self._noticed:
            self._noticed.add(subject)
            self._changes.notices.append(message)

    def device_ok(self, device: str, ok: bool) -> None:
        self._changes.values[f"{device}_ok"] = ok

    def announce(self, condition: Condition) -> None:
        self._changes.conditions.append(condition)

    def drain(self) -> Changes | None:
        changes = self._changes
        if not (changes.values or changes.quality or changes.conditions or changes.notices):
            return None
        self._changes = Changes()
        return changes

    def _fall_back(self, point: Point, quality: InputQuality) -> None:
        name = point.name
        if point.hold and self._quality[name] in (_GOOD, InputQuality.HELD):
            quality = InputQuality.HELD
        elif self._values[name] != point.safe:
            self._values[name] = self._changes.values[name] = point.safe
        if self._quality[name] is not quality:
            self._quality[name] = self._changes.quality[name] = quality

    def _begin(self, tag: str, kind: str, message: str) -> None:
        if (tag, kind) not in self._alarms:
            self._alarms.add((tag, kind))
            self.announce(Condition(f"point.{tag}.{kind}", message, active=True))

    def _end(self, tag: str, kind: str, message: str = "") -> None:
        if (tag, kind) in self._alarms:
            self._alarms.remove((tag, kind))
            message = message or f"{tag} is no longer {kind}"
            self.announce(Condition(f"point.{tag}.{kind}", message, active=False))


class Health:
    """One device's counters and `<device>_ok`. An outage is announced once, and so is its end."""

    def __init__(self, name: str, device: Device, ledger: Ledger) -> None:
        self.ok = False
        self.error = ""
        self.requests = 0
        self._name, self._device, self._ledger = name, device, ledger
        unit = "" if device.unit_id is None else f" unit {device.unit_id}"
        self._address = f"{device.address}{unit}"
        self.latency = Histogram()
        self.wire = WireLog()
        self._failures = self._losses = 0
        self._lost = False
        self._failing_since: int | None = None

    def failed(self, reason: str, kind: str = OTHER, exchange: Sequence[RawEvent] | None = None) -> None:
        """`kind` is what `wayside status` counts it as. For `exchange`, see `WireLog.failed`."""
        self._failures += 1
        self.error = printable(reason)
        self.wire.failed(kind, self.error, exchange)

    def advise(self, habit: str, advice: str) -> None:
        """Tell the log, once, of a habit that the device seems to have. `advice` follows its name."""
        self._ledger.notice(f"{self._name}.{habit}", f"device {self._name} {printable(advice)}")

    def judge(self, ok: bool, now: int) -> None:
        """Call before each scan. A device that has never answered is given `stale_after` to appear."""
        if ok != self.ok:
            self.ok = ok
            self._ledger.device_ok(self._name, ok)
            if ok == self._lost:
                self._announce(lost=not ok)
        elif not ok and not self._lost and (self.error or self.requests):
            if self._failing_since is None:
                self._failing_since = now
            # One that answers, but too slowly ever to be ok, has time for a first round of requests.
            if now - self._failing_since >= self._device.stale_after * (1 if self.error else _FIRST_ROUND):
                self._announce(lost=True)

    def report(self) -> DeviceHealth:
        counts = self.requests, self._failures, self._losses
        timing, kinds = self.latency.timing(), dict(sorted(self.wire.errors.items()))
        return DeviceHealth(self._device.protocol, self._address, self.ok, self.error, *counts, timing, kinds)

    def _announce(self, lost: bool) -> None:
        self._lost = lost
        self._losses += lost
        stale_after = format_duration(self._device.stale_after)
        reason = self.error or f"no reply for {stale_after}; if it is only slow, raise `stale_after`"
        message = f"device {self._name} at {self._address} is " + (f"lost: {reason}" if lost else "back")
        self._ledger.announce(Condition(f"device.{self._name}.lost", message, active=lost))
