"""A pseudo-terminal that stands in for a serial port."""

from __future__ import annotations

import asyncio
import os
import tty
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path


class PseudoPort:
    """The far end of a port that others open as `link`. It sends what `answer` makes of each arrival.

    Raises OSError, as it does if that path exists.
    """

    def __init__(self, link: Path, answer: Callable[[bytes], bytes]) -> None:
        # The near end stays open too: with nobody on it, every read of the far end would fail at once.
        self._far, self._near = os.openpty()
        self._link, self._loop = link, asyncio.get_running_loop()
        try:
            tty.setraw(self._near)
            os.set_blocking(self._far, False)
            link.symlink_to(os.ttyname(self._near))
        except OSError:
            self._release()
            raise
        self._loop.add_reader(self._far, self._read, answer)

    def close(self) -> None:
        self._loop.remove_reader(self._far)
        self._link.unlink(missing_ok=True)
        self._release()

    def _read(self, answer: Callable[[bytes], bytes]) -> None:
        with suppress(BlockingIOError):  # As on a wire, what nobody reads is lost.
            os.write(self._far, answer(os.read(self._far, 4096)))

    def _release(self) -> None:
        os.close(self._far)
        os.close(self._near)
