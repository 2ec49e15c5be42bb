"""The I/O map as it is written. `reader` makes an `IoMap` of it."""

from __future__ import annotations

import re
from enum import StrEnum
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from wayside.lang.values import parse_integer
from wayside.site.map.devices import Device
from wayside.site.yaml.fields import (
    AnyCase,
    Boolean,
    Integer,
    Label,
    Name,
    Number,
    Parsed,
    ScalarType,
    String,
    between,
)
from wayside.site.yaml.reader import Document, EachApart, Model, Problem, describe
from wayside.text.durations import MILLISECOND, MINUTE, parse_duration

_AT = re.compile(r"%([IQM])([XBWDL]?)([0-9]{1,9}(?:\.[0-9]{1,9})*)")


class Encoding(StrEnum):
    INT16 = "int16"
    UINT16 = "uint16"
    INT32 = "int32"
    UINT32 = "uint32"
    INT64 = "int64"
    UINT64 = "uint64"
    FLOAT16 = "float16"
    FLOAT32 = "float32"
    FLOAT64 = "float64"

    @property
    def registers(self) -> int:
        return int(self[-2:]) // 16

    @property
    def code(self) -> str:
        """Its format character in the `struct` module."""
        return "hHiIqQefd"[list(Encoding).index(self)]


class Order(StrEnum):
    """The order of a value's bytes on the wire, where A is the most significant."""

    ABCD = "ABCD"
    CDAB = "CDAB"
    BADC = "BADC"
    DCBA = "DCBA"

    @property
    def swaps_bytes(self) -> bool:
        """Whether the two bytes of each register change places."""
        return self in (Order.BADC, Order.DCBA)


def _four_letters(order: Any) -> Any:
    others = {
        "AB": "ABCD",
        "BA": "BADC",
        "ABCDEFGH": "ABCD",
        "GHEFCDAB": "CDAB",
        "BADCFEHG": "BADC",
        "HGFEDCBA": "DCBA",
    }
    return others.get(order.upper().replace(" ", ""), order) if isinstance(order, str) else order


def _wire_address(text: str) -> int:
    # Data sheets also write hexadecimal as 1A0h.
    return parse_integer(re.sub("^([0-9a-f]+)h$", r"0x\1", text, flags=re.IGNORECASE))


def _located(text: str) -> str:
    if not (found := _AT.fullmatch(text.strip().upper())):
        raise Problem(f"{describe(text)} is not a located address", "Write it like %IX0.0, %QX0.1 or %IW2.")
    return f"%{found[1]}{found[2] or 'X'}" + ".".join(str(int(part)) for part in found[3].split("."))


def _heartbeat(text: str) -> int | None:
    if text.lower() in ("false", "no", "off"):
        return None
    interval = 500 * MILLISECOND if text.lower() in ("true", "yes", "on") else parse_duration(text)
    if not MILLISECOND <= interval <= MINUTE:
        raise Problem(f"{describe(text)} is out of range", "It must be from 1ms to 1m.")
    return interval


WireAddress = Annotated[int, Parsed(_wire_address, "an address", ("integer", "string")), between(0, 65535)]
Located = Annotated[str, Parsed(_located, "a located address")]
Heartbeat = Annotated[int | None, Parsed(_heartbeat, "a length of time", ("string", "boolean"))]

_UNIT_MEANS = "The engineering unit that is shown beside its value, such as V."
_AT_MEANS = "The located variable that stands for it in the logic, such as %IX0.0."


class ServeEntry(Model):
    """A place in the Modbus tables, and how a value is written there."""

    coil: WireAddress | None = Field(None, description="A coil's address on the wire, from 0.")
    discrete_input: WireAddress | None = Field(None, description="A discrete input's address, from 0.")
    input_register: WireAddress | None = Field(None, description="An input register's address, from 0.")
    holding_register: WireAddress | None = Field(None, description="A holding register's address, from 0.")
    ref: String | None = Field(None, description="A data sheet's number: 40021 is holding register 20.")
    bit: Annotated[Integer, between(0, 15)] | None = Field(
        None, description="A bit of the register; 0 is lowest."
    )
    type: ScalarType | None = Field(None, description="The tag's type in the logic.")
    encoding: Annotated[Encoding, AnyCase] | None = Field(None, description="The number's form on the wire.")
    order: Annotated[Order, AnyCase, BeforeValidator(_four_letters)] = Field(
        Order.ABCD, description="The order of its bytes on the wire. A is the most significant."
    )
    scale: Number = Field(1.0, description="The value is wire * scale + offset.")
    offset: Number = Field(0.0, description="The value is wire * scale + offset.")
    invert: Boolean = Field(False, description="The BOOL is the opposite of the wire.")
    description: String = ""


class PointEntry(ServeEntry):
    device: Name = Field(description="One of the map's devices.")
    node: String | None = Field(None, description="An OPC UA node: ns=2;s=Stop, or nsu=URI;s=Stop.")
    safe: String | None = Field(None, description="The value on the safe side. FALSE or 0 by default.")
    at: Located | None = Field(None, description=_AT_MEANS)
    unit: String = Field("", description=_UNIT_MEANS)
    alarm: Boolean = Field(False, description="The service raises an alarm while this BOOL is TRUE.")


class InputEntry(PointEntry):
    """A value that logic reads from a device."""

    hold: Boolean = Field(False, description="Keeps the last good value, not the safe one, when stale.")


class OutputEntry(PointEntry):
    """A value that logic writes to a device."""

    heartbeat: Heartbeat = Field(
        None, description="The runtime changes it this often, for a device's watchdog."
    )


class CommandEntry(Model):
    """A value that operators set through the servers."""

    type: ScalarType | None = Field(None, description="Its type in the logic. BOOL by default.")
    momentary: Boolean = Field(False, description="TRUE for exactly one scan a press.")
    min: String | None = Field(None, description="The least value that is accepted.")
    max: String | None = Field(None, description="The greatest value that is accepted.")
    initial: String | None = Field(None, description="Its value at start.")
    retain: Boolean = Field(False, description="Keeps its value over a restart.")
    at: Located | None = Field(None, description=_AT_MEANS)
    unit: String = Field("", description=_UNIT_MEANS)
    description: String = ""


class MapFile(Document):
    """A wayside I/O map."""

    devices: Annotated[dict[Name, Device], EachApart] = Field(default_factory=dict)
    inputs: Annotated[dict[Name, InputEntry], EachApart] = Field(default_factory=dict)
    outputs: Annotated[dict[Name, OutputEntry], EachApart] = Field(default_factory=dict)
    commands: Annotated[dict[Name, CommandEntry], EachApart] = Field(default_factory=dict)
    serve: Annotated[dict[Label, ServeEntry], EachApart] = Field(
        default_factory=dict, description="What the Modbus server shows."
    )
