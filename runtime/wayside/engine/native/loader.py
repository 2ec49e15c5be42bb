"""Puts machine code where it can run. It is never writable there, which systemd's sandbox may insist on."""

from __future__ import annotations

import ctypes
import mmap
import os
import weakref
from functools import cache

_MFD_CLOEXEC = 1


class CannotRunNatively(Exception):
    """Says why. The Python back end can still run the logic."""


class Executable:
    """It is unmapped when the last reference to it goes."""

    def __init__(self, text: bytes) -> None:
        libc = ctypes.CDLL(None, use_errno=True)
        pointer, size, number = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int
        libc.mmap.restype = ctypes.c_ssize_t
        libc.mmap.argtypes = (pointer, size, number, number, number, ctypes.c_long)
        libc.munmap.argtypes = (pointer, size)
        # Some builds of Python have no `os.memfd_create`.
        with open(_unless_failed(libc.memfd_create(b"wayside logic", _MFD_CLOEXEC)), "wb") as file:
            file.write(text)
            file.flush()
            protection, flags = mmap.PROT_READ | mmap.PROT_EXEC, mmap.MAP_PRIVATE | mmap.MAP_POPULATE
            self.address = _unless_failed(libc.mmap(None, len(text), protection, flags, file.fileno(), 0))
        weakref.finalize(self, libc.munmap, self.address, len(text)).atexit = False


_in_use: weakref.WeakValueDictionary[bytes, Executable] = weakref.WeakValueDictionary()


def executable(text: bytes) -> Executable:
    """Raises CannotRunNatively."""
    try:
        return _in_use.get(text) or _in_use.setdefault(text, Executable(text))
    except (OSError, AttributeError) as error:
        why = getattr(error, "strerror", "its C library is too old")
        raise CannotRunNatively(f"the system does not let new code run: {why}") from None


@cache
def is_allowed() -> bool:
    """Whether the system lets this process run machine code of its own."""
    try:
        return bool(executable(b"\0"))
    except CannotRunNatively:
        return False


def _unless_failed(result: int) -> int:
    if result == -1:
        raise OSError(error := ctypes.get_errno(), os.strerror(error))
    return result
