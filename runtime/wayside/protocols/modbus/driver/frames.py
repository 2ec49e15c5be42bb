"""Finding replies in the bytes that come back."""

from __future__ import annotations

from typing import NamedTuple

from wayside.protocols.modbus.driver.messages import ERROR, LAST_READ, MASK_WRITE
from wayside.protocols.modbus.header import HEADER, is_modbus


class NotModbus(Exception):
    """The bytes have no Modbus/TCP header."""


class ReplyFrame(NamedTuple):
    number: int
    unit: int
    reply: bytes
    rest: bytes


def first_frame(data: bytes) -> ReplyFrame | None:
    """None until all of it has come. Raises NotModbus."""
    if len(data) < HEADER.size:
        return None
    number, protocol, length, unit = HEADER.unpack_from(data)
    if not is_modbus(protocol, length):
        raise NotModbus
    end = HEADER.size - 1 + length
    return ReplyFrame(number, unit, data[HEADER.size : end], data[end:]) if len(data) >= end else None


def lenient_frame(data: bytes, number: int) -> ReplyFrame | None:
    """The frame with that number, as long as its reply says that it is, whatever the header says.

    What comes before it is skipped, as the padding of the frame before.
    """
    at = data.find(number.to_bytes(2) + b"\0\0")
    start = at + HEADER.size
    if at < 0 or len(data) < start + 2:
        return None
    function = data[start]
    if function & ERROR:
        end = start + 2
    else:
        end = start + (2 + data[start + 1] if function <= LAST_READ else 7 if function == MASK_WRITE else 5)
    return ReplyFrame(number, data[start - 1], data[start:end], data[end:]) if len(data) >= end else None
