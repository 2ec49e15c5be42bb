"""Units on a pseudo-terminal that can be made to misbehave."""

import asyncio
import os
import select
import tty

from tests.support import until
from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.rtu import rtu_frame
from wayside.protocols.modbus.simulator import ModbusUnit


class ScriptedBus:
    """`tamper(unit, request, frame)` gives what to send in place of the reply's frame.

    If that is a list, each lump of it is read before the next is sent.
    """

    def __init__(self, *units):
        self.units = {unit: ModbusUnit() for unit in units}
        self.dead, self.requests = set(), []
        self.tamper = lambda unit, request, frame: frame

    def entry(self, unit=1, more="", stale_after="600ms"):
        return f"{{serial: {self.path}, unit: {unit}, timeout: 100ms, stale_after: {stale_after}, {more}}}"

    async def __aenter__(self):
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        self.path = os.ttyname(self._slave)
        asyncio.get_running_loop().add_reader(self._master, self._serve)
        return self

    async def __aexit__(self, *_):
        asyncio.get_running_loop().remove_reader(self._master)
        os.close(self._master)
        os.close(self._slave)

    async def say(self, data):
        """Unasked. It returns once that has been read."""
        os.write(self._master, data)
        select.select([self._slave], [], [], 30)
        await until(lambda: not select.select([self._slave], [], [], 0)[0])

    def set_holding(self, unit, address, value):
        self.units[unit].registers[Table.HOLDING_REGISTER][2 * address : 2 * address + 2] = value.to_bytes(2)

    def coil(self, unit, address):
        return bool(self.units[unit].bits[Table.COIL] >> address & 1)

    def _serve(self):
        frame = os.read(self._master, 4096)
        unit, request = frame[0], frame[1:-2]
        self.requests.append((unit, request))
        if unit in self.units and unit not in self.dead:
            reply = rtu_frame(unit, self.units[unit].answer(request))
            sent = self.tamper(unit, request, reply)
            if isinstance(sent, list):
                self._send_lumps(*sent)
            else:
                os.write(self._master, sent)

    def _send_lumps(self, first, *rest):
        os.write(self._master, first)
        select.select([self._slave], [], [], 30)
        if rest:
            # In each turn of the loop, its readers run before its timers.
            asyncio.get_running_loop().call_later(0, self._send_lumps, *rest)
