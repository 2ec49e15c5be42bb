"""Modbus requests as bytes, and the shapes by which their replies are known."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from wayside.protocols.core.agenda import Poll
from wayside.protocols.core.outputs import Batch
from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.driver.plan import Run
from wayside.protocols.modbus.settings import ModbusDevice, SerialDevice

_READS = {Table.COIL: 1, Table.DISCRETE_INPUT: 2, Table.HOLDING_REGISTER: 3, Table.INPUT_REGISTER: 4}
# The function, the address, and a count or a value. A write of several addresses adds its length in bytes.
_SHORT, _LONG = struct.Struct(">BHH"), struct.Struct(">BHHB")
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
LAST_READ, DIAGNOSTIC, SERVER_ID, MASK_WRITE = 4, 8, 17, 22
WRITE_COIL, WRITE_REGISTER, WRITE_COILS, WRITE_REGISTERS = 5, 6, 15, 16
#: The sizes of the proper replies that give no length of their own, by function.
FIXED_REPLIES = dict.fromkeys((WRITE_COIL, WRITE_REGISTER, DIAGNOSTIC, WRITE_COILS, WRITE_REGISTERS), 5)
FIXED_REPLIES[MASK_WRITE] = 7
_REFUSALS = [bytes([function | ERROR]) for function in range(MASK_WRITE + 1)]


@dataclass(slots=True)
class ModbusRequest:
    """`shapes` are those of its proper reply and of an exception. `run` is None if it names no address.

    The proper reply begins with its shape, and has `reply_size` bytes.
    """

    data: bytes
    shapes: tuple[bytes, bytes]
    reply_size: int
    run: Run | None

    def __str__(self) -> str:
        if self.run is None:
            return "echo test" if self.data[0] == DIAGNOSTIC else "asking for its name"
        return f"{'reading' if self.data[0] <= LAST_READ else 'writing'} {self.run}"


@dataclass(slots=True)
class Exchange:
    """A request and what it is for. A fence has no `job`. `then` holds the rest of a write."""

    request: ModbusRequest
    job: Batch | Poll | None
    then: Sequence[ModbusRequest] = ()
    is_first: bool = True


#: Function 8, "return query data". It touches nothing, and even an exception shows that the unit is there.
ECHO_TEST = ModbusRequest(
    _SHORT.pack(DIAGNOSTIC, 0, 0), (bytes([DIAGNOSTIC]), _REFUSALS[DIAGNOSTIC]), 5, None
)
#: Function 17, "report server id", for a serial unit that ignores the echo test. Its reply may be longer.
REPORT_ID = ModbusRequest(bytes([SERVER_ID]), (bytes([SERVER_ID]), _REFUSALS[SERVER_ID]), 4, None)


def read(run: Run) -> ModbusRequest:
    function = _READS[run.table]
    size = (run.count + 7) // 8 if run.table.holds_bits else 2 * run.count
    shapes = bytes([function, size]), _REFUSALS[function]
    return ModbusRequest(_SHORT.pack(function, run.start, run.count), shapes, 2 + size, run)


def write_coils(run: Run, bits: Iterable[object], single: bool) -> ModbusRequest:
    packed = sum([1 << index for index, bit in enumerate(bits) if bit])
    if single:
        return _write(_SHORT.pack(WRITE_COIL, run.start, 0xFF00 * packed), run)
    size = (run.count + 7) // 8
    return _write(_LONG.pack(WRITE_COILS, run.start, run.count, size) + packed.to_bytes(size, "little"), run)


def write_registers(run: Run, values: bytes, single: bool, offset: int = 0) -> ModbusRequest:
    if single:
        return _write(_SHORT.pack(WRITE_REGISTER, run.start + offset, int.from_bytes(values)), run)
    return _write(_LONG.pack(WRITE_REGISTERS, run.start, run.count, len(values)) + values, run)


def write_masked(run: Run, mask: int, bits: int) -> ModbusRequest:
    """Set the bits of `mask` in one register, and have the device keep the others."""
    return _write(_SHORT.pack(MASK_WRITE, run.start, ~mask & 0xFFFF) + bits.to_bytes(2), run, echoed=7)


def shape_of(reply: bytes) -> bytes:
    """Empty for a reply that disagrees with itself."""
    function = reply[0]
    if function <= LAST_READ:
        return reply[:2] if len(reply) > 1 and len(reply) == reply[1] + 2 else b""
    if function & ERROR:
        return reply[:1] if len(reply) == 2 else b""
    return reply[:1] if function in (DIAGNOSTIC, SERVER_ID) else reply


def exception_of(reply: bytes) -> int | None:
    return reply[1] if reply[0] & ERROR and len(reply) == 2 else None


def is_from_the_unit(request: ModbusRequest, code: int | None, device: ModbusDevice) -> bool:
    """False for an exception that a converter may give by itself: it is busy, or lacks a rare function."""
    if code == ILLEGAL_FUNCTION:
        return isinstance(device, SerialDevice) or request.data[0] not in (DIAGNOSTIC, SERVER_ID, MASK_WRITE)
    return code in (None, ILLEGAL_ADDRESS, ILLEGAL_VALUE, DEVICE_FAILURE)


def name_exception(code: int) -> str:
    return f"exception {code} ({_EXCEPTIONS.get(code, 'not a standard one')})"


def describe_exception(request: ModbusRequest, code: int) -> str:
    return f"{request}: {name_exception(code)}"


def describe_wrong(request: ModbusRequest, reply: bytes) -> str:
    if reply[0] & ~ERROR != request.data[0]:
        return f"{request}: the reply is to another function"
    return f"{request}: {'the reply has the wrong length' if reply[0] <= LAST_READ else 'the echo is wrong'}"


def _write(data: bytes, run: Run, echoed: int = 5) -> ModbusRequest:
    return ModbusRequest(data, (data[:echoed], _REFUSALS[data[0]]), echoed, run)
