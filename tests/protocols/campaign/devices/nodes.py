"""One OPC UA server's address space, and what Read and Write do to it."""

from dataclasses import dataclass, replace

from asyncua import ua

from tests.protocols.campaign.devices.equipment import input_value
from tests.protocols.campaign.texts import NAMESPACE

T = ua.VariantType
_TYPES = {"BOOL": T.Boolean, "INT": T.Int16, "DINT": T.Int32, "REAL": T.Float}
_RETYPED = {T.Boolean: T.Byte, T.Int16: T.Int32, T.Int32: T.Int64, T.Float: T.Double}
_LIMITS = {
    getattr(ua.ObjectIds, f"Server_ServerCapabilities_OperationLimits_Max{name}")
    for name in ("NodesPerRead", "NodesPerWrite", "MonitoredItemsPerCall")
}
_STATE = ua.ObjectIds.Server_ServerStatus_State


def bad(name):
    return ua.StatusCode(getattr(ua.StatusCodes, name))


@dataclass(eq=False)
class Node:
    """A scalar is held as an array of one. A node that was made again is another `Node`."""

    points: list
    kind: ua.VariantType
    cells: list
    gone: bool = False

    @property
    def is_array(self):
        return self.points[0].index is not None

    def cast(self, number):
        return (
            bool(number) if self.kind is T.Boolean else float(number) if self.kind.value > 9 else int(number)
        )

    def store(self, point, value):
        self.cells[point.index or 0] = self.cast(value != point.invert if point.type == "BOOL" else value)

    def values(self, cells):
        """The values of the points among these cells, which are by index."""
        found = ((point, cells[point.index or 0]) for point in self.points if (point.index or 0) in cells)
        return {p.name: bool(cell) != p.invert if p.type == "BOOL" else cell for p, cell in found}

    def sample(self, now):
        if self.gone:
            return []
        for point in self.points:
            if not point.is_output:
                self.store(point, input_value(point, now))
        return list(self.cells)


class Nodes:
    def __init__(self, server):
        self._server, self._trace, self._unit = server, server.trace, server.unit
        self.limit = 2 if "node_limit" in server.habits else 0
        self.namespaces = ["http://opcfoundation.org/UA/", "urn:server", NAMESPACE]
        self.by_name = {}
        for point in self._unit.points:
            node = self.by_name.setdefault(f"n{point.address}", Node([], _TYPES[point.type], []))
            node.points.append(point)
            size = 1 if point.index is None else point.index + 2
            node.cells = [node.cast(n % 3 * 11) for n in range(size)]

    def power_on(self, cause):
        if cause == "restart" and self._server.has("moves_namespace"):
            self.namespaces.insert(2, f"urn:other:{len(self.namespaces)}")
        for node in self.by_name.values():
            self._reset(node, cause)

    def remake(self, point, cause):
        name = f"n{self._trace.plan.points[point].address}"
        old = self.by_name[name]
        kind = _RETYPED.get(old.kind, old.kind) if cause == "retyped_node" else old.kind
        node = self.by_name[name] = replace(old, kind=kind)
        node.cells, old.gone = [node.cast(cell) for cell in old.cells], True
        self._reset(node, cause)

    def _reset(self, node, cause):
        if node.points[0].is_output:
            for point in node.points:
                if cause == "start" and self._trace.plan.leftovers:
                    node.store(point, not point.safe if point.type == "BOOL" else -99)
                else:
                    node.cells[point.index or 0] = node.cast(0)
            self._trace.effect(self._unit.name, node.values(dict(enumerate(node.cells))), cause=cause)

    def find(self, node_id):
        node = self.by_name.get(node_id.Identifier)
        if node is None or node_id.NamespaceIndex != len(self.namespaces) - 1:
            return None
        if node.points[0].missing:
            self._server.note("missing_address")
            return None
        return None if self._server.spell(("deleted_node",), points=[p.name for p in node.points]) else node

    def purpose(self, items):
        names = {item.NodeId.Identifier for item in items}
        nodes = [self.by_name[name] for name in names & self.by_name.keys()]
        if _STATE in names or not all(node.points[0].is_output for node in nodes):
            return "read"
        if not nodes or any(item.AttributeId == ua.AttributeIds.DataType for item in items):
            return "lookup"
        return "preread" if all(node.is_array for node in nodes) else "read"

    def read(self, items, exchange):
        now = self._trace.now()
        results = [self._read(item, exchange, now) for item in items]
        return [
            ua.DataValue(StatusCode=bad(it)) if isinstance(it, str) else ua.DataValue(it) for it in results
        ]

    def _read(self, item, exchange, now):
        """A variant, or the name of a status."""
        if item.NodeId.NamespaceIndex == 0:
            return self._of_the_server(item.NodeId.Identifier)
        if (node := self.find(item.NodeId)) is None:
            return "BadNodeIdUnknown"
        if item.AttributeId == ua.AttributeIds.DataType:
            return ua.Variant(ua.NodeId(node.kind.value), T.NodeId)
        if item.AttributeId != ua.AttributeIds.Value:
            return "BadAttributeIdInvalid"
        cells = dict(enumerate(node.sample(now)))
        if item.IndexRange and not self._server.has("ignores_index_range"):
            if not node.is_array or self._server.has("refuses_index_range"):
                return "BadIndexRangeInvalid"
            cells = {n: cells[n] for n in _indexes(item.IndexRange) if n in cells}
        gave = node.values(cells)
        if fault := self._server.spell(("no_value",), points=gave):
            point = self._trace.plan.points[fault.point]
            if not point.no_value:
                return "BadSensorFailure"
            cells[point.index or 0] = -0x8000
            del gave[point.name]
        exchange.gave |= gave
        return ua.Variant(list(cells.values()) if node.is_array else cells[0], node.kind)

    def _of_the_server(self, number):
        if number == _STATE:
            return ua.Variant(0, T.Int32)
        if number == ua.ObjectIds.Server_NamespaceArray:
            return ua.Variant(list(self.namespaces), T.String)
        if number in _LIMITS:
            self._server.has("node_limit")
            return ua.Variant(self.limit, T.UInt32)
        return "BadNodeIdUnknown"

    def proposed(self, item):
        node = self.by_name.get(item.NodeId.Identifier)
        return node.values(_cells(item)) if node else {}

    def carried(self, item):
        points, shown = self._trace.plan.points, self._trace.shown[self._unit.name]
        proposed = {} if item.IndexRange else self.proposed(item)
        return [
            n
            for n, it in proposed.items()
            if points[n].index is not None and it == shown[n] != points[n].safe
        ]

    def write(self, items, exchange):
        # A server may apply the parts of one request in any order.
        statuses = {
            n: self._write(items[n], exchange)
            for n in self._server.random.sample(range(len(items)), len(items))
        }
        exchange.mishap += "".join(f" {status}" for status in statuses.values() if status)
        return [bad(statuses[n] or "Good") for n in range(len(items))]

    def _write(self, item, exchange):
        """The name of a status, or None when it is done."""
        server, variant = self._server, item.Value.Value
        if (node := self.find(item.NodeId)) is None:
            return "BadNodeIdUnknown"
        if variant.VariantType is not node.kind or isinstance(variant.Value, list) != node.is_array:
            return "BadTypeMismatch"
        if item.IndexRange and server.has("refuses_index_range"):
            return "BadIndexRangeInvalid"
        if item.IndexRange and server.has("refuses_index_range_writes"):
            return "BadWriteNotSupported"
        cells = _cells(item)
        if server.spell(("refused_point",), points=node.values(cells)):
            return "BadNotWritable"
        whole = not item.IndexRange or server.has("ignores_index_range")
        spare = set(range(len(node.cells))) - {point.index or 0 for point in node.points}
        if whole and len(cells) != len(node.cells):
            self._stray(node, "resized array")
            return None
        if any(cells.get(n, node.cells[n]) != node.cells[n] for n in spare):
            self._stray(node, "element")
        if whole and spare:
            self._stray(node, "whole array")
        for index, cell in cells.items():
            node.cells[index] = cell
        self._trace.effect(self._unit.name, node.values(cells), exchange)
        if not exchange.mishap and server.newest[exchange.bus].exchange is exchange:
            # The other elements have another master, so writing back an old reading shows.
            for index in spare:
                node.cells[index] = node.cast(not node.cells[index])
        return None

    def _stray(self, node, how):
        self._trace.strays.append((self._trace.now(), self._unit.name, node.points[0].address, how))


def _indexes(index_range):
    first, _, last = index_range.partition(":")
    return range(int(first), int(last or first) + 1)


def _cells(item):
    value = item.Value.Value.Value
    first = _indexes(item.IndexRange).start if item.IndexRange else 0
    return dict(enumerate(value if isinstance(value, list) else [value], first))
