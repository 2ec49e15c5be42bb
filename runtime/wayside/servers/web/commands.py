"""The routes by which an operator acts: commands, held buttons and the demo's controls."""

from __future__ import annotations

import asyncio
import contextlib

from aiohttp import web

from wayside.lang.types import Kind
from wayside.servers.accounts import Role, User
from wayside.servers.hub import Hub
from wayside.servers.requests import Refused, Why
from wayside.servers.web.guard import Rejected, json_body, member
from wayside.servers.web.readings import Json, stamp
from wayside.servers.web.sessions import Sessions
from wayside.site.panel import held_buttons

#: Seconds after its last renewal at which a held button lets go.
HOLD_LEASE = 1.5

_OLDEST_SIGHT_MS = 5000
_RETRY_SECONDS = 2.0
_PANEL = User("panel", Role.OPERATOR)


class Commands:
    def __init__(self, hub: Hub, sessions: Sessions) -> None:
        self._hub, self._sessions = hub, sessions
        self._held: dict[str, tuple[User, asyncio.Task[None]]] = {}
        self._tidying = asyncio.create_task(self._release_orphans())

    async def command(self, request: web.Request) -> web.Response:
        user, body = await self._order(request)
        return _done(await self._hub.command(member(body, "name", str), body.get("value"), user))

    async def hold(self, request: web.Request) -> web.Response:
        """Keep a BOOL command TRUE for as long as the page goes on asking."""
        user, body = await self._order(request)
        name, held = member(body, "name", str).lower(), member(body, "held", bool)
        command = self._hub.site.io_map.commands.get(name)
        if command is None or command.momentary or command.type.kind is not Kind.BOOL:
            raise Rejected(400, "only a BOOL command that is not momentary can be held")
        before = self._held.pop(name, None)
        if before:
            before[1].cancel()
        # The lease comes first, so that no way out of this request leaves the command TRUE for good.
        self._held[name] = user, asyncio.create_task(self._let_go(name, user, HOLD_LEASE if held else 0))
        if held and not (before and self._hub.values[self._hub.slot(name)]):
            await self._hub.command(name, True, user)
        return _done(f"{name} is {'held' if held else 'released'}")

    async def demo(self, request: web.Request) -> web.Response:
        if self._hub.demo is None:
            raise Rejected(404, "this site is not a demo")
        _, body = await self._order(request)
        fields = member(body, "fields", dict)
        fields = {key: member(fields, key, str) for key in fields}
        return _done(await self._hub.demo.act(member(body, "action", str), fields))

    async def release_all(self) -> None:
        self._tidying.cancel()
        held, self._held = self._held, {}
        for name, (user, lease) in held.items():
            lease.cancel()
            with contextlib.suppress(Refused, TimeoutError):
                await asyncio.wait_for(self._hub.command(name, False, user), 0.5)

    async def _release_orphans(self) -> None:
        """A server that was killed could not let go of the buttons that were held through it."""
        hub = self._hub
        while not hub.live:
            await asyncio.sleep(0.1)
        for name in held_buttons(hub.site.layout.panel, hub.site.io_map) if hub.site.layout else ():
            if hub.values[hub.slot(name)] and name not in self._held:
                self._held[name] = _PANEL, asyncio.create_task(self._let_go(name, _PANEL, 0))

    async def _order(self, request: web.Request) -> tuple[User, Json]:
        user = self._sessions.operator(request)
        body = await json_body(request)
        if "stamp" in body and not 0 <= stamp() - member(body, "stamp", int) <= _OLDEST_SIGHT_MS:
            raise Rejected(409, "it took too long to arrive. Look at the panel, then try again")
        if not self._hub.live:
            raise Rejected(409, "the scan process is not reporting")
        return user, body

    async def _let_go(self, name: str, user: User, after: float) -> None:
        await asyncio.sleep(after)
        while True:
            try:
                await self._hub.command(name, False, user)
                break
            except Refused as refusal:
                if refusal.why is not Why.STATE:
                    break
            await asyncio.sleep(_RETRY_SECONDS)
        del self._held[name]


def _done(message: str) -> web.Response:
    return web.json_response({"message": message})
