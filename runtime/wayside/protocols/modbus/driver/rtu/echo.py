"""Whether an adapter hears its own requests, as many on two wires do. No I/O.

Most echoes are plain to see. But the proper reply to a write of one coil or register is a copy of the
request, so an echo would *pass* for it, and confirm a write that no unit has taken. Such a copy is believed
only where the adapter is known not to echo. If that is not known, a *trial* goes first: a read whose echo
cannot pass.

Silence after a trial could mean that nothing can be heard at all. So it counts only just after a copy was
heard.
"""

from __future__ import annotations

from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.messages import ModbusRequest
from wayside.protocols.modbus.driver.plan import Run
from wayside.protocols.modbus.rtu import OVERHEAD, is_sound, rtu_frame

# After this many lone copies, it may be that they are replies, and that the echo has ceased.
_LONE_COPIES = 3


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
        self._tried: set[int] = set()
        self._lone_copies = 0

    def trial_before(self, unit: int, request: ModbusRequest) -> ModbusRequest | None:
        """What it gives must be sent. Each unit has one, for a dead unit's shows nothing."""
        if self.echoes is not None or unit in self._tried or not echo_passes(unit, request):
            return None
        self._tried.add(unit)
        run = request.run
        read = messages.read(Run(run.table, run.start, 1, ())) if run else messages.REPORT_ID
        return messages.REPORT_ID if echo_passes(unit, read) else read

    def learn(self, echoes: bool) -> None:
        self.echoes, self._lone_copies = echoes, 0

    def lone_copy(self) -> None:
        """A request whose echo passes was followed by one copy of itself, and no more."""
        self._lone_copies += 1
        if self.echoes is None or self._lone_copies >= _LONE_COPIES:
            self.doubt()

    def trial_had_no_echo(self) -> None:
        if self._lone_copies:
            self.learn(False)

    def doubt(self) -> None:
        self.echoes, self._tried = None, set()
