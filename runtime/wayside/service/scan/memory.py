"""Keeps the scan process small, and its garbage collections short."""

from __future__ import annotations

import ctypes
import gc
import importlib
import sys

_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8
# structlog loads these if it can, for coloured tracebacks and thread-local context, which we never use: 8 MB.
_STRUCTLOG_EXTRAS = ("rich", "greenlet")


def start_lean() -> None:
    """Call before importing the rest of the service. Garbage is not collected from now until `settle`."""
    gc.disable()
    # Left alone, glibc gives each thread a heap of its own, and stops returning large blocks once it has
    # freed one. A few reloads then leave tens of megabytes of holes.
    if tune := getattr(ctypes.CDLL(None), "mallopt", None):
        tune(_M_ARENA_MAX, 1)
        tune(_M_MMAP_THRESHOLD, 512 * 1024)
    hidden = [name for name in _STRUCTLOG_EXTRAS if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        importlib.import_module("structlog")
    finally:
        for name in hidden:
            del sys.modules[name]


def settle() -> None:
    """Before the first scan. What exists by now is frozen, so that no collection ever walks it again.

    That includes the start's garbage, which is under a megabyte. Finding it would take a tenth of the start.
    """
    gc.freeze()
    gc.enable()
    give_back()


def give_back() -> None:
    """Return freed memory to the system. glibc otherwise keeps what a reload needed for a moment."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
