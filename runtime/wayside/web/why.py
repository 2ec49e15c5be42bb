"""The route that explains a variable or an alarm."""

from __future__ import annotations

from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler

from wayside.model.hub import Hub
from wayside.recorder.recording import FOR_EVER
from wayside.recorder.why.past.questions import ask_why
from wayside.text.durations import MILLISECOND
from wayside.web.guard import query_number


def why_route(hub: Hub, state: Path) -> Handler:
    async def why(request: web.Request) -> web.Response:
        at = None
        if "at" in request.query:
            # The end of that millisecond, so that the time of an event takes the event in.
            at = (query_number(request, "at", 0, 0, FOR_EVER // MILLISECOND - 1) + 1) * MILLISECOND - 1
        response = web.json_response(await ask_why(hub, state, request.query.get("name", ""), at))
        response.enable_compression()
        return response

    return why
