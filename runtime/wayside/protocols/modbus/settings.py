"""The keys of a Modbus device in the I/O map, and of the Modbus server in site.yaml."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wayside.site.addresses import LOOPBACK, Address, Host, Listen, Network
from wayside.site.map.devices import (
    CONNECT_PAUSE,
    REQUEST_PAUSE,
    STALE_AFTER,
    Device,
    Interval,
    Pause,
    require_fresh,
)
from wayside.site.server_settings import (
    INSECURE,
    LISTEN,
    MAX_CLIENTS,
    Clients,
    ServerSettings,
    refuse_open,
)
from wayside.site.yaml.fields import AnyCase, Boolean, Integer, Several, String, between
from wayside.text.durations import MILLISECOND, SECOND


class ModbusDevice(Device):
    """One unit on a Modbus/TCP server or gateway."""

    protocol: Annotated[Literal["modbus-tcp"], AnyCase] = "modbus-tcp"
    host: Host = Field(description="Its IP address or host name.")
    port: Annotated[Integer, between(1, 65535)] = Field(502, description="Its TCP port.")
    unit: Annotated[Integer, between(0, 255)] = Field(1, description="Its unit identifier.")
    timeout: Interval = Field(500 * MILLISECOND, description="How long to wait for one reply.")
    stale_after: Interval = Field(SECOND, description=STALE_AFTER)
    poll: Interval | None = Field(None, description="The time between reads. Every scan by default.")
    read_gap: Annotated[Integer, between(0, 124)] = Field(
        8, description="How many unmapped registers one read may span."
    )
    max_registers: Annotated[Integer, between(1, 125)] = Field(
        125, description="The most registers in one request."
    )
    max_bits: Annotated[Integer, between(1, 2000)] = Field(2000, description="The most bits in one request.")
    writes: Annotated[Literal["auto", "single", "multiple"], AnyCase] = Field(
        "auto", description="Which write functions it takes: 5 and 6 (single), 15 and 16 (multiple), or both."
    )
    bit_writes: Annotated[Literal["merge", "mask", "overwrite"], AnyCase] = Field(
        "merge",
        description="How a register bit is written: after a read, by function 22, or with the rest 0.",
    )
    shared_connection: Boolean = Field(
        False, description="Its gateway serves only one connection, which is kept open when a unit is silent."
    )
    bus: String = Field("", description="Units at one address take turns, unless their `bus` names differ.")
    connect_pause: Pause = Field(0, description=CONNECT_PAUSE)
    request_pause: Pause = Field(0, description=REQUEST_PAUSE)
    lenient: Boolean = Field(
        False, description="Accepts a reply whose header length or padding is wrong, if its byte count fits."
    )
    description: String = ""

    @property
    def address(self) -> Address:
        return Address(self.host, self.port)

    @property
    def unit_id(self) -> int:
        return self.unit

    @property
    def line(self) -> tuple[Address, str]:
        """The same for all units that share a connection, and take turns on it."""
        return self.address.canonical, self.bus.lower()

    def stand_in(self, at: Address) -> Device:
        return self.model_copy(update={"host": at.host, "port": at.port})

    @model_validator(mode="after")
    def _can_stay_fresh(self) -> Self:
        require_fresh(self.poll, self.stale_after)
        return self


class ModbusSettings(ServerSettings):
    """The Modbus/TCP server, which shows the map's `serve` section."""

    key, title = "modbus", "Modbus"
    start = "wayside.protocols.modbus.server.server:start"

    listen: Listen = Field(Address(LOOPBACK, 5502), description=LISTEN)
    insecure: Boolean = Field(False, description=INSECURE)
    unit: Annotated[Integer, between(0, 255)] | None = Field(
        None, description="The unit identifier to answer, besides 0 and 255. Any by default."
    )
    max_clients: Clients = Field(32, description=MAX_CLIENTS)
    allow: Several[Network] = Field((), description="The addresses and networks that may write commands.")

    @model_validator(mode="after")
    def _protected(self) -> Self:
        refuse_open(self.listen, self.insecure, "Modbus has none. Accept that with `insecure: true`.")
        return self
