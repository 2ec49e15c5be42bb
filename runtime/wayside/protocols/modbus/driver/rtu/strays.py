"""Which replies to a read may be strays, though nothing is owed. No I/O.

`Doubts` relies on a unit to answer each request once, and in order. But a reply can come twice, or after the
reply to a later request. If it comes while a read of its shape is awaited, only one thing gives it away: the
proper reply follows it. So a *suspect* reply is held until that one would have come.

A reply is suspect if it is news for its read, and either it is what another read got last, or a reply of its
shape has lately gone missing. So a healthy bus seldom waits.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable

from wayside.protocols.modbus.driver import messages
from wayside.text.durations import SECOND

_WARY_FOR = 10 * SECOND
_MOST_READS = 1024


class Strays:
    """One line's. Requests and replies are whole frames."""

    def __init__(self) -> None:
        self._last: dict[bytes, bytes] = {}
        self._wary_until: dict[tuple[int, Hashable], int] = {}

    def may_come(self, unit: int, shapes: Collection[Hashable], now: int) -> None:
        if shapes:
            self._wary_until = {key: until for key, until in self._wary_until.items() if until > now}
            self._wary_until.update({(unit, shape): now + _WARY_FOR for shape in shapes})

    def is_suspect(self, request: bytes, reply: bytes, now: int) -> bool:
        if not 0 < reply[1] <= messages.LAST_READ or self._last.get(request) == reply:
            return False
        return now < self._wary_until.get((reply[0], reply[1:3]), 0) or reply in self._last.values()

    def believed(self, request: bytes, reply: bytes) -> None:
        if reply[1] <= messages.LAST_READ:
            self._last.pop(request, None)
            self._last[request] = reply
            if len(self._last) > _MOST_READS:
                del self._last[next(iter(self._last))]
