"""The Modbus/TCP header, as the driver and the server both use it."""

from __future__ import annotations

import struct

#: The transaction id, the protocol id, the length of all that follows it, and the unit.
HEADER = struct.Struct(">HHHB")
#: These address whatever is at the far end, which may answer under its own number.
DIRECT_UNITS = (0, 255)

_LONGEST = 254


def is_modbus(protocol: int, length: int) -> bool:
    return protocol == 0 and 2 <= length <= _LONGEST


def framed(number: int, unit: int, message: bytes) -> bytes:
    return HEADER.pack(number, 0, len(message) + 1, unit) + message
