"""Modbus requests as bytes, and the shapes by which their replies are known."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from dataclasses import dataclass

from pymodbus.pdu import DecodePDU, ModbusPDU, bit_message, register_message

from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.driver.plan import Run

_CODEC = DecodePDU(is_server=False)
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
ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE, DEVICE_FAILURE = 1, 2, 3, 4
TRY_LATER = (5, 6)
FROM_GATEWAY = (10, 11)
ERROR = 0x80
LAST_READ, DIAGNOSTIC, WRITE_REGISTERS, MASK_WRITE = 4, 8, 16, 22


@dataclass(slots=True)
class ModbusRequest:
    """`shapes` are those of its proper reply and of an exception. `run` is None for the echo test."""

    data: bytes
    shapes: tuple[bytes, bytes]
    run: Run | None

    def __str__(self) -> str:
        if self.run is None:
            return "echo test"
        return f"{'reading' if self.data[0] <= LAST_READ else 'writing'} {self.run}"


#: Function 8, "return query data". It touches nothing, and even an exception shows that the unit is there.
ECHO_TEST = ModbusRequest(
    bytes([DIAGNOSTIC, 0, 0, 0, 0]), (bytes([DIAGNOSTIC]), bytes([DIAGNOSTIC | ERROR])), None
)


def read(run: Run) -> ModbusRequest:
    data = _encode(_READS[run.table](address=run.start, count=run.count))
    size = (run.count + 7) // 8 if run.table.holds_bits else 2 * run.count
    return _request(data, bytes([data[0], size]), run)


def write_coils(run: Run, bits: Sequence[bool], single: bool) -> ModbusRequest:
    kind = bit_message.WriteSingleCoilRequest if single else bit_message.WriteMultipleCoilsRequest
    data = _encode(kind(address=run.start, bits=list(bits)))
    return _request(data, data[:5], run)


def write_registers(run: Run, values: bytes, single: bool, offset: int = 0) -> ModbusRequest:
    kind = (
        register_message.WriteSingleRegisterRequest
        if single
        else register_message.WriteMultipleRegistersRequest
    )
    data = _encode(kind(address=run.start + offset, registers=struct.unpack(f">{len(values) // 2}H", values)))
    return _request(data, data[:5], run)


def write_masked(run: Run, mask: int, bits: int) -> ModbusRequest:
    """Set the bits of `mask` in one register, and have the device keep the others."""
    data = _encode(register_message.MaskWriteRegisterRequest(run.start, ~mask & 0xFFFF, bits))
    return _request(data, data, run)


def shape_of(reply: bytes) -> bytes:
    """Empty for a reply that disagrees with itself."""
    function = reply[0]
    if function <= LAST_READ:
        return reply[:2] if len(reply) > 1 and len(reply) == reply[1] + 2 else b""
    if function & ERROR:
        return reply[:1] if len(reply) == 2 else b""
    return reply[:1] if function == DIAGNOSTIC else reply


def exception_of(reply: bytes) -> int | None:
    return reply[1] if reply[0] & ERROR and len(reply) == 2 else None


def is_from_the_unit(request: ModbusRequest, code: int | None) -> bool:
    """False for an exception that a converter may give by itself: it is busy, or lacks a rare function."""
    if code == ILLEGAL_FUNCTION:
        return request.data[0] not in (DIAGNOSTIC, MASK_WRITE)
    return code in (None, ILLEGAL_ADDRESS, ILLEGAL_VALUE, DEVICE_FAILURE)


def describe_exception(request: ModbusRequest, code: int) -> str:
    return f"{request}: exception {code} ({_EXCEPTIONS.get(code, 'not a standard one')})"


def describe_wrong(request: ModbusRequest, reply: bytes) -> str:
    if reply[0] & ~ERROR != request.data[0]:
        return f"{request}: the reply is to another function"
    return f"{request}: {'the reply has the wrong length' if reply[0] <= LAST_READ else 'the echo is wrong'}"


def _request(data: bytes, shape: bytes, run: Run) -> ModbusRequest:
    return ModbusRequest(data, (shape, bytes([data[0] | ERROR])), run)


def _encode(request: ModbusPDU) -> bytes:
    return bytes([request.function_code]) + _CODEC.encode(request)
