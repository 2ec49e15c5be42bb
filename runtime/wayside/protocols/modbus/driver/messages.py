"""Modbus requests as bytes, and the checks that a reply must pass before it is believed."""

from __future__ import annotations

import struct
from collections.abc import Sequence

from pymodbus.pdu import DecodePDU, ModbusPDU, bit_message, register_message

from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.driver.plan import Run

_READS: dict[Table, type[ModbusPDU]] = {
    Table.COIL: bit_message.ReadCoilsRequest,
    Table.DISCRETE_INPUT: bit_message.ReadDiscreteInputsRequest,
    Table.HOLDING_REGISTER: register_message.ReadHoldingRegistersRequest,
    Table.INPUT_REGISTER: register_message.ReadInputRegistersRequest,
}
_EXCEPTIONS = {
    1: "illegal function",
    2: "illegal data address",
    3: "illegal data value",
    4: "device failure",
    5: "acknowledge",
    6: "busy",
    8: "memory parity error",
    10: "gateway path unavailable",
    11: "no answer behind the gateway",
}
_FROM_GATEWAY = (10, 11)
_ERROR = 0x80


class RequestFailed(Exception):
    """A request that did not succeed."""


class Unanswered(RequestFailed):
    """The device was not reached, so there is no use in asking it more for now."""


class HungUp(Unanswered):
    """The connection was refused or closed."""


class DeviceRefused(RequestFailed):
    """The device answered, with the exception `code` or else with something wrong."""

    def __init__(self, reason: str, code: int = 0) -> None:
        super().__init__(reason)
        self.code = code


def read_request(run: Run) -> bytes:
    return _encode(_READS[run.table](address=run.start, count=run.count))


def write_coils(start: int, bits: Sequence[bool], single: bool) -> bytes:
    kind = bit_message.WriteSingleCoilRequest if single else bit_message.WriteMultipleCoilsRequest
    return _encode(kind(address=start, bits=list(bits)))


def write_registers(start: int, data: bytes, single: bool) -> bytes:
    kind = (
        register_message.WriteSingleRegisterRequest
        if single
        else register_message.WriteMultipleRegistersRequest
    )
    return _encode(kind(address=start, registers=struct.unpack(f">{len(data) // 2}H", data)))


def write_masked(address: int, mask: int, bits: int) -> bytes:
    """Set the bits of `mask` in one register, and have the device keep the others."""
    return _encode(register_message.MaskWriteRegisterRequest(address, ~mask & 0xFFFF, bits))


def read_data(run: Run, request: bytes, reply: bytes) -> bytes:
    """The data of the reply to `read_request(run)`. Raises Failure."""
    size = (run.count + 7) // 8 if run.table.holds_bits else 2 * run.count
    if len(reply) != size + 2 or reply[0] != request[0] or reply[1] != size:
        raise _failure(f"reading {run}", request, reply, "the reply has the wrong length")
    return reply[2:]


def check_echo(run: Run, request: bytes, reply: bytes) -> None:
    """Raises Failure unless the reply confirms this very write."""
    masked = request[0] == register_message.MaskWriteRegisterRequest.function_code
    if reply != (request if masked else request[:5]):
        raise _failure(f"writing {run}", request, reply, "the echo is wrong")


def _failure(doing: str, request: bytes, reply: bytes, otherwise: str) -> RequestFailed:
    if len(reply) == 2 and reply[0] == request[0] | _ERROR:
        code = reply[1]
        reason = f"{doing}: exception {code} ({_EXCEPTIONS.get(code, 'not a standard one')})"
        return Unanswered(reason) if code in _FROM_GATEWAY else DeviceRefused(reason, code)
    return DeviceRefused(
        f"{doing}: {otherwise if reply[0] == request[0] else 'the reply is to another function'}"
    )


def _encode(request: ModbusPDU) -> bytes:
    return bytes([request.function_code]) + DecodePDU(is_server=False).encode(request)
