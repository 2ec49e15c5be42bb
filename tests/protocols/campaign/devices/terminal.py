"""A serial station on a real pseudo-terminal, behind a link that is there while the adapter is plugged in."""

import asyncio
import contextlib
import os
import tty


class Terminal(asyncio.Transport):
    """The bus's end. It keeps the other end open too, so that the master may close its port and come back."""

    def __init__(self, device, path):
        super().__init__()
        self._device, self._path, self._loop = device, path, asyncio.get_running_loop()
        self._ends, self._over = (), False
        self._plug_in()

    def write(self, data):
        with contextlib.suppress(BlockingIOError):
            os.write(self._ends[0], data)

    def is_closing(self):
        return not self._ends

    def abort(self):
        if self._ends:
            self._path.unlink()
            self._loop.remove_reader(self._ends[0])
            for end in self._ends:
                os.close(end)
            self._ends = ()
            self._loop.call_soon(self._plug_in)

    def close(self):
        self._over = True
        self.abort()

    def _plug_in(self):
        if self._over:
            return
        if not self._device.admits():
            self._loop.call_later(0.02, self._plug_in)
            return
        self._ends = near, far = os.openpty()
        tty.setraw(far)
        os.set_blocking(near, False)
        self._path.symlink_to(os.ttyname(far))
        link = self._device.link_class(self._device)
        link.connection_made(self)
        self._loop.add_reader(near, self._read, link)

    def _read(self, link):
        with contextlib.suppress(BlockingIOError):
            link.data_received(os.read(self._ends[0], 4096))
