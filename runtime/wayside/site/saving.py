"""Writing files that a user asked for, without ever losing those that were there."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from stat import S_IMODE

from wayside.host.files import write_atomically
from wayside.text.diagnostics import InputError


def save(path: Path, content: str | bytes, overwrite: bool) -> None:
    """Write all of `content` to `path`, or raise InputError and leave it as it was."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not (overwrite and path.is_file()):
            hint = "Add --overwrite to replace it." if path.is_file() else "Name a file."
            raise InputError.at(None, f"{path} already exists", hint)
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        keep_mode = partial(os.fchmod, mode=S_IMODE(target.stat().st_mode)) if target.exists() else None
        # A user's folder may be on a share that cannot be synced.
        write_atomically(target, data, prepare=keep_mode, sync_folder=False)
    except OSError as error:
        hint = "Choose a folder that you may write to."
        raise InputError.at(None, f"cannot write {path}: {error.strerror}", hint) from None


def save_new(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write all of `files` under `folder`, or raise InputError and write none. None may exist yet."""
    if taken := [name for name in files if os.path.lexists(folder / name)]:
        hint = "Nothing was written. Choose another folder."
        raise InputError.at(None, f"{folder} already has {', '.join(taken[:5])}", hint)
    written: list[Path] = []
    try:
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with (folder / name).open("xb") as file:
                written.append(folder / name)
                file.write(content)
    except OSError as error:
        for path in written:
            path.unlink()
        message = f"cannot write {error.filename or folder}: {error.strerror}"
        raise InputError.at(None, message, "Choose a folder that you may write to.") from None
