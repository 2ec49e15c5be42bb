"""Live values with their status and source time, for reads and for monitored items.

Nothing is copied from the hub ahead of time, so a variable that nobody reads or watches costs nothing.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence

from asyncua import ua
from asyncua.ua.ua_binary import struct_to_binary

from wayside.lang.types import Raw, Scalar
from wayside.model.hub import Hub
from wayside.model.status import Quality
from wayside.protocols.opcua.server.catalogue import Catalogue
from wayside.protocols.opcua.server.variants import moment, to_variant

Watcher = Callable[[int, ua.DataValue], None]
_Sample = tuple[Raw, int, int]

_CODES = ua.StatusCodes
_HAS_SERVER_TIME = 0x08


class LiveValues:
    """Call `changed`, `reported` and `reloaded` as the hub announces them, and `check_link` now and then."""

    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self.catalogue = Catalogue(hub)
        self._live, self._reported_at = hub.live, time.time_ns()
        self._diagnostics: dict[str, tuple[Raw, int]] = {}
        self._encoded: dict[str, tuple[_Sample, bytes]] = {}
        self._watchers: dict[str, dict[int, Watcher]] = {}
        self._watched: dict[int, str] = {}
        self._names_of_slot: dict[int, set[str]] = {}

    @property
    def watch_count(self) -> int:
        return len(self._watched)

    def type_of(self, name: str) -> Scalar | None:
        if (slot := self.catalogue.slot(name)) is not None:
            return self._hub.image.variables[slot].type
        diagnostic = self.catalogue.diagnostics.get(name)
        return diagnostic.type if diagnostic else None

    def read(self, name: str) -> ua.DataValue:
        value = self._data_value(name, self._sample(name))
        value.ServerTimestamp = moment(time.time_ns())
        return value

    def encoded(self, name: str) -> bytes:
        """The value as it travels, all but the eight bytes of the server's time that must follow it."""
        sample = self._sample(name)
        known = self._encoded.get(name)
        if known and known[0] == sample:
            return known[1]
        plain = struct_to_binary(self._data_value(name, sample))
        data = bytes([plain[0] | _HAS_SERVER_TIME]) + bytes(plain[1:])
        if sample:
            self._encoded[name] = sample, data
        return data

    def watch(self, name: str, handle: int, watcher: Watcher) -> None:
        self._watchers.setdefault(name, {})[handle] = watcher
        self._watched[handle] = name
        self._index(name)

    def unwatch(self, handle: int) -> None:
        if (name := self._watched.pop(handle, None)) is not None:
            del self._watchers[name][handle]
            if not self._watchers[name]:
                del self._watchers[name]

    def changed(self, slots: Sequence[int]) -> None:
        self._tell(name for slot in slots for name in self._names_of_slot.get(slot, ()))

    def reported(self) -> None:
        self._reported_at = time.time_ns()
        self.check_link()
        self._tell(self.catalogue.diagnostics)

    def reloaded(self) -> None:
        """Watchers follow their names. One whose variable is gone is told so, and waits for its return."""
        self.catalogue = Catalogue(self._hub)
        self._encoded.clear()
        self._names_of_slot.clear()
        for name in self._watchers:
            self._index(name)
        self._tell(self._watchers)

    def check_link(self) -> None:
        if self._live != self._hub.live:
            self._live = not self._live
            self._tell(self._watchers)

    def _index(self, name: str) -> None:
        if (slot := self.catalogue.slot(name)) is not None:
            self._names_of_slot.setdefault(slot, set()).add(name)

    def _tell(self, names: Iterable[str]) -> None:
        for name in names:
            if watchers := self._watchers.get(name):
                value = self.read(name)
                for handle, watcher in watchers.items():
                    watcher(handle, value)

    def _sample(self, name: str) -> _Sample | None:
        status = _CODES.Good
        if (slot := self.catalogue.slot(name)) is not None:
            raw, quality, utc = self._hub.value(slot)
            if quality is Quality.FORCED:
                status = _CODES.GoodLocalOverride
            elif quality is Quality.HALTED:
                safe = self._hub.image.safe.get(slot) == raw
                status = _CODES.UncertainSubstituteValue if safe else _CODES.UncertainLastUsableValue
            elif quality is Quality.STALE:
                point = self._hub.site.io_map.inputs.get(self._hub.image.variables[slot].name)
                held = point is not None and point.hold
                status = _CODES.UncertainLastUsableValue if held else _CODES.UncertainSubstituteValue
        elif diagnostic := self.catalogue.diagnostics.get(name):
            raw = diagnostic.read(self._hub)
            if name not in self._diagnostics or self._diagnostics[name][0] != raw:
                self._diagnostics[name] = raw, self._reported_at
            utc = self._diagnostics[name][1]
        else:
            return None
        return raw, status if self._live else _CODES.UncertainNoCommunicationLastUsableValue, utc

    def _data_value(self, name: str, sample: _Sample | None) -> ua.DataValue:
        type = self.type_of(name)
        if sample is None or type is None:
            return ua.DataValue(StatusCode=ua.StatusCode(_CODES.BadNodeIdUnknown))
        raw, status, utc = sample
        return ua.DataValue(to_variant(type, raw), ua.StatusCode(status), moment(utc))
