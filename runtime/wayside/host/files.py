"""Replacing a file so that, if the process or the power dies, the old one or the new is there, whole."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path


def write_atomically(
    path: Path,
    data: bytes,
    *,
    mode: int = 0o666,
    prepare: Callable[[int], object] | None = None,
    draft_suffix: str = "",
    sync_folder: bool = True,
) -> os.stat_result:
    """Write a draft beside `path`, and rename it. Gives the status of what was written. Raises OSError.

    The draft is made with `mode`, less the umask, and `prepare` is given its descriptor while it is empty. A
    `draft_suffix` fixes its name, so that the drafts of killed writers cannot pile up. Writers that may
    overlap then each need a suffix of their own.
    """
    draft = path.with_name(
        f"{path.name}.{draft_suffix}" if draft_suffix else f".{path.name}.{os.urandom(6).hex()}"
    )
    draft.unlink(missing_ok=True)
    descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
    try:
        with os.fdopen(descriptor, "wb") as file:
            if prepare:
                prepare(descriptor)
            file.write(data)
            file.flush()
            os.fsync(descriptor)
            written = os.fstat(descriptor)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    if sync_folder:
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
    return written


def make_private_folder(path: Path) -> None:
    """A folder inside the state folder. When root makes it, it goes to that one's owner. Raises OSError."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with suppress(FileExistsError):
        path.mkdir(mode=0o700)
        if os.geteuid() == 0:
            owner = path.parent.stat()
            os.chown(path, owner.st_uid, owner.st_gid, follow_symlinks=False)


def write_private(path: Path, data: bytes) -> None:
    """A file in the state folder that only the service's own user may read. Raises OSError.

    When root writes it, the file goes to its folder's owner, so that an unprivileged service can read it.
    """

    def hand_over(descriptor: int) -> None:
        if os.geteuid() == 0:
            owner = path.parent.stat()
            os.fchown(descriptor, owner.st_uid, owner.st_gid)

    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    write_atomically(path, data, mode=0o600, prepare=hand_over)
