"""Serves the simulated field to the panel, which is in the server process."""

from __future__ import annotations

import asyncio
import socket
from contextlib import suppress

from wayside.host.channel import Channel
from wayside.model.demo import Demo
from wayside.model.requests import Refused
from wayside.service.messages import Answer
from wayside.service.server.demo_link import DemoAct, DemoPicture, DemoPress, our_own

_VIEW_SECONDS = 0.15


class DemoHost:
    """The field's end. It serves each server process in turn."""

    def __init__(self) -> None:
        self._channel: Channel | None = None

    def press(self, command: str) -> None:
        if self._channel:
            self._channel.send(DemoPress(command))

    async def serve(self, listener: socket.socket, field: Demo) -> None:
        listener.setblocking(False)
        while True:
            connection, _ = await asyncio.get_running_loop().sock_accept(listener)
            with suppress(PermissionError):
                await self._attend(our_own(connection), field)

    async def _attend(self, connection: socket.socket, field: Demo) -> None:
        asked: asyncio.Queue[DemoAct] = asyncio.Queue()
        channel = self._channel = Channel(connection, asked.put_nowait)
        try:
            while not channel.closed.is_set():
                if not channel.backlog:
                    channel.send(DemoPicture(field.actions, field.view))
                with suppress(TimeoutError):
                    act = await asyncio.wait_for(asked.get(), _VIEW_SECONDS)
                    try:
                        channel.send(Answer(act.number, await field.act(act.action, act.fields)))
                    except Refused as refusal:
                        channel.send(Answer(act.number, refusal))
        finally:
            channel.close()
