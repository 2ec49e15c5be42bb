"""The state folder: retained values, recordings, accounts, keys and the control socket of one site."""

from __future__ import annotations

import fcntl
import hashlib
import os
import re
from pathlib import Path

from wayside.text.diagnostics import InputError

_INSTALLED_SITES = Path("/etc/wayside")
_INSTALLED_STATE = Path("/var/lib/wayside")


def site_key(site_file: Path) -> str:
    """A short name that tells this site from every other on the machine."""
    path = site_file.resolve()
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


def lock_state(folder: Path) -> int:
    """Create the folder and claim it until the returned descriptor, and every copy of it, is closed."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = os.open(folder / "lock", os.O_RDWR | os.O_CREAT, 0o600)
    except OSError as error:
        raise InputError.at(
            None,
            f"cannot use {folder} as the state folder: {error.strerror}",
            "Name a folder that you may write to with --state.",
        ) from None
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        holder = os.read(lock, 20).decode("ascii", "replace").strip()
        os.close(lock)
        raise InputError.at(
            None,
            f"the state folder {folder} is in use: wayside is already running there"
            + (f" as process {holder}" if holder.isdigit() else ""),
            "Stop that copy, or give this one a folder of its own with --state.",
        ) from None
    try:
        os.ftruncate(lock, 0)
        os.write(lock, f"{os.getpid()}\n".encode())
    except OSError:
        pass  # The number only improves a message. A full disk must not keep the site from running.
    return lock
