"""An OPC UA server's nodes and services, with no encoding, and a connection that calls them directly."""

import asyncio
import errno
import itertools
from dataclasses import dataclass

from asyncua import ua

from tests.protocols.campaign.devices.equipment import Equipment, Request
from tests.protocols.campaign.devices.nodes import Nodes, bad
from tests.protocols.campaign.trace import Exchange

ITEM_LIMIT = 1
SLOW_PUBLISHING = 2500
# The seconds that asyncua gives each step of opening a session.
_LONGEST_STEP = 1


class OpcUaStation(Equipment):
    def __init__(self, station, trace):
        super().__init__(station, trace)
        (self.unit,) = station.units
        self.nodes = Nodes(self)
        #: Each has `cut()`.
        self.links = set()
        self.on_restart = lambda: None
        self.power_on(self.unit, "start")

    def hang_up(self):
        while self.links:
            self.links.pop().cut()

    def power_on(self, unit, cause):
        self.nodes.power_on(cause)
        self.on_restart()

    def suffer(self, fault):
        super().suffer(fault)
        if fault.kind in ("deleted_node", "retyped_node"):
            self.note(fault.kind)
            self.nodes.remake(fault.point, fault.kind)

    def read(self, link, items):
        kind, text = self.nodes.purpose(items), ", ".join(map(_named, items))
        return self.ask(link, kind, text, lambda exchange: self.nodes.read(items, exchange), len(items))

    def write(self, link, items):
        text = ", ".join(f"{_named(item)}={item.Value.Value.Value}" for item in items)
        writes = {name: value for item in items for name, value in self.nodes.proposed(item).items()}
        notes = {"writes": writes, "carried": {name for item in items for name in self.nodes.carried(item)}}
        return self.ask(link, "write", text, lambda it: self.nodes.write(items, it), len(items), **notes)

    def ask(self, link, kind, text, service, nodes=0, **notes):
        """A future for the result of `service(exchange)`. It may never be done."""
        exchange = Exchange(self.unit.name, self.station.name, kind, self.trace.now(), text, **notes)
        request = Request(exchange, link, _Call(service, nodes, self.loop.create_future()))
        self.hear(request)
        self.submit(request)
        return request.body.result

    def execute(self, request):
        if self.spell(("busy",)):
            refusal = "BadResourceUnavailable"
        elif request.body.nodes > self.nodes.limit > 0:
            refusal = "BadTooManyOperations"
        else:
            return request.body.service(request.exchange)
        request.exchange.mishap += f" {refusal}"
        return bad(refusal)

    def deliver(self, request):
        exchange, result = request.exchange, request.body.result
        if request.link in self.links and not result.done():
            exchange.replied = exchange.answered = exchange.released = self.trace.now()
            self.replied_at[exchange.bus] = exchange.replied
            if isinstance(request.reply, ua.StatusCode):
                result.set_exception(ua.UaStatusCodeError(request.reply.value))
            else:
                result.set_result(request.reply)


@dataclass(slots=True)
class _Call:
    service: object
    nodes: int
    result: asyncio.Future


def _named(item):
    attribute = "" if item.AttributeId == ua.AttributeIds.Value else f".{item.AttributeId}"
    return f"{item.NodeId.Identifier}{attribute}" + (f"[{item.IndexRange}]" if item.IndexRange else "")


class DirectConnection:
    """In place of wayside's `ClientConnection`."""

    def __init__(self, server, on_change, on_end):
        self._server, self._on_change, self._on_end = server, on_change, on_end
        self._link = None
        self._ids = itertools.count(1)

    async def open(self):
        self.abort()
        await asyncio.sleep(self._server.station.latency / 1000)
        if (admitted := self._server.admits()) is False:
            raise ConnectionRefusedError(errno.ECONNREFUSED, "refused")
        if admitted is None or self._server.spell(("silence",)):
            await asyncio.sleep(_LONGEST_STEP)
            raise TimeoutError
        self._link = _Session(self._server, self._on_change, self._on_end)
        self._server.links.add(self._link)

    async def read(self, nodes, max_age):
        return await self._session().wait(self._server.read(self._link, nodes))

    async def write(self, values):
        return await self._session().wait(self._server.write(self._link, values))

    async def subscribe(self, interval_ns):
        session = self._session()

        def service(_):
            if self._server.has("no_subscriptions"):
                return bad("BadTooManySubscriptions")
            slow = self._server.has("slow_publishing")
            session.subscribe(SLOW_PUBLISHING if slow else max(interval_ns / 1e6, 50))
            return int(session.interval * 1e6)

        return await self._call("subscribe", service)

    async def monitor(self, nodes):
        session = self._session()

        def item(handle, node_id):
            if self._server.nodes.find(node_id) is None:
                return ua.MonitoredItemCreateResult(bad("BadNodeIdUnknown"))
            if len(session.items) >= ITEM_LIMIT and self._server.has("item_limit"):
                return ua.MonitoredItemCreateResult(bad("BadTooManyMonitoredItems"))
            number = next(self._ids)
            session.items[number] = [handle, self._server.nodes.find(node_id), None]
            return ua.MonitoredItemCreateResult(ua.StatusCode(), number, session.interval, 1)

        return await self._call("monitor", lambda _: [item(*pair) for pair in nodes.items()], len(nodes))

    async def unmonitor(self, item_ids):
        items = self._session().items
        await self._call("unmonitor", lambda _: [items.pop(n, None) for n in item_ids], len(item_ids))

    async def base_type(self, data_type):
        return ua.VariantType(data_type.Identifier)

    def abort(self):
        if self._link:
            self._link.end()
        self._link = None

    async def leave(self):
        pass

    async def close(self):
        self.abort()

    def _session(self):
        if self._link not in self._server.links:
            raise ConnectionResetError("the connection is closed")
        return self._link

    async def _call(self, text, service, nodes=0):
        return await self._session().wait(self._server.ask(self._link, "probe", text, service, nodes))


class _Session:
    def __init__(self, server, on_change, on_end):
        #: By item id: its handle, its node, and what it last reported.
        self.items, self.interval = {}, 0
        self._server, self._on_change, self._on_end = server, on_change, on_end
        self._timer, self._waiting = None, set()

    async def wait(self, result):
        self._waiting.add(result)
        try:
            return await result
        finally:
            self._waiting.discard(result)

    def subscribe(self, interval):
        if self._timer:
            self._timer.cancel()
        self.items.clear()
        self.interval = interval
        self._timer = self._server.after(interval, self._publish)

    def cut(self):
        self.end()
        self._on_end("the server closed the connection")

    def end(self):
        self._server.links.discard(self)
        if self._timer:
            self._timer.cancel()
        for result in self._waiting:
            if not result.done():
                result.set_exception(ConnectionResetError("the connection is closed"))

    def _publish(self):
        if self not in self._server.links:
            return
        self._timer = self._server.after(self.interval, self._publish)
        now, changed = self._server.trace.now(), {}
        for item in self.items.values():
            handle, node, reported = item
            item[2] = node.sample(now)
            if item[2] != reported:
                changed[handle] = node, item[2]
        if not self._server.spell(("silence",)):
            self._on_change({handle: self._announce(*it, now) for handle, it in changed.items()})

    def _announce(self, node, cells, now):
        self._server.note("notification")
        if not cells:
            return ua.DataValue(StatusCode=bad("BadNodeIdUnknown"))
        for reading in node.values(dict(enumerate(cells))).items():
            self._server.trace.announced[reading].append(now)
        return ua.DataValue(ua.Variant(cells if node.is_array else cells[0], node.kind))
