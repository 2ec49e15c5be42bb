"""Modbus RTU frames and their timing, as the serial line specification gives them."""

from __future__ import annotations

from dataclasses import dataclass

from wayside.text.durations import MICROSECOND, SECOND

#: What a frame adds to its message: the unit before it, and the CRC after it.
OVERHEAD = 3
LONGEST_FRAME = 256

_SHORTEST_SILENCE = 1750 * MICROSECOND


@dataclass(frozen=True, slots=True)
class Speed:
    """`bits` are those of one character, with its start, parity and stop bits."""

    baud: int
    bits: int = 11

    def time_of(self, characters: int) -> int:
        return characters * self.bits * SECOND // self.baud

    @property
    def silence(self) -> int:
        """The least time between two frames: 3.5 characters of at least 11 bits, and no less than 1.75 ms."""
        return max(7 * max(self.bits, 11) * SECOND // (2 * self.baud) + 1, _SHORTEST_SILENCE)


#: What is allowed for where the map gives no speed.
USUAL_SPEED = Speed(9600)


def _remainder(byte: int) -> int:
    for _ in range(8):
        byte = byte >> 1 ^ (0xA001 if byte & 1 else 0)
    return byte


_REMAINDERS = [_remainder(byte) for byte in range(256)]


def crc(data: bytes) -> int:
    # pymodbus has one, but every command loads this module, and so does the scan process.
    value = 0xFFFF
    for byte in data:
        value = value >> 8 ^ _REMAINDERS[(value ^ byte) & 0xFF]
    return value


def rtu_frame(unit: int, message: bytes) -> bytes:
    body = bytes([unit]) + message
    return body + crc(body).to_bytes(2, "little")


def is_sound(frame: bytes) -> bool:
    """Whether it ends with its own CRC."""
    return len(frame) > OVERHEAD and crc(frame) == 0
