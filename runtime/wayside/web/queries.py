"""The routes that only read: the site's description, tags, source, history and alarms."""

from __future__ import annotations

import asyncio
import json
import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from aiohttp import web

from wayside.lang.dialects import is_xml
from wayside.lang.ir import Role
from wayside.lang.types import Kind, Raw, Scalar
from wayside.model.hub import Hub
from wayside.model.records import TAG_ROLES
from wayside.model.status import Quality
from wayside.recorder.history import history, recent_alarms
from wayside.site.layout import for_layout
from wayside.site.panel import Lamp, Panel
from wayside.text.diagnostics import InputError
from wayside.text.durations import MILLISECOND, SECOND
from wayside.web.alarms import alarm_row_json
from wayside.web.boards import Fittings, words
from wayside.web.drawing import Drawing
from wayside.web.guard import Rejected, query_number
from wayside.web.listing import file_choices, source_files
from wayside.web.live import Pages
from wayside.web.playback import Playback
from wayside.web.readings import YEAR_2200_MS, Json, alarms_json, quality, shown, status_json
from wayside.web.recorded import compressed_json, unreadable

T = TypeVar("T")

MOST_CHARTED = 24

_CHARTED_AT_FIRST = 12
_MOST_POINT_LAMPS = 200
_PAST_ALARMS = 100
_ROLES = {
    "tags": TAG_ROLES | {Role.GLOBAL},
    "recorded": TAG_ROLES,
    "input": {Role.INPUT, Role.QUALITY},
    "output": {Role.OUTPUT},
    "command": {Role.COMMAND},
    "global": {Role.GLOBAL},
    "local": {Role.LOCAL, Role.PARAMETER},
    "all": set(Role),
}


class Queries:
    def __init__(self, hub: Hub, pages: Pages, playback: Playback, state: Path) -> None:
        self._hub, self._pages, self._playback, self._state = hub, pages, playback, state
        # Logins need the same few threads, and must not wait behind charts.
        self._reading = asyncio.Semaphore(2)

    async def site(self, _request: web.Request) -> web.Response:
        hub, site, image = self._hub, self._hub.site, self._hub.image
        io_map, layout = site.io_map, site.layout
        types = {name: image.variables[slot].type for name, slot in image.slots.items()}
        fittings = Fittings(io_map, types)
        panel = layout.panel if layout else Panel()
        drawing = for_layout(Drawing, layout)(site)
        # With nothing to draw, the I/O itself is the picture.
        points = {} if drawing.diagram else {"Inputs": io_map.inputs, "Outputs": io_map.outputs}
        return _reply(
            {
                "name": site.name,
                "description": site.description,
                "edition": self._pages.edition,
                "diagram": drawing.diagram,
                "lamps": fittings.lamps([*drawing.lamps, *panel.lamps]),
                "points": [
                    {
                        "title": title,
                        "total": len(names),
                        "lamps": fittings.lamps(
                            Lamp(tag=name, label=words(name), colour="yellow")
                            for name in list(names)[:_MOST_POINT_LAMPS]
                        ),
                    }
                    for title, names in points.items()
                    if names
                ],
                "boards": fittings.boards(panel.boards),
                **file_choices(site.logic, image.instances),
                "logged": drawing.logged,
                "charted": drawing.charted[:_CHARTED_AT_FIRST],
                "scales": drawing.scales,
                "demo": hub.demo and {"actions": hub.demo.actions},
            }
        )

    async def status(self, _request: web.Request) -> web.Response:
        return _reply(status_json(self._hub))

    async def tags(self, request: web.Request) -> web.Response:
        hub, past = self._hub, await self._playback.recall(request)
        logic = past.logic if past else hub
        image, io_map = logic.image, logic.site.io_map

        def live(slot: int) -> tuple[bool | str | None, str]:
            return shown(image.variables[slot].type, hub.values[slot]), quality(hub, slot)

        read, known = past.reading if past else live, past or hub.live
        roles = _ROLES.get(request.query.get("role", "tags"))
        if roles is None:
            raise Rejected(400, f"`role` must be one of {', '.join(_ROLES)}")
        wanted = set(request.query.get("search", "").lower().split()[:16])
        doubtful = request.query.get("doubtful") == "true"
        limit = query_number(request, "limit", 300, 1, 5000)
        field = {**io_map.inputs, **io_map.outputs}
        found: list[Json] = []
        total = 0
        for name, slot in image.listed(request.query.get("search", "")).items():
            variable = image.variables[slot]
            if variable.role not in roles or (doubtful and read(slot)[1] == Quality.GOOD.value):
                continue
            point = field.get(variable.name) or io_map.commands.get(variable.name)
            text = f"{name} {point.description.lower()}" if point else name
            if not all(word in text for word in wanted):
                continue
            total += 1
            if total <= limit:
                value, trust = read(slot) if known else (None, "unknown")
                found.append(
                    {
                        "name": name,
                        "value": value,
                        "quality": trust,
                        "type": variable.type.name,
                        "role": variable.role.value,
                        "device": field[variable.name].device if variable.name in field else "",
                        "description": point.description if point else "",
                        "unit": point.unit if point else "",
                        "recorded": variable.role in TAG_ROLES,
                    }
                )
        return _reply({"total": total, "tags": found})

    async def source(self, request: web.Request) -> web.Response:
        past = await self._playback.recall(request)
        logic = past.logic if past else self._hub
        image, fault = logic.image, past.site and past.site.fault if past else self._hub.status.fault
        files = source_files(logic.site.logic, image.instances)
        file = query_number(request, "file", 0, 0, len(files) - 1)
        chosen = set(request.query.getall("instance", ()))
        here = fault if fault and fault.file == files[file].name else None

        def encoded() -> str:
            if is_xml(files[file]):
                # A site in plain ST never loads the XML reader.
                from wayside.web.logic.project import project_json

                found = project_json(files, file, image, chosen, here)
            else:
                from wayside.web.logic.text import listing

                found = listing(files, file, image, chosen)
            return json.dumps({**found, "fault_line": here and here.line}, separators=(",", ":"))

        return compressed_json(await self._read(encoded))

    async def history(self, request: web.Request) -> web.Response:
        names = request.query.getall("tag", [])
        if len(names) > MOST_CHARTED:
            raise Rejected(400, f"a chart holds at most {MOST_CHARTED} tags")
        variables = {v.name: v for v in (self._hub.image.variables[self._hub.slot(name)] for name in names)}
        for name, variable in variables.items():
            if variable.role not in TAG_ROLES:
                raise Rejected(400, f"`{name}` is not recorded: only inputs, outputs and commands are")
        until = query_number(request, "until", time.time_ns() // MILLISECOND, 0, YEAR_2200_MS) * MILLISECOND
        since = until - query_number(request, "seconds", 120, 1, 31 * 86400) * SECOND
        found = await self._read(lambda: history(self._state, list(variables), since, until))
        return _reply(
            {
                "since": since // MILLISECOND,
                "until": until // MILLISECOND,
                "cut": found.truncated,
                "gaps": [[start // MILLISECOND, end // MILLISECOND] for start, end in found.gaps],
                "series": [
                    {
                        "name": name,
                        "boolean": variable.type.kind is Kind.BOOL,
                        "changes": [
                            _change(variable.type, utc, raw) for utc, raw in found.series.get(name, ())
                        ],
                        "stale": [[utc // MILLISECOND for utc in stretch] for stretch in found.stale[name]],
                    }
                    for name, variable in variables.items()
                ],
            }
        )

    async def alarms(self, _request: web.Request) -> web.Response:
        past = await self._read(lambda: recent_alarms(self._state, _PAST_ALARMS))
        return _reply(
            {
                "active": alarms_json(self._hub),
                "listed": [alarm_row_json(row) for row in self._hub.alarm_list.rows],
                "past": [
                    {
                        "time": each.utc // MILLISECOND,
                        "name": each.key,
                        "message": each.message,
                        "active": each.active,
                    }
                    for each in past
                ],
            }
        )

    async def _read(self, read: Callable[[], T]) -> T:
        try:
            async with self._reading:
                return await asyncio.to_thread(read)
        except InputError as error:
            raise Rejected(503, unreadable(error)) from None


def _change(type: Scalar, utc: int, raw: Raw) -> tuple[int, bool | str, float | None]:
    """The time, the value, and its height on a chart if it has one."""
    drawable = not isinstance(raw, str) and math.isfinite(raw)
    return utc // MILLISECOND, shown(type, raw), float(raw) if drawable else None


def _reply(body: Json) -> web.Response:
    response = web.json_response(body)
    response.enable_compression()
    return response
