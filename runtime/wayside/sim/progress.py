"""Shows on standard error how far a long search has come."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, TaskID, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bars

#: Told the name of a stage, how much of its work is done, and how much is known so far.
Progress = Callable[[str, int, int], None]

_SECONDS_BETWEEN_LINES = 3.0


@contextmanager
def showing_progress(things: str) -> Iterator[Progress]:
    """Bars on a terminal, and elsewhere a line every few seconds that counts `things`."""
    if not sys.stderr.isatty():
        last = time.monotonic()

        def write_line(stage: str, done: int, total: int) -> None:
            nonlocal last
            if time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
                last = time.monotonic()
                print(
                    f"{stage}: {done}{f' of {total}' * (done < total)} {things}", file=sys.stderr, flush=True
                )

        yield write_line
        return
    parts = (TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    tasks: dict[str, TaskID] = {}
    with Bars(*parts, console=Console(stderr=True), transient=True) as bars:

        def move_bar(stage: str, done: int, total: int) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage)
            bars.update(tasks[stage], completed=done, total=total)

        yield move_bar
