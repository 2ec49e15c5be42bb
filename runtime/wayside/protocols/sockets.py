"""What the drivers' TCP connections have in common."""

from __future__ import annotations

import asyncio
import contextlib
import os
import socket
import struct

_RESET_ON_CLOSE = struct.pack("ii", 1, 0)


def reset(transport: asyncio.Transport) -> None:
    """End the connection so that what the kernel has not yet delivered is never delivered."""
    with contextlib.suppress(OSError):
        if raw := transport.get_extra_info("socket"):
            raw.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, _RESET_ON_CLOSE)
    transport.abort()


def explain_connect(error: OSError | UnicodeError) -> str:
    if isinstance(error, socket.gaierror | UnicodeError):
        return "cannot connect: the host name is unknown"
    if isinstance(error, TimeoutError):
        return "cannot connect: no answer"
    return f"cannot connect: {os.strerror(error.errno).lower() if error.errno else 'connection refused'}"
