"""The state folder: retained values, recordings, accounts, keys and the control socket of one site."""

from __future__ import annotations

import errno
import fcntl
import hashlib
import os
import re
from pathlib import Path

from wayside.text.diagnostics import InputError

#: The index of the sites that have run.
HISTORY = "sites.json"

_INSTALLED_SITES = Path("/etc/wayside")
_INSTALLED_STATE = Path("/var/lib/wayside")


def site_key(site_file: Path) -> str:
    """A short name that tells this site from every other on the machine."""
    path = Path(os.path.realpath(site_file))
    label = path.parent.name if path.name == "site.yaml" else path.stem
    return f"{re.sub(r'[^A-Za-z0-9_-]', '_', label)[:32]}-{hashlib.sha256(bytes(path)).hexdigest()[:8]}"


def state_folder(site_file: Path, given: Path | None) -> Path:
    """Where the state of a site is kept. Nothing is created.

    That is `given`, or $STATE_DIRECTORY, or where the systemd unit keeps the state of an installed site, or a
    folder under the user's $XDG_STATE_HOME.
    """
    if given:
        return given.expanduser()
    if from_systemd := os.environ.get("STATE_DIRECTORY"):
        return Path(from_systemd.split(":")[0])
    folder = site_file.absolute().parent
    if folder.parent == _INSTALLED_SITES:
        return _INSTALLED_STATE / folder.name
    home = os.environ.get("XDG_STATE_HOME") or Path("~/.local/state").expanduser()
    return Path(home, "wayside", site_key(site_file))


def installed_sites() -> list[Path]:
    """Their site.yaml files, as far as this user can see them."""
    try:
        return sorted(_INSTALLED_SITES.glob("*/site.yaml"))
    except OSError:
        return []


def lock_state(folder: Path, if_in_use: str = "") -> int:
    """Create the folder and claim it until the returned descriptor is closed.

    The lock is on the folder itself, so there is no file whose removal would let a second copy in.
    `if_in_use` takes the place of the usual hint.
    """
    lock = None
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not os.access(folder, os.R_OK | os.W_OK | os.X_OK):
            raise OSError(errno.EACCES, "it cannot be written")
        lock = os.open(folder, os.O_RDONLY)
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if lock is not None:
            os.close(lock)
        if isinstance(error, BlockingIOError):
            message = f"the state folder {folder} is in use: wayside is already running there"
            hint = if_in_use or "Stop that copy, or give this one a folder of its own with --state."
        else:
            reason = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
            message = f"cannot use {folder} as the state folder: {reason}"
            hint = "Name a folder that you may write to with --state."
        raise InputError.at(None, message, hint) from None
    return lock


def is_locked(folder: Path) -> bool:
    """Whether a site may be running there. It may, if the folder cannot even be opened."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
        finally:
            os.close(descriptor)
    except OSError:
        return True
    return False
