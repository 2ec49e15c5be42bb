"""Helper processes, which cannot outlive the process that started them."""

from __future__ import annotations

import asyncio
import ctypes
import os
import signal
import socket
import subprocess
import sys
from collections.abc import Callable
from typing import Any

from wayside.host.channel import Channel

_PR_SET_PDEATHSIG = 1


class Child:
    """A module of wayside run as a process, and the channel to it."""

    def __init__(self, process: subprocess.Popen[bytes], channel: Channel) -> None:
        self.process, self.channel = process, channel

    @classmethod
    async def start(cls, module: str, receive: Callable[[Any], object], stderr: int | None = None) -> Child:
        """Raises OSError. The module's main function begins with `join_parent()`."""
        ours, theirs = socket.socketpair()

        def spawn() -> subprocess.Popen[bytes]:
            # -P keeps a file such as `queue.py` in the current folder from standing in for a library. In its
            # own session, the child is spared the terminal's Ctrl-C and is stopped in good order by us.
            with theirs:
                return subprocess.Popen(
                    [sys.executable, "-P", "-m", module, str(theirs.fileno()), str(os.getpid())],
                    pass_fds=[theirs.fileno()],
                    stdin=subprocess.DEVNULL,
                    stderr=stderr,
                    start_new_session=True,
                )

        try:
            return cls(await asyncio.to_thread(spawn), Channel(ours, receive))
        except BaseException:
            ours.close()
            raise

    async def end(self, grace: float = 0.0) -> int:
        """Give it `grace` seconds to exit, then kill it. Returns its exit status."""
        try:
            async with asyncio.timeout(grace):
                await self._exit()
        except TimeoutError:
            pass
        finally:
            self.process.kill()
            self.channel.close()
        return await self._exit()

    async def _exit(self) -> int:
        while (status := self.process.poll()) is None:
            await asyncio.sleep(0.01)
        return status


def end_with_parent() -> None:
    """In a child: be killed when the thread that started it ends."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)


def join_parent() -> socket.socket:
    """In a child: arrange to be killed when the parent dies, and return the socket to it."""
    descriptor, parent = map(int, sys.argv[1:3])
    end_with_parent()
    if os.getppid() != parent:
        sys.exit(1)
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    signal.pthread_sigmask(signal.SIG_SETMASK, ())
    os.set_inheritable(descriptor, False)
    return socket.socket(fileno=descriptor)


def fill_standard_streams() -> None:
    """Put /dev/null in place of a closed one. A socket would otherwise get its number, and the log."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)


def describe_exit(status: int) -> str:
    return f"exit status {status}" if status >= 0 else f"signal {-status}"
