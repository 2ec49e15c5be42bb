"""From starting `wayside run` to the first write that a device sees, against the time to import asyncua."""

import asyncio
import os
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from benchmarks.figures import Figure
from tests.service.running import Running, on_free_ports
from tests.support import until
from wayside.protocols.modbus.header import HEADER, framed
from wayside.protocols.modbus.simulator import ModbusUnit

SITES = ("jackson", "wheaton")
ROUNDS, COLD_ROUNDS = 9, 3
TARGET = 1.5

_WRITES = (5, 6, 15, 16, 22)


@dataclass(frozen=True)
class _Start:
    """Seconds from the start of the process."""

    first_output: float
    servers: float


def _play_device(listener: socket.socket, writes: list[float]) -> None:
    """Answers until the service hangs up, and notes when each write came."""
    unit = ModbusUnit()
    with listener.accept()[0] as connection, connection.makefile("rb") as stream:
        while header := stream.read(HEADER.size):
            transaction, _, length, number = HEADER.unpack(header)
            request = stream.read(length - 1)
            if request[0] in _WRITES:
                writes.append(time.perf_counter())
            connection.sendall(framed(transaction, number, unit.answer(request)))


async def _start(site: Path, cache: Path) -> _Start:
    service, writes = Running(site, site / "state", {"XDG_CACHE_HOME": str(cache)}), list[float]()
    assert {"opcua", "web"} <= service.site.servers.keys()
    (device,) = service.site.io_map.devices.values()
    with socket.create_server((device.address.host, device.address.port)) as listener:
        listener.settimeout(120)
        playing = asyncio.gather(asyncio.to_thread(_play_device, listener, writes), return_exceptions=True)
        began = time.perf_counter()
        async with service:
            servers = time.perf_counter()
            await until(lambda: writes)
        await playing
    return _Start(writes[0] - began, servers - began)


def _import_asyncua() -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, "-c", "import asyncua"], check=True)
    return time.perf_counter() - began


async def _measure(name: str, work: Path) -> list[Figure]:
    site = on_free_ports(name, work / name)
    await _start(site, work / "cache")
    # The two take turns, so that a busy moment slows both.
    rounds = [(await _start(site, work / "cache"), _import_asyncua()) for _ in range(ROUNDS)]
    cold = [await _start(site, work / f"empty-{name}-{n}") for n in range(COLD_ROUNDS)]
    baseline = statistics.median(seconds for _, seconds in rounds)

    def figure(what: str, times: list[float], target: float | None = None) -> Figure:
        seconds = statistics.median(times)
        return Figure(
            f"{name}: start to {what}",
            f"{seconds:.2f} s, {seconds / baseline:.2f} times",
            f"{baseline:.2f} s to import asyncua",
            f"at most {target} times" if target else "",
            seconds <= target * baseline if target else None,
        )

    return [
        figure("first output, warm cache", [it.first_output for it, _ in rounds], TARGET),
        figure("every server answering, warm cache", [it.servers for it, _ in rounds]),
        figure("first output, empty cache", [it.first_output for it in cold]),
    ]


def run() -> list[Figure]:
    # An installed wayside has its bytecode, as asyncua does. The first start writes it.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as work:
        return [figure for name in SITES for figure in asyncio.run(_measure(name, Path(work)))]
