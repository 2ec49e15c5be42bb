"""The Modbus/TCP server for SCADA.

pymodbus decodes, checks and answers each request. The connections are handled here, because its own server
does not tell a data store which client is asking.
"""

from __future__ import annotations

import asyncio
import ipaddress
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import cast

import structlog
from pymodbus.constants import ExcCodes
from pymodbus.datastore import ModbusServerContext
from pymodbus.exceptions import ModbusException
from pymodbus.pdu import DecodePDU

from wayside.host.accounts import User, UserRole
from wayside.model.hub import Hub
from wayside.model.listening import Listeners, listen
from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.header import DIRECT_UNITS, HEADER, framed, is_modbus
from wayside.protocols.modbus.server.tables import ModbusRejection, Tables
from wayside.protocols.modbus.settings import ModbusSettings

log = structlog.get_logger()

_READS = {1: Table.COIL, 2: Table.DISCRETE_INPUT, 3: Table.HOLDING_REGISTER, 4: Table.INPUT_REGISTER}
_WRITES = {5: Table.COIL, 15: Table.COIL, 6: Table.HOLDING_REGISTER, 16: Table.HOLDING_REGISTER}
# A master repeats a refused write in every poll, and one line a minute tells as much.
_SECONDS_BETWEEN_COMPLAINTS = 60.0


@dataclass(eq=False)
class _ScadaClient:
    """One connection, in the form of the data store that pymodbus's requests act on."""

    tables: Tables
    writer: asyncio.StreamWriter
    host: str
    may_write: bool
    heard: float = field(default_factory=time.monotonic)
    complained: float = float("-inf")
    written: Sequence[int] = ()

    async def async_getValues(self, unit: int, function: int, address: int, count: int) -> Sequence[int]:
        if function in _WRITES:
            # The reply to a single write is its echo, even though a momentary command is FALSE again by now.
            return self.written
        return self.tables.read(_READS[function], address, count)

    async def async_setValues(self, unit: int, function: int, address: int, values: Sequence[int]) -> None:
        table = _WRITES[function]
        try:
            if not self.may_write:
                raise ModbusRejection(ExcCodes.ILLEGAL_FUNCTION, "the client is not under `allow`")
            await self.tables.write(table, address, values, User(f"modbus:{self.host}", UserRole.OPERATOR))
        except ModbusRejection as error:
            if self.heard - self.complained >= _SECONDS_BETWEEN_COMPLAINTS:
                self.complained = self.heard
                log.warning(
                    "Modbus write refused", peer=self.host, at=f"{table} {address}", reason=str(error)
                )
            raise
        self.written = values


class ModbusServer:
    def __init__(self, hub: Hub, settings: ModbusSettings) -> None:
        self._hub, self._settings = hub, settings
        self._tables = Tables(hub)
        self._decoder = DecodePDU(is_server=True)
        self._clients: set[_ScadaClient] = set()

    async def accept(self, listeners: Listeners) -> None:
        self._unsubscribe = self._hub.reloads.subscribe(lambda _: self._tables.lay_out())
        self._accepting = [await asyncio.start_server(self._serve, sock=it) for it in listeners]

    async def stop(self) -> None:
        self._unsubscribe()
        for server in self._accepting:
            server.close()
        for client in self._clients:
            client.writer.transport.abort()
        for server in self._accepting:
            await server.wait_closed()

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        client = self._admit(writer)
        try:
            await self._hub.first_report()
            while client in self._clients:
                transaction, protocol, length, unit = HEADER.unpack(await reader.readexactly(HEADER.size))
                if not is_modbus(protocol, length):
                    break
                request = await reader.readexactly(length - 1)
                client.heard = time.monotonic()
                reply = await self._answer(client, unit, request)
                writer.write(framed(transaction, unit, reply))
                await writer.drain()
                # Requests that are already buffered would otherwise keep the event loop from everyone else.
                await asyncio.sleep(0)
        except (asyncio.IncompleteReadError, OSError):
            pass
        finally:
            self._clients.discard(client)
            writer.close()

    def _admit(self, writer: asyncio.StreamWriter) -> _ScadaClient | None:
        """When full, the quietest client makes way: a master that lost power never closes its connection."""
        peer = writer.get_extra_info("peername")
        if not peer:
            return None
        address = ipaddress.ip_address(peer[0])
        address = getattr(address, "ipv4_mapped", None) or address
        client = _ScadaClient(
            self._tables, writer, str(address), any(address in n for n in self._settings.allow)
        )
        self._clients.add(client)
        if len(self._clients) > self._settings.max_clients:
            quietest = min(self._clients, key=lambda other: (other.may_write, other.heard))
            self._clients.remove(quietest)
            quietest.writer.transport.abort()
        return client

    async def _answer(self, client: _ScadaClient, unit: int, request: bytes) -> bytes:
        function = request[0]
        if self._settings.unit not in (None, unit) and unit not in DIRECT_UNITS:
            code = ExcCodes.GATEWAY_NO_RESPONSE
        elif function not in _READS and function not in _WRITES:
            code = ExcCodes.ILLEGAL_FUNCTION
        else:
            try:
                reply = await self._decoder.decode(request).datastore_update(
                    cast(ModbusServerContext, client), unit
                )
                return bytes([reply.function_code]) + self._decoder.encode(reply)
            except ModbusException:
                code = ExcCodes.ILLEGAL_VALUE
            except ModbusRejection as error:
                code = error.code
        return bytes([function | 0x80, code])


async def start(hub: Hub, state: Path, listeners: Listeners = ()) -> ModbusServer:
    """Serve the site's `modbus` settings. Raises InputError if the address cannot be used."""
    settings = hub.site.server(ModbusSettings)
    listeners = listeners or await asyncio.to_thread(listen, settings)
    server = ModbusServer(hub, settings)
    await server.accept(listeners)
    return server
