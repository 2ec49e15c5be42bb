"""Writing a file that a user asked for, without ever losing the one that was there."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from wayside.text.diagnostics import InputError


def save(path: Path, text: str, overwrite: bool) -> None:
    """Write all of `text` to `path`, or raise InputError and leave it as it was."""
    try:
        if path.exists() and not (overwrite and path.is_file()):
            hint = "Add --overwrite to replace it." if path.is_file() else "Name a file."
            raise InputError.at(None, f"{path} already exists", hint)
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{target.name}.{os.getpid()}")
        try:
            draft.write_bytes(text.encode())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        hint = "Choose a folder that you may write to."
        raise InputError.at(None, f"cannot write {path}: {error.strerror}", hint) from None
