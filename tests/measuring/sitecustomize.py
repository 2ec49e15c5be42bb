"""Lets a process save its coverage data before another kills it. Only a measured run loads this.

wayside ends its OPC UA worker and its sweep workers with SIGKILL, which leaves them no time to save. Here
the killer first sends SAVE_AND_DIE, on which the victim saves and then sends SIGKILL to itself. So it still
cleans nothing up, and its exit status is the same.

tests/conftest.py puts this folder on PYTHONPATH, and Python then imports this file in every new process.
"""

import os
import signal
import sys
import time

SAVE_AND_DIE = signal.SIGRTMIN + 7
_SECONDS_TO_SAVE = 5.0

_kill = os.kill


def _save_and_die(*_):
    try:
        measurement = sys.modules["coverage"].Coverage.current()
        measurement.stop()
        measurement.save()
    finally:
        _kill(os.getpid(), signal.SIGKILL)


def _can_save(pid):
    """Whether the process has our handler, and is neither suspended nor dead."""
    try:
        with open(f"/proc/{pid}/status") as lines:  # noqa: PTH123 (pathlib would slow every start)
            status = dict(line.split(":", 1) for line in lines)
    except OSError:
        return False
    handled = int(status["SigCgt"], 16) >> (SAVE_AND_DIE - 1) & 1
    return handled and status["State"].split()[0] in "RSD"


def _kill_once_saved(pid, number):
    if number != signal.SIGKILL or not _can_save(pid):
        _kill(pid, number)
        return
    _kill(pid, SAVE_AND_DIE)
    deadline = time.monotonic() + _SECONDS_TO_SAVE
    while _can_save(pid) and time.monotonic() < deadline:
        time.sleep(0.005)
    try:  # noqa: SIM105 (so would contextlib)
        _kill(pid, signal.SIGKILL)
    except ProcessLookupError:
        pass


def _after_fork():
    is_worker = sys._getframe(1).f_globals["__name__"].startswith("multiprocessing.")
    signal.signal(SAVE_AND_DIE, _save_and_die if is_worker else signal.SIG_DFL)


if "coverage" in sys.modules and sys.modules["coverage"].Coverage.current():
    os.kill = _kill_once_saved
    os.register_at_fork(after_in_child=_after_fork)
    # A test that kills a script or a fork of its own wants it dead at that very moment.
    if "-c" not in sys.orig_argv:
        signal.signal(SAVE_AND_DIE, _save_and_die)
