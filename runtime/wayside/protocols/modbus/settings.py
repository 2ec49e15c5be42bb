"""The keys of a Modbus device in the I/O map, and of the Modbus server in site.yaml."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from wayside.protocols.modbus.rtu import Speed
from wayside.site.addresses import LOOPBACK, Address, Host, Listen, Network, SerialPath, SerialPort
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
from wayside.site.yaml.reader import Problem
from wayside.text.durations import MILLISECOND, SECOND

Baud = Annotated[Integer, between(110, 4_000_000)]


def _parity_word(parity: Any) -> Any:
    letters = {"e": "even", "o": "odd", "n": "none"}
    return letters.get(parity.lower(), parity) if isinstance(parity, str) else parity


class ModbusDevice(Device):
    """What a Modbus unit has, however it is reached."""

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
    connect_pause: Pause = Field(0, description=CONNECT_PAUSE)
    request_pause: Pause = Field(0, description=REQUEST_PAUSE)
    lenient: Boolean = Field(
        False, description="Accepts a reply whose header length or padding is wrong, if its byte count fits."
    )
    description: String = ""

    @property
    def unit_id(self) -> int:
        return self.unit

    @property
    def line(self) -> Hashable:
        """The same for all units that share a connection or a port, and take turns on it."""
        return self.address.canonical

    @model_validator(mode="after")
    def _can_stay_fresh(self) -> Self:
        require_fresh(self.poll, self.stale_after)
        return self


class _AtHost(Device):
    """As a device's last base class, it puts these keys first."""

    protocol: str
    host: Host = Field(description="Its IP address or host name.")
    port: Annotated[Integer, between(1, 65535)] = Field(502, description="Its TCP port.")

    @property
    def address(self) -> Address:
        return Address(self.host, self.port)

    def stand_in(self, at: Address | SerialPort) -> Device:
        return self.model_copy(update=at.as_json())


class _AtPort(Device):
    protocol: str
    serial: SerialPath = Field(description="Its serial port, such as /dev/ttyUSB0.")
    baud: Baud = Field(19200, description="The bus's speed, in bits a second.")
    parity: Annotated[Literal["even", "odd", "none"], AnyCase, BeforeValidator(_parity_word)] = Field(
        "even", description="The bus's parity."
    )
    stop_bits: Annotated[Integer, between(1, 2)] | None = Field(
        None, description="1 by default, or 2 if there is no parity."
    )

    @property
    def address(self) -> SerialPort:
        return SerialPort(self.serial)

    def stand_in(self, at: Address | SerialPort) -> Device:
        return self.model_copy(update={"serial": str(at)})


class TcpDevice(ModbusDevice, _AtHost):
    """One unit on a Modbus/TCP server or gateway."""

    protocol: Annotated[Literal["modbus-tcp"], AnyCase] = "modbus-tcp"
    shared_connection: Boolean = Field(
        False, description="Its gateway serves only one connection, which is kept open when a unit is silent."
    )
    bus: String = Field("", description="Units at one address take turns, unless their `bus` names differ.")

    @property
    def line(self) -> Hashable:
        return self.address.canonical, self.bus.lower()


class RtuDevice(ModbusDevice):
    """A unit on a serial bus."""

    lenient: Boolean = Field(False, description="Accepts a sound reply that has stray bytes stuck to it.")

    @property
    @abstractmethod
    def speed(self) -> Speed | None:
        """None if the map does not say."""

    @model_validator(mode="after")
    def _is_one_unit(self) -> Self:
        if self.unit == 0:
            message = "unit 0 is a broadcast: every unit on the bus obeys it, and none answers"
            raise Problem(message, "Give the unit's own number, from 1 to 247.", "unit")
        return self


class SerialDevice(RtuDevice, _AtPort):
    """One unit of a Modbus RTU bus on a serial port."""

    implied_by = "serial"

    protocol: Annotated[Literal["modbus-rtu"], AnyCase] = "modbus-rtu"

    @property
    def stops(self) -> int:
        return self.stop_bits or (2 if self.parity == "none" else 1)

    @property
    def speed(self) -> Speed:
        return Speed(self.baud, bits=9 + (self.parity != "none") + self.stops)

    @property
    def framing(self) -> str:
        """As data sheets write it: `19200 8E1`."""
        return f"{self.baud} 8{self.parity[0].upper()}{self.stops}"


class ConverterDevice(RtuDevice, _AtHost):
    """One unit of a Modbus RTU bus, behind a converter that passes its frames over TCP as they are."""

    protocol: Annotated[Literal["modbus-rtu-over-tcp"], AnyCase] = "modbus-rtu-over-tcp"
    baud: Baud | None = Field(
        None, description="The speed that is set in the converter, for the bus's timing."
    )

    @property
    def speed(self) -> Speed | None:
        return Speed(self.baud) if self.baud else None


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
