"""All that a probe can ask of a Modbus line: one read of one table, which is function 1, 2, 3 or 4.

The request's bytes are made here. Nothing that a client sends can name another function.
"""

from __future__ import annotations

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from wayside.model.requests import Refused, Why
from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.errands import NoTurn, Unanswered
from wayside.protocols.modbus.driver.guests import Asking
from wayside.protocols.modbus.driver.plan import Run
from wayside.protocols.modbus.settings import ModbusDevice, RtuDevice
from wayside.text.durations import MILLISECOND

LAST_SERIAL_UNIT = 247


class TableQuery(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True, extra="forbid")

    table: Table
    start: int = Field(ge=0)
    count: int = Field(ge=1)
    unit: int
    timeout: int | None = Field(None, ge=MILLISECOND)


class TableAnswer(BaseModel):
    """The `data` in hexadecimal, or an `exception`, or why there is neither.

    With `had_no_turn`, that `silence` says nothing about the unit: the line was down, or too busy.
    """

    data: str | None = None
    exception: int | None = None
    silence: str = ""
    had_no_turn: bool = False


def highest_unit(device: ModbusDevice) -> int:
    return max(LAST_SERIAL_UNIT, device.unit) if isinstance(device, RtuDevice) else 255


async def answer_query(ask: Asking, device: ModbusDevice, text: str, is_running: bool) -> str:
    """Raises Refused. A site that `is_running` waits for a probe no longer than for a read of its own."""
    try:
        query = TableQuery.model_validate_json(text)
    except ValidationError:
        raise Refused(Why.TYPE, "a probe can only read one of the four tables") from None
    most = device.max_bits if query.table.holds_bits else device.max_registers
    if query.count > most or query.start + query.count > 65536:
        raise Refused(Why.RANGE, f"a probe reads at most {most} of addresses 0 to 65535 at once")
    if query.unit != device.unit and not 1 <= query.unit <= highest_unit(device):
        raise Refused(Why.RANGE, f"a probe asks only units 1 to {highest_unit(device)}")
    timeout = query.timeout or device.timeout
    request = messages.read(Run(query.table, query.start, query.count, ()))
    try:
        reply = await ask(request, query.unit, min(timeout, device.timeout) if is_running else timeout)
    except Unanswered as error:
        answer = TableAnswer(
            silence=str(error).removeprefix(f"{request}: "), had_no_turn=isinstance(error, NoTurn)
        )
    else:
        code = messages.exception_of(reply)
        answer = TableAnswer(data=reply[2:].hex()) if code is None else TableAnswer(exception=code)
    return answer.model_dump_json()
