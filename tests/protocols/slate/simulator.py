import asyncio
import json
from contextlib import closing


class SimulatedSlate:
    def __init__(self, devices, points):
        self.cells = {point.address.name: point.safe for point in points}
        self._silent, self._server = False, None

    async def start(self, address):
        self._server = await asyncio.start_server(self._answer, address.host, address.port)

    async def stop(self):
        if self._server:
            self._server.close()

    def set(self, point, value):
        self.cells[point.address.name] = value

    def get(self, point):
        return self.cells[point.address.name]

    def silence(self, device, silent):
        self._silent = silent

    async def _answer(self, reader, writer):
        with closing(writer):
            if (line := await reader.readline()) and not self._silent:
                self.cells |= json.loads(line)
                writer.write(json.dumps(self.cells).encode() + b"\n")
