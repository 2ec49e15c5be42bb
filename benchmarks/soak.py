"""Memory over a long run of Wheaton, with trains, device faults, reloads, and clients coming and going.

It takes 20 minutes, or as long as $WAYSIDE_SOAK says (`90s`, `2h`). Memory is flat if the last quarter of the
run averages within 2 % of the second. The first quarter is left out, since caches fill in it.
"""

import asyncio
import itertools
import logging
import os
import statistics
import tempfile
from collections import Counter
from pathlib import Path

import aiohttp
import psutil
from asyncua import Client
from pymodbus.client import AsyncModbusTcpClient

from benchmarks.figures import Figure
from tests.service.running import Running, on_free_ports
from wayside.demo.live import LiveField
from wayside.protocols.simulated import SimulatedDevices
from wayside.text.durations import SECOND, format_duration, parse_duration

SITE = "wheaton"
MEGABYTE = 1_000_000
SCAN_LIMIT = 80 * MEGABYTE
FLAT = 0.02


class _Subscriber:
    def datachange_notification(self, *_: object) -> None:
        pass


async def _opcua_visit(service: Running) -> None:
    async with Client(f"opc.tcp://{service.site.servers['opcua'].listen}", timeout=30) as client:
        nodes = [client.get_node(f"ns=2;s={tag}") for tag in service.site.io_map.outputs]
        subscription = await client.create_subscription(100, _Subscriber())
        await subscription.subscribe_data_change(nodes)
        await client.read_attributes(nodes)
        await asyncio.sleep(2)


async def _web_visit(service: Running) -> None:
    async with aiohttp.ClientSession(
        f"http://{service.site.servers['web'].listen}", raise_for_status=True
    ) as session:
        for path in ("/", "/metrics"):
            async with session.get(path) as response:
                await response.read()
        async with session.ws_connect(
            "/api/live", origin=f"http://{service.site.servers['web'].listen}"
        ) as live:
            for _ in range(10):
                await live.receive()


async def _modbus_visit(service: Running) -> None:
    listen = service.site.servers["modbus"].listen
    async with AsyncModbusTcpClient(listen.host, port=listen.port, timeout=30) as client:
        await client.read_discrete_inputs(0)


async def _engineer_visit(service: Running) -> None:
    await service.ask("get")
    await service.ask("force", name=next(iter(service.site.io_map.inputs)), value="FALSE", duration=SECOND)


async def _soak(folder: Path, seconds: float) -> list[Figure]:
    service = Running(on_free_ports(SITE, folder / SITE), folder / "state")
    site, done = service.site, Counter[str]()
    memory: dict[str, list[int]] = {"scan": [], "server": []}

    async def every(pause: float, label: str, action) -> None:
        while True:
            await asyncio.sleep(pause)
            await action(service)
            done[label] += 1

    async with SimulatedDevices(site.io_map) as devices, service, asyncio.TaskGroup() as group:
        victims = itertools.cycle(site.io_map.devices)

        async def outage(_: Running) -> None:
            devices.silence(name := next(victims), True)
            await asyncio.sleep(site.io_map.devices[name].stale_after / SECOND + 1)
            devices.silence(name, False)

        field = LiveField(site, devices, say=lambda _: None, press=lambda _: None)
        field.start_traffic()
        visits = {_opcua_visit: "opcua", _web_visit: "web", _modbus_visit: "modbus"}
        jobs = [
            field.run(),
            every(15, "device faults", outage),
            every(seconds / 16, "reloads", lambda _: service.ask("reload")),
            every(20, "clients", _engineer_visit),
            *(every(1, "clients", visit) for visit, server in visits.items() if server in site.servers),
        ]
        tasks = [group.create_task(job) for job in jobs]
        status = await service.ask("status")
        processes = {"scan": psutil.Process(status["pid"]), "server": psutil.Process(status["server_pid"])}
        for _ in range(400):
            await asyncio.sleep(seconds / 400)
            for name, process in processes.items():
                memory[name].append(process.memory_info().rss)
        status = await service.ask("status")
        for task in tasks:
            task.cancel()

    length = format_duration(int(seconds) * SECOND)
    load = ", ".join(f"{count:,} {label}" for label, count in sorted(done.items()))
    peak = max(memory["scan"])
    return [
        Figure(
            "Scan process, peak memory", f"{peak / MEGABYTE:.1f} MB", "", "under 80 MB", peak < SCAN_LIMIT
        ),
        *(_growth(f"{name.title()} process, memory over {length}", sizes) for name, sizes in memory.items()),
        Figure(f"Missed scans over {length}", f"{status['missed']:,} of {status['scans']:,}", load),
    ]


def _growth(name: str, sizes: list[int]) -> Figure:
    quarter = len(sizes) // 4
    early, late = statistics.mean(sizes[quarter : 2 * quarter]), statistics.mean(sizes[-quarter:])
    return Figure(
        name,
        f"{late / MEGABYTE:.1f} MB in the last quarter ({late / early - 1:+.1%})",
        f"{early / MEGABYTE:.1f} MB in the second",
        "flat",
        late <= early * (1 + FLAT),
    )


def run() -> list[Figure]:
    logging.getLogger("asyncua").setLevel(logging.CRITICAL)
    with tempfile.TemporaryDirectory() as folder:
        return asyncio.run(
            _soak(Path(folder), parse_duration(os.environ.get("WAYSIDE_SOAK", "20min")) / SECOND)
        )
