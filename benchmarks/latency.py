"""From an input changing in a Modbus device to the output's write arriving there, at a 10 ms scan.

The real service copies eight inputs to eight coils. Each input changes at a random moment after its last
change came back. The baseline is the usual loop on pymodbus's client: read, copy, write, and sleep until the
next period. The device stands for separate hardware, so it runs at realtime priority where that is allowed.
"""

import asyncio
import logging
import multiprocessing
import random
import statistics
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import uvloop
from pymodbus.client import AsyncModbusTcpClient

from benchmarks.figures import Figure
from tests.service.running import Running
from tests.support import free_port, until, write_files
from wayside.host.clock import DeadlineTimer, claim_realtime
from wayside.protocols.modbus.simulator import ModbusRack
from wayside.site import load_site
from wayside.text.durations import MILLISECOND, SECOND

PERIOD = 10 * MILLISECOND
CHANNELS, WARM_UP, SAMPLES = 8, 400, 6000


def write_site(folder, port):
    inputs = ", ".join(f"in{n}: {{device: rack, discrete_input: {n}}}" for n in range(CHANNELS))
    outputs = ", ".join(f"out{n}: {{device: rack, coil: {n}}}" for n in range(CHANNELS))
    files = {
        "site.yaml": "format: 1\nscan: 10ms\nlogic: [main.st]\nio_map: map.yaml\n",
        "map.yaml": f"""
            format: 1
            devices: {{rack: {{protocol: modbus-tcp, host: 127.0.0.1, port: {port}}}}}
            inputs: {{{inputs}}}
            outputs: {{{outputs}}}
        """,
        "main.st": f"PROGRAM main {' '.join(f'out{n} := in{n};' for n in range(CHANNELS))} END_PROGRAM",
    }
    return write_files(folder, files)


class TimingRack(ModbusRack):
    def __init__(self, io_map):
        super().__init__(io_map.devices, [*io_map.inputs.values(), *io_map.outputs.values()])
        self.latencies = []
        self._pairs = list(zip(io_map.inputs.values(), io_map.outputs.values(), strict=True))
        self._timers = [DeadlineTimer(lambda n=n: self._change(n)) for n in range(CHANNELS)]
        self._changed_at = {}
        self._dice = random.Random(1)
        for timer in self._timers:
            timer.set(0)

    def _change(self, channel):
        contact, _ = self._pairs[channel]
        self.set(contact, not self.get(contact))
        self._changed_at[channel] = time.monotonic_ns()

    def answer(self, unit, request):
        now = time.monotonic_ns()
        reply = super().answer(unit, request)
        for channel in list(self._changed_at) if request[0] in (5, 15) else ():
            contact, coil = self._pairs[channel]
            if self.get(coil) == self.get(contact):
                self.latencies.append(now - self._changed_at.pop(channel))
                # A whole number of periods, so that every phase of the scan is as likely as any other.
                self._timers[channel].set(now + MILLISECOND + self._dice.randrange(2 * PERIOD))
        return reply


async def _play_device(folder):
    io_map = load_site(folder).io_map
    claim_realtime()
    rack = TimingRack(io_map)
    await rack.start(io_map.devices["rack"].address)
    while len(rack.latencies) < WARM_UP + SAMPLES:
        await asyncio.sleep(0.5)
    await rack.stop()
    return rack.latencies[WARM_UP:]


def _device(folder):
    return uvloop.run(asyncio.wait_for(_play_device(folder), 300))


async def _service(folder):
    async with Running(folder, folder.parent / "state"):
        await asyncio.Event().wait()


async def _plain_loop(folder):
    port = load_site(folder).io_map.devices["rack"].port
    client = AsyncModbusTcpClient("127.0.0.1", port=port, reconnect_delay=0)
    try:
        await until(client.connect, 120)
        while True:
            await client.write_coils(0, (await client.read_discrete_inputs(0, count=CHANNELS)).bits)
            await asyncio.sleep(-time.monotonic_ns() % PERIOD / SECOND)
    finally:
        client.close()


async def measure(controller):
    with (
        tempfile.TemporaryDirectory() as work,
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as apart,
    ):
        folder = write_site(Path(work, "site"), free_port())
        running = asyncio.create_task(controller(folder))
        latencies = await asyncio.wrap_future(apart.submit(_device, folder))
        running.cancel()
        await asyncio.gather(running, return_exceptions=True)
    return latencies


def _p99(latencies):
    return statistics.quantiles(latencies, n=100)[98]


def _shown(latencies):
    figures = {"p99": _p99(latencies), "median": statistics.median(latencies), "worst": max(latencies)}
    return ", ".join(f"{name} {value / MILLISECOND:.1f} ms" for name, value in figures.items())


def run() -> list[Figure]:
    logging.getLogger("pymodbus").setLevel(logging.CRITICAL)
    ours, plain = asyncio.run(measure(_service)), asyncio.run(measure(_plain_loop))
    return [
        Figure(
            "Input to output, wire to wire, at 10 ms",
            _shown(ours),
            f"a plain pymodbus loop: {_shown(plain)}",
            "p99 under 22 ms",
            _p99(ours) <= 2 * PERIOD + 2 * MILLISECOND,
        )
    ]
