"""The routes behind the Trends view: the tags that were ever recorded, and their values by columns."""

from __future__ import annotations

import asyncio
import json
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from aiohttp import web

from wayside.lang.ir import Variable
from wayside.lang.types import Kind, Raw, Scalar
from wayside.model.hub import Hub
from wayside.model.records import TAG_ROLES
from wayside.recorder.recording import FOR_EVER, Recording, open_recording
from wayside.recorder.trends.bursts import ColumnGrid
from wayside.recorder.trends.reading import extent, read_trends, recorded_tags
from wayside.recorder.trends.tracing import TagTrend, TrendPoint
from wayside.site.map.io_map import IoMap
from wayside.text.diagnostics import InputError, nearest
from wayside.text.durations import MILLISECOND, SECOND
from wayside.web.guard import Rejected, query_number
from wayside.web.readings import YEAR_2200_MS, Json, shown
from wayside.web.recorded import compressed_json, unreadable

MOST_TRENDS = 24
#: A reply leaves the older part of its span for the next request once it has taken this long.
SECONDS_FOR_A_REPLY = 0.5

_MOST_COLUMNS = 4000
_MOST_WAITING = 12
_MEASURED = (Kind.INT, Kind.BITS, Kind.REAL, Kind.TIME)


class TrendRoutes:
    def __init__(self, hub: Hub, state: Path) -> None:
        self._hub, self._state = hub, state
        self._turn, self._waiting = asyncio.Lock(), 0
        #: The unit and description of each tag that only an earlier logic had.
        self._retired: dict[tuple[str, int], tuple[str, str]] = {}

    async def tags(self, request: web.Request) -> web.Response:
        describe = self._describer()
        return await self._answer(request, lambda recording: {"tags": [*describe(recording).values()]})

    async def trends(self, request: web.Request) -> web.Response:
        asked = request.query.getall("tag", [])
        if len(asked) > MOST_TRENDS:
            raise Rejected(400, f"at most {MOST_TRENDS} tags can be drawn at once")
        until = query_number(request, "until", time.time_ns() // MILLISECOND, 1, YEAR_2200_MS)
        since = query_number(request, "since", max(0, until - 120_000), 0, until - 1)
        width = -((since - until) // query_number(request, "columns", 1000, 1, _MOST_COLUMNS))
        before = query_number(request, "before", 0, 0, 10**15) or FOR_EVER
        grid = ColumnGrid(since * MILLISECOND, until * MILLISECOND, width * MILLISECOND)
        describe = self._describer()

        def read(recording: Recording) -> Json:
            known = describe(recording)
            tags = {tag["name"]: tag for tag in (_find(known, name) for name in asked)}
            found = read_trends(recording, tags, grid, before, SECONDS_FOR_A_REPLY)
            return {
                "since": since,
                "until": until,
                "column": width,
                "before": found.before,
                "unread_until": found.unread_until and found.unread_until // MILLISECOND,
                "stretches": _stretches(found.site),
                "series": [
                    tags[name] | {"points": [*map(_point, trend.points)], "stretches": _stretches(trend)}
                    for name, trend in found.tags.items()
                ],
            }

        return await self._answer(request, read)

    def _describer(self) -> Callable[[Recording], dict[str, Json]]:
        """The hub is read here, on the event loop. What this returns may run in a thread."""
        io_map, variables = self._hub.site.io_map, self._hub.image.variables

        def describe(recording: Recording) -> dict[str, Json]:
            tags = {
                v.name: _tag(v, *_wording(io_map, v.name), False) for v in variables if v.role in TAG_ROLES
            }
            retired = [found for name, found in recorded_tags(recording).items() if name not in tags]
            for logic in {logic for tag, logic in retired if (tag.name, logic) not in self._retired}:
                then = IoMap()
                with suppress(InputError):
                    then = recording.site(logic).io_map
                self._retired |= {
                    (tag.name, logic): _wording(then, tag.name) for tag, n in retired if n == logic
                }
            self._retired = {(tag.name, logic): self._retired[tag.name, logic] for tag, logic in retired}
            return tags | {
                tag.name: _tag(tag, *self._retired[tag.name, logic], True) for tag, logic in retired
            }

        return describe

    async def _answer(self, request: web.Request, read: Callable[[Recording], Json]) -> web.Response:
        """One at a time, so that trends never take more than one of the threads that logins need too."""

        def encoded() -> str:
            with open_recording(self._state) as recording:
                found = read(recording) | {"extent": [utc // MILLISECOND for utc in extent(recording)]}
            return json.dumps(found | {"now": time.time_ns() // MILLISECOND}, separators=(",", ":"))

        if self._waiting >= _MOST_WAITING:
            raise Rejected(503, "Too many trends are being read at once. Try again.", {"Retry-After": "1"})
        self._waiting += 1
        try:
            async with self._turn:
                if request.transport is None or request.transport.is_closing():
                    raise Rejected(503, "The request was abandoned.")
                text = await asyncio.to_thread(encoded)
        except InputError as error:
            raise Rejected(503, unreadable(error)) from None
        finally:
            self._waiting -= 1
        return compressed_json(text)


def _find(known: dict[str, Json], name: str) -> Json:
    if tag := known.get(name.lower()):
        return tag
    hint = nearest(name, known, "Only inputs, outputs and commands are.")
    raise Rejected(404, f"`{name}` is not recorded. {hint}")


def _wording(io_map: IoMap, name: str) -> tuple[str, str]:
    point = io_map.inputs.get(name) or io_map.outputs.get(name) or io_map.commands.get(name)
    return (point.unit, point.description) if point else ("", "")


def _tag(tag: Variable, unit: str, description: str, retired: bool) -> Json:
    kind = tag.type.kind
    return {
        "name": tag.name,
        "type": tag.type.name,
        "form": "boolean" if kind is Kind.BOOL else "number" if kind in _MEASURED else "text",
        "unit": "s" if kind is Kind.TIME else unit,
        "description": description,
        "retired": retired,
    }


def _point(point: TrendPoint) -> list[object]:
    raws = [point.first] if point.count == 1 else [point.first, point.least, point.greatest, point.last]
    values = {raw: [shown(point.type, raw), _level(point.type, raw)] for raw in set(raws)}
    return [point.utc // MILLISECOND, point.until // MILLISECOND, point.count, *(values[raw] for raw in raws)]


def _level(type: Scalar, raw: Raw) -> float | None:
    """Its height on a chart, if it has one."""
    if isinstance(raw, str) or type.kind not in (Kind.BOOL, *_MEASURED):
        return None
    return raw / SECOND if type.kind is Kind.TIME else float(raw)


def _stretches(trend: TagTrend) -> list[list[object]]:
    return [[start // MILLISECOND, end // MILLISECOND, kind.value] for start, end, kind in trend.spells]
