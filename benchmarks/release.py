"""Comparing today's service with the release's, which take turns so that both meet the same machine."""

import math
import os
import statistics
import subprocess
import sys
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from benchmarks.figures import Figure
from tests.released.history import RELEASE, released_files
from tests.support import ROOT

T = TypeVar("T")
Environment = dict[str, str]

_STANDARD_ERRORS = 3


def environment(runtime: Path) -> Environment:
    """What makes `wayside` and its helper processes run the package in `runtime`."""
    env = {"PYTHONPATH": str(runtime)}
    ask = [sys.executable, "-c", "import wayside; print(wayside.__file__)"]
    found = subprocess.check_output(ask, env=os.environ | env, text=True).strip()
    assert Path(found).is_relative_to(runtime), f"{found} hides the package in {runtime}"
    return env


async def in_turns(
    work: Path, rounds: int, turn: Callable[[Path, Environment], Awaitable[T]]
) -> tuple[list[T], list[T]]:
    """Today's results and the release's. `turn` is given a new state folder, and the environment to run in.

    They go first in alternate rounds, so that a machine that drifts favours neither.
    """
    today: list[T] = []
    release: list[T] = []
    released = released_files(work / "release", "runtime") / "runtime"
    sides = [(environment(released), release), (environment(ROOT / "runtime"), today)]
    for _ in range(rounds):
        for env, results in sides:
            results.append(await turn(work / f"state{len(today) + len(release)}", env))
        sides.reverse()
    return today, release


@dataclass(frozen=True)
class Comparison:
    """One figure from each turn, where less is better. A difference within `resolution` means nothing."""

    today: Sequence[float]
    release: Sequence[float]
    resolution: float

    @property
    def noise(self) -> float:
        """Only the release's turns count, so that an erratic build cannot widen its own allowance."""
        error = statistics.stdev(self.release) * math.sqrt(1 / len(self.today) + 1 / len(self.release))
        return max(_STANDARD_ERRORS * error, self.resolution)

    def figure(self, name: str, unit: str, most: float | None = None) -> Figure:
        """Each side's figure is the median of its turns. `most` is the highest ratio that is allowed."""
        today, release = statistics.median(self.today), statistics.median(self.release)

        def shown(turns: Sequence[float]) -> str:
            return f"{statistics.median(turns):.2f} {unit} (turns {min(turns):.2f} to {max(turns):.2f})"

        ratio = f"ratio {today / release:.2f}" if release else "no ratio to 0"
        target = f"no worse than the release, within noise of {self.noise:.2f} {unit}"
        return Figure(
            name,
            f"{shown(self.today)}, {ratio}",
            f"the release, {RELEASE}: {shown(self.release)}",
            f"a ratio of at most {most}" if most else target,
            today <= (most * release if most else release + self.noise),
        )
