"""An asyncio loop whose clock jumps to the next timer, and whose connections end in this process."""

import asyncio
import math

# Each turn of the loop takes a little time, as it would on a real processor.
_TURN = 2_000
_MOST_TURNS = 400_000
# Code that reads the clock this often in one turn is going round without ever yielding.
_MOST_LOOKS = 5_000


class VirtualLoop(asyncio.BaseEventLoop):
    def __init__(self):
        super().__init__()
        #: By port or path: a function that gives the device's protocol, or None to leave it waiting.
        self.listeners = {}
        self._nanoseconds, self._turns, self._looks = 1000 * 10**9, 0, 0
        self._selector = self

    def monotonic_ns(self):
        self._looks += 1
        if self._looks == _MOST_LOOKS:
            # The driver may swallow the error, so the run is ended as well.
            self._turns = _MOST_TURNS
            raise RuntimeError("the driver spins")
        return self._nanoseconds

    def time(self):
        return self._nanoseconds / 1e9

    def select(self, timeout):
        self._turns, self._looks = self._turns + 1, 0
        if timeout is None or self._turns > _MOST_TURNS:
            raise RuntimeError("the loop waits for nothing" if timeout is None else "the loop spins")
        self._nanoseconds += _TURN + math.ceil(timeout * 1e9)

    def abandon(self):
        """End whatever still runs, and close."""
        self._turns = 0
        if tasks := asyncio.all_tasks(self):
            for task in tasks:
                task.cancel()
            self.run_until_complete(asyncio.wait(tasks, timeout=60))
        self.close()

    async def create_connection(self, protocol_factory, host, port):
        await asyncio.sleep(0.0002)
        device = self.listeners[port]()
        if device is None:
            await self.create_future()
        return self.join(protocol_factory(), device)

    def join(self, protocol, device):
        near, far = _End(self, protocol), _End(self, device)
        near.peer, far.peer = far, near
        near.protocol.connection_made(near)
        device.connection_made(far)
        return near, near.protocol

    def _process_events(self, events):
        pass

    def _write_to_self(self):
        pass


class _End(asyncio.Transport):
    """One end of a connection. A device hears a request at once, so it knows just when that was sent."""

    def __init__(self, loop, protocol):
        super().__init__()
        self.protocol, self.peer = protocol, None
        self._loop, self._closed = loop, False

    def write(self, data):
        if self._closed:
            return
        if getattr(self.peer.protocol, "hears_at_once", False):
            self.peer._receive(data)
        else:
            self._loop.call_soon(self.peer._receive, data)

    def is_closing(self):
        return self._closed

    def close(self):
        if not self._closed:
            self._closed = True
            self._loop.call_soon(self.protocol.connection_lost, None)
            self._loop.call_soon(self.peer.close)

    abort = close

    def _receive(self, data):
        if not self._closed:
            self.protocol.data_received(bytes(data))


class VirtualTimer:
    """In place of `DeadlineTimer`, which is the kernel's."""

    def __init__(self, callback):
        self._callback, self._loop = callback, asyncio.get_running_loop()
        self._handle, self._deadline, self._closed = None, None, False

    def set(self, deadline):
        if not self._closed and deadline != self._deadline:
            self._cancel()
            self._handle, self._deadline = self._loop.call_at(deadline / 1e9, self._expire), deadline

    def close(self):
        self._closed = True
        self._cancel()

    def _cancel(self):
        if self._handle:
            self._handle.cancel()

    def _expire(self):
        self._handle = self._deadline = None
        self._callback()
