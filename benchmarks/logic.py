"""The scan of 1,000 standard blocks: machine code against the same logic in C, and against Python."""

import ctypes
import random
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.figures import Figure
from wayside import Controller

CELLS = 100
CYCLE = 700
CIRCUITS = {"west": range(100, 250), "island": range(200, 300), "east": range(260, 400)}
OUTPUTS = ("warn", "gate_down", "trains")
PERIOD = 10_000_000
ROUNDS = 15


def program(cells: int) -> str:
    return f"""{Path(__file__).with_name("cell.st").read_text()}
    PROGRAM main
    VAR_INPUT west, island, east : ARRAY[0..{cells - 1}] OF BOOL; END_VAR
    VAR cells : ARRAY[0..{cells - 1}] OF CELL; k : INT; END_VAR
    FOR k := 0 TO {cells - 1} DO
      cells[k](west := west[k], island := island[k], east := east[k]);
    END_FOR;
    END_PROGRAM
    """


def changes(cells: int) -> list[list[tuple[str, int, bool]]]:
    """The inputs that change in each scan of the cycle. The first scan sets them all."""

    def clear(circuit: str, cell: int, scan: int) -> bool:
        return (scan + 7 * cell) % CYCLE not in CIRCUITS[circuit]

    return [
        [
            (circuit, cell, clear(circuit, cell, scan))
            for circuit in CIRCUITS
            for cell in range(cells)
            if scan == 0 or clear(circuit, cell, scan) != clear(circuit, cell, scan - 1)
        ]
        for scan in range(CYCLE)
    ]


def busy_changes(cells: int) -> list[list[tuple[str, int, bool]]]:
    """A cycle in which each input changes in three scans of ten, so that hardly any block sleeps."""
    chance, clear = random.Random(1), {(circuit, cell): True for circuit in CIRCUITS for cell in range(cells)}
    cycle = []
    for _ in range(CYCLE):
        changed = {key: not on for key, on in clear.items() if chance.random() < 0.3}
        clear |= changed
        cycle.append([(*key, on) for key, on in changed.items()])
    return cycle


def cycle_times(
    inputs: list[list[tuple[str, int, bool]]], put: Callable, scan: Callable[[], None]
) -> list[float]:
    """The seconds that each scan of one cycle takes. Setting the inputs is not timed."""
    times = []
    for changed in inputs:
        for change in changed:
            put(*change)
        start = time.perf_counter()
        scan()
        times.append(time.perf_counter() - start)
    return times


def mean_scan(cycles: list[list[float]]) -> float:
    """The mean over the cycle of each scan's best time, which leaves out interruptions by other programs."""
    return statistics.mean(map(min, zip(*cycles, strict=True)))


class CellsInC:
    """cell.c. Its scan is called from Python as wayside's is: by a method that moves the time on."""

    def __init__(self, folder: Path) -> None:
        source, library = Path(__file__).with_name("cell.c"), folder / "cell.so"
        subprocess.run(["gcc", "-O2", "-shared", "-fPIC", "-o", library, source], check=True)
        self._scan = ctypes.CDLL(str(library)).scan
        self._scan.argtypes, self._scan.restype = (ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64), None
        self._inputs, self.outputs = (ctypes.c_bool * (3 * CELLS))(), (ctypes.c_int16 * (3 * CELLS))()
        self._in, self._out, self._now = ctypes.addressof(self._inputs), ctypes.addressof(self.outputs), 0

    def put(self, circuit: str, cell: int, on: bool) -> None:
        self._inputs[3 * cell + [*CIRCUITS].index(circuit)] = on

    def scan(self) -> None:
        self._scan(self._in, self._out, self._now)
        self._now += PERIOD


def setter(plc: Controller) -> Callable[[str, int, bool], None]:
    return lambda circuit, cell, on: plc.__setitem__(f"main.{circuit}[{cell}]", on)


def run() -> list[Figure]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "cells.st")
        path.write_text(program(CELLS))
        native, python = Controller.load(path, engine="native"), Controller.load(path, engine="python")
        in_c = CellsInC(Path(folder))
    sides = [(setter(native), native.scan), (setter(python), python.scan), (in_c.put, in_c.scan)]

    def measure(inputs: list[list[tuple[str, int, bool]]]) -> list[float]:
        cycles = [cycle_times(inputs, *side) for _ in range(ROUNDS) for side in sides]
        for plc in (native, python):
            outputs = [plc[f"main.cells[{k}].{name}"] for k in range(CELLS) for name in OUTPUTS]
            assert outputs == list(in_c.outputs), "they differ"
        return [mean_scan(cycles[n::3]) * 1e6 for n in range(3)]

    (quiet, quiet_python, quiet_c), (busy, slow, c) = measure(changes(CELLS)), measure(busy_changes(CELLS))
    name = "Logic, 1,000 blocks, 30 % of the inputs changing each scan"
    return [
        Figure(
            name, f"{busy:.1f} us, {busy / c:.2f} times as long", f"C: {c:.1f} us", "2 times", busy <= 2 * c
        ),
        Figure(
            name, f"{slow / busy:.0f} times as fast", f"Python: {slow:.0f} us", "10 times", slow >= 10 * busy
        ),
        Figure(
            "Logic, 1,000 blocks, few inputs changing",
            f"{quiet:.1f} us",
            f"C: {quiet_c:.1f} us; Python: {quiet_python:.1f} us",
        ),
    ]
