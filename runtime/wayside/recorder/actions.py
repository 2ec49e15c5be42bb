"""What operators did about alarms. It has a table of its own, so that wayside 0.1.0 still reads the rest."""

from __future__ import annotations

import sqlite3

from wayside.model.alarms import AlarmAction, AlarmVerb
from wayside.recorder.noise import Row
from wayside.recorder.schema import EventKind, to_note
from wayside.text.diagnostics import InputError

_VERSION = 1
# `follows` is the number of the event before. The trigger drops rows with their segments, in any release.
_TABLE = (
    "CREATE TABLE IF NOT EXISTS alarm_actions (segment INTEGER NOT NULL, version INTEGER NOT NULL,"
    " follows INTEGER NOT NULL, scan INTEGER NOT NULL, utc INTEGER NOT NULL, verb TEXT NOT NULL,"
    " alarm TEXT, user TEXT, comment TEXT, until INTEGER NOT NULL)",
    "CREATE INDEX IF NOT EXISTS actions_of_segment ON alarm_actions (segment)",
    "CREATE TRIGGER IF NOT EXISTS drop_alarm_actions AFTER DELETE ON segments"
    " BEGIN DELETE FROM alarm_actions WHERE segment = old.id; END",
)


def store_action(database: sqlite3.Connection, segment: int, action: AlarmAction) -> None:
    """Call it within a transaction."""
    for statement in _TABLE:
        database.execute(statement)
    texts = map(to_note, (action.key, action.user, action.comment))
    database.execute(
        "INSERT INTO alarm_actions"
        " VALUES (?, ?, (SELECT coalesce(max(id), 0) FROM events), ?, ?, ?, ?, ?, ?, ?)",
        (segment, _VERSION, action.scan, action.utc, action.verb.value, *texts, action.until),
    )


def with_actions(database: sqlite3.Connection, segment: int, events: list[Row]) -> list[Row]:
    """The segment's events, and among them its actions, each as the value of an event of its own.

    Raises ValueError or TypeError for damage.
    """
    if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'alarm_actions'").fetchone():
        return events
    query = (
        "SELECT version, follows, scan, utc, verb, alarm, user, comment, until FROM alarm_actions"
        " WHERE segment = ? ORDER BY rowid"
    )
    found: list[Row] = []
    for version, follows, scan, utc, verb, *texts, until in database.execute(query, (segment,)):
        if version > _VERSION:
            message = f"this recording's acknowledgements are of version {version}, which this wayside lacks"
            raise InputError.at(None, message, "Upgrade wayside.")
        key, user, comment = (str(text or "") for text in texts)
        action = AlarmAction(int(scan), int(utc), AlarmVerb(verb), key, user, comment, int(until))
        found.append((action.scan, action.utc, EventKind.ACTION, key, action, None, int(follows)))
    return sorted([*events, *found], key=lambda row: row[-1]) if found else events
