"""The Modbus/TCP header: putting it on a request, and finding replies in what comes back."""

from __future__ import annotations

import struct
from typing import NamedTuple

from wayside.protocols.modbus.driver.messages import ERROR, LAST_READ, MASK_WRITE

_HEADER = struct.Struct(">HHHB")
_LONGEST = 254


class NotModbus(Exception):
    """The bytes have no Modbus/TCP header."""


class ReplyFrame(NamedTuple):
    number: int
    unit: int
    reply: bytes
    rest: bytes


def framed(number: int, unit: int, request: bytes) -> bytes:
    return _HEADER.pack(number, 0, len(request) + 1, unit) + request


def first_frame(data: bytes) -> ReplyFrame | None:
    """None until all of it has come. Raises NotModbus."""
    if len(data) < _HEADER.size:
        return None
    number, protocol, length, unit = _HEADER.unpack_from(data)
    if protocol or not 2 <= length <= _LONGEST:
        raise NotModbus
    end = _HEADER.size - 1 + length
    return ReplyFrame(number, unit, data[_HEADER.size : end], data[end:]) if len(data) >= end else None


def lenient_frame(data: bytes, number: int) -> ReplyFrame | None:
    """The frame with that number, as long as its reply says that it is, whatever the header says.

    What comes before it is skipped, as the padding of the frame before.
    """
    at = data.find(number.to_bytes(2) + b"\0\0")
    start = at + _HEADER.size
    if at < 0 or len(data) < start + 2:
        return None
    function = data[start]
    if function & ERROR:
        end = start + 2
    else:
        end = start + (2 + data[start + 1] if function <= LAST_READ else 7 if function == MASK_WRITE else 5)
    return ReplyFrame(number, data[start - 1], data[start:end], data[end:]) if len(data) >= end else None
