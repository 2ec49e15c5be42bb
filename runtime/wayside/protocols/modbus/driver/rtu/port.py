"""A serial port as an asyncio transport. pyserial sets it up, and no call on the loop waits for it."""

from __future__ import annotations

import asyncio
import contextlib
import errno
import fcntl
import grp
import io
import os
import stat
import termios

import serial

from wayside.protocols.modbus.settings import SerialDevice

_PARITIES = {"even": serial.PARITY_EVEN, "odd": serial.PARITY_ODD, "none": serial.PARITY_NONE}
_PSEUDO_TERMINALS = range(136, 144)
_IS_EXCLUSIVE = 0x80045440  # TIOCGEXCL, which the termios module lacks
_NO_PORT = "is not a serial port"

# The paths that a thread is still opening. A broken adapter must not use up all the threads.
_opening: set[str] = set()


class PortError(OSError):
    """Its text says what is wrong with the port, and what to do."""


async def open_port(device: SerialDevice, protocol: asyncio.Protocol) -> None:
    """Raises PortError."""
    path = device.serial
    if path in _opening:
        raise TimeoutError
    _opening.add(path)
    opening = asyncio.get_running_loop().run_in_executor(None, _open, device)
    try:
        port = await asyncio.shield(opening)
    except asyncio.CancelledError:
        opening.add_done_callback(_release_unwanted)
        raise
    protocol.connection_made(PortTransport(port, protocol))


class PortTransport(asyncio.Transport):
    def __init__(self, port: serial.Serial, protocol: asyncio.Protocol) -> None:
        super().__init__()
        self._port, self._protocol, self._descriptor = port, protocol, port.fileno()
        self._loop, self._closed = asyncio.get_running_loop(), False
        self._loop.add_reader(self._descriptor, self._read)

    def write(self, data: bytes | bytearray | memoryview) -> None:
        """What the port cannot take at once is dropped, and so goes unanswered."""
        try:
            if not self._closed:
                os.write(self._descriptor, data)
        except BlockingIOError:
            pass
        except OSError:
            self.close()

    def give_up_request(self) -> None:
        """Drop what has not been sent yet. If the path now names another port, this one is lost."""
        if self._closed:
            return
        try:
            termios.tcflush(self._descriptor, termios.TCOFLUSH)
            if os.fstat(self._descriptor).st_rdev != os.stat(str(self._port.port)).st_rdev:  # noqa: PTH116
                self.close()
        except (OSError, termios.error):
            self.close()

    def is_closing(self) -> bool:
        return self._closed

    def _read(self) -> None:
        try:
            data = os.read(self._descriptor, 4096)
        except BlockingIOError:
            return
        except OSError:
            self.close()
            return
        if data:
            self._protocol.data_received(data)
        elif not os.isatty(self._descriptor):  # If it still is, another program took the bytes.
            self.close()

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self._loop.remove_reader(self._descriptor)
            _release(self._port)
            self._loop.call_soon(self._protocol.connection_lost, None)

    abort = close


def _release_unwanted(opening: asyncio.Future[serial.Serial]) -> None:
    if not opening.cancelled() and not opening.exception():
        opening.result().close()


def _release(port: serial.Serial) -> None:
    """Others may open it from now on. The close waits for the last byte to leave, so a thread does that."""
    with contextlib.suppress(OSError):
        fcntl.flock(port.fileno(), fcntl.LOCK_UN)
        fcntl.ioctl(port.fileno(), termios.TIOCNXCL)
    asyncio.get_running_loop().run_in_executor(None, port.close)


def _open(device: SerialDevice) -> serial.Serial:
    path = device.serial
    try:
        found = os.stat(path)  # noqa: PTH116
        if not stat.S_ISCHR(found.st_mode):
            raise OSError(errno.ENOTTY, _NO_PORT)
        # pyserial would set the speed of a port that another program has claimed, if we are root.
        with io.FileIO(os.open(path, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)) as first:
            if any(fcntl.ioctl(first, _IS_EXCLUSIVE, bytes(4))):
                raise OSError(errno.EBUSY, "")
            return _set_up(device, is_real=os.major(found.st_rdev) not in _PSEUDO_TERMINALS)
    except (termios.error, ValueError):
        raise PortError(f"serial port {path} cannot be set to {device.framing}") from None
    except OSError as error:
        raise PortError(f"serial port {path} {_trouble(path, error)}") from None
    finally:
        _opening.discard(path)


def _set_up(device: SerialDevice, is_real: bool) -> serial.Serial:
    # A pseudo-terminal refuses a parity, and would stay claimed after this process was killed.
    parity = _PARITIES[device.parity if is_real else "none"]
    port = serial.Serial(device.serial, device.baud, parity=parity, stopbits=device.stops, exclusive=True)
    if is_real:
        fcntl.ioctl(port.fileno(), termios.TIOCEXCL)
        # Otherwise a USB adapter holds each reply back for up to 16 ms.
        with contextlib.suppress(ValueError):
            port.set_low_latency_mode(True)
    return port


def _trouble(path: str, error: OSError) -> str:
    # Not INVOCATION_ID, which a desktop's terminal may inherit.
    in_service, allow = "STATE_DIRECTORY" in os.environ, "run `wayside ports SITE --install` and restart"
    match error.errno:
        case errno.ENOENT | errno.ENXIO | errno.ENODEV | errno.ENOTDIR:
            service = f". If it is, {allow}" if in_service else ""
            return f"is missing: check that the adapter is plugged in{service}"
        case errno.EBUSY | errno.EAGAIN:
            return "is busy: another program has it open, such as a wayside site that is running"
        case errno.EACCES:
            return f"is not permitted: {allow if in_service else _who_may(path)}"
        case errno.EPERM:
            return f"is not permitted: {allow}"
        case errno.ENOTTY | errno.EINVAL:
            return _NO_PORT
    return f"cannot be opened: {os.strerror(error.errno).lower() if error.errno else error}"


def _who_may(path: str) -> str:
    with contextlib.suppress(OSError, KeyError):
        found = os.stat(path)  # noqa: PTH116
        if found.st_gid and found.st_mode & stat.S_IRGRP:
            return f"add this user to the group {grp.getgrgid(found.st_gid).gr_name}"
    return "this user needs permission to read and write it"
