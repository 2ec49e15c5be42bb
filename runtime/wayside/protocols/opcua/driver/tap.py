"""The service calls of one OPC UA session, for `wayside trace` and for the record of each failure.

A message is taken in OPC UA's binary encoding, before it is signed or encrypted and after that is undone. A
request's authentication token is replaced by the null node. Only the services that carry nodes and values are
passed on whole. The others hold passwords, tokens, nonces and signatures, so of those no more leaves this
process than the type, and a response's header with its result.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from asyncua import ua
from asyncua.common.utils import Buffer
from asyncua.ua.ua_binary import nodeid_from_binary, struct_from_binary

from wayside.model.wire import CONNECTION, REPLY, REQUEST, RawEvent
from wayside.protocols.opcua.driver.messages import Tapped, WorkerReport

#: The services that hold no secret.
SHOWN = (
    *("Read", "Write", "Browse", "BrowseNext", "Publish"),
    *("CreateSubscription", "DeleteSubscriptions", "CreateMonitoredItems", "DeleteMonitoredItems"),
)
_LONGEST = 64 << 10
_NULL_NODE = b"\0\0"
# A server answers every request, or else the connection ends. This is for one that does not.
_MOST_UNANSWERED = 32

#: When it went or came, and its bytes.
_Message = tuple[int, bytes]


def message_name(data: bytes) -> str:
    """Such as `ReadRequest` or `ServiceFault`. Empty if the bytes begin with no known type."""
    try:
        name = ua.ObjectIdNames.get(nodeid_from_binary(Buffer(data)).Identifier, "")
    except Exception:  # noqa: BLE001
        return ""  # A server's bytes can make asyncua raise nearly anything.
    return str(name).partition("_")[0]


def service_of(name: str) -> str:
    return name.removesuffix("Request").removesuffix("Response")


class ServiceTap:
    """While it is `on`, it reports every event. Otherwise it only remembers the latest call."""

    def __init__(self, name: str, report: Callable[[WorkerReport], None]) -> None:
        self.on = self._is_connected = False
        #: The server's, by index. A node that the map names by its URI is recognised with them.
        self.namespaces: tuple[str, ...] = ()
        self._name, self._report = name, report
        self._unanswered: dict[int, _Message] = {}
        self._request: _Message | None = None
        self._reply: _Message | None = None

    def attach(self, protocol: Any) -> None:
        """To asyncua's protocol of a connection that has just opened."""
        encode, deliver = protocol._connection.message_to_binary, protocol._call_callback

        def sending(message: bytes, message_type: ua.MessageType, request_id: int) -> Any:
            self._sent(request_id, (time.monotonic_ns(), message))
            return encode(message, message_type, request_id)

        def received(request_id: int, body: object) -> None:
            if isinstance(body, Buffer):
                self._received(request_id, (time.monotonic_ns(), bytes(body)))
            deliver(request_id, body)

        protocol._connection.message_to_binary, protocol._call_callback = sending, received
        self._is_connected = True
        self._note("connected")

    def detach(self) -> None:
        self._request = self._reply = None
        self._unanswered.clear()
        if self._is_connected:
            self._is_connected = False
            self._note("the connection is closed")

    def latest(self, if_answered: bool = True) -> tuple[RawEvent, ...]:
        """The latest call but for Publish, which waits at the server by design."""
        if self._request is None or (self._reply and not if_answered):
            return ()
        request = self._event(self._request)
        return (request, self._event(self._request, self._reply)) if self._reply else (request,)

    def _note(self, what: str) -> None:
        if self.on:
            self._report(Tapped(self._name, (time.monotonic_ns(), CONNECTION, b"", what, "", 0, b"", ())))

    def _sent(self, number: int, request: _Message) -> None:
        if len(self._unanswered) >= _MOST_UNANSWERED:
            del self._unanswered[next(iter(self._unanswered))]
        self._unanswered[number] = request
        if message_name(request[1]) != "PublishRequest":
            self._request, self._reply = request, None
        if self.on:
            self._report(Tapped(self._name, self._event(request)))

    def _received(self, number: int, reply: _Message) -> None:
        request = self._unanswered.pop(number, (0, b""))
        if request is self._request:
            self._reply = reply
        if self.on:
            self._report(Tapped(self._name, self._event(request, reply)))

    def _event(self, request: _Message, reply: _Message | None = None) -> RawEvent:
        asked_at, asked = request[0], _without_secrets(request[1])
        at, data = (reply[0], _without_secrets(reply[1])) if reply else (asked_at, asked)
        note = f"only the first {_LONGEST:,} of its {len(data):,} bytes" if len(data) > _LONGEST else ""
        step = REPLY if reply else REQUEST
        return at, step, data[:_LONGEST], note, "", asked_at, asked[:_LONGEST], self.namespaces


def _without_secrets(data: bytes) -> bytes:
    if not (name := message_name(data)):
        return b""
    rest, is_shown = Buffer(data), service_of(name) in SHOWN
    nodeid_from_binary(rest)
    type_id = data[: len(data) - len(rest)]
    try:
        if name.endswith("Request"):
            nodeid_from_binary(rest)
            return type_id + _NULL_NODE + bytes(rest) if is_shown else type_id
        if not is_shown:
            struct_from_binary(ua.ResponseHeader, rest)
            return data[: len(data) - len(rest)]
    except Exception:  # noqa: BLE001
        return type_id
    return data
