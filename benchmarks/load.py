"""Missed scans with 16 Modbus devices and 2,000 points, while an OPC UA client and a browser watch.

It is the real service, with its recorder. The devices, the client and Chromium share the machine with it. The
devices stand for separate hardware, so they run at realtime priority where that is allowed. Every analogue
input changes five times a second, and every digital input about every five seconds. Today's service and
the release's take turns at the same devices. Another baseline is a timer loop that does nothing, at the same
period and priority and at the same time: what it misses, the machine lost. Set WAYSIDE_LOAD to a duration to
change how long each service is measured, over all its turns.
"""

import asyncio
import contextlib
import itertools
import logging
import multiprocessing
import os
import random
import shutil
import statistics
import tempfile
import time
from collections.abc import AsyncIterator, Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil
import uvloop

from benchmarks.figures import Figure
from benchmarks.release import Comparison, Environment, in_turns
from tests.service.running import Running
from tests.support import free_port, until, write_files
from wayside.host.clock import DeadlineTimer, Grid, claim_realtime
from wayside.protocols.modbus.simulator import ModbusUnit
from wayside.protocols.simulated import SimulatedDevices
from wayside.site import load_site
from wayside.text.durations import MILLISECOND, SECOND, parse_duration

DEVICES = 16
CONTACTS, ANALOGUES, COILS, SETPOINTS = 64, 24, 32, 5
READS_A_SECOND = 5
READ_INPUT_REGISTERS = 4
ROUNDS = 5

_BLOCK = """
FUNCTION_BLOCK Channel
VAR_INPUT a, b : BOOL; END_VAR
VAR_OUTPUT q : BOOL; END_VAR
VAR delay : TON; END_VAR
delay(IN := a AND NOT b, PT := T#300ms);
q := delay.Q;
END_FUNCTION_BLOCK
"""


def write_plant(folder, period_ms):
    devices, inputs, outputs, blocks, calls = [], [], [], [], []
    for d in (f"d{n}" for n in range(DEVICES)):
        devices.append(f"  {d}: {{protocol: modbus-tcp, host: 127.0.0.1, port: {free_port()}}}")
        inputs += [f"  {d}_in{n}: {{device: {d}, discrete_input: {n}}}" for n in range(CONTACTS)]
        inputs += [
            f"  {d}_ai{n}: {{device: {d}, input_register: {n}, type: REAL, encoding: int16, scale: 0.1}}"
            for n in range(ANALOGUES)
        ]
        for n in range(COILS):
            outputs.append(f"  {d}_out{n}: {{device: {d}, coil: {n}}}")
            blocks.append(f"  {d}_c{n} : Channel;")
            calls.append(f"{d}_c{n}(a := {d}_in{2 * n}, b := {d}_in{2 * n + 1}, q => {d}_out{n});")
        for n in range(SETPOINTS):
            outputs.append(f"  {d}_ao{n}: {{device: {d}, holding_register: {2 * n}, type: REAL}}")
            calls.append(f"{d}_ao{n} := ({d}_ai{n} + {d}_ai{n + SETPOINTS}) / 2.0;")
    site = f"""
        format: 1
        name: Load
        scan: {period_ms}ms
        logic: [main.st]
        io_map: map.yaml
        opcua: {{listen: "127.0.0.1:{free_port()}"}}
        web: {{listen: "127.0.0.1:{free_port()}"}}
    """
    io_map = ["format: 1", "devices:", *devices, "inputs:", *inputs, "outputs:", *outputs]
    logic = [_BLOCK, "PROGRAM main", "VAR", *blocks, "END_VAR", *calls, "END_PROGRAM"]
    return write_files(
        folder, {"site.yaml": site, "map.yaml": "\n".join(io_map), "main.st": "\n".join(logic)}
    )


def count_requests(function, counter):
    """Of every simulated Modbus device in this process."""
    answer = ModbusUnit.answer

    def count_and_answer(unit, request):
        counter.value += request[0] == function
        return answer(unit, request)

    ModbusUnit.answer = count_and_answer


async def play_devices(folder, polls):
    """`polls` starts at 1 once the devices listen."""
    count_requests(READ_INPUT_REGISTERS, polls)
    io_map, dice = load_site(folder).io_map, random.Random(1)
    contacts = [name for name in io_map.inputs if "_in" in name]
    analogues = [name for name in io_map.inputs if "_ai" in name]
    async with SimulatedDevices(io_map) as devices:
        claim_realtime()
        polls.value = 1
        for tick in itertools.count():
            for name in analogues[tick % 10 :: 10]:
                devices.set(name, dice.uniform(0, 100))
            for name in dice.sample(contacts, len(contacts) // 250):
                devices.set(name, not devices.get(name))
            await asyncio.sleep(0.02)


async def _read_every_tag(folder, count):
    from asyncua import Client

    logging.getLogger("asyncua").setLevel(logging.ERROR)
    site = load_site(folder)
    async with Client(
        f"opc.tcp://{site.servers['opcua'].listen}", timeout=60, watchdog_intervall=60
    ) as client:
        nodes = [client.get_node(f"ns=2;s={tag}") for tag in (*site.io_map.inputs, *site.io_map.outputs)]
        while True:
            due = time.monotonic() + 1 / READS_A_SECOND
            assert None not in await client.read_values(nodes)
            count.value += 1
            await asyncio.sleep(due - time.monotonic())


async def idle_loop(period, missed):
    claim_realtime()
    grid = Grid(time.monotonic_ns(), period)

    def wake():
        due = grid.next
        missed.value += grid.take(time.monotonic_ns())[0] - due
        timer.set(grid.deadline)

    timer = DeadlineTimer(wake)
    wake()
    await asyncio.Event().wait()


def _main(work, *arguments):
    uvloop.run(work(*arguments))


@contextlib.contextmanager
def in_process(work, argument):
    """Run `work(argument, counter)` in a process of its own, and give the counter."""
    context = multiprocessing.get_context("spawn")
    counter = context.RawValue("q")
    process = context.Process(target=_main, args=(work, argument, counter), daemon=True)
    process.start()
    try:
        yield counter
        assert process.is_alive(), f"{work.__name__} ended early"
    finally:
        process.kill()
        process.join()


@contextlib.asynccontextmanager
async def _browser() -> AsyncIterator[Any]:
    from playwright.async_api import async_playwright

    async with async_playwright() as playwright:
        installed = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = await playwright.chromium.launch(executable_path=installed)
        yield browser
        await browser.close()


@contextlib.asynccontextmanager
async def _page(browser: Any, address: object) -> AsyncIterator[list[None]]:
    """The page of all tags. Gives a list that grows by one for each update that it is sent."""
    updates: list[None] = []
    page = await browser.new_page()
    page.on("websocket", lambda socket: socket.on("framereceived", lambda _: updates.append(None)))
    await page.goto(f"http://{address}/#tags", timeout=120_000)
    await page.get_by_text("d0_ai0", exact=True).first.wait_for(timeout=120_000)
    yield updates
    await page.close()


@dataclass(frozen=True)
class Outcome:
    period_ms: int
    due: int
    missed: int
    idle_missed: int
    cpu: float
    polls: float
    reads: float
    updates: float
    losses: int
    realtime: bool

    @property
    def holds(self):
        """Missing no scan counts only if the devices were kept and the observers were served."""
        served = self.reads >= 0.9 * READS_A_SECOND and self.updates > 0
        return self.missed < 0.001 * self.due and not self.losses and self.polls >= 0.9 and served

    def __str__(self):
        return (
            f"{self.missed} of {self.due} missed ({self.missed / self.due:.3%}); "
            f"{self.cpu * 1000:.2f} ms of CPU and {self.polls:.2f} polls of each device a scan; "
            f"{self.reads:.1f} OPC UA reads and {self.updates:.1f} page updates a second"
            + f"; {self.losses} devices lost"
            * bool(self.losses)
        )


def _together(turns: Sequence[Outcome]) -> Outcome:
    counts = {
        key: sum(getattr(turn, key) for turn in turns) for key in ("due", "missed", "idle_missed", "losses")
    }
    rates = {
        key: statistics.mean(getattr(turn, key) for turn in turns)
        for key in ("cpu", "polls", "reads", "updates")
    }
    return Outcome(turns[0].period_ms, realtime=all(turn.realtime for turn in turns), **counts, **rates)


@dataclass(frozen=True)
class LoadedPlant:
    """All that stays from one turn to the next: the site, its devices, the idle loop and the browser."""

    work: Path
    period_ms: int
    polls: Any
    idle_missed: Any
    browser: Any

    async def measure(self, state: Path, env: Environment, seconds: float) -> Outcome:
        async with contextlib.AsyncExitStack() as stack:
            service = await stack.enter_async_context(Running(self.work / "site", state, env))
            reads = stack.enter_context(in_process(_read_every_tag, service.folder))
            updates = await stack.enter_async_context(_page(self.browser, service.site.servers["web"].listen))
            await until(lambda: reads.value >= READS_A_SECOND, 120)
            scan_process = psutil.Process(service.process.pid)

            async def counters() -> tuple[bool, dict[str, Any]]:
                status = await service.ask("status")
                return status["realtime"], {
                    "time": time.monotonic(),
                    "scans": status["scans"],
                    "missed": status["missed"],
                    "polls": self.polls.value,
                    "cpu": sum(scan_process.cpu_times()[:2]),
                    "idle": self.idle_missed.value,
                    "reads": reads.value,
                    "updates": len(updates),
                }

            _, before = await counters()
            await asyncio.sleep(seconds)
            realtime, after = await counters()
            more = {key: after[key] - before[key] for key in after}
            return Outcome(
                self.period_ms,
                more["scans"] + more["missed"],
                more["missed"],
                more["idle"],
                more["cpu"] / more["scans"],
                more["polls"] / DEVICES / more["scans"],
                more["reads"] / more["time"],
                more["updates"] / more["time"],
                len(service.logged(" is lost")),
                realtime,
            )


@contextlib.asynccontextmanager
async def loaded_plant(period_ms: int) -> AsyncIterator[LoadedPlant]:
    async with contextlib.AsyncExitStack() as stack:
        work = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        polls = stack.enter_context(in_process(play_devices, write_plant(work / "site", period_ms)))
        idle_missed = stack.enter_context(in_process(idle_loop, period_ms * MILLISECOND))
        browser = await stack.enter_async_context(_browser())
        await until(lambda: polls.value, 120)
        yield LoadedPlant(work, period_ms, polls, idle_missed, browser)


async def _compare(seconds: float) -> tuple[list[Outcome], list[Outcome]]:
    async with loaded_plant(10) as plant:
        return await in_turns(plant.work, ROUNDS, lambda state, env: plant.measure(state, env, seconds))


def run() -> list[Figure]:
    seconds = parse_duration(os.environ.get("WAYSIDE_LOAD", "50s")) / SECOND
    today, release = asyncio.run(_compare(seconds / ROUNDS))
    ours, released = _together(today), _together(release)
    figures = [
        Figure(
            f"Missed scans at 10 ms under load, {'realtime' if ours.realtime else 'ordinary'} priority",
            str(ours),
            f"an idle loop beside it: {ours.idle_missed} missed. The release: {released}",
            "under 0.1 %",
            ours.holds,
        )
    ]

    def compared(of: Callable[[Outcome], float], resolution: float) -> Comparison:
        return Comparison([*map(of, today)], [*map(of, release)], resolution)

    missed = compared(lambda turn: 100 * turn.missed / turn.due, 100 / today[0].due)
    cpu = compared(lambda turn: 1000 * turn.cpu, 0.02)
    # A service could save time by reading its devices less often.
    between_polls = compared(lambda turn: turn.period_ms / turn.polls, 0.2)
    return [
        *figures,
        missed.figure("Missed scans under load", "%"),
        cpu.figure("CPU of the scan process under load", "ms a scan", most=0.5),
        between_polls.figure("Time between polls of a device under load", "ms"),
    ]
