"""The gate that every request on a secure channel passes before asyncua sees it."""

from __future__ import annotations

import struct
import time
from typing import Any

import structlog
from asyncua import ua
from asyncua.common.utils import Buffer, ServiceError
from asyncua.server.uaprocessor import UaProcessor
from asyncua.ua.ua_binary import Primitives, struct_from_binary, struct_to_binary
from cryptography.exceptions import InvalidSignature

from wayside.protocols.opcua.server.nodes import name_of
from wayside.protocols.opcua.server.session import ServerSession
from wayside.protocols.opcua.server.variants import moment

log = structlog.get_logger()

_CODES = ua.StatusCodes
_REMEMBERED_READ_BYTES = 1 << 20


def _request(service: str) -> ua.NodeId:
    return ua.NodeId(getattr(ua.ObjectIds, f"{service}Request_Encoding_DefaultBinary"))


_CREATE, _ACTIVATE, _CLOSE, _READ = map(
    _request, ("CreateSession", "ActivateSession", "CloseSession", "Read")
)
_WITHOUT_SESSION = frozenset(map(_request, ("GetEndpoints", "FindServers", "CloseSecureChannel")))
# Whatever is not listed is refused. That covers all changes to the address space, and registering a server.
_WITH_SESSION = frozenset(
    _request(service)
    for group in (
        (
            "Read",
            "Write",
            "Call",
            "Browse",
            "TranslateBrowsePathsToNodeIds",
            "RegisterNodes",
            "UnregisterNodes",
        ),
        ("CreateSubscription", "ModifySubscription", "DeleteSubscriptions", "TransferSubscriptions"),
        ("CreateMonitoredItems", "ModifyMonitoredItems", "DeleteMonitoredItems", "SetMonitoringMode"),
        ("SetPublishingMode", "Publish", "Republish", "CloseSession"),
    )
    for service in group
)


class GuardedChannel(UaProcessor):  # type: ignore[misc]
    """A channel carries one session at a time. A session moves only to a channel of the same security."""

    session: ServerSession | None

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._peer = self.name[0] if self.name else ""
        self._reads: dict[bytes, list[str | ua.ReadValueId]] = {}

    @property
    def in_use(self) -> bool:
        return self.session is not None and bool(self.session.is_activated())

    async def close(self) -> None:
        """A session with subscriptions waits for its client to come back, until it times out."""
        self._publish_requests.clear()
        self._reads.clear()
        session, self.session = self.session, None
        if session:
            session.channel = None
            if not session.subscriptions:
                await session.close_session()

    async def _session_watchdog_loop(self) -> None:
        """The session and the connection each keep their own time."""

    async def _process_message(self, service: ua.NodeId, header: Any, sequence: Any, body: Buffer) -> Any:
        if service in _WITHOUT_SESSION:
            return await super()._process_message(service, header, sequence, body)
        if service == _CREATE:
            return await self._create(header, sequence, body)
        if service == _ACTIVATE:
            return await self._activate(header, sequence, body)
        if service not in _WITH_SESSION:
            raise ServiceError(_CODES.BadServiceUnsupported)
        session = self.session
        if not session or session.is_closed() or not self._carries(session, header):
            raise ServiceError(_CODES.BadSessionIdInvalid)
        if service != _CLOSE:
            await self._check_user(session)
        if service == _READ:
            return self._read(session, header, sequence, body)
        return await super()._process_message(service, header, sequence, body)

    @property
    def _security(self) -> tuple[Any, bytes | None]:
        policy = self._connection.security_policy
        return policy.Mode, None if policy.Mode == ua.MessageSecurityMode.None_ else policy.peer_certificate

    def _carries(self, session: ServerSession, header: Any) -> bool:
        return bool(header.AuthenticationToken == session.auth_token and session.security == self._security)

    async def _check_user(self, session: ServerSession) -> None:
        if not session.is_activated():
            raise ServiceError(_CODES.BadSessionNotActivated)
        person = self.iserver.admission.current(session.person)
        if person is None:
            log.warning("OPC UA session ended: its account has changed", user=session.person.name)
            await session.close_session()
            raise ServiceError(_CODES.BadUserAccessDenied)
        session.person = person
        session.touch()

    async def _create(self, header: Any, sequence: Any, body: Buffer) -> Any:
        await self.iserver.admission.check_channel(*self._security, self._peer)
        if self.session:
            await self.session.close_session()
        await self.iserver.make_room()
        try:
            return await super()._process_message(_CREATE, header, sequence, body)
        finally:
            if self.session:
                self.session.channel, self.session.security = self, self._security

    async def _activate(self, header: Any, sequence: Any, body: Buffer) -> bool:
        """asyncua's own version cannot wait for a password check, and binds the session before making it."""
        params = struct_from_binary(ua.ActivateSessionParameters, body)
        await self.iserver.admission.check_channel(*self._security, self._peer)
        session = self.iserver.lookup_external_session(header.AuthenticationToken)
        if not session or not session.nonce or not self._carries(session, header):
            raise ServiceError(_CODES.BadSessionIdInvalid)
        policy = self._connection.security_policy
        try:
            signed = (policy.host_certificate or b"") + session.nonce
            policy.asymmetric_cryptography.verify(signed, params.ClientSignature.Signature or b"")
        except InvalidSignature:
            raise ServiceError(_CODES.BadApplicationSignatureInvalid) from None
        person = await self.iserver.admission.identify(params.UserIdentityToken, session.nonce, self._peer)
        if session is not self.session and (not session.is_activated() or person.name != session.person.name):
            raise ServiceError(_CODES.BadIdentityTokenRejected)
        response = ua.ActivateSessionResponse(Parameters=session.activate_as(person))
        if session is not self.session:
            await self._take_over(session)
        self.send_response(header.RequestHandle, sequence, response)
        return True

    async def _take_over(self, session: ServerSession) -> None:
        left, self.session = self.session, session
        if session.channel:
            session.channel.session = None
        session.channel = self
        for subscription in session.subscriptions.values():
            subscription.pub_result_callback = self.forward_publish_response
            subscription.pub_request_callback = self.get_publish_request
        if left:
            await left.close_session()

    def _read(self, session: ServerSession, header: Any, sequence: Any, body: Buffer) -> bool:
        """A polling client sends the same request again and again, and most values are as they were.

        So the request is decoded only once, and a value is encoded only after it has changed.
        """
        values, now = self.iserver.aspace.values, Primitives.DateTime.pack(moment(time.time_ns()))
        results = [
            values.encoded(item) + now if isinstance(item, str) else struct_to_binary(session.read_one(item))
            for item in self._wanted(bytes(body.read(len(body))))
        ]
        response = ua.ReadResponse()
        response.ResponseHeader.RequestHandle = header.RequestHandle
        # It ends with the lengths of its two arrays: the results, and the diagnostics, which stay empty.
        head = struct_to_binary(response)[:-8]
        message = b"".join([head, struct.pack("<i", len(results)), *results, struct.pack("<i", 0)])
        self._transport.write(self._connection.message_to_binary(message, request_id=sequence.RequestId))
        return True

    def _wanted(self, request: bytes) -> list[str | ua.ReadValueId]:
        """What a read asks for, with the value of one of the site's variables as just its name."""
        if (wanted := self._reads.get(request)) is None:
            wanted = []
            for item in struct_from_binary(ua.ReadParameters, Buffer(request)).NodesToRead or ():
                name = name_of(item.NodeId) if item.AttributeId == ua.AttributeIds.Value else None
                wanted.append(name if name and self.iserver.aspace.values.type_of(name) else item)
            if len(self._reads) >= 64 or sum(map(len, self._reads)) > _REMEMBERED_READ_BYTES:
                self._reads.clear()
            self._reads[request] = wanted
        if not wanted:
            raise ServiceError(_CODES.BadNothingToDo)
        return wanted
