"""The control socket, behind `status`, `get`, `set`, `watch`, `force`, `reset`, `reload` and `rollback`.

A client sends one line of JSON and gets one back, or for `watch` and `trace` a stream of them. Root and the
service's own user are engineers, since they could write the file of accounts anyway. Anyone else must log in.
"""

from __future__ import annotations

import asyncio
import json
import os
import pwd
import socket
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from wayside.host.accounts import User, UserRole
from wayside.host.logins import LoginRefused
from wayside.model.hub import Hub
from wayside.model.listening import Listeners
from wayside.model.requests import DEFAULT_FORCE, Preview, Refused, Reload, Unsaved, Why
from wayside.recorder.recording import FOR_EVER
from wayside.recorder.why.past.questions import ask_why
from wayside.service.control.listeners import control_listeners
from wayside.service.control.sockets import CONTROL, CONTROL_FORMAT, peer_uid
from wayside.service.server import control_replies
from wayside.service.server.control_replies import Json
from wayside.service.server.file_watch import FileWatch
from wayside.service.server.tracing import Tracer

_CLIENTS_FOR_A_USER = 32
_MOST_TRACES = 8
_REQUEST_SECONDS = 5.0
_UNREAD_BYTES = 4 * 1024 * 1024
_HEARTBEAT_SECONDS = 0.5
_STALLED = "the scan is not reporting, so nothing that is known of it is current"


class _Request(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True, extra="forbid")

    format: Literal[1]
    do: Literal[
        "status",
        "get",
        "watch",
        "trace",
        "set",
        "force",
        "release",
        "reset",
        "reload",
        "rollback",
        "probe",
        "alarms",
        "ack",
        "shelve",
        "unshelve",
        "why",
    ]
    site: str = ""
    names: list[str] = []
    name: str | None = None
    value: str | None = None
    duration: int = DEFAULT_FORCE
    errors: bool = False
    past: bool = False
    dry_run: bool = False
    checked: str = ""
    objection: str = ""
    query: str = ""
    comment: str = ""
    at: int | None = Field(None, ge=0, le=FOR_EVER)
    user: str | None = None
    password: str = ""


class Control:
    def __init__(self, hub: Hub, folder: Path) -> None:
        self._hub, self._folder = hub, folder
        self._files = FileWatch(hub)
        self._watching = asyncio.create_task(self._files.run())
        self._site_file = os.path.realpath(hub.site.path)
        self._listeners: list[asyncio.Server] = []
        self._clients: dict[asyncio.StreamWriter, int] = {}
        self._traces = 0

    async def listen(self, listener: socket.socket) -> None:
        self._listeners.append(await asyncio.start_unix_server(self._serve, sock=listener))

    async def stop(self) -> None:
        self._watching.cancel()
        for listener in self._listeners:
            listener.close()
        for writer in list(self._clients):
            writer.close()
        with suppress(OSError):
            (self._folder / CONTROL).unlink()

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        uid = self._clients[writer] = peer_uid(writer.get_extra_info("socket"))
        try:
            try:
                if list(self._clients.values()).count(uid) > _CLIENTS_FOR_A_USER:
                    raise Refused(Why.STATE, "too many clients are connected")
                request = await _read_request(reader)
                user = await self._identify(request, uid)
                if request.site not in ("", self._site_file, os.path.realpath(self._hub.site.path)):
                    raise Refused(
                        Why.UNKNOWN, f"another site is running in {self._folder}: {self._site_file}"
                    )
                await self._until_live()
                if request.do == "watch":
                    await self._watch(request.names, user, reader, writer)
                elif request.do == "trace":
                    await self._trace(request, user, reader, writer)
                else:
                    _send(writer, await self._answer(request, user))
            except Refused as refusal:
                _send(writer, {"error": refusal.message})
            await asyncio.wait_for(writer.drain(), _REQUEST_SECONDS)
        except (OSError, asyncio.CancelledError):
            writer.transport.abort()
        finally:
            del self._clients[writer]
            writer.close()

    async def _identify(self, request: _Request, uid: int) -> User:
        if request.user is not None:
            try:
                return await self._hub.logins.login(request.user, request.password, f"uid {uid}")
            except LoginRefused as refusal:
                raise Refused(Why.DENIED, str(refusal)) from None
        if uid not in (0, os.geteuid()):
            raise Refused(Why.DENIED, "you are neither root nor the service's user, so log in with --user")
        try:
            return User(f"local:{pwd.getpwuid(uid).pw_name}", UserRole.ENGINEER)
        except KeyError:
            return User(f"local:{uid}", UserRole.ENGINEER)

    async def _until_live(self) -> None:
        """The socket opens a moment before the first scan."""
        for _ in range(200):
            if self._hub.live:
                return
            await asyncio.sleep(0.01)
        raise Refused(Why.STATE, _STALLED)

    async def _answer(self, request: _Request, user: User) -> Json:
        hub, name = self._hub, request.name or ""
        match request.do:
            case "status":
                await self._files.look()
                return control_replies.status(hub, self._folder)
            case "get":
                return {
                    "values": [
                        control_replies.reading(hub, slot)
                        for slot in control_replies.select(hub, request.names)
                    ]
                }
            case "why":
                return await ask_why(hub, self._folder, name, request.at)
            case "set":
                command = hub.site.io_map.commands.get(hub.image.variables[hub.slot(name)].name)
                if request.value is None and command and not command.momentary:
                    raise Refused(Why.TYPE, f"`{command.name}` is not momentary, so it needs a value")
                done = await hub.command(name, True if request.value is None else request.value, user)
            case "probe" if request.name is None:
                return control_replies.running_map(hub, user)
            case "probe":
                return {"answer": await hub.probe(name, request.query, user)}
            case "alarms":
                return {"alarms": [control_replies.listed_alarm(row) for row in hub.alarm_list.rows]}
            case "ack":
                done = await hub.alarm_desk.acknowledge(request.name, user, request.comment)
            case "shelve":
                done = await hub.alarm_desk.shelve(name, user, request.duration, request.comment)
            case "unshelve":
                done = await hub.alarm_desk.unshelve(name, user, request.comment)
            case "force":
                done = await hub.force(name, request.value, user, request.duration)
            case "release":
                done = await hub.unforce(request.name, user)
            case "reset":
                done = await hub.reset_fault(user)
            case _:
                how = Reload(
                    user.name, request.do == "rollback", request.dry_run, request.checked, request.objection
                )
                done = await hub.reload(user, how)
        if isinstance(done, Preview):
            return {"message": str(done), **done.facts}
        if request.do == "reset" and hub.status.fault:
            return {"message": f"the fault came straight back: {hub.status.fault}", "ok": False}
        return {"message": done, "ok": not isinstance(done, Unsaved)}

    async def _watch(
        self, names: Sequence[str], user: User, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        hub = self._hub
        watched: set[int] = set()

        def show(slots: Sequence[int]) -> None:
            if values := [control_replies.reading(hub, slot) for slot in slots if slot in watched]:
                _send(writer, {"values": values})

        def choose(_image: object = None) -> None:
            watched.clear()
            try:
                slots = control_replies.select(hub, names)
            except Refused as refusal:
                _send(writer, {"error": refusal.message})
                writer.close()
            else:
                watched.update(slots)
                show(slots)

        leave = [hub.changes.subscribe(show), hub.reloads.subscribe(choose)]
        try:
            choose()
            while not (writer.is_closing() or reader.at_eof()):
                self._may_go_on(user)
                _send(writer, {"values": []})
                await asyncio.sleep(_HEARTBEAT_SECONDS)
        finally:
            for unsubscribe in leave:
                unsubscribe()

    async def _trace(
        self, request: _Request, user: User, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        if user.role < UserRole.ENGINEER:
            raise Refused(Why.DENIED, "a trace needs the role of engineer")
        if self._traces >= _MOST_TRACES:
            raise Refused(Why.STATE, f"{_MOST_TRACES} traces are running already")
        tracer = Tracer(self._hub, request.name or "", request.names, request.errors)
        self._traces += 1
        try:
            async for events in tracer.follow(request.past):
                _send(writer, {"events": events})
                # While the client does not read, the scan is not asked, and soon stops keeping events.
                await writer.drain()
                if writer.is_closing() or reader.at_eof():
                    return
                self._may_go_on(user)
            _send(writer, {"events": [], "done": True})
        finally:
            self._traces -= 1

    def _may_go_on(self, user: User) -> None:
        if not self._hub.live:
            raise Refused(Why.STATE, _STALLED)
        if user.stamp and not self._hub.logins.current(user):
            raise Refused(Why.DENIED, "your login is no longer valid")


async def start(hub: Hub, folder: Path, listeners: Listeners = ()) -> Control:
    control = Control(hub, folder)
    for listener in listeners or control_listeners(hub.site.path, folder):
        await control.listen(listener)
    return control


async def _read_request(reader: asyncio.StreamReader) -> _Request:
    try:
        return _Request.model_validate_json(await asyncio.wait_for(reader.readline(), _REQUEST_SECONDS))
    except ValueError:
        message = f"the request is malformed or too long: this service speaks format {CONTROL_FORMAT}"
        raise Refused(Why.TYPE, message) from None


def _send(writer: asyncio.StreamWriter, message: Json) -> None:
    if writer.is_closing():
        return
    if writer.transport.get_write_buffer_size() > _UNREAD_BYTES:
        writer.transport.abort()
    else:
        writer.write(json.dumps(message).encode() + b"\n")
