"""Putting the OPC UA server together, and tying it to the hub."""

from __future__ import annotations

import asyncio
import gc
import logging
import time
from datetime import UTC, datetime
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

from asyncua import Server, ua
from asyncua.common.connection import TransportLimits
from asyncua.server.address_space import AttributeService, NodeManagementService, ViewService
from asyncua.server.internal_server import InternalServer

from wayside.host.certificates import Identity
from wayside.model.alarms import Alarm
from wayside.model.hub import Hub
from wayside.model.listening import Listeners, listen
from wayside.protocols.opcua.server.admission import Admission
from wayside.protocols.opcua.server.alarms import alarm_event, is_frozen
from wayside.protocols.opcua.server.connection import Listener
from wayside.protocols.opcua.server.identity import server_identity
from wayside.protocols.opcua.server.nodes import NAMESPACE_URI, SiteSpace
from wayside.protocols.opcua.server.session import MAX_ACTIONS, ServerSession
from wayside.protocols.opcua.server.values import LiveValues
from wayside.protocols.opcua.settings import OpcUaSettings

_POLICIES = ("Basic256Sha256", "Aes128Sha256RsaOaep", "Aes256Sha256RsaPss")
_CHUNK_BYTES, _MESSAGE_BYTES = 65535, 8 << 20
_LINK_CHECK_SECONDS = 0.25
_LAST_WORDS_SECONDS = 0.5


class _InternalServer(InternalServer):  # type: ignore[misc]
    """asyncua's services, over the site's address space and with our sessions."""

    def __init__(self, hub: Hub, values: LiveValues, admission: Admission, max_clients: int) -> None:
        super().__init__()
        self._hub, self.admission = hub, admission
        self.aspace = self.subscription_service.aspace = self.isession.aspace = SiteSpace(hub, values)
        self.attribute_service = AttributeService(self.aspace)
        self.view_service = ViewService(self.aspace)
        self.node_mgt_service = NodeManagementService(self.aspace)
        self.allow_remote_admin = False
        self.max_connections = max_clients
        self.max_pending_messages_per_connection = 2 * _MESSAGE_BYTES // _CHUNK_BYTES
        self.max_monitored_item_queue_size = 1000
        self.max_unacked_messages_per_subscription = 50

    @property
    def sessions(self) -> list[ServerSession]:
        return list(self._external_sessions.values())

    def create_session(self, name: str, user: Any = None, external: bool = False) -> ServerSession:
        return ServerSession(self, self._hub, name)

    async def make_room(self) -> None:
        """Sessions whose clients have gone would otherwise pile up until they time out."""
        abandoned = [session for session in self.sessions if session.channel is None]
        for session in abandoned[: -self.max_connections]:
            await session.close_session()


class OpcUaServer(Server):  # type: ignore[misc]
    def __init__(self, hub: Hub, settings: OpcUaSettings, identity: Identity, state: Path) -> None:
        self._hub, self._settings, self._values = hub, settings, LiveValues(hub)
        admission = Admission(settings, identity, hub.logins, state / "pki")
        super().__init__(_InternalServer(hub, self._values, admission, settings.max_clients))
        self.name, self.manufacturer_name, self.product_uri = hub.site.name, "wayside", NAMESPACE_URI
        self.application_type = ua.ApplicationType.Server
        self._application_uri = identity.uri
        self.iserver.certificate, self.iserver.private_key = identity.certificate, identity.key
        self.limits = TransportLimits(_CHUNK_BYTES, _CHUNK_BYTES, _MESSAGE_BYTES // 8192, _MESSAGE_BYTES)
        self.set_endpoint(f"opc.tcp://{settings.listen}")
        offered = [f"{policy}_SignAndEncrypt" for policy in _POLICIES]
        if not admission.encrypted_only:
            offered += ["NoSecurity", *(f"{policy}_Sign" for policy in _POLICIES)]
        self.set_security_policy([ua.SecurityPolicyType[name] for name in offered])
        # The channel is the gate. asyncua's rule set would not even let an anonymous client read.
        self._permission_ruleset = None
        anonymous = [ua.AnonymousIdentityToken] if settings.anonymous else []
        self.set_identity_tokens([*anonymous, ua.UserNameIdentityToken])

    async def start(self, listeners: Listeners) -> None:
        await self._load_standard_nodes()
        await self._setup_server_nodes()
        address = self._settings.listen
        self.bserver = Listener(self.iserver, address.host, address.port, self.limits)
        self.bserver.set_policies(self._policies)
        hub, values = self._hub, self._values
        # The logic may have been reloaded while the standard nodes were loading.
        values.reloaded()
        values.check_link()
        self._frozen: set[str] = set()
        self._subscriptions = [
            hub.changes.subscribe(values.changed),
            hub.statuses.subscribe(lambda _: values.reported()),
            hub.reloads.subscribe(lambda _: values.reloaded()),
            hub.alarm_changes.subscribe(self._announce),
            hub.halts.subscribe(lambda _: self._announce_quality()),
            hub.statuses.subscribe(lambda _: self._announce_quality()),
        ]
        self._link_watch = asyncio.create_task(self._watch_link())
        await self.iserver.start()
        await self.bserver.accept(listeners)

    async def stop(self) -> None:
        for end in self._subscriptions:
            end()
        self._link_watch.cancel()
        # asyncua would wait out its clock's one-second sleep.
        self.iserver.time_task.cancel()
        self.iserver.time_task = None
        await self._publish_the_rest()
        await self.bserver.stop()
        for session in self.iserver.sessions:
            await session.close_session()
        await self.iserver.stop()

    async def _publish_the_rest(self) -> None:
        """Subscribers must hear of the stop. A client asks for one subscription's news at a time."""
        subscriptions = list(self.iserver.subscription_service.subscriptions.values())
        for subscription in subscriptions:
            await subscription.publish_results()
        deadline = time.monotonic() + _LAST_WORDS_SECONDS
        while time.monotonic() < deadline and any(s.monitored_item_srv.unsent for s in subscriptions):
            await asyncio.sleep(0.01)

    async def _load_standard_nodes(self) -> None:
        # They are half a million objects that live for ever. Collecting them would double the time that this
        # takes, and later stall every client for a tenth of a second now and then.
        gc.disable()
        try:
            await self.init()
            gc.freeze()
        finally:
            gc.enable()
        await self.register_namespace(NAMESPACE_URI)
        # There is no version when the package runs from a source tree.
        version = next((installed.version for installed in distributions(name="wayside")), "")
        await self.set_build_info(NAMESPACE_URI, "wayside", "wayside", version, "", datetime.now(UTC))
        for limit in ("MaxNodesPerWrite", "MaxNodesPerMethodCall"):
            node = self.get_node(getattr(ua.ObjectIds, f"Server_ServerCapabilities_OperationLimits_{limit}"))
            await node.write_value(MAX_ACTIONS, ua.VariantType.UInt32)
        self.iserver.aspace.add_folders()

    def _announce(self, alarm: Alarm) -> None:
        frozen = is_frozen(alarm, self._hub)
        (self._frozen.add if frozen and alarm.active else self._frozen.discard)(alarm.key)
        event = alarm_event(alarm, frozen)
        for subscription in self.iserver.subscription_service.subscriptions.values():
            subscription.monitored_item_srv.announce(event)

    def _announce_quality(self) -> None:
        for alarm in self._hub.alarms.values():
            if is_frozen(alarm, self._hub) != (alarm.key in self._frozen):
                self._announce(alarm)

    async def _watch_link(self) -> None:
        while True:
            await asyncio.sleep(_LINK_CHECK_SECONDS)
            self._values.check_link()


async def start(hub: Hub, state: Path, listeners: Listeners = ()) -> OpcUaServer:
    """Serve the site's `opcua` settings. Raises InputError if the address or certificate cannot be used."""
    settings = hub.site.server(OpcUaSettings)
    # asyncua logs an error for every refusal, so any client could flood the log. Ours say who and why.
    for logger in ("asyncua.server", "asyncua.server.monitored_item_service", "asyncua.uaprotocol"):
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    server = OpcUaServer(hub, settings, await asyncio.to_thread(server_identity, settings, state), state)
    await server.start(listeners or await asyncio.to_thread(listen, settings))
    return server
