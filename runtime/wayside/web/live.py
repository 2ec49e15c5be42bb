"""The WebSocket that keeps a page live.

A page names the variables that it shows, and each frame brings those that changed. Frames are made from the
hub when they are due and never queued, so a slow page costs no memory and gets no backlog.
"""

from __future__ import annotations

import asyncio
import contextlib
import json
import secrets
from collections.abc import Callable, Iterable, Sequence

from aiohttp import WSCloseCode, WSMsgType, web

from wayside.model.hub import Hub
from wayside.web.alarms import alarm_list_json
from wayside.web.connections import Connections
from wayside.web.guard import Rejected
from wayside.web.readings import Json, alarms_json, forces_json, quality, shown, stamp, status_json
from wayside.web.sessions import Sessions

MAX_MESSAGE = 512 * 1024

_FRAME_SECONDS = 0.1
_STATUS_MS = 300
_PING_MS = 2000


class Feed:
    """What one page watches, and what it has been told so far."""

    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self._names: dict[int, list[str]] = {}
        self._due: set[int] = set()
        self._told: Json = {}
        self._alarm_rows: object = None
        self._lost: set[str] = set()
        self._status_at = 0
        #: What the page must send back to show that it reads.
        self.challenge = b""

    def watch(self, names: Iterable[str]) -> None:
        self._names = {}
        for name in set(names):
            if (slot := self._hub.image.slots.get(name)) is not None:
                self._names.setdefault(slot, []).append(name)
        self._due = set(self._names)

    def note_changes(self, slots: Sequence[int]) -> None:
        self._due |= self._names.keys() & slots

    def note_reload(self) -> None:
        self.watch([name for names in self._names.values() for name in names])

    def frame(self, edition: str) -> Json | None:
        """None if there is no news, and the page has heard lately."""
        hub, now = self._hub, stamp()
        parts = {"alarms": alarms_json(hub), "forces": forces_json(hub), "field": hub.demo and hub.demo.view}
        frame: Json = {key: part for key, part in parts.items() if part != self._told.get(key)}
        self._told = parts
        if (rows := hub.alarm_list.rows) is not self._alarm_rows:
            frame["alarm_list"], self._alarm_rows = alarm_list_json(rows), rows
        if now - self._status_at >= _STATUS_MS:
            frame["status"], self._status_at = {**status_json(hub), "edition": edition}, now
        lost = {name for name, device in hub.status.devices.items() if not device.ok}
        due = self._due if lost == self._lost else set(self._names)
        self._due, self._lost = set(), lost
        values = [
            (name, shown(hub.image.variables[slot].type, hub.values[slot]), quality(hub, slot))
            for slot in due
            for name in self._names[slot]
        ]
        return {"stamp": now, "values": values, **frame} if frame or values else None


class Pages:
    """Every open page. `edition` changes whenever a page must fetch the site's description again."""

    def __init__(self, hub: Hub, sessions: Sessions, connections: Connections, limit: int) -> None:
        self._hub, self._sessions, self._connections, self._limit = hub, sessions, connections, limit
        self._feeds: set[Feed] = set()
        self.edition = secrets.token_hex(4)

    def __len__(self) -> int:
        return len(self._feeds)

    def follow(self) -> list[Callable[[], None]]:
        """Subscribe to the hub, and return the functions that undo that."""
        return [self._hub.changes.subscribe(self._changed), self._hub.reloads.subscribe(self._reloaded)]

    async def serve(self, request: web.Request) -> web.StreamResponse:
        socket = web.WebSocketResponse(autoping=False, compress=False, max_msg_size=MAX_MESSAGE, timeout=1)
        if not socket.can_prepare(request):
            raise Rejected(400, "this route is a WebSocket")
        await socket.prepare(request)
        # A page cannot see why a handshake failed, so it is let in to be told.
        if len(self._feeds) >= self._limit:
            await socket.close(
                code=WSCloseCode.TRY_AGAIN_LATER, message=b"Too many pages are open on this site."
            )
            return socket
        feed = Feed(self._hub)
        self._feeds.add(feed)
        self._connections.renew(request.transport, page=True)
        sending = asyncio.create_task(self._send(request, socket, feed))
        try:
            with contextlib.suppress(ConnectionError):
                await self._receive(request, socket, feed)
        finally:
            self._feeds.remove(feed)
            sending.cancel()
        return socket

    async def _send(self, request: web.Request, socket: web.WebSocketResponse, feed: Feed) -> None:
        pinged = 0
        with contextlib.suppress(ConnectionError):
            while self._sessions.may_view(request):
                if frame := feed.frame(self.edition):
                    await socket.send_str(json.dumps(frame, separators=(",", ":")))
                if not feed.challenge and stamp() - pinged >= _PING_MS:
                    pinged, feed.challenge = stamp(), secrets.token_bytes(4)
                    await socket.ping(feed.challenge)
                await asyncio.sleep(_FRAME_SECONDS)
            await socket.close(code=WSCloseCode.POLICY_VIOLATION, message=b"This panel needs a login.")

    async def _receive(self, request: web.Request, socket: web.WebSocketResponse, feed: Feed) -> None:
        async for message in socket:
            if message.type is WSMsgType.PING:
                await socket.pong(message.data)
            elif message.type is WSMsgType.PONG:
                if feed.challenge and message.data == feed.challenge:
                    feed.challenge = b""
                    self._connections.renew(request.transport)
            elif (names := _watched(message.data)) is not None:
                feed.watch(names)
            else:
                await socket.close(
                    code=WSCloseCode.UNSUPPORTED_DATA, message=b"Not a list of names to watch."
                )

    def _changed(self, slots: Sequence[int]) -> None:
        for feed in self._feeds:
            feed.note_changes(slots)

    def _reloaded(self, _image: object) -> None:
        self.edition = secrets.token_hex(4)
        for feed in self._feeds:
            feed.note_reload()


def _watched(message: object) -> list[str] | None:
    """The names in `{"watch": [...]}`, or None if the message is anything else."""
    try:
        names = json.loads(message)["watch"] if isinstance(message, str) else None
    except (ValueError, RecursionError, TypeError, KeyError):
        return None
    return names if isinstance(names, list) and all(isinstance(name, str) for name in names) else None
