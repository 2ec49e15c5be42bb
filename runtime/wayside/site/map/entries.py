"""The keys that an entry of the I/O map has whatever its protocol."""

from __future__ import annotations

import re
from typing import Annotated

from pydantic import Field

from wayside.lang.values import parse_integer
from wayside.site.priority import Priority
from wayside.site.yaml.fields import (
    AnyCase,
    Boolean,
    Duration,
    Name,
    Number,
    Parsed,
    ScalarType,
    Several,
    String,
    between,
    parse_number,
)
from wayside.site.yaml.reader import Model, Problem, describe
from wayside.text.durations import HOUR, MILLISECOND, MINUTE, format_duration, parse_duration

_AT = re.compile(r"%([IQM])([XBWDL]?)([0-9]{1,9}(?:\.[0-9]{1,9})*)")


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


def _raw_values(text: str) -> tuple[float, ...]:
    """A spreadsheet's cell has no lists, so one text may hold several numbers."""

    def exactly(word: str) -> float:
        try:
            return parse_integer(word)
        except ValueError:
            return parse_number(word)

    return tuple(map(exactly, text.split()))


RawValues = Annotated[tuple[float, ...], Parsed(_raw_values, "a number", ("number", "string"))]
Located = Annotated[str, Parsed(_located, "a located address")]
Heartbeat = Annotated[int | None, Parsed(_heartbeat, "a length of time", ("string", "boolean"))]

_UNIT_MEANS = "The engineering unit that is shown beside its value, such as V."
_AT_MEANS = "The located variable that stands for it in the logic, such as %IX0.0."


class ValueKeys(Model):
    """How the value on the wire becomes the value in the logic."""

    type: ScalarType | None = Field(None, description="The tag's type in the logic.")
    scale: Number = Field(1.0, description="The value is wire * scale + offset.")
    offset: Number = Field(0.0, description="The value is wire * scale + offset.")
    invert: Boolean = Field(False, description="The BOOL is the opposite of the wire.")
    description: String = ""


class PointKeys(ValueKeys):
    device: Name = Field(description="One of the map's devices.")
    safe: String | None = Field(None, description="The value on the safe side. FALSE or 0 by default.")
    at: Located | None = Field(None, description=_AT_MEANS)
    unit: String = Field("", description=_UNIT_MEANS)
    alarm: Boolean = Field(False, description="The service raises an alarm while this BOOL is TRUE.")
    priority: Annotated[Priority, AnyCase] | None = Field(
        None, description="The priority of its alarm. Medium by default."
    )


class InputKeys(PointKeys):
    """A value that logic reads from a device."""

    hold: Boolean = Field(False, description="Keeps the last good value, not the safe one, when stale.")
    no_value: Several[RawValues] = Field((), description="Raw values that mean that there is no reading.")
    poll: Annotated[Duration, between(MILLISECOND, 24 * HOUR, format_duration)] | None = Field(
        None, description="The time between reads, if it is to be read less often than its device."
    )


class OutputKeys(PointKeys):
    """A value that logic writes to a device."""

    heartbeat: Heartbeat = Field(
        None, description="The runtime changes it this often, for a device's watchdog."
    )
    refresh: Boolean = Field(
        True, description="With false, it is written only on a change, on the device's return and on a stop."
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
