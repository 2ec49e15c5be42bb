"""Puts machine code where it can run. It is never writable there, which systemd's sandbox may insist on."""

from __future__ import annotations

import ctypes
import mmap
import os
import weakref
from functools import cache


class CannotRunNatively(Exception):
    """Says why. The Python back end can still run the logic."""


class Executable:
    """It is unmapped when the last reference to it goes."""

    def __init__(self, text: bytes) -> None:
        libc = ctypes.CDLL(None, use_errno=True)
        pointer, size, number = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int
        libc.mmap.restype, libc.mmap.argtypes = (
            pointer,
            (pointer, size, number, number, number, ctypes.c_long),
        )
        libc.munmap.argtypes = (pointer, size)
        with open(_anonymous_file(), "wb") as file:
            file.write(text)
            file.flush()
            protection, flags = mmap.PROT_READ | mmap.PROT_EXEC, mmap.MAP_PRIVATE | mmap.MAP_POPULATE
            self.address: int = libc.mmap(None, len(text), protection, flags, file.fileno(), 0)
        if self.address == pointer(-1).value:
            raise OSError(error := ctypes.get_errno(), os.strerror(error))
        weakref.finalize(self, libc.munmap, self.address, len(text)).atexit = False


_in_use: weakref.WeakValueDictionary[bytes, Executable] = weakref.WeakValueDictionary()


def executable(text: bytes) -> Executable:
    """Raises CannotRunNatively."""
    try:
        return _in_use.get(text) or _in_use.setdefault(text, Executable(text))
    except OSError as error:
        raise CannotRunNatively(f"the system does not let new code run: {error.strerror}") from None


@cache
def is_allowed() -> bool:
    """Whether the system lets this process run machine code of its own."""
    try:
        return bool(executable(b"\0"))
    except CannotRunNatively:
        return False


def _anonymous_file() -> int:
    if not hasattr(os, "memfd_create"):
        raise CannotRunNatively("this Python cannot make a file in memory")
    return os.memfd_create("wayside logic")
