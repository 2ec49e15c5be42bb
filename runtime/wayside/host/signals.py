"""Signals that arrive while a command is still importing wait until it can act on them."""

from __future__ import annotations

import signal

_HANDLED = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def hold_signals() -> None:
    signal.pthread_sigmask(signal.SIG_BLOCK, _HANDLED)


def admit_signals() -> None:
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _HANDLED)


def ignore_signals() -> None:
    """For the way out, when a second Ctrl-C could only spoil the exit status."""
    for number in _HANDLED:
        signal.signal(number, signal.SIG_IGN)
