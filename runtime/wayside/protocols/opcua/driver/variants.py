"""A point's value to and from an OPC UA variant."""

from __future__ import annotations

from datetime import UTC, datetime

from asyncua import ua

from wayside.lang.types import DT, Kind, Raw, Scalar
from wayside.lang.values import float32, from_python, to_python
from wayside.protocols.conversion import NumberRange, from_field, to_field
from wayside.protocols.opcua.address import NodeAddress, node_of
from wayside.protocols.opcua.driver.messages import Reading
from wayside.site.map.io_map import Point

_NUMBERS = {
    ua.VariantType.SByte: "int8",
    ua.VariantType.Byte: "uint8",
    ua.VariantType.Int16: "int16",
    ua.VariantType.UInt16: "uint16",
    ua.VariantType.Int32: "int32",
    ua.VariantType.UInt32: "uint32",
    ua.VariantType.Int64: "int64",
    ua.VariantType.UInt64: "uint64",
    ua.VariantType.Float: "float32",
    ua.VariantType.Double: "float64",
}
_LARGEST_FLOAT = NumberRange.named("float32").high
_NOT_NUMBERS = {
    Kind.STRING: ua.VariantType.String,
    Kind.DT: ua.VariantType.DateTime,
    Kind.DATE: ua.VariantType.DateTime,
}


def node_id(node: NodeAddress, namespaces: list[str]) -> ua.NodeId:
    index = node.namespace if isinstance(node.namespace, int) else namespaces.index(node.namespace)
    if node.identifier.startswith("s="):
        # A string may hold the very characters that the text form of a node id is split at.
        return ua.NodeId(node.identifier[2:], index)
    return ua.NodeId.from_string(f"ns={index};{node.identifier}")


def natural_type(type: Scalar) -> ua.VariantType:
    """The variant type that holds every value of `type`."""
    if type.kind is Kind.BOOL:
        return ua.VariantType.Boolean
    if type.kind in (Kind.INT, Kind.BITS):
        encoding = f"{'int' if type.low < 0 else 'uint'}{type.bits}"
    else:
        encoding = f"float{type.bits}"
    return _NOT_NUMBERS.get(type.kind) or next(kind for kind, name in _NUMBERS.items() if name == encoding)


def is_good(status: ua.StatusCode | None) -> bool:
    return status is None or bool(status.value >> 30 == 0)


def element_of(variant: ua.Variant | None, index: int | None) -> ua.Variant | None:
    """The variant itself if there is no index. None if it is no array of one dimension with that element."""
    if variant is None or index is None:
        return variant
    items = variant.Value
    if not isinstance(items, list) or index >= len(items) or isinstance(items[index], list):
        return None
    return (
        items[index]
        if isinstance(items[index], ua.Variant)
        else ua.Variant(items[index], variant.VariantType)
    )


def _means_no_value(point: Point, number: float, kind: ua.VariantType) -> bool:
    """A data sheet may give a negative number as its pattern of bits, such as 16#8000."""
    if kind is ua.VariantType.Float:
        return any(abs(raw) < _LARGEST_FLOAT and float32(raw) == number for raw in point.no_value)
    limits = NumberRange.named(_NUMBERS.get(kind, "float64"))
    return number in point.no_value or (
        limits.whole and number < 0 and number - 2 * limits.low in point.no_value
    )


def to_reading(point: Point, data: ua.DataValue) -> Reading:
    if not is_good(data.StatusCode):
        return f"{point.address} has the status {data.StatusCode.name}"
    variant, type = element_of(data.Value, index := node_of(point).index), point.type
    if variant is None:
        return (
            f"{point.address} has no value"
            if index is None
            else f"{node_of(point).node} holds no array with an element {index}"
        )
    value = variant.Value
    match value:
        case int() | float() if point.no_value and _means_no_value(point, value, variant.VariantType):
            return f"{point.address} is {value}, which means no value"
        case str() if type.kind is Kind.STRING:
            return value[: type.length], len(value) <= type.length
        case datetime() if type.kind in (Kind.DT, Kind.DATE):
            try:
                return from_python(type, value), True
            except (ValueError, OverflowError):
                return f"{point.address} is outside the range of {type}"
        case int() | float() if type.kind not in _NOT_NUMBERS:
            raw, fits = from_field(point, value)
            return f"{point.address} is {value}" if raw is None else (raw, fits)
        case None:
            return f"{point.address} has no value"
        case list():
            return f"{point.address} holds an array: choose an element with `index`"
    return f"{point.address} holds a {variant.VariantType.name}, which cannot be read as {type}"


def to_variant(point: Point, value: Raw, kind: ua.VariantType) -> tuple[ua.Variant, bool]:
    """The value for a node of that type, and whether it fits. Raises ValueError if no value could."""
    type = point.type
    if kind is _NOT_NUMBERS.get(type.kind):
        if isinstance(value, str):
            return ua.Variant(value, kind), True
        moment = to_python(DT, value)
        assert isinstance(moment, datetime)
        return ua.Variant(moment.replace(tzinfo=UTC), kind), True
    if kind is ua.VariantType.Boolean and type.kind is Kind.BOOL:
        return ua.Variant(value != point.invert, kind), True
    if kind in _NUMBERS and type.kind not in _NOT_NUMBERS:
        limits = NumberRange.named(_NUMBERS[kind])
        number, fits = to_field(point, value, limits)
        if not limits.whole:
            number = float32(number) if kind is ua.VariantType.Float else float(number)
        return ua.Variant(number, kind), fits
    raise ValueError(f"{point.address} holds a {kind.name}, which cannot be written from {type}")
