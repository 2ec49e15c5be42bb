"""Runs trials side by side, in processes that each hold the compiled site."""

from __future__ import annotations

import multiprocessing
import signal
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Self

from wayside.engine.build import compile_site
from wayside.rail.layout.model import rail_layout
from wayside.rail.sweep.slicing import field_image, field_site
from wayside.rail.sweep.trials import Outcome, Trial, run_trial
from wayside.sim.suite import Suite
from wayside.site import Site

#: Told the name of a stage, how many of its trials are done, and how many are known so far.
Progress = Callable[[str, int, int], None]


class Workers:
    """With one job, trials run in this process. Enter it before starting any thread, because it forks."""

    def __init__(self, site: Site, jobs: int = 1, whole_logic: bool = False) -> None:
        """Compiles the site. With `whole_logic`, every trial has it."""
        self.layout = rail_layout(site.layout)
        self.progress: Progress | None = None
        logic = compile_site(site)
        self._whole = Suite(site, logic.image, (), {})
        self._quick = (
            self._whole if whole_logic else Suite(field_site(site), field_image(site, logic), (), {})
        )
        self._jobs = jobs
        self._pipes: list[Connection] = []
        self._processes: list[BaseProcess] = []
        self._known: dict[Trial, Outcome] = {}
        self._counts: dict[str, int] = {}

    def __enter__(self) -> Self:
        context = multiprocessing.get_context("fork")
        for _ in range(self._jobs if self._jobs > 1 else 0):
            ours, theirs = context.Pipe()
            self._pipes.append(ours)
            self._processes.append(context.Process(target=self._serve, args=(theirs,), daemon=True))
            self._processes[-1].start()
            theirs.close()
        return self

    def __exit__(self, *_: object) -> None:
        for process, pipe in zip(self._processes, self._pipes, strict=True):
            process.kill()
            process.join()
            pipe.close()

    @property
    def trials_run(self) -> int:
        return len(self._known)

    def run(self, stage: str, trials: Sequence[Trial]) -> list[Outcome]:
        """The outcomes, in the order of `trials`. None is run twice."""
        waiting = [trial for trial in dict.fromkeys(trials) if trial not in self._known]
        total = self._counts.get(stage, 0) + len(waiting)
        idle, busy = list(self._pipes), list[Connection]()
        while waiting or busy:
            while waiting and idle:
                busy.append(idle.pop())
                busy[-1].send(waiting.pop())
            if busy:
                idle.append(busy.pop(busy.index(wait(busy)[0])))  # type: ignore[arg-type]
                outcome = idle[-1].recv()
            else:
                outcome = self._run(waiting.pop())
            self._known[outcome.trial] = outcome
            self._counts[stage] = self._counts.get(stage, 0) + 1
            if self.progress:
                self.progress(stage, self._counts[stage], total)
        return [self._known[trial] for trial in trials]

    def _run(self, trial: Trial) -> Outcome:
        return run_trial(self._whole if trial.whole_logic else self._quick, trial)

    def _serve(self, pipe: Connection) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        # With the parent's ends closed here, its death ends this loop.
        for other in self._pipes:
            other.close()
        with suppress(EOFError, ConnectionError):
            while True:
                pipe.send(self._run(pipe.recv()))
