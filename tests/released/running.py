"""Runs a copy of Mill Road against a simulated rack, by public means alone."""

import asyncio
import json
import subprocess
from contextlib import asynccontextmanager, suppress

import aiohttp
from pymodbus.client import AsyncModbusTcpClient
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from tests.support import WAYSIDE, until, wayside

# The rack's input registers in order, with no train, the door shut and 13.5 V.
_AT_REST = {"west_tr": 1, "island_tr": 1, "east_tr": 1, "door_open": 0, "battery": 54}
# A recording keeps the absolute path of the I/O map. This one is the same on every computer.
_SITE = "/proc/self/cwd/site"


@asynccontextmanager
async def rack(port):
    """Serve the rack, and give a function that sets its inputs: `await wire(door_open=1)`."""
    registers = SimData(0, values=[*_AT_REST.values(), *[0] * 20], datatype=DataType.REGISTERS)
    server = ModbusTcpServer(SimDevice(1, simdata=[registers]), address=("127.0.0.1", port))
    await server.serve_forever(background=True)

    async def wire(**inputs):
        async with AsyncModbusTcpClient("127.0.0.1", port=port) as client:
            for name, value in inputs.items():
                await client.write_register(list(_AT_REST).index(name), value)

    try:
        yield wire
    finally:
        await server.shutdown()


class Service:
    """`async with Service(folder, ports)` runs `folder`/site on `folder`/state until the block ends."""

    def __init__(self, folder, ports):
        self.folder, self._web = folder, f"http://127.0.0.1:{ports['web']}"
        self._log = folder / "run.log"

    async def __aenter__(self):
        with self._log.open("w") as log:
            self.process = self.start("run", stderr=log)
        self.http = aiohttp.ClientSession(self._web, cookie_jar=aiohttp.CookieJar(unsafe=True))
        try:
            await until(self._is_up, 120)
            await self.shows("mill_xr", True)
        except BaseException:
            await self.__aexit__()
            raise
        return self

    async def __aexit__(self, *_):
        await self.http.close()
        await stop(self.process)
        assert "Traceback" not in self._log.read_text(), self._log.read_text()

    async def _is_up(self):
        assert self.process.poll() is None, self._log.read_text()
        with suppress(aiohttp.ClientConnectionError):
            return (await self.request("GET", "/healthz"))[0] == 200

    def start(self, command, *arguments, **options):
        line = [*WAYSIDE, command, _SITE, *arguments, "--state", "state"]
        return subprocess.Popen(line, cwd=self.folder, stdin=subprocess.DEVNULL, **options)

    async def run(self, command, *arguments, **options):
        """Run `wayside COMMAND site ARGUMENTS --state state`."""
        line = [command, _SITE, *arguments, "--state", "state"]
        return await asyncio.to_thread(wayside, *line, cwd=self.folder, **options)

    async def request(self, method, path, body=None):
        """The status and the JSON of the reply."""
        async with self.http.request(method, path, json=body) as reply:
            return reply.status, json.loads(await reply.text())

    async def get(self, path):
        return (await self.request("GET", path))[1]

    async def log_in(self, user, password):
        return await self.request("POST", "/api/login", {"user": user, "password": password})

    async def shows(self, name, value):
        """Wait until a tag has this value: a bool, or the text of any other."""

        async def there():
            tags = (await self.get(f"/api/tags?search={name}"))["tags"]
            return any(tag["name"] == name and tag["value"] == value for tag in tags)

        await until(there)


async def stop(process):
    process.terminate()
    try:
        await until(lambda: process.poll() is not None)
    finally:
        process.kill()
