"""Finding the frames in the bytes that follow one request. No I/O.

On the wire, silence ends a frame. A computer cannot see that: an adapter hands the bytes on in lumps, with
gaps of its own. So a frame's end is worked out from its function, and checked by its CRC. It may begin at the
first byte, after an echo or another frame, or after a gap. A frame with other bytes stuck to it is no frame,
as the specification says, unless the device is `lenient`.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.messages import ModbusRequest
from wayside.protocols.modbus.rtu import LONGEST_FRAME, OVERHEAD, is_sound

# Room for an echo, a late reply and the reply. More than that is noise, and is not searched.
_MOST_BYTES = 4 * LONGEST_FRAME
_EXCEPTION_SIZE = 2 + OVERHEAD


class PieceKind(Enum):
    ECHO = "echo"
    FRAME = "frame"
    NOISE = "noise"


class WirePiece(NamedTuple):
    kind: PieceKind
    data: bytes


class FrameFinder:
    """`sent` is the request's frame. With `may_echo`, the first copy of it is an echo.

    `rest` holds the bytes that are not yet part of any piece.
    """

    def __init__(self, sent: bytes, may_echo: bool, lenient: bool) -> None:
        self._sent, self._may_echo, self._lenient = sent, may_echo, lenient
        self.rest = b""
        self._starts = [0]
        self._room = _MOST_BYTES

    def feed(self, data: bytes, after_gap: bool) -> list[WirePiece]:
        data, known = data[: self._room], len(self.rest)
        self._room -= len(data)
        self.rest += data
        if after_gap and data and known:
            self._starts.append(known)
        if self._lenient:
            self._starts += [at for at, byte in enumerate(data, known) if byte == self._sent[0]]
        return list(self._pieces()) if data else []

    def expect_echo(self) -> None:
        self._may_echo = True

    def damaged_reply(self, request: ModbusRequest) -> bytes:
        """What in the `rest` begins as the reply would, and is as long, if anything does."""
        for shape, size in zip(request.shapes, (request.reply_size + OVERHEAD, _EXCEPTION_SIZE), strict=True):
            at = self.rest.find(self._sent[:1] + shape[:2])
            if at >= 0 and len(self.rest) >= at + size and not self._may_be_echo(at):
                return self.rest[at : at + size]
        return b""

    def _pieces(self) -> Iterator[WirePiece]:
        while found := self._first():
            kind, start, end = found
            if start:
                yield WirePiece(PieceKind.NOISE, self.rest[:start])
            yield WirePiece(kind, self.rest[start:end])
            self._may_echo &= kind is not PieceKind.ECHO
            self.rest, self._starts = self.rest[end:], [0, *(at - end for at in self._starts if at > end)]

    def _first(self) -> tuple[PieceKind, int, int] | None:
        echo = self.rest.find(self._sent) if self._may_echo else -1
        for start in sorted(set(self._starts)):
            if 0 <= echo <= start or self._may_be_echo(start):
                break
            end = start + _size(self.rest[start : start + 3])
            if end > len(self.rest):
                continue
            if not is_sound(self.rest[start:end]):
                self._starts = [at for at in self._starts if at != start]
            elif self._ends_cleanly(start, end):
                return PieceKind.FRAME, start, end
        return None if echo < 0 else (PieceKind.ECHO, echo, echo + len(self._sent))

    def _may_be_echo(self, start: int) -> bool:
        """The first part of an echo can have a CRC that fits."""
        return self._may_echo and self._sent.startswith(self.rest[start:])

    def _ends_cleanly(self, start: int, end: int) -> bool:
        after = self.rest[end:]
        if not after or self._lenient or self.rest[start] != self._sent[0]:
            return True
        return len(after) >= (size := _size(after)) and is_sound(after[:size])


def _size(head: bytes) -> int:
    """Of the reply that begins so. Until that can be told, it is more than has come. 0 if none begins so."""
    if len(head) < 3 or head[1] & messages.ERROR:
        return _EXCEPTION_SIZE
    function = head[1]
    if 0 < function <= messages.LAST_READ or function == messages.SERVER_ID:
        return 2 + head[2] + OVERHEAD
    return messages.FIXED_REPLIES[function] + OVERHEAD if function in messages.FIXED_REPLIES else 0
