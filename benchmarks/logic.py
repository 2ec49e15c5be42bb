"""The scan of 1,000 standard blocks, against plain Python with an object for each block."""

import random
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.figures import Figure
from wayside import Controller

CELLS = 100
CYCLE = 700
CIRCUITS = {"west": range(100, 250), "island": range(200, 300), "east": range(260, 400)}
MS = 1_000_000


class Ton:
    def __init__(self) -> None:
        self.q, self.et, self.started = False, 0, None

    def __call__(self, now: int, signal: bool, pt: int) -> None:
        if not signal:
            self.q, self.et, self.started = False, 0, None
        elif not self.q:
            if self.started is None:
                self.started = now
            self.et = min(now - self.started, pt)
            self.q = self.et >= pt


class Tof:
    def __init__(self) -> None:
        self.q, self.et, self.started = False, 0, None

    def __call__(self, now: int, signal: bool, pt: int) -> None:
        if signal:
            self.q, self.et, self.started = True, 0, None
        elif self.q:
            if self.started is None:
                self.started = now
            self.et = min(now - self.started, pt)
            self.q = self.et < pt


class Tp:
    def __init__(self) -> None:
        self.q, self.et, self.started, self.before = False, 0, 0, False

    def __call__(self, now: int, signal: bool, pt: int) -> None:
        if self.q:
            self.et = min(now - self.started, pt)
            self.q = self.et < pt
        elif signal and not self.before:
            self.q, self.started = True, now
        if not self.q and not signal:
            self.et = 0
        self.before = signal


class Rs:
    def __init__(self) -> None:
        self.q = False

    def __call__(self, set_: bool, reset: bool) -> None:
        self.q = not reset and (set_ or self.q)


class Edge:
    def __init__(self) -> None:
        self.q = self.before = False

    def __call__(self, signal: bool) -> None:
        self.q, self.before = signal and not self.before, signal


class Ctu:
    def __init__(self) -> None:
        self.q, self.cv, self.before = False, 0, False

    def __call__(self, up: bool, reset: bool, pv: int) -> None:
        if reset:
            self.cv = 0
        elif up and not self.before and self.cv < 32767:
            self.cv += 1
        self.q, self.before = self.cv >= pv, up


class Cell:
    """cell.st, block for block."""

    def __init__(self) -> None:
        self.west = self.island = self.east = self.warn = self.gate_down = False
        self.w, self.i, self.e, self.pre, self.hold = Ton(), Ton(), Ton(), Ton(), Tof()
        self.sw, self.se, self.edge, self.n, self.bell, self.trains = Rs(), Rs(), Edge(), Ctu(), Tp(), 0

    def __call__(self, now: int) -> None:
        w, i, e, sw, se = self.w, self.i, self.e, self.sw, self.se
        w(now, self.west, 200 * MS)
        i(now, self.island, 200 * MS)
        e(now, self.east, 200 * MS)
        se(not w.q and not i.q and not sw.q, i.q and e.q)
        sw(not e.q and not i.q and not se.q, i.q and w.q)
        self.hold(now, not (i.q and (w.q or sw.q) and (e.q or se.q)), 100 * MS)
        self.warn = self.hold.q
        self.pre(now, self.warn, 300 * MS)
        self.gate_down = self.pre.q
        self.edge(not i.q)
        self.bell(now, self.edge.q, 50 * MS)
        self.n(self.edge.q, False, 1000)
        self.trains = self.n.cv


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


def run() -> list[Figure]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "cells.st")
        path.write_text(program(CELLS))
        plc = Controller.load(path)
    cells, now = [Cell() for _ in range(CELLS)], 0

    def put(name: str, k: int, on: bool) -> None:
        plc[f"main.{name}[{k}]"] = on

    def plain_scan() -> None:
        nonlocal now
        for cell in cells:
            cell(now)
        now += 10 * MS

    def measure(inputs: list[list[tuple[str, int, bool]]]) -> tuple[float, str, str]:
        ours, plain = [], []
        for _ in range(15):
            ours.append(cycle_times(inputs, put, plc.scan))
            plain.append(cycle_times(inputs, lambda name, k, on: setattr(cells[k], name, on), plain_scan))
        for k, cell in enumerate(cells):
            for output in ("warn", "gate_down", "trains"):
                assert plc[f"main.cells[{k}].{output}"] == getattr(cell, output), "the two differ"
        ratio = mean_scan(plain) / mean_scan(ours)
        measured = f"{mean_scan(ours) * 1e6:.1f} us a scan, {ratio:.1f} times as fast"
        return ratio, measured, f"{mean_scan(plain) * 1e6:.0f} us with an object a block"

    ratio, *quiet = measure(changes(CELLS))
    _, *busy = measure(busy_changes(CELLS))
    return [
        Figure("Logic, 1,000 blocks, most of them asleep", *quiet, "8 times", ratio >= 8),
        Figure("Logic, 1,000 blocks, 30 % of the inputs changing each scan", *busy),
    ]
