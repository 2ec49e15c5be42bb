"""The file of RETAIN variables: JSON with a format number and a checksum, by name and type.

The values that are kept aside are under `kept`, with a checksum of their own. 0.1.0 passes over that key.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from wayside.engine.state import KeptValue, Shelf, State
from wayside.host.files import write_atomically
from wayside.host.sealed import as_bytes, reading, sealed, unsealed

FORMAT = 1
FILE_NAME = "retain.json"
_REMEDY = "start from initial values"

#: Tells one writing of the file from another. None if there is no file.
Stamp = tuple[int, int] | None


def save_retained(folder: Path, state: State, draft_suffix: str = "new") -> Stamp:
    """Whenever the process or the power dies, the old file or the new one is there, whole. Raises OSError.

    Writers that may overlap each need a `draft_suffix` of their own.
    """
    document = sealed({"time": state.time, "values": dict(state.values)}, FORMAT)
    if shelf := state.shelf:
        rows = [(it.name, it.value, it.logic, it.time, it.instead, it.firm) for it in shelf.kept]
        document["kept"] = sealed({"logic": shelf.logic, "values": rows}, FORMAT)
    written = write_atomically(folder / FILE_NAME, as_bytes(document), draft_suffix=draft_suffix)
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
        with reading():
            document = json.loads(path.read_bytes())
            body = unsealed(document, FORMAT, path, _REMEDY, "kept")
            shelf = _shelf(unsealed(document["kept"], FORMAT, path, _REMEDY)) if "kept" in document else None
            return State(
                body["time"], {name: (kind, raw) for name, (kind, raw) in body["values"].items()}, shelf
            )
    except FileNotFoundError:
        return None


def _shelf(body: dict[str, Any]) -> Shelf:
    kept = (
        KeptValue(name, (kind, raw), logic, time, instead and tuple(instead), firm)
        for name, (kind, raw), logic, time, instead, firm in body["values"]
    )
    return Shelf(body["logic"], tuple(kept))
