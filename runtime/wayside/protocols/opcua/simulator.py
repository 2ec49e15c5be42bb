"""An OPC UA server for a simulated device. It has the nodes that the map names, and accepts any login."""

from __future__ import annotations

import asyncio
import contextlib
import logging
from collections.abc import Mapping

from asyncua import Server, ua

from wayside.lang.types import Raw
from wayside.protocols.opcua.address import node_of
from wayside.protocols.opcua.driver.variants import element_of, natural_type, node_id, to_reading, to_variant
from wayside.protocols.opcua.settings import OpcUaDevice
from wayside.site.addresses import LOOPBACK, Address
from wayside.site.map.io_map import Point
from wayside.text.diagnostics import InputError

_LONGEST_ARRAY = 65536


class OpcUaStation:
    """Clients reach the server through a relay, which is what goes silent."""

    def __init__(self, devices: Mapping[str, OpcUaDevice], points: list[Point]) -> None:
        device = next(iter(devices.values()))
        if device.security != "none":
            hint = "Use a copy of the map with `security: none`."
            raise InputError.at(device.span_of("security"), "a secured device cannot be simulated", hint)
        self._points = {point.name: point for point in points}
        self._nodes: dict[str, ua.NodeId] = {}
        self._unstored = {point.name: point.safe for point in points}
        self._changed = asyncio.Event()
        self._silent = False
        self._server = Server()
        self._relay: asyncio.Server | None = None
        self._tasks: set[asyncio.Task[None]] = set()

    async def start(self, address: Address) -> None:
        # It warns that a simulated device has no security, and of every client that drops its connection.
        logging.getLogger("asyncua").setLevel(logging.CRITICAL)
        self._relay = await asyncio.start_server(
            self._accept, address.host, address.port, start_serving=False
        )
        await self._server.init()
        self._server.set_endpoint(f"opc.tcp://{LOOPBACK}:0")
        self._server.set_security_policy([ua.SecurityPolicyType.NoSecurity])
        await self._add_nodes()
        await self._server.start()
        self._tasks.add(asyncio.create_task(self._store_changes()))
        await self._relay.start_serving()

    async def stop(self) -> None:
        if self._relay is not None:
            self._relay.close()
        if self._tasks:
            for task in self._tasks:
                task.cancel()
            await asyncio.wait(self._tasks)
            self._tasks.clear()
            await self._server.stop()

    def set(self, point: Point, value: Raw) -> None:
        self._unstored[point.name] = value
        self._changed.set()

    def get(self, point: Point) -> Raw | None:
        if point.name in self._unstored:
            return self._unstored[point.name]
        reading = to_reading(point, self._server.read_attribute_value(self._nodes[point.name]))
        return None if isinstance(reading, str) else reading[0]

    def silence(self, device: str, silent: bool) -> None:
        self._silent = silent

    async def _add_nodes(self) -> None:
        server = self._server
        wanted = [node_of(point).namespace for point in self._points.values()]
        for index in range(2, max((n for n in wanted if isinstance(n, int)), default=0) + 1):
            await server.register_namespace(f"urn:wayside:simulated:{index}")
        for uri in dict.fromkeys(n for n in wanted if isinstance(n, str)):
            await server.register_namespace(uri)
        namespaces = await server.get_namespace_array()
        for name, point in self._points.items():
            node = self._nodes[name] = node_id(node_of(point), namespaces)
            # Two points may name one node, or one of the server's own.
            with contextlib.suppress(ua.uaerrors.BadNodeIdExists):
                variant = _variant(point, self._unstored[name])
                if node_of(point).index is not None:
                    same = (p for p in self._points.values() if node_of(p).node == node_of(point).node)
                    length = 1 + max(node_of(other).index or 0 for other in same)
                    variant = ua.Variant([variant.Value] * min(length, _LONGEST_ARRAY), variant.VariantType)
                added = await server.nodes.objects.add_variable(node, ua.QualifiedName(name, 1), variant)
                await added.set_writable()
        self._changed.set()

    async def _store_changes(self) -> None:
        while True:
            await self._changed.wait()
            self._changed.clear()
            while self._unstored:
                name, value = self._unstored.popitem()
                data = ua.DataValue(self._holding(self._points[name], value))
                await self._server.write_attribute_value(self._nodes[name], data)

    def _holding(self, point: Point, value: Raw) -> ua.Variant:
        """What the point's node holds once the point has that value."""
        index, whole = node_of(point).index, self._server.read_attribute_value(self._nodes[point.name]).Value
        if index is None:
            return _variant(point, value)
        if element_of(whole, index) is None:
            return whole
        items = list(whole.Value)
        with contextlib.suppress(ValueError):
            items[index] = to_variant(point, value, whole.VariantType)[0].Value
        return ua.Variant(items, whole.VariantType)

    def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        task = asyncio.create_task(self._relay_client(reader, writer))
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def _relay_client(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with contextlib.closing(writer), contextlib.suppress(OSError):
            inner_reader, inner_writer = await asyncio.open_connection(LOOPBACK, self._server.bserver.port)
            await asyncio.gather(self._copy(reader, inner_writer), self._copy(inner_reader, writer))

    async def _copy(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with contextlib.closing(writer), contextlib.suppress(OSError):
            while data := await reader.read(65536):
                # Held and not dropped, as TCP does across a cable that is out for a while.
                while self._silent:
                    await asyncio.sleep(0.02)
                writer.write(data)
                await writer.drain()


def _variant(point: Point, value: Raw) -> ua.Variant:
    scaled = (point.scale, point.offset) != (1, 0)
    return to_variant(point, value, ua.VariantType.Double if scaled else natural_type(point.type))[0]
