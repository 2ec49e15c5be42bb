"""The device that `wayside demo` runs."""

import asyncio
import json
from collections.abc import Mapping
from contextlib import closing

from wayside.lang.types import Raw
from wayside.protocols.conversion import from_field, to_field
from wayside.site.addresses import Address
from wayside.site.map.io_map import Point

from . import LIMITS, SlateDevice, cell_of


class SimulatedSlate:
    def __init__(self, devices: Mapping[str, SlateDevice], points: list[Point]) -> None:
        self.cells: dict[str, float] = {}
        self._silent = False
        self._server: asyncio.Server | None = None
        for point in points:
            self.set(point, point.safe)

    async def start(self, address: Address) -> None:
        self._server = await asyncio.start_server(self._answer, address.host, address.port)

    async def stop(self) -> None:
        if self._server:
            self._server.close()

    def set(self, point: Point, value: Raw) -> None:
        self.cells[cell_of(point)] = to_field(point, value, LIMITS)[0]

    def get(self, point: Point) -> Raw | None:
        return from_field(point, self.cells[cell_of(point)])[0]

    def silence(self, device: str, silent: bool) -> None:
        self._silent = silent

    async def _answer(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with closing(writer):
            if (line := await reader.readline()) and not self._silent:
                self.cells |= json.loads(line)
                writer.write(json.dumps(self.cells).encode() + b"\n")
