"""Keeps the scan process small, and its garbage collections short."""

from __future__ import annotations

import ctypes
import gc
import importlib
import sys

_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8


def start_lean() -> None:
    """Call before importing the rest of the service."""
    # Left alone, glibc gives each thread a heap of its own, and stops returning large blocks once it has
    # freed one. A few reloads then leave tens of megabytes of holes.
    if tune := getattr(ctypes.CDLL(None), "mallopt", None):
        tune(_M_ARENA_MAX, 1)
        tune(_M_MMAP_THRESHOLD, 512 * 1024)
    # structlog loads rich and pygments if it can, for coloured tracebacks that we never print: 5 MB.
    if "rich.console" not in sys.modules:
        sys.modules["rich.console"] = None  # type: ignore[assignment]
        try:
            importlib.import_module("structlog")
        finally:
            del sys.modules["rich.console"]


def settle() -> None:
    """Before the first scan. What exists by now is frozen, so that no collection ever walks it again."""
    gc.collect()
    gc.freeze()
    give_back()


def give_back() -> None:
    """Return freed memory to the system. glibc otherwise keeps what a reload needed for a moment."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
