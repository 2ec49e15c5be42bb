"""OPC UA service calls in words, with their nodes, tags, values and statuses, for `wayside trace`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from asyncua import ua
from asyncua.common.utils import Buffer
from asyncua.ua.ua_binary import nodeid_from_binary, struct_from_binary

from wayside.model.wire import REPLY, REQUEST, WireEvent
from wayside.protocols.decoding import Carried, Decoded
from wayside.protocols.driver import Wiring
from wayside.protocols.opcua.address import by_source, node_of
from wayside.protocols.opcua.driver.tap import SHOWN, message_name, service_of
from wayside.protocols.opcua.driver.variants import is_good, node_id, to_reading
from wayside.protocols.opcua.settings import OpcUaDevice
from wayside.site.map.io_map import Point
from wayside.text.tables import counted

_LONGEST_VALUE = 200


@dataclass(frozen=True, slots=True)
class _Operation:
    """What one call does with one node. `element` is the one element of an array that it names, if any."""

    node: str
    points: Sequence[Point]
    data: ua.DataValue | None = None
    status: ua.StatusCode | None = None
    element: str | None = None
    attribute: str = "Value"


class OpcUaDecoder:
    def __init__(self, wiring: Wiring[OpcUaDevice]) -> None:
        self._points = [*wiring.inputs, *wiring.outputs]
        self._by_handle = list(by_source(wiring.inputs).values())
        self._namespaces: tuple[str, ...] | None = None
        self._by_node: dict[ua.NodeId, list[Point]] = {}

    def decode(self, event: WireEvent) -> Decoded:
        if not (service := service_of(message_name(event.request) or message_name(event.data))):
            return Decoded()
        self._learn(event.context)
        summary, fields = service, dict[str, object](service=service)
        try:
            reply = None
            if event.step == REPLY:
                fields["status"] = (result := _result(event.data)).name
                summary += f": {result.name}"
                reply = _parsed(event.data) if is_good(result) else None
            operations = list(self._operations(_parsed(event.request), reply))
        except Exception:  # noqa: BLE001
            # A server's bytes can make asyncua raise nearly anything.
            return Decoded(f"{summary}, which cannot be decoded", fields=fields)
        if event.step not in (REQUEST, REPLY):
            return Decoded(tags=[Carried(point) for it in operations for point in it.points], fields=fields)
        if operations:
            summary += f", {counted(len(operations), 'node')}"
        elif service not in SHOWN:
            summary += " (its contents are never shown)"
        elif reply and service == "Publish":
            summary += ", nothing has changed"
        fields["nodes"] = nodes = [_as_json(it) for it in operations]
        tags = [_carried(point, it) for it in operations for point in it.points]
        return Decoded(summary, tags, [_line(node) for node in nodes], fields)

    def _learn(self, namespaces: tuple[str, ...]) -> None:
        if namespaces != self._namespaces:
            self._namespaces, self._by_node = namespaces, {}
            for point in self._points:
                address = node_of(point)
                if isinstance(address.namespace, int) or address.namespace in namespaces:
                    self._by_node.setdefault(node_id(address, list(namespaces)), []).append(point)

    def _operations(self, request: Any, reply: Any) -> Iterator[_Operation]:
        def with_results(items: Sequence[Any]) -> Iterator[tuple[Any, Any]]:
            results = (reply and reply.Results) or ()
            return ((item, results[n] if n < len(results) else None) for n, item in enumerate(items))

        match request:
            case ua.ReadRequest():
                for item, data in with_results(request.Parameters.NodesToRead):
                    yield self._operation(item, data, data and (data.StatusCode or ua.StatusCode()))
            case ua.WriteRequest():
                for item, status in with_results(request.Parameters.NodesToWrite):
                    yield self._operation(item, None if reply else item.Value, status)
            case ua.CreateMonitoredItemsRequest():
                for item, made in with_results(request.Parameters.ItemsToCreate):
                    yield self._operation(item.ItemToMonitor, None, made and made.StatusCode)
            case ua.BrowseRequest():
                for item, found in with_results(request.Parameters.NodesToBrowse):
                    yield _Operation(_node_name(item.NodeId), (), status=found and found.StatusCode)
            case ua.PublishRequest() if reply:
                for notice in reply.Parameters.NotificationMessage.NotificationData or ():
                    yield from map(self._announced, getattr(notice, "MonitoredItems", None) or ())

    def _operation(self, item: Any, data: ua.DataValue | None, status: ua.StatusCode | None) -> _Operation:
        element, attribute = item.IndexRange or None, ua.AttributeIds(item.AttributeId).name
        points = self._by_node.get(item.NodeId, []) if attribute == "Value" else []
        named = [point for point in points if element in (None, str(node_of(point).index))]
        return _Operation(_node_name(item.NodeId), named, data, status, element, attribute)

    def _announced(self, item: ua.MonitoredItemNotification) -> _Operation:
        points = self._by_handle[item.ClientHandle] if item.ClientHandle < len(self._by_handle) else []
        node = node_of(points[0]).node if points else f"item {item.ClientHandle}"
        return _Operation(node, points, item.Value, item.Value.StatusCode or ua.StatusCode())


def _parsed(data: bytes) -> Any:
    name = message_name(data)
    return struct_from_binary(getattr(ua, name), Buffer(data)) if service_of(name) in SHOWN else None


def _result(response: bytes) -> ua.StatusCode:
    rest = Buffer(response)
    nodeid_from_binary(rest)
    return struct_from_binary(ua.ResponseHeader, rest).ServiceResult


def _node_name(node: ua.NodeId) -> str:
    standard = ua.ObjectIdNames.get(node.Identifier) if node.NamespaceIndex == 0 else None
    return f"{node.to_string()} ({standard})" if standard else str(node.to_string())


def _carried(point: Point, operation: _Operation) -> Carried:
    if (data := operation.data) is None:
        return Carried(point)
    if not is_good(data.StatusCode):
        return Carried(point, problem=data.StatusCode.name)
    is_alone = operation.element and data.Value and isinstance(it := data.Value.Value, list) and len(it) == 1
    reading = to_reading(
        replace(point, address=replace(node_of(point), index=0)) if is_alone else point, data
    )
    return Carried(point, problem=reading) if isinstance(reading, str) else Carried(point, reading[0])


def _as_json(operation: _Operation) -> dict[str, Any]:
    variant = operation.data and operation.data.Value
    value = variant.Value if variant else None
    text = value.to_string() if isinstance(value, ua.NodeId) else str(value)
    return {
        "node": operation.node,
        "attribute": operation.attribute,
        "index": operation.element,
        "tags": [point.name for point in operation.points],
        "type": None if value is None or not variant else variant.VariantType.name,
        "text": None if value is None else text[:_LONGEST_VALUE] + "..." * (len(text) > _LONGEST_VALUE),
        "status": operation.status and operation.status.name,
    }


def _line(node: dict[str, Any]) -> str:
    index = f"[{node['index']}]" if node["index"] else ""
    attribute = "" if node["attribute"] == "Value" else f" {node['attribute']}"
    value = f" = {node['text']} ({node['type']})" if node["type"] else ""
    return f"{node['node']}{index}{attribute}{value}" + (f": {node['status']}" if node["status"] else "")
