"""The list of alarms as the page reads it, and the routes that acknowledge and shelve them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

from aiohttp import web

from wayside.model.alarm_list import DEFAULT_SHELF, LONGEST_SHELF, AlarmRow
from wayside.model.hub import Hub
from wayside.model.requests import Unsaved
from wayside.text.durations import MILLISECOND, SECOND
from wayside.web.commands import Commands
from wayside.web.guard import Rejected, member
from wayside.web.readings import Json

T = TypeVar("T")

#: A flood of alarms must not make the frames too large for a phone's link.
MOST_IN_A_FRAME = 200


def alarm_list_json(rows: Sequence[AlarmRow]) -> Json:
    """The most urgent rows, and counts of all of them."""
    return {
        "rows": [alarm_row_json(row) for row in rows[:MOST_IN_A_FRAME]],
        "total": len(rows),
        "shelved": sum(bool(row.shelved) for row in rows),
        "waiting": sum(not (row.acknowledged or row.shelved) for row in rows),
        "serial": max((row.serial for row in rows), default=0),
    }


def alarm_row_json(row: AlarmRow) -> Json:
    ack, shelf = row.acknowledged, row.shelved
    return {
        "name": row.name,
        "message": row.message,
        "priority": row.priority.value,
        "active": row.active,
        "acknowledged": ack is not None,
        "shelved": shelf is not None,
        "serial": row.serial,
        "count": row.count,
        "first": row.first // MILLISECOND,
        "last": row.last // MILLISECOND,
        "cleared_at": None if row.cleared is None else row.cleared // MILLISECOND,
        "acknowledged_by": ack and ack.user,
        "acknowledged_at": ack and ack.utc // MILLISECOND,
        "comment": ack and ack.comment,
        "shelved_by": shelf and shelf.user,
        "shelved_at": shelf and shelf.utc // MILLISECOND,
        "shelved_until": shelf and row.shelved_until // MILLISECOND,
        "shelved_reason": shelf and shelf.comment,
    }


def alarm_routes(hub: Hub, commands: Commands) -> list[web.RouteDef]:
    async def acknowledge(request: web.Request) -> web.Response:
        user, body = await commands.order(request)
        name, seen = _optional(body, "name", str), _optional(body, "seen", int)
        comment = _optional(body, "comment", str) or ""
        return _outcome(await hub.alarm_desk.acknowledge(name, user, comment, seen))

    async def shelve(request: web.Request) -> web.Response:
        user, body = await commands.order(request)
        seconds = body.get("seconds", DEFAULT_SHELF // SECOND)
        if type(seconds) not in (int, float) or not 1 <= seconds <= LONGEST_SHELF // SECOND:
            raise Rejected(400, f"`seconds` must be a number from 1 to {LONGEST_SHELF // SECOND}")
        name, reason = member(body, "name", str), _optional(body, "reason", str) or ""
        return _outcome(await hub.alarm_desk.shelve(name, user, round(seconds * SECOND), reason))

    async def unshelve(request: web.Request) -> web.Response:
        user, body = await commands.order(request)
        return _outcome(await hub.alarm_desk.unshelve(member(body, "name", str), user))

    return [
        web.post("/api/ack", acknowledge),
        web.post("/api/shelve", shelve),
        web.post("/api/unshelve", unshelve),
    ]


def _optional(body: Json, key: str, kind: type[T]) -> T | None:
    return None if body.get(key) is None else member(body, key, kind)


def _outcome(message: str) -> web.Response:
    return web.json_response({"message": message, "saved": not isinstance(message, Unsaved)})
