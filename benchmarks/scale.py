"""Ten times the blocks and points: compile time, scan time and memory."""

import multiprocessing
import os
import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.figures import Figure
from benchmarks.logic import CIRCUITS, changes, cycle_times, mean_scan
from wayside import Controller

SMALL, LARGE, LIMIT, ROUNDS, CYCLES = 100, 1000, 12, 3, 30


def write_site(folder: Path, cells: int) -> None:
    """Ten blocks, three inputs and two outputs for each cell."""
    inputs = [f"{circuit}_{k}" for k in range(cells) for circuit in CIRCUITS]
    outputs = [f"{output}_{k}" for k in range(cells) for output in ("warn", "gate")]
    lines = ["format: 1", "devices:", "  rack: {protocol: modbus-tcp, host: 127.0.0.1}", "inputs:"]
    lines += [f"  {name}: {{device: rack, discrete_input: {n}}}" for n, name in enumerate(inputs)]
    lines += ["outputs:", *(f"  {name}: {{device: rack, coil: {n}}}" for n, name in enumerate(outputs))]
    (folder / "map.yaml").write_text("\n".join(lines))
    call = "c{0}(west := west_{0}, island := island_{0}, east := east_{0}, "
    call += "warn => warn_{0}, gate_down => gate_{0});"
    main = ["PROGRAM main VAR", *(f"c{k} : CELL;" for k in range(cells)), "END_VAR"]
    main += [*map(call.format, range(cells)), "END_PROGRAM"]
    (folder / "main.st").write_text("\n".join([Path(__file__).with_name("cell.st").read_text(), *main]))
    (folder / "site.yaml").write_text("format: 1\nlogic: [main.st]\nio_map: map.yaml\n")


def peak_kilobytes() -> int:
    # Not getrusage, whose peak is inherited from the parent process.
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def compiling(cells: int) -> tuple[float, float]:
    """Seconds to compile with an empty cache, and peak megabytes beyond those of a one-cell site."""
    with TemporaryDirectory() as name:
        os.environ["XDG_CACHE_HOME"] = name
        write_site(Path(name), 1)
        Controller.load(name)
        idle = peak_kilobytes()
        write_site(Path(name), cells)
        start = time.process_time()
        Controller.load(name)
        return time.process_time() - start, (peak_kilobytes() - idle) / 1024


def scanning(cells: int) -> Callable[[], list[float]]:
    """A function that times the scans of one cycle."""
    with TemporaryDirectory() as name:
        write_site(Path(name), cells)
        plc = Controller.load(name)

    def put(circuit: str, k: int, on: bool) -> None:
        plc[f"{circuit}_{k}"] = on

    return partial(cycle_times, changes(cells), put, plc.scan)


def _figure(what: str, unit: str, small: float, large: float) -> Figure:
    name = f"Ten times the blocks and points: {what}"
    measured = f"{large:.1f} {unit}, {large / small:.1f} times"
    baseline = f"{small:.3g} {unit} for 1,000 blocks and 500 points"
    return Figure(name, measured, baseline, f"at most {LIMIT} times", large / small <= LIMIT)


def run() -> list[Figure]:
    """The two sizes take turns, so that a slow spell of the machine falls on both."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        seconds, megabytes = zip(*pool.map(compiling, [SMALL, LARGE] * ROUNDS), strict=True)
    sizes = scanning(SMALL), scanning(LARGE)
    cycles = [cycle() for _ in range(CYCLES) for cycle in sizes]
    return [
        _figure("compile time", "s", min(seconds[::2]), min(seconds[1::2])),
        _figure("scan time", "us", mean_scan(cycles[::2]) * 1e6, mean_scan(cycles[1::2]) * 1e6),
        _figure("peak memory", "MB", min(megabytes[::2]), min(megabytes[1::2])),
    ]
