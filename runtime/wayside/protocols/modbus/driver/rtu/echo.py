"""Whether an adapter hears its own requests, as many on two wires do. No I/O.

Most echoes are plain to see. But the proper reply to a write of one coil or register is a copy of the
request, so an echo would *pass* for it, and confirm a write that no unit has taken. Such a copy is believed
only where the adapter is known not to echo. If that is not known, a *trial* goes first: a read whose echo
cannot pass.

Silence after a trial could mean that nothing can be heard at all. So it counts only just after a copy or a
reply was heard.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container

from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.messages import ModbusRequest
from wayside.protocols.modbus.driver.plan import Run
from wayside.protocols.modbus.rtu import OVERHEAD, is_sound, rtu_frame

# After this many lone copies, it may be that they are replies, and that the echo has ceased.
_LONE_COPIES = 3
# A write that goes before the echo is known has to be repeated. But some units answer no read.
_TRIALS = 3


def echo_passes(unit: int, request: ModbusRequest) -> bool:
    """Also if it takes only a part of the echo, or zeros after it, which keep a CRC sound."""
    if not request.data.startswith(request.shapes[0]) or request.data[0] == messages.SERVER_ID:
        return False
    size = request.reply_size + OVERHEAD
    return is_sound(rtu_frame(unit, request.data).ljust(size, b"\0")[:size])


class EchoSense:
    """One adapter's. `echoes` is None while that is not known."""

    def __init__(self) -> None:
        self.echoes: bool | None = None
        self._trials: Counter[int] = Counter()
        self._lone_copies, self._was_answered = 0, False

    def trial_before(
        self, unit: int, request: ModbusRequest, owed: Container[object], is_urgent: bool
    ) -> ModbusRequest | None:
        """What it gives must be sent. A reply of a shape that is `owed` would teach nothing."""
        most = 1 if is_urgent else _TRIALS + self._was_answered
        if self.echoes is not None or self._trials[unit] >= most or not echo_passes(unit, request):
            return None
        self._trials[unit] += 1
        run = request.run
        read = messages.read(Run(run.table, run.start, 1, ())) if run else messages.REPORT_ID
        is_useless = read.shapes[0] in owed and messages.REPORT_ID.shapes[0] not in owed
        return messages.REPORT_ID if is_useless or echo_passes(unit, read) else read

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
