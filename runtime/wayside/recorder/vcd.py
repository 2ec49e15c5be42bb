"""Value Change Dump files, which waveform viewers such as GTKWave and Surfer open."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import IO, Any

from vcd.writer import Variable, VCDWriter

from wayside.lang.types import Kind, Raw, Scalar
from wayside.lang.values import format_value
from wayside.text.durations import MICROSECOND, SECOND

_UNKNOWN: dict[str, Raw] = {"wire": "x", "integer": "x", "real": float("nan"), "string": "?"}


def write_vcd(
    file: IO[str],
    signals: Mapping[str, Scalar],
    changes: Iterable[tuple[int, str, Raw | None]],
    *,
    end: int | None = None,
    date: str = "",
) -> None:
    """Write `changes`, each (nanoseconds from the start, signal, raw value), for these signals.

    A signal is unknown until its first change, and while its value is None. A change that is earlier than
    the one before it is written at that one's time. Dots in a name become scopes, and a TIME is in seconds.
    """
    writer = VCDWriter(file, timescale="1 us", date=date, version="wayside")
    variables = {name: _declare(writer, name, type) for name, type in signals.items()}
    now = 0
    for time, name, raw in changes:
        now = max(now, time // MICROSECOND)
        variable = variables[name]
        value = _UNKNOWN[variable.type.value] if raw is None else _value(signals[name], raw)
        writer.change(variable, now, value)
    writer.close(max(now, (end or 0) // MICROSECOND))


def _declare(writer: VCDWriter, name: str, type: Scalar) -> Variable[Any]:
    # A viewer would take `a[2]` for a bit of the vector `a`.
    *scope, leaf = re.sub(r"\s", "_", name).replace("[", "(").replace("]", ")").split(".")
    match type.kind:
        case Kind.BOOL | Kind.BITS:
            kind, size = "wire", type.bits
        case Kind.INT:
            kind, size = "integer", type.bits
        case Kind.REAL | Kind.TIME:
            kind, size = "real", 64
        case _:
            kind, size = "string", 1
    return writer.register_var(["site", *scope], leaf, kind, size, init=_UNKNOWN[kind])


def _value(type: Scalar, raw: Raw) -> Raw:
    if type.kind in (Kind.BOOL, Kind.BITS, Kind.INT, Kind.REAL):
        return raw
    if type.kind is Kind.TIME:
        return int(raw) / SECOND
    # A value ends at the first white space.
    return re.sub(r"[^!-~]", "_", format_value(type, raw))
