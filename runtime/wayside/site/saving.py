"""Writing a file that a user asked for, without ever losing the one that was there."""

from __future__ import annotations

import os
from functools import partial
from pathlib import Path
from stat import S_IMODE

from wayside.host.files import write_atomically
from wayside.text.diagnostics import InputError


def save(path: Path, text: str, overwrite: bool) -> None:
    """Write all of `text` to `path`, or raise InputError and leave it as it was."""
    try:
        if path.exists() and not (overwrite and path.is_file()):
            hint = "Add --overwrite to replace it." if path.is_file() else "Name a file."
            raise InputError.at(None, f"{path} already exists", hint)
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        keep_mode = partial(os.fchmod, mode=S_IMODE(target.stat().st_mode)) if target.exists() else None
        # A user's folder may be on a share that cannot be synced.
        write_atomically(target, text.encode(), prepare=keep_mode, sync_folder=False)
    except OSError as error:
        hint = "Choose a folder that you may write to."
        raise InputError.at(None, f"cannot write {path}: {error.strerror}", hint) from None
