"""Whether an adapter hears its own requests, as many on two wires do. No I/O.

Most echoes are plain to see. But the proper reply to a write of one coil or register is a copy of the
request, so an echo would *pass* for it, and confirm a write that no unit has taken. Such a copy is believed
only where the adapter is known not to echo. If that is not known, a *trial* goes first: a read whose echo
cannot pass.

Silence after a trial could mean that nothing can be heard at all. So it counts only just after a copy or a
reply was heard. On a bus that has only such writes, the trial is repeated now and then, in case an echo
begins.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container

from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.messages import ModbusRequest
from wayside.protocols.modbus.driver.plan import Run
from wayside.protocols.modbus.rtu import OVERHEAD, is_sound, rtu_frame
from wayside.text.durations import SECOND

# After this many lone copies, it may be that they are replies, and that the echo has ceased.
_LONE_COPIES = 3
# A write that goes before the echo is known has to be repeated. But some units answer no read.
_TRIALS = 3
_TRUSTED_FOR = SECOND


def echo_passes(unit: int, request: ModbusRequest) -> bool:
    """Also if it takes only a part of the echo, or zeros after it, which keep a CRC sound."""
    if not request.data.startswith(request.shapes[0]) or request.data[0] == messages.SERVER_ID:
        return False
    size = request.reply_size + OVERHEAD
    return is_sound(rtu_frame(unit, request.data).ljust(size, b"\0")[:size])


def _trial(unit: int, request: ModbusRequest, owed: Container[object]) -> ModbusRequest:
    run = request.run
    read = messages.read(Run(run.table, run.start, 1, ())) if run else messages.REPORT_ID
    is_useless = read.shapes[0] in owed and messages.REPORT_ID.shapes[0] not in owed
    return messages.REPORT_ID if is_useless or echo_passes(unit, read) else read


class EchoSense:
    """One adapter's. `echoes` is None while that is not known."""

    def __init__(self) -> None:
        self.echoes: bool | None = None
        self._trials: Counter[int] = Counter()
        self._lone_copies, self._was_answered = 0, False
        # When the last plain reply came or trial went, and the units that have answered a read.
        self._checked_at, self._readers = 0, set[int]()

    def trial_before(
        self, unit: int, request: ModbusRequest, owed: Container[object], is_urgent: bool
    ) -> ModbusRequest | None:
        """What it gives must be sent. A reply of a shape that is `owed` would teach nothing."""
        most = 1 if is_urgent else _TRIALS + self._was_answered
        if self.echoes is not None or self._trials[unit] >= most or not echo_passes(unit, request):
            return None
        self._trials[unit] += 1
        return _trial(unit, request, owed)

    def repeat_before(self, unit: int, request: ModbusRequest, now: int) -> ModbusRequest | None:
        """For a write that can wait. What it gives must be sent."""
        is_due = self.echoes is False and unit in self._readers and now - self._checked_at >= _TRUSTED_FOR
        if not (is_due and echo_passes(unit, request)):
            return None
        self._checked_at = now
        return _trial(unit, request, ())

    def plain_reply(self, unit: int, request: ModbusRequest, now: int) -> None:
        """A reply that no echo could pass for came alone."""
        self.learn(False)
        self._checked_at = now
        if request.data[0] <= messages.LAST_READ:
            self._readers.add(unit)

    def learn(self, echoes: bool) -> None:
        self.echoes, self._lone_copies = echoes, 0

    def lone_copy(self) -> None:
        """A request whose echo passes was followed by one copy of itself, and no more."""
        self._lone_copies += 1
        if self.echoes is None or self._lone_copies >= _LONE_COPIES:
            self.doubt()

    def trial_had_no_echo(self, was_answered: bool = False) -> None:
        """It got nothing, or only a reply that may be a late one, and may have overtaken the echo."""
        if self._lone_copies or self._was_answered:
            self.learn(False)
        self._was_answered |= was_answered

    def doubt(self) -> None:
        self.echoes, self._was_answered = None, False
        self._trials.clear()
