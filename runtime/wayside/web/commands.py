"""The routes by which an operator acts: commands, held buttons and the demo's controls."""

from __future__ import annotations

from aiohttp import web

from wayside.host.accounts import User
from wayside.model.hub import Hub
from wayside.text.durations import MILLISECOND
from wayside.web.guard import Rejected, json_body, member
from wayside.web.readings import PAST_STAMP, Json, stamp
from wayside.web.sessions import Sessions

#: How long after its last renewal a held button lets go.
HOLD_LEASE = 1500 * MILLISECOND

_OLDEST_SIGHT_MS = 5000


class Commands:
    def __init__(self, hub: Hub, sessions: Sessions) -> None:
        self._hub, self._sessions = hub, sessions

    async def command(self, request: web.Request) -> web.Response:
        user, body = await self.order(request)
        return _done(await self._hub.command(member(body, "name", str), body.get("value"), user))

    async def hold(self, request: web.Request) -> web.Response:
        """Keep a BOOL command TRUE for as long as the page goes on asking."""
        user, body = await self.order(request)
        lease = HOLD_LEASE if member(body, "held", bool) else 0
        return _done(await self._hub.hold(member(body, "name", str), user, lease))

    async def demo(self, request: web.Request) -> web.Response:
        if self._hub.demo is None:
            raise Rejected(404, "this site is not a demo")
        _, body = await self.order(request)
        fields = member(body, "fields", dict)
        fields = {key: member(fields, key, str) for key in fields}
        return _done(await self._hub.demo.act(member(body, "action", str), fields))

    async def order(self, request: web.Request) -> tuple[User, Json]:
        """Who asks, and what. Raises Rejected unless an operator asks it on sight of a live site."""
        user = self._sessions.operator(request)
        body = await json_body(request)
        if body.get("stamp") == PAST_STAMP:
            raise Rejected(409, "it was sent from playback. Go back to live, then try again")
        if "stamp" in body and not 0 <= stamp() - member(body, "stamp", int) <= _OLDEST_SIGHT_MS:
            raise Rejected(409, "it took too long to arrive. Look at the panel, then try again")
        if not self._hub.live:
            raise Rejected(409, "the scan process is not reporting")
        return user, body


def _done(message: str) -> web.Response:
    return web.json_response({"message": message})
