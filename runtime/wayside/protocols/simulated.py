"""Real servers, on loopback or on pseudo-terminals, that play the devices of an I/O map."""

from __future__ import annotations

import os
from pkgutil import resolve_name
from typing import Protocol, Self

from wayside.lang.types import Raw
from wayside.site.addresses import Address, SerialPort
from wayside.site.map.io_map import IoMap, Point
from wayside.site.map.protocol import protocol_of
from wayside.text.diagnostics import Diagnostic, InputError


class SimulatedServer(Protocol):
    """The devices at one address. It is made from a dict of them by name, and a list of their points.

    `get` gives None for what is no value of the point's type. A silent device answers nothing.
    """

    async def start(self, address: Address | SerialPort) -> None: ...
    async def stop(self) -> None: ...
    def set(self, point: Point, value: Raw) -> None: ...
    def get(self, point: Point) -> Raw | None: ...
    def silence(self, device: str, silent: bool) -> None: ...


class SimulatedDevices:
    """Each device at its address in the map, with every point at its safe value.

    Values are raw, and as logic sees them: scaling and inversion are undone on the way to the wire.
    A serial port becomes a link to a pseudo-terminal, so its path must be free, and outside /dev.
    """

    def __init__(self, io_map: IoMap) -> None:
        self._map = io_map
        self._points = io_map.outputs | io_map.inputs
        self._servers: dict[Address | SerialPort, SimulatedServer] = {}
        self._running: list[SimulatedServer] = []
        self._server_of: dict[str, SimulatedServer] = {}
        for address in dict.fromkeys(device.address.canonical for device in io_map.devices.values()):
            devices = {
                n: device for n, device in io_map.devices.items() if device.address.canonical == address
            }
            points = [point for point in self._points.values() if point.device in devices]
            protocol = protocol_of(next(iter(devices.values())))
            self._servers[address] = resolve_name(protocol.simulator)(devices, points)
            self._server_of.update(dict.fromkeys(devices, self._servers[address]))

    async def __aenter__(self) -> Self:
        await self.start()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.stop()

    async def start(self) -> None:
        """Raises InputError for a port in use, or for a device that may be real."""
        if real := [
            Diagnostic(
                self._map.spans.get(("devices", name)),
                f"device `{name}` is at {device.address}, {why[0]}",
                why[1],
            )
            for name, device in self._map.devices.items()
            if (why := _may_be_real(device.address))
        ]:
            raise InputError(real)
        for address, server in self._servers.items():
            self._running.append(server)
            try:
                await server.start(address)
            except OSError as error:
                await self.stop()
                name = next(name for name, its in self._server_of.items() if its is server)
                reason = os.strerror(error.errno).lower() if error.errno else error
                raise InputError.at(
                    self._map.spans.get(("devices", name)),
                    f"cannot simulate device `{name}` at {address}: {reason}",
                    "Stop what is using that port, such as another demo, or change the port.",
                ) from None

    async def stop(self) -> None:
        while self._running:
            await self._running.pop().stop()

    def set(self, tag: str, value: Raw) -> None:
        point = self._points[tag]
        self._server_of[point.device].set(point, value)

    def get(self, tag: str) -> Raw:
        point = self._points[tag]
        value = self._server_of[point.device].get(point)
        return point.safe if value is None else value

    def silence(self, device: str, silent: bool = True) -> None:
        """A silent device accepts connections and answers nothing."""
        self._server_of[device].silence(device, silent)


def _may_be_real(address: Address | SerialPort) -> tuple[str, str] | None:
    """Why nothing is simulated there, and a hint."""
    if isinstance(address, Address):
        hint = "Use a copy of the map with 127.0.0.1 for its host."
        return None if address.is_loopback else ("and only devices on loopback can be simulated", hint)
    if os.path.lexists(address.path) or address.canonical.path.startswith("/dev/"):
        hint = "Use a copy of the map whose `serial` is a path outside /dev that does not exist yet."
        return "and a real serial port cannot be simulated", hint
    return None
