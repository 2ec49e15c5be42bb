"""Real time for the scan: wake-ups at absolute deadlines, and the grid that they lie on.

Everything here is on the monotonic clock, so setting the date changes nothing.
"""

from __future__ import annotations

import asyncio
import ctypes
import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from wayside.text.durations import SECOND

#: Under the kernel's interrupt threads (50), which deliver the packets that the scan needs.
PRIORITY = 40

_ABSOLUTE = 1
_TimerSpec = ctypes.c_long * 4


class DeadlineTimer:
    """Calls back on the running loop at a time given as `time.monotonic_ns()` would give it.

    The loop's own timers round up to a millisecond. This is a kernel timerfd, which the loop reads as it
    would a socket.
    """

    def __init__(self, callback: Callable[[], object]) -> None:
        libc = ctypes.CDLL(None, use_errno=True)
        self._fd: int = _checked(libc.timerfd_create(time.CLOCK_MONOTONIC, os.O_NONBLOCK | os.O_CLOEXEC))
        self._arm, self._spec = libc.timerfd_settime, _TimerSpec()
        self._callback = callback
        self._loop = asyncio.get_running_loop()
        self._loop.add_reader(self._fd, self._expired)

    def set(self, deadline: int) -> None:
        """Call back once, at `deadline` or at once if that has passed. Replaces any earlier deadline."""
        if self._fd >= 0:
            self._spec[2], self._spec[3] = divmod(max(deadline, 1), SECOND)
            _checked(self._arm(self._fd, _ABSOLUTE, self._spec, None))

    def close(self) -> None:
        if self._fd >= 0:
            self._loop.remove_reader(self._fd)
            os.close(self._fd)
            self._fd = -1

    def _expired(self) -> None:
        try:
            os.read(self._fd, 8)
        except BlockingIOError:
            return  # It was set again after the loop had seen it expire.
        self._callback()


class Grid:
    """Scan n is due at `origin + n * period`. One whose period has gone by unused is skipped for good."""

    def __init__(self, origin: int, period: int) -> None:
        self._origin, self._period = origin, period
        self.next = 0

    @property
    def deadline(self) -> int:
        """When the next scan is due."""
        return self._origin + self.next * self._period

    def take(self, now: int) -> tuple[int, int]:
        """The number of the scan to run at `now`, and how late it is. The first is always scan 0."""
        if self.next == 0:
            self._origin = now
        number = max(self.next, (now - self._origin) // self._period)
        self.next = number + 1
        return number, now - self._origin - number * self._period

    def skip_to(self, moment: int) -> None:
        """Give up every scan that is due before `moment`."""
        self.next = max(self.next, -((self._origin - moment) // self._period))


def claim_realtime(priority: int = PRIORITY) -> bool:
    """Run this thread ahead of ordinary ones, if allowed. What it starts afterwards stays ordinary."""
    try:
        os.sched_setscheduler(0, os.SCHED_FIFO | os.SCHED_RESET_ON_FORK, os.sched_param(priority))
    except OSError:
        return False
    return True


def ready_threads(priority: int = PRIORITY) -> None:
    """Arrange that the running loop's worker threads cannot hold up a loop of this priority.

    They share the interpreter's lock with it. The loop must be able to take the lock from them at once, and
    they must not be kept off the processor while they hold it.
    """
    sys.setswitchinterval(0.0001)
    workers = ThreadPoolExecutor(initializer=claim_realtime, initargs=(priority - 1,))
    asyncio.get_running_loop().set_default_executor(workers)


def _checked(result: int) -> int:
    if result < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return result
