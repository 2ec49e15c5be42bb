"""Joins the panel, in the server process, to the simulated field, in the process of `wayside demo`."""

from __future__ import annotations

import asyncio
import os
import socket
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wayside.host.accounts import User, UserRole
from wayside.host.channel import Channel
from wayside.model.hub import Hub
from wayside.model.requests import Refused
from wayside.service.control.sockets import connect_to, peer_uid
from wayside.service.messages import Answer
from wayside.service.server.open_requests import OpenRequests

DEMO_USER = "demo"
SOCKET = "demo.sock"

ATTENDANT = User("simulated operator", UserRole.OPERATOR)
_ANSWER_SECONDS = 5.0


@dataclass(frozen=True, slots=True)
class DemoPicture:
    actions: Sequence[Mapping[str, Any]]
    view: Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class DemoPress:
    command: str


@dataclass(frozen=True, slots=True)
class DemoAct:
    number: int
    action: str
    fields: Mapping[str, str]


class DemoLink:
    """The server process's end, which the hub offers as its `Demo`."""

    def __init__(self, folder: Path) -> None:
        self.actions: Sequence[Mapping[str, Any]] = ()
        self.view: Mapping[str, Any] = {}
        self._open_requests = OpenRequests("the simulated field does not answer")
        self._presses: asyncio.Queue[str] = asyncio.Queue(256)
        self._channel = Channel(our_own(connect_to(folder / SOCKET)), self._take)

    async def act(self, action: str, fields: Mapping[str, str]) -> str:
        return await self._open_requests.ask(
            lambda n: self._channel.send(DemoAct(n, action, dict(fields))), _ANSWER_SECONDS
        )

    async def run(self, hub: Hub) -> None:
        """Pass on the presses of the field's simulated operators, in order."""
        while True:
            command = await self._presses.get()
            with suppress(Refused):
                await hub.command(command, True, ATTENDANT)

    def _take(self, message: object) -> None:
        match message:
            case DemoPicture():
                self.actions, self.view = message.actions, message.view
            case DemoPress() if not self._presses.full():
                self._presses.put_nowait(message.command)
            case Answer():
                self._open_requests.take(message)


def our_own(connection: socket.socket) -> socket.socket:
    """A channel carries pickles, so it may only join processes of one user."""
    if peer_uid(connection) != os.geteuid():
        connection.close()
        raise PermissionError("the demo's socket is held by another user")
    return connection
