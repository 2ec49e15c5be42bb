"""Network addresses and serial ports as site files write them. Nothing here looks a host name up."""

from __future__ import annotations

import ipaddress
import os
import re
from dataclasses import dataclass
from typing import Annotated

from wayside.site.yaml.fields import Parsed
from wayside.site.yaml.reader import Problem, describe

LOOPBACK = "127.0.0.1"

_HOST_NAME = re.compile(r"(?!.{254})(?![0-9.]+$)[a-z0-9_][a-z0-9_-]{0,62}(\.[a-z0-9_][a-z0-9_-]{0,62})*\.?")
_HOST_AND_PORT = re.compile(r"(?:(\[[^\]]*\]|[^:]*):)?([0-9]{1,9})")


@dataclass(frozen=True, slots=True)
class Address:
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    @property
    def is_loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"

    @property
    def canonical(self) -> Address:
        """The same for two ways of writing one address, as far as that can be told without a look-up."""
        return Address(LOOPBACK, self.port) if self.host == "localhost" else self

    def as_json(self) -> dict[str, object]:
        return {"host": self.host, "port": self.port}


@dataclass(frozen=True, slots=True)
class SerialPort:
    path: str

    def __str__(self) -> str:
        return self.path

    @property
    def canonical(self) -> SerialPort:
        """The same for a link and the port that it points to now."""
        return SerialPort(os.path.realpath(self.path))

    def as_json(self) -> dict[str, object]:
        return {"host": None, "port": None, "serial": self.path}


def _serial_path(text: str) -> str:
    path = text.strip()
    if not path.startswith("/") or path.endswith("/") or not path.isprintable():
        hint = "Write its whole path, like `/dev/ttyUSB0`. One under /dev/serial/by-id/ outlasts a reboot."
        raise Problem(f"{describe(text)} is not a serial port", hint)
    return path


def parse_host(text: str) -> str:
    host = text.strip().lower()
    try:
        return str(ipaddress.ip_address(host.removeprefix("[").removesuffix("]")))
    except ValueError:
        if _HOST_NAME.fullmatch(host):
            return host
    hint = "Write it like `192.168.1.20` or `rack.local`, with no port and no leading zeros."
    raise Problem(f"{describe(text)} is not a host name or an IP address", hint)


def _listen(text: str) -> Address:
    if not (found := _HOST_AND_PORT.fullmatch(text.strip())):
        hint = "Write a host and a port, like `127.0.0.1:4840`, or a port alone for loopback."
        raise Problem(f"{describe(text)} is not an address to listen on", hint)
    return Address(parse_host(found[1] or LOOPBACK), parse_port(found[2]))


def parse_port(digits: str) -> int:
    if not 1 <= int(digits) <= 65535:
        raise Problem(f"{digits} is not a port", "A port is from 1 to 65535.")
    return int(digits)


def _network(text: str) -> ipaddress.IPv4Network | ipaddress.IPv6Network:
    try:
        return ipaddress.ip_network(text.strip())
    except ValueError:
        hint = "Write it like `10.0.0.5` or `10.0.0.0/24`."
        raise Problem(f"{describe(text)} is not an IP address or the start of a network", hint) from None


Host = Annotated[str, Parsed(parse_host, "a host name or an IP address")]
SerialPath = Annotated[str, Parsed(_serial_path, "a serial port")]
Listen = Annotated[Address, Parsed(_listen, "an address to listen on", ("string", "integer"))]
Network = Annotated[ipaddress.IPv4Network | ipaddress.IPv6Network, Parsed(_network, "an IP address")]
