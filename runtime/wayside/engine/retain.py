"""The file of RETAIN variables: JSON with a format number and a checksum, by name and type."""

from __future__ import annotations

import hashlib
import itertools
import json
from datetime import UTC, datetime
from pathlib import Path

from wayside.engine.state import State
from wayside.host.files import write_atomically
from wayside.text.diagnostics import InputError, Source

FORMAT = 1
FILE_NAME = "retain.json"

#: Tells one writing of the file from another. None if there is no file.
Stamp = tuple[int, int] | None


class Damaged(Exception):
    """None of the file may be used."""


def save_retained(folder: Path, state: State, draft_suffix: str = "new") -> Stamp:
    """Whenever the process or the power dies, the old file or the new one is there, whole. Raises OSError.

    Writers that may overlap each need a `draft_suffix` of their own.
    """
    body = {"time": state.time, "values": dict(state.values)}
    text = json.dumps({"format": FORMAT, "sha256": _checksum(body), **body})
    written = write_atomically(folder / FILE_NAME, f"{text}\n".encode(), draft_suffix=draft_suffix)
    return written.st_ino, written.st_mtime_ns


def stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns


def load_retained(folder: Path) -> State | None:
    """None if nothing was ever saved. Raises Damaged, or InputError for a file from a newer wayside."""
    path = folder / FILE_NAME
    try:
        document = json.loads(path.read_bytes())
        if type(document["format"]) is int and document["format"] > FORMAT:
            raise InputError.at(
                Source(str(path), "").span(),
                f"this file is in format {document['format']}, and this wayside reads format {FORMAT}",
                "Upgrade wayside, or move the file away to start from initial values.",
            )
        body = {"time": document["time"], "values": document["values"]}
        if document["format"] != FORMAT or document["sha256"] != _checksum(body):
            raise Damaged("its checksum is wrong")
        return State(body["time"], {name: (kind, raw) for name, (kind, raw) in body["values"].items()})
    except FileNotFoundError:
        return None
    except OSError as error:
        raise Damaged(f"it cannot be read: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise Damaged("it is cut short or garbled") from None


def set_aside(folder: Path) -> Path:
    """Move a damaged file to a name that nothing will overwrite. Raises OSError."""
    stem = f"{FILE_NAME}.damaged-{datetime.now(UTC):%Y%m%dT%H%M%SZ}"
    names = (folder / (f"{stem}-{n}" if n else stem) for n in itertools.count())
    return (folder / FILE_NAME).rename(next(name for name in names if not name.exists()))


def _checksum(body: object) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()
