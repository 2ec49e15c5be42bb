"""ST values to and from OPC UA variants."""

from __future__ import annotations

import math
from datetime import UTC, datetime, timedelta
from typing import Any

from asyncua import ua

from wayside.lang.types import Kind, Raw, Scalar
from wayside.model.requests import Refused, Why
from wayside.text.durations import MILLISECOND

_V = ua.VariantType
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_SIGNED = {8: _V.SByte, 16: _V.Int16, 32: _V.Int32, 64: _V.Int64}
_UNSIGNED = {8: _V.Byte, 16: _V.UInt16, 32: _V.UInt32, 64: _V.UInt64}
_WHOLE = frozenset((*_SIGNED.values(), *_UNSIGNED.values()))
_NUMBERS = _WHOLE | {_V.Float, _V.Double}
_DURATIONS = (Kind.TIME, Kind.TOD)
_MOMENTS = (Kind.DATE, Kind.DT)
_ACCEPTED = {
    Kind.BOOL: frozenset({_V.Boolean}),
    Kind.INT: _WHOLE,
    Kind.BITS: _WHOLE,
    Kind.ENUM: _WHOLE | {_V.String},
    Kind.REAL: _NUMBERS,
    Kind.STRING: frozenset({_V.String}),
    **dict.fromkeys(_DURATIONS, _NUMBERS),
    **dict.fromkeys(_MOMENTS, frozenset({_V.DateTime})),
}


def moment(utc: int) -> datetime:
    return _EPOCH + timedelta(microseconds=utc // 1000)


def variant_type(type: Scalar) -> Any:
    match type.kind:
        case Kind.BOOL:
            return _V.Boolean
        case Kind.STRING:
            return _V.String
        case Kind.REAL:
            return _V.Float if type.bits == 32 else _V.Double
        case Kind.TIME | Kind.TOD:
            return _V.Double
        case Kind.DATE | Kind.DT:
            return _V.DateTime
        case Kind.ENUM:
            return _V.Int32 if all(-(2**31) <= number < 2**31 for _, number in type.members) else _V.Int64
    # A subrange does not say whether its base type is signed, so it takes the one that holds its range.
    signed = type.low < 0 or (type.subrange and type.high < 1 << type.bits - 1)
    return (_SIGNED if signed else _UNSIGNED)[type.bits]


def data_type(type: Scalar) -> ua.NodeId:
    return ua.NodeId(ua.ObjectIds.Duration if type.kind in _DURATIONS else variant_type(type).value)


def to_variant(type: Scalar, raw: Raw) -> ua.Variant:
    value: object = raw
    if type.kind in _DURATIONS:
        value = int(raw) / MILLISECOND
    elif type.kind in _MOMENTS:
        value = moment(int(raw))
    elif isinstance(raw, str):
        value = raw.encode("utf-8", "replace").decode()
    return ua.Variant(value, variant_type(type))


def from_variant(name: str, type: Scalar, variant: ua.Variant) -> object:
    """A value for the hub, which checks its range. Any width of number will do. Raises Refused."""
    value = variant.Value
    if variant.VariantType not in _ACCEPTED[type.kind] or value is None or isinstance(value, list):
        sent = f"an array of {variant.VariantType.name}" if variant.is_array else variant.VariantType.name
        raise Refused(Why.TYPE, f"{name} takes one {variant_type(type).name}, not {sent}")
    if type.kind in _DURATIONS:
        if not math.isfinite(value * MILLISECOND):
            raise Refused(Why.RANGE, f"{name}: {value} is not a number of milliseconds")
        return round(value * MILLISECOND)
    return value
