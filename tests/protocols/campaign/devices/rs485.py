"""An RS-485 pair and the master's adapter, after "MODBUS over Serial Line", version 1.02.

Whatever is said on the pair is a `Burst`, whose bytes take their time. Bytes of two bursts that overlap are
spoilt. The master gets its bytes in chunks, and later than the pair carried them.
"""

from math import ceil

from tests.protocols.campaign.trace import Burst

# An adapter takes this long to begin sending, and holds no more than this many bytes back.
_TO_SEND, _MOST_HELD = 0.2, 62
# Bursts that merely touch do not overlap.
_TOUCHING = 1e-6


def _shifted(register):
    for _ in range(8):
        register = register >> 1 ^ 0xA001 * (register & 1)
    return register


_SHIFTED = [_shifted(byte) for byte in range(256)]


def sealed(data):
    """With its CRC, low byte first."""
    register = 0xFFFF
    for byte in data:
        register = register >> 8 ^ _SHIFTED[(register ^ byte) & 0xFF]
    return data + register.to_bytes(2, "little")


def is_frame(data):
    return len(data) >= 4 and sealed(data[:-2]) == data


def request_size(data):
    """Of the request that begins there, or None if that does not show yet."""
    if len(data) < 2 or (data[1] in (15, 16) and len(data) < 7):
        return None
    return 9 + data[6] if data[1] in (15, 16) else {17: 4, 22: 10}.get(data[1], 8)


class Pair:
    """It calls `station.hand_over(data, bursts)` with each chunk for the master, and whose bytes it has."""

    def __init__(self, station):
        self._station, self._wire, self._trace = station, station.station.wire, station.trace
        self.echoes = False
        self._recent, self._flushes, self._sending_until = [], set(), 0

    def send(self, data, exchange):
        """For the master. What it writes while its adapter is still sending follows without a pause."""
        burst = self.say("request", data, max(self._trace.now() + _TO_SEND, self._sending_until), exchange)
        self._sending_until = burst.end
        return burst

    def say(self, kind, data, start, exchange=None):
        burst = Burst(kind, data, start, start + len(data) * self._wire.character, exchange)
        self._trace.bursts[self._station.station.name].append(burst)
        now = self._trace.now()
        self._recent = [it for it in self._recent if it.passed < len(it.data) or it.end > now - 200]
        self._recent.append(burst)
        if kind == "request" and not self.echoes:
            burst.passed = len(data)
            return burst
        for moment in set(self._chunk_times(burst)) - self._flushes:
            self._flushes.add(moment)
            self._station.after(moment - now, self._flush, moment)
        return burst

    def is_heard(self, burst):
        """Whether the units find a frame in it: it has its CRC, and silence on both sides."""
        margin = self._wire.silence - _TOUCHING
        others = self._others(burst, burst.start - margin, burst.end + margin)
        return is_frame(burst.data) and all(other.kind == "hum" for other in others)

    def _others(self, burst, start, end):
        return [it for it in self._recent if it is not burst and it.start < end and it.end > start]

    def _chunk_times(self, burst):
        wire = self._wire
        if not wire.chunk:
            return [burst.end + wire.silence + wire.character / 2]
        first, last = (ceil(at / wire.chunk) for at in (burst.start + wire.character, burst.end))
        return (tick * wire.chunk for tick in range(min(first, last), last + 1))

    def _flush(self, moment):
        self._flushes.discard(moment)
        wire, found = self._wire, []
        for burst in self._recent:
            ended = min(len(burst.data), int((moment - burst.start) / wire.character + _TOUCHING))
            found += [(burst.start + (n + 1) * wire.character, n, burst) for n in range(burst.passed, ended)]
        found.sort(key=lambda it: it[0])
        if not found or (not wire.chunk and len(found) < _MOST_HELD and found[-1][0] > moment - wire.silence):
            return
        data, bursts = bytearray(), {}
        for end, n, burst in found:
            burst.passed = n + 1
            others = self._others(burst, end - wire.character + _TOUCHING, end - _TOUCHING)
            burst.spoilt |= bool(others)
            # An adapter that does not echo is deaf while it sends.
            if self.echoes or all(other.kind != "request" for other in others):
                data.append(burst.data[n] ^ (self._station.random.randrange(1, 256) if others else 0))
                bursts[burst] = end
        if data:
            self._station.hand_over(bytes(data), bursts)
