"""What the outputs are to be: all safe, or one driven for a limited time. No socket and no clock.

A drive ends here, at its time or at the first doubt about any output, whatever the dialogue is doing.

The heartbeats may switch the outputs' power, so they begin only once every output is confirmed safe. They
stop again while a driven output is in doubt. That also has the drivers drop whatever they have yet to write,
so a device that comes back is not given the driven value.
"""

from __future__ import annotations

from collections.abc import Mapping, Set
from dataclasses import dataclass, field

from wayside.lang.types import Raw
from wayside.protocols.readings import Changes
from wayside.site.map.io_map import IoMap, Point


@dataclass(frozen=True, slots=True)
class FieldNews:
    """`unconfirmed` is that of `FieldIO`, after the last values were put. `errors` are by device too."""

    changes: Changes = field(default_factory=Changes)
    unconfirmed: Mapping[str, Set[str]] = field(default_factory=dict)
    errors: Mapping[str, str] = field(default_factory=dict)


@dataclass(slots=True)
class OutputDrive:
    """`trouble` says why it was cut short, or that the device never took it."""

    point: Point
    value: Raw
    began: int
    until: int
    ended: int | None = None
    is_confirmed: bool = False
    trouble: str = ""


class OutputGuard:
    """After each `observe`, the caller puts out `value` for every output, with heartbeats if `beating`."""

    def __init__(self, io_map: IoMap) -> None:
        self._map = io_map
        self.beating = False
        #: It stays until its output is confirmed safe again.
        self.drive: OutputDrive | None = None
        #: By device, why its outputs are not known to be as they should.
        self.doubts = {point.device: "no reply yet" for point in io_map.outputs.values()}

    @property
    def all_safe(self) -> bool:
        return not (self.drive or self.doubts)

    def value(self, name: str) -> Raw:
        drive = self.drive
        if drive and drive.ended is None and drive.point.name == name:
            return drive.value
        return self._map.outputs[name].safe

    def begin(self, point: Point, value: Raw, now: int, until: int) -> OutputDrive:
        assert self.all_safe
        self.drive = OutputDrive(point, value, now, until)
        return self.drive

    def release(self, now: int, trouble: str = "") -> None:
        if (drive := self.drive) and drive.ended is None:
            if not drive.is_confirmed:
                device = drive.point.device
                trouble = f"{device} did not confirm the write: {self.doubts.get(device, 'no reply yet')}"
            drive.ended, drive.trouble = now, trouble
            self.beating &= not trouble

    def observe(self, now: int, news: FieldNews) -> None:
        self.doubts = {name: news.errors.get(name) or "no reply yet" for name in news.unconfirmed}
        if drive := self.drive:
            is_shown = drive.point.name not in news.unconfirmed.get(drive.point.device, ())
            patience = self._map.devices[drive.point.device].stale_after
            if drive.ended is None:
                drive.is_confirmed |= is_shown
                trouble = self._trouble(drive, news)
                if trouble or now >= drive.until or (not drive.is_confirmed and now - drive.began > patience):
                    self.release(now, trouble)
            elif is_shown:
                self.drive = None
            elif now - drive.ended > patience:
                self.beating = False
        self.beating |= self.all_safe

    def _trouble(self, drive: OutputDrive, news: FieldNews) -> str:
        on_its_way = set() if drive.is_confirmed else {drive.point.name}
        for device, outputs in news.unconfirmed.items():
            if outputs - on_its_way and news.errors.get(device):
                return f"{device} stopped confirming its outputs: {news.errors[device]}"
        for device in dict.fromkeys(point.device for point in self._map.outputs.values()):
            if news.changes.values.get(f"{device}_ok") is False:
                return f"{device} was lost"
        return ""
