"""The sd_notify protocol. Without systemd, all of it does nothing."""

from __future__ import annotations

import os
import socket
import time
from contextlib import suppress

from wayside.text.diagnostics import printable
from wayside.text.durations import MICROSECOND


class Systemd:
    def __init__(self) -> None:
        # Taken out of the environment, so that no helper process can speak for the scan.
        address = os.environ.pop("NOTIFY_SOCKET", "")
        limit, pid = os.environ.pop("WATCHDOG_USEC", ""), os.environ.pop("WATCHDOG_PID", "")
        self._address = "\0" + address[1:] if address.startswith("@") else address
        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM | socket.SOCK_NONBLOCK)
        watched = limit.isdecimal() and pid in ("", str(os.getpid()))
        self._feed_every = int(limit) * MICROSECOND // 4 if watched else 0
        self._next_feed = 0

    def ready(self, status: str) -> None:
        self._tell(f"READY=1\nSTATUS={printable(status)}")

    def status(self, status: str) -> None:
        self._tell(f"STATUS={printable(status)}")

    def reloading(self) -> None:
        self._tell(f"RELOADING=1\nMONOTONIC_USEC={time.monotonic_ns() // MICROSECOND}")

    def stopping(self) -> None:
        self._tell("STOPPING=1")

    def feed_watchdog(self, now: int) -> None:
        """Only the scan loop may call this."""
        if self._feed_every and now >= self._next_feed:
            self._next_feed = now + self._feed_every
            self._tell("WATCHDOG=1")

    def _tell(self, text: str) -> None:
        if self._address:
            with suppress(OSError):
                self._socket.sendto(text.encode("utf-8", "replace"), self._address)
