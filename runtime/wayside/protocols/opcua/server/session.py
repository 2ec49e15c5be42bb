"""One client's session: who it is, and what it may do."""

from __future__ import annotations

import asyncio
import secrets
from collections.abc import Callable, Iterable
from typing import Any

from asyncua import ua
from asyncua.common.utils import ServiceError, create_nonce
from asyncua.server.internal_server import InternalServer
from asyncua.server.internal_session import InternalSession, SessionState

from wayside.host.accounts import User, UserRole
from wayside.model.hub import Hub
from wayside.protocols.opcua.server import methods
from wayside.protocols.opcua.server.alarms import refresh_events
from wayside.protocols.opcua.server.catalogue import METHODS, RUNTIME
from wayside.protocols.opcua.server.items import Items
from wayside.protocols.opcua.server.nodes import name_of

ANONYMOUS = User("anonymous", UserRole.VIEWER)
MAX_ACTIONS = 1000

_CODES, _IDS = ua.StatusCodes, ua.ObjectIds
_WRITES_AT_ONCE = 32
_MAX_REFERENCES = 200_000
_MAX_SUBSCRIPTIONS = 100
_SHORTEST_INTERVAL_MS, _LONGEST_INTERVAL_MS = 10.0, 3_600_000.0
_REFRESH = {
    ua.NodeId(_IDS.ConditionType_ConditionRefresh): 1,
    ua.NodeId(_IDS.ConditionType_ConditionRefresh2): 2,
}


class ServerSession(InternalSession):  # type: ignore[misc]
    """Writes and calls go to the hub, never to asyncua's address space or its own idea of roles."""

    def __init__(self, server: InternalServer, hub: Hub, name: str) -> None:
        super().__init__(server, server.aspace, server.subscription_service, name)
        self._hub = hub
        self.person = ANONYMOUS
        self.channel: Any = None
        self.security: object = None
        # asyncua numbers its tokens in order, so that one client could guess another's.
        self.auth_token = ua.NodeId(secrets.token_bytes(32), 0, ua.NodeIdType.ByteString)
        self.external = True
        server.register_external_session(self)

    @property
    def subscriptions(self) -> dict[int, Any]:
        everyone = self.subscription_service.subscriptions
        return {number: found for number, found in everyone.items() if found.session_id == self.session_id}

    async def create_session(self, *arguments: Any, **options: Any) -> Any:
        await self._hub.first_report()
        return await super().create_session(*arguments, **options)

    def activate_as(self, person: User) -> ua.ActivateSessionResult:
        if self.is_closed():
            raise ServiceError(_CODES.BadSessionIdInvalid)
        self.person, self.state, self.nonce = person, SessionState.Activated, create_nonce(32)
        self.touch()
        self._start_timeout_watchdog()
        return ua.ActivateSessionResult(ServerNonce=self.nonce)

    def is_closed(self) -> bool:
        return self.state is SessionState.Closed

    async def close_session(self, delete_subs: bool = True) -> None:
        # No other session may take over this one's subscriptions, so none is left behind.
        await super().close_session(True)

    def read_one(self, item: ua.ReadValueId) -> ua.DataValue:
        value = self.aspace.read_attribute_value(item.NodeId, item.AttributeId)
        if value.StatusCode.is_good():
            if item.AttributeId == ua.AttributeIds.UserAccessLevel and self.person.role < UserRole.OPERATOR:
                return ua.DataValue(ua.Variant(ua.AccessLevel.CurrentRead.mask, ua.VariantType.Byte))
            if item.AttributeId == ua.AttributeIds.UserExecutable and name_of(item.NodeId):
                return ua.DataValue(self.person.role >= UserRole.ENGINEER)
        return value

    async def browse(self, params: ua.BrowseParameters) -> list[ua.BrowseResult]:
        results, references = [], 0
        for wanted in params.NodesToBrowse or ():
            results += self.iserver.view_service.browse(ua.BrowseParameters(NodesToBrowse=[wanted]))
            references += len(results[-1].References)
            if references > _MAX_REFERENCES:
                raise ServiceError(_CODES.BadTooManyOperations)
            await asyncio.sleep(0)
        return results

    async def write(self, params: ua.WriteParameters) -> list[ua.StatusCode]:
        requests, statuses = _bounded(params.NodesToWrite), []
        # Sent together, the commands of one request take no longer than a single one.
        for first in range(0, len(requests), _WRITES_AT_ONCE):
            statuses += await asyncio.gather(*map(self._write, requests[first : first + _WRITES_AT_ONCE]))
        return [ua.StatusCode(status) for status in statuses]

    async def call(self, params: list[ua.CallMethodRequest]) -> list[ua.CallMethodResult]:
        return [await self._call(request) for request in _bounded(params)]

    async def _write(self, request: ua.WriteValue) -> int:
        if request.NodeId not in self.aspace:
            return int(_CODES.BadNodeIdUnknown)
        name = name_of(request.NodeId) if request.AttributeId == ua.AttributeIds.Value else None
        return await methods.write(self._hub, self.person, name or "", request)

    async def _call(self, request: ua.CallMethodRequest) -> ua.CallMethodResult:
        arguments, method = request.InputArguments or [], name_of(request.MethodId)
        if request.MethodId in _REFRESH:
            return methods.result(self._refresh(arguments, _REFRESH[request.MethodId]))
        if method and method in METHODS and name_of(request.ObjectId) == RUNTIME:
            return await methods.call(self._hub, self.person, method, arguments)
        return methods.result(_CODES.BadMethodInvalid)

    def _refresh(self, arguments: list[ua.Variant], wanted: int) -> Any:
        numbers = [argument.Value for argument in arguments]
        if len(numbers) != wanted or not all(isinstance(number, int) for number in numbers):
            return _CODES.BadInvalidArgument
        if numbers[0] not in self.subscriptions:
            return _CODES.BadSubscriptionIdInvalid
        items, only = self.subscriptions[numbers[0]].monitored_item_srv, numbers[1] if wanted == 2 else None
        if only is not None and not items.has_item(only):
            return _CODES.BadMonitoredItemIdInvalid
        for event in refresh_events(self._hub):
            items.announce(event, only)
        return _CODES.Good

    # Subscriptions. asyncua lets any session act on any other's.

    async def create_subscription(
        self, params: Any, callback: Callable[..., Any], request_callback: Callable[..., Any] | None = None
    ) -> Any:
        if len(self.subscriptions) >= _MAX_SUBSCRIPTIONS:
            raise ServiceError(_CODES.BadTooManySubscriptions)
        interval = params.RequestedPublishingInterval
        params.RequestedPublishingInterval = min(_LONGEST_INTERVAL_MS, max(_SHORTEST_INTERVAL_MS, interval))
        result = await super().create_subscription(params, callback, request_callback)
        result.RevisedLifetimeCount = max(result.RevisedLifetimeCount, 3 * result.RevisedMaxKeepAliveCount)
        subscription = self.subscription_service.subscriptions[result.SubscriptionId]
        subscription.monitored_item_srv = Items(subscription, self.aspace)
        return result

    async def delete_subscriptions(self, ids: list[int]) -> Any:
        return await super().delete_subscriptions(self._own(ids))

    async def set_publishing_mode(self, params: Any) -> Any:
        params.SubscriptionIds = self._own(params.SubscriptionIds)
        return await super().set_publishing_mode(params)

    async def transfer_subscriptions(self, params: Any, callback: Callable[..., Any]) -> Any:
        params.SubscriptionIds = self._own(params.SubscriptionIds)
        return await super().transfer_subscriptions(params, callback)

    def publish(self, acks: Iterable[ua.SubscriptionAcknowledgement] | None = None) -> Any:
        own = self.subscriptions
        if not own:
            raise ServiceError(_CODES.BadNoSubscription)
        mine = [ack if ack.SubscriptionId in own else ua.SubscriptionAcknowledgement() for ack in acks or ()]
        return len(own), super().publish(mine)[1]

    def modify_subscription(self, params: Any) -> Any:
        return super().modify_subscription(self._owned(params))

    def republish(self, params: Any) -> Any:
        message = super().republish(self._owned(params))
        if not message.NotificationData:
            raise ServiceError(_CODES.BadMessageNotAvailable)
        return message

    async def create_monitored_items(self, params: Any) -> Any:
        return await super().create_monitored_items(self._owned(params))

    async def modify_monitored_items(self, params: Any) -> Any:
        return await super().modify_monitored_items(self._owned(params))

    async def delete_monitored_items(self, params: Any) -> Any:
        return await super().delete_monitored_items(self._owned(params))

    async def set_monitoring_mode(self, params: Any) -> Any:
        return await super().set_monitoring_mode(self._owned(params))

    def _own(self, numbers: list[int] | None) -> list[int]:
        """Another's subscription becomes 0, which is nobody's."""
        own = self.subscriptions
        return [number if number in own else 0 for number in numbers or ()]

    def _owned(self, params: Any) -> Any:
        if params.SubscriptionId not in self.subscriptions:
            raise ServiceError(_CODES.BadSubscriptionIdInvalid)
        return params


def _bounded(requests: list[Any] | None) -> list[Any]:
    if not requests:
        raise ServiceError(_CODES.BadNothingToDo)
    if len(requests) > MAX_ACTIONS:
        raise ServiceError(_CODES.BadTooManyOperations)
    return requests
