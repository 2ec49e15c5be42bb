"""One OPC UA session, from connecting to closing: its subscription, and its reads and writes."""

from __future__ import annotations

import asyncio
import contextlib
import time
from collections.abc import Awaitable, Callable
from typing import Any

from asyncua import Client, ua
from asyncua.common.ua_utils import data_type_to_variant_type
from asyncua.crypto import security_policies

from wayside.protocols.opcua.address import node_of
from wayside.protocols.opcua.driver.messages import Answered, Job, Reading, WorkerReport
from wayside.protocols.opcua.driver.variants import is_good, natural_type, node_id, to_reading
from wayside.site.map.io_map import Point
from wayside.text.durations import MILLISECOND, SECOND

_MODES = {"sign": ua.MessageSecurityMode.Sign, "sign-and-encrypt": ua.MessageSecurityMode.SignAndEncrypt}
_PUBLISH = 50 * MILLISECOND
# Small servers have few sessions, and each outage abandons one.
_SESSION_MILLISECONDS = 20_000
# Servers limit the operations in one request, and few allow less than this.
_BATCH = 100
_CLOSE_SECONDS = 0.3


class ClientConnection:
    """Any call may raise whatever asyncua raises, after which the connection is only fit to be closed.

    `on_readings` is called for each message of the subscription, keep-alives included. `on_end` is called
    when the connection or the subscription has ended, and `ended` then says why.
    """

    def __init__(
        self,
        job: Job,
        report: Callable[[WorkerReport], None],
        on_readings: Callable[[dict[str, Reading]], None],
        on_end: Callable[[], None],
    ) -> None:
        self.was_opened = False
        self.ended = ""
        #: The longest that a working subscription stays silent, or None when there is no subscription.
        self.keep_alive: int | None = None
        self.published_at = 0
        self._job, self._report, self._on_readings, self._on_end = job, report, on_readings, on_end
        # asyncua's own probe and reconnection are left idle: they know nothing of `stale_after`.
        self._client = Client(
            job.device.endpoint, max(1, job.device.timeout / SECOND), watchdog_intervall=3600
        )
        self._services = self._client.uaclient.session
        self._nodes: dict[str, ua.NodeId] = {}
        self._types: dict[str, ua.VariantType] = {}
        self._subscription = self._sequence = 0
        self._unmonitored = dict(enumerate(job.inputs))
        self._first: dict[str, Reading] | None = None

    async def open(self) -> None:
        client, device, credentials = self._client, self._job.device, self._job.credentials
        client.name = client.description = "wayside"
        client.application_uri, client.product_uri = credentials.application_uri, "urn:wayside"
        client.session_timeout = _SESSION_MILLISECONDS
        client.connection_lost_callback = self._lost
        if device.security != "none":
            await client.set_security(
                getattr(security_policies, f"SecurityPolicy{device.policy}"),
                credentials.certificate,
                credentials.private_key,
                server_certificate=credentials.server_certificate or None,
                mode=_MODES[device.security],
            )
        if device.user:
            client.set_user(device.user)
            client.set_password(credentials.password)
        await client.connect()
        self.was_opened = True
        await self.find_nodes()

    async def find_nodes(self) -> None:
        """Look up the namespaces that are not yet known. A server may add one after it has started."""
        points = [p for p in (*self._job.inputs, *self._job.outputs) if p.name not in self._nodes]
        if points:
            namespaces = await self._timed(self._client.get_namespace_array())
            for point in points:
                if isinstance(node_of(point).namespace, int) or node_of(point).namespace in namespaces:
                    self._nodes[point.name] = node_id(node_of(point), namespaces)

    async def close(self) -> None:
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(_CLOSE_SECONDS):
                await self._client.disconnect()
        self._client.disconnect_socket()

    async def subscribe(self) -> None:
        """Gives every input to `on_readings` at once, and from then on each change."""
        device, inputs = self._job.device, self._job.inputs
        interval = device.poll or max(MILLISECOND, min(_PUBLISH, device.stale_after // 10))
        count = max(1, min(device.stale_after // 5, SECOND) // interval)
        first = {p.name: to_reading(p, data) for p, data in zip(inputs, await self.read(inputs), strict=True)}
        self._first = first
        wanted = ua.CreateSubscriptionParameters(
            RequestedPublishingInterval=interval / MILLISECOND,
            RequestedLifetimeCount=max(3 * count, 10 * SECOND // interval),
            RequestedMaxKeepAliveCount=count,
            PublishingEnabled=True,
        )
        granted = await self._timed(self._services.create_subscription(wanted, self._published))
        self._subscription, self.published_at = granted.SubscriptionId, time.monotonic_ns()
        # Servers differ by an interval or two in how they count.
        intervals = granted.RevisedMaxKeepAliveCount + 2
        self.keep_alive = int(granted.RevisedPublishingInterval * MILLISECOND * intervals)
        await self.monitor_missing()
        self._first = None
        self._on_readings(first)

    async def monitor_missing(self) -> None:
        """Ask for the nodes that the server has not yet agreed to watch."""
        for handles in _batches(list(self._unmonitored)):
            items = [self._monitored_item(handle) for handle in handles]
            request = ua.CreateMonitoredItemsParameters(self._subscription, ua.TimestampsToReturn.Both, items)
            results = await self._timed(self._services.create_monitored_items(request))
            refused: dict[str, Reading] = {}
            for handle, result in zip(handles, results, strict=True):
                point = self._unmonitored.pop(handle)
                if not is_good(result.StatusCode):
                    self._unmonitored[handle] = point
                    refused[point.name] = f"{point.address} cannot be monitored: {result.StatusCode.name}"
            if refused:
                self._deliver(refused)

    async def require_running(self) -> None:
        state = await self._timed(self._client.nodes.server_state.read_value())
        if state != ua.ServerState.Running:
            raise ConnectionError(f"the server's state is {ua.ServerState(state).name}")

    async def read(self, points: list[Point], attribute: int = ua.AttributeIds.Value) -> list[ua.DataValue]:
        results: list[ua.DataValue] = []
        for batch in _batches([self._node(point.name) for point in points]):
            results += await self._timed(self._services.read_attributes(batch, attribute))
        return results

    async def variant_types(self, points: list[Point]) -> list[ua.VariantType]:
        """What each node takes. If the server will not say, or takes anything, the point's own type."""
        unknown = [point for point in points if point.name not in self._types]
        for point, data in zip(unknown, await self.read(unknown, ua.AttributeIds.DataType), strict=True):
            if is_good(data.StatusCode):
                kind = await data_type_to_variant_type(self._client.get_node(data.Value.Value))
                any_kind = kind in (ua.VariantType.Variant, ua.VariantType.Null)
                self._types[point.name] = natural_type(point.type) if any_kind else kind
        return [self._types.get(point.name) or natural_type(point.type) for point in points]

    async def write(self, variants: dict[str, ua.Variant]) -> dict[str, str]:
        """Gives the status of each write that was refused."""
        refused: dict[str, str] = {}
        for names in _batches(list(variants)):
            # A value with no time stamp, for some servers refuse to have theirs set.
            values = [ua.DataValue(variants[name]) for name in names]
            results = await self._timed(
                self._services.write_attributes([self._node(n) for n in names], values)
            )
            refused |= {
                n: status.name for n, status in zip(names, results, strict=True) if not is_good(status)
            }
        return refused

    def _node(self, name: str) -> ua.NodeId:
        # The server turns down the null node alone, so one unknown namespace does not stop the other points.
        return self._nodes.get(name) or ua.NodeId()

    def _monitored_item(self, handle: int) -> ua.MonitoredItemCreateRequest:
        node = ua.ReadValueId(self._node(self._job.inputs[handle].name), ua.AttributeIds.Value)
        sampling = ua.MonitoringParameters(handle, SamplingInterval=-1, QueueSize=1, DiscardOldest=True)
        return ua.MonitoredItemCreateRequest(node, ua.MonitoringMode.Reporting, sampling)

    def _published(self, result: ua.PublishResult) -> None:
        message, inputs = result.NotificationMessage, self._job.inputs
        readings: dict[str, Reading] = {}
        for notice in message.NotificationData or ():
            if isinstance(notice, ua.StatusChangeNotification):
                self._end(f"the subscription ended: {notice.Status.name}")
            elif isinstance(notice, ua.DataChangeNotification):
                for item in notice.MonitoredItems or ():
                    if item.ClientHandle < len(inputs):
                        point = inputs[item.ClientHandle]
                        readings[point.name] = to_reading(point, item.Value)
        # A keep-alive bears the number that the next message will have. A change may be lost in a gap.
        if self._sequence and message.SequenceNumber > self._sequence + 1:
            self._end("a message of the subscription was lost")
        if message.NotificationData:
            self._sequence = message.SequenceNumber
        if not self.ended:
            self.published_at = time.monotonic_ns()
            self._deliver(readings)

    def _deliver(self, readings: dict[str, Reading]) -> None:
        # Nothing counts as read until the subscription is whole, or a server that always fails half-way
        # would seem to come and go.
        if self._first is None:
            self._on_readings(readings)
        else:
            self._first.update(readings)

    async def _lost(self, _error: Exception) -> None:
        self._end("the server closed the connection")

    def _end(self, reason: str) -> None:
        self.ended = self.ended or reason
        self._on_end()

    async def _timed(self, request: Awaitable[Any]) -> Any:
        asked_at = time.monotonic_ns()
        async with asyncio.timeout(self._job.device.timeout / SECOND):
            result = await request
        self._report(Answered(self._job.name, time.monotonic_ns() - asked_at))
        return result


def _batches(items: list[Any]) -> list[list[Any]]:
    return [items[start : start + _BATCH] for start in range(0, len(items), _BATCH)]
