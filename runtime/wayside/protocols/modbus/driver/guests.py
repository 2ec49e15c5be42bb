"""Ways to a unit for those who are not the scan: a probe with no site running, and a second writer."""

from __future__ import annotations

import asyncio
import contextlib
import time
from collections.abc import AsyncIterator, Callable, Sequence
from typing import Protocol

from wayside.protocols.driver import Wiring
from wayside.protocols.ledger import Ledger
from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.errands import Unanswered
from wayside.protocols.modbus.driver.line import Line
from wayside.protocols.modbus.driver.messages import ModbusRequest
from wayside.protocols.modbus.driver.rtu.line import RtuLine, SerialLine
from wayside.protocols.modbus.driver.tcp import TcpLine
from wayside.protocols.modbus.driver.unit import UnitClient
from wayside.protocols.modbus.settings import ConverterDevice, ModbusDevice, SerialDevice, TcpDevice

_LINES: dict[type, Callable[[Sequence[UnitClient], Callable[[Exception], None]], Line]] = {
    TcpDevice: TcpLine,
    SerialDevice: SerialLine,
    ConverterDevice: RtuLine,
}
_LOOK_AGAIN = 0.02


class Asking(Protocol):
    """Gives the reply's message, which may be an exception. Raises Unanswered."""

    async def __call__(
        self, request: ModbusRequest, unit: int | None = None, timeout: int | None = None
    ) -> bytes: ...


def line_for(units: Sequence[UnitClient], on_error: Callable[[Exception], None]) -> Line:
    return _LINES[type(units[0].device)](units, on_error)


def asking(line: Line, via: UnitClient) -> Asking:
    async def ask(request: ModbusRequest, unit: int | None = None, timeout: int | None = None) -> bytes:
        number = via.device.unit if unit is None else unit
        return await line.ask(request, via, number, timeout or via.device.timeout)

    return ask


@contextlib.asynccontextmanager
async def idle_line(name: str, device: ModbusDevice) -> AsyncIterator[Asking]:
    """The device's line, with nothing on it but what is asked."""
    unit = UnitClient(Wiring(name, device, [], []), Ledger(()))
    unit.agenda.polls.clear()
    mistakes: list[Exception] = []

    def broke(error: Exception) -> None:
        mistakes.append(error)
        line.close()

    line = line_for([unit], broke)
    line.start()
    try:
        yield asking(line, unit)
    finally:
        line.close()
        if mistakes:
            raise mistakes[0]


async def make_safe_as_guest(unit: UnitClient, ask: Asking, deadline: int) -> None:
    """Write the unit's safe values through a line that another driver has, until they are confirmed."""
    unit.agenda.stop(time.monotonic_ns(), deadline)
    while not unit.outputs.finished:
        if (exchange := unit.offer(now := time.monotonic_ns())) is None:
            await asyncio.sleep(_LOOK_AGAIN)
            continue
        unit.sent(exchange, now)
        try:
            reply = await ask(exchange.request, unit.device.unit, unit.device.timeout)
        except Unanswered as error:
            unit.silent(exchange, str(error), time.monotonic_ns())
        else:
            unit.replied(exchange, reply, messages.exception_of(reply), now := time.monotonic_ns())
            unit.agenda.heard(now)
