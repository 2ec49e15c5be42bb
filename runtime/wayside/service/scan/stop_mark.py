"""The mark that tells the systemd unit that a stop was confirmed, so that it need not run `wayside safe`.

The mark names the start of the unit that left it, by the $INVOCATION_ID that systemd also gives to the
unit's `ExecStopPost`. So a mark that could not be removed, or that came back after a power cut, counts for
nothing. Nor does one that a full disk cut short. Every failure leads to `wayside safe`.
"""

from __future__ import annotations

import os
from pathlib import Path

import structlog

from wayside.host.state_folder import HISTORY

log = structlog.get_logger()

FILE_NAME = "stop-confirmed"


def is_owed(folder: Path) -> bool:
    """Whether a site has run here, with no sign that its outputs have been safe since."""
    return os.path.exists(folder / HISTORY) and not os.path.exists(folder / FILE_NAME)  # noqa: PTH110


def remove(folder: Path) -> None:
    """Call before the first write to a device."""
    try:
        (folder / FILE_NAME).unlink(missing_ok=True)
    except OSError as error:
        log.warning("the mark of the last stop cannot be removed", file=FILE_NAME, reason=error.strerror)


def leave(folder: Path) -> None:
    """Call only once every device has confirmed its safe values."""
    try:
        (folder / FILE_NAME).write_text(f"confirmed:{os.environ.get('INVOCATION_ID', '')}\n")
    except OSError as error:
        log.warning("the stop cannot be marked as confirmed", file=FILE_NAME, reason=error.strerror)
