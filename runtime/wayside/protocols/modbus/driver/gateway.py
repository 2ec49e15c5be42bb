"""Which connection a unit uses, when several are behind one address."""

from __future__ import annotations

from wayside.protocols.modbus.driver.line import Line
from wayside.protocols.modbus.settings import ModbusDevice


class Gateway:
    """The connections to one host and port.

    Each unit has its own, so that a dead one holds up no other. A unit whose connection is turned away, while
    a neighbour's goes on working, has met a gateway with too few connections, and joins that neighbour.
    """

    def __init__(self, devices: dict[str, ModbusDevice]) -> None:
        self.has_several_units = len(devices) > 1
        shared = any(device.shared_connection for device in devices.values())
        self._own: dict[str, Line] = {}
        line = None
        for name, device in devices.items():
            if line is None or not shared:
                line = Line(device.host, device.port)
            self._own[name] = line
        self._running = set(devices)

    def line(self, name: str, turned_away_at: int | None = None) -> Line:
        if turned_away_at is not None:
            for line in self._own.values():
                if line.is_open and line.opened_at < turned_away_at < line.answered_at:
                    return line
        return self._own[name]

    def any_open_line(self, name: str) -> Line:
        """For a last attempt, when neighbours are no longer polling to show that their connections work."""
        return next((line for line in self._own.values() if line.is_open), self._own[name])

    def leave(self, name: str) -> None:
        """The last unit to leave closes the connections."""
        self._running.discard(name)
        if not self._running:
            for line in self._own.values():
                line.close()
