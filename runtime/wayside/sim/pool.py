"""Does pieces of work side by side, in forked processes that each hold the compiled site."""

from __future__ import annotations

import multiprocessing
import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Generic, Self, TypeVar

from wayside.host.children import end_with_parent

Task = TypeVar("Task")
Answer = TypeVar("Answer")


class Pool(Generic[Task, Answer]):
    """With one job, the work is done in this process. It forks, so no other thread may hold a lock."""

    def __init__(self, work: Callable[[Task], Answer], jobs: int) -> None:
        self._work, self._jobs = work, jobs
        self._pipes: list[Connection] = []
        self._processes: list[BaseProcess] = []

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

    def answers(self, tasks: Iterable[Task]) -> Iterator[Answer]:
        """As they come. A task is taken only once a process is free for it."""
        if not self._pipes:
            yield from map(self._work, tasks)
            return
        waiting, idle, busy = iter(tasks), list(self._pipes), list[Connection]()
        while True:
            while idle and (task := next(waiting, None)) is not None:
                busy.append(idle.pop())
                busy[-1].send(task)
            if not busy:
                return
            idle.append(busy.pop(busy.index(wait(busy)[0])))  # type: ignore[arg-type]
            yield idle[-1].recv()

    def _serve(self, pipe: Connection) -> None:
        end_with_parent()
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        # With the parent's ends closed here, its death ends this loop.
        for other in self._pipes:
            other.close()
        with suppress(EOFError, ConnectionError):
            while True:
                pipe.send(self._work(pipe.recv()))
