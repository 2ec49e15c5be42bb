"""The layout of the recording on disk, and how values go in and out of it.

A *segment* is a checkpoint and the events up to the next one. Each replays by itself, so the oldest can be
dropped whole.
"""

from __future__ import annotations

import json
import sqlite3
import zlib
from collections.abc import Sequence
from dataclasses import asdict
from enum import IntEnum
from pathlib import Path
from typing import Any

from wayside.lang.ir import Role, Variable
from wayside.lang.types import ELEMENTARY, Kind, Raw, Scalar
from wayside.lang.values import from_python
from wayside.text.diagnostics import InputError

VERSION = 1
FILE_NAME = "recording.sqlite"

_HELD_AS = {Kind.REAL: (int, float), Kind.STRING: (str,)}

TABLES = f"""
BEGIN;
CREATE TABLE logic (
    id INTEGER PRIMARY KEY,
    checksum TEXT NOT NULL,
    period INTEGER NOT NULL,
    tags BLOB NOT NULL,
    sources BLOB NOT NULL
);
CREATE TABLE segments (
    id INTEGER PRIMARY KEY,
    logic INTEGER NOT NULL,
    reason TEXT NOT NULL,
    first_event INTEGER NOT NULL,
    scan INTEGER NOT NULL,
    utc INTEGER NOT NULL,
    last_scan INTEGER NOT NULL,
    last_utc INTEGER NOT NULL,
    earliest INTEGER NOT NULL,
    latest INTEGER NOT NULL
);
CREATE TABLE states (segment INTEGER PRIMARY KEY, state BLOB NOT NULL);
CREATE TABLE events (
    id INTEGER PRIMARY KEY,
    scan INTEGER NOT NULL,
    utc INTEGER NOT NULL,
    kind INTEGER NOT NULL,
    subject,
    value,
    note TEXT
);
CREATE INDEX alarms ON events (id) WHERE kind = 12;
PRAGMA user_version = {VERSION};
COMMIT;
"""


class EventKind(IntEnum):
    """What an event is. Its subject is a tag's number, or the JSON of another variable, or an alarm's key."""

    CHANGE = 0  # the tag had this value after the scan
    GIVEN = 1  # a SET and a CHANGE in one
    SET = 2
    PRESS = 3
    FORCE = 4
    UNFORCE = 5
    RESET_FAULT = 6
    QUALITY = 7
    FAULT = 8  # the subject is the file, and the value the line
    MISSED = 10
    STOPPED = 11
    ALARM = 12
    ACTION = 13  # never in `events`: see actions.py


def stored_version(database: sqlite3.Connection, path: Path) -> int:
    """0 for a file with nothing in it yet. Raises InputError for a newer version than this."""
    version: int = database.execute("PRAGMA user_version").fetchone()[0]
    if version > VERSION:
        message = f"{path} is a recording of version {version}, and this wayside knows version {VERSION}"
        raise InputError.at(None, message, "Upgrade wayside, or move the file away.")
    return version


def pack(document: object) -> bytes:
    return zlib.compress(json.dumps(document, separators=(",", ":")).encode())


def unpack(data: bytes) -> Any:
    return json.loads(zlib.decompress(data))


def to_cell(raw: Raw) -> Raw | bytes:
    """SQLite has no NaN and no integer past 63 bits, and takes only valid Unicode. Those go in as JSON."""
    if isinstance(raw, int):
        plain = raw < 1 << 63
    else:
        plain = raw == raw if isinstance(raw, float) else raw.isprintable()
    return raw if plain else json.dumps(raw).encode()


def from_cell(type: Scalar, cell: Raw | bytes) -> Raw:
    """Raises TypeError or ValueError for what no variable of this type could have held."""
    raw: Raw = json.loads(cell) if isinstance(cell, bytes) else cell
    if not isinstance(raw, _HELD_AS.get(type.kind, int)):
        raise TypeError(f"not a value of {type}")
    if type.kind is Kind.REAL:
        return from_python(type, raw)
    return bool(raw) if type.kind is Kind.BOOL else raw


def from_state(type: Scalar, saved: Raw) -> Raw:
    """The raw form of a value in a checkpoint, which gives an enumeration by its member's name."""
    return next((number for name, number in type.members if name == saved), saved)


def to_note(text: str) -> str | None:
    return text.encode("utf-8", "replace").decode() or None


def describe(variable: Variable) -> list[object]:
    type = variable.type
    written = type.name if ELEMENTARY.get(type.name) == type else asdict(type) | {"kind": type.kind.value}
    return [variable.name, variable.role.value, written, variable.initial]


def described(description: Sequence[Any]) -> Variable:
    name, role, written, initial = description
    if isinstance(written, str):
        type = ELEMENTARY[written]
    else:
        members = tuple((member, number) for member, number in written["members"])
        type = Scalar(**written | {"kind": Kind(written["kind"]), "members": members})
    return Variable(name, type, initial, Role(role))
