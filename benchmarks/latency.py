"""From an input changing in a Modbus device to the output's write arriving there, at a 10 ms scan.

The real service copies eight inputs to eight coils. Each input changes at a random moment after its last
change came back. Today's service and the release's take turns at one device. Another baseline is the usual
loop on pymodbus's client: read, copy, write, and sleep until the next period. The device stands for separate
hardware, so it runs at realtime priority where that is allowed.
"""

import asyncio
import logging
import multiprocessing
import random
import statistics
import tempfile
import time
from collections.abc import Sequence
from multiprocessing.connection import Connection
from pathlib import Path

import uvloop
from pymodbus.client import AsyncModbusTcpClient

from benchmarks.figures import Figure
from benchmarks.release import Comparison, Environment, in_turns
from tests.service.running import Running
from tests.support import free_port, until, write_files
from wayside.host.clock import DeadlineTimer, claim_realtime
from wayside.protocols.modbus.simulator import ModbusRack
from wayside.site import load_site
from wayside.text.durations import MILLISECOND, SECOND

PERIOD = 10 * MILLISECOND
CHANNELS, ROUNDS = 8, 6
#: Changes in each turn.
WARM_UP, SAMPLES = 400, 3000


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


async def _play_device(folder: Path, pipe: Connection) -> None:
    """Says when it listens. Then it answers each number on `pipe` with that many new latencies."""
    io_map = load_site(folder).io_map
    claim_realtime()
    rack = TimingRack(io_map)
    await rack.start(io_map.devices["rack"].address)
    pipe.send(None)
    while True:
        wanted = await asyncio.to_thread(pipe.recv)
        rack.latencies.clear()
        while len(rack.latencies) < wanted:
            await asyncio.sleep(0.1)
        pipe.send(rack.latencies[:wanted])


def _device(folder: Path, pipe: Connection) -> None:
    uvloop.run(_play_device(folder, pipe))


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


async def measure(work: Path) -> tuple[list[list[float]], list[list[float]], list[float]]:
    """Latencies in milliseconds: of today's turns, of the release's, and of the plain loop."""
    folder, context = write_site(work / "site", free_port()), multiprocessing.get_context("spawn")
    pipe, theirs = context.Pipe()
    device = context.Process(target=_device, args=(folder, theirs), daemon=True)

    async def reply() -> list[int]:
        assert await asyncio.to_thread(pipe.poll, 120), "the outputs do not follow the inputs"
        return pipe.recv()

    async def sample() -> list[float]:
        pipe.send(WARM_UP + SAMPLES)
        return [latency / MILLISECOND for latency in (await reply())[WARM_UP:]]

    async def turn(state: Path, env: Environment) -> list[float]:
        async with Running(folder, state, env):
            return await sample()

    device.start()
    theirs.close()
    try:
        await reply()
        today, release = await in_turns(work, ROUNDS, turn)
        looping = asyncio.create_task(_plain_loop(folder))
        plain = await sample()
        looping.cancel()
        await asyncio.gather(looping, return_exceptions=True)
    finally:
        device.kill()
        device.join()
    return today, release, plain


def _p99(latencies: Sequence[float]) -> float:
    return statistics.quantiles(latencies, n=100)[98]


def _shown(latencies: Sequence[float]) -> str:
    figures = {"p99": _p99(latencies), "median": statistics.median(latencies), "worst": max(latencies)}
    return ", ".join(f"{name} {value:.1f} ms" for name, value in figures.items())


def run() -> list[Figure]:
    logging.getLogger("pymodbus").setLevel(logging.CRITICAL)
    with tempfile.TemporaryDirectory() as work:
        today, release, plain = asyncio.run(measure(Path(work)))
    ours, released = ([latency for turn in turns for latency in turn] for turns in (today, release))
    figures = [
        Figure(
            "Input to output, wire to wire, at 10 ms",
            _shown(ours),
            f"the release: {_shown(released)}; a plain pymodbus loop: {_shown(plain)}",
            "p99 under 22 ms",
            _p99(ours) <= 2 * PERIOD / MILLISECOND + 2,
        )
    ]
    for name, of in (("median", statistics.median), ("p99", _p99)):
        comparison = Comparison([*map(of, today)], [*map(of, release)], resolution=0.1)
        figures.append(comparison.figure(f"Input to output, {name}", "ms"))
    return figures
