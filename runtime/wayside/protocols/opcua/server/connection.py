"""TCP connections, with bounds on what each may cost."""

from __future__ import annotations

import asyncio
from typing import Any

import structlog
from asyncua import ua
from asyncua.server.binary_server_asyncio import BinaryServer, OPCUAProtocol
from asyncua.ua.ua_binary import uatcp_to_binary

from wayside.model.listening import Listeners
from wayside.protocols.opcua.server.channel import GuardedChannel

log = structlog.get_logger()

MAX_UNSENT_BYTES = 16 << 20
_MAX_CHUNK_BYTES = 1 << 17
_IDLE_SECONDS = 30.0


class ServerConnection(OPCUAProtocol):  # type: ignore[misc]
    def connection_made(self, transport: asyncio.Transport) -> None:
        if len(self.clients) >= self.iserver.max_connections:
            # Connections that never log in must not be able to keep out those that would.
            idle = next((client for client in self.clients if not client.processor.in_use), None)
            if idle:
                self.clients.remove(idle)
                idle.transport.abort()
        self.closing_tasks[:] = [task for task in self.closing_tasks if not task.done()]
        super().connection_made(transport)
        if self.transport:
            transport.set_write_buffer_limits(high=MAX_UNSENT_BYTES)
            self.processor = GuardedChannel(self.iserver, transport, self.limits)
            self.processor.set_policies(self.policies)

    def pause_writing(self) -> None:
        log.warning("OPC UA client dropped: it does not read its replies", peer=self.peer_name[0])
        self.transport.abort()

    def data_received(self, data: bytes) -> None:
        super().data_received(data)
        # What is left is less than a chunk. asyncua would wait for as much as its header claims.
        if len(self._buffer) > _MAX_CHUNK_BYTES:
            self.transport.abort()

    async def _activation_watchdog(self) -> None:
        """Close a connection that stays without a session, whether it never had one or has lost it."""
        was_in_use = True
        while was_in_use or self.processor.in_use:
            was_in_use = self.processor.in_use
            await asyncio.sleep(_IDLE_SECONDS)
        self.transport.abort()

    async def _process_one_msg(self, header: Any, body: Any) -> bool:
        try:
            carry_on = await super()._process_one_msg(header, body)
        except Exception as error:  # noqa: BLE001
            # Bytes from anyone can make the decoders raise anything. asyncua would carry on with the channel.
            log.debug("OPC UA connection closed", peer=self.peer_name[0], reason=repr(error)[:200])
            refusal = ua.ErrorMessage(ua.StatusCode(ua.StatusCodes.BadSecurityChecksFailed), "")
            self.transport.write(uatcp_to_binary(ua.MessageType.Error, refusal))
            self.transport.close()
            return False
        # A client that sends many requests at once takes its turn with the others.
        await asyncio.sleep(0)
        return bool(carry_on) and not self.transport.is_closing()


class Listener(BinaryServer):  # type: ignore[misc]
    def _make_protocol(self) -> ServerConnection:
        return ServerConnection(self.iserver, self._policies, self.clients, self.closing_tasks, self.limits)

    async def accept(self, listeners: Listeners) -> None:
        """In place of `start`, which would open sockets of its own."""
        loop = asyncio.get_running_loop()
        self._accepting = [await loop.create_server(self._make_protocol, sock=it) for it in listeners]
        self.cleanup_task = asyncio.create_task(self._close_task_loop())

    async def stop(self) -> None:
        for server in self._accepting:
            server.close()
        for client in self.clients:
            client.transport.abort()
        await asyncio.sleep(0)
        await super().stop()
