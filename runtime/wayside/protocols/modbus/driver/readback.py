"""Watches that a register which is read, changed and written back really reads as it was written.

On some couplers one address is the input word when read and the output word when written. Merging a bit there
copies the inputs onto the outputs that the map does not name.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from wayside.protocols.core.backlog import Values
from wayside.protocols.ledger import Ledger
from wayside.protocols.modbus.address import place
from wayside.protocols.modbus.codec import RegisterCodec
from wayside.site.map.io_map import Point
from wayside.text.durations import MILLISECOND

# A device may take a cycle of its own to show a write.
_TIME_TO_SHOW = 200 * MILLISECOND
# One miss may be a restart.
_MISSES = 2


class ReadBack:
    def __init__(
        self, codecs: Mapping[str, RegisterCodec], points: Mapping[str, Point], ledger: Ledger
    ) -> None:
        self._codecs, self._ledger = codecs, ledger
        # An output with `refresh: false` may be one that clears itself.
        self._points = {name: p for name, p in points.items() if p.refresh and place(p).bit is not None}
        self._written: dict[str, tuple[object, int]] = {}
        self._misses: Counter[tuple[str, object]] = Counter()
        self._unseen_since: dict[tuple[str, object], int] = {}
        self._always_set: dict[int, int] = {}

    def confirmed(self, values: Values, now: int) -> None:
        for name in self._points.keys() & values.keys() if self._points else ():
            if self._written.get(name, (None,))[0] != values[name]:
                self._written[name] = values[name], now

    def unconfirmed(self, values: Values) -> None:
        for name in values:
            self._written.pop(name, None)

    def to_keep(self, start: int, present: bytes, now: int) -> bytes:
        """Given the registers as read, the bits to write back.

        Of a register that does not read back, those are only the bits that have been set at every read, so
        that no further input is copied to an output.
        """
        kept = b""
        for offset in range(0, len(present), 2):
            address, word = start + offset // 2, int.from_bytes(present[offset : offset + 2])
            always = self._always_set[address] = self._always_set.get(address, word) & word
            points = [point for point in self._points.values() if place(point).address == address]
            missing = [self._is_missing(point, word, now) for point in points]
            kept += (always if any(missing) else word).to_bytes(2)
        return kept

    def _is_missing(self, point: Point, word: int, now: int) -> bool:
        name = point.name
        value, since = self._written.get(name, (None, now))
        if (word & self._codecs[name].mask).to_bytes(2) == value:
            del self._misses[name, value]
            self._unseen_since.pop((name, value), None)
        elif value is not None:
            # An output that never stands still is judged by how long that value has not been seen.
            unseen_since = self._unseen_since.setdefault((name, value), now)
            if now - since >= _TIME_TO_SHOW or now - unseen_since >= 2 * _TIME_TO_SHOW:
                self._misses[name, value] += 1
                del self._written[name]
        missing = any(count >= _MISSES for (missed, _), count in self._misses.items() if missed == name)
        self._ledger.readback(point, missing)
        return missing
