"""Requests to one OPC UA server: one at a time, paced, and within its limits of time and size."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Awaitable, Callable
from enum import IntEnum
from typing import TYPE_CHECKING, TypeVar

from asyncua import ua

from wayside.protocols.opcua.address import NodeAddress
from wayside.protocols.opcua.driver.messages import Answered, Job, WorkerReport
from wayside.protocols.opcua.driver.variants import is_good, node_id
from wayside.text.durations import MILLISECOND, SECOND

if TYPE_CHECKING:
    from wayside.protocols.opcua.driver.connection import ClientConnection

T = TypeVar("T")

# Where a server states no limit. A larger request would hold up a change, and the other devices.
_BATCH, _LARGEST_READ = 100, 1000
_TOO_MUCH = ("BadTooManyOperations", "BadRequestTooLarge", "BadResponseTooLarge", "BadEncodingLimitsExceeded")
_REFUSAL = 100 * MILLISECOND
#: Advice for the log.
UNREADABLE = "fails every read that includes {}, so that is now read seldom: check its node"
_IDS = ua.ObjectIds


class Limit(IntEnum):
    """The node in which a server states it."""

    READ = _IDS.Server_ServerCapabilities_OperationLimits_MaxNodesPerRead
    WRITE = _IDS.Server_ServerCapabilities_OperationLimits_MaxNodesPerWrite
    MONITOR = _IDS.Server_ServerCapabilities_OperationLimits_MaxMonitoredItemsPerCall
    ITEMS = _IDS.Server_ServerCapabilities_MaxMonitoredItemsPerSubscription


class LimitLowered(Exception):
    """The server found the request too large. The next will be smaller."""


class ServerLink:
    """`asked_at` is when the latest request was sent, and `answered_ask` the latest that was answered."""

    def __init__(
        self, job: Job, connection: ClientConnection, report: Callable[[WorkerReport], None]
    ) -> None:
        self.connection, self._job, self._report = connection, job, report
        self.most = dict.fromkeys(Limit, _BATCH) | {Limit.ITEMS: len(job.inputs)}
        self.asked_at = self.answered_ask = self._ended_at = self._took = 0
        self._ceiling = dict.fromkeys(Limit, _LARGEST_READ)
        self._namespaces: list[str] = []
        self._nodes: dict[NodeAddress, ua.NodeId] = {}
        self._timeout: asyncio.Timeout | None = None

    def node(self, address: NodeAddress) -> ua.NodeId:
        """The null node for an unknown namespace. The server turns that down alone, and serves the others."""
        if address not in self._nodes:
            known = isinstance(address.namespace, int) or address.namespace in self._namespaces
            self._nodes[address] = node_id(address, self._namespaces) if known else ua.NodeId()
        return self._nodes[address]

    def widen(self) -> None:
        """Read more nodes at once, if the server allows that and the last request left time for it."""
        if self._took < self._job.device.timeout // 3:
            self.most[Limit.READ] = min(2 * self.most[Limit.READ], self._ceiling[Limit.READ], _LARGEST_READ)

    def cost_of(self, error: Exception) -> int:
        """How long that failure held up the other requests. All but a refusal end the connection."""
        return _REFUSAL if isinstance(error, ua.UaStatusCodeError) else self._job.device.timeout

    def hurry(self, nanoseconds: int) -> None:
        """Give the request in flight no longer than that, unless the link is simply so slow."""
        nanoseconds = max(nanoseconds, self._took * 5 // 4)
        if self._timeout and not self._timeout.expired() and (when := self._timeout.when()) is not None:
            self._timeout.reschedule(min(when, asyncio.get_running_loop().time() + nanoseconds / SECOND))

    async def open(self) -> None:
        device = self._job.device
        # It is several requests, and each has a time limit of its own.
        await self._within(
            4 * max(SECOND, device.timeout + device.request_pause) + 2 * device.connect_pause,
            self.connection.open(),
        )
        self._ended_at = time.monotonic_ns()

    async def read_limits(self, *limits: Limit) -> None:
        try:
            stated = await self.read_all([value_of(ua.NodeId(int(limit))) for limit in limits])
        except ua.UaStatusCodeError:
            return  # It may still take writes, and a limit shows when a request breaks it.
        for limit, data in zip(limits, stated, strict=True):
            if is_good(data.StatusCode) and isinstance(most := content(data), int) and most > 0:
                self.most[limit], self._ceiling[limit] = min(self.most[limit], most), most

    async def read_namespaces(self) -> bool:
        """True if they have changed. A server may add one after it has started."""
        (data,) = await self.read([value_of(ua.NodeId(_IDS.Server_NamespaceArray))])
        namespaces = content(data)
        if not isinstance(namespaces, list) or namespaces == self._namespaces:
            return False
        before, self._namespaces, self._nodes = self._nodes, list(namespaces), {}
        self.connection.tap.namespaces = tuple(map(str, namespaces))
        return any(self.node(address) != node for address, node in before.items())

    async def read_state(self) -> str:
        """Empty while the server is running."""
        (data,) = await self.read([value_of(ua.NodeId(_IDS.Server_ServerStatus_State))])
        state = content(data)
        if is_good(data.StatusCode) and state == ua.ServerState.Running:
            return ""
        name = next((each.name for each in ua.ServerState if each == state), "unknown")
        return f"the server's state is {name}"

    async def read(self, nodes: list[ua.ReadValueId], max_age: int = 0) -> list[ua.DataValue]:
        return await self.limited(Limit.READ, len(nodes), lambda: self.connection.read(nodes, max_age))

    async def read_all(self, nodes: list[ua.ReadValueId]) -> list[ua.DataValue]:
        """In as many requests as that takes."""
        results: list[ua.DataValue] = []
        while batch := nodes[len(results) :][: self.most[Limit.READ]]:
            try:
                results += await self.read(batch)
            except LimitLowered:
                continue
        return results

    async def limited(self, limit: Limit, count: int, request: Callable[[], Awaitable[list[T]]]) -> list[T]:
        """A request for `count` operations, with a result for each. Raises LimitLowered."""
        try:
            results = await self.ask(request)
        except ua.UaStatusCodeError as error:
            if count > 1 and status_name(error) in _TOO_MUCH:
                self.most[limit] = self._ceiling[limit] = count // 2
                raise LimitLowered from None
            raise
        if len(results) != count:
            raise ConnectionError(f"the server gave {len(results)} results for {count} nodes")
        return results

    @property
    def turn(self) -> int:
        """How long a request takes, with its pause."""
        return self._took + self._job.device.request_pause

    def note_reply(self) -> None:
        """For a request that did not go through `ask`, so that the pause follows it too."""
        self._ended_at = time.monotonic_ns()

    async def rest(self) -> None:
        """Wait until the device's `request_pause` has passed."""
        if (pause := self._ended_at + self._job.device.request_pause - time.monotonic_ns()) > 0:
            await asyncio.sleep(pause / SECOND)

    async def ask(self, request: Callable[[], Awaitable[T]]) -> T:
        await self.rest()
        self.asked_at = time.monotonic_ns()
        try:
            result = await self._within(self._job.device.timeout, request())
        finally:
            self._ended_at = time.monotonic_ns()
        self.answered_ask, self._took = self.asked_at, self._ended_at - self.asked_at
        self._report(Answered(self._job.name, self._took))
        return result

    async def _within(self, nanoseconds: int, request: Awaitable[T]) -> T:
        try:
            async with asyncio.timeout(nanoseconds / SECOND) as self._timeout:
                return await request
        finally:
            self._timeout = None


def value_of(node: ua.NodeId, index: int | None = None) -> ua.ReadValueId:
    return ua.ReadValueId(node, ua.AttributeIds.Value, None if index is None else str(index))


def content(data: ua.DataValue) -> object:
    return None if data.Value is None else data.Value.Value


def status_name(error: ua.UaStatusCodeError) -> str:
    return str(ua.StatusCode(error.code).name)
