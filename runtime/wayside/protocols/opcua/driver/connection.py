"""The services of one OPC UA server, through asyncua. The caller keeps the time limits."""

from __future__ import annotations

import asyncio
import contextlib
from collections.abc import Callable
from dataclasses import dataclass

from asyncua import Client, ua
from asyncua.common.ua_utils import data_type_to_variant_type
from asyncua.crypto import security_policies

from wayside.protocols.opcua.driver.messages import Job
from wayside.protocols.opcua.driver.tap import ServiceTap
from wayside.protocols.sockets import reset
from wayside.text.durations import MILLISECOND, SECOND

_MODES = {"sign": ua.MessageSecurityMode.Sign, "sign-and-encrypt": ua.MessageSecurityMode.SignAndEncrypt}
# A session that a killed process leaves behind must end while `wayside safe` is still trying.
_SESSION = 10 * SECOND
_CLOSE_SECONDS = 0.3
_MOST_HANG_UPS = 3


@dataclass(slots=True)
class _LeftOpen:
    """A session whose connection was cut, in the client that had it."""

    client: Client
    server_started: object
    hang_ups: int = 0


class ClientConnection:
    """A refused service raises `ua.UaStatusCodeError`. After any other error, `abort` and `open` it again.

    Small servers have room for few sessions, so `open` takes up the last one again if the server still has
    it. `on_change` is given each publication's changes by handle, which are none for a keep-alive. `on_end`
    is told why the connection ended.
    """

    _client: Client
    #: Its session sets this.
    tap: ServiceTap

    def __init__(
        self, job: Job, on_change: Callable[[dict[int, ua.DataValue]], None], on_end: Callable[[str], None]
    ) -> None:
        self._job, self._on_change, self._on_end = job, on_change, on_end
        self._is_open = False
        self._left: _LeftOpen | None = None
        self._subscription: int | None = None

    async def open(self) -> None:
        if self._left and await self._resume(self._left):
            return
        self._left = self._subscription = None
        client = await self._connect()
        await client.create_session()
        self._left = _LeftOpen(client, None)
        try:
            await self._activate()
        except ua.UaError:
            await self.close()
            raise
        self._left = _LeftOpen(client, await self._server_started())

    def abort(self) -> None:
        if self._is_open:
            self._is_open, client = False, self._client
            for task in (client._renew_channel_task, client.uaclient.session._publish_task):
                if task:
                    task.cancel()
            if (protocol := client.uaclient.protocol) and protocol.transport:
                reset(protocol.transport)
            self.tap.detach()

    async def leave(self) -> None:
        """Before `abort`, if the link may be well: not every server lets a session be taken up again."""
        if self._is_open:
            with contextlib.suppress(TimeoutError, ua.UaError, OSError):
                async with asyncio.timeout(_CLOSE_SECONDS):
                    await self._client.uaclient.close_session(True)
                    self._left = None if self._is_connected() else self._left

    async def close(self) -> None:
        if self._is_open:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(_CLOSE_SECONDS):
                    await self._client.disconnect()
        self.abort()
        self._left = None

    async def read(self, nodes: list[ua.ReadValueId], max_age: int) -> list[ua.DataValue]:
        request = ua.ReadParameters(max_age / MILLISECOND, ua.TimestampsToReturn.Neither, nodes)
        return list(await self._client.uaclient.session.read(request))

    async def browse(self, node: ua.NodeId, most: int) -> list[ua.BrowseResult]:
        """The nodes below it."""
        what = ua.BrowseDescription(
            NodeId=node,
            BrowseDirection=ua.BrowseDirection.Forward,
            ReferenceTypeId=ua.NodeId(ua.ObjectIds.HierarchicalReferences),
            IncludeSubtypes=True,
            ResultMask=ua.BrowseResultMask.All,
        )
        request = ua.BrowseParameters(RequestedMaxReferencesPerNode=most, NodesToBrowse=[what])
        request.View.Timestamp = ua.get_win_epoch()  # Some servers refuse a view at any other time.
        return list(await self._client.uaclient.session.browse(request))

    async def browse_next(self, token: bytes, release: bool) -> list[ua.BrowseResult]:
        request = ua.BrowseNextParameters(release, [token])
        return list(await self._client.uaclient.session.browse_next(request) or ())

    async def write(self, values: list[ua.WriteValue]) -> list[ua.StatusCode]:
        return list(await self._client.uaclient.session.write(ua.WriteParameters(values)))

    async def base_type(self, data_type: ua.NodeId) -> ua.VariantType:
        return await data_type_to_variant_type(self._client.get_node(data_type))

    async def subscribe(self, interval: int) -> int:
        """In place of any earlier subscription. Gives the publishing interval that the server granted."""
        session = self._client.uaclient.session
        if self._subscription is not None:
            with contextlib.suppress(ua.UaStatusCodeError):
                await session.delete_subscriptions([self._subscription])
            self._subscription = None
            await self._pause()
        count = max(1, min(SECOND, self._job.device.stale_after // 4) // interval)
        wanted = ua.CreateSubscriptionParameters(
            RequestedPublishingInterval=interval / MILLISECOND,
            RequestedLifetimeCount=max(3 * count, 10 * SECOND // interval),
            RequestedMaxKeepAliveCount=count,
            PublishingEnabled=True,
        )
        granted = await session.create_subscription(wanted, self._published)
        self._subscription = granted.SubscriptionId
        return int(granted.RevisedPublishingInterval * MILLISECOND)

    async def monitor(self, nodes: dict[int, ua.NodeId]) -> list[ua.MonitoredItemCreateResult]:
        items = [
            ua.MonitoredItemCreateRequest(
                ua.ReadValueId(node, ua.AttributeIds.Value),
                ua.MonitoringMode.Reporting,
                ua.MonitoringParameters(handle, SamplingInterval=-1, QueueSize=1, DiscardOldest=True),
            )
            for handle, node in nodes.items()
        ]
        request = ua.CreateMonitoredItemsParameters(self._subscription, ua.TimestampsToReturn.Neither, items)
        return list(await self._client.uaclient.session.create_monitored_items(request))

    async def unmonitor(self, item_ids: list[int]) -> None:
        request = ua.DeleteMonitoredItemsParameters(self._subscription, item_ids)
        await self._client.uaclient.session.delete_monitored_items(request)

    def _is_connected(self) -> bool:
        return bool((protocol := self._client.uaclient.protocol) and not protocol.is_closed)

    async def _connect(self) -> Client:
        """As far as the secure channel. asyncua's own probe and reconnection are never started."""
        device, credentials = self._job.device, self._job.credentials
        self._client = client = Client(device.endpoint, max(1, device.timeout / SECOND))
        self._is_open = True
        client.name = client.description = "wayside"
        client.application_uri, client.product_uri = credentials.application_uri, "urn:wayside"
        client.session_timeout = max(_SESSION, 2 * (device.timeout + device.request_pause)) // MILLISECOND
        if device.security != "none":
            await client.set_security(
                getattr(security_policies, f"SecurityPolicy{device.policy}"),
                credentials.certificate,
                credentials.private_key,
                server_certificate=credentials.server_certificate or None,
                mode=_MODES[device.security],
            )
        await client.connect_socket()
        self.tap.attach(client.uaclient.protocol)
        client.uaclient.protocol.on_connection_lost = lambda _: self._lost(client)
        await asyncio.sleep(device.connect_pause / SECOND)
        await client.send_hello()
        await self._pause()
        await client.open_secure_channel()
        await self._pause()
        return client

    async def _activate(self) -> None:
        await self._pause()
        await self._client.activate_session(self._job.device.user, self._job.credentials.password or None)
        self._client._start_renew_loop()

    async def _resume(self, left: _LeftOpen) -> bool:
        old, client = left.client, await self._connect()
        client.uaclient.session.restore_authentication_token(old.uaclient.session.authentication_token)
        client._server_nonce, client._policy_ids = old._server_nonce, old._policy_ids
        client.security_policy.peer_certificate = old.security_policy.peer_certificate
        try:
            await self._activate()
            self._left = _LeftOpen(client, left.server_started)
            if left.server_started is None or left.server_started == await self._server_started():
                return True
        except ua.UaError:
            pass
        except ConnectionError:
            # It may be the link again, or a server that hangs up on a session that it does not know.
            left.hang_ups += 1
            if left.hang_ups < _MOST_HANG_UPS:
                raise
        self.abort()
        return False

    async def _server_started(self) -> object:
        """A server that merely numbers its sessions may give our number to another client after a restart."""
        if not isinstance(self._client.uaclient.session.authentication_token.Identifier, int):
            return None
        await self._pause()
        node = ua.ReadValueId(ua.NodeId(ua.ObjectIds.Server_ServerStatus_StartTime), ua.AttributeIds.Value)
        try:
            return [data.Value for data in await self.read([node], 0)]
        except ua.UaStatusCodeError:
            return object()  # It equals no other, so this session is never taken up again.

    async def _pause(self) -> None:
        if pause := self._job.device.request_pause:
            await asyncio.sleep(pause / SECOND)

    def _published(self, result: ua.PublishResult) -> None:
        notices = result.NotificationMessage.NotificationData or ()
        if all(isinstance(notice, ua.DataChangeNotification) for notice in notices):
            self._on_change({it.ClientHandle: it.Value for n in notices for it in n.MonitoredItems or ()})

    def _lost(self, client: Client) -> None:
        if client is self._client and self._is_open:
            self._on_end("the server closed the connection")
