"""Files of the state folder that are JSON with a format number and a checksum."""

from __future__ import annotations

import hashlib
import itertools
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from wayside.text.diagnostics import InputError, Source


class Damaged(Exception):
    """None of the file may be used."""


def sealed(body: Mapping[str, object], format: int) -> dict[str, object]:
    return {"format": format, "sha256": _checksum(body), **body}


def as_bytes(document: Mapping[str, object]) -> bytes:
    return f"{json.dumps(document)}\n".encode()


def unsealed(document: Any, format: int, path: Path, remedy: str, *beside: str) -> dict[str, Any]:
    """The body, without the keys `beside` it. Raises InputError for a newer format. Call it in `reading`."""
    if type(document["format"]) is int and document["format"] > format:
        raise InputError.at(
            Source(str(path), "").span(),
            f"this file is in format {document['format']}, and this wayside reads format {format}",
            f"Upgrade wayside, or move the file away to {remedy}.",
        )
    body = {key: value for key, value in document.items() if key not in ("format", "sha256", *beside)}
    if document["format"] != format or document["sha256"] != _checksum(body):
        raise Damaged("its checksum is wrong")
    return body


@contextmanager
def reading() -> Iterator[None]:
    """Whatever goes wrong in reading a file or taking it apart becomes Damaged, unless it is not there."""
    try:
        yield
    except FileNotFoundError:
        raise
    except OSError as error:
        raise Damaged(f"it cannot be read: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise Damaged("it is cut short or garbled") from None


def set_aside(path: Path) -> str:
    """Move a file to a name that nothing will overwrite. Gives a sentence that says how that went."""
    stem = f"{path.name}.damaged-{datetime.now(UTC):%Y%m%dT%H%M%SZ}"
    names = (path.with_name(f"{stem}-{n}" if n else stem) for n in itertools.count())
    try:
        return f"It is now {path.rename(next(name for name in names if not name.exists())).name}"
    except OSError as error:
        return f"It could not be set aside ({error.strerror})"


def _checksum(body: object) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()
